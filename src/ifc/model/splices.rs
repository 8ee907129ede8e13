//! Turns the edited model into replacements in its input.

use rayon::prelude::*;

use super::record::Record;
use super::store::{Model, warmed};
use crate::error::{Error, Result};
use crate::finding::{Id, Log};
use crate::format::edit::{SharedText, Splice};
use crate::format::step::block::{Block, Entry, Location};
use crate::format::step::{self, record};

/// What became of the records of a file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "report", derive(serde::Serialize))]
#[non_exhaustive]
pub struct RecordCounts {
    /// The records of the input. Each of them is unchanged, changed or removed.
    pub input: usize,
    /// The number of records that are the same, byte for byte.
    pub unchanged: usize,
    /// The number of records that keep their number, and are spelled otherwise.
    pub changed: usize,
    /// The number of records whose number the output lacks.
    pub removed: usize,
    /// The records of the output whose number the input lacks.
    pub added: usize,
}

impl RecordCounts {
    pub(crate) fn of(unchanged: usize, changed: usize, removed: usize, added: usize) -> Self {
        Self { input: unchanged + changed + removed, unchanged, changed, removed, added }
    }
}

impl std::ops::AddAssign for RecordCounts {
    fn add_assign(&mut self, more: Self) {
        *self = Self::of(
            self.unchanged + more.unchanged,
            self.changed + more.changed,
            self.removed + more.removed,
            self.added + more.added,
        );
    }
}

impl std::iter::Sum for RecordCounts {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        let mut sum = Self::default();
        all.for_each(|counts| sum += counts);
        sum
    }
}

impl std::fmt::Display for RecordCounts {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { input, unchanged, changed, removed, added } = self;
        write!(out, "{unchanged} of {input} unchanged, {changed} changed, {removed} removed, {added} added")
    }
}

/// Everything that is left of a model once it is edited.
pub struct Spliced {
    /// The edits in file order, in runs.
    pub splices: Vec<Vec<Splice>>,
    pub records: RecordCounts,
    pub log: Log,
}

impl Model<'_> {
    /// A record as the input has it, and as the output will. What is new or removed has no text there.
    pub fn spellings(&self, id: Id) -> Option<[Vec<u8>; 2]> {
        let slot = self.index.find(id)?;
        let block = &self.index.blocks[slot.block as usize];
        let entry = block.entry(slot.entry);
        let (old, new) = match entry.location {
            Location::Input(_) => self.get(id).map(|record| (record.spelling(), record.spelling()))?,
            Location::Edit(edit) | Location::Removed(edit) => {
                (&self.text[block.edits[edit].span.clone()], block.edits[edit].text.trim_ascii_end())
            }
        };
        Some([old.to_vec(), self.completed(entry, new).unwrap_or_else(|| new.to_vec())])
    }

    /// The records that planners have added.
    pub fn new_records(&self) -> impl Iterator<Item = Record<'_>> {
        (self.highest_of_input + 1..=self.highest)
            .filter_map(|number| self.get(Id(number.try_into().ok()?)))
    }

    /// New records go at the end of the last section.
    pub fn into_splices(mut self) -> Result<Spliced> {
        if self.highest > u64::MAX.into() {
            return Err(Error::new(
                "the record numbers reach the 64-bit limit, so none is left for a new record",
            ));
        }
        let blocks = std::mem::take(&mut self.index.blocks);
        let (splices, counts): (_, Vec<_>) = blocks.into_par_iter().map(|block| self.splices(block)).unzip();
        Ok(Spliced { splices, records: counts.into_iter().sum(), log: self.log })
    }

    fn splices(&self, mut block: Block) -> (Vec<Splice>, RecordCounts) {
        let (mut splices, mut unset, mut gaps) = (std::mem::take(&mut block.edits), Vec::new(), Vec::new());
        for entry in warmed(self.text, &block, block.select(&self.incomplete)).map(|entry| block.entry(entry))
        {
            if let Location::Input(offset) = entry.location {
                let at = self.complete(&mut unset, entry, &self.text[offset..]);
                gaps.extend(at.map(|at| (offset + at, unset.len() as u32)));
            } else if let Location::Edit(edit) = entry.location
                && let Some(whole) = self.completed(entry, &splices[edit].text)
            {
                splices[edit].text = whole.into();
            }
        }
        splices.retain(|splice| !splice.span.is_empty() || !splice.text.is_empty());
        let (mut changed, mut removed, mut added) = (gaps.len(), 0, 0);
        for splice in &mut splices {
            if splice.span.is_empty() {
                added += 1;
                splice.span = self.data_end..self.data_end;
                // A new record that was edited again has lost its line end.
                if !splice.text.ends_with(self.line_end) {
                    splice.text = [&splice.text, self.line_end].concat().into();
                }
            } else if splice.text.is_empty() {
                removed += 1;
                *splice = removal(self.text, splice.span.clone());
            } else {
                let is_as_it_was =
                    splice.text.len() == splice.span.len() && *splice.text == self.text[splice.span.clone()];
                changed += usize::from(!is_as_it_was);
            }
        }
        let (unset, mut start) = (SharedText::from(unset), 0);
        splices.extend(gaps.into_iter().map(|(at, end)| Splice {
            span: at..at,
            text: unset.part(std::mem::replace(&mut start, end), Some(end)),
        }));
        if block.has_input() {
            splices.sort_by_key(|splice| splice.span.start);
        }
        let unchanged = if block.has_input() { block.len() - changed - removed } else { 0 };
        (splices, RecordCounts::of(unchanged, changed, removed, added))
    }

    /// Calls [`record::complete`] for a record of a kind that may lack attributes.
    fn complete(&self, out: &mut Vec<u8>, entry: Entry, text: &[u8]) -> Option<usize> {
        let count =
            self.schema.attribute_count(entry.kind).filter(|_| self.incomplete.contains(entry.kind))?;
        record::complete(out, text, entry.head, count)
    }

    fn completed(&self, entry: Entry, text: &[u8]) -> Option<Vec<u8>> {
        let mut unset = Vec::new();
        let at = self.complete(&mut unset, entry, Some(text).filter(|text| !text.is_empty())?)?;
        Some([&text[..at], &unset, &text[at..]].concat())
    }
}

/// Takes a record out, with its line if it has that to itself. Comments inside it stay.
fn removal(text: &[u8], span: std::ops::Range<usize>) -> Splice {
    let comments = step::comments(&text[span.clone()]).concat();
    if comments.is_empty() { Splice::removing_line(text, span) } else { Splice::new(span, comments) }
}
