//! Rows of cells under their headings.

use crate::report::sheet::Cell;

/// The head of a column.
#[derive(serde::Serialize)]
pub struct Heading {
    pub name: &'static str,
    /// For a screen or a page, which have less room than a spreadsheet.
    pub short: &'static str,
    pub unit: &'static str,
    /// On a page, the columns of one group share a cell. Empty for a column that stands alone.
    pub group: &'static str,
}

impl Heading {
    pub fn new(name: &'static str, unit: &'static str) -> Self {
        Self { name, short: name, unit, group: "" }
    }

    pub fn cell(&self) -> Cell<'static> {
        Cell::text(if self.unit.is_empty() {
            self.name.to_owned()
        } else {
            format!("{} [{}]", self.name, self.unit)
        })
    }
}

#[derive(Default)]
pub struct Table<'r> {
    pub headings: Vec<Heading>,
    pub rows: Vec<Vec<Cell<'r>>>,
}

impl Table<'_> {
    /// The columns that some row has a value in.
    pub fn used(&self) -> Vec<usize> {
        (0..self.headings.len())
            .filter(|&column| self.rows.iter().any(|row| row[column] != Cell::Empty))
            .collect()
    }

    /// The names of the others.
    pub fn unused(&self) -> Vec<&'static str> {
        let used = self.used();
        (0..)
            .zip(&self.headings)
            .filter(|(column, _)| !used.contains(column))
            .map(|(_, heading)| heading.name)
            .collect()
    }
}
