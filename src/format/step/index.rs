//! Finds a record by its number.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::block::Block;
use super::record_numbers::NumberOrder;
use crate::error::{Error, Result};
use crate::finding::Id;

/// The place of an entry in the index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    pub block: u32,
    pub entry: u32,
}

#[derive(Default)]
pub struct Index {
    pub blocks: Vec<Block>,
    /// The first number of each block from `unordered_blocks` on; those are in ascending order.
    firsts: Vec<Id>,
    /// For each run of `1 << guide_shift` numbers, the place in `firsts` of the block that it starts in.
    guide: Vec<u32>,
    guide_shift: u32,
    /// A lookup table for the blocks of a file whose numbers do not ascend.
    unordered: Vec<(Id, Slot)>,
    unordered_blocks: usize,
    /// The references that do not fit in their block's count.
    more_uses: FxHashMap<Id, usize>,
}

impl Index {
    /// Fails if two records have one number. No block may be empty.
    pub(super) fn new(blocks: Vec<Block>, order_within_blocks: NumberOrder) -> Result<Self> {
        debug_assert!(blocks.iter().all(|block| block.len() > 0));
        if order_within_blocks == NumberOrder::Ascending
            && blocks.windows(2).all(|pair| pair[0].ids().next_back() < pair[1].ids().next())
        {
            let firsts: Vec<_> = blocks.iter().filter_map(|block| block.ids().next()).collect();
            let highest = blocks.last().and_then(|block| block.ids().next_back()).map_or(0, |id| id.0);
            let guide_shift = (highest / (64 * blocks.len() as u64 + 2)).checked_ilog2().unwrap_or(0);
            let guide = (0..=highest >> guide_shift)
                .map(|run| {
                    firsts.partition_point(|first| first.0 <= run << guide_shift).saturating_sub(1) as u32
                })
                .collect();
            return Ok(Self { blocks, firsts, guide, guide_shift, ..Self::default() });
        }
        let mut unordered = Vec::with_capacity(blocks.iter().map(Block::len).sum());
        for (block, own) in (0..).zip(&blocks) {
            unordered.extend((0..).zip(own.ids()).map(|(entry, id)| (id, Slot { block, entry })));
        }
        unordered.par_sort_unstable();
        if let Some(&[(id, first), (_, second)]) =
            unordered.array_windows().find(|[(one, _), (next, _)]| one == next)
        {
            let line = |slot: Slot| blocks[slot.block as usize].line(slot.entry).unwrap_or_default();
            let cause = format!("duplicate record number: {id} is already defined on line {}", line(first));
            return Err(Error::on_line(line(second), cause));
        }
        Ok(Self { unordered_blocks: blocks.len(), blocks, unordered, ..Self::default() })
    }

    #[inline(always)]
    pub fn find(&self, id: Id) -> Option<Slot> {
        if let Ok(run) = usize::try_from(id.0 >> self.guide_shift)
            && let Some(&block) = self.guide.get(run)
            && let Some(slot) = self.find_in(block as usize, id)
        {
            return Some(slot);
        }
        self.search(id)
    }

    #[inline(always)]
    fn find_in(&self, block: usize, id: Id) -> Option<Slot> {
        Some(Slot { block: block as u32, entry: self.blocks.get(block)?.search(id)? as u32 })
    }

    #[inline(never)]
    fn search(&self, id: Id) -> Option<Slot> {
        let block = self.firsts.partition_point(|&first| first <= id).checked_sub(1);
        block.and_then(|block| self.find_in(block + self.unordered_blocks, id)).or_else(|| {
            let place = self.unordered.binary_search_by_key(&id, |&(id, _)| id).ok()?;
            self.unordered.get(place).map(|&(_, slot)| slot)
        })
    }

    pub(super) fn add_uses(&mut self, slot: Slot, count: u32) {
        let (block, entry) = (&mut self.blocks[slot.block as usize], slot.entry as usize);
        match u8::try_from(count).ok().and_then(|count| count.checked_add(block.uses[entry])) {
            Some(sum) => block.uses[entry] = sum,
            None => *self.more_uses.entry(block.id(entry)).or_default() += count as usize,
        }
    }

    /// How often the input refers to a record.
    pub fn uses(&self, id: Id) -> usize {
        let small =
            self.find(id).and_then(|slot| self.blocks[slot.block as usize].uses.get(slot.entry as usize));
        usize::from(small.copied().unwrap_or(0)) + self.more_uses.get(&id).copied().unwrap_or(0)
    }

    /// Adds blocks whose numbers are above all others.
    pub fn extend(&mut self, blocks: Vec<Block>) {
        self.firsts.extend(blocks.iter().map(|block| block.id(0)));
        self.blocks.extend(blocks);
    }

    pub fn highest(&self) -> Option<Id> {
        let ordered = self.blocks.last().and_then(|block| block.ids().next_back());
        ordered.max(self.unordered.last().map(|&(id, _)| id))
    }
}
