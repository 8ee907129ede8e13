//! Points relationships and types at the sets that their objects now have.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::new_global_ids::{NewGlobalIds, derive};
use super::requested_edits::{Addition, Attachment, LinkEdit, Rewrite};
use crate::finding::{Id, sentences};
use crate::format::step::spell;
use crate::ifc::model::{AHEAD, Batch, Record};
use crate::ifc::sets::graph::definitions;

/// What changes in one relationship or type.
#[derive(Default)]
struct HolderEdits {
    /// For an owner and its old set, the set that takes its place, if any does.
    swaps: FxHashMap<(Id, Id), Option<Id>>,
    /// The further sets that a type gets.
    added: Vec<Id>,
}

impl HolderEdits {
    fn sets_of(&self, owner: Id, old: impl Iterator<Item = Id>) -> Vec<Id> {
        let swapped = old.filter_map(|set| self.swaps.get(&(owner, set)).copied().unwrap_or(Some(set)));
        swapped.chain(self.added.iter().copied()).collect()
    }
}

/// Each requested set has its record in `set_ids`, and its name in `names`.
pub fn write(
    rewrite: &mut Rewrite,
    set_ids: &[Option<Id>],
    names: &[Arc<str>],
    global_ids: &mut NewGlobalIds,
) {
    let (graph, model) = (rewrite.graph, rewrite.batch.model);
    let mut holders = BTreeMap::<Id, HolderEdits>::new();
    for (&link, &link_edit) in graph.links.iter().zip(&rewrite.link_edits) {
        let new = match link_edit {
            LinkEdit::Stays => continue,
            LinkEdit::Goes => None,
            LinkEdit::Becomes(requested) => set_ids[requested as usize],
        };
        let old = graph.sets[link.set].id;
        if new != Some(old) && !graph.is_unattached(link) {
            holders.entry(link.via).or_default().swaps.insert((link.owner, old), new);
        }
    }
    for Addition { owner, requested, .. } in
        rewrite.additions.iter().filter(|new| matches!(new.attachment, Attachment::Listed))
    {
        holders.entry(*owner).or_default().added.extend(set_ids[*requested as usize]);
    }
    rewrite.additions.retain(|new| matches!(new.attachment, Attachment::Related(_)));
    rewrite.additions.sort_by_key(|new| new.requested);
    let batch = &mut rewrite.batch;
    for (record, holder) in holders.iter().filter_map(|(&id, holder)| Some((model.get(id)?, holder))) {
        if record.is_a("IfcTypeObject") {
            let sets = holder.sets_of(record.id, record.get("HasPropertySets").ids());
            batch.set(
                record,
                &[("HasPropertySets", &if sets.is_empty() { spell::null() } else { spell::ids(sets) })],
            );
        } else {
            split(batch, record, holder, global_ids);
        }
    }
    let relations: Vec<_> = rewrite.additions.chunk_by(|one, next| one.requested == next.requested).collect();
    let job = |index: usize| {
        if let Some(&&[Addition { owner, attachment: Attachment::Related(origin), .. }, ..]) =
            relations.get(index + AHEAD)
        {
            model.warm([owner, origin]);
        }
        let all = relations[index];
        let Addition { owner, attachment: Attachment::Related(origin), requested, .. } = all[0] else {
            return None;
        };
        let (origin, name) = (model.get(origin)?, &names[requested as usize]);
        // The set itself may be made from the same record.
        let what: &str = if origin.is_a("IfcRelationship") { name } else { &format!("{name} relation") };
        Some(((origin, all, set_ids[requested as usize]?), Some(derive(origin, what, model.get(owner)))))
    };
    global_ids.each(batch, relations.len(), job, |&(origin, all, set), global_id, batch| {
        let objects = spell::ids(all.iter().map(|new| new.owner));
        let values = [("RelatedObjects", &objects[..]), ("RelatingPropertyDefinition", &spell::id(set))];
        global_id.map_or(set, |id| batch.add_as("IfcRelDefinesByProperties", id, origin, &values))
    });
}

/// Gives each group of objects that ends up with the same sets a relationship of its own.
fn split(batch: &mut Batch, relation: Record, holder: &HolderEdits, global_ids: &mut NewGlobalIds) {
    let (old_objects, old_definition) =
        (relation.get("RelatedObjects"), relation.get("RelatingPropertyDefinition"));
    let [_, _, name, description] = relation.first();
    let old_sets: Vec<Id> = definitions(old_definition).collect();
    let mut groups = IndexMap::<Vec<Id>, Vec<Id>, FxBuildHasher>::default();
    for object in old_objects.ids() {
        groups.entry(holder.sets_of(object, old_sets.iter().copied())).or_default().push(object);
    }
    groups.shift_remove(&Vec::new());
    if groups.is_empty() {
        return remove_rooted(batch, relation);
    }
    let heir = groups.get_index_of(&old_sets).unwrap_or(0);
    for (place, (sets, objects)) in groups.iter().enumerate() {
        let definition = match sets[..] {
            _ if *sets == old_sets => old_definition.0.to_vec(),
            [only] => spell::id(only),
            _ => spell::typed("IfcPropertySetDefinitionSet", &spell::ids(sets.iter().copied())),
        };
        let all = objects.iter().copied().eq(old_objects.ids());
        let listed = if all { old_objects.0.to_vec() } else { spell::ids(objects.iter().copied()) };
        let values = [("RelatedObjects", &listed[..]), ("RelatingPropertyDefinition", &definition)];
        if place == heir {
            batch.set(relation, &values);
        } else {
            let global_id = global_ids.unique(derive(relation, "split", batch.model.get(objects[0])));
            // A copy would read the whole list of objects again, for each group.
            batch.add_as(
                "IfcRelDefinesByProperties",
                &global_id,
                relation,
                &[values[0], values[1], ("Name", name.0), ("Description", description.0)],
            );
        }
    }
}

pub fn remove_rooted(batch: &mut Batch, record: Record) {
    if let Some(description) = record.get("Description").label() {
        let (class, name) = (record.class(), record.text("Name"));
        batch.report(record, sentences::description_dropped(&class, &name, &description));
    }
    batch.remove(record);
    batch.log.released.extend(record.get("OwnerHistory").id());
}
