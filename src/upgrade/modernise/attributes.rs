//! Deprecated attributes and items, whose values move to property sets.

use rustc_hash::FxHashSet;

use super::additions::Additions;
use crate::finding::Id;
use crate::format::step::{Value, spell};
use crate::ifc::model::{Batch, IdSet, Record, references};
use crate::ifc::schema::templates::CURRENT;
use crate::upgrade::leftover_values;

const ADDRESS: &str = "Pset_Address";

/// A site's or a building's address becomes its `Pset_Address`. A person or a firm can have no set,
/// so an `IfcActor` stands for it, one for each address.
pub fn addresses(batch: &mut Batch, added: &mut Additions) {
    let model = batch.model;
    let addresses = model.all("IfcAddress");
    let project = model.all("IfcProject").first().copied();
    let unattached_set = |batch: &mut Batch, address: Record, purpose: &str| {
        let list = spell::ids(address_properties(batch, address));
        let values = [("Name", &spell::text(ADDRESS)[..]), ("HasProperties", &list)];
        (list != b"()")
            .then(|| batch.add_rooted("IfcPropertySet", project.unwrap_or(address), purpose, &values))
    };
    let mut moved = FxHashSet::default();
    for (holder, attribute) in [("IfcSite", "SiteAddress"), ("IfcBuilding", "BuildingAddress")] {
        for holder in model
            .all(holder)
            .into_iter()
            .filter(|holder| !added.has_set(holder.id, ADDRESS))
            .collect::<Vec<_>>()
        {
            let Some(address) = model.follow(holder.get(attribute)).filter(|found| found.is_a("IfcAddress"))
            else {
                continue;
            };
            added.give(holder.id, ADDRESS, address_properties(batch, address));
            batch.set(holder, &[(attribute, b"$")]);
            moved.insert(address.id);
        }
    }
    for holder in model.pick(&["IfcPerson", "IfcOrganization"], Some) {
        let own: Vec<_> = model.follow_all(holder.get("Addresses")).collect();
        if own.is_empty() || !own.iter().all(|address| address.is_a("IfcAddress")) {
            continue;
        }
        let names = ["GivenName", "FamilyName", "Name"].map(|name| holder.get(name).label());
        let name = spell::text(&names.into_iter().flatten().collect::<Vec<_>>().join(" "));
        for (place, address) in own.into_iter().enumerate() {
            let (origin, purpose) = (project.unwrap_or(holder), format!("address {place} of {}", holder.id));
            if let Some(set) = unattached_set(batch, address, &purpose) {
                let values = [("Name", &name[..]), ("TheActor", &spell::id(holder.id))];
                let actor = batch.add_rooted("IfcActor", origin, &format!("actor with {purpose}"), &values);
                leftover_values::attach(batch, origin, &purpose, set, &[actor]);
            }
            moved.insert(address.id);
        }
        batch.set(holder, &[("Addresses", b"$")]);
    }
    let all: IdSet = addresses.iter().map(|address| address.id).collect();
    let uses = references::count(model, &all);
    for address in addresses {
        let is_unused = all.position(address.id).is_some_and(|at| uses[at] == 0);
        if is_unused {
            unattached_set(batch, address, &format!("address {}", address.id));
        }
        if is_unused || moved.contains(&address.id) {
            batch.release(address.id);
            batch.count(address, "becomes Pset_Address");
        }
    }
}

/// The set has a property for each attribute, under the same name.
fn address_properties(batch: &mut Batch, address: Record) -> Vec<Id> {
    let mut ids = Vec::new();
    for (name, data_type) in CURRENT.properties(ADDRESS) {
        let (value, spelled_name) = (address.get(name), spell::text(name));
        let typed = |value: Value| spell::typed(data_type, value.0);
        if let Some(item) = value.item() {
            let item = spell::text(if item == "USERDEFINED" { "OTHER" } else { &item });
            let values =
                [("Name", &spelled_name[..]), ("EnumerationValues", &spell::list([typed(Value(&item))]))];
            ids.push(batch.add("IfcPropertyEnumeratedValue", &values));
        } else if value.items().next().is_some() {
            let values =
                [("Name", &spelled_name[..]), ("ListValues", &spell::list(value.items().map(typed)))];
            ids.push(batch.add("IfcPropertyListValue", &values));
        } else if !value.is_null() && !value.is_list() {
            ids.push(leftover_values::add_single(batch, name, &typed(value), b"$"));
        }
    }
    ids
}

/// Attributes of an entity that become properties of its standard set.
struct MovedAttributes {
    entity: &'static str,
    set: &'static str,
    /// Each attribute, with the property that it becomes.
    moves: &'static [(&'static str, &'static str)],
}

const ELEVATIONS: [MovedAttributes; 2] = [
    MovedAttributes {
        entity: "IfcBuilding",
        set: "Pset_BuildingCommon",
        moves: &[
            ("ElevationOfRefHeight", "ElevationOfRefHeight"),
            ("ElevationOfTerrain", "ElevationOfTerrain"),
        ],
    },
    MovedAttributes {
        entity: "IfcBuildingStorey",
        set: "Pset_BuildingStoreyCommon",
        moves: &[("Elevation", "ElevationOfSSLRelative")],
    },
];

pub fn elevations(batch: &mut Batch, added: &mut Additions) {
    for MovedAttributes { entity, set, moves } in ELEVATIONS {
        for object in batch.model.all(entity) {
            let length = |attribute| {
                Some(spell::typed("IfcLengthMeasure", &spell::real(object.get(attribute).number()?)))
            };
            let (attributes, values): (Vec<_>, Vec<_>) = moves
                .iter()
                .filter_map(|&(attribute, property)| Some((attribute, (property, length(attribute)?))))
                .unzip();
            let arrived = attributes.into_iter().zip(added.give_values(batch, object, set, &values));
            let unset: Vec<_> = arrived
                .filter(|&(_, arrives)| arrives)
                .map(|(attribute, _)| (attribute, &b"$"[..]))
                .collect();
            batch.set(object, &unset);
            unset
                .iter()
                .for_each(|(attribute, _)| batch.count(object, format!("{attribute} moves to {set}")));
        }
    }
}

/// `STANDARD` and `POLYGONAL` describe a wall's shape, and no other item means the same.
pub fn wall_types(batch: &mut Batch, added: &mut Additions) {
    const PREDEFINED: &str = "PredefinedType";
    for wall in batch.model.pick(&["IfcWall", "IfcWallType"], Some) {
        let Some(item) =
            wall.get(PREDEFINED).item().filter(|item| ["STANDARD", "POLYGONAL"].contains(&&**item))
        else {
            continue;
        };
        let set = if wall.is("IfcWallType") { "Legacy_IfcWallType" } else { "Legacy_IfcWall" };
        if added.give_values(batch, wall, set, &[(PREDEFINED, spell::typed("IfcLabel", &spell::text(&item)))])
            == [true]
        {
            batch
                .set(wall, &[(PREDEFINED, if wall.is("IfcWallType") { &b".NOTDEFINED."[..] } else { b"$" })]);
            batch.count(wall, format!("{item} moves to {set}"));
        }
    }
}
