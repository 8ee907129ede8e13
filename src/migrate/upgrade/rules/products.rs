//! Elements and their types.

use crate::format::step::spell;
use crate::ifc::model::Record;
use crate::migrate::upgrade::draft::Draft;

/// `IfcBuildingElementProxy` must have a name.
pub fn name_proxy(draft: &mut Draft) {
    draft.fill("Name", spell::text(&draft.record.class()));
}

/// The `PredefinedType` that all of its names agree on, its type's included.
pub fn mechanical_fastener(draft: &mut Draft) {
    let typing = draft.context.holder("IfcRelDefinesByType", draft.record.id);
    let type_object = typing.and_then(|relation| draft.model.follow(relation.get("RelatingType")));
    let names = |record: Record<'_>| {
        ["Name", "ObjectType", "ElementType"].map(|name| record.get(name).label().map(String::from))
    };
    let labels = [Some(draft.record), type_object].into_iter().flatten().flat_map(names).flatten();
    let mut items = labels.filter_map(|label| draft.context.options.mappings.fastener_type(&label));
    if let Some(item) = items.next().filter(|&first| items.all(|other| other == first)) {
        draft.set("PredefinedType", spell::item(item));
    }
}

/// Some entities had an attribute of their own for what `ObjectType` says.
pub fn user_defined_function(draft: &mut Draft) {
    for name in ["UserDefinedFunction", "UserDefinedProcedureType", "UserDefinedControlType"] {
        if let Some(label) = draft.take(name).and_then(|field| field.value().label().map(String::from)) {
            draft.label_type(name, &label);
        }
    }
}
