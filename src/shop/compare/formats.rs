//! The formats of a comparison.

use std::io::{self, Write};

use super::differences::Comparison;
use super::{lists, page, summary, topics};
use crate::error::Result;
use crate::migrate::Options;
use crate::render::{Layout, bcf};
use crate::shop::survey::Survey;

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
    /// BCF 2.1: a topic for each kind of difference, for a BIM tool
    Bcf,
}

impl Comparison {
    /// Reads the old and the new model, each with its name.
    ///
    /// # Errors
    /// As [`Schedule::read`](crate::Schedule::read), for either.
    pub fn read(old: (&str, &[u8]), new: (&str, &[u8]), options: &Options) -> Result<Self> {
        let read = |(name, input)| Survey::read(name, input, options);
        let (old, new) = rayon::join(|| read(old), || read(new));
        Self::of(old?, new?, options)
    }

    /// Whether any weld was added, removed or changed.
    pub fn differs(&self) -> bool {
        !self.groups.is_empty()
    }

    /// Writes all of it.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, format: Format, layout: &Layout, mut out: impl Write) -> io::Result<()> {
        let (style, out) = (layout.style(self.files().map(|file| file.unit)), &mut out);
        match format {
            Format::Text => summary::text(self, style.units, out),
            Format::Json => lists::json(self, out),
            Format::Csv => lists::csv(self, layout, out),
            Format::Markdown => summary::markdown(self, style.units, out),
            Format::Bcf => bcf::write(&topics::of(self, style.units), out),
            Format::Html => page::write_comparison(self, style, out),
        }
    }
}
