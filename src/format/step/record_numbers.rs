//! The numbers of a block's records, in the form that is smallest and quickest to search. With
//! plain lists, the benchmark's 200,000 welds take 16 % longer to migrate.

use crate::finding::Id;

/// With a tag of its own, which is quicker to read than one hidden in a list.
#[repr(u8)]
pub enum Numbers {
    Listed(Vec<Id>),
    /// Each record's number is one more than the last, as most exporters write them.
    Dense {
        first: u64,
    },
    /// They ascend with small gaps. For each 32 numbers from the first on, `ranks` has a bit for each that is
    /// in use, and the entry of the lowest of those.
    Close {
        first: u64,
        offsets: Vec<u32>,
        ranks: Vec<(u32, u32)>,
    },
}

impl Default for Numbers {
    fn default() -> Self {
        Self::Listed(Vec::new())
    }
}

impl Numbers {
    /// Only a list can grow.
    #[inline(always)]
    pub fn push(&mut self, id: Id) {
        if let Self::Listed(ids) = self {
            ids.push(id);
        }
    }

    /// Takes the best form, and gives the list that it was.
    pub fn trim(&mut self, ascends: bool) -> Vec<Id> {
        let Self::Listed(ids) = std::mem::take(self) else { return Vec::new() };
        let (count, ends) = (ids.len() as u64, ids.first().zip(ids.last()).filter(|_| ascends));
        *self = match ends.map(|(first, last)| (first.0, last.0 - first.0)) {
            Some((first, span)) if span < count => Self::Dense { first },
            Some((first, span)) if span < 32 * count => {
                let offsets: Vec<_> = ids.iter().map(|id| (id.0 - first) as u32).collect();
                let mut ranks = vec![(0u32, 0); span as usize / 32 + 1];
                offsets.iter().for_each(|&offset| ranks[offset as usize / 32].0 |= 1 << (offset % 32));
                ranks.iter_mut().fold(0, |entry, (bits, lowest)| {
                    *lowest = entry;
                    entry + bits.count_ones()
                });
                Self::Close { first, offsets, ranks }
            }
            _ => Self::Listed(ids.to_vec()),
        };
        ids
    }

    #[inline(always)]
    pub fn get(&self, entry: usize) -> Id {
        match self {
            Self::Listed(ids) => ids[entry],
            Self::Dense { first } => Id(first + entry as u64),
            Self::Close { first, offsets, .. } => Id(first + u64::from(offsets[entry])),
        }
    }

    /// The entry that has this number, among `count` that ascend.
    #[inline(always)]
    pub fn search(&self, id: Id, count: usize) -> Option<usize> {
        let entry = match self {
            Self::Listed(ids) => search_list(ids, id)?,
            Self::Dense { first } => usize::try_from(id.0.wrapping_sub(*first)).ok()?,
            Self::Close { first, ranks, .. } => {
                let offset = usize::try_from(id.0.wrapping_sub(*first)).ok()?;
                let (bits, lowest) =
                    ranks.get(offset / 32).filter(|(bits, _)| bits >> (offset % 32) & 1 == 1)?;
                (lowest + (bits & !(u32::MAX << (offset % 32))).count_ones()) as usize
            }
        };
        (entry < count).then_some(entry)
    }
}

/// New records are numbered without gaps, so the difference in numbers is tried first.
#[inline(never)]
fn search_list(ids: &[Id], id: Id) -> Option<usize> {
    let guess = usize::try_from(id.0.wrapping_sub(ids.first()?.0)).ok();
    guess.filter(|&guess| ids.get(guess) == Some(&id)).or_else(|| ids.binary_search(&id).ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_finds_its_numbers_and_no_others() {
        for first in [0, 7, u64::MAX - 1_000_000] {
            for (count, step) in [(1, 1), (50, 1), (50, 3), (50, 9), (50, 40), (70_000, 2)] {
                let id = |offset: usize| Id(first + offset as u64);
                let mut numbers = Numbers::Listed((0..count).map(|entry| id(entry * step)).collect());
                numbers.trim(true);
                for offset in 0..(count + 2) * step {
                    let entry = Some(offset / step).filter(|&entry| offset % step == 0 && entry < count);
                    assert_eq!(numbers.search(id(offset), count), entry);
                    assert!(entry.is_none_or(|entry| numbers.get(entry) == id(offset)));
                }
                assert_eq!(numbers.search(Id(first.wrapping_sub(1)), count), None);
            }
        }
    }
}
