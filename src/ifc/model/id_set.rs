//! A set of record numbers that is quick to ask, also about the many that it does not hold.

use rayon::prelude::*;

use crate::finding::Id;

pub struct IdSet {
    /// The members, in ascending order.
    ids: Vec<Id>,
    /// For each run of `1 << shift` numbers, how many members lie below it. Near numbers share a cache
    /// line here, as they would not in a hash table.
    below: Vec<usize>,
    shift: u32,
}

impl IdSet {
    pub fn new(mut ids: Vec<Id>) -> Self {
        ids.par_sort_unstable();
        ids.dedup();
        let highest = ids.last().map_or(0, |id| id.0);
        let shift = (highest / (ids.len() as u64 / 2 + 1024)).checked_ilog2().map_or(0, |bits| bits + 1);
        let mut below = Vec::new();
        ids.iter().enumerate().for_each(|(count, id)| below.resize((id.0 >> shift) as usize + 1, count));
        below.push(ids.len());
        Self { ids, below, shift }
    }

    pub fn ids(&self) -> &[Id] {
        &self.ids
    }

    /// The place of `id` among [`IdSet::ids`].
    #[inline]
    pub fn position(&self, id: Id) -> Option<usize> {
        let &[from, to] = self.below.get(usize::try_from(id.0 >> self.shift).ok()?..)?.first_chunk()?;
        Some(from + self.ids[from..to].binary_search(&id).ok()?)
    }

    #[inline]
    pub fn contains(&self, id: Id) -> bool {
        self.position(id).is_some()
    }
}

impl FromIterator<Id> for IdSet {
    fn from_iter<I: IntoIterator<Item = Id>>(ids: I) -> Self {
        Self::new(ids.into_iter().collect())
    }
}
