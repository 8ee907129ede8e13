//! Layers: 4.3 limits what may be on one, and an item may be on one only.

use rustc_hash::FxHashSet;

use crate::finding::{Id, sentences};
use crate::ifc::model::{Batch, Record};

pub fn assign_items(batch: &mut Batch) {
    let model = batch.model;
    let is_item =
        |record: &Record| record.is_a("IfcGeometricRepresentationItem") || record.is_a("IfcMappedItem");
    // Most layers hold whole representations, which may be on several.
    let shapes = model.schema.kinds(&["IfcShapeRepresentation"]);
    let layers = model.pick(&["IfcPresentationLayerAssignment"], |layer| {
        let plain = layer.is("IfcPresentationLayerAssignment")
            && layer
                .get("AssignedItems")
                .ids()
                .filter_map(|id| model.kind_of(id))
                .all(|kind| shapes.contains(kind));
        (!plain).then_some(layer)
    });
    let mut placed = FxHashSet::<Id>::default();
    for layer in layers {
        let old = layer.get("AssignedItems");
        let (mut new, mut dropped) = (Vec::new(), Vec::new());
        for id in old.ids() {
            let items: Vec<Record> = match model.get(id) {
                Some(found) if is_item(&found) => vec![found],
                Some(found)
                    if found.is("IfcShapeRepresentation") && layer.is("IfcPresentationLayerWithStyle") =>
                {
                    model.follow_all(found.get("Items")).filter(is_item).collect()
                }
                Some(found) if found.is("IfcStyledItem") => {
                    model.follow(found.get("Item")).filter(is_item).into_iter().collect()
                }
                Some(found) if !found.is("IfcShapeRepresentation") => Vec::new(),
                _ => {
                    new.push(id);
                    continue;
                }
            };
            let before = new.len();
            new.extend(items.iter().map(|item| item.id).filter(|&item| placed.insert(item)));
            if new.len() == before {
                dropped.push(id);
            }
        }
        let here: FxHashSet<Id> = new.iter().copied().collect();
        let is_here = |id: &Id| {
            here.contains(id)
                || model
                    .get(*id)
                    .and_then(|styled| styled.get("Item").id())
                    .is_some_and(|item| here.contains(&item))
        };
        let dropped: Vec<_> = dropped.iter().filter(|id| !is_here(id)).map(Id::to_string).collect();
        if !dropped.is_empty() {
            let fact = sentences::value_dropped_layer_items(&layer.text("Name"), &dropped.join(", "));
            batch.report(layer, fact);
        }
        if !new.iter().copied().eq(old.ids()) {
            batch.set_or_remove(layer, "AssignedItems", &new);
            batch.count(layer, "lists the geometric items themselves");
        }
    }
}
