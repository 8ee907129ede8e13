//! Type objects: 4.3 wants a beam typed by a beam type, where IFC2X3 took any.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::finding::{Id, sentences};
use crate::format::step::Value;
use crate::format::step::spell::{self, Spelled};
use crate::ifc::model::{Batch, Record};
use crate::ifc::schema::Entity;
use crate::upgrade::leftover_values;

/// `CorrectTypeAssigned`. A type takes the class that its occurrences need; where they need
/// several, or it would lose something, they get copies.
pub fn match_occurrences(batch: &mut Batch) {
    let model = batch.model;
    let needed_class = |object: Id, type_object: Record| {
        model.schema.of_kind(model.kind_of(object)?)?.typed_by.filter(|wanted| !type_object.is_a(wanted))
    };
    let typings = model.pick(&["IfcRelDefinesByType"], |relation| {
        let [.., objects, type_object] = relation.first::<6>();
        let type_object = model.follow(type_object).filter(|found| found.is_a("IfcTypeObject"))?;
        Some((relation, type_object, objects.ids().any(|object| needed_class(object, type_object).is_some())))
    });
    let mut relations_of = FxHashMap::<Id, usize>::default();
    typings.iter().for_each(|(_, type_object, _)| *relations_of.entry(type_object.id).or_default() += 1);
    let mut copies = FxHashMap::<Id, Vec<Id>>::default();
    for &(relation, type_object, _) in typings.iter().filter(|(.., mismatched)| *mismatched) {
        let mut groups = IndexMap::<Option<&str>, Vec<Id>>::new();
        relation
            .get("RelatedObjects")
            .ids()
            .for_each(|object| groups.entry(needed_class(object, type_object)).or_default().push(object));
        groups.sort_by_key(|wanted, _| wanted.is_some());
        let alone = groups.len() == 1 && relations_of.get(&type_object.id) == Some(&1);
        for (place, (wanted, objects)) in groups.into_iter().enumerate() {
            let mut own_type = type_object.id;
            if let Some(entity) = wanted.and_then(|wanted| model.schema.entity(wanted)) {
                let Reclassed { values, loses_nothing } = as_class(batch, type_object, entity);
                let values: Vec<_> = values.iter().map(|(name, value)| (*name, &value[..])).collect();
                if alone && loses_nothing {
                    batch.recast(type_object, entity.name, &values);
                    batch.count(type_object, format!("becomes {}, as its occurrences need", entity.name));
                    continue;
                }
                own_type = batch.add_rooted(
                    entity.name,
                    type_object,
                    &format!("{} {}", entity.name, relation.origin()),
                    &values[1..],
                );
                copies.entry(type_object.id).or_default().push(own_type);
                batch.count(type_object, format!("is copied as {}, as some occurrences need", entity.name));
            }
            let values =
                [("RelatedObjects", &spell::ids(objects)[..]), ("RelatingType", &spell::id(own_type))];
            match place {
                0 => batch.set(relation, &values),
                _ => drop(batch.copy(relation, wanted.unwrap_or_default(), &values)),
            }
        }
    }
    // A copy has the materials and classifications of its original.
    for association in if copies.is_empty() { Vec::new() } else { model.all("IfcRelAssociates") } {
        let objects = association.get("RelatedObjects");
        let more: Vec<Id> = objects.ids().filter_map(|id| copies.get(&id)).flatten().copied().collect();
        if !more.is_empty() {
            batch.set(association, &[("RelatedObjects", &spell::ids(objects.ids().chain(more)))]);
        }
    }
}

/// A type object as one of another class.
struct Reclassed {
    /// The attributes by name, with the GlobalId first.
    values: Vec<(&'static str, Spelled)>,
    loses_nothing: bool,
}

fn as_class(batch: &Batch, old: Record, entity: &Entity) -> Reclassed {
    let (model, schema) = (batch.model, batch.model.schema);
    let shared = |name: &str| {
        entity.attribute(name).is_some_and(|new| {
            old.entity.and_then(|old| old.attribute(name)).is_some_and(|old| old.owner == new.owner)
        })
    };
    let says_nothing = |value: Value| value.is_null() || value.is_item("NOTDEFINED");
    let item = old.get("PredefinedType").item().filter(|item| item != "NOTDEFINED");
    let fits = |item: &str| {
        entity.attribute("PredefinedType").is_some_and(|new| schema.has_item(new.type_name, item))
    };
    let foreign = item.as_deref().filter(|item| !fits(item));
    // Linings and panels belong to doors and windows alone.
    let sets: Vec<Id> = old
        .get("HasPropertySets")
        .ids()
        .filter(|&id| model.get(id).is_none_or(|set| !set.is_a("IfcPreDefinedPropertySet")))
        .collect();
    let all_sets = sets.len() == old.get("HasPropertySets").ids().count();

    let value = |name: &'static str, optional: bool| match (name, foreign) {
        ("PredefinedType", Some(_)) => spell::item("USERDEFINED"),
        ("PredefinedType", None) => spell::item(item.as_deref().unwrap_or("NOTDEFINED")),
        ("ElementType", Some(item)) if old.get(name).is_null() => spell::text(item),
        ("HasPropertySets", _) if !all_sets => {
            if sets.is_empty() {
                spell::null()
            } else {
                spell::ids(sets.iter().copied())
            }
        }
        _ if shared(name) => old.get(name).0.to_vec(),
        _ if optional => spell::null(),
        _ => spell::item("NOTDEFINED"),
    };
    let mut others =
        old.entity.into_iter().flat_map(|entity| &entity.attributes).map(|attribute| attribute.name);
    let loses_nothing = all_sets
        && (old.is_a("IfcTypeProduct") || old.is("IfcTypeObject"))
        && (foreign.is_none() || old.get("ElementType").is_null())
        && others.all(|name| name == "PredefinedType" || shared(name) || says_nothing(old.get(name)));
    let values = entity.attributes.iter().map(|new| (new.name, value(new.name, new.optional))).collect();
    Reclassed { values, loses_nothing }
}

/// A lining or threshold may no longer have a depth without a thickness. No thickness is
/// invented: the depth moves to a property set of the type.
pub fn linings(batch: &mut Batch) {
    let model = batch.model;
    let mut kept = FxHashMap::<Id, Id>::default();
    for lining in model.pick(&["IfcDoorLiningProperties", "IfcWindowLiningProperties"], Some) {
        let pairs = [("LiningDepth", "LiningThickness"), ("ThresholdDepth", "ThresholdThickness")];
        let lone: Vec<_> = pairs
            .iter()
            .filter(|(depth, thickness)| !lining.get(depth).is_null() && lining.get(thickness).is_null())
            .collect();
        if lone.is_empty() {
            continue;
        }
        let name = format!("Legacy_{}", lining.class());
        let mut properties = Vec::new();
        for (depth, _) in &lone {
            properties.push(leftover_values::add_single(
                batch,
                depth,
                &spell::typed("IfcPositiveLengthMeasure", lining.get(depth).0),
                b"$",
            ));
            batch.report(lining, sentences::value_kept_depth(&name, &depth, &lining.get(depth).readable()));
        }
        kept.insert(lining.id, leftover_values::add_set(batch, lining, &name, &spell::ids(properties)));
        batch.set(lining, &lone.iter().map(|(depth, _)| (*depth, &b"$"[..])).collect::<Vec<_>>());
    }
    for type_object in if kept.is_empty() { Vec::new() } else { model.all("IfcTypeObject") } {
        let sets = type_object.get("HasPropertySets");
        let more: FxHashSet<Id> = sets.ids().filter_map(|id| kept.get(&id).copied()).collect();
        if !more.is_empty() {
            batch.set(type_object, &[("HasPropertySets", &spell::ids(sets.ids().chain(more)))]);
        }
    }
}
