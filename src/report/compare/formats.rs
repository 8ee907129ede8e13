//! The formats of a comparison.

use std::io::{self, Write};

use super::differences::Comparison;
use super::{lists, page, summary};
use crate::report::layout::Layout;

/// The formats of a comparison.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// Grouped, to fit a screen
    Text,
    /// Everything, for programs
    Json,
    /// Everything, for a spreadsheet
    Csv,
    /// Short, for a pull request
    Markdown,
    /// One page with the old and the new symbols
    Html,
}

impl Comparison<'_> {
    pub fn write(&self, format: Format, layout: &Layout, out: &mut dyn Write) -> io::Result<()> {
        let style = layout.style(&self.run.files);
        match format {
            Format::Text => summary::text(self, style.units, out),
            Format::Json => lists::json(self, out),
            Format::Csv => lists::csv(self, layout, out),
            Format::Markdown => summary::markdown(self, style.units, out),
            Format::Html => page::write_comparison(self, style, out),
        }
    }
}
