//! A finding: a fact, and the record that it is about.

use std::sync::Arc;

use super::code::{Code, Severity};
use super::place::{Place, Subject};

/// Something that a person may need to know about one record, or about the file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Finding {
    pub(crate) code: Code,
    pub(crate) message: Arc<str>,
    pub(crate) place: Place,
    pub(crate) subject: Option<Arc<Subject>>,
}

impl Finding {
    pub(crate) fn new(code: Code, place: Place, message: impl Into<Arc<str>>) -> Self {
        Self { code, message: message.into(), place, subject: None }
    }

    /// A stable name for this kind of finding, such as `size-no-prefix`.
    pub fn code(&self) -> &'static str {
        self.code.name()
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }

    /// What was found. It may quote the model, control characters included.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The `#number` of the record.
    pub fn record(&self) -> Option<u64> {
        self.place.record.map(|id| id.0)
    }

    /// The line of the input.
    pub fn line(&self) -> Option<u64> {
        self.place.line()
    }

    /// The GlobalId of the weld or other object.
    pub fn global_id(&self) -> Option<&str> {
        self.subject.as_ref().map(|subject| &*subject.global_id)
    }
}
