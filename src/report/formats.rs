//! The formats of a report.

use std::io::{self, Write};

use super::run::Run;
use super::{csv, html, json, markdown, text, topics, unified};
use crate::render::{Layout, bcf};

/// The formats of a report.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// Grouped, to fit a screen
    Text,
    /// For `patch` and `git apply`
    Unified,
    /// Everything, for programs
    Json,
    /// Everything, for a spreadsheet
    Csv,
    /// Short, for a pull request
    Markdown,
    /// One page with weld symbols, for review
    Html,
    /// BCF 2.1: a topic for each question, for a BIM tool
    Bcf,
}

impl Run {
    pub fn write(&self, format: Format, layout: &Layout, out: &mut dyn Write) -> io::Result<()> {
        let style = layout.style(self.reports().map(|report| report.welds.unit));
        match format {
            Format::Text => out.write_all(text::render(self, layout.colour).as_bytes()),
            Format::Unified if layout.colour => {
                self.files.iter().try_for_each(|file| out.write_all(unified::coloured(&file.diff).as_bytes()))
            }
            Format::Unified => self.files.iter().try_for_each(|file| out.write_all(&file.diff)),
            Format::Json => json::write(self, out),
            Format::Csv => csv::write(self, layout, out),
            Format::Markdown => out.write_all(markdown::render(self).as_bytes()),
            Format::Bcf => bcf::write(&topics::of(self, style), out),
            Format::Html => html::write(self, style, out),
        }
    }
}
