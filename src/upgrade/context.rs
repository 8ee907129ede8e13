//! What the rules for one record may know of the rest of the model.

use rustc_hash::FxHashMap;

use crate::finding::Id;
use crate::ifc::model::{Model, Record};
use crate::ifc::units;

/// The references that rules follow backwards. A row has an entity, its attribute, and the entity whose rule
/// asks for it. A model without the last is not searched.
const HOLDERS: [(&str, &str, &str); 10] = [
    ("IfcDocumentInformation", "DocumentReferences", "IfcDocumentReference"),
    ("IfcLibraryInformation", "LibraryReference", "IfcLibraryReference"),
    ("IfcClassificationItemRelationship", "RelatedItems", "IfcClassificationItem"),
    ("IfcAppliedValueRelationship", "ComponentOfTotal", "IfcAppliedValue"),
    ("IfcRelAssignsTasks", "RelatedObjects", "IfcTask"),
    ("IfcRelDefinesByType", "RelatedObjects", "IfcMechanicalFastener"),
    ("IfcRelAssociatesProfileProperties", "RelatedObjects", "IfcStructuralCurveMember"),
    ("IfcGrid", "UAxes", "IfcGridPlacement"),
    ("IfcGrid", "VAxes", "IfcGridPlacement"),
    ("IfcGrid", "WAxes", "IfcGridPlacement"),
];

/// The `PredefinedType` that a mechanical fastener's name stands for.
pub type FastenerType<'f> = &'f (dyn Fn(&str) -> Option<&'static str> + Sync);

pub struct Context<'m> {
    pub fastener_type: FastenerType<'m>,
    pub seconds_per_unit: f64,
    pub radians_per_unit: f64,
    holders: FxHashMap<(&'static str, Id), Record<'m>>,
}

impl<'m> Context<'m> {
    pub fn new(model: &'m Model, fastener_type: FastenerType<'m>) -> Self {
        let (mut holders, present) = (FxHashMap::default(), model.kinds());
        for (entity, attribute, _) in
            HOLDERS.into_iter().filter(|(.., asker)| present.meets(&model.schema.kinds(&[asker])))
        {
            for (record, value) in model.pick(&[entity], |record| Some((record, record.get(attribute)))) {
                holders.extend(value.id().into_iter().chain(value.ids()).map(|id| ((entity, id), record)));
            }
        }
        Self {
            fastener_type,
            seconds_per_unit: units::of_project(model, "TIMEUNIT").unwrap_or(1.0),
            radians_per_unit: units::of_project(model, "PLANEANGLEUNIT").unwrap_or(1.0),
            holders,
        }
    }

    /// The record of `entity` that refers to `id`, by one of [`HOLDERS`].
    pub fn holder(&self, entity: &'static str, id: Id) -> Option<Record<'m>> {
        self.holders.get(&(entity, id)).copied()
    }
}
