//! What the page shows beside the verdict, as JSON. Its script reads these fields, and never a sentence.

use std::collections::{BTreeSet, HashMap};

use reweld::{Finding, Interface, RevisionStatus, ScheduledWeld, Severity};
use serde_json::{Value, json};

/// The notes that a user of the page must see. The report has the others.
const NOTES: [&str; 6] = [
    "register-matched",
    "pieces-removed",
    "sheet-not-read",
    "welds-not-exported",
    "converted-from-cis2",
    "rule-unmatched",
];

pub fn is_on_a_weld(finding: &Finding) -> bool {
    finding.severity() == Severity::Warning && finding.global_id().is_some()
}

fn label(weld: &ScheduledWeld) -> String {
    match (&weld.map_number, weld.piece) {
        (Some(number), Some(piece)) => format!("{number} on piece {piece}"),
        (Some(number), None) => number.clone(),
        (None, _) => format!("{} {}", weld.name, weld.global_id),
    }
}

/// The findings by code. Each distinct statement names its welds by their map numbers, or else its lines.
pub fn findings(findings: &[Finding], welds: &[ScheduledWeld]) -> Value {
    let by_id: HashMap<_, _> = welds.iter().map(|weld| (&*weld.global_id, weld)).collect();
    let place = |finding: &Finding| {
        let weld = finding.global_id().and_then(|id| by_id.get(id).copied());
        weld.map(label).or_else(|| finding.line().map(|line| format!("line {line}")))
    };
    let is_shown = |finding: &Finding| {
        finding.severity() == Severity::Warning
            || matches!(finding.remedy(), Some("mapping" | "modernise"))
            || NOTES.contains(&finding.code())
    };
    let groups = findings.chunk_by(|one, next| one.code() == next.code()).filter(|group| is_shown(&group[0]));
    let groups = groups.map(|group| {
        let mut statements = Vec::<(String, Vec<String>)>::new();
        let mut places = HashMap::new();
        for finding in group {
            let index = *places.entry(finding.statement()).or_insert_with(|| {
                statements.push((finding.statement(), Vec::new()));
                statements.len() - 1
            });
            let (_, named) = &mut statements[index];
named.extend(place(finding));
        }
        let questions: BTreeSet<_> = group.iter().map(|finding| finding.assumptions().first().and_then(|answer| answer.split('=').next())).collect();
        json!({
            "isWarning": group[0].severity() == Severity::Warning,
            "statements": statements.iter().map(|(text, places)| json!({"text": text, "places": places})).collect::<Value>(),
            "advice": group.iter().filter_map(|finding| finding.advice_for(Interface::Page)).take(50).collect::<BTreeSet<_>>(),
            "offersDraft": group.iter().any(|finding| finding.remedy() == Some("mapping") && finding.unknown_seam().is_none()),
            "offersModernise": group[0].remedy() == Some("modernise"),
            // The key of the question that asks about all of them, if there is one.
            "question": questions.first().filter(|_| questions.len() == 1),
        })
    });
    groups.collect()
}

pub fn unknown_seams(findings: &[Finding]) -> BTreeSet<&str> {
    findings.iter().filter_map(Finding::unknown_seam).collect()
}

/// The welds that are new, changed, removed or to be rechecked since the last schedule.
pub fn revision(welds: &[ScheduledWeld]) -> Value {
    let list = |title: &str, is_wanted: &dyn Fn(&ScheduledWeld) -> bool| {
        let own = welds
            .iter()
            .filter(|weld| is_wanted(weld))
            .map(|weld| json!({"label": label(weld), "change": weld.what_changed}));
        json!({"title": title, "welds": own.collect::<Value>()})
    };
    json!([
        list("To be rechecked", &|weld| weld.needs_recheck),
        list("Changed", &|weld| weld.status == Some(RevisionStatus::Changed)),
        list("New", &|weld| weld.status == Some(RevisionStatus::New)),
        list("Removed", &|weld| weld.status == Some(RevisionStatus::Removed)),
    ])
}
