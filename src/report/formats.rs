//! The formats of a report.

use std::io::{self, Write};
use std::path::Path;

use super::run::Run;
use super::sheet::Dialect;
use super::{csv, html, json, markdown, text};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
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
}

impl Format {
    pub const EXTENSIONS: &str = ".html, .json, .csv, .md, .diff or .txt";

    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "txt" | "text" | "log" => Self::Text,
            "diff" | "patch" => Self::Unified,
            "json" => Self::Json,
            "csv" => Self::Csv,
            "md" | "markdown" => Self::Markdown,
            "html" | "htm" => Self::Html,
            _ => return None,
        })
    }
}

impl Run {
    /// The text report comes with its colours, for the caller to keep or strip.
    pub fn write(&self, format: Format, dialect: Dialect, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Text => out.write_all(text::render(self).as_bytes()),
            Format::Unified => self.files.iter().try_for_each(|file| out.write_all(&file.diff)),
            Format::Json => json::write(self, out),
            Format::Csv => csv::write(self, dialect, out),
            Format::Markdown => out.write_all(markdown::render(self).as_bytes()),
            Format::Html => html::review::write_report(self, out),
        }
    }
}
