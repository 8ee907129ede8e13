//! Which objects may have weld data, and which of them become `WELD`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::holder::Holder;
use crate::finding::Id;
use crate::format::step::spell;
use crate::ifc::model::{Model, Record};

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

pub struct Owners<'m> {
    /// Mechanical fasteners are not among them, although IFC2X3 makes them a subtype.
    pub fasteners: Vec<Record<'m>>,
    types: FxHashMap<Id, Id>,
}

fn is_bonded(record: Record) -> bool {
    matches!(record.get("PredefinedType").item().as_deref(), Some("GLUE" | "MORTAR"))
}

fn says_weld(record: Record) -> bool {
    record.get("PredefinedType").is_item("WELD")
}

impl<'m> Owners<'m> {
    pub fn of(model: &'m Model) -> Self {
        let fasteners = model.pick(&["IfcFastener"], |record| record.is("IfcFastener").then_some(record));
        let typings = model.pick(&["IfcRelDefinesByType"], |relation| {
            let [_, _, _, _, objects, type_object] = relation.first();
            let type_object = model.follow(type_object)?;
            (type_object.is("IfcFastenerType") || !type_object.get("HasPropertySets").is_null())
                .then_some((objects, type_object.id))
        });
        let types =
            typings.into_iter().flat_map(|(objects, id)| objects.ids().map(move |object| (object, id)));
        Self { fasteners, types: types.collect() }
    }

    pub fn type_of(&self, object: Id) -> Option<Id> {
        self.types.get(&object).copied()
    }

    fn fastener_type(&self, model: &'m Model, object: Id) -> Option<Record<'m>> {
        model.get(self.type_of(object)?).filter(|found| found.is("IfcFastenerType"))
    }

    pub fn role(&self, model: &'m Model, record: Record) -> Role {
        let is_fastener = record.is("IfcFastener") || record.is("IfcFastenerType");
        match is_fastener {
            true if is_bonded(record) || self.fastener_type(model, record.id).is_some_and(is_bonded) => {
                Role::Bonded
            }
            true if record.is("IfcFastener") => Role::Fastener,
            true => Role::Type,
            false if record.is_a("IfcMechanicalFastener") || record.is_a("IfcTypeObject") => Role::NeverWeld,
            false => Role::Other,
        }
    }

    /// Whether a fastener or its type says `WELD` already.
    pub fn is_weld(&self, model: &'m Model, record: Record) -> bool {
        record.is("IfcFastener")
            && (says_weld(record) || self.fastener_type(model, record.id).is_some_and(says_weld))
    }

    /// The records whose `PredefinedType` must be `WELD` (true) or left to their type (false).
    pub fn marks(&self, model: &'m Model, holders: &[Holder]) -> Vec<(Id, bool)> {
        let chosen: Vec<_> =
            holders.iter().filter(|holder| holder.has_weld_set()).map(|holder| holder.record).collect();
        // A type that glue shares with a weld cannot say `WELD` for both.
        let mut shared: FxHashMap<Id, Id> = self
            .fasteners
            .iter()
            .filter_map(|&record| Some((record.id, self.type_of(record.id).filter(|_| is_bonded(record))?)))
            .collect();
        for record in &chosen {
            shared.remove(&record.id);
        }
        let shared: FxHashSet<Id> = shared.into_values().collect();

        let mut marks = Vec::new();
        for record in
            chosen.into_iter().filter(|record| record.is("IfcFastener") || record.is("IfcFastenerType"))
        {
            match self.fastener_type(model, record.id).filter(|found| !shared.contains(&found.id)) {
                Some(type_object) => marks.extend([(type_object.id, true), (record.id, says_weld(record))]),
                None => marks.push((record.id, true)),
            }
        }
        marks.sort_unstable();
        marks.dedup();
        marks
    }
}

/// Applies [`Owners::marks`], and says whether that changed anything.
pub fn mark(model: &mut Model, marks: &[(Id, bool)]) -> bool {
    let marks: FxHashMap<Id, bool> = marks.iter().copied().collect();
    let changes =
        model.edit_each(&model.schema.kinds(&["IfcFastener", "IfcFastenerType"]), |record, batch| {
            let has_attribute =
                record.entity.is_some_and(|entity| entity.position("PredefinedType").is_some());
            let old = record.get("PredefinedType");
            match marks.get(&record.id).filter(|_| has_attribute) {
                Some(true) if !old.is_item("WELD") => {
                    batch.set(record, &[("PredefinedType", &spell::item("WELD"))]);
                    match old.item().filter(|item| item != "NOTDEFINED") {
                        Some(item) => batch.count(record, format!("PredefinedType {item} becomes WELD")),
                        None => batch.count(record, "PredefinedType becomes WELD"),
                    }
                }
                Some(false) if !old.is_null() => {
                    batch.set(record, &[("PredefinedType", b"$")]);
                    batch.count(
                        record,
                        format!("PredefinedType {} is left to its type, which is WELD", old.readable()),
                    );
                }
                _ => {}
            }
        });
    let any = !changes.is_empty();
    model.apply(changes);
    any
}
