//! Counts the references that one chunk makes. Most stay within it, and are settled there.

use crate::finding::Id;
use crate::format::step::lex;

const RECENT: usize = 256;

pub struct Uses {
    /// The number that `near` starts with.
    base: u64,
    near: Vec<u16>,
    /// Far numbers that were seen lately. A few of them, such as the owner history, come all the time.
    recent: [(Id, u32); RECENT],
    far: Vec<(Id, u32)>,
}

impl Uses {
    /// For the `size` bytes of `text` from `at` on.
    pub fn new(text: &[u8], at: usize, size: usize) -> Self {
        let first = lex::skip_blank(text, at).and_then(|at| lex::id(text, at)).map_or(0, |(id, _)| id.0);
        let range = size / 16 + 1;
        let base = first.saturating_sub(range as u64 / 4);
        Self { base, near: vec![0; range], recent: [(Id(0), 0); RECENT], far: Vec::new() }
    }

    #[inline(always)]
    fn near(&mut self, id: Id) -> Option<&mut u16> {
        self.near.get_mut(usize::try_from(id.0.wrapping_sub(self.base)).ok()?)
    }

    #[inline(always)]
    pub fn add(&mut self, id: Id) {
        if let Some(count) = self.near(id).filter(|count| **count < u16::MAX) {
            *count += 1;
            return;
        }
        match &mut self.recent[id.0 as usize % RECENT] {
            (known, count) if *known == id && *count < u32::MAX => *count += 1,
            slot => self.far.extend(Some(std::mem::replace(slot, (id, 1))).filter(|&(_, count)| count > 0)),
        }
    }

    /// A small count for each of the chunk's own numbers, and every reference that those leave out.
    pub fn settle(mut self, own: impl Iterator<Item = Id>) -> (Vec<u8>, Vec<(Id, u32)>) {
        let small =
            |id: Id| self.near(id).filter(|count| **count <= u8::MAX.into()).map_or(0, std::mem::take) as u8;
        let counts = own.map(small).collect();
        for (run, near) in self
            .near
            .chunks(32)
            .enumerate()
            .filter(|(_, near)| near.iter().fold(0, |any, count| any | count) != 0)
        {
            let ids = (0..32).map(|offset| Id(self.base.wrapping_add(run as u64 * 32 + offset)));
            self.far.extend(ids.zip(near.iter().map(|&count| count.into())).filter(|&(_, count)| count > 0));
        }
        self.far.extend(self.recent.into_iter().filter(|&(_, count)| count > 0));
        (counts, self.far)
    }
}
