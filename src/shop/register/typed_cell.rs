//! Reads what stands in one of our cells, however a person typed it or a spreadsheet saved it.

use std::borrow::Cow;

use super::headings::OurHeading;
use super::table::{SheetTable, grouping_sign};
use super::written_value::{NONE, WrittenValue};
use crate::finding::{Datum, fold, safe, yes_or_no};
use crate::format::spreadsheet::{self, Address, Content};
use crate::render::Rounding;
use crate::render::cell::OutputCell;
use crate::shop::columns::Column;
use crate::weld::conversion::{self, Scale};
use crate::weld::{Detail, Field, Listed, Target, are_same};

const IS_DATE: &str = "is a date: the spreadsheet took what was typed for one. Type the size with its unit, as 5/16\" or 6.5 mm";
/// The letters that a drawing has before a size.
const SIZE_LETTERS: [(Target, char); 5] = [
    (Target::Throat, 'a'),
    (Target::Leg, 'z'),
    (Target::Penetration, 's'),
    (Target::Width, 'c'),
    (Target::Diameter, 'd'),
];

/// A cell that holds something, under one of our headings.
#[derive(Clone, Copy)]
pub struct OurCell<'s> {
    pub cell: &'s spreadsheet::Cell,
    pub row: u32,
    pub heading: OurHeading,
    pub table: &'s SheetTable,
}

impl<'s> OurCell<'s> {
    pub fn column(&self) -> Column {
        self.heading.column
    }

    pub fn address(&self) -> Address {
        Address { row: self.row, column: self.cell.column }
    }

    pub fn text(&self) -> Cow<'s, str> {
        self.cell.text()
    }

    /// Millimetres in the heading's unit, if it names one.
    pub fn unit(&self) -> Option<f64> {
        self.heading.unit.map(|unit| unit.millimetres())
    }

    /// Whether the cell still shows a question.
    pub fn reads_open(&self) -> bool {
        let text = self.text();
        text.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("open:")) || text.contains("(open:")
    }

    pub fn reads_none(&self) -> bool {
        self.text().eq_ignore_ascii_case(NONE)
    }

    /// Whether the cell could be a person's answer.
    pub fn is_answer(&self) -> bool {
        self.column().takes_answers() && !self.reads_open() && !self.text().ends_with("(unit unknown)")
    }

    /// A number as it is plainly written, such as a spreadsheet would take for one.
    pub fn number(&self) -> Option<f64> {
        let Content::Text(_) = self.cell.content else { return self.cell.number() };
        let text = self.text();
        let plain = text.parse().ok().filter(|_| self.table.decimal_sign != Some(','));
        plain
            .or_else(|| formatted_number(&text, self.table.decimal_sign))
            .filter(|number: &f64| number.is_finite())
    }

    fn is_for_number(&self) -> bool {
        self.column().is_length() || self.column() == Column::value(Target::Count)
    }

    pub fn has_two_readings(&self) -> bool {
        matches!(self.cell.content, Content::Text(_))
            && self.is_for_number()
            && grouping_sign(&self.text()).is_some_and(|sign| Some(sign) != self.table.decimal_sign)
    }

    /// What was typed, or why it cannot be read. A size may have its own letter before it.
    pub fn value(&self) -> Result<Datum, &'static str> {
        let is_weld_value = matches!(self.column().field(), Some(Field::Value(_)));
        match &self.cell.content {
            Content::Error(_) => Err("shows an error of the spreadsheet"),
            Content::Uncalculated => {
                Err("has a formula with no stored result; open the workbook and save it again")
            }
            Content::Date(_) if is_weld_value => Err(IS_DATE),
            Content::Boolean(truth) => Ok(Datum::Boolean(*truth)),
            Content::Number(number) => Ok(Datum::Real(*number)),
            Content::Formatted { number, shown } if is_weld_value && !shown.ends_with('%') => {
                Ok(Datum::Real(*number))
            }
            Content::Text(_) if self.is_for_number() => {
                let text = fold(&self.text()).replacen(',', ".", 1);
                let letter =
                    SIZE_LETTERS.into_iter().find(|&(target, _)| self.column() == Column::value(target));
                let bare = letter
                    .and_then(|(_, letter)| text.strip_prefix(letter))
                    .map(|rest| rest.trim_start_matches([' ', '=']));
                match bare.filter(|rest| rest.starts_with(char::is_numeric)).unwrap_or(&text) {
                    text if looks_like_date(text) => Err(IS_DATE),
                    text => Ok(Datum::Text(text.into())),
                }
            }
            _ => Ok(Datum::Text(self.text().into())),
        }
    }

    /// The cell's value as a listing would have it, with a length in millimetres.
    pub fn listed(&self) -> Option<Datum> {
        let (value, scale) = (
            self.value().ok().filter(|_| !self.reads_none())?,
            Scale { bare: self.unit(), result: Some(1.0) },
        );
        match self.column().field() {
            _ if self.column().is_length() => Some(
                conversion::length(&value, scale)
                    .map_or(value, |length| Datum::Real(conversion::rounded(length, 6))),
            ),
            Some(Field::Value(target)) => Some(conversion::convert(&value, target, scale).unwrap_or(value)),
            Some(Field::Detail(Detail::AllRound, _)) => conversion::convert(&value, Target::Staggered, scale)
                .ok()
                .filter(|truth| *truth == Datum::Boolean(true)),
            _ => Some(value),
        }
    }

    /// Whether the cell is as reweld wrote it. Saving may have changed its decimal sign, its letter case or
    /// its last digits. A formula is never ours.
    pub fn shows(&self, written: &WrittenValue) -> bool {
        let ours = written.cell(self.column(), self.table.unit_of(self.heading));
        match &ours {
            _ if self.cell.formula.is_some() => false,
            OutputCell::Text(text) | OutputCell::Lines(text) if **text == self.cell.verbatim() => true,
            OutputCell::Number(number, rounding) => {
                let is_shown_rounded = matches!(rounding, Rounding::Length(_) | Rounding::Amount);
                let is_it = |own: f64| {
                    conversion::close(own, *number) || is_shown_rounded && ours.rounded().parse() == Ok(own)
                };
                self.number().is_some_and(is_it)
                    || rounding.sixty_fourths(*number).is_some()
                        && self.text().split_whitespace().eq(ours.rounded().split(' '))
            }
            _ => {
                let (theirs, ours) = (self.text(), ours.to_string());
                let plain = |text: &str| fold(text.trim_start_matches('\'')).replace(',', ".");
                let truth = |text: &str| {
                    conversion::convert(&Datum::Text(text.into()), Target::Staggered, Scale::default()).ok()
                };
                plain(&safe::line(&theirs)) == plain(&ours)
                    || plain(&theirs) == plain(&safe::clipped(&ours, safe::CELL))
                    || self.number().is_some_and(|number| ours.parse() == Ok(number))
                    || ["yes", "no"].contains(&&*ours) && truth(&theirs) == truth(&ours)
            }
        }
    }

    /// Whether the cell says the same as `written`, perhaps in other words: `z6` for a leg of 6.
    pub fn means(&self, written: &WrittenValue) -> bool {
        let value = match written {
            WrittenValue::Text(text) if &**text == NONE => return self.reads_none(),
            WrittenValue::Text(text) => Datum::Text(text.clone()),
            WrittenValue::Number(number) => Datum::Real(*number),
            WrittenValue::Open(_) | WrittenValue::Flagged(_) => return self.shows(written),
        };
        self.shows(written)
            || self
                .column()
                .field()
                .zip(self.listed())
                .is_some_and(|(field, own)| say_the_same(field, &own, &value))
    }
}

/// Whether a value from a cell says what `value` does, as far as a cell can.
pub fn say_the_same(field: Field, typed: &Datum, value: &Datum) -> bool {
    let number = |datum: &Datum| datum.number().or_else(|| datum.text()?.replace(',', ".").parse().ok());
    let words = |datum: &Datum| match datum {
        Datum::Boolean(truth) => yes_or_no(*truth).to_owned(),
        other => fold(safe::clipped(&other.to_string(), safe::CELL).trim_start_matches('\'')),
    };
    are_same(field, Some(&Listed::Certain(typed.clone())), Some(&Listed::Certain(value.clone())))
        || words(typed) == words(value)
        || number(typed).is_some() && number(typed) == number(value)
}

/// A number with a decimal comma, signs for thousands, or an accountant's minus.
fn formatted_number(text: &str, decimal_sign: Option<char>) -> Option<f64> {
    let mut text = text.replace([' ', '\u{A0}', '\u{202F}', '\''], "").replace('−', "-");
    if let Some(amount) = text.strip_prefix('(').unwrap_or(&text).strip_suffix([')', '-']) {
        text = format!("-{amount}");
    }
    // Before the decimal sign, the other sign parts thousands.
    if let Some(decimal_sign) = decimal_sign {
        let other = if decimal_sign == ',' { '.' } else { ',' };
        let first_group = text.split(decimal_sign).next()?.get(..text.find(other).map_or(0, |at| at + 4));
        if first_group.and_then(grouping_sign) == Some(other) {
            text.retain(|sign| sign != other);
        }
    }
    text.replacen(',', ".", 1).parse().ok()
}

/// `16-May`, `6. Mai`, `5/16/2026` or `06.05.`, which a spreadsheet makes of 5/16 or 6.5.
fn looks_like_date(text: &str) -> bool {
    const MONTHS: [&str; 19] = [
        "jan", "feb", "mar", "mär", "mrz", "mrt", "apr", "may", "mai", "mei", "jun", "jul", "aug", "sep",
        "oct", "okt", "nov", "dec", "dez",
    ];
    let day = text.split([' ', 't']).next().unwrap_or_default();
    let has_three_parts = ['/', '-', '.'].iter().any(|&sign| {
        day.matches(sign).count() == 2 && day.chars().all(|other| other == sign || other.is_ascii_digit())
    });
    let mut words = text.split(|sign: char| !sign.is_alphabetic()).filter(|word| word.len() > 2);
    let has_month = words.any(|word| MONTHS.iter().any(|month| word.starts_with(month)));
    text.contains(|sign: char| sign.is_ascii_digit()) && (has_three_parts || has_month)
}

impl SheetTable {
    /// The cell that `row` has in one of our columns.
    pub fn cell<'s>(&'s self, row: &'s spreadsheet::Row, column: Column) -> Option<OurCell<'s>> {
        let (place, heading) = self.find(column)?;
        self.cell_under(row, place, heading)
    }

    /// The cell that `row` has under a heading that reads as ours.
    pub fn cell_under<'s>(
        &'s self,
        row: &'s spreadsheet::Row,
        place: u32,
        heading: OurHeading,
    ) -> Option<OurCell<'s>> {
        Some(OurCell { cell: row.cell(place)?, row: row.number, heading, table: self })
    }

    /// The cells that `row` has in all our columns.
    pub fn cells<'s>(&'s self, row: &'s spreadsheet::Row) -> impl Iterator<Item = OurCell<'s>> {
        self.ours().filter_map(move |(place, heading)| self.cell_under(row, place, heading))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What `read` makes of a cell under this heading, in a text file with this decimal sign.
    fn under<T>(heading: &str, content: Content, decimal_sign: char, read: impl Fn(OurCell) -> T) -> T {
        let (cell, mut table) =
            (spreadsheet::Cell { column: 0, content, formula: None }, SheetTable::default());
        table.decimal_sign = Some(decimal_sign);
        read(OurCell { cell: &cell, row: 0, heading: OurHeading::parse(heading).unwrap(), table: &table })
    }

    fn text(text: &str) -> Content {
        Content::Text(text.into())
    }

    fn formatted(number: f64, shown: &str) -> Content {
        Content::Formatted { number, shown: Box::new(shown.to_owned()) }
    }

    const LEG: &str = "WeldLegLength [mm]";

    #[test]
    fn a_size_is_never_read_from_a_date_a_percentage_or_an_error() {
        let leg = |content| under(LEG, content, '.', |cell| cell.value());
        for date in ["16-May", "6. Mai", "5/16/2026", "06.05.", "2026-05-16T00:00", "1 September"] {
            assert_eq!(leg(text(date)), Err(IS_DATE), "{date}");
        }
        for size in ["5/16", "6.5 mm", "1 1/4 in", "5/16/x", "maybe"] {
            assert_eq!(leg(text(size)), Ok(Datum::Text(size.into())), "{size}");
        }
        assert_eq!(leg(Content::Date("16-May".into())), Err(IS_DATE));
        assert_eq!(leg(Content::Error("#REF!".into())), Err("shows an error of the spreadsheet"));
        assert!(leg(Content::Uncalculated).is_err_and(|why| why.contains("no stored result")));
        assert_eq!(leg(formatted(0.06, "6%")), Ok(Datum::Text("6%".into())));
        assert_eq!(
            [leg(formatted(6.0, "006")), leg(Content::Number(6.0))],
            [const { Ok(Datum::Real(6.0)) }; 2]
        );
    }

    #[test]
    fn a_note_is_what_its_cell_shows() {
        let wps = |content| under("WPS", content, '.', |cell| cell.value());
        assert_eq!(wps(formatted(7.0, "007")), Ok(Datum::Text("007".into())));
        assert_eq!(wps(Content::Date("3-Jan".into())), Ok(Datum::Text("3-Jan".into())));
        assert_eq!(
            under("Staggered", Content::Boolean(true), '.', |cell| cell.value()),
            Ok(Datum::Boolean(true))
        );
    }

    #[test]
    fn a_number_is_read_by_the_decimal_sign_of_its_sheet() {
        for (typed, sign, number) in [
            ("1.250", '.', 1.25),
            ("1.250", ',', 1250.0),
            ("1,250", ',', 1.25),
            ("12,250.5", '.', 12250.5),
            ("1.250,5", ',', 1250.5),
            ("6.5", ',', 6.5),
            ("(12)", '.', -12.0),
        ] {
            assert_eq!(
                under(LEG, text(typed), sign, |cell| cell.number()),
                Some(number),
                "{typed} with {sign}"
            );
        }
        assert_eq!(
            under("Seam size 1 [in]", text("1/4"), '.', |cell| cell.listed()),
            Some(Datum::Real(6.35))
        );
    }

    #[test]
    fn a_cell_is_still_ours_after_a_spreadsheet_has_respelled_it_but_not_after_a_person_has_changed_it() {
        let (number, words) = (WrittenValue::Number, |words: &str| WrittenValue::Text(words.into()));
        for (heading, written, respelled, changed) in [
            ("WeldLegLength [in]", number(7.9375), "5/16", "3/8"),
            ("WeldLegLength [cm]", number(6.0), "0.6", "6"),
            (LEG, number(6.0), "6.0", "6.4"),
            ("Total length [mm]", number(100.4), "100", "101"),
            ("X [in]", number(254.0), "10", "254"),
            ("Volume [in³]", number(16_387.064), "1", "16387"),
            ("Intermittent", words("yes"), "TRUE", "FALSE"),
            ("WPS", words("007"), "7", "8"),
            ("Name", words("Weld\\n1"), "WELD\n1", "Weld 2"),
        ] {
            let shows = |typed| under(heading, text(typed), '.', |cell| cell.shows(&written));
            assert_eq!([respelled, changed].map(shows), [true, false], "{heading}");
        }
    }

    #[test]
    fn a_formula_is_a_persons_whatever_it_shows() {
        let is_ours = under(LEG, Content::Number(6.0), '.', |plain| {
            let cell = spreadsheet::Cell { formula: Some("2*3".to_owned().into()), ..plain.cell.clone() };
            [plain, OurCell { cell: &cell, ..plain }].map(|cell| cell.shows(&WrittenValue::Number(6.0)))
        });
        assert_eq!(is_ours, [true, false]);
    }

    #[test]
    fn other_words_may_mean_the_same_value() {
        let says =
            |field, typed: &str, value| say_the_same(Field::Value(field), &Datum::Text(typed.into()), &value);
        assert!(says(Target::Type1, "FILLET", Datum::Text("Fillet".into())));
        assert!(says(Target::Staggered, "Yes", Datum::Boolean(true)));
        assert!(says(Target::Count, "3,0", Datum::Integer(3)));
        assert!(!says(Target::Type1, "V", Datum::Text("U".into())));
        let means_fillet =
            |typed| under("Type1", text(typed), '.', |cell| cell.means(&WrittenValue::Text("Fillet".into())));
        assert_eq!(["fillet", "none"].map(means_fillet), [true, false]);
    }
}
