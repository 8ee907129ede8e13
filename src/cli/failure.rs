//! How a command ends.

use std::fmt::Display;

use super::args::SharedArgs;
use crate::error::Error;
use crate::finding::{Finding, Place, sentences};
use crate::report::{ReportedFile, Run};

/// Why a command or one of its inputs failed, in words that name the file.
#[derive(Debug, Clone)]
pub struct Failure {
    pub message: String,
    line: Option<u64>,
}

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), line: None }
    }

    pub fn about(file: impl Display, cause: impl Display) -> Self {
        Self::new(format!("{file}: {cause}"))
    }

    pub fn within(file: impl Display, error: &Error) -> Self {
        let separator = if error.line().is_some() { ',' } else { ':' };
        Self { message: format!("{file}{separator} {error}"), line: error.line() }
    }

    pub fn into_file(self, name: &str) -> ReportedFile {
        ReportedFile::failed(
            name,
            Finding::new(Place::new(None, self.line), sentences::input_failed(&self.message)),
        )
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Exit {
    Done = 0,
    Work = 1,
    Failed = 2,
}

impl Exit {
    pub fn of(run: &Run, flags: &SharedArgs) -> Self {
        match () {
            () if run.files.iter().any(|file| file.report.is_none()) => Self::Failed,
            () if run.files.iter().any(|file| file.has_work || flags.strict && file.has_warnings()) => {
                Self::Work
            }
            () => Self::Done,
        }
    }
}
