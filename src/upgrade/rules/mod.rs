//! Rules for the records that need more than their attributes mapped by name. One family a file.

mod documents;
mod geometry;
mod presentation;
mod products;
mod properties;
mod relations;
mod structural;
mod tasks;

use super::upgraded_record::UpgradedRecord;
use crate::ifc::schema::{Entity, Version};

pub type Rule = for<'m, 'd> fn(&mut UpgradedRecord<'m, 'd>);

/// An entity, and the rule for it and its subtypes in the input's schema.
const FOR_BOTH: &[(&str, Rule)] = &[
    ("IfcStyledItem", presentation::styled_item),
    ("IfcGridPlacement", geometry::grid_placement),
    ("IfcProxy", products::name_proxy),
    ("IfcQuantityCount", properties::fractional_count),
];

const FOR_IFC2X3: &[(&str, Rule)] = &[
    ("IfcEquipmentElement", products::name_proxy),
    ("IfcMechanicalFastener", products::mechanical_fastener),
    ("IfcMechanicalFastenerType", products::mechanical_fastener),
    ("IfcElectricDistributionPoint", products::user_defined_function),
    ("IfcProcedure", products::user_defined_function),
    ("IfcWorkControl", products::user_defined_function),
    ("IfcMaterialProperties", properties::of_material),
    ("IfcProfileProperties", properties::of_profile),
    ("IfcEnergyProperties", properties::predefined_set),
    ("IfcFluidFlowProperties", properties::predefined_set),
    ("IfcServiceLifeFactor", properties::predefined_set),
    ("IfcSoundProperties", properties::predefined_set),
    ("IfcSoundValue", properties::predefined_set),
    ("IfcSpaceThermalLoadProperties", properties::predefined_set),
    ("IfcRelaxation", properties::relaxation),
    ("IfcPropertyReferenceValue", properties::reference_value),
    ("IfcBezierCurve", geometry::bezier),
    ("IfcRepresentationContext", geometry::bare_context),
    ("IfcDraughtingCallout", presentation::callout),
    ("IfcTextStyleFontModel", presentation::font_family),
    ("IfcPresentationLayerWithStyle", presentation::layer_styles),
    ("IfcDocumentInformation", documents::information),
    ("IfcLibraryInformation", documents::information),
    ("IfcDocumentReference", documents::document_reference),
    ("IfcLibraryReference", documents::library_reference),
    ("IfcClassificationNotation", documents::notation),
    ("IfcClassificationItem", documents::classification_item),
    ("IfcAppliedValue", documents::applied_value),
    ("IfcRelConnectsPortToElement", relations::port),
    ("IfcRelSpaceBoundary", relations::space_boundary),
    ("IfcRelAssociatesProfileProperties", relations::profile),
    ("IfcTask", tasks::task),
    ("IfcRelAssignsTasks", tasks::assignment),
    ("IfcRelSequence", tasks::sequence),
    ("IfcStructuralCurveMember", structural::member_axis),
    ("IfcStructuralCurveConnection", structural::connection_axis),
    ("IfcStructuralLinearAction", structural::constant_load),
    ("IfcStructuralPlanarAction", structural::constant_load),
    ("IfcStructuralLinearActionVarying", structural::varying_load),
    ("IfcStructuralPlanarActionVarying", structural::varying_load),
    ("IfcRelAssociatesProfileProperties", structural::orientation),
];

pub fn of(entity: &Entity, from: Version) -> Vec<Rule> {
    let rules = FOR_BOTH.iter().chain(FOR_IFC2X3.iter().filter(|_| from == Version::Ifc2x3));
    rules.filter(|(name, _)| entity.is_a(name)).map(|&(_, rule)| rule).collect()
}
