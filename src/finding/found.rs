//! A finding: a fact, and the record that it is about.

use std::sync::Arc;

use super::catalogue::Fact;
use super::location::{Place, Subject};
use super::remedy::Remedy;
use super::severity::Severity;
use crate::error::Interface;

/// Something that a person may need to know about one record, or about the file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Finding {
    pub(crate) fact: Arc<Fact>,
    pub(crate) place: Place,
    pub(crate) subject: Option<Subject>,
}

impl Finding {
    pub(crate) fn new(place: Place, fact: impl Into<Arc<Fact>>) -> Self {
        Self { fact: fact.into(), place, subject: None }
    }

    /// A stable name for this kind of finding, such as `size-no-prefix`.
    pub fn code(&self) -> &'static str {
        self.fact.code.name()
    }

    /// How much the finding matters.
    pub fn severity(&self) -> Severity {
        self.fact.code.severity()
    }

    /// What was found. It may quote the model, control characters included.
    pub fn message(&self) -> &str {
        self.fact.message()
    }

    /// The message without the flag that settles it, for a program that has controls of its own.
    pub fn statement(&self) -> String {
        self.fact.statement()
    }

    /// What kind of thing settles it: `assume`, `decisions`, `mapping`, `modernise`, `migrate` or `advice`.
    pub fn remedy(&self) -> Option<&'static str> {
        self.fact.remedy.as_ref().map(Remedy::kind)
    }

    /// What to do about the finding, if anything.
    pub fn advice(&self) -> Option<String> {
        self.advice_for(Interface::CommandLine)
    }

    /// What to do about the finding, worded for `interface`.
    pub fn advice_for(&self, interface: Interface) -> Option<String> {
        self.fact.remedy.as_ref().map(|remedy| remedy.advice(interface))
    }

    /// The seam label that no table knows, if a line in a mapping's `[seams]` settles this finding.
    pub fn unknown_seam(&self) -> Option<&str> {
        if let Some(Remedy::AddSeam(label)) = &self.fact.remedy { Some(label) } else { None }
    }

    /// The arguments of [`Options::assume`](crate::Options::assume) of which any one settles it.
    pub fn assumptions(&self) -> &'static [&'static str] {
        self.fact.remedy.as_ref().map_or(&[], Remedy::assumptions)
    }

    /// The `#number` of the record.
    pub fn record(&self) -> Option<u64> {
        self.place.record().map(|id| id.0)
    }

    /// The line of the input.
    pub fn line(&self) -> Option<u64> {
        self.place.line()
    }

    /// The GlobalId of the weld or other object.
    pub fn global_id(&self) -> Option<&str> {
        self.subject.as_ref().map(|subject| subject.global_id())
    }
}
