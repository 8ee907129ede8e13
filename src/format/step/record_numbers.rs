//! The numbers of a block's records, in the form that is smallest and quickest to search. With
//! plain lists, the benchmark's 200,000 welds take 16 % longer to migrate.

use crate::finding::Id;

/// The record numbers of one block. `repr(u8)` gives the enum a tag of its own, which is quicker to read than
/// one that is hidden in a list.
#[repr(u8)]
pub enum Numbers {
    Listed(Vec<Id>),
    /// Each record's number is one more than the last, as most exporters write them.
    Dense {
        first: u64,
    },
    /// The numbers ascend with small gaps. There is a run for each 32 numbers from the first on.
    Close {
        first: u64,
        offsets: Vec<u32>,
        runs: Vec<NumberRun>,
    },
}

/// Which of 32 numbers in a row are in use.
#[derive(Clone, Default)]
pub struct NumberRun {
    /// One bit is set for each number that a record has.
    used: u32,
    /// The entry of the lowest of those numbers.
    first_entry: u32,
}

/// Whether each record has a higher number than the one before it in the file.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum NumberOrder {
    #[default]
    Ascending,
    Unordered,
}

impl Default for Numbers {
    fn default() -> Self {
        Self::Listed(Vec::new())
    }
}

impl Numbers {
    /// Appends a number. It must be called before `trim`, since only the listed form can grow.
    #[inline(always)]
    pub fn push(&mut self, id: Id) {
        if let Self::Listed(ids) = self {
            ids.push(id);
        }
    }

    /// Changes to the best form for these numbers, and gives the list that they were in.
    pub fn trim(&mut self, order: NumberOrder) -> Vec<Id> {
        let Self::Listed(ids) = std::mem::take(self) else { return Vec::new() };
        let (count, ends) =
            (ids.len() as u64, ids.first().zip(ids.last()).filter(|_| order == NumberOrder::Ascending));
        *self = match ends.map(|(first, last)| (first.0, last.0 - first.0)) {
            Some((first, span)) if span < count => Self::Dense { first },
            Some((first, span)) if span < 32 * count => {
                let offsets: Vec<_> = ids.iter().map(|id| (id.0 - first) as u32).collect();
                let mut runs = vec![NumberRun::default(); span as usize / 32 + 1];
                offsets.iter().for_each(|&offset| runs[offset as usize / 32].used |= 1 << (offset % 32));
                runs.iter_mut().fold(0, |entry, run| {
                    run.first_entry = entry;
                    entry + run.used.count_ones()
                });
                Self::Close { first, offsets, runs }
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
            Self::Close { first, runs, .. } => {
                let offset = usize::try_from(id.0.wrapping_sub(*first)).ok()?;
                let NumberRun { used, first_entry } =
                    runs.get(offset / 32).filter(|run| run.used >> (offset % 32) & 1 == 1)?;
                (first_entry + (used & !(u32::MAX << (offset % 32))).count_ones()) as usize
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
                numbers.trim(NumberOrder::Ascending);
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
