//! The formats of the schedule.

use std::io::{self, Write};
use std::path::Path;

use super::grid::Heading;
use super::rows::Schedule;
use super::{page, table, xlsx};
use crate::report::formats;
use crate::report::sheet::{Csv, Dialect};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Xlsx,
    Html,
}

impl Format {
    pub const EXTENSIONS: &str = ".xlsx, .csv, .html or .txt";

    pub fn of_path(path: &Path) -> Option<Self> {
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
        dialect: Dialect,
        only_totals: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match format {
            Format::Table => table::write(self, only_totals, out),
            Format::Xlsx => out.write_all(&xlsx::render(self).map_err(io::Error::other)?),
            Format::Html => page::write_schedule(self, out),
            Format::Csv => {
                let (table, mut csv) =
                    (if only_totals { &self.totals } else { &self.table }, Csv::new(dialect, out)?);
                csv.row(table.headings.iter().map(Heading::cell))?;
                table.rows.iter().try_for_each(|row| csv.row(row.iter().cloned()))?;
                csv.finish()
            }
        }
    }
}
