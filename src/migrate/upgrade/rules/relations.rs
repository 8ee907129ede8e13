//! Relationships whose ends 4.3 narrowed or requires.

use indexmap::IndexMap;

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

/// The object gets a set of its own, in which the overriding properties replace the others.
pub fn overrides(draft: &mut Draft) {
    let (model, record) = (draft.model, draft.record);
    let Some(set) =
        model.follow(record.get("RelatingPropertyDefinition")).filter(|set| set.is("IfcPropertySet"))
    else {
        return;
    };
    let all = model
        .follow_all(set.get("HasProperties"))
        .chain(model.follow_all(record.get("OverridingProperties")));
    let by_name: IndexMap<_, _> = all.map(|property| (property.text("Name"), property.id)).collect();
    let own =
        draft.batch.copy(set, &record.origin(), &[("HasProperties", &spell::ids(by_name.into_values()))]);
    draft.take("OverridingProperties");
    draft.set("RelatingPropertyDefinition", spell::id(own));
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
