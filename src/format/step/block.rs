//! A run of records in file order. A record takes 16 bytes here at most, none of them a decoded value.

use std::ops::Range;

use super::kind::{Kind, Kinds};
use super::tokens;
use crate::finding::Id;

/// The records of a block start within this many bytes of its first one.
pub const BLOCK_BYTES: usize = 1 << 21;

const GROUP: usize = 16;

/// Where a record's text is now.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Location {
    /// At this offset of the input.
    Input(usize),
    /// In this edit of its block.
    Edit(usize),
    /// Nowhere: this edit removed it.
    Removed(usize),
}

#[derive(Debug, Clone, Copy)]
pub struct Entry {
    pub id: Id,
    pub kind: Kind,
    pub location: Location,
    /// The offset of the opening bracket within the record, or 0 if it has to be looked for.
    pub head: usize,
}

/// The present text of a record that was changed, added or removed.
#[derive(Default)]
pub struct Edit {
    /// What it replaces in the input; empty for a new record.
    pub span: Range<usize>,
    /// Empty for a removed record.
    pub text: Box<[u8]>,
}

/// A run of records in file order: the unit of parallel work. Its entries are kept as columns,
/// since most passes look only at the kinds.
#[derive(Default)]
pub struct Block {
    /// Empty once it is `dense`.
    ids: Vec<Id>,
    /// The first number, if each is one more than the last, as most exporters have them.
    dense: Option<u64>,
    kinds: Vec<Kind>,
    /// From the top: 22 bits of position, 2 of state, 8 of head.
    places: Vec<u32>,
    /// How often the input refers to each entry, apart from the `more_uses` of the index.
    pub(super) uses: Vec<u8>,
    /// For each run of [`GROUP`] entries, the bits of their kinds. A search passes most runs by this.
    digests: Vec<u64>,
    /// The offset that positions in the input count from.
    base: usize,
    pub edits: Vec<Edit>,
    /// Every kind that an entry has or once had.
    pub present: Kinds,
    /// The line that the block starts on, or 0 for a block of new records.
    pub(super) first_line: u64,
    /// An entry and its line within the block, wherever that is not one more than the last one's.
    pub(super) line_jumps: Vec<(u32, u64)>,
}

impl Block {
    pub(super) fn new(base: usize, capacity: usize) -> Self {
        let (ids, kinds, places) =
            (Vec::with_capacity(capacity), Vec::with_capacity(capacity), Vec::with_capacity(capacity));
        Self { ids, kinds, places, base, ..Self::default() }
    }

    #[inline(always)]
    fn place(&self, location: Location, head: usize) -> u32 {
        let (position, state) = match location {
            Location::Input(offset) => (offset - self.base, 0),
            Location::Edit(edit) => (edit, 1),
            Location::Removed(edit) => (edit, 2),
        };
        (position as u32) << 10 | state << 8 | u32::from(u8::try_from(head).unwrap_or(0))
    }

    #[inline(always)]
    pub(super) fn push(&mut self, Entry { id, kind, location, head }: Entry) {
        if self.ids.len().is_multiple_of(GROUP) {
            self.digests.push(0);
        }
        self.note(self.ids.len(), kind);
        self.ids.push(id);
        self.kinds.push(kind);
        self.places.push(self.place(location, head));
    }

    #[inline(always)]
    fn note(&mut self, entry: usize, kind: Kind) {
        self.digests[entry / GROUP] |= kind.bit();
        self.present.insert(kind);
    }

    /// Gives back the spare room, by copying: allocators seldom split what they have handed out.
    pub(super) fn trim(&mut self, ascends: bool) {
        let ends = self.ids.first().zip(self.ids.last()).filter(|_| ascends);
        self.dense =
            ends.filter(|(first, last)| last.0 - first.0 == self.len() as u64 - 1).map(|(first, _)| first.0);
        self.ids = if self.dense.is_some() { Vec::new() } else { self.ids.to_vec() };
        (self.kinds, self.places) = (self.kinds.to_vec(), self.places.to_vec());
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.kinds.len()
    }

    #[inline]
    pub(super) fn id(&self, entry: usize) -> Id {
        self.dense.map_or_else(|| self.ids[entry], |first| Id(first + entry as u64))
    }

    pub(super) fn ids(&self) -> impl DoubleEndedIterator<Item = Id> {
        (0..self.len()).map(|entry| self.id(entry))
    }

    #[inline]
    pub fn kind(&self, entry: u32) -> Kind {
        self.kinds[entry as usize]
    }

    #[inline]
    pub fn entry(&self, entry: u32) -> Entry {
        let (at, place) = (entry as usize, self.places[entry as usize] as usize);
        let location = match place >> 8 & 3 {
            0 => Location::Input(self.base + (place >> 10)),
            1 => Location::Edit(place >> 10),
            _ => Location::Removed(place >> 10),
        };
        Entry { id: self.id(at), kind: self.kinds[at], location, head: place & 0xFF }
    }

    /// The entries whose text may hold a malformed token, but for those that are `skipped`, in ascending
    /// order. None may have an edit yet, and all end by `end`.
    pub fn doubtful(&self, text: &[u8], end: usize, skipped: &[u32]) -> Vec<u32> {
        let start = |place: &u32| self.base + (*place >> 10) as usize;
        let (mut found, mut next) = (Vec::new(), 0);
        for stop in skipped.iter().map(|&entry| entry as usize).chain([self.len()]) {
            while next < stop
                && let Some(doubt) = tokens::next_doubt(
                    text,
                    start(&self.places[next]),
                    self.places.get(stop).map_or(end, start),
                )
            {
                next += self.places[next..stop].partition_point(|place| start(place) <= doubt);
                found.push(next as u32 - 1);
            }
            next = stop + 1;
        }
        found
    }

    /// Where its first record starts in the input.
    pub fn start(&self) -> usize {
        self.base + self.places.first().map_or(0, |place| (place >> 10) as usize)
    }

    /// The entries that are of these kinds, or with `edited` also those that have an edit.
    pub fn select(&self, kinds: &Kinds, edited: bool) -> Vec<u32> {
        let (wanted, mut found) = (self.present.shared_bits(kinds), Vec::new());
        let groups = self.kinds.chunks(GROUP).zip(self.places.chunks(GROUP)).zip(&self.digests).enumerate();
        for (group, ((own, places), _)) in groups.filter(|&(_, (_, digest))| edited || digest & wanted != 0) {
            // Kinds alternate at random, so this is written without a branch on them.
            let hits = own
                .iter()
                .zip(places)
                .map(|(&kind, place)| kinds.contains(kind) | (edited & (place >> 8 & 3 != 0)));
            let mut bits = hits.rfold(0u32, |bits, hit| bits << 1 | u32::from(hit));
            while bits != 0 {
                found.push((group * GROUP) as u32 + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
        found
    }

    /// The input line of an entry, if it has one.
    pub fn line(&self, entry: u32) -> Option<u64> {
        let jump = self.line_jumps.partition_point(|&(from, _)| from <= entry).checked_sub(1)?;
        let (from, line) = self.line_jumps[jump];
        Some(self.first_line + line + u64::from(entry - from))
    }

    /// Where there are few gaps, the difference in numbers is about the distance.
    #[inline]
    pub(super) fn search(&self, id: Id) -> Option<usize> {
        if let Some(first) = self.dense {
            return usize::try_from(id.0.checked_sub(first)?).ok().filter(|&entry| entry < self.len());
        }
        let last = self.ids.len().checked_sub(1)?;
        let mut guess = id.0.wrapping_sub(self.ids[0].0).min(last as u64) as usize;
        for _ in 0..3 {
            let found = self.ids[guess];
            if found == id {
                return Some(guess);
            }
            guess = (guess as u64).wrapping_add(id.0.wrapping_sub(found.0)).min(last as u64) as usize;
        }
        self.ids.binary_search(&id).ok()
    }

    /// Gives an entry of `length` bytes a new text, or with an empty one removes it.
    pub fn replace(&mut self, entry: u32, length: usize, kind: Kind, head: usize, text: Box<[u8]>) {
        let edit = match self.entry(entry).location {
            Location::Input(offset) => {
                self.edits.push(Edit { span: offset..offset + length, text: Box::default() });
                self.edits.len() - 1
            }
            Location::Edit(edit) | Location::Removed(edit) => edit,
        };
        let location = if text.is_empty() { Location::Removed(edit) } else { Location::Edit(edit) };
        self.places[entry as usize] = self.place(location, head);
        (self.kinds[entry as usize], self.edits[edit].text) = (kind, text);
        self.note(entry as usize, kind);
    }
}
