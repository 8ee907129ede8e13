//! A table of welds on a sheet: where it is, and which of its columns are ours.

use std::ops::Range;

use super::headings::{OurHeading, are_headings};
use super::written_value::SheetUnit;
use crate::finding::decimal;
use crate::format::spreadsheet::{Content, Row, Sheet, Spreadsheet, Storage};
use crate::render::Units;
use crate::shop::columns::{Column, Columns};

#[derive(Debug, Clone, Default)]
pub struct SheetTable {
    /// The index of the sheet that the table is on.
    pub sheet: usize,
    /// The index of the row of headings among the rows of that sheet.
    pub heading_row: usize,
    /// The indices of the rows below that, as far as other headings.
    pub rows: Range<usize>,
    /// Each heading that reads as ours, with its column on the sheet. The shop may have written it.
    pub like_ours: Vec<(u32, OurHeading)>,
    /// For each of our columns, by its position, the entry of `like_ours` that really is ours.
    ours: Vec<Option<(u32, OurHeading)>>,
    /// Only a text file has a decimal sign. In a workbook a number is a number, and text has the sign of
    /// whoever typed it.
    pub decimal_sign: Option<char>,
    /// The units of the table's lengths, if a heading names one that reweld writes.
    pub units: Option<Units>,
}

/// Our headings in a row, if it is a row of headings.
fn headings_in(row: &Row) -> Option<Vec<(u32, OurHeading)>> {
    let mut texts = row
        .cells
        .iter()
        .filter_map(|cell| if let Content::Text(text) = &cell.content { Some(&**text) } else { None });
    let headings = || {
        row.cells.iter().filter_map(|cell| Some((cell.column, OurHeading::parse(&cell.text())?))).collect()
    };
    are_headings(&mut texts).then(headings)
}

/// The sign in `1.250` or `1,250`, which may part thousands as well as decimals.
pub fn grouping_sign(text: &str) -> Option<char> {
    let number = text
        .split(|sign: char| !sign.is_ascii_digit() && !".,".contains(sign))
        .find(|part| !part.is_empty())?;
    let (whole, part) = number.split_once(['.', ','])?;
    (part.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0'))
        .then(|| number[whole.len()..].chars().next())?
}

impl SheetTable {
    /// All tables of a file, with the register first: that of the sheet `Welds`, else the first visible one.
    pub fn all(spreadsheet: &Spreadsheet) -> Vec<Self> {
        let mut tables = Vec::<Self>::new();
        for (index, sheet) in spreadsheet.sheets.iter().enumerate() {
            let headed =
                sheet.rows.iter().enumerate().filter_map(|(place, row)| Some((place, headings_in(row)?)));
            for (heading_row, like_ours) in headed {
                match tables.last_mut().filter(|above| above.sheet == index) {
                    // A table that was printed or joined repeats its headings.
                    Some(above) if above.like_ours == like_ours => continue,
                    Some(above) => above.rows.end = heading_row,
                    None => {}
                }
                let rows = heading_row + 1..sheet.rows.len();
                let mut table = Self { sheet: index, heading_row, rows, like_ours, ..Self::default() };
                table.choose_columns(|_, _| Some(0));
                if let Storage::Separated { separator } = spreadsheet.storage {
                    table.decimal_sign = Some(table.usual_decimal_sign(sheet, separator));
                }
                tables.push(table);
            }
        }
        tables.sort_by_key(|table| {
            let sheet = &spreadsheet.sheets[table.sheet];
            (!sheet.name.trim().eq_ignore_ascii_case("Welds"), sheet.is_hidden)
        });
        tables
    }

    /// Says which of the headings that read as ours are ours. `evidence` gives nothing for a column that
    /// reweld did not write, and else how much speaks for it. Of equals, the one beside its neighbour in
    /// our order is taken, and else the first.
    pub fn choose_columns(&mut self, evidence: impl Fn(u32, OurHeading) -> Option<usize>) {
        let follows_its_neighbour = |place: u32, column: Column| {
            let before = self.like_ours.iter().find(|(other, _)| other + 1 == place);
            before.is_some_and(|(_, heading)| heading.column.position() + 1 == column.position())
        };
        let best = |column: Column| {
            let all = self.like_ours.iter().rev().filter(|(_, heading)| heading.column == column);
            let ranked = all.filter_map(|&(place, heading)| {
                let evidence = if heading.is_renamed { usize::MAX } else { evidence(place, heading)? };
                Some(((evidence, follows_its_neighbour(place, column)), (place, heading)))
            });
            ranked.max_by_key(|(rank, _)| *rank).map(|(_, found)| found)
        };
        self.ours = Column::all().map(best).collect();
        let length_units = self.ours.iter().flatten().filter(|(_, heading)| heading.column.is_length());
        self.units = length_units.filter_map(|(_, heading)| heading.unit).find_map(|unit| match unit {
            SheetUnit::Of(units) => Some(units),
            SheetUnit::Other(_) => None,
        });
    }

    /// The columns that are ours, each with its place on the sheet, in our order.
    pub fn ours(&self) -> impl Iterator<Item = (u32, OurHeading)> + use<'_> {
        self.ours.iter().flatten().copied()
    }

    pub fn find(&self, column: Column) -> Option<(u32, OurHeading)> {
        *self.ours.get(column.position())?
    }

    pub fn has(&self, column: Column) -> bool {
        self.find(column).is_some()
    }

    /// The unit that values are written in under one of our headings.
    pub fn unit_of(&self, heading: OurHeading) -> SheetUnit {
        heading.unit.unwrap_or(SheetUnit::Of(self.units.unwrap_or(Units::Mm)))
    }

    /// Our columns whose heading ends in `(reweld)`, or will when it is added.
    pub fn renamed(&self) -> Columns {
        let like_ours = self.like_ours.iter().map(|(_, heading)| heading.column);
        like_ours.filter(|&column| self.find(column).is_none_or(|(_, heading)| heading.is_renamed)).collect()
    }

    /// The sign of most numbers that leave no doubt, or else the one that goes with the separator.
    fn usual_decimal_sign(&self, sheet: &Sheet, separator: char) -> char {
        let numeric =
            self.ours().filter(|(_, heading)| heading.column.is_length() || heading.column == Column::Mass);
        let rows = || sheet.rows[self.rows.clone()].iter().take(2000);
        let texts =
            numeric.flat_map(|(place, _)| rows().filter_map(move |row| Some(row.cell(place)?.text())));
        let clear = texts.filter(|text| decimal(text).is_some() && grouping_sign(text).is_none());
        let commas: i32 =
            clear.map(|text| i32::from(text.contains(',')) - i32::from(text.contains('.'))).sum();
        if commas > 0 || commas == 0 && separator == ';' { ',' } else { '.' }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tables(csv: &str) -> Vec<SheetTable> {
        SheetTable::all(&Spreadsheet::read(csv.as_bytes(), are_headings).unwrap())
    }

    #[test]
    fn repeated_headings_go_on_with_their_table_and_others_start_a_new_one() {
        let all = tables("GlobalId,WPS\nA,1\nGlobalId,WPS\nB,2\nWPS,GlobalId\n3,C\n");
        assert_eq!(Vec::from_iter(all.into_iter().map(|table| table.rows)), [1..4, 5..6]);
    }

    #[test]
    fn a_row_of_headings_names_the_weld_and_something_of_it() {
        let count = |csv| tables(csv).len();
        assert_eq!(["GlobalId,Map number\n", "GlobalId,Name\n", "Name,WPS\n"].map(count), [1, 0, 0]);
    }

    #[test]
    fn the_numbers_of_a_sheet_tell_its_decimal_sign_before_its_separator_does() {
        let sign = |csv: &str| tables(csv)[0].decimal_sign;
        assert_eq!(sign("GlobalId;WeldLegLength [mm];WPS\nA;6.5;1,5\nB;;2,5\n"), Some('.'));
        assert_eq!(sign("GlobalId\tWPS\tMass [kg]\nA\t\t0,5\n"), Some(','));
        assert_eq!(sign("GlobalId;WeldLegLength [mm]\nA;1.250\n"), Some(','));
    }

    #[test]
    fn of_two_columns_with_our_heading_the_one_beside_its_neighbour_is_ours() {
        let place = |csv| tables(csv)[0].find(Column::Name).map(|(place, _)| place);
        assert_eq!(place("Name,WPS,GlobalId,Name\n"), Some(3));
        assert_eq!(place("GlobalId,WPS,Name,Grade,Name\n"), Some(2));
    }
}
