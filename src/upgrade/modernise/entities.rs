//! Deprecated entities that have a successor, and the subcontexts that 4.3 expects.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::finding::Id;
use crate::format::step::spell;
use crate::ifc::model::{Batch, Record};
use crate::limits::PLACEMENT_DEPTH;

/// A covering becomes a part of its element, and is in a storey or an assembly only through that.
/// One that covers several elements, or is a part of something else, cannot.
pub fn coverings(batch: &mut Batch) {
    let model = batch.model;
    let relations = model.all("IfcRelCoversBldgElements");
    let holders = if relations.is_empty() {
        Vec::new()
    } else {
        model.pick(&["IfcRelAggregates", "IfcRelContainedInSpatialStructure"], Some)
    };
    let parts = holders.iter().filter(|holder| holder.is("IfcRelAggregates")).filter_map(|holder| {
        let whole = holder.get("RelatingObject").id()?;
        Some(holder.get("RelatedObjects").ids().map(move |part| (part, whole)))
    });
    let mut wholes: FxHashMap<Id, Id> = parts.flatten().collect();
    let mut moved = FxHashSet::default();
    for relation in relations {
        let [.., element, coverings] = relation.first::<6>();
        let above: Vec<_> = std::iter::successors(element.id(), |part| wholes.get(part).copied())
            .take(PLACEMENT_DEPTH)
            .collect();
        let can_move = |covering| {
            !moved.contains(&covering)
                && !above.contains(&covering)
                && wholes.get(&covering).is_none_or(|whole| above.contains(whole))
        };
        if let Some(element) = element.id().filter(|_| coverings.ids().all(can_move)) {
            rename(batch, relation, "IfcRelAggregates");
            moved.extend(coverings.ids());
            wholes.extend(coverings.ids().map(|covering| (covering, element)));
        }
    }
    for holder in holders {
        let attribute = if holder.is("IfcRelAggregates") { "RelatedObjects" } else { "RelatedElements" };
        let (leaving, staying): (Vec<_>, Vec<_>) =
            holder.get(attribute).ids().partition(|id| moved.contains(id));
        if !leaving.is_empty() {
            batch.set_or_remove(holder, attribute, &staying);
            batch.count(holder, "holds coverings through their elements");
        }
    }
}

/// Gives a record the name of a successor whose attributes stand in the same places.
fn rename(batch: &mut Batch, record: Record, successor: &str) {
    if let Some(entity) = batch.model.schema.entity(successor) {
        batch.replace(record, entity, &record.values().map(|value| value.0).collect::<Vec<_>>());
        batch.count(record, format!("becomes {successor}"));
    }
}

pub fn material_lists(batch: &mut Batch) {
    let model = batch.model;
    for list in model.all("IfcMaterialList") {
        let constituent = |material: Record| {
            batch.add(
                "IfcMaterialConstituent",
                &[("Name", material.get("Name").0), ("Material", &spell::id(material.id))],
            )
        };
        let constituents: Vec<_> = model.follow_all(list.get("Materials")).map(constituent).collect();
        let constituents = if constituents.is_empty() { spell::null() } else { spell::ids(constituents) };
        batch.recast(list, "IfcMaterialConstituentSet", &[("MaterialConstituents", &constituents)]);
        batch.count(list, "becomes IfcMaterialConstituentSet");
    }
}

/// The faces stay as they are. An open shell claims no more than a set of connected faces.
pub fn surface_models(batch: &mut Batch) {
    let (model, mut seen) = (batch.model, FxHashSet::default());
    for surface in model.all("IfcFaceBasedSurfaceModel") {
        rename(batch, surface, "IfcShellBasedSurfaceModel");
        let plain =
            model.follow_all(surface.get("FbsmFaces")).filter(|faces| faces.is("IfcConnectedFaceSet"));
        plain.filter(|faces| seen.insert(faces.id)).for_each(|faces| rename(batch, faces, "IfcOpenShell"));
    }
}

pub fn walls(batch: &mut Batch) {
    batch.model.all("IfcWallStandardCase").into_iter().for_each(|wall| rename(batch, wall, "IfcWall"));
}

/// The identifiers that a subcontext may have.
const IDENTIFIERS: [&str; 12] = [
    "Annotation",
    "Axis",
    "Body",
    "Body-Fallback",
    "Box",
    "Clearance",
    "CoG",
    "FootPrint",
    "Lighting",
    "Profile",
    "Reference",
    "Surface",
];

/// Rule GEM052: every context has a subcontext.
pub fn subcontexts(batch: &mut Batch) {
    let model = batch.model;
    let contexts = model.all("IfcGeometricRepresentationContext");
    let parents: FxHashSet<_> =
        contexts.iter().filter_map(|context| context.get("ParentContext").id()).collect();
    let bare = contexts
        .into_iter()
        .filter(|context| context.is("IfcGeometricRepresentationContext") && !parents.contains(&context.id));
    let mut bare: IndexMap<Id, (Record, IndexMap<&str, Vec<Record>>)> =
        bare.map(|context| (context.id, (context, IndexMap::new()))).collect();
    for shape in if bare.is_empty() { Vec::new() } else { model.all("IfcShapeRepresentation") } {
        let identifier = IDENTIFIERS
            .into_iter()
            .find(|known| known.eq_ignore_ascii_case(&shape.text("RepresentationIdentifier")));
        if let Some(((_, shapes), identifier)) =
            shape.get("ContextOfItems").id().and_then(|id| bare.get_mut(&id)).zip(identifier)
        {
            shapes.entry(identifier).or_default().push(shape);
        }
    }
    for (context, mut shapes) in bare.into_values() {
        let is_plan = context.text("ContextType").eq_ignore_ascii_case("Plan");
        if shapes.is_empty() {
            shapes.insert(if is_plan { "Annotation" } else { "Body" }, Vec::new());
        }
        for (identifier, shapes) in shapes {
            let values = [
                ("ContextIdentifier", &spell::text(identifier)[..]),
                ("ContextType", context.get("ContextType").0),
                ("ParentContext", &spell::id(context.id)),
                ("TargetView", if is_plan { b".PLAN_VIEW." } else { b".MODEL_VIEW." }),
            ];
            let subcontext = spell::id(batch.add("IfcGeometricRepresentationSubContext", &values));
            shapes.into_iter().for_each(|shape| batch.set(shape, &[("ContextOfItems", &subcontext)]));
            batch.count(context, format!("gets the subcontext {identifier}"));
        }
    }
}
