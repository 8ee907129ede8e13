//! Relationships whose ends 4.3 narrowed or requires.

use crate::format::step::spell;
use crate::migrate::upgrade::draft::Draft;
use crate::migrate::upgrade::table;

/// Only a distribution element may have a port connected. Any other element nests it, as 4.3 prefers.
pub fn port(draft: &mut Draft) {
    let element = draft
        .model
        .follow(draft.record.get("RelatedElement"))
        .and_then(|element| table::successor(element.entity?));
    if element.is_some_and(|(successor, _)| !successor.is_a("IfcDistributionElement")) {
        draft.turn_into("IfcRelNests");
        draft.rename("RelatedElement", "RelatingObject");
        draft.rename("RelatingPort", "RelatedObjects");
    }
}

/// A boundary without an element is bounded by a virtual one.
pub fn space_boundary(draft: &mut Draft) {
    if draft.get("RelatedBuildingElement").is_null() {
        let element = draft.batch.add_rooted(
            "IfcVirtualElement",
            draft.record,
            "element",
            &[("PredefinedType", b".BOUNDARY.")],
        );
        draft.set("RelatedBuildingElement", spell::id(element));
        draft.batch.count(draft.record, "gets an IfcVirtualElement");
    }
}

/// The relationship now names the profile, which leads to its properties.
pub fn profile(draft: &mut Draft) {
    let Some(properties) = draft.model.follow(draft.record.get("RelatingProfileProperties")) else { return };
    let profile = properties.get("ProfileDefinition").id().unwrap_or_else(|| {
        draft.batch.add(
            "IfcProfileDef",
            &[("ProfileType", b".AREA."), ("ProfileName", properties.get("ProfileName").0)],
        )
    });
    draft.take("RelatingProfileProperties");
    draft.set("RelatingProfileDef", spell::id(profile));
}
