//! Our sheet `Totals` in a workbook: the table of totals, and the notes below it.

use rustc_hash::FxHashSet;

use super::rows::ScheduleRows;
use crate::finding::safe;
use crate::format::spreadsheet::{Address, Sheet};
use crate::shop::register::count_totals_notes;

pub const TOTALS: &str = "Totals";
/// The last of our notes, by which the next revision knows where they end.
const LAST_NOTE: &str = "reweld renews this sheet as far as this line. What stands below or beside is yours.";

pub fn notes(schedule: &ScheduleRows) -> Vec<String> {
    let notes = schedule.cautions().into_iter().chain(schedule.method());
    notes.map(|note| safe::clipped(&note, safe::CELL)).chain([LAST_NOTE.to_owned()]).collect()
}

/// The cells that reweld wrote on a sheet whose table has `columns` columns. Nothing, if it is not our sheet.
pub fn our_cells(sheet: &Sheet, columns: u32) -> Option<FxHashSet<Address>> {
    let text = |row, column| sheet.cell(Address { row, column }).map(|cell| cell.text());
    if sheet.name != TOTALS || text(0, 0)? != "Seam" || text(0, 2)? != "Welds" {
        return None;
    }
    let total_row = sheet
        .rows
        .iter()
        .map(|row| row.number)
        .find(|&row| text(row, 0).is_some_and(|text| text == "Total"))?;
    let mut ours = FxHashSet::default();
    for row in sheet.rows.iter().take_while(|row| row.number <= total_row) {
        let cells = row.cells.iter().filter(|cell| cell.column < columns && cell.formula.is_none());
        let cells = cells.filter(|cell| row.number == 0 || cell.column < 2 || cell.number().is_some());
        ours.extend(cells.map(|cell| Address { row: row.number, column: cell.column }));
    }
    let notes: Vec<_> = (total_row + 2..).map_while(|row| text(row, 0)).collect();
    let count = notes
        .iter()
        .position(|note| note == LAST_NOTE)
        .map_or_else(|| count_totals_notes(&notes), |last| last + 1);
    ours.extend((total_row + 2..).take(count).map(|row| Address { row, column: 0 }));
    Some(ours)
}
