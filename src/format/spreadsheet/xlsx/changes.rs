//! What is to change in a sheet of a workbook.

use crate::format::spreadsheet::address::Address;
use crate::format::spreadsheet::sheet::Note;

#[derive(Debug, Default)]
pub struct SheetChanges {
    /// The index of the sheet, among those that were read.
    pub sheet: usize,
    /// The rows run from top to bottom.
    pub rows: Vec<RowChange>,
    /// The columns run from left to right.
    pub columns: Vec<ColumnChange>,
    pub growth: Option<TableGrowth>,
    /// Formulas in these columns keep their stored results, since those are read as values.
    pub value_columns: Vec<u32>,
    pub removed_notes: Vec<Address>,
    pub added_notes: Vec<Note>,
}

#[derive(Debug)]
pub struct RowChange {
    pub number: u32,
    /// The cells run from left to right.
    pub cells: Vec<CellChange>,
}

#[derive(Debug)]
pub struct CellChange {
    pub column: u32,
    /// Without a new value, the cell keeps what it holds.
    pub value: Option<NewValue>,
    pub highlight: Option<Highlight>,
    /// A cell that does not exist yet takes the format of these two, if they have the same. One alone
    /// may have a colour that says something of its own row.
    pub like: Option<[Address; 2]>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum NewValue {
    Empty,
    Text(String),
    Number { value: f64, format: &'static str },
}

/// Whether a cell is coloured as one that waits for a person.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Highlight {
    None,
    Open,
}

#[derive(Debug)]
pub struct ColumnChange {
    pub column: u32,
    pub is_hidden: bool,
    /// The column's width in characters. Without one, the column keeps the width that it has.
    pub width: Option<f64>,
}

/// A table has got new rows or columns, which its filter, its Excel table and its print area must cover.
#[derive(Debug)]
pub struct TableGrowth {
    /// A cell among the table's headings.
    pub heading: Address,
    /// The last of the new rows, if there are any.
    pub last_row: Option<u32>,
    /// The last of the new columns, if there are any.
    pub last_column: Option<u32>,
}

impl SheetChanges {
    pub fn cell(&self, address: Address) -> Option<&CellChange> {
        let row = &self.rows[self.rows.binary_search_by_key(&address.row, |row| row.number).ok()?];
        row.cells.iter().find(|cell| cell.column == address.column)
    }

    /// The cells that get another value.
    pub fn values(&self) -> impl Iterator<Item = (Address, &NewValue)> {
        self.rows.iter().flat_map(|row| {
            let cells = row.cells.iter();
            cells.filter_map(|cell| {
                Some((Address { row: row.number, column: cell.column }, cell.value.as_ref()?))
            })
        })
    }
}
