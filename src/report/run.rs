//! One run of a command over its inputs, which every report is a view of.

use crate::finding::{Finding, Place};
use crate::migrate::welds::Occurrence;
use crate::migrate::{Plan, Report};
use crate::shop::{Revision, Survey};

/// The command that a report is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum Purpose {
    Migrate,
    Preview,
    Check,
}

/// What became of one input.
pub struct File {
    pub name: String,
    /// Nothing if it failed. Its one finding then says why.
    pub report: Option<Report>,
    failure: Vec<Finding>,
    /// Whether a migration changes it.
    pub changed: bool,
    /// Whether `check` has a reason to fail it.
    pub has_work: bool,
    /// Whether `--strict` kept it from being written.
    pub withheld: bool,
    /// The files that were written: the output, then any leftovers.
    pub outputs: Vec<String>,
    pub backup: Option<String>,
    /// Its unified diff, if a report needs that.
    pub diff: Vec<u8>,
    /// Where its welds are, if a report needs that.
    pub revision: Option<Revision>,
}

impl File {
    pub fn new(name: &str, report: Option<Report>) -> Self {
        Self {
            name: name.to_owned(),
            report,
            failure: Vec::new(),
            changed: false,
            has_work: false,
            withheld: false,
            outputs: Vec::new(),
            backup: None,
            diff: Vec::new(),
            revision: None,
        }
    }

    #[cfg(feature = "cli")]
    pub fn failed(name: &str, failure: Finding) -> Self {
        Self { failure: vec![failure], ..Self::new(name, None) }
    }

    /// Reads the input again for what its topics need: a migration knows no map numbers and no places.
    pub fn locate(&mut self, plan: &Plan) {
        let survey = plan.report.has_warnings().then(|| Survey::read(&self.name, plan.input, &plan.options));
        self.revision =
            survey.and_then(Result::ok).map(|survey| Revision::without_rows(survey, &plan.options));
    }

    pub fn findings(&self) -> &[Finding] {
        self.report.as_ref().map_or(&self.failure, |report| &report.findings)
    }

    pub fn has_warnings(&self) -> bool {
        self.report.as_ref().is_some_and(Report::has_warnings)
    }

    pub fn welds(&self) -> &[Occurrence] {
        self.report.as_ref().map_or(&[], |report| &report.welds.occurrences)
    }

    /// `IFC2X3 -> IFC4X3_ADD2`, or the one name if it stays.
    pub fn schemas(&self) -> String {
        match self.report.as_ref().map(|report| &report.schemas) {
            Some([from, to]) if from == to => from.clone(),
            Some([from, to]) => format!("{from} -> {to}"),
            None => "failed".to_owned(),
        }
    }
}

/// One run of a command, over all of its inputs.
pub struct Run {
    pub purpose: Purpose,
    /// In the order of the inputs.
    pub files: Vec<File>,
    /// As `--assume` gave them.
    pub assumptions: Vec<String>,
}

impl Run {
    pub fn reports(&self) -> impl Iterator<Item = &Report> {
        self.files.iter().flat_map(|file| &file.report)
    }

    #[cfg(feature = "cli")]
    pub fn has_only_failures(&self) -> bool {
        self.files.iter().all(|file| file.report.is_none())
    }
}

/// `#12 (line 20)`, or as much of that as is known.
pub fn whereabouts(place: Place) -> String {
    match (place.record(), place.line()) {
        (Some(record), Some(line)) => format!("{record} (line {line})"),
        (Some(record), None) => record.to_string(),
        (None, Some(line)) => format!("line {line}"),
        (None, None) => String::new(),
    }
}
