//! Walks the schema tables: whatever IFC2X3 or IFC4 can say has a rule, or is on a documented list.

use std::collections::BTreeSet;

use super::{SchemaStep, SchemaUpgrade, renames, rules};
use crate::format::edit::Patch;
use crate::ifc::model::Model;
use crate::ifc::schema::{Attribute, Entity, Schema, Type, Version};

const MANUAL: &str = include_str!("../../docs/upgrade.md");

/// The names in backticks under a heading of the manual.
fn documented(heading: &str) -> BTreeSet<String> {
    let section = MANUAL.split_once(heading).expect(heading).1.split("\n#").next().unwrap();
    section.split('`').skip(1).step_by(2).filter(|name| name.starts_with("Ifc")).map(String::from).collect()
}

fn entities() -> impl Iterator<Item = (&'static Schema, &'static Entity)> {
    let schemas = [Version::Ifc2x3, Version::Ifc4].map(Version::schema).into_iter();
    schemas.flat_map(|schema| {
        schema.entities().filter(|entity| !entity.is_abstract).map(move |entity| (schema, entity))
    })
}

/// Each entity that stays a record, with its successor.
fn pairs() -> impl Iterator<Item = (&'static Schema, &'static Entity, &'static Entity)> {
    let staying = entities().filter(|(schema, entity)| !renames::has_no_successor(entity, schema.version));
    staying.filter_map(|(schema, entity)| Some((schema, entity, renames::successor(entity)?.0)))
}

/// Each attribute of those, with the one that it becomes.
fn attributes()
-> impl Iterator<Item = (&'static Schema, &'static Entity, &'static Attribute, Option<&'static Attribute>)> {
    pairs().flat_map(|(schema, entity, successor)| {
        let new =
            move |old: &Attribute| successor.attribute(renames::attribute_name(entity, old.name, successor));
        entity.attributes.iter().map(move |old| (schema, entity, old, new(old)))
    })
}

fn item_type<'s>(schema: &'s Schema, name: &'static str) -> (&'static str, Type<'s>) {
    match schema.resolve(name) {
        Type::List { of, .. } => item_type(schema, of),
        other => (name, other),
    }
}

/// Whether a value that 4.3 has no attribute for is kept as a property.
fn keeps_values(entity: &Entity) -> bool {
    let homes = [
        "IfcObjectDefinition",
        "IfcProfileDef",
        "IfcExtendedProperties",
        "IfcPropertySet",
        "IfcComplexProperty",
    ];
    renames::successor(entity).is_some_and(|(successor, _)| homes.iter().any(|home| successor.is_a(home)))
}

#[track_caller]
fn assert_documented(found: BTreeSet<String>, heading: &str) {
    let listed = documented(heading);
    let (missing, stale): (Vec<_>, Vec<_>) =
        (found.difference(&listed).collect(), listed.difference(&found).collect());
    assert!(missing.is_empty() && stale.is_empty(), "under {heading}, add {missing:?} and remove {stale:?}");
}

#[test]
fn every_entity_has_a_successor_or_is_inlined_or_is_listed() {
    let lost = entities().filter(|(schema, entity)| {
        renames::has_no_successor(entity, schema.version)
            || renames::successor(entity).is_none() && !renames::INLINED.contains(&entity.name)
    });
    let lost: BTreeSet<_> = lost.map(|(_, entity)| entity.name.to_owned()).collect();
    assert_eq!(lost, renames::NO_SUCCESSOR.iter().map(|&name| name.to_owned()).collect());
    assert_documented(lost, "## Entities with no successor");
}

#[test]
fn every_successor_is_concrete_and_has_its_item() {
    let target = Version::Ifc4x3.schema();
    for &(old, new, meaning) in renames::SUCCESSORS {
        let successor = target.entity(new).filter(|entity| !entity.is_abstract).expect(new);
        assert!(entities().any(|(_, entity)| entity.name == old), "{old}");
        if let renames::Meaning::Item(item) = meaning {
            assert!(
                target.has_item(successor.attribute("PredefinedType").expect(new).type_name, item),
                "{new} {item}"
            );
        }
    }
}

#[test]
fn every_attribute_is_mapped_or_kept_or_listed() {
    let lost =
        attributes().filter(|(_, entity, old, new)| new.is_none() && !old.derived && !keeps_values(entity));
    assert_documented(
        lost.map(|(_, _, old, _)| format!("{}.{}", old.owner, old.name)).collect(),
        "### Attributes",
    );
}

#[test]
fn every_newly_required_attribute_has_a_rule_or_a_neutral_value() {
    let target = Version::Ifc4x3.schema();
    let mut unfilled = BTreeSet::new();
    for (_, entity, successor) in
        pairs().filter(|(schema, entity, _)| rules::of(entity, schema.version).is_empty())
    {
        for new in successor.attributes.iter().filter(|new| !new.optional && !new.derived) {
            let is_given = |old: &Attribute| {
                !old.optional && renames::attribute_name(entity, old.name, successor) == new.name
            };
            let has_neutral = target.has_item(new.type_name, "NOTDEFINED")
                || matches!(target.resolve(new.type_name), Type::Simple("string"));
            if !entity.attributes.iter().any(is_given) && !has_neutral {
                unfilled.insert(format!("{}.{}", entity.name, new.name));
            }
        }
    }
    assert_eq!(unfilled, BTreeSet::new());
}

#[test]
fn every_enumeration_item_is_kept_or_renamed_or_becomes_user_defined() {
    let (target, mut lost) = (Version::Ifc4x3.schema(), BTreeSet::new());
    for (schema, entity, old, new) in attributes() {
        let Some(new) = new else { continue };
        let ((name, Type::Enumeration(items)), (_, Type::Enumeration(kept))) =
            (item_type(schema, old.type_name), item_type(target, new.type_name))
        else {
            continue;
        };
        let is_renamed =
            |item: &str| renames::ITEMS.iter().any(|(old, new)| *old == item && kept.contains(new));
        let gone = items.iter().filter(|item| !kept.contains(item) && !is_renamed(item));
        if new.name == "PredefinedType" && keeps_values(entity) {
            assert!(gone.count() == 0 || kept.contains(&"USERDEFINED"), "{name}");
        } else if !keeps_values(entity) {
            lost.extend(gone.map(|item| format!("{name}.{item}")));
        }
    }
    assert_eq!(lost, BTreeSet::new());
}

#[test]
fn every_select_member_is_accepted_or_inlined_or_listed() {
    let (target, mut lost) = (Version::Ifc4x3.schema(), BTreeSet::new());
    let pairs: Vec<_> = pairs().collect();
    for (schema, _, old, new) in attributes().filter(|(_, entity, ..)| !keeps_values(entity)) {
        let (Some(new), (_, Type::Select(members))) = (new, item_type(schema, old.type_name)) else {
            continue;
        };
        let (wanted, kind) = item_type(target, new.type_name);
        let fits = |member: &&str| match schema.entity(member) {
            Some(_) => pairs.iter().all(|(other, old, new)| {
                other.version != schema.version || !old.is_a(member) || target.accepts(wanted, new)
            }),
            None => matches!(kind, Type::Select(kept) if kept.contains(member)),
        };
        if !members.iter().all(fits) {
            lost.insert(format!("{}.{}", old.owner, old.name));
        }
    }
    assert_documented(lost, "### Select members");
}

/// A valid value of a plain type that no other attribute has, and the text by which it is known again.
fn telling_values(schema: &Schema, name: &'static str, number: usize) -> Vec<(String, String)> {
    match schema.resolve(name) {
        Type::Simple("string") => vec![(format!("'v{number}v'"), format!("v{number}v"))],
        Type::Simple("real" | "number" | "integer") if !name.contains("Time") => {
            vec![(format!("{number}"), number.to_string())]
        }
        Type::Simple("boolean" | "logical") => {
            ["T", "F"].map(|truth| (format!(".{truth}."), format!("(.{truth}.)"))).into()
        }
        Type::Enumeration(items) => {
            items.iter().map(|item| (format!(".{item}."), (*item).to_owned())).collect()
        }
        Type::List { of, .. } => telling_values(schema, of, number)
            .into_iter()
            .map(|(value, text)| (format!("({value})"), text))
            .collect(),
        _ => Vec::new(),
    }
}

/// Migrates a record for each value of each attribute that 4.3 lacks or renames. It must be in the
/// output, or a warning must name the attribute.
#[test]
fn the_value_of_every_removed_attribute_arrives_or_is_warned_of() {
    let (mut tried, mut lost) = (BTreeSet::new(), BTreeSet::new());
    let changed =
        attributes().filter(|(_, _, old, new)| !old.derived && new.is_none_or(|new| new.name != old.name));
    for (schema, entity, old, new) in
        changed.filter(|(schema, _, old, _)| tried.insert((schema.version, old.owner, old.name)))
    {
        for (value, text) in telling_values(schema, old.type_name, 7654) {
            let values: Vec<_> = entity
                .attributes
                .iter()
                .map(|own| if own.name == old.name { &*value } else { "$" })
                .collect();
            let name = if schema.version == Version::Ifc4 { "IFC4" } else { "IFC2X3" };
            let input = format!(
                "ISO-10303-21;HEADER;FILE_SCHEMA(('{name}'));ENDSEC;DATA;#1={}({});ENDSEC;END-ISO-10303-21;",
                entity.name,
                values.join(",")
            );
            let schema_upgrade = SchemaUpgrade {
                step: SchemaStep::Upgrade,
                drop_unsupported: true,
                modernise: false,
                view: None,
                fastener_type: &|_| None,
            };
            let mut model = Model::read(input.as_bytes(), Vec::new()).unwrap();
            schema_upgrade.convert(&mut model).unwrap();
            let crate::ifc::model::Spliced { splices, log, .. } = model.into_splices().unwrap();
            let output = String::from_utf8(Patch::new(splices).unwrap().apply(input.as_bytes())).unwrap();
            let renamed = renames::ITEMS.iter().any(|(old, new)| *old == text && output.contains(new));
            let is_warned = log
                .findings
                .iter()
                .any(|found| found.code().ends_with("-dropped") && found.message().contains(old.name));
            let arrives = output.contains(&text) || new.is_some() && output.contains(&value) || renamed;
            if !arrives && !is_warned && text != "NOTDEFINED" {
                lost.insert(if old.name == "RelatedObjectsType" {
                    old.name.to_owned()
                } else {
                    format!("{} {text}", old.name)
                });
            }
        }
    }
    assert!(tried.len() > 300, "{}", tried.len());
    // These say only what the record shows anyway, and the manual names them.
    assert_eq!(Vec::from_iter(lost), ["CompositionType ELEMENT", "ProxyType PRODUCT"]);
}
