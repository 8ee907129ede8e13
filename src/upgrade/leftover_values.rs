//! Keeps the values of attributes that 4.3 dropped: as properties where the record can have any,
//! and else in the report.

use super::carry_over::{AttributeValue, Converted};
use super::convert::ValueConverter;
use super::dates::Moment;
use super::inlined::text_of;
use super::renames;
use crate::finding::{Id, sentences};
use crate::format::step::Value;
use crate::format::step::spell::{self, Spelled};
use crate::ifc::model::{Batch, Model, Record};
use crate::ifc::schema::{Entity, Type, Version};

/// Keeps or reports the values that 4.3 has no attribute for. For a type object it returns the new set, which
/// the type must list.
pub fn keep(
    batch: &mut Batch,
    converter: ValueConverter,
    mut fields: Vec<AttributeValue>,
    successor: &Entity,
) -> Option<Id> {
    let record = converter.record;
    let old_name = |field: &AttributeValue| field.source.map_or(field.name, |source| source.name);
    fields.retain(|field| {
        let item = field.value().item();
        let is_default = |&(name, value): &(&str, Option<&str>)| {
            name == old_name(field) && value.is_none_or(|value| item.as_deref() == Some(value))
        };
        let says_nothing = item.as_deref() == Some("NOTDEFINED") || renames::DEFAULTS.iter().any(is_default);
        if says_nothing {
            batch.count(record, format!("{} {} is dropped", old_name(field), field.value().readable()));
        }
        !says_nothing
    });
    let listed: Vec<_> = fields
        .iter()
        .map(|field| format!("{} = {}", old_name(field), describe(converter.model, field.value())))
        .collect();
    let listed = Some(listed.join(", ")).filter(|listed| !listed.is_empty())?;
    let on_profile = successor.is_a("IfcProfileDef");
    if !on_profile && !successor.is_a("IfcObjectDefinition") {
        batch.report(record, sentences::value_dropped_attributes(&listed, &successor.name));
        return None;
    }
    let properties = spell::ids(
        fields.iter().map(|field| property(batch, converter, old_name(field), field)).collect::<Vec<_>>(),
    );
    let name =
        if on_profile { "Pset_ProfileMechanical".to_owned() } else { format!("Legacy_{}", record.class()) };
    batch.report(record, sentences::value_kept_attributes(&name, &listed));
    if on_profile {
        let values = [
            ("Name", &spell::text(&name)[..]),
            ("Properties", &properties),
            ("ProfileDefinition", &spell::id(record.id)),
        ];
        batch.add("IfcProfileProperties", &values);
        return None;
    }
    let set = add_set(batch, record, &name, &properties);
    if successor.is_a("IfcTypeObject") {
        return Some(set);
    }
    attach(batch, record, &name, set, &[record.id]);
    None
}

pub fn add_set(batch: &mut Batch, origin: Record, name: &str, properties: &[u8]) -> Id {
    batch.add_rooted(
        "IfcPropertySet",
        origin,
        name,
        &[("Name", &spell::text(name)), ("HasProperties", properties)],
    )
}

pub fn attach(batch: &mut Batch, origin: Record, name: &str, set: Id, objects: &[Id]) {
    let values = [
        ("RelatedObjects", &spell::ids(objects.iter().copied())[..]),
        ("RelatingPropertyDefinition", &spell::id(set)),
    ];
    batch.add_rooted("IfcRelDefinesByProperties", origin, &format!("{name} relation"), &values);
}

pub fn add_single(batch: &mut Batch, name: &str, value: &[u8], unit: &[u8]) -> Id {
    batch.add(
        "IfcPropertySingleValue",
        &[("Name", &spell::text(name)), ("NominalValue", value), ("Unit", unit)],
    )
}

/// A value in words, with what an inlined record said, since that record goes.
fn describe(model: &Model, value: Value) -> String {
    if value.is_list() {
        return format!(
            "({})",
            value.items().map(|item| describe(model, item)).collect::<Vec<_>>().join(", ")
        );
    }
    let inlined = model
        .follow(value)
        .and_then(|record| Moment::of(model, record).map(|moment| moment.to_string()).or(text_of(record)));
    inlined.unwrap_or_else(|| value.readable())
}

/// Adds a property that holds an attribute's value.
pub fn property(batch: &mut Batch, converter: ValueConverter, name: &str, field: &AttributeValue) -> Id {
    let (value, target) = (field.value(), Version::Ifc4x3.schema());
    let declared = field.source.map_or("IfcLabel", |source| source.type_name);
    let becomes = |record: Record, wanted| {
        record.entity.and_then(renames::successor).is_some_and(|(new, _)| target.accepts(wanted, new))
    };
    let spelled_name = spell::text(name);
    match (converter.model.follow(value), converter.model.schema.resolve(declared)) {
        (Some(record), _) if record.is("IfcMeasureWithUnit") => {
            let amount = scalar(converter, record.get("ValueComponent"), "IfcValue");
            add_single(batch, name, &amount, record.get("UnitComponent").0)
        }
        (Some(record), _) if becomes(record, "IfcObjectReferenceSelect") => {
            batch.add("IfcPropertyReferenceValue", &[("Name", &spelled_name), ("PropertyReference", value.0)])
        }
        (_, Type::List { of, .. }) if value.items().next().is_some() => {
            if converter.model.follow_all(value).any(|record| becomes(record, "IfcProperty")) {
                let values =
                    [("Name", &spelled_name[..]), ("UsageName", &spelled_name), ("HasProperties", value.0)];
                return batch.add("IfcComplexProperty", &values);
            }
            let items = spell::list(value.items().map(|item| scalar(converter, item, of)));
            batch.add("IfcPropertyListValue", &[("Name", &spelled_name), ("ListValues", &items)])
        }
        _ => {
            let value = scalar(converter, value, declared);
            add_single(batch, name, &value, b"$")
        }
    }
}

/// One value of the type `declared`, as an `IfcValue`.
fn scalar(converter: ValueConverter, value: Value, declared: &'static str) -> Spelled {
    let words = |kind, text: &str| spell::typed(kind, &spell::text(text));
    if value.is_null() {
        return spell::null();
    }
    if let Some(record) = converter.model.follow(value).filter(|record| record.is_a("IfcRoot")) {
        return words("IfcIdentifier", &record.origin());
    }
    let typed = match (converter.model.schema.resolve(declared), Version::Ifc4x3.schema().resolve("IfcValue"))
    {
        (Type::Simple(_), Type::Select(members)) if members.contains(&declared) => {
            spell::typed(declared, value.0)
        }
        (Type::Simple(simple @ ("real" | "integer" | "boolean" | "logical")), _) => {
            spell::typed(&format!("Ifc{simple}"), value.0)
        }
        (Type::Select(_) | Type::Entity(_), _) => value.0.to_vec(),
        _ => return words("IfcLabel", &value.readable()),
    };
    match converter.convert(Value(&typed), "IfcValue", "IfcValue") {
        Converted::New(converted) => converted,
        Converted::Same if Value(&typed).typed().is_some() => typed,
        _ => words("IfcText", &describe(converter.model, value)),
    }
}
