//! Counts the references that one chunk makes. Most stay within it, and are settled there.

use crate::finding::Id;
use crate::format::step::lex::{self, Fault};
use crate::format::step::skim;

const RECENT: usize = 256;

pub struct Uses {
    pub pending: Vec<usize>,
    /// The record number that `near` starts with.
    base: u64,
    /// A counter for each record number near the chunk. Each counts down from `u16::MAX`: zeros would be
    /// pages that the system lends for the first read, and has to replace on every core for the first write.
    near: Vec<u16>,
    /// Far numbers that were seen lately. A few of them, such as the owner history, come all the time.
    recent: [(Id, u32); RECENT],
    far: Vec<(Id, u32)>,
}

impl Uses {
    /// Prepares to count the references in the `size` bytes of `text` from `at` on.
    pub fn new(text: &[u8], at: usize, size: usize) -> Self {
        let first = lex::skip_blank(text, at).and_then(|at| lex::id(text, at)).map_or(0, |(id, _)| id.0);
        let range = (size / 16 + 1).next_multiple_of(32);
        let base = first.saturating_sub(range as u64 / 4);
        Self {
            pending: Vec::new(),
            base,
            near: vec![u16::MAX; range],
            recent: [(Id(0), 0); RECENT],
            far: Vec::new(),
        }
    }

    /// Counts the references at the offsets that are `pending`. A loop of their own is quicker than the scanner's.
    #[inline(always)]
    pub fn count_pending(&mut self, text: &[u8]) -> Result<(), Fault> {
        let (base, near) = (self.base, &mut self.near[..]);
        for at in self.pending.drain(..) {
            let Some(id) = skim::reference(text, at)? else { continue };
            match (counter(near, base, id), &mut self.recent[id.0 as usize % RECENT]) {
                (Some(left @ 1..), _) => *left -= 1,
                (_, (known, count)) if *known == id && *count < u32::MAX => *count += 1,
                (_, slot) => {
                    self.far.extend(Some(std::mem::replace(slot, (id, 1))).filter(|&(_, count)| count > 0))
                }
            }
        }
        Ok(())
    }

    /// Gives a small count for each of the chunk's own numbers, and then every reference that those counts
    /// leave out.
    pub fn settle(mut self, own: Vec<Id>) -> (Vec<u8>, Vec<(Id, u32)>) {
        let (base, near) = (self.base, &mut self.near[..]);
        let small = |&id: &Id| {
            let left = counter(near, base, id).filter(|left| !**left <= u8::MAX.into());
            left.map_or(0, |left| !std::mem::replace(left, u16::MAX) as u8)
        };
        let counts = own.iter().map(small).collect();
        let runs = (0..).step_by(32).zip(near.as_chunks::<32>().0);
        for (first, run) in runs.filter(|(_, run)| run.iter().fold(0, |any, left| any | !left) != 0) {
            let all =
                (first..).zip(run).map(|(offset, left)| (Id(base.wrapping_add(offset)), u32::from(!left)));
            self.far.extend(all.filter(|&(_, count)| count > 0));
        }
        self.far.extend(self.recent.into_iter().filter(|&(_, count)| count > 0));
        (counts, self.far)
    }
}

#[inline(always)]
fn counter(near: &mut [u16], base: u64, id: Id) -> Option<&mut u16> {
    near.get_mut(usize::try_from(id.0.wrapping_sub(base)).ok()?)
}
