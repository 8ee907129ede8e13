//! Reads text with separators: CSV, and its kin with semicolons, tabs or bars.

use super::sheet::{Cell, Content, Row, Sheet};
use crate::error::{Error, Result};

/// Says whether the texts of a row are the headings of the table that is looked for.
pub type AreHeadings = fn(&mut dyn Iterator<Item = &str>) -> bool;

/// The sign that splits some line into the headings.
pub fn separator(text: &str, are_headings: AreHeadings) -> Option<char> {
    let splits = |line: &str, sign: char| {
        are_headings(&mut line.split(sign).map(|field| field.trim().trim_matches('"')))
    };
    text.split(['\n', '\r'])
        .find_map(|line| [';', '\t', ',', '|'].into_iter().find(|&sign| splits(line, sign)))
}

pub fn read(text: &str, separator: char) -> Result<Sheet> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator as u8);
    let (mut reader, mut record) = (builder.from_reader(text.as_bytes()), csv::StringRecord::new());
    let (mut sheet, mut number, mut cells) = (Sheet::default(), 0u32, Vec::new());
    let no_csv = |cause| Error::new(format!("this is no CSV file ({cause})"));
    while reader.read_record(&mut record).map_err(no_csv)? {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        number = number.saturating_add(empty_lines_at(text.as_bytes(), start));
        let not_blank = (0..).zip(&record).filter(|(_, field)| !field.trim().is_empty());
        cells.extend(not_blank.map(|(column, field)| Cell {
            column,
            content: content(field),
            formula: None,
        }));
        if !cells.is_empty() {
            sheet.rows.push(Row { number, cells: cells.split_off(0) });
        }
        number = number.saturating_add(1);
    }
    Ok(sheet)
}

fn content(field: &str) -> Content {
    Content::Text(if field.contains('\r') { field.replace("\r\n", "\n").into() } else { field.into() })
}

/// The CSV reader passes over empty lines, which a spreadsheet counts as rows.
fn empty_lines_at(text: &[u8], start: usize) -> u32 {
    let ends = (start..text.len()).take_while(|&at| matches!(text[at], b'\n' | b'\r'));
    ends.filter(|&at| text[at] == b'\r' || at == 0 || text[at - 1] != b'\r').count() as u32
}
