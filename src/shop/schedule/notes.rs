//! What a schedule says in words: what has happened, what is open, and how its figures come about.

use indexmap::IndexSet;

use super::rows::ScheduleRows;
use crate::error::Interface;
use crate::finding::{Code, Fact, Remedy, Severity};
use crate::render::Units;
use crate::render::words::{counted, sentence};
use crate::weld::DENSITY;
use crate::weld::conversion::rounded;

/// So many findings of one code are spelled out.
const EXAMPLES: usize = 3;

impl ScheduleRows<'_> {
    /// What the files say of themselves, and what the merge with the last schedule has found.
    pub fn news(&self) -> Vec<String> {
        let mut facts: Vec<&Fact> =
            self.revision.merged.findings.iter().map(|(_, finding)| &*finding.fact).collect();
        facts.sort_by_key(|fact| (fact.code != Code::RegisterMatched, fact.code));
        let mut lines: Vec<_> = self.revision.notes_on_files().collect();
        for facts in facts.chunk_by(|one, next| one.code == next.code) {
            let lead = if facts[0].code.severity() == Severity::Warning { "Warning: " } else { "" };
            let distinct: IndexSet<_> = facts.iter().map(|fact| fact.statement()).collect();
            lines.extend(
                distinct.iter().take(EXAMPLES).map(|statement| sentence(&format!("{lead}{statement}"))),
            );
            if let rest @ 1.. = distinct.len().saturating_sub(EXAMPLES) {
                lines.push(format!(
                    "{lead}There are {} like these; the columns Remarks, Recheck and History have them all.",
                    counted(rest, "more weld")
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
            notes.push(format!(
                "Open values or warnings on {open} of {all}: do not weld from a value that is marked open."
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
                "Not listed: weld data on {} that are no welds.",
                counted(elsewhere, "object")
            ));
        }
        notes.extend(revision.settings().sentence());
        notes
    }

    /// How the quantities come about, and what they leave out.
    pub fn method(&self) -> Vec<String> {
        let (units, all) = (self.style.units, counted(self.revision.welds().len(), "weld"));
        let density = match units {
            Units::In => format!("{} lb/in³", rounded(units.mass(25.4f64.powi(3) * 1e-9 * DENSITY), 4)),
            _ => format!("{DENSITY} kg/m³"),
        };
        let quantities: Vec<_> = self.revision.welds().map(|weld| weld.quantity()).collect();
        let mut notes = vec![
            format!(
                "Volume = section × welded length for each fillet side. The section is the solid's, else a², else z²/2. Mass = volume × {density}."
            ),
            "Welded length is that of one side. Element spacing is centre to centre.".to_owned(),
        ];
        if let count @ 1.. = quantities.iter().filter(|own| own.volume.is_none()).count() {
            notes.push(format!("Left out of volume and mass: {count} of {all} (no fillet, or section or length unknown or open)."));
        }
        if let count @ 1.. = quantities.iter().filter(|own| own.welded.is_none()).count() {
            notes.push(format!("Left out of welded length: {count} of {all} (plugs and spots, sides that differ, or length or pattern unknown or open)."));
        }
        let is_elsewhere = |entry: &super::row::ScheduleRow| {
            entry.weld().is_none() && entry.record().is_some_and(|record| !record.is_removed())
        };
        if let count @ 1.. = self.entries().filter(is_elsewhere).count() {
            notes.push(format!(
                "Left out of all totals: {} of welds that are in another part of the project.",
                counted(count, "row")
            ));
        }
        notes
    }
}
