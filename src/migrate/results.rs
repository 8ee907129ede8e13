//! What there is to say about one input.

use super::examples::Example;
use super::welds::{Occurrence, Welds};
use crate::finding::{Change, Finding, Log, Place, Places, Upgrade, most_frequent_first};
use crate::format::sniff::InputFormat;
use crate::ifc::model::RecordCounts;
use crate::mapping::RuleName;

/// The part of a plan that outlives its input.
#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "report"), expect(dead_code))]
pub struct Report {
    pub format: InputFormat,
    /// The schemas of the input and of the output.
    pub schemas: [String; 2],
    pub welds: Welds,
    pub findings: Vec<Finding>,
    /// Changes other than weld values.
    pub changes: Vec<(Change, Vec<Place>)>,
    /// The most frequent upgrade comes first.
    pub upgrades: Vec<(Upgrade, Places)>,
    pub examples: Vec<Example>,
    pub records: RecordCounts,
    /// The rules of the user's mappings that match nothing in this input.
    pub unmatched_rules: Vec<RuleName>,
}

impl Report {
    pub fn new(format: InputFormat, schemas: [String; 2], welds: Welds, log: Log) -> Self {
        let Log { mut findings, changes, upgrades, .. } = log;
        findings.sort_by_key(|finding| finding.fact.code);
        let upgrades = most_frequent_first(upgrades);
        Self {
            format,
            schemas,
            welds,
            findings,
            changes,
            upgrades,
            examples: Vec::new(),
            records: RecordCounts::default(),
            unmatched_rules: Vec::new(),
        }
    }

    /// Adds a finding after the others of its code.
    #[cfg(feature = "report")]
    pub fn add(&mut self, finding: Finding) {
        self.findings
            .insert(self.findings.partition_point(|other| other.fact.code <= finding.fact.code), finding);
    }

    #[cfg(feature = "report")]
    pub fn has_warnings(&self) -> bool {
        self.findings.iter().any(|finding| finding.severity() == crate::finding::Severity::Warning)
    }

    #[cfg(feature = "report")]
    pub fn has_weld_warnings(&self) -> bool {
        !self.welds.occurrences.is_empty()
            && self.findings.iter().any(|finding| finding.fact.code.is_about_welds())
    }

    /// Every change of a property or a set.
    pub fn all_changes(&self) -> impl Iterator<Item = Change> {
        let others = self
            .changes
            .iter()
            .flat_map(|(change, places)| places.iter().map(|&place| Change { place, ..change.clone() }));
        self.welds.all().flat_map(Occurrence::changes).chain(others)
    }
}
