//! Compares the records of two models, number by number.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::record::Record;
use super::splices::RecordCounts;
use super::store::Model;
use crate::format::step::index::Slot;
use crate::format::step::{EntityKind, EntityKinds};

/// How the records of a new model differ from those of an old one.
#[derive(Default)]
pub struct Census<'m> {
    /// How many records of each kind are the same, byte for byte.
    unchanged: Vec<usize>,
    pub changed: Vec<ChangedRecord<'m>>,
    pub removed: Vec<Record<'m>>,
    pub added: Vec<Record<'m>>,
}

#[derive(Clone, Copy)]
pub struct ChangedRecord<'m> {
    pub old: Record<'m>,
    pub new: Record<'m>,
}

impl<'m> Census<'m> {
    /// Neither model may have edits.
    pub fn of(old: &'m Model<'m>, new: &'m Model<'m>) -> Self {
        let blocks = (0..old.index.blocks.len() as u32).into_par_iter();
        let parts: Vec<_> = blocks.map(|block| Self::of_block(old, block, new)).collect();
        let mut census = Self { unchanged: vec![0; EntityKind::LIMIT], ..Self::default() };
        for part in parts {
            census.unchanged.iter_mut().zip(part.unchanged).for_each(|(sum, count)| *sum += count);
            census.changed.extend(part.changed);
            census.removed.extend(part.removed);
        }
        let is_added = |block: usize, entry| {
            let record = Slot { block: block as u32, entry };
            old.index.find(new.index.blocks[block].entry(entry).id).is_none().then(|| new.record(record))?
        };
        let blocks = new.index.blocks.par_iter().enumerate();
        census.added = blocks
            .flat_map_iter(|(block, own)| {
                (0..own.len() as u32).filter_map(move |entry| is_added(block, entry))
            })
            .collect();
        census
    }

    fn of_block(old: &'m Model<'m>, block: u32, new: &'m Model<'m>) -> Self {
        let mut census = Self { unchanged: vec![0; EntityKind::LIMIT], ..Self::default() };
        for (record, stretch) in old.stretches(block) {
            match new.get(record.id) {
                None => census.removed.push(record),
                // The first test spares nearly every record the search for its end.
                Some(other) if other.text.starts_with(stretch) || other.spelling() == record.spelling() => {
                    census.unchanged[record.kind.index()] += 1;
                }
                Some(other) => census.changed.push(ChangedRecord { old: record, new: other }),
            }
        }
        census
    }

    /// The counts for the records of these kinds. A changed record counts as the kind that it was.
    pub fn counts(&self, kinds: &EntityKinds) -> RecordCounts {
        let count = |records: &[Record]| records.iter().filter(|record| kinds.contains(record.kind)).count();
        let unchanged = kinds.shared(kinds).map(|kind| self.unchanged[kind.index()]).sum();
        let changed = self.changed.iter().filter(|record| kinds.contains(record.old.kind)).count();
        RecordCounts::of(unchanged, changed, count(&self.removed), count(&self.added))
    }

    /// The counts for each entity that either model has.
    pub fn counts_by_entity(&self, old: &Model) -> BTreeMap<Cow<'static, str>, RecordCounts> {
        let mut all = BTreeMap::<_, RecordCounts>::new();
        for kind in old.kinds().shared(&EntityKinds::ALL).filter(|kind| self.unchanged[kind.index()] > 0) {
            let name = old.schema.of_kind(kind).map_or("other entities", |entity| entity.name);
            *all.entry(name.into()).or_default() += RecordCounts::of(self.unchanged[kind.index()], 0, 0, 0);
        }
        let changed = self.changed.iter().map(|record| (record.old, RecordCounts::of(0, 1, 0, 0)));
        let removed = self.removed.iter().map(|&record| (record, RecordCounts::of(0, 0, 1, 0)));
        let added = self.added.iter().map(|&record| (record, RecordCounts::of(0, 0, 0, 1)));
        for (record, counts) in changed.chain(removed).chain(added) {
            *all.entry(record.class()).or_default() += counts;
        }
        all
    }
}

impl Model<'_> {
    /// Each record of a block, with the text from its start to that of the next. The model may have no edits.
    fn stretches(&self, block: u32) -> impl Iterator<Item = (Record<'_>, &[u8])> {
        let (own, next) = (&self.index.blocks[block as usize], self.index.blocks.get(block as usize + 1));
        let end = next.and_then(|next| next.start(0)).unwrap_or(self.data_end);
        (0..own.len() as u32).filter_map(move |entry| {
            let text = self.text.get(own.start(entry)?..own.start(entry + 1).unwrap_or(end))?;
            Some((self.record(Slot { block, entry })?, text))
        })
    }

    /// Each record in file order, with its text and the blanks and comments that follow it.
    #[cfg(feature = "cli")]
    pub fn all_stretches(&self) -> impl Iterator<Item = (Record<'_>, &[u8])> {
        (0..self.index.blocks.len() as u32).flat_map(|block| self.stretches(block))
    }
}
