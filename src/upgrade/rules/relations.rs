//! Relationships whose ends 4.3 narrowed or requires.

use crate::format::step::spell;
use crate::upgrade::renames;
use crate::upgrade::upgraded_record::UpgradedRecord;

/// Only a distribution element may have a port connected. Any other element nests it, as 4.3 prefers.
pub fn port(upgraded: &mut UpgradedRecord) {
    let element = upgraded
        .model
        .follow(upgraded.record.get("RelatedElement"))
        .and_then(|element| renames::successor(element.entity?));
    if element.is_some_and(|(successor, _)| !successor.is_a("IfcDistributionElement")) {
        upgraded.turn_into("IfcRelNests");
        upgraded.rename("RelatedElement", "RelatingObject");
        upgraded.rename("RelatingPort", "RelatedObjects");
    }
}

/// A boundary without an element is bounded by a virtual one.
pub fn space_boundary(upgraded: &mut UpgradedRecord) {
    if upgraded.get("RelatedBuildingElement").is_null() {
        let element = upgraded.batch.add_rooted(
            "IfcVirtualElement",
            upgraded.record,
            "element",
            &[("PredefinedType", b".BOUNDARY.")],
        );
        upgraded.set("RelatedBuildingElement", spell::id(element));
        upgraded.batch.count(upgraded.record, "gets an IfcVirtualElement");
    }
}

/// The relationship now names the profile, which leads to its properties.
pub fn profile(upgraded: &mut UpgradedRecord) {
    let Some(properties) = upgraded.model.follow(upgraded.record.get("RelatingProfileProperties")) else {
        return;
    };
    let profile = properties.get("ProfileDefinition").id().unwrap_or_else(|| {
        upgraded.batch.add(
            "IfcProfileDef",
            &[("ProfileType", b".AREA."), ("ProfileName", properties.get("ProfileName").0)],
        )
    });
    upgraded.take("RelatingProfileProperties");
    upgraded.set("RelatingProfileDef", spell::id(profile));
}
