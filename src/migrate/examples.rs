//! One record for each kind of change, as it was and as it is written.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::welds::{Occurrence, Welds, read_value};
use crate::finding::{Action, Change, Datum, Id, NamedValue, Place, most_frequent_first, safe};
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

/// The first record that has one kind of change.
struct FirstRecord {
    record: Option<Id>,
    /// What the record's property becomes, if the change is one of a property.
    new_property: Option<NamedValue>,
}

/// Precondition: `model` has all its edits.
pub fn of(model: &Model, welds: &Welds) -> Vec<Example> {
    let mut new_properties = FxHashMap::default();
    for record in model.new_records().take(KINDS * KINDS).filter(|record| record.is("IfcPropertySingleValue"))
    {
        let value = read_value(record).value().map(Datum::to_string);
        new_properties.entry((record.text("Name").into_owned(), value)).or_insert(record.id);
    }
    let example = |(what, FirstRecord { record, new_property }): (String, FirstRecord)| {
        let [old, mut new] = model.spellings(record?)?;
        // The source of a copy stays as it is, so the example shows a new record with the same name and value.
        if old == new {
            let NamedValue { name, value, .. } = new_property?;
            let copy = new_properties.get(&(name?.to_string(), value.map(|value| value.to_string())))?;
            [_, new] = model.spellings(*copy)?;
        }
        let shown = |text: &[u8]| {
            safe::clipped(&String::from_utf8_lossy(&text[..text.len().min(LONGEST + 1)]), LONGEST)
        };
        Some(Example { what, texts: [shown(&old), shown(&new)] })
    };
    first_records(model, welds).into_iter().filter_map(example).take(KINDS).collect()
}

/// Each kind of change in words, with its first record: the changes of properties, and then the upgrades.
fn first_records(model: &Model, welds: &Welds) -> IndexMap<String, FirstRecord> {
    let (mut kinds, mut seen) = (IndexMap::new(), FxHashSet::default());
    let of_welds =
        welds.all().filter(|weld| seen.insert(weld.outcome.number)).take(KINDS).flat_map(Occurrence::changes);
    let others = model.log.changes.iter().take(KINDS * KINDS).map(|(change, _)| change.clone());
    for Change { action, place, old, new, .. } in of_welds.chain(others) {
        if !matches!(action, Action::Held | Action::Left) && !old.set.is_empty() {
            let [from, to] = [&old, &new].map(|side| side.name.as_deref().unwrap_or(&side.set));
            let what = format!("{}: {from} {} to {to}", old.set, action.name());
            kinds.entry(what).or_insert(FirstRecord { record: place.record(), new_property: Some(new) });
        }
    }
    for ((entity, what), places) in most_frequent_first(&model.log.upgrades) {
        let record = places.iter().next().and_then(Place::record);
        kinds.insert(format!("{entity}: {what}"), FirstRecord { record, new_property: None });
    }
    kinds
}
