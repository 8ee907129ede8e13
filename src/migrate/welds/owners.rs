//! Which objects may have weld data, and which of them become `WELD`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::finding::Id;
use crate::format::step::spell;
use crate::ifc::model::{IdSet, Model, Record};
use crate::mapping::SchemaChange;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Fastener,
    /// A fastener type.
    Type,
    /// A `GLUE` or `MORTAR` fastener, or such a type.
    Bonded,
    /// A mechanical fastener, or any other type: never a weld.
    NeverWeld,
    /// Any other object.
    Other,
    /// A set that is attached to nothing.
    Unattached,
}

/// The type of each object, where that is a fastener type or has sets.
pub struct ObjectTypes(FxHashMap<Id, Id>);

pub fn is_bonded(record: Record) -> bool {
    (record.is("IfcFastener") || record.is("IfcFastenerType"))
        && matches!(record.get("PredefinedType").item().as_deref(), Some("GLUE" | "MORTAR"))
}

pub fn says_weld(record: Record) -> bool {
    record.get("PredefinedType").is_item("WELD")
}

impl ObjectTypes {
    pub fn of(model: &Model) -> Self {
        let typings = model.pick(&["IfcRelDefinesByType"], |relation| {
            let [_, _, _, _, objects, type_object] = relation.first();
            let type_object = model.follow(type_object).filter(|found| found.is_a("IfcTypeObject"))?;
            (type_object.is("IfcFastenerType") || !type_object.get("HasPropertySets").is_null())
                .then_some((objects, type_object.id))
        });
        Self(
            typings
                .into_iter()
                .flat_map(|(objects, id)| objects.ids().map(move |object| (object, id)))
                .collect(),
        )
    }

    pub fn get<'m>(&self, model: &'m Model, object: Record) -> Option<Record<'m>> {
        model.get(*self.0.get(&object.id).filter(|_| !object.is_a("IfcTypeObject"))?)
    }

    /// Pairs each object with its type, in no particular order.
    pub fn pairs(&self) -> impl Iterator<Item = (Id, Id)> {
        self.0.iter().map(|(&object, &type_object)| (object, type_object))
    }

    pub fn role(&self, model: &Model, record: Record) -> Role {
        match () {
            () if is_bonded(record)
                || record.is("IfcFastener") && self.get(model, record).is_some_and(is_bonded) =>
            {
                Role::Bonded
            }
            () if record.is("IfcFastener") => Role::Fastener,
            () if record.is("IfcFastenerType") => Role::Type,
            () if record.is_a("IfcMechanicalFastener") || record.is_a("IfcTypeObject") => Role::NeverWeld,
            () => Role::Other,
        }
    }
}

/// What the weld rules found, for [`set_predefined_types`].
pub struct WeldOwners {
    pub welds: IdSet,
    /// The objects and types that end up with `Pset_FastenerWeld`, of their own or through their type.
    pub with_set: IdSet,
}

/// Makes `WELD` what has the set: on a type whose occurrences are all welds, else on each weld.
/// In an upgrade, a weld that repeats its type's `WELD` loses its own. Says whether anything changed.
pub fn set_predefined_types(model: &mut Model, owners: &WeldOwners, schema: SchemaChange) -> bool {
    if owners.with_set.ids().is_empty() {
        return false;
    }
    let types = ObjectTypes::of(model);
    let (mut has_occurrence_with_set, mut has_other_occurrence) =
        (FxHashSet::default(), FxHashSet::default());
    for (object, type_object) in types.pairs() {
        has_occurrence_with_set.extend(owners.with_set.contains(object).then_some(type_object));
        has_other_occurrence.extend((!owners.welds.contains(object)).then_some(type_object));
    }
    let carries = |record: Record| {
        let has_only_welds =
            || has_occurrence_with_set.contains(&record.id) && !has_other_occurrence.contains(&record.id);
        record.is("IfcFastenerType") && (owners.with_set.contains(record.id) || has_only_welds())
    };
    let changes =
        model.edit_each(&model.schema.kinds(&["IfcFastener", "IfcFastenerType"]), |record, batch| {
            let becomes_weld =
                carries(record) || record.is("IfcFastener") && owners.with_set.contains(record.id);
            if !becomes_weld || record.entity.is_none_or(|entity| entity.position("PredefinedType").is_none())
            {
                return;
            }
            let old = record.get("PredefinedType");
            if types.get(model, record).is_some_and(|found| carries(found) || says_weld(found)) {
                if !old.is_null() && (schema == SchemaChange::Upgraded || !old.is_item("WELD")) {
                    batch.set(record, &[("PredefinedType", b"$")]);
                    batch.count(
                        record,
                        format!("PredefinedType {} is left to its type, which is WELD", old.readable()),
                    );
                }
            } else if !old.is_item("WELD") {
                batch.set(record, &[("PredefinedType", &spell::item("WELD"))]);
                match old.item().filter(|item| item != "NOTDEFINED") {
                    Some(item) => batch.count(record, format!("PredefinedType {item} becomes WELD")),
                    None => batch.count(record, "PredefinedType becomes WELD"),
                }
            }
        });
    let any = !changes.is_empty();
    model.apply(changes);
    any
}
