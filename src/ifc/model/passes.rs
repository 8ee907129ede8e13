//! Runs planners over a model, and lays their edits over its records.

use rayon::prelude::*;

use super::batch::{Batch, Changes, Page, RecordEdit};
use super::record::Record;
use super::store::Model;
use crate::finding::Id;
use crate::format::step::EntityKinds;
use crate::format::step::block::Block;

impl Model<'_> {
    /// An empty batch. Only one batch at a time may add records.
    pub fn batch(&self) -> Batch<'_> {
        Batch::new(self, self.highest)
    }

    /// Lets `rule` fill one batch, and applies that.
    pub fn edit<T>(&mut self, rule: impl for<'m> FnOnce(&mut Batch<'m>) -> T) -> T {
        let mut batch = self.batch();
        let result = rule(&mut batch);
        let changes = batch.finish();
        self.apply(changes);
        result
    }

    /// Lets `rule` edit each record of these kinds, on all cores. New records are numbered in
    /// file order, however the work was shared out.
    pub fn edit_each<'m>(
        &'m self,
        kinds: &EntityKinds,
        rule: impl Fn(Record<'m>, &mut Batch<'m>) + Sync,
    ) -> Changes {
        let run = |block, highest| {
            let mut batch = Batch::new(self, highest);
            self.records_in(block, kinds).for_each(|record| rule(record, &mut batch));
            batch
        };
        let blocks = 0..self.index.blocks.len() as u32;
        let trials: Vec<_> = blocks.into_par_iter().map(|block| run(block, self.highest)).collect();
        let mut next = self.highest;
        let starts: Vec<_> = (trials.iter())
            .map(|trial| {
                let after = next + trial.added();
                std::mem::replace(&mut next, after)
            })
            .collect();
        // A run that adds records learns only now which numbers are its own.
        let settled = trials.into_par_iter().zip(starts).enumerate().map(|(block, (trial, start))| {
            if trial.added() == 0 || start == self.highest { trial } else { run(block as u32, start) }
                .into_parts()
        });
        Changes(settled.collect())
    }

    pub fn apply(&mut self, changes: Changes) {
        let mut pages = Vec::new();
        for (own, log) in changes.0 {
            self.log.append(log);
            pages.extend(own);
        }
        let blocks = &mut self.index.blocks;
        let share = blocks.len().div_ceil(rayon::current_num_threads()).max(1);
        let shares = blocks.par_chunks_mut(share).enumerate();
        let replace = || shares.for_each(|(place, blocks)| replace(blocks, place * share, &pages));
        let ((), added) = rayon::join(replace, || added(&pages));
        self.highest = pages.iter().fold(self.highest, |highest, page| highest.max(page.highest));
        self.index.extend(added);
    }
}

/// Makes the edits to these blocks, of which the first has the place `first`.
fn replace(blocks: &mut [Block], first: usize, pages: &[Page]) {
    let (count, mut counts) = (blocks.len(), vec![0; blocks.len()]);
    let own = |edit: &RecordEdit| {
        let old = edit.old?;
        Some(((old.slot.block as usize).checked_sub(first).filter(|&block| block < count)?, old))
    };
    pages
        .iter()
        .flat_map(|page| &page.record_edits)
        .filter_map(own)
        .for_each(|(block, _)| counts[block] += 1);
    blocks.iter_mut().zip(counts).for_each(|(block, count)| block.edits.reserve_exact(count));
    for (edit, text) in pages.iter().flat_map(Page::edits) {
        if let Some((block, old)) = own(edit) {
            blocks[block].replace(old.slot.entry, old.length.get(), edit.kind, edit.head.into(), text());
        }
    }
}

/// The new records, in blocks.
fn added(pages: &[Page]) -> Vec<Block> {
    const ENTRIES: usize = 1 << 13;
    let mut blocks = Vec::<Block>::new();
    for page in pages {
        let before =
            page.highest - page.record_edits.iter().filter(|edit| edit.old.is_none()).count() as u128;
        for ((edit, text), number) in page.edits().filter(|(edit, _)| edit.old.is_none()).zip(before + 1..) {
            if blocks.last().is_none_or(|last| last.edits.len() == ENTRIES) {
                blocks.push(Block::default());
            }
            if let Some(block) = blocks.last_mut() {
                block.add(Id(number.try_into().unwrap_or(u64::MAX)), edit.kind, edit.head.into(), text());
            }
        }
    }
    blocks
}
