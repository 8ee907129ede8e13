//! A run of records in file order. A record takes 20 bytes here at most, none of them a decoded value.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u16x32};

use super::entity_kind::{EntityKind, EntityKinds};
use super::record_numbers::{NumberOrder, Numbers};
use crate::finding::Id;
use crate::format::edit::{SharedText, Splice};

/// The records of a block start within this many bytes of its first one.
pub const BLOCK_BYTES: usize = 1 << 21;

/// Where a record's text is now.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Location {
    /// The record's text starts at this offset of the input.
    Input(usize),
    /// The record's text is in this edit of its block.
    Edit(usize),
    /// The record has no text, since this edit removed it.
    Removed(usize),
}

#[derive(Debug, Clone, Copy)]
pub struct Entry {
    pub id: Id,
    pub kind: EntityKind,
    pub location: Location,
    /// The offset of the opening bracket within the record, or 0 if it has to be looked for.
    pub head: usize,
}

/// A run of records in file order: the unit of parallel work. Its entries are kept as columns,
/// since most passes look only at the kinds.
#[derive(Default)]
pub struct Block {
    ids: Numbers,
    kinds: Vec<u16>,
    /// Each entry packs, from its top bit down, 22 bits of position, 2 of state and 8 of head.
    places: Vec<u32>,
    /// How often the input refers to each entry, apart from the `more_uses` of the index.
    pub(super) uses: Vec<u8>,
    /// The offset that positions in the input count from.
    base: usize,
    /// The span of a new record is empty, and so is the text of a removed one.
    pub edits: Vec<Splice>,
    /// Every kind that an entry has or once had.
    pub present: EntityKinds,
    /// The line that the block starts on, or 0 for a block of new records.
    pub(super) first_line: u64,
    pub(super) line_jumps: Vec<LineJump>,
}

/// An entry that does not stand on the line after that of the entry before it.
pub(super) struct LineJump {
    pub entry: u32,
    /// The line is counted from the block's first one.
    pub line: u64,
}

impl Block {
    pub(super) fn new(base: usize, capacity: usize) -> Self {
        let (ids, kinds, places) =
            (Vec::with_capacity(capacity), Vec::with_capacity(capacity), Vec::with_capacity(capacity));
        Self { ids: Numbers::Listed(ids), kinds, places, base, ..Self::default() }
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
        self.ids.push(id);
        self.kinds.push(kind.0);
        self.places.push(self.place(location, head));
    }

    /// Appends a new record.
    pub fn add(&mut self, id: Id, kind: EntityKind, head: usize, text: SharedText) {
        self.push(Entry { id, kind, location: Location::Edit(self.edits.len()), head });
        self.edits.push(Splice { span: 0..0, text });
        self.present.insert(kind);
    }

    /// Frees the spare room of the columns, by copying them: allocators seldom split what they have handed
    /// out. Gives the block's record numbers.
    pub(super) fn trim(&mut self, order: NumberOrder) -> Vec<Id> {
        (self.kinds, self.places) = (self.kinds.to_vec(), self.places.to_vec());
        self.ids.trim(order)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    #[inline]
    pub(super) fn id(&self, entry: usize) -> Id {
        self.ids.get(entry)
    }

    pub(super) fn ids(&self) -> impl DoubleEndedIterator<Item = Id> {
        (0..self.len()).map(|entry| self.id(entry))
    }

    #[inline]
    pub fn kind(&self, entry: u32) -> EntityKind {
        EntityKind(self.kinds[entry as usize])
    }

    #[inline(always)]
    pub fn entry(&self, entry: u32) -> Entry {
        let (at, place) = (entry as usize, self.places[entry as usize] as usize);
        let location = match place >> 8 & 3 {
            0 => Location::Input(self.base + (place >> 10)),
            1 => Location::Edit(place >> 10),
            _ => Location::Removed(place >> 10),
        };
        Entry { id: self.id(at), kind: EntityKind(self.kinds[at]), location, head: place & 0xFF }
    }

    /// Whether the block covers a part of the input. Otherwise it is a block of new records.
    pub fn has_input(&self) -> bool {
        self.first_line != 0
    }

    /// Where an entry without edits starts in the input.
    pub fn start(&self, entry: u32) -> Option<usize> {
        Some(self.base + (self.places.get(entry as usize)? >> 10) as usize)
    }

    /// The last entry that starts at or before `offset`, in a block without edits.
    pub fn entry_at(&self, offset: usize) -> u32 {
        self.places.partition_point(|place| self.base + (place >> 10) as usize <= offset).saturating_sub(1)
            as u32
    }

    /// The entries that are of these kinds.
    pub fn select(&self, kinds: &EntityKinds) -> Vec<u32> {
        let wanted: Vec<_> = self.present.shared(kinds).collect();
        if wanted.is_empty() {
            return Vec::new();
        }
        dispatch!(Level::new(), simd => select(simd, &self.kinds, &wanted))
    }

    /// The input line of an entry, if it has one.
    pub fn line(&self, entry: u32) -> Option<u64> {
        let jump = self.line_jumps.partition_point(|jump| jump.entry <= entry).checked_sub(1)?;
        let LineJump { entry: from, line } = self.line_jumps[jump];
        Some(self.first_line + line + u64::from(entry - from))
    }

    #[inline(always)]
    pub(super) fn search(&self, id: Id) -> Option<usize> {
        self.ids.search(id, self.len())
    }

    /// Gives an entry of `length` bytes a new text, or with an empty one removes it.
    pub fn replace(&mut self, entry: u32, length: usize, kind: EntityKind, head: usize, text: SharedText) {
        let edit = match self.entry(entry).location {
            Location::Input(offset) => {
                self.edits.push(Splice::new(offset..offset + length, []));
                self.edits.len() - 1
            }
            Location::Edit(edit) | Location::Removed(edit) => edit,
        };
        let location = if text.is_empty() { Location::Removed(edit) } else { Location::Edit(edit) };
        self.places[entry as usize] = self.place(location, head);
        (self.kinds[entry as usize], self.edits[edit].text) = (kind.0, text);
        self.present.insert(kind);
    }
}

#[inline(always)]
fn select<S: Simd>(simd: S, kinds: &[u16], wanted: &[EntityKind]) -> Vec<u32> {
    let (mut found, (runs, rest)) = (Vec::new(), kinds.as_chunks::<32>());
    let last = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(u16::MAX));
    for (first, run) in (0..).step_by(32).zip(runs.iter().chain([&last])) {
        let run = u16x32::from_slice(simd, run);
        let mut equal = run.simd_eq(wanted[0].0);
        for kind in &wanted[1..] {
            equal |= run.simd_eq(kind.0);
        }
        let mut hits = equal.to_bitmask();
        while hits != 0 {
            found.push(first + hits.trailing_zeros());
            hits &= hits - 1;
        }
    }
    found
}
