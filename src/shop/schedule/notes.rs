//! What a schedule says in words: what has happened, what is open, and how its figures come about.

use indexmap::IndexSet;

use super::rows::ScheduleRows;
use crate::error::Interface;
use crate::finding::{Code, Remedy, Severity};
use crate::render::Units;
use crate::render::words::{counted, sentence};
use crate::shop::register::SheetFinding;
use crate::shop::revision::map_numbers;
use crate::weld::DENSITY;
use crate::weld::conversion::rounded;

/// So many findings of one code are spelled out.
const EXAMPLES: usize = 3;
/// So many map numbers of welds in doubt are listed.
const NUMBERS: usize = 8;

impl ScheduleRows<'_> {
    /// What the files say of themselves, and what the merge with the last schedule has found.
    pub fn news(&self) -> Vec<String> {
        let mut findings: Vec<_> = self.revision.merged.findings.iter().collect();
        findings
            .sort_by_key(|found| (found.finding.fact.code != Code::RegisterMatched, found.finding.fact.code));
        // The other findings on a weld start with its number. This one also stands in its row, and so does not.
        let statement = |found: &&SheetFinding| match found
            .weld
            .filter(|_| found.finding.fact.code == Code::AnswerDoubtful)
        {
            Some(weld) => format!("{}: {}", self.revision.weld(weld).merged.label, found.finding.statement()),
            None => found.finding.statement(),
        };
        let mut lines: Vec<_> = self.revision.notes_on_files().collect();
        for findings in findings.chunk_by(|one, next| one.finding.fact.code == next.finding.fact.code) {
            let lead = if findings[0].finding.severity() == Severity::Warning { "Warning: " } else { "" };
            let distinct: IndexSet<_> = findings.iter().map(statement).collect();
            lines.extend(
                distinct.iter().take(EXAMPLES).map(|statement| sentence(&format!("{lead}{statement}"))),
            );
            if let rest @ 1.. = distinct.len().saturating_sub(EXAMPLES) {
                lines.push(format!(
                    "{lead}{} of this kind; the columns Remarks, Recheck and History have them all.",
                    counted(rest, "more finding")
                ));
            }
        }
        lines
    }

    /// How many welds should not be welded yet.
    pub fn in_doubt(&self) -> usize {
        self.revision.merged.welds.iter().filter(|weld| weld.values.is_in_doubt()).count()
    }

    /// What would settle the open values, or find the welds.
    pub fn advice(&self) -> Vec<String> {
        let remedies: IndexSet<_> = self.revision.facts().filter_map(|fact| fact.remedy.as_ref()).collect();
        let advice = |remedy: &Remedy| match remedy {
            Remedy::Decide if self.style.interface == Interface::CommandLine => {
                "Fill in the open cells of the schedule as XLSX or CSV, and pass it back with --decisions."
                    .to_owned()
            }
            other => other.advice(self.style.interface),
        };
        remedies.into_iter().take(8).map(advice).collect()
    }

    /// What a reader must know before anyone welds by the schedule.
    pub fn cautions(&self) -> Vec<String> {
        let (revision, mut notes) = (self.revision, Vec::new());
        if let open @ 1.. = self.in_doubt() {
            let all = counted(revision.welds().len(), "weld");
            let numbers =
                map_numbers(revision.welds().filter(|weld| weld.merged.values.is_in_doubt()), NUMBERS);
            let have = if open == 1 { "has" } else { "have" };
            notes.push(format!(
                "{open} of {all} {have} an open value or a warning. Do not weld these yet: {numbers}."
            ));
        }
        notes.extend(
            revision
                .failed_inputs
                .iter()
                .map(|name| format!("{name} could not be read, and its welds are missing.")),
        );
        if let elsewhere @ 1.. = revision.facts().filter(|fact| fact.remedy == Some(Remedy::OWNER)).count() {
            notes.push(format!(
                "Weld data on something that is no weld is not listed ({}).",
                counted(elsewhere, "object")
            ));
        }
        notes.extend(revision.settings().sentence());
        notes
    }

    /// How the quantities come about, and what they leave out.
    pub fn method(&self) -> Vec<String> {
        let units = self.style.units;
        let density = match units {
            Units::In => format!("{} lb/in³", rounded(units.mass(25.4f64.powi(3) * 1e-9 * DENSITY), 4)),
            _ => format!("{DENSITY} kg/m³"),
        };
        let mut notes = vec![
            format!(
                "Volume = section × welded length for each fillet side. The section is the solid's, else a², else z²/2. Mass = volume × {density}."
            ),
            "Welded length is that of one side. Element spacing is centre to centre.".to_owned(),
            "A weld has no volume unless it is a fillet of known size and length. Plugs, spots, unequal sides and open patterns have no welded length.".to_owned(),
        ];
        notes.extend(self.rows_left_out());
        notes
    }

    /// Says how many rows count in no total, since their welds are in another part of the project.
    pub fn rows_left_out(&self) -> Option<String> {
        let is_elsewhere = |entry: &super::row::ScheduleRow| {
            entry.weld().is_none() && entry.record().is_some_and(|record| !record.is_removed())
        };
        let count = self.entries().filter(is_elsewhere).count();
        (count > 0).then(|| {
            format!("The totals leave out {} of another part of the project.", counted(count, "row"))
        })
    }
}
