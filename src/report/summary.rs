//! A run in few words: equal changes and findings as groups, the verdict, and what to do next.
//! The text, Markdown and HTML reports are three layouts of this.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use serde::Serialize;

use super::run::{ReportedFile, Run, whereabouts};
use super::verdict::{Verdict, last_step};
use crate::error::Interface;
use crate::finding::{Action, Code, Datum, Finding, Remedy, Severity, Subject, safe};
use crate::migrate::Report;
use crate::migrate::welds::Outcome;
use crate::render::words::{Groups, counted};
use crate::weld::Target;

const EXAMPLES: usize = 3;

#[derive(Serialize)]
pub struct Summary {
    pub verdict: Verdict,

    pub weld_changes: Vec<ChangeGroup>,
    pub other_changes: Vec<ChangeGroup>,
    /// The most frequent upgrade comes first.
    pub upgrades: Vec<(usize, String)>,
    /// The groups of errors, and then those of warnings.
    pub problems: Vec<FindingGroup>,
    pub notes: Vec<FindingGroup>,
    pub next: Vec<String>,
}

#[derive(Serialize)]
pub struct ChangeGroup {
    pub count: usize,
    pub action: &'static str,
    pub set: String,
    pub old: String,
    pub new: String,
    /// A few of the values.
    pub examples: String,
}

#[derive(Serialize)]
pub struct FindingGroup {
    pub code: &'static str,
    pub severity: &'static str,
    pub title: &'static str,
    /// The advice for these findings, unless an earlier group has given it.
    pub advice: Vec<String>,
    pub count: usize,
    /// A few of the messages, each with where it was found.
    pub examples: Vec<(String, String)>,
}

impl Summary {
    pub fn of(run: &Run, interface: Interface) -> Self {
        let (mut problems, notes): (Vec<_>, Vec<_>) = finding_groups(run, interface)
            .into_iter()
            .partition(|group| group.severity != Severity::Note.name());
        problems.sort_by_key(|group| group.severity != Severity::Error.name());
        let advice = problems.iter().chain(&notes).flat_map(|group| group.advice.clone());
        Self {
            verdict: Verdict::of_run(run),

            weld_changes: weld_changes(run),
            other_changes: other_changes(run),
            upgrades: upgrades(run),
            next: advice
                .chain(where_numbers_are(run))
                .chain([last_step(run, interface).to_owned()])
                .collect(),
            problems,
            notes,
        }
    }

    pub fn upgraded_records(&self) -> usize {
        self.upgrades.iter().map(|(count, _)| count).sum()
    }
}

/// Says how to get the map numbers, if the report quotes welds without them.
fn where_numbers_are(run: &Run) -> Option<String> {
    let lacks_them = |file: &ReportedFile| {
        file.labels.is_none() && file.report.as_ref().is_some_and(Report::has_weld_warnings)
    };
    let advice =
        "For the map numbers of these welds, write the report as HTML, or run `reweld schedule MODEL`.";
    run.files.iter().any(lacks_them).then(|| advice.to_owned())
}

#[derive(Default)]
struct Tally<'r> {
    count: usize,
    /// One more than is shown, to know that there are more.
    values: Vec<(&'r Datum, Option<&'r Datum>)>,
}

/// What the changes of one group have in common.
#[derive(PartialEq, Eq, Hash)]
struct ChangeKey<'r> {
    action: Action,
    set: &'r str,
    old_name: &'r str,
    new_name: &'r str,
}

impl<'r> Tally<'r> {
    fn add(&mut self, count: usize, old: Option<&'r Datum>, new: Option<&'r Datum>) {
        self.count += count;
        let value = old
            .map(|old| (old, new))
            .filter(|value| self.values.len() <= EXAMPLES && !self.values.contains(value));
        self.values.extend(value);
    }
}

fn change_groups(tallies: Groups<ChangeKey, Tally>) -> Vec<ChangeGroup> {
    let example = |&(old, new): &(&Datum, Option<&Datum>)| {
        let [old, new] = [old, new.unwrap_or(old)].map(|value| safe::clipped(&value.to_string(), 30));
        if old == new { old } else { format!("'{old}' becomes {new}") }
    };
    let groups = tallies.into_iter().map(
        |(ChangeKey { action, set, old_name: old, new_name: new }, Tally { count, values })| {
            let more = (values.len() > EXAMPLES).then(|| "...".to_owned());
            let examples = values.iter().take(EXAMPLES).map(example).chain(more).collect::<Vec<_>>();
            // With commas alone, `A, B becomes C` would read as if both became C.
            let examples =
                examples.join(if values.iter().any(|(old, new)| new.is_some_and(|new| new != *old)) {
                    "; "
                } else {
                    ", "
                });
            let [set, old, new] = [set, old, new].map(|name| safe::clipped(name, 48));
            ChangeGroup { count, action: action.name(), set, old, new, examples }
        },
    );
    groups.collect()
}

fn weld_changes(run: &Run) -> Vec<ChangeGroup> {
    let mut outcomes = Groups::<_, (&Outcome, usize)>::default();
    for (file, report) in run.reports().enumerate() {
        report.welds.all().for_each(|weld| {
            let (_, count) = outcomes.entry((file, weld.outcome.number)).or_insert((&weld.outcome, 0));
            *count += 1;
        });
    }
    let mut tallies = Groups::<ChangeKey, Tally>::default();
    for (Outcome { placement, .. }, count) in outcomes.into_values() {
        for step in placement.steps.iter().filter(|step| step.is_change()) {
            let given = &step.origin.stored.given;

            for target in step.targets.iter().map(Some).chain(step.rest().map(|_| None)) {
                let new =
                    target.and_then(|target| placement.get(target)).map(|written| &written.measure.datum);
                let key = ChangeKey {
                    action: step.action,
                    set: step.set(),
                    old_name: &given.name,
                    new_name: target.map_or("", Target::name),
                };
                tallies.entry(key).or_default().add(count, given.raw.value(), new);
            }
        }
    }
    // What waits for a decision comes first, so that no limit cuts it off.
    tallies.sort_by_cached_key(|key, tally| (key.action != Action::Held, std::cmp::Reverse(tally.count)));
    change_groups(tallies)
}

fn other_changes(run: &Run) -> Vec<ChangeGroup> {
    let mut tallies = Groups::<ChangeKey, Tally>::default();
    let changes = run.reports().flat_map(|report| &report.changes);
    // A change outside any set is a record that the upgrade summary counts.
    for (change, places) in changes.filter(|(change, _)| !change.old.set.is_empty()) {
        let (old, new) = (&change.old, &change.new);
        let new_name = if change.action == Action::Left {
            "the leftovers"
        } else {
            new.name.as_deref().unwrap_or(&new.set)
        };
        let key = ChangeKey {
            action: change.action,
            set: &old.set,
            old_name: old.name.as_deref().unwrap_or("(the set)"),
            new_name,
        };
        tallies.entry(key).or_default().add(places.len(), old.value.as_ref(), new.value.as_ref());
    }
    change_groups(tallies)
}

fn upgrades(run: &Run) -> Vec<(usize, String)> {
    let mut counts = Groups::<_, usize>::default();
    for (upgrade, places) in run.reports().flat_map(|report| &report.upgrades) {
        *counts.entry(upgrade).or_default() += places.count();
    }
    counts.sort_by_cached_key(|_, &count| std::cmp::Reverse(count));
    counts
        .into_iter()
        .map(|((entity, what), count)| (count, safe::clipped(&format!("{entity}: {what}"), 120)))
        .collect()
}

type FindingInFile<'r> = (&'r ReportedFile, &'r Finding);

/// The findings of one code.
#[derive(Default)]
struct FindingsOfCode<'r> {
    count: usize,
    remedies: IndexSet<&'r Remedy, FxBuildHasher>,
    /// A few of the facts, by their message: how often each is found, and where first.
    examples: Groups<&'r str, (usize, Vec<FindingInFile<'r>>)>,
}

fn finding_groups(run: &Run, interface: Interface) -> Vec<FindingGroup> {
    let mut codes = BTreeMap::<Code, FindingsOfCode>::new();
    for (file, finding) in
        run.files.iter().flat_map(|file| file.findings().iter().map(move |found| (file, found)))
    {
        let FindingsOfCode { count, remedies, examples } = codes.entry(finding.fact.code).or_default();
        *count += 1;
        remedies.extend(finding.fact.remedy.as_ref().filter(|_| remedies.len() < EXAMPLES));
        if examples.len() < EXAMPLES || examples.contains_key(finding.message()) {
            let (count, first) = examples.entry(finding.message()).or_default();
            *count += 1;
            first.extend((first.len() < 2).then_some((file, finding)));
        }
    }
    let example = |(count, first): (usize, Vec<(&ReportedFile, &Finding)>)| {
        let places =
            first.iter().map(|(file, finding)| locate(run, file, finding)).filter(|place| !place.is_empty());
        // A count of further places says nothing unless some place is named.
        let is_placed = first.iter().any(|(file, finding)| !locate(run, file, finding).is_empty());
        let more = (is_placed && count > first.len())
            .then(|| format!("and {}", counted(count - first.len(), "other place")));
        let (_, finding) = first[0];
        (safe::clipped(&finding.fact.statement(), 220), places.chain(more).collect::<Vec<_>>().join("; "))
    };
    let mut said = FxHashSet::default();
    let groups = codes.into_iter().map(|(code, FindingsOfCode { count, remedies, examples })| FindingGroup {
        code: code.name(),
        severity: code.severity().name(),
        title: code.title(),
        advice: remedies
            .into_iter()
            .filter(|&remedy| said.insert(remedy))
            .map(|remedy| safe::clipped(&remedy.advice(interface), 400))
            .collect(),
        count,
        examples: examples.into_values().map(example).collect(),
    });
    groups.collect()
}

/// Where a finding is: its file if there are several, its weld's map number, its object and its record.
pub fn locate(run: &Run, file: &ReportedFile, finding: &Finding) -> String {
    let name = finding.subject.as_ref().and_then(Subject::name);
    let label = finding.subject.as_ref().and_then(|_| file.label(finding.place));
    let parts = [
        if run.files.len() > 1 { safe::line(&file.name).into_owned() } else { String::new() },
        label.map(|label| format!("{},", safe::clipped(label, 60))).unwrap_or_default(),
        name.map(|name| safe::clipped(name, 30)).unwrap_or_default(),
        whereabouts(finding.place),
    ];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}
