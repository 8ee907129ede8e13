//! A small number for each entity name, which is the same in every schema. A record carries it in place of
//! its name.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntityKind(pub(super) u16);

impl EntityKind {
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
}

/// A set of kinds, with one bit for each.
#[derive(Debug, Clone, Default)]
pub struct EntityKinds([u64; EntityKind::LIMIT / 64]);

impl EntityKinds {
    pub const ALL: Self = Self([u64::MAX; EntityKind::LIMIT / 64]);

    #[inline]
    pub fn insert(&mut self, kind: EntityKind) {
        self.0[kind.index() % EntityKind::LIMIT / 64] |= 1 << (kind.0 % 64);
    }

    #[inline]
    pub fn contains(&self, kind: EntityKind) -> bool {
        self.0[kind.index() % EntityKind::LIMIT / 64] >> (kind.0 % 64) & 1 == 1
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).any(|(ours, theirs)| ours & theirs != 0)
    }

    /// The kinds that are in both.
    pub fn shared(&self, other: &Self) -> impl Iterator<Item = EntityKind> {
        let words = self.0.iter().zip(other.0).map(|(ours, theirs)| ours & theirs);
        let used = (0..).step_by(64).zip(words).filter(|&(_, word)| word != 0);
        used.flat_map(|(first, word)| {
            (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| EntityKind(first + bit))
        })
    }

    pub fn without(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl FromIterator<EntityKind> for EntityKinds {
    fn from_iter<I: IntoIterator<Item = EntityKind>>(kinds: I) -> Self {
        let mut set = Self::default();
        kinds.into_iter().for_each(|kind| set.insert(kind));
        set
    }
}

/// What the scanner must know of a schema.
pub struct Vocabulary<'v> {
    pub kind_of: fn(&[u8]) -> EntityKind,
    /// The number of attributes of each kind of record, or `u8::MAX` where the kind is no concrete entity.
    pub attribute_counts: &'v [u8],
}

impl Vocabulary<'_> {
    /// How many attributes a record of this kind has, if it can have records.
    #[inline]
    pub fn attribute_count(&self, kind: EntityKind) -> Option<usize> {
        self.attribute_counts.get(kind.index()).filter(|&&count| count != u8::MAX).map(|&count| count.into())
    }
}
