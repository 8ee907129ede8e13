//! Scans one run of records: finds each one's end, entity, attribute count and references.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

use super::uses::Uses;
use crate::error::count_lines;
use crate::finding::Id;
use crate::format::step::block::{Block, Entry, Location};
use crate::format::step::header::{Statement, statement};
use crate::format::step::kind::{Kind, Vocabulary};
use crate::format::step::lex::{self, Fault};
use crate::format::step::{record, skim};

#[derive(Default)]
pub struct Chunk {
    pub block: Block,
    pub misfits: Vec<Id>,
    /// The references that are not counted in its block.
    pub foreign: Vec<(Id, u32)>,
    pub ascending: bool,
    pub lines: u64,
    /// Where the next chunk's first record starts.
    pub end: usize,
    /// Where the last `ENDSEC` starts, if this chunk reached the end marker.
    pub data_end: Option<usize>,
    /// The opening bracket of each `DATA(…)` that it passed.
    pub named_sections: Vec<usize>,
}

/// What the scanner learns of one record.
struct Found {
    id: Id,
    kind: Kind,
    open: usize,
    attributes: usize,
    end: usize,
}

impl Chunk {
    /// Scans the records that start from `at` up to `limit`.
    pub fn scan(text: &[u8], at: usize, limit: usize, schema: &Vocabulary) -> Result<Self, Fault> {
        dispatch!(Level::new(), simd => Self::scan_with(simd, text, at, limit, schema))
    }

    #[inline(always)]
    fn scan_with<S: Simd>(
        simd: S,
        text: &[u8],
        mut at: usize,
        limit: usize,
        schema: &Vocabulary,
    ) -> Result<Self, Fault> {
        let size = limit.min(text.len()).saturating_sub(at);
        let mut chunk = Self { block: Block::new(at, size / 40), ascending: true, ..Self::default() };
        let mut uses = Uses::new(text, at, size);
        let mut keywords = Keywords::new(schema);
        let (mut previous, mut expected_line) = (None, u64::MAX);
        loop {
            at = match text.get(at..).and_then(<[u8]>::first_chunk) {
                Some([b'\n', b'#', _]) => chunk.count_line(at + 1),
                Some([b'\r', b'\n', b'#']) => chunk.count_line(at + 2),
                _ => match chunk.next_record(text, at)? {
                    Some(next) => next,
                    None => break,
                },
            };
            if at >= limit {
                break;
            }
            if chunk.lines != expected_line {
                chunk.block.line_jumps.push((chunk.block.len() as u32, chunk.lines));
            }
            expected_line = chunk.lines + 1;
            let mut counted = 0;
            let mut refer = |id| {
                counted += 1;
                uses.add(id);
            };
            let found = match skim_record(simd, text, at, &mut keywords, &mut refer) {
                Some(found) => found,
                None => chunk.lex_record(text, at, counted, &mut uses, schema)?,
            };
            if schema.attribute_count(found.kind) != Some(found.attributes) {
                chunk.misfits.push(found.id);
            }
            chunk.ascending &= previous < Some(found.id);
            previous = Some(found.id);

            chunk.block.push(Entry {
                id: found.id,
                kind: found.kind,
                location: Location::Input(at),
                head: found.open - at,
            });
            at = found.end;
        }
        chunk.end = at;
        chunk.block.trim(chunk.ascending);
        (chunk.block.uses, chunk.foreign) = uses.settle(chunk.block.ids());
        Ok(chunk)
    }

    fn count_line(&mut self, next: usize) -> usize {
        self.lines += 1;
        next
    }

    /// Passes blanks and section breaks. There is no next record after the end marker.
    fn next_record(&mut self, text: &[u8], from: usize) -> Result<Option<usize>, Fault> {
        let mut at = from;
        loop {
            let next = lex::skip_blank(text, at)?;
            if text.get(next) == Some(&b'#') {
                self.lines += count_lines(&text[from..next]);
                return Ok(Some(next));
            }
            let close = statement(text, at)?;
            if close.keyword != "ENDSEC" {
                return Err(Fault::new(next, "a record or `ENDSEC;` should start here"));
            }
            let Some(data) = next_section(text, close.end)? else {
                self.data_end = Some(close.start);
                return Ok(None);
            };
            self.named_sections.extend(data.open);
            at = data.end;
        }
    }

    /// Its first references are `counted` already, by the attempt to skim it.
    #[inline(never)]
    fn lex_record(
        &mut self,
        text: &[u8],
        at: usize,
        mut counted: usize,
        uses: &mut Uses,
        schema: &Vocabulary,
    ) -> Result<Found, Fault> {
        let head = record::head(text, at)?;
        let (close, attributes) =
            lex::list(text, head.open, &mut |id| if counted == 0 { uses.add(id) } else { counted -= 1 })?;
        let end = lex::expect(text, close, b';', "`;` is missing after a record")?;
        self.lines += count_lines(&text[at..end]);
        let kind = if head.keyword.is_empty() { Kind::COMPLEX } else { (schema.kind_of)(&head.keyword) };
        Ok(Found { id: head.id, kind, open: head.open, attributes, end })
    }
}

/// The statement that opens the next DATA section, or nothing at the end marker.
pub fn next_section(text: &[u8], at: usize) -> Result<Option<Statement>, Fault> {
    let next = statement(text, at)?;
    match next.keyword.as_str() {
        "DATA" => Ok(Some(next)),
        "END-ISO-10303-21"
            if lex::word(text[next.end..].trim_ascii_start(), 0).0.starts_with(b"ISO-10303-21") =>
        {
            Err(Fault::new(next.end, "a second model follows the end of the first; split the file"))
        }
        "END-ISO-10303-21" => Ok(None),
        _ => Err(Fault::new(next.start, "`DATA;` or `END-ISO-10303-21;` should stand here")),
    }
}

#[inline(always)]
fn skim_record<S: Simd>(
    simd: S,
    text: &[u8],
    at: usize,
    keywords: &mut Keywords,
    refer: &mut impl FnMut(Id),
) -> Option<Found> {
    // The end is found first, so that the processor can start on the next record meanwhile.
    let (open, end) = skim::open_and_end(simd, text, at)?;
    let (id, digits_end) = skim::number(text, at + 1)?;
    let start = digits_end
        + match text.get(digits_end..)?.first_chunk()? {
            [b'=', b' ', _] => 2,
            [b'=', _, _] => 1,
            b" = " => 3,
            _ => return None,
        };

    let kind = keywords.kind(simd, text, start, open.checked_sub(start)?)?;
    let (close, attributes) = skim::list_with(simd, text, open, refer)?;
    (close >= end).then_some(Found { id: Id(id), kind, open, attributes, end: end + 1 })
}

/// Remembers the kinds of the keywords last seen. A model uses few, and each of them often.
struct Keywords(Box<[([u8; 64], Kind); 256]>, fn(&[u8]) -> Kind);

impl Keywords {
    fn new(schema: &Vocabulary) -> Self {
        Self(Box::new([([0; 64], Kind::UNKNOWN); 256]), schema.kind_of)
    }

    /// The keyword is followed by its bracket, which is compared too, so that no prefix can match.
    #[inline(always)]
    fn kind<S: Simd>(&mut self, simd: S, text: &[u8], start: usize, length: usize) -> Option<Kind> {
        let window = text.get(start..)?.first_chunk::<64>()?;
        let word = |at: usize| Some(u64::from_le_bytes(*window.get(at..)?.first_chunk()?));
        let mixed = word(0)? ^ word(length.checked_sub(7)?)?.rotate_left(29) ^ length as u64;
        let known = &mut self.0[(mixed.wrapping_mul(HASH) >> 56) as usize];
        let equal = u8x64::from_slice(simd, window).simd_eq(u8x64::from_slice(simd, &known.0)).to_bitmask();
        if equal.trailing_ones() as usize <= length {
            let kind = Some(self.1(&window[..length])).filter(|&kind| kind != Kind::UNKNOWN)?;
            *known = (*window, kind);
        }
        Some(known.1)
    }
}

const HASH: u64 = 0x9E37_79B9_7F4A_7C15;
