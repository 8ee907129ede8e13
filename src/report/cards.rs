//! The lists of the report: a card for each group of equal welds, and every other detail.

use indexmap::IndexSet;
use minijinja::context;
use minijinja::value::Serde;
use rayon::prelude::*;
use serde::Serialize;

use super::run::{ReportedFile, Run, whereabouts};
use super::summary::locate;
use crate::finding::{Action, Fact, NamedValue, Severity, safe};
use crate::migrate::welds::{Occurrence, Outcome};
use crate::render::list::{BATCH, List, ListItem, list};
use crate::render::page::{PageTemplates, Result};
use crate::render::symbol::Symbol;
use crate::render::words::{Groups, Remarks, seams, sizes};
use crate::render::{Style, Units};
use crate::weld::{DataType, Measure, Target, conversion};

/// Everything that a card shows of a weld, apart from which weld it is.
#[derive(PartialEq, Eq, Hash, Serialize)]
struct Card {
    /// The lowest comes first.
    rank: u8,
    status: &'static str,
    seams: String,
    sizes: String,
    #[serde(skip)]
    symbol: Symbol,
    sets: Vec<String>,
    /// The name and value before, the action, and the name and value after.
    rows: Vec<[String; 5]>,
    /// The severity, code and message.
    remarks: Vec<(&'static str, &'static str, String)>,
}

fn with_unit(target: Target, measure: &Measure, units: Units) -> String {
    let is_length = target.data_type() == DataType::Length;
    match measure.unit.filter(|_| is_length).map(|size| (conversion::unit_name(size), measure.millimetres()))
    {
        Some((Some(name), _)) => format!("{} {name}", measure.datum),
        Some((None, Some(millimetres))) => format!("{} {}", units.length(millimetres), units.name()),
        _ => measure.datum.to_string(),
    }
}

fn card(found: &Occurrence, is_weld: bool, remarks: &Remarks, style: Style) -> Card {
    let (mut rows, mut sets, mut changed) = (Vec::new(), IndexSet::new(), false);
    let Outcome { weld, placement, .. } = &*found.outcome;
    for step in
        placement.steps.iter().filter(|step| step.action != Action::Unchanged || !step.targets.is_empty())
    {
        changed |= !matches!(step.action, Action::Unchanged | Action::Left | Action::Held);
        let old = step.old();
        sets.insert(format!("{}{}", old.set, if step.origin.inherited { " (on its type)" } else { "" }));
        let before = old.value.as_ref().map(ToString::to_string).unwrap_or_default();
        let mut add = |name: &str, value: &str| {
            rows.push(
                [old.name.as_deref().unwrap_or_default(), &before, step.action.name(), name, value]
                    .map(|text| safe::clipped(text, 200)),
            );
        };
        for target in step.targets.iter() {
            let written = placement
                .get(target)
                .map(|written| &written.measure)
                .or(weld.value(target).written().map(|known| &known.measure));
            add(
                target.name(),
                &written.map(|measure| with_unit(target, measure, style.units)).unwrap_or_default(),
            );
        }
        if step.rest().is_some() {
            add(
                if step.action == Action::Replaced { "each weld has its own" } else { "stays in its set" },
                "",
            );
        }
    }
    // What only stays is the least telling. The order of a set's records must not make a second card.
    rows.sort_by_cached_key(|row| {
        let [_, _, action, new_name, _] = row;
        (action == Action::Left.name(), Target::named(new_name).ok_or(()), row.clone())
    });
    sets.sort();
    let remark = |fact: &&Fact| {
        (fact.code.severity().name(), fact.code.name(), safe::line(&fact.statement()).into_owned())
    };
    let remarks: Vec<_> = remarks.on(found).iter().map(remark).collect();
    let (rank, status) = match () {
        () if remarks.iter().any(|(severity, ..)| *severity == Severity::Warning.name()) => {
            (0, "needs a decision")
        }
        () if !is_weld => (3, "type or other holder"),
        () if changed => (1, "migrated"),
        () => (2, "unchanged"),
    };
    let sets = sets.iter().map(|set| safe::clipped(set, 80)).collect();
    let [seams, sizes] = [seams(weld), sizes(weld, style.units)].map(|text| safe::clipped(&text, 80));
    Card { rank, status, seams, sizes, symbol: Symbol::of(weld, style), sets, rows, remarks }
}

/// Equal welds of one file, and whether they are welds at all.
fn groups(file: &ReportedFile, style: Style) -> Groups<Card, (bool, Vec<&Occurrence>)> {
    let remarks = Remarks::of(file.findings());
    let others = file.report.iter().flat_map(|report| &report.welds.others);
    // Welds that share an outcome have the same card, so it is made once.
    let mut alike = Groups::<_, Vec<&Occurrence>>::default();
    for (weld, is_weld) in
        file.welds().iter().map(|weld| (weld, true)).chain(others.map(|other| (other, false)))
    {
        alike.entry((is_weld, weld.outcome.number, remarks.on(weld).len())).or_default().push(weld);
    }
    let mut groups = Groups::<Card, (bool, Vec<&Occurrence>)>::default();
    for batch in Vec::from_iter(alike).chunks(BATCH) {
        let cards: Vec<_> = batch
            .par_iter()
            .map(|((is_weld, ..), welds)| card(welds[0], *is_weld, &remarks, style))
            .collect();
        for (card, ((is_weld, ..), welds)) in cards.into_iter().zip(batch) {
            groups.entry(card).or_insert((*is_weld, Vec::new())).1.extend(welds);
        }
    }
    groups
}

pub fn welds(run: &Run, style: Style, templates: &PageTemplates) -> Result<List> {
    let mut all: Vec<_> = run
        .files
        .iter()
        .flat_map(|file| groups(file, style).into_iter().map(move |group| (file, group)))
        .collect();
    all.sort_by_key(|(_, (card, (_, welds)))| (card.rank, std::cmp::Reverse(welds.len())));
    list(&all, |(file, (card, (is_weld, welds)))| {
        let mut welds = welds.clone();
        welds.sort_by_key(|weld| (weld.place.line(), weld.place.record()));
        let member = |weld: &&Occurrence| {
            [weld.name().unwrap_or_default(), weld.global_id(), &whereabouts(weld.place)]
                .map(|text| safe::clipped(text, 200))
        };
        let file = Some(safe::line(&file.name).into_owned()).filter(|_| run.files.len() > 1);
        let values = context! {
            card => Serde(card),
            symbol => templates.symbol(&card.symbol)?,
            members => Serde(welds.iter().map(member).collect::<Vec<_>>()),
            noun => if *is_weld { "weld" } else { "holder" },
            file => file.clone(),
        };
        let tags = [("Status", card.status.to_owned()), ("Seam", card.seams.clone())]
            .into_iter()
            .chain(file.map(|name| ("File", name)));
        Ok(ListItem { html: templates.render("card.html", values)?, tags: tags.collect() })
    })
}

/// Every finding, and every change that is on no card.
pub fn details(run: &Run, templates: &PageTemplates) -> Result<List> {
    let mut details = Groups::<(&str, &str, String), Vec<String>>::default();
    for file in &run.files {
        for finding in file.findings() {
            let key = (finding.severity().name(), finding.code(), finding.fact.statement());
            details
                .entry(key)
                .or_default()
                .extend(Some(locate(run, file, finding)).filter(|place| !place.is_empty()));
        }
    }
    for file in &run.files {
        let side = |NamedValue { set, name, value }: &NamedValue| {
            let name: Vec<&str> = [Some(&**set), name.as_deref()]
                .into_iter()
                .flatten()
                .filter(|part| !part.is_empty())
                .collect();
            name.join(".") + &value.as_ref().map(|value| format!(" = {value}")).unwrap_or_default()
        };
        let prefix = if run.files.len() > 1 { format!("{} ", safe::line(&file.name)) } else { String::new() };
        for (change, places) in file.report.iter().flat_map(|report| &report.changes) {
            let key =
                ("change", change.action.name(), format!("{} → {}", side(&change.old), side(&change.new)));
            details
                .entry(key)
                .or_default()
                .extend(places.iter().map(|&place| format!("{prefix}{}", whereabouts(place))));
        }
    }
    list(&Vec::from_iter(details), |((kind, code, message), places)| {
        let values = context! { kind => *kind, code => *code, message => safe::line(message).into_owned(), places => Serde(places) };
        Ok(ListItem {
            html: templates.render("detail.html", values)?,
            tags: vec![("Kind", format!("{kind} {code}"))],
        })
    })
}
