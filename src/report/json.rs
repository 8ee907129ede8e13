//! The JSON report. Its keys are a promise: add to them, and never rename or remove one.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::run::{ReportedFile, Run};
use super::verdict::Verdict;
use crate::finding::{Change, Datum, Fact, Finding, NamedValue, Place, Places, Remedy, Upgrade};
use crate::ifc::model::RecordCounts;
use crate::migrate::welds::Occurrence;
use crate::render::json::{Lazy, pretty};

pub fn write(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Top<'r, F> {
        format: u32,
        assumptions: &'r [String],
        files: F,
    }
    pretty(
        &Top {
            format: 1,
            assumptions: &run.settings().assumptions,
            files: Lazy(|| run.files.iter().map(|own| file(run, own))),
        },
        out,
    )
}

fn file<'r>(run: &'r Run, file: &'r ReportedFile) -> impl Serialize {
    #[derive(Serialize)]
    struct Entry<'r, W, F, C, U> {
        path: &'r str,
        kind: Option<&'static str>,
        schema: Option<&'r str>,
        new_schema: Option<&'r str>,
        length_unit_mm: Option<f64>,
        changed: bool,
        outputs: &'r [String],
        backup: Option<&'r str>,
        verdict: String,
        records: Option<RecordCounts>,
        config: Option<&'r String>,
        assumptions: &'r [String],
        mappings: &'r [String],
        welds: W,
        findings: F,
        changes: C,
        upgrades: U,
    }
    let report = file.report.as_ref();
    Entry {
        path: &file.name,
        kind: report.map(|report| report.format.name()),
        schema: report.map(|report| &*report.schemas[0]),
        new_schema: report.map(|report| &*report.schemas[1]),
        length_unit_mm: report.and_then(|report| report.welds.unit),
        changed: file.changed,
        outputs: &file.outputs,
        backup: file.backup.as_deref(),
        verdict: Verdict::of_file(run, file).text(),
        records: report.map(|report| report.records),
        config: file.settings.project_files.first(),
        assumptions: &file.settings.assumptions,
        mappings: &file.settings.mappings,
        welds: Lazy(|| file.welds().iter().map(weld)),
        findings: Lazy(|| file.findings().iter().map(finding)),
        changes: Lazy(move || report.into_iter().flat_map(|report| report.all_changes()).map(change)),
        upgrades: Lazy(move || report.into_iter().flat_map(|report| &report.upgrades).map(upgrade)),
    }
}

#[derive(Serialize)]
struct At {
    record: Option<u64>,
    line: Option<u64>,
}

fn at(place: Place) -> At {
    At { record: place.record().map(|id| id.0), line: place.line() }
}

fn weld(weld: &Occurrence) -> impl Serialize {
    #[derive(Serialize)]
    struct Entry<'r> {
        global_id: &'r str,
        name: Option<&'r str>,
        #[serde(flatten)]
        at: At,
        #[serde(serialize_with = "properties")]
        properties: &'r Occurrence,
        /// For each length that has a unit of its own, the millimetres in that.
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        own_units_mm: BTreeMap<&'static str, Option<f64>>,
        /// For each property that nobody may weld from yet, what it may be.
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        open: BTreeMap<&'static str, Vec<&'r Datum>>,
    }
    fn properties<S: Serializer>(weld: &&Occurrence, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(weld.properties())
    }
    let own_units = weld
        .weld()
        .written()
        .map(|(target, known)| (target, &known.measure))
        .filter(|(_, measure)| measure.own_unit.is_some());
    Entry {
        global_id: weld.global_id(),
        name: weld.name(),
        at: at(weld.place),
        properties: weld,
        open: weld.open_values().map(|(name, candidates, _)| (name, candidates)).collect(),
        own_units_mm: own_units
            .map(|(target, measure)| (target.name(), measure.unit.map(crate::finding::tidy)))
            .collect(),
    }
}

fn finding(finding: &Finding) -> impl Serialize {
    #[derive(Serialize)]
    struct Entry<'r, R> {
        code: &'static str,
        severity: &'static str,
        message: &'r str,
        global_id: Option<&'r str>,
        #[serde(flatten)]
        at: At,
        #[serde(serialize_with = "values")]
        values: &'r Fact,
        remedy: Option<R>,
    }
    fn values<S: Serializer>(fact: &&Fact, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(fact.sentence.values.iter().map(|(name, value)| (name, value)))
    }
    Entry {
        code: finding.code(),
        severity: finding.severity().name(),
        message: finding.message(),
        global_id: finding.global_id(),
        at: at(finding.place),
        values: &finding.fact,
        remedy: finding.fact.remedy.as_ref().map(remedy),
    }
}

fn remedy(remedy: &Remedy) -> impl Serialize {
    #[derive(Serialize)]
    struct Entry {
        kind: &'static str,
        text: String,
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        assume: &'static [&'static str],
    }
    Entry {
        kind: remedy.kind(),
        text: remedy.advice(crate::error::Interface::CommandLine),
        assume: remedy.assumptions(),
    }
}

fn change(change: Change) -> impl Serialize {
    #[derive(Serialize)]
    struct Entry {
        action: &'static str,
        global_id: Option<String>,
        #[serde(flatten)]
        at: At,
        old: NamedValue,
        new: NamedValue,
    }
    Entry {
        action: change.action.name(),
        global_id: change.global_id().map(String::from),
        at: at(change.place),
        old: change.old,
        new: change.new,
    }
}

fn upgrade(((entity, what), places): &(Upgrade, Places)) -> impl Serialize {
    #[derive(Serialize)]
    struct Entry<'r, R> {
        entity: &'r str,
        change: &'r str,
        count: usize,
        records: R,
    }
    Entry { entity, change: what, count: places.count(), records: Lazy(|| places.iter().map(at)) }
}
