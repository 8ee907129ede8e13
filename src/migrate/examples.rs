//! One record for each kind of change, as it was and as it is written.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::welds::{Occurrence, Welds};
use crate::finding::{Action, Change, Id, safe};
use crate::ifc::model::Model;

/// A record is cut off after this many bytes.
const LONGEST: usize = 1500;
const KINDS: usize = 200;

#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "report"), expect(dead_code))]
pub struct Example {
    pub what: String,
    /// The record before and after. A text is empty where the record is new, or is removed.
    pub texts: [String; 2],
}

/// `model` has all its edits.
pub fn of(model: &Model, welds: &Welds) -> Vec<Example> {
    let mut kinds = IndexMap::<String, (Option<Id>, Option<Arc<str>>)>::new();
    let mut seen = FxHashSet::default();
    let of_welds =
        welds.all().filter(|weld| seen.insert(weld.outcome.number)).take(KINDS).flat_map(Occurrence::changes);
    for Change { action, place, old, new, .. } in
        of_welds.chain(model.log.changes.iter().take(KINDS * KINDS).map(|(change, _)| change.clone()))
    {
        if !matches!(action, Action::Held | Action::Left) && !old.set.is_empty() {
            let [from, to] = [&old, &new].map(|side| side.name.as_deref().unwrap_or(&side.set));
            kinds
                .entry(format!("{}: {from} {} to {to}", old.set, action.name()))
                .or_insert((place.record(), new.name));
        }
    }
    let mut upgrades: Vec<_> = model
        .log
        .upgrades
        .iter()
        .map(|((entity, what), places)| (format!("{entity}: {what}"), places))
        .collect();
    upgrades.sort_by(|one, other| other.1.count().cmp(&one.1.count()).then_with(|| one.0.cmp(&other.0)));
    kinds.extend(
        upgrades
            .into_iter()
            .map(|(what, places)| (what, (places.iter().next().and_then(|place| place.record()), None))),
    );

    let mut properties = FxHashMap::default();
    for record in model.new_records().take(KINDS * KINDS).filter(|record| record.is("IfcPropertySingleValue"))
    {
        properties.entry(record.text("Name")).or_insert(record.id);
    }
    let example = |(what, (record, name)): (String, (Option<Id>, Option<Arc<str>>))| {
        let [old, mut new] = model.spellings(record?)?;
        // The source of a copy stays as it is.
        if old == new {
            [_, new] = model.spellings(*properties.get(&*name?)?)?;
        }
        Some(Example {
            what,
            texts: [old, new].map(|text| {
                safe::clipped(&String::from_utf8_lossy(&text[..text.len().min(LONGEST + 1)]), LONGEST)
            }),
        })
    };
    kinds.into_iter().filter_map(example).take(KINDS).collect()
}
