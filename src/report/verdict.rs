//! The first line of a report, and its last.

use serde::Serialize;

use super::run::{Purpose, ReportedFile, Run};
use crate::error::Interface;
use crate::format::sniff;
use crate::ifc::model::IdSet;
use crate::render::words::counted;

/// Whether a verdict is good news, asks for a decision, or tells of a failure.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Tone {
    Good,
    Open,
    Bad,
}

#[derive(Serialize)]
pub struct Verdict {
    pub tone: Tone,
    /// How the run went, and whether anybody has to act.
    pub headline: String,
    /// What else a reader must know at once, in whole sentences.
    pub remarks: Vec<String>,
}

impl Verdict {
    /// The headline with the remarks, on one line and without a last full stop.
    pub fn text(&self) -> String {
        [&self.headline].into_iter().chain(&self.remarks).map(String::as_str).collect::<Vec<_>>().join(". ")
    }

    pub fn of_run(run: &Run) -> Self {
        Self::of(run.purpose, &run.files)
    }

    /// The verdict on one file of several.
    pub fn of_file(run: &Run, file: &ReportedFile) -> Self {
        match &file.report {
            Some(_) => Self::of(run.purpose, std::slice::from_ref(file)),
            None => Self { tone: Tone::Bad, headline: "Failed".to_owned(), remarks: Vec::new() },
        }
    }

    fn of(purpose: Purpose, files: &[ReportedFile]) -> Self {
        let count = |wanted: fn(&ReportedFile) -> bool| files.iter().filter(|file| wanted(file)).count();
        let (failed, withheld) = (count(|file| file.report.is_none()), count(|file| file.withheld));
        let tone = if count(ReportedFile::has_warnings) > 0 { Tone::Open } else { Tone::Good };
        let (tone, outcome) = match purpose {
            _ if failed > 0 => (Tone::Bad, format!("{failed} of {} failed", counted(files.len(), "file"))),
            Purpose::Check if count(|file| file.has_work) > 0 => (Tone::Open, "Work is left".to_owned()),
            Purpose::Check => (tone, "Nothing is left to migrate".to_owned()),
            Purpose::Migrate if withheld > 0 => {
                (tone, format!("{} not written (--strict)", counted(withheld, "file")))
            }
            _ if count(|file| file.changed) == 0 => (tone, "Nothing to change".to_owned()),
            Purpose::Migrate => (tone, "Migrated".to_owned()),
            Purpose::Preview if tone == Tone::Open => (tone, "Review before migrating".to_owned()),
            Purpose::Preview => (tone, "Ready to migrate".to_owned()),
        };
        if failed == files.len() {
            return Self { tone, headline: outcome, remarks: Vec::new() };
        }
        Self {
            tone,
            headline: format!("{outcome}: {}", state(files)),
            remarks: sizes(files).into_iter().chain(weld_model_remark(files)).collect(),
        }
    }
}

/// How many welds there are, and whether anybody has to act.
fn state(files: &[ReportedFile]) -> String {
    let welds = counted(files.iter().map(|file| file.welds().len()).sum(), "weld");
    let are_definitions = files.iter().all(|file| is_of(file, sniff::InputFormat::Psd));
    let content = if are_definitions { counted(files.len(), "definition") } else { welds.clone() };
    match (files.iter().map(welds_in_doubt).sum(), files.iter().map(ReportedFile::warning_count).sum()) {
        (0, 0) => format!("{content}, no warnings"),
        (0, warnings) => format!("{content}, {} to read", counted(warnings, "warning")),
        (1, _) => format!("1 of {welds} needs a decision"),
        (in_doubt, _) => format!("{in_doubt} of {welds} need a decision"),
    }
}

fn welds_in_doubt(file: &ReportedFile) -> usize {
    let about_welds = file.findings().iter().filter(|finding| finding.fact.code.is_about_welds());
    let records: IdSet = about_welds.filter_map(|finding| finding.place.record()).collect();
    file.welds().iter().filter(|weld| weld.place.record().is_some_and(|id| records.contains(id))).count()
}

/// How many welds end with a size, and how many without.
fn sizes(files: &[ReportedFile]) -> Option<String> {
    let welds = files.iter().flat_map(ReportedFile::welds);
    let with_size = welds.clone().filter(|weld| weld.weld().has_size()).count();
    let have = |count: usize| if count == 1 { "has" } else { "have" };
    Some(match (with_size, welds.count() - with_size) {
        (0, 0) => return None,
        (_, 0) => "Every weld has a size".to_owned(),
        (0, _) => "No weld has a size".to_owned(),
        (with_size, without) => {
            format!(
                "{} {} a size, and {without} {} none",
                counted(with_size, "weld"),
                have(with_size),
                have(without)
            )
        }
    })
}

fn weld_model_remark(files: &[ReportedFile]) -> Option<String> {
    let has_cis2 = files.iter().any(|file| is_of(file, sniff::InputFormat::Cis2));
    has_cis2.then(|| "CIS/2 becomes a weld model, to lay over the steel model".to_owned())
}

fn is_of(file: &ReportedFile, format: sniff::InputFormat) -> bool {
    file.report.as_ref().is_some_and(|report| report.format == format)
}

pub fn last_step(run: &Run, interface: Interface) -> &'static str {
    let any = |wanted: fn(&ReportedFile) -> bool| run.files.iter().any(wanted);
    match run.purpose {
        _ if interface == Interface::Page => "The model that the reweld page saves has the changes below.",
        _ if any(|file| file.report.is_none()) => "Mend the files that failed, and run again on those.",
        Purpose::Migrate if any(|file| file.withheld) => {
            "Settle the warnings, or run again without --strict."
        }
        Purpose::Preview if any(|file| file.changed) => {
            "Nothing was written. `reweld migrate` makes these changes."
        }
        Purpose::Check if any(|file| file.has_work && file.changed) => {
            "`reweld migrate` makes the changes above."
        }
        _ if any(ReportedFile::has_warnings) => {
            "`reweld explain CODE` says more about a warning; an HTML report shows each weld."
        }
        _ if any(|file| !file.welds().is_empty()) => {
            "`reweld schedule MODEL -o welds.xlsx` lists the welds for a fabricator."
        }
        _ => "Nothing more to do.",
    }
}
