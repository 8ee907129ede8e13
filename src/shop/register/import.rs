//! Makes a [`RowRecord`] for a row that has none: a row of an earlier release, or one that has lost its hidden
//! cells. Nothing else knows the forms of those releases.
//!
//! | release | what its rows have |
//! |---|---|
//! | `8a023bb` | Only the cells that people see, with no map number and no place. |
//! | `6f0b11f` | Those, with a map number and X, Y and Z. |
//! | `7911256` | Also two hidden cells that start `reweld=1`, with the stated values and the weld's place. |

use std::sync::Arc;

use glam::DVec3;

use super::headings::OurHeading;
use super::record::{Answer, RowRecord, Status};
use super::record_text::{self, field_named, read_point};
use super::table::SheetTable;
use super::typed_cell::{OurCell, say_the_same};
use super::written_value::WrittenValue;
use crate::finding::{Datum, yes_or_no};
use crate::format::spreadsheet::Row;
use crate::shop::columns::Column;
use crate::shop::identity::{JoinedParts, global_id_key};
use crate::shop::numbers::{Highest, Label, MapNumber};
use crate::weld::conversion::{self, Scale};
use crate::weld::{Assumption, Detail, Field, Listed, Listing, OpenValue, Target, Targets};

/// Whether a release can have written this column of a table in which no row has a record of today.
pub fn may_be_ours(table: &SheetTable, rows: &[Row], place: u32, heading: OurHeading) -> bool {
    let has = |column| table.has(column);
    match heading.column {
        // Only a schedule of several models has one, and names a model in each row.
        Column::File => {
            let of_welds = rows
                .iter()
                .filter(|row| table.cell(row, Column::Name).and(table.cell(row, Column::GlobalId)).is_some());
            let names: Vec<_> =
                of_welds.map(|row| row.cell(place).map(|cell| cell.text().to_lowercase())).collect();
            let is_model = |name: &str| {
                name == "standard input"
                    || [".ifc", ".ifczip", ".ifcxml", ".xml", ".zip", ".gz", ".stp"]
                        .iter()
                        .any(|end| name.ends_with(end))
            };
            names.iter().all(|name| name.as_deref().is_some_and(is_model))
        }
        // No earlier release has these. A sheet of today that has lost both hidden columns has all three.
        Column::Piece | Column::Recheck | Column::History => {
            !has(Column::Trace)
                && [Column::Piece, Column::Recheck, Column::History, Column::ChangedIn].into_iter().all(has)
        }
        Column::Field(Field::Detail(Detail::Reference | Detail::Finish, _)) => {
            [Column::Question, Column::Trace, Column::Status, Column::ChangedIn].into_iter().any(has)
        }
        _ => true,
    }
}

/// The record of a row, if that has a GlobalId.
pub fn import(table: &SheetTable, row: &Row) -> Option<RowRecord> {
    let text = |column| table.cell(row, column).map(|cell| cell.text()).unwrap_or_default();
    let mut record = RowRecord::default();
    record.weld.global_id = Some(global_id_key(&text(Column::GlobalId))).filter(|id| !id.is_empty())?;
    let piece = table
        .cell(row, Column::Piece)
        .and_then(|cell| cell.number())
        .filter(|piece| (1.0..1e9).contains(piece));
    record.label = MapNumber::parse(&text(Column::MapNumber))
        .map(|number| Label { number, piece: piece.map(|piece| piece as u32) });
    record.model = text(Column::File).into();
    record.status = Status::named(&text(Column::Status));
    if record.status.is_some() {
        record.revision = text(Column::ChangedIn).into();
    }

    let question = text(Column::Question);
    match record_text::read_question(&question).or_else(|| read_first_question(&question)) {
        Some(stated) => record.weld.values = stated.into(),
        None => {
            record.gaps.values_are_from_cells = true;
            record.weld.values = listing_of_cells(table, row, |field| !field.is_note()).into();
        }
    }
    match read_first_trace(&text(Column::Trace), &mut record) {
        Some(source) => note_answers(&mut record, source, |field| {
            !table.has(Column::Field(field)) || !text(Column::Field(field)).is_empty()
        }),
        None => read_place_from_cells(table, row, &mut record),
    }
    record.gaps.unknown = Field::all()
        .filter(|&field| record.gaps.is_from_cells(field) && !cells_tell(table, &record, field))
        .collect();
    table.cells(row).for_each(|cell| adopt(&mut record, cell));
    Some(record)
}

/// Reads `open: 5 or 8`, or `6 (open: 5)`, where `datum` reads one value.
fn read_open(text: &str, datum: impl Fn(&str) -> Datum) -> Option<OpenValue> {
    let (written, candidates) = match text.split_at_checked(5) {
        Some((start, rest)) if start.eq_ignore_ascii_case("open:") => (None, rest),
        _ => text.strip_suffix(')')?.split_once(" (open:").map(|(written, rest)| (Some(written), rest))?,
    };
    let candidates = candidates.trim().split(" or ").filter(|candidate| *candidate != "not given");
    Some(OpenValue::new(written.map(&datum), candidates.map(datum).collect()))
}

fn open_in_cell(cell: OurCell) -> Option<OpenValue> {
    read_open(&cell.text(), |text| {
        let (text, scale) = (Datum::Text(text.into()), Scale { bare: cell.unit(), result: Some(1.0) });
        let length = conversion::length(&text, scale).ok().filter(|_| cell.column().is_length());
        length.map_or(text, |length| Datum::Real(conversion::rounded(length, 6)))
    })
}

/// A value in a hidden cell of version 1, which has no types.
fn read_first_value(field: Field, text: &str) -> Option<Listed> {
    let datum = |text: &str| match (text, text.parse()) {
        ("true" | "false", _) => Datum::Boolean(text == "true"),
        (_, Ok(length)) if field.is_length() && f64::is_finite(length) => Datum::Real(length),
        _ => Datum::Text(text.into()),
    };
    let open = read_open(text, datum).filter(|_| matches!(field, Field::Value(_)));
    (!text.is_empty())
        .then(|| open.map_or_else(|| Listed::Certain(datum(text)), |open| Listed::Open(open.into())))
}

fn read_first_question(text: &str) -> Option<Listing> {
    let mut stated = Listing::default();
    for (field, text) in
        record_text::pairs(text, 1)?.filter_map(|(name, text)| Some((field_named(&name)?, text)))
    {
        stated.set(field, read_first_value(field, &text));
    }
    Some(stated)
}

/// Version 1 says only whether any value of the weld came from a flag.
#[derive(Clone, Copy, PartialEq)]
enum SettledBy {
    People,
    FlagsOrPeople,
}

fn read_first_trace(text: &str, record: &mut RowRecord) -> Option<SettledBy> {
    let (pairs, mut source, weld) = (record_text::pairs(text, 1)?, SettledBy::People, &mut record.weld);
    let parts = weld.parts.insert(JoinedParts::default());
    for (key, text) in pairs {
        match &*key {
            "mark" => weld.mark = text.into(),
            "used" => record.used.highest.extend(MapNumber::parse(&text).map(|number| Highest {
                mark: mark_of(&number),
                number,
                piece: 0,
            })),
            "centre" => weld.centre = read_point(&text),
            "local" => weld.in_piece = read_point(&text),
            "main" => weld.main_part = text.into(),
            "parts" => parts.names = text.into(),
            "ids" => parts.global_ids = text.into(),
            "assumed" => source = SettledBy::FlagsOrPeople,
            name => match name.strip_prefix("issued.").map(field_named) {
                Some(field) => {
                    record.settled.extend(field.map(|field| (field, read_first_value(field, &text))))
                }
                None => field_named(name)
                    .into_iter()
                    .for_each(|field| weld.notes.set(field, read_first_value(field, &text))),
            },
        }
    }
    Some(source)
}

/// Tells the answers of people from what flags gave. A value that may be either counts as a flag's, so that
/// no model says of an assumption that a person decided it. `is_in_view` is false for a value whose cell was
/// cleared.
fn note_answers(record: &mut RowRecord, source: SettledBy, is_in_view: impl Fn(Field) -> bool) {
    let is_letter =
        |field: &Field| matches!(field, Field::Value(target) if Targets::LETTERS.contains(*target));
    let has_letter = record.settled.iter().any(|(field, value)| is_letter(field) && value.is_some());
    for (field, value) in &record.settled {
        let stated = record.weld.values.get(*field);
        let value = match value {
            Some(Listed::Certain(value)) if is_in_view(*field) => Some(value.clone()),
            None if stated.is_some_and(Listed::is_open) && !(has_letter && is_letter(field)) => None,
            _ => continue,
        };
        match value
            .as_ref()
            .filter(|_| source == SettledBy::FlagsOrPeople)
            .and_then(|value| flag_for(*field, value, &record.weld.values))
        {
            Some(assumption) => record.assumptions = record.assumptions.or(assumption),
            None if Column::Field(*field).takes_answers()
                && !matches!(field, Field::OfSide(..))
                && source == SettledBy::People =>
            {
                record.answers.push(Answer { field: *field, value, is_lapsed: false })
            }
            None => {}
        }
    }
    record.settled.retain(|(field, _)| !field.is_note());
}

/// The flag that gives `value` to a weld that states `stated`.
fn flag_for(field: Field, value: &Datum, stated: &Listing) -> Option<Assumption> {
    let of = |target| stated.get(Field::Value(target));
    let is_candidate = stated
        .get(field)
        .is_some_and(|open| open.data().any(|candidate| say_the_same(field, candidate, value)));
    let has_no_letter = of(Target::Throat) == of(Target::Leg);
    match field {
        Field::Value(Target::Throat) if is_candidate && has_no_letter => Some(Assumption::SizeIsThroat),
        Field::Value(Target::Leg) if is_candidate && has_no_letter => Some(Assumption::SizeIsLeg),
        Field::Value(Target::Throat | Target::Leg) if is_candidate => Some(Assumption::UnsizedAsModelled),
        Field::Value(Target::Spacing) if is_candidate => Some(Assumption::SpacingIsPitch),
        Field::Value(Target::Spacing) => {
            let sum =
                of(Target::Spacing)?.numbers().first()? + of(Target::ElementLength)?.certain()?.number()?;
            say_the_same(field, &Datum::Real(sum), value).then_some(Assumption::SpacingIsGap)
        }
        Field::Value(Target::Type1) if of(Target::Type1).is_none() => Some(Assumption::BarsAreFillets),
        _ => None,
    }
}

/// `B1` for `B1/3` and for `B1 (2)/3`.
fn mark_of(number: &MapNumber) -> Arc<str> {
    let counted = number.series.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
    counted
        .filter(|(_, count)| count.parse::<u32>().is_ok())
        .map_or_else(|| number.series.clone(), |(mark, _)| mark.into())
}

fn listing_of_cells(table: &SheetTable, row: &Row, is_wanted: fn(Field) -> bool) -> Listing {
    let mut listing = Listing::default();
    for cell in table.cells(row) {
        if let Some(field) = cell.column().field().filter(|&field| is_wanted(field)) {
            let open = open_in_cell(cell).filter(|_| matches!(field, Field::Value(_)));
            listing.set(
                field,
                open.map(|open| Listed::Open(open.into())).or_else(|| cell.listed().map(Listed::Certain)),
            );
        }
    }
    listing
}

fn read_place_from_cells(table: &SheetTable, row: &Row, record: &mut RowRecord) {
    let millimetres = |column| table.cell(row, column).and_then(|cell| Some(cell.number()? * cell.unit()?));
    let [x, y, z] = [0, 1, 2].map(|axis| millimetres(Column::Axis(axis)));
    let names = table.cell(row, Column::Parts).map(|cell| cell.text().into()).unwrap_or_default();
    let weld = &mut record.weld;
    weld.mark = record.label.as_ref().map(|label| mark_of(&label.number)).unwrap_or_default();
    weld.centre = x.zip(y).zip(z).map(|((x, y), z)| DVec3::new(x, y, z));
    weld.parts = table.has(Column::Parts).then(|| JoinedParts { names, global_ids: "".into() });
    weld.notes = listing_of_cells(table, row, Field::is_note);
    weld.notes.set_certain(Field::LENGTH, millimetres(Column::Length).map(Datum::Real));
    record.gaps.notes_are_from_cells = true;
}

/// Whether the cells say what the weld had of a field. Earlier releases left out the second side of a
/// staggered weld and the length of many intermittent ones, and showed a reference as the description.
fn cells_tell(table: &SheetTable, record: &RowRecord, field: Field) -> bool {
    let (values, notes) = (&record.weld.values, &record.weld.notes);
    let is_staggered =
        values.get(Field::Value(Target::Staggered)) == Some(&Listed::Certain(Datum::Boolean(true)));
    match field {
        Field::OfSide(..) => false,
        Field::LENGTH => notes.get(field).is_some(),
        _ if !table.has(Column::Field(field)) => false,
        Field::Value(Target::Type2 | Target::Surface2) | Field::Detail(_, 1) => {
            !is_staggered || values.get(field).is_some()
        }
        Field::Detail(Detail::Description, _) => table.has(Column::detail(Detail::Reference)),
        _ => true,
    }
}

/// Takes a cell for one that reweld wrote where the rest of the row shows that. Any other is unrecorded.
fn adopt(record: &mut RowRecord, cell: OurCell) {
    let (column, weld) = (cell.column(), &record.weld);
    let number = |known: Option<f64>| {
        known.map(WrittenValue::Number).filter(|_| {
            cell.number()
                .zip(cell.unit())
                .zip(known)
                .is_some_and(|((own, unit), known)| (own * unit - known).abs() <= 0.51)
        })
    };
    let as_typed = || cell.number().zip(cell.unit()).map(|(own, unit)| WrittenValue::Number(own * unit));
    let ours = match column {
        _ if column.is_hidden() => return,
        _ if cell.cell.formula.is_some() => None,
        Column::GlobalId | Column::File => WrittenValue::text(&cell.text()),
        Column::MapNumber => record.label.as_ref().and_then(|_| WrittenValue::text(&cell.text())),
        Column::Piece => record
            .label
            .as_ref()
            .and_then(|label| label.piece)
            .map(|piece| WrittenValue::Number(piece.into())),
        Column::Status => record.status.and_then(|status| WrittenValue::text(status.name())),
        Column::Recheck if cell.reads_open() => Some(WrittenValue::Flagged(cell.text().into())),
        Column::Axis(axis) => number(weld.centre.map(|centre| centre[axis])).and_then(|_| as_typed()),
        // A length that only this cell tells may be a person's, and a removed weld's row does not keep it.
        Column::Length if record.gaps.notes_are_from_cells => None,
        Column::Length => number(weld.notes.get(Field::LENGTH).and_then(|length| length.certain()?.number()))
            .and_then(|_| as_typed()),
        Column::Field(field) => written_value(record, field, cell),
        _ => None,
    };
    // What a revision wrote is carried on, though a person may have typed it.
    let is_carried = matches!(column, Column::Changes | Column::ChangedIn | Column::FormerNumber);
    if ours.is_none() {
        record.unrecorded.insert(column);
    }
    record.cells.set(column, ours.or_else(|| WrittenValue::text(&cell.text()).filter(|_| is_carried)));
}

/// What reweld wrote in the cell of a field, if the cell still shows that.
fn written_value(record: &RowRecord, field: Field, cell: OurCell) -> Option<WrittenValue> {
    let settled = record.settled.iter().find(|(own, _)| *own == field).map(|(_, value)| value.as_ref());
    let stated = if field.is_note() { record.weld.notes.get(field) } else { record.weld.values.get(field) };
    let in_row = settled.unwrap_or(stated).filter(|_| !record.gaps.is_from_cells(field));
    if let Some(open) = open_in_cell(cell) {
        let is_plain = open.written.iter().chain(&open.candidates).all(|datum| datum.number().is_some());
        let is_as_written = in_row.is_some_and(|in_row| in_row.to_string() == cell.text());
        return (is_plain || is_as_written).then(|| WrittenValue::Open(open.into()));
    }
    let is_accounted_for = settled.is_none()
        || record.answer(field).is_some()
        || !record.assumptions.is_empty()
            && in_row
                .and_then(Listed::certain)
                .is_some_and(|value| flag_for(field, value, &record.weld.values).is_some());
    let decided_note = record.answer(field).and_then(|answer| answer.value.as_ref());
    let written = match in_row.and_then(Listed::certain).or(decided_note).filter(|_| is_accounted_for)? {
        Datum::Boolean(truth) => WrittenValue::text(yes_or_no(*truth))?,
        Datum::Text(text) => WrittenValue::text(text)?,
        number => WrittenValue::Number(number.number()?),
    };
    // The record has six digits of millimetres, and the cell six of its own unit.
    let is_number_for_it = || cell.number().is_some() && cell.means(&written);
    if cell.shows(&written) {
        Some(written)
    } else {
        is_number_for_it()
            .then(|| cell.number().zip(cell.unit()))
            .flatten()
            .map(|(own, unit)| WrittenValue::Number(own * unit))
    }
}

/// How many of the lines below the table of a `Totals` sheet an earlier release wrote. Its notes ended in
/// one on the spacing, and advice followed.
pub fn count_totals_notes(lines: &[impl AsRef<str>]) -> usize {
    const ADVICE: [&str; 8] = [
        "Tell the shop: these",
        "Have the detailer",
        "Ask the detailer",
        "Check th",
        "Check whether",
        "Correct the process",
        "Set Intermittent",
        "The spacing is",
    ];
    let Some(last_note) =
        lines.iter().position(|line| line.as_ref() == "Element spacing is centre to centre.")
    else {
        return 0;
    };
    let is_advice = |line: &str| line.contains(" --") || ADVICE.iter().any(|start| line.starts_with(start));
    last_note + 1 + lines[last_note + 1..].iter().take_while(|line| is_advice(line.as_ref())).count()
}

#[cfg(test)]
mod tests;
