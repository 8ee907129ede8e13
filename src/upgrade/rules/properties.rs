//! Entities with fixed attributes that became lists of properties, and properties themselves.

use indexmap::IndexMap;

use crate::finding::sentences;
use crate::format::step::spell::{self, Spelled};
use crate::ifc::schema::Version;
use crate::upgrade::carry_over::{AttributeValue, Converted};
use crate::upgrade::convert::whole;
use crate::upgrade::dates::Moment;
use crate::upgrade::leftover_values;
use crate::upgrade::upgraded_record::UpgradedRecord;

/// The entity that declared an attribute, and the standard set that has it in 4.3.
const SETS: [(&str, &str); 13] = [
    ("IfcFuelProperties", "Pset_MaterialFuel"),
    ("IfcGeneralMaterialProperties", "Pset_MaterialCommon"),
    ("IfcHygroscopicMaterialProperties", "Pset_MaterialHygroscopic"),
    ("IfcMechanicalConcreteMaterialProperties", "Pset_MaterialConcrete"),
    ("IfcMechanicalMaterialProperties", "Pset_MaterialMechanical"),
    ("IfcMechanicalSteelMaterialProperties", "Pset_MaterialSteel"),
    ("IfcOpticalMaterialProperties", "Pset_MaterialOptical"),
    ("IfcProductsOfCombustionProperties", "Pset_MaterialCombustion"),
    ("IfcThermalMaterialProperties", "Pset_MaterialThermal"),
    ("IfcWaterProperties", "Pset_MaterialWater"),
    ("IfcGeneralProfileProperties", "Pset_ProfileMechanical"),
    ("IfcStructuralProfileProperties", "Pset_ProfileMechanical"),
    ("IfcStructuralSteelProfileProperties", "Pset_ProfileMechanical"),
];

fn set_name(entity: &str) -> Spelled {
    let standard = SETS.iter().find(|(old, _)| *old == entity).map(|(_, set)| (*set).to_owned());
    spell::text(&standard.unwrap_or_else(|| format!("Legacy_{entity}")))
}

/// The attributes that the successor lacks and that are set. A list of properties may not be
/// empty, so if none is set, the last one stands as a property without a value.
fn remaining<'m>(upgraded: &mut UpgradedRecord<'m, '_>) -> Vec<AttributeValue<'m>> {
    let (set, mut unset): (Vec<_>, Vec<_>) =
        upgraded.take_rest().into_iter().partition(|field| !field.value().is_null());
    if set.is_empty() { unset.pop().into_iter().collect() } else { set }
}

fn properties(upgraded: &mut UpgradedRecord, fields: &[AttributeValue]) -> Spelled {
    let converter = upgraded.converter();
    let name =
        |field: &AttributeValue| if field.name == "PhysicalWeight" { "MassPerLength" } else { field.name };
    spell::ids(
        fields
            .iter()
            .map(|field| leftover_values::property(upgraded.batch, converter, name(field), field))
            .collect::<Vec<_>>(),
    )
}

/// Inherited attributes belong to another standard set, which gets a record of its own.
pub fn of_material(upgraded: &mut UpgradedRecord) {
    let mut sets = IndexMap::<_, Vec<_>>::new();
    for field in remaining(upgraded) {
        sets.entry(field.source.map_or("", |source| source.owner)).or_default().push(field);
    }
    let Some((owner, fields)) = sets.pop() else { return };
    let own = properties(upgraded, &fields);
    upgraded.set("Name", set_name(owner));
    upgraded.set("Properties", own);
    for (owner, fields) in sets {
        let (list, material) = (properties(upgraded, &fields), upgraded.record.get("Material").0);
        upgraded.batch.add(
            "IfcMaterialProperties",
            &[("Name", &set_name(owner)), ("Properties", &list), ("Material", material)],
        );
    }
}

/// 4.3 requires a profile. Where there is none, one with only the name stands in.
pub fn of_profile(upgraded: &mut UpgradedRecord) {
    upgraded.rename("ProfileName", "Description");
    let fields = remaining(upgraded);
    let list = properties(upgraded, &fields);
    upgraded.set("Name", set_name(&upgraded.record.class()));
    upgraded.set("Properties", list);
    if upgraded.get("ProfileDefinition").is_null() {
        let profile = upgraded.batch.add(
            "IfcProfileDef",
            &[("ProfileType", b".AREA."), ("ProfileName", upgraded.record.get("ProfileName").0)],
        );
        upgraded.fill("ProfileDefinition", spell::id(profile));
    }
}

/// Energy, sound, flow, load and service life properties become plain property sets.
pub fn predefined_set(upgraded: &mut UpgradedRecord) {
    let fields = remaining(upgraded);
    let list = properties(upgraded, &fields);
    upgraded.set("HasProperties", list);
    upgraded.fill("Name", set_name(&upgraded.record.class()));
}

pub fn relaxation(upgraded: &mut UpgradedRecord) {
    let fields = remaining(upgraded);
    let list = properties(upgraded, &fields);
    upgraded.set("Name", spell::text(&format!("Relaxation {}", upgraded.record.id.0)));
    upgraded.set("UsageName", spell::text("Relaxation"));
    upgraded.set("HasProperties", list);
}

/// A property can no longer refer to a date or to a list of materials, so it holds them.
pub fn reference_value(upgraded: &mut UpgradedRecord) {
    let Some(referred) = upgraded.model.follow(upgraded.record.get("PropertyReference")) else { return };
    let moment = Moment::of(upgraded.model, referred);
    let (entity, attribute, value) =
        match moment.map(|moment| moment.spelled_as("", Version::Ifc4x3.schema().resolve("IfcValue"))) {
            Some(Converted::New(date)) => ("IfcPropertySingleValue", "NominalValue", date),
            _ if referred.is("IfcMaterialList") => {
                let names = upgraded
                    .model
                    .follow_all(referred.get("Materials"))
                    .map(|material| spell::typed("IfcLabel", material.get("Name").0));
                upgraded.batch.report(upgraded.record, sentences::value_kept_names(&referred.id));
                ("IfcPropertyListValue", "ListValues", spell::list(names))
            }
            _ => return,
        };
    upgraded.take("PropertyReference");
    upgraded.turn_into(entity);
    upgraded.set(attribute, value);
    if upgraded.get("Specification").is_null() {
        upgraded.take("Specification");
        upgraded.rename("UsageName", "Specification");
    }
}

/// A count is an integer in 4.3, which has `IfcQuantityNumber` for the others.
pub fn fractional_count(upgraded: &mut UpgradedRecord) {
    let count = upgraded.get("CountValue");
    if count.number().is_some() && whole(count).is_none() {
        upgraded.turn_into("IfcQuantityNumber");
        upgraded.rename("CountValue", "NumberValue");
    }
}
