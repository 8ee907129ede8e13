//! IFC2X3's `IfcRelOverridesProperties`: an object has a shared set, with some properties replaced.
//! It gets a set of its own instead, which says the same in every schema.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::stored_property::read_value;
use crate::finding::{Action, Id, NamedValue, fold};
use crate::format::step::spell;
use crate::ifc::model::{Batch, IdSet, Model, Record, references};

/// Does so for the sets whose name is `wanted`.
pub fn flatten(model: &mut Model, wanted: impl Fn(&str) -> bool + Sync) {
    let overrides = model.pick(&["IfcRelOverridesProperties"], |relation| {
        let set = model
            .follow(relation.get("RelatingPropertyDefinition"))
            .filter(|set| set.is("IfcPropertySet"))?;
        wanted(&set.text("Name")).then_some((relation, set))
    });
    if overrides.is_empty() {
        return;
    }
    let sets: IdSet = overrides.iter().map(|(_, set)| set.id).collect();
    let (mut users, mut batch) = (references::count(model, &sets), model.batch());
    // The object may have the shared set by a plain relationship too.
    let replaced: FxHashSet<(Id, Id)> = overrides
        .iter()
        .flat_map(|(relation, set)| relation.get("RelatedObjects").ids().map(|object| (object, set.id)))
        .collect();
    for relation in model
        .all("IfcRelDefinesByProperties")
        .into_iter()
        .filter(|found| found.is("IfcRelDefinesByProperties"))
    {
        let [.., objects, set] = relation.first::<6>();
        let Some((set, place)) = set.id().and_then(|set| Some((set, sets.position(set)?))) else { continue };
        let others: Vec<_> = objects.ids().filter(|&object| !replaced.contains(&(object, set))).collect();
        if others.len() < objects.ids().count() {
            batch.set_or_remove(relation, "RelatedObjects", &others);
            users[place] -= usize::from(others.is_empty());
        }
    }
    for (relation, set) in overrides {
        let is_last = sets.position(set.id).is_some_and(|place| {
            users[place] = users[place].saturating_sub(1);
            users[place] == 0
        });
        let own =
            own_set(&mut batch, relation, set, if is_last { SetUser::Last } else { SetUser::OneOfSeveral });
        let [global_id, history, name, description, objects] = relation.first();
        if let Some(plain) = model.schema.entity("IfcRelDefinesByProperties") {
            batch.replace(
                relation,
                plain,
                &[global_id.0, history.0, name.0, description.0, objects.0, &spell::id(own)],
            );
            batch.count(relation, "becomes IfcRelDefinesByProperties, with a set of its own");
        }
    }
    let changes = batch.finish();
    model.apply(changes);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum SetUser {
    OneOfSeveral,
    Last,
}

/// The last user of a set takes over its record. The report then keeps the values that it replaces.
fn own_set(batch: &mut Batch, relation: Record, set: Record, user: SetUser) -> Id {
    let model = batch.model;
    let key = |property: Record| fold(&property.text("Name"));
    let mut members: Vec<_> = set.get("HasProperties").ids().collect();
    let mut places: IndexMap<_, _> =
        (0..).zip(&members).filter_map(|(place, &id)| Some((key(model.get(id)?), place))).collect();
    for new in model.follow_all(relation.get("OverridingProperties")) {
        let place = *places.entry(key(new)).or_insert(members.len());
        members.resize(members.len().max(place + 1), new.id);
        let old = model
            .get(std::mem::replace(&mut members[place], new.id))
            .filter(|old| user == SetUser::Last && old.id != new.id);
        if let Some(old) = old {
            let named = |property: Record| NamedValue {
                value: read_value(property).value().cloned(),
                ..NamedValue::new(&set.text("Name"), Some(&property.text("Name")))
            };
            batch.log.change(Action::Corrected, model.place(old), named(old), named(new));
            batch.release(old.id);
        }
    }
    let values = [("HasProperties", &spell::ids(members)[..])];
    if user == SetUser::Last {
        batch.set(set, &values);
        return set.id;
    }
    batch.copy(set, &relation.origin(), &values)
}
