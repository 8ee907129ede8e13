//! The CSV report: one row for each change, upgraded record and finding, and a last one for each file.

use std::io::{self, Write};

use super::run::{ReportedFile, Run};
use super::verdict::Verdict;
use crate::finding::{self, Change, Place, Subject};
use crate::render::Layout;
use crate::render::cell::{Csv, OutputCell};

const HEADER: [&str; 15] = [
    "file",
    "kind",
    "code",
    "severity",
    "global_id",
    "name",
    "record",
    "line",
    "old_set",
    "old_name",
    "old_value",
    "new_set",
    "new_name",
    "new_value",
    "message",
];

#[derive(Default)]
struct ReportRow<'r> {
    kind: &'r str,
    code: &'r str,
    severity: &'r str,
    subject: Option<&'r Subject>,
    place: Place,
    change: Option<&'r Change>,
    message: &'r str,
}

pub fn write(run: &Run, layout: &Layout, out: &mut dyn Write) -> io::Result<()> {
    let mut csv = Csv::new(layout, out)?;
    csv.row(HEADER.map(OutputCell::text))?;
    for file in &run.files {
        rows(file, &mut |row| csv.row(cells(&file.name, &row)))?;
        let records = file.records().map(|records| format!("Records: {records}."));
        let sentences = [Some(Verdict::of_file(run, file).text() + "."), records, file.settings.sentence()];
        let message = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
        csv.row(cells(&file.name, &ReportRow { kind: "file", message: &message, ..ReportRow::default() }))?;
    }
    csv.finish()
}

fn rows(file: &ReportedFile, add: &mut dyn FnMut(ReportRow) -> io::Result<()>) -> io::Result<()> {
    for finding in file.findings() {
        let (code, severity, message) = (finding.code(), finding.severity().name(), finding.message());
        let (subject, place) = (finding.subject.as_ref(), finding.place);
        add(ReportRow { kind: "finding", code, severity, subject, place, message, change: None })?;
    }
    let Some(report) = &file.report else { return Ok(()) };
    for change in report.all_changes() {
        let (code, place, subject) = (change.action.name(), change.place, change.subject.as_ref());
        add(ReportRow {
            kind: "change",
            code,
            subject,
            place,
            change: Some(&change),
            ..ReportRow::default()
        })?;
    }
    for ((entity, what), places) in &report.upgrades {
        for place in places.iter() {
            add(ReportRow { kind: "upgrade", code: entity, place, message: what, ..ReportRow::default() })?;
        }
    }
    Ok(())
}

fn cells<'r>(file: &'r str, row: &ReportRow<'r>) -> impl Iterator<Item = OutputCell<'r>> {
    let side = |side: Option<&'r finding::NamedValue>| match side {
        Some(side) => [
            OutputCell::text(&*side.set),
            OutputCell::text(side.name.as_deref().unwrap_or_default()),
            side.value.as_ref().map(OutputCell::of).unwrap_or_default(),
        ],
        None => Default::default(),
    };
    let global_id = row.subject.map_or("", Subject::global_id);
    let name = row.subject.and_then(Subject::name).unwrap_or_default();
    let record = row.place.record().map(|id| OutputCell::text(id.to_string())).unwrap_or_default();
    let line = row.place.line().map(|line| OutputCell::number(line as f64)).unwrap_or_default();
    ([file, row.kind, row.code, row.severity, global_id, name].map(OutputCell::text).into_iter())
        .chain([record, line])
        .chain(side(row.change.map(|change| &change.old)))
        .chain(side(row.change.map(|change| &change.new)))
        .chain([OutputCell::text(row.message)])
}
