//! The rows of a schedule that has come back, each with the record of what reweld wrote there.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::headings::OurHeading;
use super::import;
use super::record::RowRecord;
use super::record_text::{self, read_record};
use super::table::SheetTable;
use super::typed_cell::OurCell;
use crate::error::{Error, Result};
use crate::format::spreadsheet::{self, Sheet, column_letters};
use crate::migrate::answers::ReturnedFile;
use crate::shop::columns::{Column, Columns};
use crate::shop::identity::global_id_key;

/// So many rows are looked at to tell our column from one of the shop's with the same heading.
const SAMPLE: usize = 500;

pub struct LastRows {
    pub file: ReturnedFile,
    pub table: SheetTable,
    /// The file's other tables with our headings, such as a backup.
    pub other_tables: Vec<SheetTable>,
    /// The shop's own columns that have a heading or an entry, from left to right.
    pub own_columns: Vec<OwnColumn>,
    /// The state of each row below the headings.
    states: Vec<RowState>,
}

pub struct OwnColumn {
    /// The column's place on the sheet.
    pub place: u32,
    pub heading: String,
}

#[derive(Default)]
struct RowState {
    record: Option<RowRecord>,
    /// Our columns in which the row holds something.
    occupied: Columns,
    /// The occupied columns whose cell is not known to be what reweld wrote.
    edited: Columns,
}

/// One row below the headings.
#[derive(Clone, Copy)]
pub struct SheetRow<'l> {
    pub cells: &'l spreadsheet::Row,
    pub rows: &'l LastRows,
    state: &'l RowState,
}

impl LastRows {
    /// Says why a file cannot be read as a schedule, if it cannot.
    pub fn check(file: &ReturnedFile) -> Result<()> {
        let tables = SheetTable::all(&file.spreadsheet);
        let Some(table) = tables.first() else {
            return Err(Error::new(
                "no row has the heading GlobalId beside a weld property, so this is no weld schedule",
            ));
        };
        let rows = &file.spreadsheet.sheets[table.sheet].rows[table.rows.clone()];
        let versions =
            rows.iter().filter_map(|row| record_text::version(&table.cell(row, Column::Trace)?.text()));
        match versions.max() {
            Some(version) if version > record_text::VERSION => Err(Error::new(
                "a later release of reweld wrote this schedule; use that release, or a later one",
            )),
            _ => Ok(()),
        }
    }

    /// The register of a file that has passed [`LastRows::check`].
    pub fn read(file: &ReturnedFile) -> Self {
        let mut tables = SheetTable::all(&file.spreadsheet).into_iter();
        let register = Self::of_table(file, tables.next().unwrap_or_default());
        Self { other_tables: tables.collect(), ..register }
    }

    pub fn of_table(file: &ReturnedFile, mut table: SheetTable) -> Self {
        let _phase = tracing::debug_span!("read the rows").entered();
        let sheet = &file.spreadsheet.sheets[table.sheet];
        let rows = &sheet.rows[table.rows.start..];
        let records = recorded(&table, rows);
        let provisional = table.clone();
        table.choose_columns(|place, heading| evidence(&provisional, rows, &records, place, heading));

        let states = rows.par_iter().zip(records).enumerate().map(|(index, (row, record))| {
            let is_ours = index < table.rows.len() && !matches!(record, Recorded::OfAnotherRow);
            let record = record.own().or_else(|| import::import(&table, row).filter(|_| is_ours));
            RowState::of(&table, row, record)
        });
        let states = states.collect();

        let ours: FxHashSet<_> = table.ours().map(|(place, _)| place).collect();
        let used = sheet.rows[table.heading_row..].iter().flat_map(|row| &row.cells).map(|cell| cell.column);
        let mut own = Vec::from_iter(used.collect::<FxHashSet<_>>().difference(&ours).copied());
        own.sort_unstable();
        let own_column = |place| {
            let heading = sheet.rows[table.heading_row].cell(place).map(|cell| cell.verbatim().into_owned());
            OwnColumn {
                place,
                heading: heading.unwrap_or_else(|| format!("Column {}", column_letters(place))),
            }
        };
        let own_columns = own.into_iter().map(own_column).collect();
        Self { file: file.clone(), table, other_tables: Vec::new(), own_columns, states }
    }

    pub fn sheet(&self) -> &Sheet {
        &self.file.spreadsheet.sheets[self.table.sheet]
    }

    pub fn count(&self) -> usize {
        self.states.len()
    }

    pub fn row(&self, index: usize) -> SheetRow<'_> {
        SheetRow {
            cells: &self.sheet().rows[self.table.rows.start + index],
            rows: self,
            state: &self.states[index],
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = SheetRow<'_>> {
        (0..self.count()).map(|index| self.row(index))
    }

    pub fn has_numbers(&self) -> bool {
        self.table.has(Column::MapNumber)
            || self.rows().any(|row| row.record().is_some_and(|record| record.label.is_some()))
    }
}

/// What the hidden cells of a row hold.
enum Recorded {
    Nothing,
    Own(Box<RowRecord>),
    /// A person has copied a weld's row to make one of their own, and changed or cleared its GlobalId.
    OfAnotherRow,
}

impl Recorded {
    fn get(&self) -> Option<&RowRecord> {
        if let Self::Own(record) = self { Some(record) } else { None }
    }

    fn own(self) -> Option<RowRecord> {
        if let Self::Own(record) = self { Some(*record) } else { None }
    }
}

/// The record of each row. Sorting only some columns parts a record from its row, so the visible GlobalId
/// says whose it is.
fn recorded(table: &SheetTable, rows: &[spreadsheet::Row]) -> Vec<Recorded> {
    let read = |row| {
        let record = table.cell(row, Column::Trace).and_then(|cell| read_record(&cell.text()));
        let id = table.cell(row, Column::GlobalId).map(|cell| global_id_key(&cell.text()));
        (record.map_or(Recorded::Nothing, |record| Recorded::Own(record.into())), id)
    };
    let (mut records, ids): (Vec<_>, Vec<Option<Arc<str>>>) = rows.par_iter().map(read).unzip();
    let is_parted = |&index: &usize| {
        records[index].get().is_some_and(|record| Some(&record.weld.global_id) != ids[index].as_ref())
    };
    let parted: Vec<_> = (0..rows.len()).filter(is_parted).collect();
    if parted.is_empty() || !table.has(Column::GlobalId) {
        return records;
    }
    let by_id: FxHashMap<_, _> = records
        .iter()
        .rev()
        .filter_map(Recorded::get)
        .map(|record| (&record.weld.global_id, record))
        .collect();
    let in_view: FxHashSet<_> = ids.iter().flatten().collect();
    let mended =
        parted.into_iter().filter_map(|index| match ids[index].as_ref().and_then(|id| by_id.get(id)) {
            Some(&record) => Some((index, Recorded::Own(record.clone().into()))),
            None => in_view
                .contains(&records[index].get()?.weld.global_id)
                .then_some((index, Recorded::OfAnotherRow)),
        });
    mended.collect::<Vec<_>>().into_iter().for_each(|(index, record)| records[index] = record);
    records
}

/// How many rows show that reweld wrote the column at `place`. There is no count if it cannot have.
fn evidence(
    table: &SheetTable,
    rows: &[spreadsheet::Row],
    records: &[Recorded],
    place: u32,
    heading: OurHeading,
) -> Option<usize> {
    let sample = rows.iter().zip(records).filter_map(|(row, record)| Some((row, record.get()?))).take(SAMPLE);
    if sample.clone().next().is_none() {
        return import::may_be_ours(table, rows, place, heading).then_some(0);
    }
    let column = heading.column;
    let is_unwritten =
        column == Column::File && sample.clone().all(|(_, record)| record.cells.get(column).is_none());
    if is_unwritten || sample.clone().any(|(_, record)| record.renamed.contains(column)) {
        return None;
    }
    let agrees = |(row, record): &(&spreadsheet::Row, &RowRecord)| match (
        table.cell_under(row, place, heading),
        record.cells.get(column),
    ) {
        (Some(cell), Some(written)) => cell.shows(written),
        (cell, written) => cell.is_none() && written.is_none(),
    };
    Some(sample.filter(agrees).count())
}

impl RowState {
    fn of(table: &SheetTable, row: &spreadsheet::Row, record: Option<RowRecord>) -> Self {
        let mut state = Self { record, ..Self::default() };
        for cell in table.cells(row) {
            let column = cell.column();
            let is_ours = match &state.record {
                _ if column.is_hidden() => cell.text().starts_with("reweld="),
                Some(record) if !record.unrecorded.contains(column) => {
                    record.cells.get(column).is_some_and(|written| cell.shows(written))
                }
                _ => false,
            };
            state.occupied.insert(column);
            if !is_ours {
                state.edited.insert(column);
            }
        }
        state
    }
}

impl<'l> SheetRow<'l> {
    /// The row's record. A row without a GlobalId has none.
    pub fn record(self) -> Option<&'l RowRecord> {
        self.state.record.as_ref()
    }

    pub fn cell(self, column: Column) -> Option<OurCell<'l>> {
        self.rows.table.cell(self.cells, column)
    }

    /// Our columns in which the row holds something.
    pub fn occupied(self) -> Columns {
        self.state.occupied
    }

    /// Our columns in which the row holds something that is not known to be what reweld wrote.
    pub fn edited(self) -> Columns {
        self.state.edited
    }

    pub fn edited_cells(self) -> impl Iterator<Item = OurCell<'l>> {
        self.edited().iter().filter_map(move |column| self.cell(column))
    }

    /// Whether a person has emptied a cell in which reweld wrote something.
    pub fn is_cleared(self, column: Column) -> bool {
        self.rows.table.has(column)
            && !self.occupied().contains(column)
            && self.record().is_some_and(|record| record.cells.get(column).is_some())
    }

    /// Whether a person has typed over the row's recheck, and so says that they have looked at the weld.
    pub fn is_recheck_signed(self) -> bool {
        self.edited().contains(Column::Recheck)
            && self.cell(Column::Recheck).is_some_and(|cell| !cell.reads_open())
    }

    /// The row's cells in the shop's own columns.
    pub fn own_cells(self) -> impl Iterator<Item = (&'l OwnColumn, &'l spreadsheet::Cell)> {
        let columns = &self.rows.own_columns;
        self.cells.cells.iter().filter_map(move |cell| {
            Some((&columns[columns.binary_search_by_key(&cell.column, |column| column.place).ok()?], cell))
        })
    }

    pub fn has_own_entries(self) -> bool {
        self.own_cells().any(|(_, cell)| !cell.text().is_empty())
    }
}
