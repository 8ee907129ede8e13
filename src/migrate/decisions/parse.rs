//! Finds the schedule's table in a sheet: rows by their GlobalId, and columns by their heading.

use indexmap::IndexMap;

use super::entries::{Decisions, Entry, Row};
use crate::error::{Error, Result};
use crate::finding::{Datum, fold};
use crate::format::sheet::{self, Cell, Content, Sheet, address};
use crate::weld::{DataType, Target, loose};

const DATE: &str = "is a date: the spreadsheet took what was typed for one. Type the size with its unit, as 5/16\" or 6.5 mm";

#[derive(Clone, Copy, PartialEq)]
enum Column {
    GlobalId,
    File,
    /// With the millimetres in its unit.
    Property(Target, Option<f64>),
}

impl Column {
    fn headed(heading: &str) -> Option<Self> {
        let heading = fold(heading);
        let (name, unit) = heading.split_once(['[', '(']).unwrap_or((&heading, ""));
        let name: String = name.chars().filter(|sign| sign.is_alphanumeric()).collect();
        let target = Target::all().find(|target| target.name().eq_ignore_ascii_case(&name));
        match name.as_str() {
            "globalid" => Some(Self::GlobalId),
            "file" => Some(Self::File),
            _ => Some(Self::Property(target?, loose::unit_named(unit.trim_end_matches([']', ')']).trim()))),
        }
    }
}

impl Decisions {
    /// Reads a schedule that a person has filled in: an XLSX workbook, or CSV with any usual
    /// separator, decimal sign and encoding.
    ///
    /// # Errors
    /// If it is neither, or has no `GlobalId` column. Its cells are judged with a model.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let sheets = sheet::read(bytes, |heading| Column::headed(heading) == Some(Column::GlobalId))?;
        let mut rows = IndexMap::new();
        match sheets.iter().filter_map(|sheet| read_table(sheet, &mut rows)).count() {
            0 => Err(Error::new(
                "no row has the heading GlobalId beside a weld property; fill in what `reweld schedule` writes",
            )),
            _ => Ok(Self { rows: rows.into(), among_several: None, is_forgiving: false }),
        }
    }
}

fn text_of(cell: &Cell) -> Option<String> {
    let Content::Value(value) = &cell.content else { return None };
    // We write an apostrophe before what a spreadsheet would run, and people type one before a fraction.
    let text = value.to_string();
    Some(text.strip_prefix('\'').filter(|rest| !rest.is_empty()).unwrap_or(&text).trim().to_owned())
}

fn read_table(sheet: &Sheet, all: &mut IndexMap<String, Vec<Row>>) -> Option<()> {
    let header = |row: &[Cell]| {
        let columns: IndexMap<_, _> =
            row.iter().filter_map(|cell| Some((cell.column, Column::headed(&text_of(cell)?)?))).collect();
        let has = |wanted: fn(&Column) -> bool| columns.values().any(wanted);
        (has(|column| *column == Column::GlobalId) && has(|column| matches!(column, Column::Property(..))))
            .then_some(columns)
    };
    let mut rows = sheet.cells.chunk_by(|one, next| one.row == next.row);
    let columns = rows.find_map(header)?;
    let is_length = |cell: &&Cell| matches!(columns.get(&cell.column), Some(Column::Property(target, _)) if target.data_type() == DataType::Length);
    let decimal_comma = sheet.has_semicolons
        || sheet
            .cells
            .iter()
            .filter(is_length)
            .filter_map(text_of)
            .any(|text| text.contains(',') && loose::decimal(&text).is_some());
    let id_column = *columns.iter().find(|(_, column)| **column == Column::GlobalId)?.0;
    // A printed or joined table repeats its header.
    for row in rows.filter(|row| header(row).is_none()) {
        let text = |wanted: Column| {
            row.iter().find(|cell| columns.get(&cell.column) == Some(&wanted)).and_then(text_of)
        };
        let entries: Vec<_> =
            row.iter().filter_map(|cell| entry(cell, *columns.get(&cell.column)?, decimal_comma)).collect();
        let mut id = text(Column::GlobalId).unwrap_or_default();
        // A spreadsheet takes an id of digits for a number.
        if !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_digit()) {
            id = format!("{id:0>22}");
        }
        // Anything else is a remark below the table.
        if !entries.is_empty() || id.len() == 22 && !id.contains(' ') {
            all.entry(id).or_default().push(Row {
                address: address(row[0].row, id_column),
                file: text(Column::File),
                entries,
            });
        }
    }
    Some(())
}

fn entry(cell: &Cell, column: Column, decimal_comma: bool) -> Option<Entry> {
    let Column::Property(target, unit) = column else { return None };
    let value = match &cell.content {
        Content::Date => Err(DATE),
        Content::Broken(why) => Err(*why),
        Content::Value(Datum::Text(_)) => {
            let (text, is_number) =
                (text_of(cell)?, matches!(target.data_type(), DataType::Length | DataType::Count));
            if fold(&text).starts_with("open:") || text.contains("(open:") || text.ends_with("(unit unknown)")
            {
                return None;
            }
            match text {
                text if is_number && looks_like_date(&text) => Err(DATE),
                text if is_number && decimal_comma => Ok(Datum::Text(text.replacen(',', ".", 1).into())),
                text => Ok(Datum::Text(text.into())),
            }
        }
        Content::Value(other) => Ok(other.clone()),
    };
    Some(Entry { address: address(cell.row, cell.column), target, value, unit })
}

/// `16-May`, `6. Mai`, `5/16/2026` or `06.05.`, which a spreadsheet makes of 5/16 or 6.5.
fn looks_like_date(text: &str) -> bool {
    const MONTHS: [&str; 19] = [
        "jan", "feb", "mar", "mär", "mrz", "mrt", "apr", "may", "mai", "mei", "jun", "jul", "aug", "sep",
        "oct", "okt", "nov", "dec", "dez",
    ];
    let text = fold(text);
    let day = text.split([' ', 't']).next().unwrap_or_default();
    let has_three_parts = ['/', '-', '.'].iter().any(|&sign| {
        day.matches(sign).count() == 2 && day.chars().all(|other| other == sign || other.is_ascii_digit())
    });
    let has_month = text
        .split(|sign: char| !sign.is_alphabetic())
        .any(|word| MONTHS.iter().any(|month| word.starts_with(month)));
    text.contains(|sign: char| sign.is_ascii_digit()) && (has_three_parts || has_month)
}
