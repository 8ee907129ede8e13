//! Scans one run of records: finds each one's end, entity, attribute count and references.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x32, u8x64};

use super::uses::Uses;
use crate::error::count_lines;
use crate::finding::Id;
use crate::format::step::block::{Block, Entry, LineJump, Location};
use crate::format::step::entity_kind::{EntityKind, EntityKinds, Vocabulary};
use crate::format::step::header::{SectionStatement, statement};
use crate::format::step::lex::{self, Fault};
use crate::format::step::record_numbers::NumberOrder;
use crate::format::step::{record, skim};

#[derive(Default)]
pub struct Chunk {
    pub block: Block,
    pub misfits: Vec<Id>,
    /// The references that the chunk's own block does not count, each with how often it is made.
    pub foreign: Vec<(Id, u32)>,
    pub order: NumberOrder,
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
    kind: EntityKind,
    open: usize,
    attributes: usize,
    end: usize,
}

impl Chunk {
    /// Scans the records that start from `at` up to `limit`.
    pub fn scan(text: &[u8], at: usize, limit: usize, schema: &Vocabulary) -> Result<Self, Fault> {
        let size = limit.min(text.len()).saturating_sub(at);
        let mut chunk = Self { block: Block::new(at, size / 40), end: at, ..Self::default() };
        let mut uses = Uses::new(text, at, size);
        let scanned = dispatch!(Level::new(), simd => chunk.scan_with(simd, text, limit, schema, &mut uses));
        // A fault in a pending reference comes earlier in the text than one that the scan met, so it is the
        // one to report.
        uses.count_pending(text).and(scanned)?;
        (chunk.block.uses, chunk.foreign) = uses.settle(chunk.block.trim(chunk.order));
        Ok(chunk)
    }

    #[inline(always)]
    fn scan_with<S: Simd>(
        &mut self,
        simd: S,
        text: &[u8],
        limit: usize,
        schema: &Vocabulary,
        uses: &mut Uses,
    ) -> Result<(), Fault> {
        let (mut at, mut keywords) = (self.end, Keywords::new(schema));
        let (mut previous, mut expected_line) = (None, u64::MAX);
        loop {
            at = match text.get(at..).and_then(<[u8]>::first_chunk) {
                Some([b'\n', b'#', _]) => self.count_line(at + 1),
                Some([b'\r', b'\n', b'#']) => self.count_line(at + 2),
                _ => match self.next_record(text, at)? {
                    Some(next) => next,
                    None => break,
                },
            };
            if at >= limit {
                break;
            }
            if self.lines != expected_line {
                self.block.line_jumps.push(LineJump { entry: self.block.len() as u32, line: self.lines });
            }
            expected_line = self.lines + 1;
            let before = uses.pending.len();
            let found = match skim_record(simd, text, at, &mut keywords, &mut |at| uses.pending.push(at)) {
                Some(found) => found,
                None => {
                    uses.pending.truncate(before);
                    self.lex_record(text, at, &mut uses.pending, &mut keywords)?
                }
            };
            if uses.pending.len() > 1 << 10 {
                uses.count_pending(text)?;
            }
            if schema.attribute_count(found.kind) != Some(found.attributes) {
                self.misfits.push(found.id);
            }
            if previous >= Some(found.id) {
                self.order = NumberOrder::Unordered;
            }
            previous = Some(found.id);

            self.block.push(Entry {
                id: found.id,
                kind: found.kind,
                location: Location::Input(at),
                head: found.open - at,
            });
            at = found.end;
        }
        (self.end, self.block.present) = (at, keywords.present);
        Ok(())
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

    #[inline(never)]
    fn lex_record(
        &mut self,
        text: &[u8],
        at: usize,
        references: &mut Vec<usize>,
        keywords: &mut Keywords,
    ) -> Result<Found, Fault> {
        let head = record::head(text, at)?;
        let (close, attributes) = lex::list(text, head.open, &mut |at| references.push(at))?;
        let end = lex::expect(text, close, b';', "`;` is missing after a record")?;
        self.lines += count_lines(&text[at..end]);
        let kind =
            if head.keyword.is_empty() { EntityKind::COMPLEX } else { (keywords.kind_of)(&head.keyword) };
        keywords.present.insert(kind);
        Ok(Found { id: head.id, kind, open: head.open, attributes, end })
    }
}

/// The statement that opens the next DATA section, or nothing at the end marker.
pub fn next_section(text: &[u8], at: usize) -> Result<Option<SectionStatement>, Fault> {
    let next = statement(text, at)?;
    match next.keyword.as_str() {
        "DATA" => Ok(Some(next)),
        "END-ISO-10303-21"
            if lex::word(text[next.end..].trim_ascii_start(), 0).text.starts_with(b"ISO-10303-21") =>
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
    refer: &mut impl FnMut(usize),
) -> Option<Found> {
    let head = text.get(at..)?.first_chunk::<128>()?;
    // The end is found first, so that the processor can start on the next record meanwhile.
    let end = skim::semicolon(simd, text, at)?;
    let open = u8x64::from_slice(simd, &head[..64]).simd_eq(b'(').to_bitmask().trailing_zeros() as usize;
    let (id, digits_end) = skim::number(head, 1)?;
    let start = digits_end
        + match head.get(digits_end..)?.first_chunk()? {
            [b'=', b' ', _] => 2,
            [b'=', _, _] => 1,
            b" = " => 3,
            _ => return None,
        };
    let kind = keywords.kind(simd, head, start, open)?;
    let open = at + open;
    let (close, attributes) = skim::list_with(simd, text, open, refer)?;
    (close >= end).then_some(Found { id: Id(id), kind, open, attributes, end: end + 1 })
}

/// Remembers the kinds of the keywords last seen. A model uses few, and each of them often.
struct Keywords {
    known: Box<[KnownKeyword; 256]>,
    kind_of: fn(&[u8]) -> EntityKind,
    present: EntityKinds,
}

#[derive(Clone, Copy)]
struct KnownKeyword {
    /// The text from the start of the keyword on, with its bracket.
    bytes: [u8; 32],
    kind: EntityKind,
}

impl Keywords {
    fn new(schema: &Vocabulary) -> Self {
        Self {
            known: Box::new([KnownKeyword { bytes: [0; 32], kind: EntityKind::UNKNOWN }; 256]),
            kind_of: schema.kind_of,
            present: EntityKinds::default(),
        }
    }

    /// The kind of the keyword that runs from `start` to the bracket at `open`. The bracket is compared too,
    /// so that no prefix can match.
    #[inline(always)]
    fn kind<S: Simd>(&mut self, simd: S, head: &[u8; 128], start: usize, open: usize) -> Option<EntityKind> {
        let (bytes, length): (&[u8; 32], _) = (head.get(start..)?.first_chunk()?, open.checked_sub(start)?);
        let ending = u64::from_le_bytes(*head.get(open.checked_sub(8)?..)?.first_chunk()?);
        let known = &mut self.known[((ending >> 8 ^ length as u64).wrapping_mul(HASH) >> 56) as usize];
        let equal =
            u8x32::from_slice(simd, bytes).simd_eq(u8x32::from_slice(simd, &known.bytes)).to_bitmask();
        if equal.trailing_ones() as usize <= length {
            let kind = Some((self.kind_of)(&head[start..open]))
                .filter(|&kind| kind != EntityKind::UNKNOWN && head[open] == b'(')?;
            *known = KnownKeyword { bytes: *bytes, kind };
            self.present.insert(kind);
        }
        Some(known.kind)
    }
}

const HASH: u64 = 0x9E37_79B9_7F4A_7C15;
