//! Rows of cells under their headings.

use rayon::prelude::*;

use super::cell::OutputCell;

/// The head of a column.
#[derive(serde::Serialize)]
pub struct Heading {
    pub name: String,
    /// The name for a screen or a page, which have less room than a spreadsheet.
    pub short: String,
    pub unit: &'static str,
    /// On a page, the columns of one group share a cell. Empty for a column that stands alone.
    pub group: &'static str,
}

impl Heading {
    pub fn new(name: &str, unit: &'static str) -> Self {
        Self { name: name.to_owned(), short: name.to_owned(), unit, group: "" }
    }

    pub fn short(self, short: &str) -> Self {
        Self { short: short.to_owned(), ..self }
    }

    /// The column's heading in a spreadsheet, which includes its unit.
    pub fn title(&self) -> String {
        if self.unit.is_empty() { self.name.clone() } else { format!("{} [{}]", self.name, self.unit) }
    }
}

/// A table whose rows are made when they are asked for, since a schedule may have millions of cells.
pub struct Table<'t> {
    pub headings: Vec<Heading>,
    pub count: usize,
    pub row: Box<dyn Fn(usize) -> Vec<OutputCell<'t>> + Sync + 't>,
}

impl<'t> Table<'t> {
    pub fn rows(&self) -> impl Iterator<Item = Vec<OutputCell<'t>>> {
        const RUN: usize = 4096;
        (0..self.count).step_by(RUN).flat_map(|start| {
            (start..self.count.min(start + RUN)).into_par_iter().map(&self.row).collect::<Vec<_>>()
        })
    }

    /// The columns that some row has a value in.
    pub fn used(&self) -> Vec<usize> {
        let mut has_value = vec![false; self.headings.len()];
        for row in self.rows() {
            has_value.iter_mut().zip(row).for_each(|(is_used, cell)| *is_used |= cell != OutputCell::Empty);
        }
        (0..has_value.len()).filter(|&column| has_value[column]).collect()
    }

    /// The names of the columns that are not `used`.
    pub fn unused(&self, used: &[usize]) -> String {
        let others = (0..).zip(&self.headings).filter(|(column, _)| !used.contains(column));
        others.map(|(_, heading)| &*heading.name).collect::<Vec<_>>().join(", ")
    }
}
