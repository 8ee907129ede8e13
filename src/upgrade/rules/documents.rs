//! Documents, libraries, classifications and costs: references that changed their direction.

use crate::format::step::spell;
use crate::upgrade::inlined::text_of;
use crate::upgrade::upgraded_record::UpgradedRecord;

/// The references now point at their document or library.
pub fn information(upgraded: &mut UpgradedRecord) {
    upgraded.take("DocumentReferences");
    upgraded.take("LibraryReference");
}

pub fn document_reference(upgraded: &mut UpgradedRecord) {
    if let Some(document) = upgraded.context.holder("IfcDocumentInformation", upgraded.record.id) {
        upgraded.set("ReferencedDocument", spell::id(document.id));
    }
}

pub fn library_reference(upgraded: &mut UpgradedRecord) {
    if let Some(library) = upgraded.context.holder("IfcLibraryInformation", upgraded.record.id) {
        upgraded.set("ReferencedLibrary", spell::id(library.id));
    }
}

pub fn notation(upgraded: &mut UpgradedRecord) {
    let facets = upgraded.model.follow_all(upgraded.record.get("NotationFacets")).filter_map(text_of);
    let identification = spell::text(&facets.collect::<Vec<_>>().join(" "));
    upgraded.take("NotationFacets");
    upgraded.set("Identification", identification);
}

/// An item's source is its parent item, where it has one, and that leads on to the system.
pub fn classification_item(upgraded: &mut UpgradedRecord) {
    let relation = upgraded.context.holder("IfcClassificationItemRelationship", upgraded.record.id);
    if let Some(parent) = relation.and_then(|relation| relation.get("RelatingItem").id()) {
        upgraded.set("ReferencedSource", spell::id(parent));
    }
}

/// A total now lists its components itself.
pub fn applied_value(upgraded: &mut UpgradedRecord) {
    if let Some(relation) = upgraded.context.holder("IfcAppliedValueRelationship", upgraded.record.id) {
        for name in ["Components", "ArithmeticOperator", "Name", "Description"] {
            if upgraded.get(name).is_null() {
                upgraded.set(name, relation.get(name).0.to_vec());
            }
        }
    }
    if let Some(category) = upgraded.take("UserDefinedCategory") {
        upgraded.set("Category", category.value.into_owned());
    }
}
