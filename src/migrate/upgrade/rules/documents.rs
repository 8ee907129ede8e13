//! Documents, libraries, classifications and costs: references that changed their direction.

use crate::format::step::spell;
use crate::migrate::upgrade::draft::Draft;
use crate::migrate::upgrade::inlined::text_of;

/// The references now point at their document or library.
pub fn information(draft: &mut Draft) {
    draft.take("DocumentReferences");
    draft.take("LibraryReference");
}

pub fn document_reference(draft: &mut Draft) {
    if let Some(document) = draft.context.holder("IfcDocumentInformation", draft.record.id) {
        draft.set("ReferencedDocument", spell::id(document.id));
    }
}

pub fn library_reference(draft: &mut Draft) {
    if let Some(library) = draft.context.holder("IfcLibraryInformation", draft.record.id) {
        draft.set("ReferencedLibrary", spell::id(library.id));
    }
}

pub fn notation(draft: &mut Draft) {
    let facets = draft.model.follow_all(draft.record.get("NotationFacets")).filter_map(text_of);
    let identification = spell::text(&facets.collect::<Vec<_>>().join(" "));
    draft.take("NotationFacets");
    draft.set("Identification", identification);
}

/// An item's source is its parent item, where it has one, and that leads on to the system.
pub fn classification_item(draft: &mut Draft) {
    let relation = draft.context.holder("IfcClassificationItemRelationship", draft.record.id);
    if let Some(parent) = relation.and_then(|relation| relation.get("RelatingItem").id()) {
        draft.set("ReferencedSource", spell::id(parent));
    }
}

/// A total now lists its components itself.
pub fn applied_value(draft: &mut Draft) {
    if let Some(relation) = draft.context.holder("IfcAppliedValueRelationship", draft.record.id) {
        for name in ["Components", "ArithmeticOperator", "Name", "Description"] {
            if draft.get(name).is_null() {
                draft.set(name, relation.get(name).0.to_vec());
            }
        }
    }
    if let Some(category) = draft.take("UserDefinedCategory") {
        draft.set("Category", category.value.into_owned());
    }
}
