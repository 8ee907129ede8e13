//! Material associations: only elements may have one, and a built element only one.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::finding::{Id, sentences};
use crate::format::step::{EntityKind, spell};
use crate::ifc::model::{Batch, Model, Record};
use crate::upgrade::leftover_values;

const ALLOWED: [&str; 4] = ["IfcElement", "IfcElementType", "IfcStructuralMember", "IfcPort"];

/// One association of one object. The fields give the order in which an object keeps its associations: a layer
/// set or a list before a plain material, and else the first in the file.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct MaterialUse {
    object: Id,
    is_plain_material: bool,
    /// The index of the association.
    relation: usize,
    kind: EntityKind,
}

/// An object that leaves an association.
struct Leaving {
    object: Id,
    /// Whether the association that the object keeps gives it the same material.
    keeps_same_material: bool,
}

/// Takes objects out of the associations that they may not have. The material's name stays on
/// them as a property.
pub fn limit(batch: &mut Batch) {
    let model = batch.model;
    let (allowed, built) = (model.schema.kinds(&ALLOWED), model.schema.kinds(&["IfcBuiltElement"]));
    let relations = model.all("IfcRelAssociatesMaterial");

    let mut uses: Vec<_> = (relations.par_iter().enumerate())
        .flat_map_iter(|(index, relation)| {
            let [.., objects, material] = relation.first::<6>();
            let plain = model.follow(material).is_some_and(|material| material.is("IfcMaterial"));
            objects.ids().filter_map(move |object| {
                Some(MaterialUse {
                    object,
                    is_plain_material: plain,
                    relation: index,
                    kind: model.kind_of(object)?,
                })
            })
        })
        .collect();
    uses.par_sort_unstable();
    uses.dedup();
    let mut leaving = FxHashMap::<usize, Vec<Leaving>>::default();
    for of_object in uses.chunk_by(|one, other| one.object == other.object) {
        let MaterialUse { object, relation: first, kind, .. } = of_object[0];
        let kept = if built.contains(kind) {
            1
        } else if allowed.contains(kind) {
            of_object.len()
        } else {
            0
        };
        for &MaterialUse { relation: index, .. } in &of_object[kept..] {
            let repeats = kept > 0
                && relations[index].get("RelatingMaterial") == relations[first].get("RelatingMaterial");
            leaving.entry(index).or_default().push(Leaving { object, keeps_same_material: repeats });
        }
    }
    for (relation, objects) in
        relations.iter().enumerate().filter_map(|(index, &relation)| Some((relation, leaving.get(&index)?)))
    {
        let gone: FxHashSet<Id> = objects.iter().map(|leaving| leaving.object).collect();
        batch.set_or_remove(
            relation,
            "RelatedObjects",
            &relation.get("RelatedObjects").ids().filter(|id| !gone.contains(id)).collect::<Vec<_>>(),
        );
        batch.count(relation, "loses the objects that may not have it");
        let losers: Vec<_> = objects
            .iter()
            .filter(|leaving| !leaving.keeps_same_material)
            .filter_map(|leaving| model.get(leaving.object))
            .collect();
        keep_name(batch, relation, &losers);
    }
}

fn keep_name(batch: &mut Batch, relation: Record, objects: &[Record]) {
    const SET: &str = "Legacy_IfcRelAssociatesMaterial";
    let name = batch
        .model
        .follow(relation.get("RelatingMaterial"))
        .map(|material| name_of(batch.model, material))
        .unwrap_or_default();
    let (occurrences, others): (Vec<Record>, Vec<Record>) =
        objects.iter().partition(|object| object.is_a("IfcObject"));
    for object in others {
        batch.report(object, sentences::value_dropped_material(&name, &object.class()));
    }
    if !occurrences.is_empty() {
        let property = leftover_values::add_single(
            batch,
            "Material",
            &spell::typed("IfcText", &spell::text(&name)),
            b"$",
        );
        let set = leftover_values::add_set(batch, relation, SET, &spell::ids([property]));
        leftover_values::attach(
            batch,
            relation,
            SET,
            set,
            &occurrences.iter().map(|object| object.id).collect::<Vec<_>>(),
        );
        occurrences
            .iter()
            .for_each(|&object| batch.report(object, sentences::value_kept_material(&SET, &name)));
    }
}

fn name_of(model: &Model, material: Record) -> String {
    let material = model.follow(material.get("ForLayerSet")).unwrap_or(material);
    let parts =
        model.follow_all(material.get("Materials")).chain(model.follow_all(material.get("MaterialLayers")));
    let names = parts
        .map(|part| model.follow(part.get("Material")).unwrap_or(part).text("Name"))
        .collect::<Vec<_>>()
        .join(", ");
    let own = material.get("Name").label().or(material.get("LayerSetName").label());
    own.map_or(names, String::from)
}

/// A layer set usage must be associated with something.
pub fn drop_unused(batch: &mut Batch) {
    let usages = batch.model.all("IfcMaterialLayerSetUsage");
    if usages.is_empty() {
        return;
    }
    let used: FxHashSet<Id> = batch
        .model
        .pick(&["IfcRelAssociatesMaterial"], |relation| relation.get("RelatingMaterial").id())
        .into_iter()
        .collect();
    for usage in usages.into_iter().filter(|usage| !used.contains(&usage.id)) {
        batch.remove(usage);
        let values = usage.values().map(|value| value.readable()).collect::<Vec<_>>().join(", ");
        batch.report(usage, sentences::value_dropped_layer_usage(&values));
    }
}
