//! The records of a model, by number and by entity.

use rayon::prelude::*;

use super::record::Record;
use crate::error::{Error, Result};
use crate::finding::{Id, Log, Place};
use crate::format::step::block::{Block, Entry, Location};
use crate::format::step::header::{self, Header};
use crate::format::step::index::{Index, Slot};
use crate::format::step::{EntityKind, EntityKinds, Value, scan, tokens};
use crate::ifc::schema::{Release, Schema, Version};

/// How many records ahead of its work a pass has their text fetched.
pub const AHEAD: usize = 12;

pub struct Model<'t> {
    pub text: &'t [u8],
    pub header: Header,
    pub release: Release,
    /// The schema that the records follow now.
    pub schema: &'static Schema,
    /// Records that did not fit the input's schema.
    pub misfits: Vec<Id>,
    /// Numbers that the input refers to and does not define.
    pub dangling: Vec<Id>,
    /// For each line of `text`, the line of the ifcXML or CIS/2 file that it was translated from.
    pub source_lines: Option<Vec<u64>>,
    /// Kinds whose records may lack their last attributes. Those read as unset, and are written so.
    pub incomplete: EntityKinds,
    /// Whether a single value may have a count that is not spelled as an integer.
    pub has_real_counts: bool,
    pub log: Log,
    pub(super) index: Index,
    /// The highest number in use. It passes `u64::MAX` if the numbers run out.
    pub(super) highest: u128,
    pub(super) highest_of_input: u128,
    /// Where the last section's `ENDSEC` starts.
    pub data_end: usize,
    /// The opening bracket of each `DATA(name, schemas)`.
    pub named_sections: Vec<usize>,
    /// What the file writes after a record's `=`.
    pub(super) gap: &'static str,
    pub(super) line_end: &'static [u8],
}

impl<'t> Model<'t> {
    /// `guesses` has the chunks that were scanned while the text was written, if any.
    pub fn read(text: &'t [u8], guesses: Vec<scan::GuessedChunk>) -> Result<Self> {
        let header = header::read(text)?;
        let release = Release::named(&header.schema)
            .ok_or_else(|| Error::at(text, header.schema_span.start, foreign_schema(&header.schema)))?;
        // The target is nearly always needed next, and the other cores are idle now.
        let (schema, _) = rayon::join(|| release.version().schema(), || Version::Ifc4x3.schema());
        let scan::Scan { index, misfits, dangling, data_end, named_sections } =
            scan::scan(text, header.end, &schema.vocabulary(), guesses)?;
        let first = &text[header.end..data_end];
        let spaced = memchr::memchr(b'=', first).is_some_and(|at| first.get(at + 1) == Some(&b' '));
        let highest = index.highest().max(dangling.last().copied()).map_or(0, |id| id.0.into());
        Ok(Self {
            highest,
            highest_of_input: highest,
            gap: if spaced { " " } else { "" },
            line_end: line_end(text),
            source_lines: None,
            has_real_counts: true,
            log: Log::default(),
            incomplete: EntityKinds::default(),
            text,
            header,
            release,
            schema,
            misfits,
            dangling,
            index,
            data_end,
            named_sections,
        })
    }

    #[inline]
    pub fn record(&self, slot: Slot) -> Option<Record<'_>> {
        let block = &self.index.blocks[slot.block as usize];
        let entry = block.entry(slot.entry);
        let text = match entry.location {
            Location::Input(offset) => &self.text[offset..],
            Location::Edit(edit) => &block.edits[edit].text,
            Location::Removed(_) => return None,
        };
        Some(Record::new(entry, slot, self.schema.of_kind(entry.kind), text))
    }

    #[inline]
    pub fn get(&self, id: Id) -> Option<Record<'_>> {
        self.record(self.index.find(id)?)
    }

    #[inline(always)]
    pub fn kind_of(&self, id: Id) -> Option<EntityKind> {
        let slot = self.index.find(id)?;
        Some(self.index.blocks[slot.block as usize].kind(slot.entry))
    }

    /// Asks the processor to fetch the text of these records into its cache, since they are read soon.
    #[inline]
    pub fn warm(&self, ids: impl IntoIterator<Item = Id>) {
        for slot in ids.into_iter().filter_map(|id| self.index.find(id)) {
            fetch(self.text, self.index.blocks[slot.block as usize].entry(slot.entry));
        }
    }

    /// The record that `value` refers to.
    #[inline]
    pub fn follow(&self, value: Value) -> Option<Record<'_>> {
        self.get(value.id()?)
    }

    /// The records that the list `value` refers to.
    pub fn follow_all<'m>(&'m self, value: Value<'m>) -> impl Iterator<Item = Record<'m>> {
        value.ids().filter_map(|id| self.get(id))
    }

    /// How often the input refers to a record.
    pub fn uses(&self, id: Id) -> usize {
        self.index.uses(id)
    }

    /// Whether the header names a release of 4.3 before the final one.
    pub fn is_draft(&self) -> bool {
        self.release == Release::Known(Version::Ifc4x3) && self.header.schema != Version::TARGET_NAME
    }

    /// Every kind that a record has, or had before an edit.
    pub fn kinds(&self) -> EntityKinds {
        self.index.blocks.iter().fold(EntityKinds::default(), |all, block| all.union(&block.present))
    }

    pub(super) fn records_in<'m>(
        &'m self,
        block: u32,
        kinds: &EntityKinds,
    ) -> impl Iterator<Item = Record<'m>> {
        let records = &self.index.blocks[block as usize];
        warmed(self.text, records, records.select(kinds))
            .filter_map(move |entry| self.record(Slot { block, entry }))
    }

    /// Runs `work` on all cores, on runs of the records of these kinds. Results are in file order.
    pub fn in_runs<'m, T: Send>(
        &'m self,
        kinds: &EntityKinds,
        work: impl Fn(&mut dyn Iterator<Item = Record<'m>>) -> T + Sync,
    ) -> Vec<T> {
        (0..self.index.blocks.len() as u32)
            .into_par_iter()
            .filter(|&block| self.index.blocks[block as usize].present.meets(kinds))
            .map(|block| work(&mut self.records_in(block, kinds)))
            .collect()
    }

    /// Gives `visit` each record of these kinds, and any other that may hold a malformed token. It runs on
    /// all cores, on a model without edits. The runs' results are in file order.
    pub fn sift<'m, T: Default + Send>(
        &'m self,
        kinds: &EntityKinds,
        visit: impl Fn(&mut T, Record<'m>) + Sync,
    ) -> Vec<T> {
        let blocks = &self.index.blocks;
        let run = |block: u32| {
            let (own, mut found, mut next) = (&blocks[block as usize], T::default(), 0);
            let end = blocks.get(block as usize + 1).and_then(|next| next.start(0)).unwrap_or(self.data_end);
            let mut visit =
                |entry| self.record(Slot { block, entry }).map(|record| visit(&mut found, record));
            for wanted in warmed(self.text, own, own.select(kinds)).chain([u32::MAX]) {
                while let Some(from) = own.start(next).filter(|_| next < wanted)
                    && let Some(doubt) = tokens::next_doubt(self.text, from, own.start(wanted).unwrap_or(end))
                {
                    next = own.entry_at(doubt) + 1;
                    visit(next - 1);
                }
                if wanted < u32::MAX {
                    next = wanted + 1;
                    visit(wanted);
                }
            }
            found
        };
        (0..blocks.len() as u32).into_par_iter().map(run).collect()
    }

    /// What `pick` makes of the records of these entities and their subtypes, in file order.
    pub fn pick<'m, T: Send>(
        &'m self,
        entities: &[&str],
        pick: impl Fn(Record<'m>) -> Option<T> + Sync,
    ) -> Vec<T> {
        let runs =
            self.in_runs(&self.schema.kinds(entities), |run| run.filter_map(&pick).collect::<Vec<_>>());
        let mut all = Vec::with_capacity(runs.iter().map(Vec::len).sum());
        runs.into_iter().for_each(|run| all.extend(run));
        all
    }

    /// The records of an entity and its subtypes, in file order.
    pub fn all(&self, entity: &str) -> Vec<Record<'_>> {
        self.pick(&[entity], Some)
    }

    #[inline]
    pub fn place(&self, record: Record) -> Place {
        self.place_at(record.id, record.slot)
    }

    pub fn place_of(&self, id: Id) -> Option<Place> {
        Some(self.place_at(id, self.index.find(id)?))
    }

    fn place_at(&self, id: Id, slot: Slot) -> Place {
        let line = self.index.blocks[slot.block as usize].line(slot.entry);
        let line = match &self.source_lines {
            Some(lines) => line.and_then(|line| lines.get(line as usize - 1).copied()),
            None => line,
        };
        Place::new(Some(id), line)
    }
}

/// Passes `entries` on, and has the text of later ones fetched.
pub fn warmed(text: &[u8], block: &Block, entries: Vec<u32>) -> impl Iterator<Item = u32> {
    (0..entries.len()).map(move |at| {
        entries.get(at + AHEAD).inspect(|&&later| fetch(text, block.entry(later)));
        entries[at]
    })
}

/// The records that a pass reads lie far apart. With this, the waits for memory overlap instead of adding up.
#[inline]
fn fetch(text: &[u8], entry: Entry) {
    if let Location::Input(offset) = entry.location {
        [0, 64, 128].into_iter().for_each(|step| prefetch(text, offset + entry.head + step));
    }
}

#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
fn prefetch(text: &[u8], at: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn hint(_sse2: Sse2, byte: *const u8) {
                _mm_prefetch::<_MM_HINT_T1>(byte.cast());
            }
        );
        hint(sse2, text.as_ptr().wrapping_add(at));
    }
}

fn line_end(text: &[u8]) -> &'static [u8] {
    match memchr::memrchr2(b'\n', b'\r', text.trim_ascii_end()).map(|at| &text[..=at]) {
        Some([.., b'\r', b'\n']) => b"\r\n",
        Some([.., b'\r']) => b"\r",
        Some(_) => b"\n",
        None => b"",
    }
}

fn foreign_schema(name: &str) -> String {
    format!("unknown schema `{name}`: this is a STEP file, but neither IFC2X3, IFC4, IFC4X3 nor CIS/2")
}
