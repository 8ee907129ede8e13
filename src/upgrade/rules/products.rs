//! Elements and their types.

use crate::format::step::spell;
use crate::ifc::model::Record;
use crate::upgrade::upgraded_record::UpgradedRecord;

/// `IfcBuildingElementProxy` must have a name.
pub fn name_proxy(upgraded: &mut UpgradedRecord) {
    upgraded.fill("Name", spell::text(&upgraded.record.class()));
}

/// The `PredefinedType` that all of its names agree on, its type's included.
pub fn mechanical_fastener(upgraded: &mut UpgradedRecord) {
    let typing = upgraded.context.holder("IfcRelDefinesByType", upgraded.record.id);
    let type_object = typing.and_then(|relation| upgraded.model.follow(relation.get("RelatingType")));
    let names = |record: Record<'_>| {
        ["Name", "ObjectType", "ElementType"].map(|name| record.get(name).label().map(String::from))
    };
    let labels = [Some(upgraded.record), type_object].into_iter().flatten().flat_map(names).flatten();
    let mut items = labels.filter_map(|label| (upgraded.context.fastener_type)(&label));
    if let Some(item) = items.next().filter(|&first| items.all(|other| other == first)) {
        upgraded.set("PredefinedType", spell::item(item));
    }
}

/// Some entities had an attribute of their own for what `ObjectType` says.
pub fn user_defined_function(upgraded: &mut UpgradedRecord) {
    for name in ["UserDefinedFunction", "UserDefinedProcedureType", "UserDefinedControlType"] {
        if let Some(label) = upgraded.take(name).and_then(|field| field.value().label().map(String::from)) {
            upgraded.label_type(name, &label);
        }
    }
}
