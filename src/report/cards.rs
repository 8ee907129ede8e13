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
    status: CardStatus,
    seams: String,
    sizes: String,
    #[serde(skip)]
    symbol: Symbol,
    sets: Vec<String>,
    rows: Vec<CardRow>,
    remarks: Vec<Remark>,
}

/// The cards stand in the order of these variants.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(into = "&'static str")]
enum CardStatus {
    NeedsDecision,
    Migrated,
    Unchanged,
    NoWeld,
}

impl From<CardStatus> for &'static str {
    fn from(status: CardStatus) -> Self {
        match status {
            CardStatus::NeedsDecision => "needs a decision",
            CardStatus::Migrated => "migrated",
            CardStatus::Unchanged => "unchanged",
            CardStatus::NoWeld => "type or other holder",
        }
    }
}

/// What happens to one property.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
struct CardRow {
    old_name: String,
    old_value: String,
    action: &'static str,
    new_name: String,
    new_value: String,
}

/// A finding or a change, without its place.
#[derive(PartialEq, Eq, Hash, Serialize)]
struct Remark {
    /// The severity of a finding, or `change`.
    kind: &'static str,
    code: &'static str,
    message: String,
}

impl Remark {
    fn of(fact: &Fact) -> Self {
        Self {
            kind: fact.code.severity().name(),
            code: fact.code.name(),
            message: safe::line(&fact.statement()).into_owned(),
        }
    }
}

/// What has the weld data that a card shows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Weld,
    /// A type, a bolt or a set that is attached to nothing.
    Other,
}

/// The equal welds that one card stands for.
struct CardMembers<'r> {
    owner: Owner,
    welds: Vec<&'r Occurrence>,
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

fn card(found: &Occurrence, owner: Owner, remarks: &Remarks, style: Style) -> Card {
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
            let [old_name, old_value, new_name, new_value] =
                [old.name.as_deref().unwrap_or_default(), &before, name, value]
                    .map(|text| safe::clipped(text, 200));
            rows.push(CardRow { old_name, old_value, action: step.action.name(), new_name, new_value });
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
        (row.action == Action::Left.name(), Target::named(&row.new_name).ok_or(()), row.clone())
    });
    sets.sort();
    let status = match owner {
        _ if remarks.on(found).iter().any(|fact| fact.code.severity() == Severity::Warning) => {
            CardStatus::NeedsDecision
        }
        Owner::Other => CardStatus::NoWeld,
        Owner::Weld if changed => CardStatus::Migrated,
        Owner::Weld => CardStatus::Unchanged,
    };
    let remarks = remarks.on(found).iter().copied().map(Remark::of).collect();
    let sets = sets.iter().map(|set| safe::clipped(set, 80)).collect();
    let [seams, sizes] = [seams(weld), sizes(weld, style.units)].map(|text| safe::clipped(&text, 80));
    Card { status, seams, sizes, symbol: Symbol::of(weld, style), sets, rows, remarks }
}

/// The cards of one file.
fn groups(file: &ReportedFile, style: Style) -> Groups<Card, CardMembers<'_>> {
    let remarks = Remarks::of(file.findings());
    let others = file.report.iter().flat_map(|report| &report.welds.others);
    // Welds that share an outcome have the same card, so it is made once.
    let mut alike = Groups::<_, Vec<&Occurrence>>::default();
    for (weld, owner) in
        file.welds().iter().map(|weld| (weld, Owner::Weld)).chain(others.map(|other| (other, Owner::Other)))
    {
        alike.entry((owner, weld.outcome.number, remarks.on(weld).len())).or_default().push(weld);
    }
    let mut groups = Groups::<Card, CardMembers>::default();
    for batch in Vec::from_iter(alike).chunks(BATCH) {
        let cards: Vec<_> =
            batch.par_iter().map(|((owner, ..), welds)| card(welds[0], *owner, &remarks, style)).collect();
        for (card, ((owner, ..), welds)) in cards.into_iter().zip(batch) {
            groups
                .entry(card)
                .or_insert(CardMembers { owner: *owner, welds: Vec::new() })
                .welds
                .extend(welds);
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
    all.sort_by_key(|(_, (card, members))| (card.status, std::cmp::Reverse(members.welds.len())));
    list(&all, |(file, (card, CardMembers { owner, welds }))| {
        let mut welds = welds.clone();
        welds.sort_by_key(|weld| (weld.place.line(), weld.place.record()));
        let member = |weld: &&Occurrence| {
            [
                file.label(weld.place).unwrap_or_default(),
                weld.name().unwrap_or_default(),
                weld.global_id(),
                &whereabouts(weld.place),
            ]
            .map(|text| safe::clipped(text, 200))
        };
        let file = Some(safe::line(&file.name).into_owned()).filter(|_| run.files.len() > 1);
        let values = context! {
                    card => Serde(card),
        is_undecided => card.status == CardStatus::NeedsDecision,
                    symbol => templates.symbol(&card.symbol)?,
                    members => Serde(welds.iter().map(member).collect::<Vec<_>>()),
                    noun => if *owner == Owner::Weld { "weld" } else { "holder" },
                    file => file.clone(),
                };
        let tags = [("Status", <&str>::from(card.status).to_owned()), ("Seam", card.seams.clone())]
            .into_iter()
            .chain(file.map(|name| ("File", name)));
        Ok(ListItem { html: templates.render("card.html", values)?, tags: tags.collect() })
    })
}

/// Every finding, and every change that is on no card.
pub fn details(run: &Run, templates: &PageTemplates) -> Result<List> {
    let mut details = Groups::<Remark, Vec<String>>::default();
    for file in &run.files {
        for finding in file.findings() {
            let key = Remark::of(&finding.fact);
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
            let message = safe::line(&format!("{} → {}", side(&change.old), side(&change.new))).into_owned();
            let key = Remark { kind: "change", code: change.action.name(), message };
            details
                .entry(key)
                .or_default()
                .extend(places.iter().map(|&place| format!("{prefix}{}", whereabouts(place))));
        }
    }
    list(&Vec::from_iter(details), |(Remark { kind, code, message }, places)| {
        let values =
            context! { kind => *kind, code => *code, message => message.clone(), places => Serde(places) };
        Ok(ListItem {
            html: templates.render("detail.html", values)?,
            tags: vec![("Kind", format!("{kind} {code}"))],
        })
    })
}
