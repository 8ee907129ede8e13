//! The JSON report. Its keys are a promise: add to them, and never rename or remove one.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::run::{File, Run};
use crate::finding::{Cell, Change, Datum, Finding, Place, Places, Subject, Upgrade};
use crate::migrate::welds::Weld;
use crate::weld::loose;

/// A list that is made as it is written.
struct Lazy<F>(F);

impl<F: Fn() -> I, I: IntoIterator<Item: Serialize>> Serialize for Lazy<F> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.0())
    }
}

pub fn write(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Top<'r, F> {
        format: u32,
        assumptions: &'r [String],
        files: F,
    }
    let top = Top { format: 1, assumptions: &run.assumptions, files: Lazy(|| run.files.iter().map(file)) };
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer_pretty(&mut out, &top)?;
    out.write_all(b"\n")?;
    out.flush()
}

fn file(file: &File) -> impl Serialize {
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
    At { record: place.record.map(|id| id.0), line: place.line() }
}

fn weld(weld: &Weld) -> impl Serialize {
    #[derive(Serialize)]
    struct Entry<'r> {
        global_id: &'r str,
        name: Option<&'r str>,
        #[serde(flatten)]
        at: At,
        #[serde(serialize_with = "properties")]
        properties: &'r Weld,
        /// For each length that has a unit of its own, the millimetres in that.
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        own_units_mm: BTreeMap<&'static str, Option<f64>>,
    }
    fn properties<S: Serializer>(weld: &&Weld, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(weld.properties())
    }
    let own_units = weld.measures().filter(|(_, measure)| measure.own_unit.is_some());
    Entry {
        global_id: weld.global_id(),
        name: weld.name(),
        at: at(weld.place),
        properties: weld,
        own_units_mm: own_units
            .map(|(target, measure)| (target.name(), measure.unit.map(loose::tidy)))
            .collect(),
    }
}

fn finding(finding: &Finding) -> impl Serialize {
    #[derive(Serialize)]
    struct Entry<'r> {
        code: &'static str,
        severity: &'static str,
        message: &'r str,
        global_id: Option<&'r str>,
        #[serde(flatten)]
        at: At,
    }
    Entry {
        code: finding.code(),
        severity: finding.severity().name(),
        message: finding.message(),
        global_id: finding.global_id(),
        at: at(finding.place),
    }
}

fn change((subject, change): (Option<&Subject>, Change)) -> impl Serialize {
    #[derive(Serialize)]
    struct Side {
        set: std::sync::Arc<str>,
        name: Option<std::sync::Arc<str>>,
        value: Option<Datum>,
    }
    #[derive(Serialize)]
    struct Entry<'r> {
        action: &'static str,
        global_id: Option<&'r str>,
        #[serde(flatten)]
        at: At,
        old: Side,
        new: Side,
    }
    let side = |Cell { set, name, value }| Side { set, name, value };
    Entry {
        action: change.action.name(),
        global_id: subject.map(|subject| &*subject.global_id),
        at: at(change.place),
        old: side(change.old),
        new: side(change.new),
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
