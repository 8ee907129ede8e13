//! The formats of the schedule.

use std::io::{self, Write};
use std::path::Path;

use super::grid::Heading;
use super::rows::Schedule;
use super::{page, table, xlsx};
use crate::report::formats;
use crate::report::layout::Layout;
use crate::report::sheet::Csv;

/// The formats of the schedule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// For a terminal
    Table,
    /// With full values, in the order of the model
    Csv,
    /// A workbook, whose open cells can be filled in
    Xlsx,
    /// One page with weld symbols
    Html,
}

impl Format {
    pub(crate) const EXTENSIONS: &str = ".xlsx, .csv, .html or .txt";

    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        match formats::Format::of_path(path) {
            Some(formats::Format::Text) => Some(Self::Table),
            Some(formats::Format::Csv) => Some(Self::Csv),
            Some(formats::Format::Html) => Some(Self::Html),
            _ => path.extension()?.eq_ignore_ascii_case("xlsx").then_some(Self::Xlsx),
        }
    }
}

impl Schedule<'_> {
    /// CSV holds one table: the welds, or with `only_totals` the totals.
    pub fn write(
        &self,
        format: Format,
        layout: &Layout,
        only_totals: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match format {
            Format::Table => table::write(self, only_totals, out),
            Format::Xlsx => out.write_all(&xlsx::render(self).map_err(io::Error::other)?),
            Format::Html => page::write_schedule(self, out),
            Format::Csv => {
                let (table, mut csv) =
                    (if only_totals { self.totals() } else { self.table(false) }, Csv::new(layout, out)?);
                csv.row(table.headings.iter().map(Heading::cell))?;
                table.rows().try_for_each(|row| csv.row(row))?;
                csv.finish()
            }
        }
    }
}
