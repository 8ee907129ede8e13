//! A small number for each entity name, the same in every schema.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kind(u16);

impl Kind {
    /// A name that no IFC schema has.
    pub const UNKNOWN: Self = Self(0);
    /// A complex instance, which has several names.
    pub const COMPLEX: Self = Self(1);
    /// There are fewer kinds than this.
    pub const LIMIT: usize = 2048;

    /// The kind of the name that has this place among all that are known.
    pub fn numbered(place: usize) -> Self {
        Self(place as u16 + 2)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }

    /// One of 64 bits, which it shares with other kinds.
    #[inline]
    pub fn bit(self) -> u64 {
        1 << (self.0 % 64)
    }
}

/// A set of kinds.
#[derive(Debug, Clone, Default)]
pub struct Kinds([u64; Kind::LIMIT / 64]);

impl Kinds {
    pub const ALL: Self = Self([u64::MAX; Kind::LIMIT / 64]);

    #[inline]
    pub fn insert(&mut self, kind: Kind) {
        self.0[kind.index() % Kind::LIMIT / 64] |= kind.bit();
    }

    #[inline]
    pub fn contains(&self, kind: Kind) -> bool {
        self.0[kind.index() % Kind::LIMIT / 64] >> (kind.0 % 64) & 1 == 1
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.shared_bits(other) != 0
    }

    /// The [`Kind::bit`] of each kind that is in both.
    pub fn shared_bits(&self, other: &Self) -> u64 {
        self.0.iter().zip(other.0).fold(0, |bits, (ours, theirs)| bits | ours & theirs)
    }

    pub fn without(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl FromIterator<Kind> for Kinds {
    fn from_iter<I: IntoIterator<Item = Kind>>(kinds: I) -> Self {
        let mut set = Self::default();
        kinds.into_iter().for_each(|kind| set.insert(kind));
        set
    }
}

/// What the scanner must know of a schema.
pub struct Vocabulary<'v> {
    pub kind_of: fn(&[u8]) -> Kind,
    /// By kind; `u8::MAX` where there is no concrete entity.
    pub attribute_counts: &'v [u8],
}

impl Vocabulary<'_> {
    /// How many attributes a record of this kind has, if it can have records.
    #[inline]
    pub fn attribute_count(&self, kind: Kind) -> Option<usize> {
        self.attribute_counts.get(kind.index()).filter(|&&count| count != u8::MAX).map(|&count| count.into())
    }
}
