//! The formats of a comparison.

use std::io::{self, Write};

use super::differences::Comparison;
use super::{lists, page, summary, topics};
use crate::error::Result;
use crate::migrate::Options;
use crate::render::Layout;
use crate::shop::survey::Survey;

/// The formats of a comparison.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ComparisonFormat {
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
    /// Reads each of the two models as [`Schedule::read`](crate::Schedule::read) does.
    pub fn read(old: (&str, &[u8]), new: (&str, &[u8]), options: &Options) -> Result<Self> {
        let ((old_name, old_input), (new_name, new_input)) = (old, new);
        let (old_survey, new_survey) = rayon::join(
            || Survey::read(old_name, old_input, options),
            || Survey::read(new_name, new_input, options),
        );
        Ok(Self::of(old_survey?, new_survey?, options)?.with_inputs([old_input, new_input]))
    }

    /// Keeps the files of the old and the new model, without which it cannot be written as BCF.
    pub(crate) fn with_inputs(self, inputs: [&[u8]; 2]) -> Self {
        if self.differs() { Self { inputs: inputs.map(<[u8]>::to_vec), ..self } } else { self }
    }

    /// Whether any weld was added, removed or changed.
    pub fn differs(&self) -> bool {
        !self.groups.is_empty()
    }

    /// Writes the whole document in `format`.
    ///
    /// # Errors
    /// Fails only if `out` cannot be written.
    pub fn write(&self, format: ComparisonFormat, layout: &Layout, mut out: impl Write) -> io::Result<()> {
        let (style, out) = (layout.style(self.files().map(|file| file.unit)), &mut out);
        match format {
            ComparisonFormat::Text => summary::text(self, style.units, out),
            ComparisonFormat::Json => lists::json(self, out),
            ComparisonFormat::Csv => lists::csv(self, layout, out),
            ComparisonFormat::Markdown => summary::markdown(self, style.units, out),
            ComparisonFormat::Bcf => {
                topics::write(self, self.inputs.each_ref().map(Vec::as_slice), layout, out)
            }
            ComparisonFormat::Html => page::write_comparison(self, style, out),
        }
    }
}

impl std::fmt::Debug for Comparison {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Comparison").field("verdict", &self.verdict()).finish_non_exhaustive()
    }
}
