//! The next revision of a register that is a workbook: the same file, with our cells changed, new welds
//! below its last row, and new columns to the right.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::new_workbook::{MOST_NOTES, WorkbookValue, reason, stored, usual_width};
use super::row::ScheduleRow;
use super::rows::{ScheduleColumn, ScheduleRows};
use super::totals_sheet;
use crate::error::{Error, Result};
use crate::format::spreadsheet::xlsx::{self, CellChange, ColumnChange, Highlight, NewValue, RowChange};
use crate::format::spreadsheet::xlsx::{SheetChanges, TableGrowth, Workbook};
use crate::format::spreadsheet::{Address, Note, Sheet};
use crate::render::cell::OutputCell;
use crate::shop::columns::{Column, Columns};
use crate::shop::register::{LastRows, SheetUnit};

/// Where one of our columns is in the next workbook.
#[derive(Clone, Copy)]
struct PlacedColumn {
    column: Column,
    place: u32,
    unit: SheetUnit,
    is_new: bool,
}

pub fn edit(schedule: &ScheduleRows, last: &LastRows, workbook: &Workbook) -> Result<Vec<u8>> {
    // The headings stay, and so do their units.
    let mut schedule = ScheduleRows { revision: schedule.revision, style: schedule.style };
    schedule.style.units = last.table.units.unwrap_or(schedule.style.units);
    let sheets = &last.file.spreadsheet.sheets;
    let mut changes = vec![register_changes(&schedule, last)];
    for (index, sheet) in sheets.iter().enumerate().filter(|&(index, _)| index != last.table.sheet) {
        changes.extend(totals_changes(&schedule, index, sheet)?);
    }
    xlsx::edit(workbook, sheets, &changes)
}

fn new_value(cell: OutputCell) -> (NewValue, Highlight) {
    match stored(cell) {
        WorkbookValue::Number { value, format } => (NewValue::Number { value, format }, Highlight::None),
        WorkbookValue::Text(text) if text.is_empty() => (NewValue::Empty, Highlight::None),
        WorkbookValue::Text(text) => (NewValue::Text(text), Highlight::None),
        WorkbookValue::Open(text) => (NewValue::Text(text), Highlight::Open),
    }
}

fn register_changes(schedule: &ScheduleRows, last: &LastRows) -> SheetChanges {
    let (sheet, end) = (last.sheet(), last.sheet().last_used());
    let headings = &sheet.rows[last.table.heading_row];
    let mut next_place = end.column;
    let place = |column| match last.table.find(column) {
        Some((place, heading)) => {
            PlacedColumn { column, place, unit: last.table.unit_of(heading), is_new: false }
        }
        None => {
            next_place += 1;
            PlacedColumn {
                column,
                place: next_place,
                unit: SheetUnit::Of(schedule.style.units),
                is_new: true,
            }
        }
    };
    let mut columns: Vec<_> = schedule.our_columns().map(place).collect();
    columns.sort_by_key(|column| column.place);
    let new_columns = || columns.iter().filter(|column| column.is_new);

    // Each row with its number on the sheet. New welds go below all that is there, in the order of their numbers.
    let mut rows: Vec<_> =
        schedule.entries().filter_map(|entry| Some((entry.last()?.cells.number, entry))).collect();
    let mut of_welds = rows.iter().filter(|(_, entry)| entry.record().is_some()).map(|&(number, _)| number);
    let pattern_rows = of_welds.next().map(|first| [first, of_welds.next_back().unwrap_or(first)]);
    let has_new_rows = schedule.entries().len() > rows.len();
    if has_new_rows {
        rows.extend(
            (end.row + 1..).zip(schedule.by_number().into_iter().filter(|entry| entry.row.last.is_none())),
        );
    }

    let last_heading =
        Address { row: headings.number, column: headings.cells.last().map_or(0, |cell| cell.column) };
    let heading = |column: &PlacedColumn| {
        let title = schedule.heading(ScheduleColumn::Ours(column.column)).title();
        CellChange {
            column: column.place,
            value: Some(NewValue::Text(title)),
            highlight: None,
            like: Some([last_heading; 2]),
        }
    };
    let mut row_changes =
        vec![RowChange { number: headings.number, cells: new_columns().map(heading).collect() }];
    row_changes.par_extend(rows.par_iter().map(|&(number, entry)| {
        let cells = if entry.row.last.is_some() {
            changed_cells(entry, &columns)
        } else {
            new_cells(entry, &columns, last, pattern_rows)
        };
        RowChange { number, cells }
    }));
    row_changes.retain(|row| !row.cells.is_empty());

    let (last_row, last_column) = (
        rows.last().filter(|_| has_new_rows).map(|(number, _)| *number),
        new_columns().map(|column| column.place).max(),
    );
    let first_heading = Address { row: headings.number, column: columns[0].place };
    let (removed_notes, added_notes) = note_changes(sheet, &rows, &columns);
    SheetChanges {
        sheet: last.table.sheet,
        rows: row_changes,
        columns: column_changes(schedule, last, &columns),
        growth: last_row.or(last_column).map(|_| TableGrowth {
            heading: first_heading,
            last_row,
            last_column,
        }),
        value_columns: columns
            .iter()
            .filter(|column| column.column.takes_answers())
            .map(|column| column.place)
            .collect(),
        removed_notes,
        added_notes,
    }
}

/// What reweld writes into a row's cell, in the unit of that column's heading.
fn our_cell<'r>(entry: ScheduleRow<'r>, column: &PlacedColumn) -> OutputCell<'r> {
    match entry.record().and_then(|record| record.cells.get(column.column)) {
        Some(written) => written.cell(column.column, column.unit),
        None if column.column.is_hidden() => entry.cell(column.column, crate::render::Units::Mm),
        None => OutputCell::Empty,
    }
}

fn changed_cells(entry: ScheduleRow, columns: &[PlacedColumn]) -> Vec<CellChange> {
    let Some((row, old)) = entry.last().and_then(|row| Some((row, row.record()?))) else { return Vec::new() };
    let change = |placed: &PlacedColumn| {
        let column = placed.column;
        // Where a person has typed over an open cell, only its yellow ground goes.
        let may_be_highlighted = old.cells.get(column).is_some_and(|written| written.is_open())
            || old.unrecorded.contains(column) && column.takes_answers();
        if !entry.row.written.contains(column) {
            let is_settled = !entry.record()?.cells.get(column).is_some_and(|written| written.is_open());
            return (may_be_highlighted && is_settled && !placed.is_new).then_some(CellChange {
                column: placed.place,
                value: None,
                highlight: Some(Highlight::None),
                like: None,
            });
        }
        let (value, highlight) = new_value(our_cell(entry, placed));
        let is_there = match (&value, row.cell(column)) {
            (NewValue::Text(text), Some(cell)) => column.is_hidden() && *text == cell.cell.verbatim(),
            (value, cell) => *value == NewValue::Empty && cell.is_none(),
        };
        let highlight =
            Some(highlight).filter(|&highlight| highlight == Highlight::Open || may_be_highlighted);
        (!is_there).then_some(CellChange { column: placed.place, value: Some(value), highlight, like: None })
    };
    columns.iter().filter_map(change).collect()
}

/// The cells of a new row. Each takes the format that its column has in both `pattern_rows`.
fn new_cells(
    entry: ScheduleRow,
    columns: &[PlacedColumn],
    last: &LastRows,
    pattern_rows: Option<[u32; 2]>,
) -> Vec<CellChange> {
    let change = |column, value, highlight| CellChange {
        column,
        value: Some(value),
        highlight,
        like: pattern_rows.map(|rows| rows.map(|row| Address { row, column })),
    };
    let ours = columns.iter().map(|column| {
        let (value, highlight) = new_value(our_cell(entry, column));
        change(column.place, value, Some(highlight))
    });
    let mut cells: Vec<_> = ours
        .chain(last.own_columns.iter().map(|column| change(column.place, NewValue::Empty, None)))
        .collect();
    cells.sort_by_key(|cell| cell.column);
    cells
}

/// A new column is hidden while it is empty. One that gets its first value is shown.
fn column_changes(schedule: &ScheduleRows, last: &LastRows, columns: &[PlacedColumn]) -> Vec<ColumnChange> {
    let records = || schedule.entries().filter_map(ScheduleRow::record);
    let occupied_now: Columns =
        records().flat_map(|record| record.cells.iter().map(|(column, _)| column)).collect();
    let had_ours =
        last.rows().map(|row| row.occupied().without(row.edited())).fold(Columns::default(), Columns::union);
    let change = |placed: &PlacedColumn| {
        let PlacedColumn { column, place, is_new, .. } = *placed;
        let is_hidden = column.is_hidden() || !occupied_now.contains(column);
        (is_new || !is_hidden && !had_ours.contains(column)).then(|| ColumnChange {
            column: place,
            is_hidden,
            width: is_new.then(|| usual_width(column)),
        })
    };
    columns.iter().filter_map(change).collect()
}

/// Our notes to remove, and those to add. A note is ours if it quotes the remarks that reweld wrote in its row.
fn note_changes(
    sheet: &Sheet,
    rows: &[(u32, ScheduleRow)],
    columns: &[PlacedColumn],
) -> (Vec<Address>, Vec<Note>) {
    /// A shorter text may be among the remarks by chance.
    const SHORTEST_REASON: usize = 24;
    let existing: FxHashMap<_, _> = sheet.notes.iter().map(|note| (note.cell, note.text.trim())).collect();
    let (mut removed, mut added) = (Vec::new(), Vec::new());
    let value_columns: Vec<_> = columns.iter().filter(|placed| placed.column.takes_answers()).collect();
    for &(row, entry) in rows.iter().filter(|(_, entry)| {
        entry.weld().is_some() || entry.record().is_some_and(|record| record.is_removed())
    }) {
        let is_ours = |note: &str| {
            let Some(row) = entry.last().filter(|_| note.len() >= SHORTEST_REASON) else { return false };
            let (quote, recorded) =
                (note.trim_end_matches("..."), row.record().and_then(|record| record.text(Column::Remarks)));
            recorded.is_some_and(|remarks| remarks.contains(quote))
                || row.cell(Column::Remarks).is_some_and(|cell| cell.text().contains(quote))
        };
        let has_room = existing.len() + added.len() < MOST_NOTES;
        for placed in value_columns.iter().filter(|_| has_room || !existing.is_empty()) {
            let cell = Address { row, column: placed.place };
            let (note, wanted) = (existing.get(&cell).copied(), || reason(entry, placed.column));
            let is_outdated = note.is_some_and(|note| is_ours(note) && Some(note) != wanted().as_deref());
            removed.extend(is_outdated.then_some(cell));
            if is_outdated || note.is_none() && has_room {
                added.extend(wanted().map(|text| Note { cell, text }));
            }
        }
    }
    (removed, added)
}

/// Renews `sheet`, if it is our sheet of totals. What a person has typed on it stays.
fn totals_changes(schedule: &ScheduleRows, index: usize, sheet: &Sheet) -> Result<Option<SheetChanges>> {
    let totals = schedule.totals();
    let Some(ours) = totals_sheet::our_cells(sheet, totals.headings.len() as u32) else { return Ok(None) };
    let is_taken = |address: &Address| sheet.cell(*address).is_some() && !ours.contains(address);
    let mut values: BTreeMap<_, _> =
        ours.iter().map(|&address| (address, (NewValue::Empty, Highlight::None))).collect();
    let headings = totals.headings.iter().map(|heading| OutputCell::text(heading.title())).collect();
    for (row, cells) in (0..).zip([headings].into_iter().chain(totals.rows())) {
        for (column, cell) in (0..).zip(cells).filter(|(_, cell)| *cell != OutputCell::Empty) {
            let address = Address { row, column };
            if is_taken(&address) {
                return Err(Error::new(format!(
                    "the totals need {address} of the sheet {}, where something is typed; move that",
                    sheet.name
                )));
            }
            values.insert(address, new_value(cell));
        }
    }
    // Where there is no room for all notes, the last one still says where they end.
    let mut notes = totals_sheet::notes(schedule);
    let places = (totals.count as u32 + 2..).map(|row| Address { row, column: 0 }).take(notes.len());
    let places: Vec<_> = places.take_while(|address| !is_taken(address)).collect();
    notes.drain(places.len().saturating_sub(1)..notes.len() - 1);
    values.extend(
        places
            .into_iter()
            .zip(notes)
            .map(|(address, note)| (address, (NewValue::Text(note), Highlight::None))),
    );

    values.retain(|&address, (value, _)| match (value, sheet.cell(address)) {
        (NewValue::Text(text), Some(cell)) => *text != cell.verbatim(),
        (NewValue::Number { value, .. }, Some(cell)) => Some(*value) != cell.number(),
        _ => true,
    });
    let mut rows = BTreeMap::<u32, Vec<CellChange>>::new();
    for (Address { row, column }, (value, highlight)) in values {
        rows.entry(row).or_default().push(CellChange {
            column,
            value: Some(value),
            highlight: Some(highlight),
            like: None,
        });
    }
    let rows = rows.into_iter().map(|(number, cells)| RowChange { number, cells }).collect();
    Ok(Some(SheetChanges { sheet: index, rows, ..SheetChanges::default() }))
}
