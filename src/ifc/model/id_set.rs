//! A set of record numbers that is quick to ask, also about the many that it does not hold.

use rayon::prelude::*;

use crate::finding::Id;

pub struct IdSet {
    /// Ascending.
    ids: Vec<Id>,
    /// A bit for each member's number, wrapped around. Near numbers share a cache line, as they
    /// would not in a hash table.
    filter: Vec<u64>,
}

impl IdSet {
    pub fn new(mut ids: Vec<Id>) -> Self {
        ids.par_sort_unstable();
        ids.dedup();
        let mut set = Self { filter: vec![0; ids.len().next_power_of_two().max(1 << 10)], ids };
        for at in 0..set.ids.len() {
            let (word, bit) = set.bit(set.ids[at]);
            set.filter[word] |= bit;
        }
        set
    }

    #[inline]
    fn bit(&self, id: Id) -> (usize, u64) {
        ((id.0 / 64) as usize & (self.filter.len() - 1), 1 << (id.0 % 64))
    }

    pub fn ids(&self) -> &[Id] {
        &self.ids
    }

    /// The place of `id` among [`IdSet::ids`].
    #[inline]
    pub fn position(&self, id: Id) -> Option<usize> {
        let (word, bit) = self.bit(id);
        if self.filter[word] & bit == 0 { None } else { self.ids.binary_search(&id).ok() }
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
