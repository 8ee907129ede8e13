//! The cells of one sheet that hold something.

use std::borrow::Cow;
use std::sync::Arc;

use super::address::{Address, Area};

#[derive(Debug, Default)]
pub struct Sheet {
    /// The name on the sheet's tab. A text file has none.
    pub name: String,
    pub is_hidden: bool,
    /// The rows that hold something, from top to bottom.
    pub rows: Vec<Row>,
    pub merged: Vec<Area>,
    pub notes: Vec<Note>,
    pub has_links: bool,
}

#[derive(Debug)]
pub struct Row {
    /// Rows are counted from 0.
    pub number: u32,
    /// The cells run from left to right. A merged cell stands on each of its rows.
    pub cells: Vec<Cell>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Cell {
    pub column: u32,
    pub content: Content,
    /// The cell's formula, without its `=`.
    pub formula: Option<Arc<String>>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Content {
    /// A text, exactly as it was typed. All cells of a text file are texts.
    Text(Arc<str>),
    Number(f64),
    Boolean(bool),
    /// A date or a time, as the cell shows it.
    Date(Box<str>),
    /// A percentage, or a number with leading zeros. The cell shows it otherwise than it stores it.
    #[allow(
        clippy::box_collection,
        reason = "a thin pointer keeps each of a register's millions of cells small"
    )]
    Formatted {
        number: f64,
        shown: Box<String>,
    },
    /// An error of the spreadsheet, such as `#REF!`.
    Error(Box<str>),
    /// A formula whose result is not stored.
    Uncalculated,
}

/// A note that is pinned to a cell.
#[derive(Debug, Clone)]
pub struct Note {
    pub cell: Address,
    pub text: String,
}

impl Sheet {
    pub fn row(&self, number: u32) -> Option<&Row> {
        self.rows.binary_search_by_key(&number, |row| row.number).ok().map(|index| &self.rows[index])
    }

    pub fn cell(&self, address: Address) -> Option<&Cell> {
        self.row(address.row)?.cell(address.column)
    }

    /// The lower right corner of all that is filled in or merged.
    pub fn last_used(&self) -> Address {
        let ends = self.rows.iter().filter_map(|row| Some((row.number, row.cells.last()?.column)));
        let ends = ends.chain(self.merged.iter().map(|area| (area.last.row, area.last.column)));
        ends.fold(Address { row: 0, column: 0 }, |most, (row, column)| Address {
            row: most.row.max(row),
            column: most.column.max(column),
        })
    }
}

impl Row {
    pub fn cell(&self, column: u32) -> Option<&Cell> {
        self.cells.binary_search_by_key(&column, |cell| cell.column).ok().map(|index| &self.cells[index])
    }
}

impl Cell {
    /// All of the cell as text: a number in full, and a formula without a result as it was typed.
    pub fn verbatim(&self) -> Cow<'_, str> {
        match &self.content {
            Content::Text(text) => Cow::Borrowed(text),
            Content::Date(text) | Content::Error(text) => Cow::Borrowed(text),
            Content::Formatted { shown, .. } => Cow::Borrowed(shown),
            Content::Number(number) => number.to_string().into(),
            Content::Boolean(truth) => if *truth { "TRUE" } else { "FALSE" }.into(),
            Content::Uncalculated => format!("={}", self.formula.as_deref().map_or("", |text| text)).into(),
        }
    }

    /// The text without the spaces around it, and without an apostrophe before it. We write one before
    /// what a spreadsheet would run, and people type one before a fraction.
    pub fn text(&self) -> Cow<'_, str> {
        let Content::Text(text) = &self.content else { return self.verbatim() };
        let text = text.trim();
        text.strip_prefix('\'').filter(|rest| !rest.is_empty()).map_or(text, str::trim).into()
    }

    /// The value of a cell that a workbook stores as a number.
    pub fn number(&self) -> Option<f64> {
        match self.content {
            Content::Number(number) | Content::Formatted { number, .. } => Some(number),
            _ => None,
        }
    }
}
