//! Cuts the data sections into chunks, scans them on all cores and joins them to an index.
//!
//! A chunk starts at what looks like a record, which may really be inside a string or a comment.
//! So a chunk counts only if the one before it ended exactly there; else it is scanned again from
//! the true place. The result is thus that of one pass from the start.

mod chunk;
mod uses;

use rayon::prelude::*;

use self::chunk::{Chunk, next_section};
use super::block::BLOCK_BYTES;
use super::entity_kind::Vocabulary;
use super::index::Index;
use super::lex;
use super::record_numbers::NumberOrder;
use crate::error::{Error, Result, count_lines};
use crate::finding::Id;

pub struct Scan {
    pub index: Index,
    /// Records of no concrete entity of the schema, or with the wrong number of attributes.
    pub misfits: Vec<Id>,
    /// Numbers that are referred to and that no record has, in ascending order.
    pub dangling: Vec<Id>,
    /// Where the last DATA section's `ENDSEC` starts.
    pub data_end: usize,
    /// The opening bracket of each `DATA(name, schemas)`.
    pub named_sections: Vec<usize>,
}

/// A chunk that was scanned from what looks like a record, with that offset.
pub type GuessedChunk = Option<(usize, Chunk)>;

pub fn chunk_size(text_size: usize) -> usize {
    (text_size / 64).clamp(1 << 17, BLOCK_BYTES)
}

/// The chunk of `size` bytes at `from`. The text need not be whole yet.
pub fn guess(text: &[u8], from: usize, size: usize, schema: &Vocabulary) -> GuessedChunk {
    let start = likely_record(text, from, from + size)?;
    Some((start, Chunk::scan(text, start, from + size, schema).ok()?))
}

/// Scans everything after the header, which ends at `start`. `guesses` has those of the first chunks, if any.
pub fn scan(text: &[u8], start: usize, schema: &Vocabulary, guesses: Vec<GuessedChunk>) -> Result<Scan> {
    in_chunks(text, start, schema, chunk_size(text.len()), guesses)
}

fn in_chunks(
    text: &[u8],
    start: usize,
    schema: &Vocabulary,
    size: usize,
    mut guesses: Vec<GuessedChunk>,
) -> Result<Scan> {
    let first = next_section(text, start).map_err(|fault| fault.into_error(text))?;
    let first = first.ok_or_else(|| Error::at(text, start, "the file has no DATA section"))?;
    let (mut at, mut named_sections) = (first.end, Vec::from_iter(first.open));
    let rest = (guesses.len()..text.len() / size + 1).into_par_iter().with_max_len(1);
    guesses.par_extend(rest.map(|index| match index * size {
        from if index == at / size => {
            Chunk::scan(text, at, from + size, schema).ok().map(|chunk| (at, chunk))
        }
        from => guess(text, from, size, schema),
    }));

    let mut line = 1 + count_lines(&text[..at]);
    let (mut chunks, mut data_end) = (Vec::new(), None);
    for (guess, to) in guesses.into_iter().zip((size..).step_by(size)) {
        let mut chunk = match guess {
            _ if at >= to || data_end.is_some() => continue,
            Some((start, chunk)) if start == at => chunk,
            _ => Chunk::scan(text, at, to, schema).map_err(|fault| fault.into_error(text))?,
        };
        chunk.block.first_line = line;
        (at, line, data_end) = (chunk.end, line + chunk.lines, chunk.data_end);
        named_sections.append(&mut chunk.named_sections);
        chunks.push(chunk);
    }
    join(chunks, data_end.ok_or_else(|| Error::at(text, text.len(), lex::TRUNCATED))?, named_sections)
}

fn likely_record(text: &[u8], from: usize, to: usize) -> Option<usize> {
    memchr::memchr_iter(b'#', text.get(from..to.min(text.len()))?)
        .map(|at| from + at)
        .find(|&at| lex::id(text, at).is_ok_and(|(_, end)| text[end..].trim_ascii_start().starts_with(b"=")))
}

fn join(chunks: Vec<Chunk>, data_end: usize, named_sections: Vec<usize>) -> Result<Scan> {
    let order = chunks.iter().map(|chunk| chunk.order).find(|&order| order == NumberOrder::Unordered);
    let (mut blocks, mut misfits, mut foreign) = (Vec::new(), Vec::new(), Vec::new());
    for chunk in chunks.into_iter().filter(|chunk| chunk.block.len() > 0) {
        blocks.push(chunk.block);
        misfits.extend(chunk.misfits);
        foreign.push(chunk.foreign);
    }
    let mut index = Index::new(blocks, order.unwrap_or(NumberOrder::Ascending))?;
    let mut dangling = Vec::new();
    // A few chunks at a time, since in a file without order nearly every reference is foreign.
    for chunks in foreign.chunks(16) {
        let slots: Vec<Vec<_>> =
            chunks.par_iter().map(|uses| uses.iter().map(|&(id, _)| index.find(id)).collect()).collect();
        for (&(id, count), slot) in chunks.iter().flatten().zip(slots.into_iter().flatten()) {
            match slot {
                Some(slot) => index.add_uses(slot, count),
                None => dangling.push(id),
            }
        }
    }
    dangling.sort_unstable();
    dangling.dedup();
    Ok(Scan { index, misfits, dangling, data_end, named_sections })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::step::entity_kind::EntityKind;

    /// Two entities, each with one attribute.
    const MATERIALS: Vocabulary = Vocabulary {
        kind_of: |keyword| EntityKind::numbered(usize::from(keyword == b"IFCMATERIAL")),
        attribute_counts: &[u8::MAX, u8::MAX, 1, 1],
    };

    #[test]
    fn every_reference_is_counted_once() {
        let often = "#900000=IFCMATERIALLIST((#1,#2,#1),'\\');\n".to_owned()
            + &(3..603)
                .map(|id| format!("#{id}=IFCMATERIALLIST((#1,#900000,{}#2\n));", " ".repeat(70)))
                .collect::<String>();
        let text = format!("DATA;#1=IFCMATERIAL('#1');#2=IFCMATERIAL('');{often}ENDSEC;END-ISO-10303-21;");
        for size in [50, 1000, 1 << 20] {
            let index = in_chunks(text.as_bytes(), 0, &MATERIALS, size, Vec::new()).unwrap().index;
            assert_eq!(
                [1, 2, 3, 900_000].map(|id| index.uses(Id(id))),
                [602, 601, 0, 600],
                "chunks of {size}"
            );
        }
    }

    #[test]
    fn the_first_fault_is_reported_although_references_are_read_later() {
        for (list, line) in [("#1,1.#INF", 4), ("#,1", 2), ("#99999999999999999999", 2)] {
            let text = format!(
                "DATA;\n#1=IFCMATERIALLIST(({list}));\n#2=IFCMATERIAL('');\n#3 IFCMATERIAL('');{:200}",
                ""
            );
            let error = in_chunks(text.as_bytes(), 0, &MATERIALS, 1 << 20, Vec::new()).err().unwrap();
            assert_eq!(error.line(), Some(line), "{list}");
        }
    }

    #[test]
    fn a_chunk_may_begin_anywhere() {
        let text = b"DATA;\n#1=IFCMATERIAL('x);\n#7=IFCMATERIAL(''y'');\n#8=');\n/* ;\n#9=IFCMATERIAL('z');\n*/\
            #2=IFCMATERIALLIST((#1,#\n5));\r\nENDSEC;DATA;#3=IFCMATERIAL();\nENDSEC;END-ISO-10303-21;\n#4=X();";
        for (size, written) in
            (1..text.len()).flat_map(|size| (0..text.len()).step_by(7).map(move |written| (size, written)))
        {
            let ahead =
                (0..written / size).map(|index| guess(&text[..written], index * size, size, &MATERIALS));
            let scan = in_chunks(text, 0, &MATERIALS, size, ahead.collect()).unwrap();
            let found: Vec<_> = (scan.index.blocks.iter())
                .flat_map(|block| (0..).zip(block.ids()).map(|(n, id)| (id.0, block.line(n).unwrap())))
                .collect();
            assert_eq!(found, [(1, 2), (2, 7), (3, 9)], "chunks of {size}");
            assert_eq!((scan.misfits, scan.dangling), (vec![Id(3)], vec![Id(5)]), "chunks of {size}");
        }
    }
}
