//! One run of a command over its inputs, which every report is a view of.

use std::sync::Arc;

use crate::finding::{Finding, Place, Severity, sentences};
use crate::ifc::model::RecordCounts;
use crate::mapping::RuleName;
use crate::migrate::answers::WeldLabels;
use crate::migrate::welds::Occurrence;
use crate::migrate::{Report, Settings};
use crate::shop::Revision;
use crate::shop::viewpoints::Pictures;

/// The command that a report is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum Purpose {
    Migrate,
    Preview,
    Check,
}

/// What became of one input.
pub struct ReportedFile {
    pub name: String,
    /// A file that failed has no report. Its one finding then says why.
    pub report: Option<Report>,
    failure: Vec<Finding>,
    pub settings: Settings,
    /// Whether a migration changes the file.
    pub changed: bool,
    /// Whether `check` has a reason to fail the file.
    pub has_work: bool,
    /// Whether `--strict` kept the file from being written.
    pub withheld: bool,
    /// The files that were written: the output, then any leftovers.
    pub outputs: Vec<String>,
    pub backup: Option<String>,
    /// The file's unified diff, if a report needs it.
    pub diff: Vec<u8>,
    /// The map numbers of the file's welds, if a report quotes them.
    pub labels: Option<Arc<WeldLabels>>,
    /// Where the file's welds are, if a report needs that.
    pub revision: Option<Revision>,
    /// The snapshots of the file's topics, if a report needs those.
    pub pictures: Pictures,
}

impl ReportedFile {
    pub fn new(name: &str, report: Option<Report>) -> Self {
        Self {
            name: name.to_owned(),
            report,
            failure: Vec::new(),
            settings: Settings::default(),
            changed: false,
            has_work: false,
            withheld: false,
            outputs: Vec::new(),
            backup: None,
            diff: Vec::new(),
            labels: None,
            revision: None,
            pictures: Pictures::default(),
        }
    }

    #[cfg(feature = "cli")]
    pub fn failed(name: &str, failure: Finding) -> Self {
        Self { failure: vec![failure], ..Self::new(name, None) }
    }

    pub fn findings(&self) -> &[Finding] {
        self.report.as_ref().map_or(&self.failure, |report| &report.findings)
    }

    pub fn has_warnings(&self) -> bool {
        self.report.as_ref().is_some_and(Report::has_warnings)
    }

    /// The map number and piece of the weld at `place`, if they are known.
    pub fn label(&self, place: Place) -> Option<&str> {
        self.labels.as_ref()?.get(&place.record()?).map(String::as_str)
    }

    /// What became of the file's records, unless it failed.
    pub fn records(&self) -> Option<String> {
        records_in_words(self.report.iter())
    }

    pub fn warning_count(&self) -> usize {
        self.findings().iter().filter(|finding| finding.severity() == Severity::Warning).count()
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
    /// The files stand in the order of the inputs.
    pub files: Vec<ReportedFile>,
}

impl Run {
    /// Adds what only a whole run can tell: which rules of the user's mappings matched nothing.
    pub fn new(purpose: Purpose, mut files: Vec<ReportedFile>) -> Self {
        for mapping in Settings::joined(files.iter().map(|file| file.settings.clone())).mappings {
            let users = files.iter_mut().filter(|file| file.settings.mappings.contains(&mapping));
            let mut reports = users.filter_map(|file| file.report.as_mut());
            let Some(first) = reports.next() else { continue };
            let mut unmatched: Vec<_> =
                first.unmatched_rules.iter().filter(|rule| rule.mapping == mapping).cloned().collect();
            reports.for_each(|report| unmatched.retain(|rule| report.unmatched_rules.contains(rule)));
            // The properties of a set that was not found need no word of their own.
            let is_in_missing_set = |rule: &RuleName| {
                rule.property.is_some()
                    && unmatched.iter().any(|other| other.property.is_none() && other.set == rule.set)
            };
            let rules: Vec<_> =
                unmatched.iter().filter(|rule| !is_in_missing_set(rule)).map(ToString::to_string).collect();
            if !rules.is_empty() {
                let fact = sentences::rule_unmatched(&mapping, &rules.join(", "));
                first.add(Finding::new(Place::default(), fact));
            }
        }
        Self { purpose, files }
    }

    /// Every setting that is in force for any input of the run.
    pub fn settings(&self) -> Settings {
        Settings::joined(self.files.iter().map(|file| file.settings.clone()))
    }

    /// Whether some inputs were read with other settings than the rest.
    pub fn has_mixed_settings(&self) -> bool {
        self.files.iter().any(|file| file.settings != self.files[0].settings)
    }

    /// The record counts of all inputs together, unless they have all failed.
    pub fn records(&self) -> Option<String> {
        records_in_words(self.reports())
    }

    pub fn reports(&self) -> impl Iterator<Item = &Report> {
        self.files.iter().flat_map(|file| &file.report)
    }

    #[cfg(feature = "cli")]
    pub fn has_only_failures(&self) -> bool {
        self.files.iter().all(|file| file.report.is_none())
    }
}

fn records_in_words<'r>(reports: impl Iterator<Item = &'r Report>) -> Option<String> {
    let reports: Vec<_> = reports.collect();
    let counts: RecordCounts = reports.iter().map(|report| report.records).sum();
    let is_translated = reports.iter().any(|report| report.format.is_translated());
    let basis = if is_translated { " (ifcXML and CIS/2 count from their translation into STEP)" } else { "" };
    (!reports.is_empty()).then(|| format!("{counts}{basis}"))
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
