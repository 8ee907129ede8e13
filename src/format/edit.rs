//! The one place that splices bytes: an input, and replacements of spans in it.

use std::ops::{Deref, Range};
use std::sync::Arc;

use rayon::prelude::*;

use crate::error::{Error, Result};

#[derive(Debug, Clone, Default)]
pub struct Splice {
    pub span: Range<usize>,
    pub text: SharedText,
}

/// The new text of a splice. It is a stretch of a page that many splices share, so that none needs an
/// allocation of its own.
#[derive(Debug, Clone, Default)]
pub struct SharedText {
    page: Option<Arc<Box<[u8]>>>,
    /// The stretch within the page. An end of `u32::MAX` stands for the end of the page.
    range: Range<u32>,
}

impl SharedText {
    /// The stretch of this page from `start` to `end`, or to the end of the page. `self` must be a whole
    /// page.
    pub fn part(&self, start: u32, end: Option<u32>) -> Self {
        Self { page: self.page.clone(), range: start..end.unwrap_or(u32::MAX) }
    }
}

impl From<Vec<u8>> for SharedText {
    fn from(text: Vec<u8>) -> Self {
        Self { page: (!text.is_empty()).then(|| Arc::new(text.into())), range: 0..u32::MAX }
    }
}

impl Deref for SharedText {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match (&self.page, self.range.start as usize, self.range.end) {
            (None, ..) => &[],
            (Some(page), start, u32::MAX) => &page[start..],
            (Some(page), start, end) => &page[start..end as usize],
        }
    }
}

impl Splice {
    pub fn new(span: Range<usize>, text: impl Into<Vec<u8>>) -> Self {
        Self { span, text: text.into().into() }
    }

    /// The same splice in a text that has `offset` more bytes before it.
    #[cfg(feature = "report")]
    pub fn shifted(self, offset: usize) -> Self {
        Self { span: self.span.start + offset..self.span.end + offset, ..self }
    }

    /// Removes `span`, and its line too if that holds nothing else.
    pub fn removing_line(input: &[u8], span: Range<usize>) -> Self {
        let is_space = |byte: &&u8| matches!(byte, b' ' | b'\t');
        let start = span.start - input[..span.start].iter().rev().take_while(is_space).count();
        let end = span.end + input[span.end..].iter().take_while(is_space).count();
        let line_end = match (&input[..start], &input[end..]) {
            ([.., b'\n'], [b'\r', b'\n', ..]) => 2,
            ([.., b'\n' | b'\r'], [b'\n' | b'\r', ..]) => 1,
            _ => return Self::new(span, []),
        };
        Self::new(start..end + line_end, [])
    }
}

/// Splices in order, none of which overlap. They stay in the runs that they were made in.
#[derive(Debug, Default)]
pub struct Patch(Vec<Vec<Splice>>);

impl Patch {
    /// Sorts the splices, and fails if two overlap. Insertions at one place keep their order.
    pub fn new(runs: Vec<Vec<Splice>>) -> Result<Self> {
        let first_overlap = |patch: &Self| {
            let mut end = 0;
            patch
                .splices()
                .find(|next| std::mem::replace(&mut end, next.span.end) > next.span.start)
                .map(|next| next.span.start)
        };
        let patch = Self(runs);
        if first_overlap(&patch).is_none() {
            return Ok(patch);
        }
        let mut all: Vec<_> = patch.0.into_iter().flatten().collect();
        all.par_sort_by_key(|splice| (splice.span.start, splice.span.end));
        let patch = Self(vec![all]);
        first_overlap(&patch)
            .map_or(Ok(patch), |at| Err(Error::new(format!("internal error: two edits meet at byte {at}"))))
    }

    /// This patch with one more splice, which must end before its first one starts.
    pub fn after(mut self, first: Splice) -> Self {
        self.0.insert(0, vec![first]);
        self
    }

    pub fn splices(&self) -> impl Iterator<Item = &Splice> {
        self.0.iter().flatten()
    }

    /// The length of the output for an input of this length.
    pub fn size(&self, input: usize) -> usize {
        self.splices().fold(input, |size, splice| size + splice.text.len() - splice.span.len())
    }

    pub fn apply(&self, input: &[u8]) -> Vec<u8> {
        pieces(input, 0..input.len(), self.splices()).collect::<Vec<_>>().concat()
    }
}

/// What `span` of the input becomes under `splices`, which lie within it: runs of the input and
/// replacements in turn.
pub fn pieces<'p>(
    input: &'p [u8],
    mut span: Range<usize>,
    splices: impl Iterator<Item = &'p Splice>,
) -> impl Iterator<Item = &'p [u8]> {
    splices.map(Some).chain([None]).flat_map(move |splice| match splice {
        Some(Splice { span: old, text }) => {
            [&input[std::mem::replace(&mut span.start, old.end)..old.start], text]
        }
        None => [&input[span.clone()], &[]],
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splices_apply_in_order_and_may_not_overlap() {
        let patch =
            Patch::new(vec![vec![Splice::new(4..4, "!"), Splice::new(0..1, "W"), Splice::new(2..3, "")]]);
        assert_eq!(patch.unwrap().apply(b"weld"), b"Wed!");
        assert!(Patch::new(vec![vec![Splice::new(0..2, ""), Splice::new(1..3, "")]]).is_err());
    }
}
