//! The formats of a report.

use std::io::{self, Write};

use super::run::Run;
use super::{csv, html, json, markdown, text, topics, unified};
use crate::render::{Layout, bcf};

/// The formats of a report.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ReviewFormat {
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
    pub fn write(&self, format: ReviewFormat, layout: &Layout, out: &mut dyn Write) -> io::Result<()> {
        let style = layout.style(self.reports().map(|report| report.welds.unit));
        match format {
            ReviewFormat::Text => out.write_all(text::render(self, layout).as_bytes()),
            ReviewFormat::Unified if layout.colour => {
                self.files.iter().try_for_each(|file| out.write_all(unified::coloured(&file.diff).as_bytes()))
            }
            ReviewFormat::Unified => self.files.iter().try_for_each(|file| out.write_all(&file.diff)),
            ReviewFormat::Json => json::write(self, out),
            ReviewFormat::Csv => csv::write(self, layout, out),
            ReviewFormat::Markdown => out.write_all(markdown::render(self).as_bytes()),
            ReviewFormat::Bcf => bcf::write(&topics::of(self, style), out),
            ReviewFormat::Html => html::write(self, style, out),
        }
    }
}
