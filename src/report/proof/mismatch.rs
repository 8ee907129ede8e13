//! Where a file differs from what a migration makes.

use serde::Serialize;

use crate::error::Result;
use crate::finding::{Place, safe};
use crate::ifc::document::Document;
use crate::ifc::model::census::{Census, ChangedRecord};
use crate::ifc::model::{Model, Record};

/// A record, header or line that is not as the migration writes it.
#[derive(Debug, Serialize)]
pub struct Mismatch {
    /// Such as `#12`, or `the header`.
    pub subject: String,
    pub record: Option<u64>,
    /// The line in the new file, unless that lacks the subject.
    pub line: Option<u64>,
    /// What the migration writes, unless it writes no such thing.
    pub expected: Option<String>,
    /// What the new file has, unless it lacks the subject.
    pub found: Option<String>,
}

impl Mismatch {
    pub fn of_whole(subject: &str, expected: &str, found: Option<&str>) -> Self {
        let (expected, found) = (Some(expected.to_owned()), found.map(String::from));
        Self { subject: subject.to_owned(), record: None, line: None, expected, found }
    }

    pub fn sentence(&self) -> String {
        let line = self.line.map(|line| format!(" (line {line})")).unwrap_or_default();
        let state = match (&self.expected, &self.found) {
            (Some(_), Some(_)) => "differs",
            (Some(_), None) => "is missing",
            (None, _) => "is not from the migration",
        };
        format!("{}{line} {state}", self.subject)
    }
}

/// Line ends do not count, since git and editors convert them. Nor do comments between records.
pub fn find(expected: &Document, found: &Document) -> Result<Vec<Mismatch>> {
    match (expected, found) {
        (Document::Model(expected), Document::Model(found)) => {
            Ok(in_model(&expected.model(Vec::new())?, &found.model(Vec::new())?))
        }
        (Document::Definition(expected), Document::Definition(found)) => {
            Ok(in_lines("the definition", &expected.text, &found.text))
        }
        (Document::Model(_), _) => {
            Ok(vec![Mismatch::of_whole("the kind of file", "a model", Some("a definition"))])
        }
        (Document::Definition(_), _) => {
            Ok(vec![Mismatch::of_whole("the kind of file", "a definition", Some("a model"))])
        }
    }
}

fn in_model(expected: &Model, found: &Model) -> Vec<Mismatch> {
    let header = |model: &Model| String::from_utf8_lossy(&model.text[..model.header.end]).into_owned();
    let census = Census::of(expected, found);
    let text = |record: Record| shown(&String::from_utf8_lossy(record.spelling()));
    let mismatch = |expected: Option<Record>, own: Option<Record>| {
        let id = expected.or(own).map(|record| record.id);
        Mismatch {
            subject: id.map(|id| id.to_string()).unwrap_or_default(),
            record: id.map(|id| id.0),
            line: own.map(|record| found.place(record)).and_then(Place::line),
            expected: expected.map(text),
            found: own.map(text),
        }
    };
    let differs = |record: &&ChangedRecord| !without_line_ends(record.old).eq(without_line_ends(record.new));
    let changed =
        census.changed.iter().filter(differs).map(|record| mismatch(Some(record.old), Some(record.new)));
    let removed = census.removed.iter().map(|&record| mismatch(Some(record), None));
    let added = census.added.iter().map(|&record| mismatch(None, Some(record)));
    in_lines("the header", &header(expected), &header(found))
        .into_iter()
        .chain(changed)
        .chain(removed)
        .chain(added)
        .collect()
}

fn without_line_ends(record: Record<'_>) -> impl Iterator<Item = &u8> {
    record.spelling().iter().filter(|byte| !matches!(byte, b'\r' | b'\n'))
}

/// The lines between the equal start and the equal end of two texts.
fn in_lines(subject: &str, expected: &str, found: &str) -> Vec<Mismatch> {
    let [expected, found] = [expected, found].map(|text| text.replace("\r\n", "\n").replace('\r', "\n"));
    let [expected, found] = [&expected, &found].map(|text| text.lines().collect::<Vec<_>>());
    let start = expected.iter().zip(&found).take_while(|(one, other)| one == other).count();
    let (expected, found) = (&expected[start..], &found[start..]);
    let end = expected.iter().rev().zip(found.iter().rev()).take_while(|(one, other)| one == other).count();
    let (expected, found) = (&expected[..expected.len() - end], &found[..found.len() - end]);
    let differing =
        (0..expected.len().max(found.len())).filter(|&line| expected.get(line) != found.get(line));
    differing
        .map(|line| Mismatch {
            subject: format!("a line of {subject}"),
            record: None,
            line: Some((start + line.min(found.len()) + 1) as u64),
            expected: expected.get(line).map(|text| shown(text)),
            found: found.get(line).map(|text| shown(text)),
        })
        .collect()
}

fn shown(text: &str) -> String {
    safe::clipped(text.trim(), 400)
}
