//! Spreadsheets as people save them: a workbook, or text with separators in any usual encoding.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::{container, encoding};
use crate::error::{Error, Result};
use crate::finding::Datum;

/// The cells of one sheet that hold something, row by row.
pub struct Sheet {
    pub cells: Vec<Cell>,
    /// Whether its fields are split at semicolons, as they are where a comma is the decimal sign.
    pub has_semicolons: bool,
}

pub struct Cell {
    /// Both count from 0.
    pub row: u32,
    pub column: u32,
    pub content: Content,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Content {
    Value(Datum),
    Date,
    /// What is wrong with it.
    Broken(&'static str),
}

/// A cell's name in a spreadsheet, such as `K5`.
pub fn address(row: u32, column: u32) -> String {
    let letters = std::iter::successors(Some(column), |column| (column / 26).checked_sub(1));
    let letters: Vec<_> = letters.map(|column| char::from(b'A' + (column % 26) as u8)).collect();
    format!("{}{}", String::from_iter(letters.iter().rev()), u64::from(row) + 1)
}

/// `is_heading` finds the header line of a text, which tells its separator.
pub fn read(bytes: &[u8], is_heading: impl Fn(&str) -> bool) -> Result<Vec<Sheet>> {
    match bytes {
        [b'P', b'K', 3, 4, ..] => {
            container::check_members(bytes)?;
            workbook(bytes).map_err(|cause| {
                Error::new(format!(
                    "this is no XLSX workbook, or it is damaged ({cause}); save it as .xlsx or .csv"
                ))
            })
        }
        [0xD0, 0xCF, 0x11, 0xE0, ..] => Err(Error::new(
            "this workbook has a password, or is in the old .xls format; save it as .xlsx or .csv",
        )),
        _ => Ok(vec![separated(&encoding::decode(bytes, None)?.text, is_heading)?]),
    }
}

fn text(text: &str) -> Option<Content> {
    Some(text.trim()).filter(|text| !text.is_empty()).map(|text| Content::Value(Datum::Text(text.into())))
}

fn workbook(bytes: &[u8]) -> std::result::Result<Vec<Sheet>, XlsxError> {
    let (mut book, mut sheets) = (Xlsx::new(Cursor::new(bytes))?, Vec::new());
    for name in book.sheet_names() {
        let mut reader = match book.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            reader => reader?,
        };
        let mut cells = Vec::new();
        while let Some(cell) = reader.next_cell_with_formula_metadata()? {
            let content = match cell.value {
                DataRef::Int(number) => Some(Content::Value(Datum::Integer(number))),
                DataRef::Float(number) => Some(Content::Value(Datum::Real(number))),
                DataRef::Bool(truth) => Some(Content::Value(Datum::Boolean(truth))),
                DataRef::String(words) => text(&words),
                DataRef::SharedString(words) => text(words),
                DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
                    Some(Content::Date)
                }
                DataRef::Error(_) => Some(Content::Broken("shows an error of the spreadsheet")),
                DataRef::Empty => cell.formula.map(|_| {
                    Content::Broken(
                        "has a formula with no stored result; open the workbook and save it again",
                    )
                }),
            };
            cells.extend(content.map(|content| Cell { row: cell.pos.0, column: cell.pos.1, content }));
        }
        cells.sort_by_key(|cell| (cell.row, cell.column));
        sheets.push(Sheet { cells, has_semicolons: false });
    }
    Ok(sheets)
}

fn separated(all: &str, is_heading: impl Fn(&str) -> bool) -> Result<Sheet> {
    let all = all.replace("\r\n", "\n").replace('\r', "\n");
    let fits = |line: &str, sign: char| {
        line.contains(sign) && line.split(sign).any(|field| is_heading(field.trim().trim_matches('"')))
    };
    let separator = all
        .lines()
        .find_map(|line| [';', '\t', ',', '|'].into_iter().find(|&sign| fits(line, sign)))
        .unwrap_or(',');
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator as u8)
        .from_reader(all.as_bytes());
    let (mut cells, mut row) = (Vec::new(), 0);
    for record in reader.records() {
        let record = record.map_err(|cause| Error::new(format!("this is no CSV file ({cause})")))?;
        // The reader passes over empty lines, which a spreadsheet counts as rows.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        row +=
            all.as_bytes().get(start..).unwrap_or_default().iter().take_while(|&&byte| byte == b'\n').count()
                as u32;
        cells.extend(
            (0..)
                .zip(&record)
                .filter_map(|(column, field)| Some(Cell { row, column, content: text(field)? })),
        );
        row += 1;
    }
    Ok(Sheet { cells, has_semicolons: separator == ';' })
}

#[cfg(test)]
mod tests {
    #[test]
    fn columns_are_lettered_as_in_a_spreadsheet() {
        assert_eq!(
            [0, 25, 26, 701, 702].map(|column| super::address(4, column)),
            ["A5", "Z5", "AA5", "ZZ5", "AAA5"]
        );
    }
}
