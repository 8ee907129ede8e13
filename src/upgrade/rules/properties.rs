//! Entities with fixed attributes that became lists of properties, and properties themselves.

use indexmap::IndexMap;

use crate::finding::sentences;
use crate::format::step::spell::{self, Spelled};
use crate::ifc::schema::Version;
use crate::upgrade::carry_over::{Converted, Field};
use crate::upgrade::convert::whole;
use crate::upgrade::dates::Moment;
use crate::upgrade::keep;
use crate::upgrade::refit::Refit;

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
fn remaining<'m>(refit: &mut Refit<'m, '_>) -> Vec<Field<'m>> {
    let (set, mut unset): (Vec<_>, Vec<_>) =
        refit.take_rest().into_iter().partition(|field| !field.value().is_null());
    if set.is_empty() { unset.pop().into_iter().collect() } else { set }
}

fn properties(refit: &mut Refit, fields: &[Field]) -> Spelled {
    let converter = refit.converter();
    let name = |field: &Field| if field.name == "PhysicalWeight" { "MassPerLength" } else { field.name };
    spell::ids(
        fields
            .iter()
            .map(|field| keep::property(refit.batch, converter, name(field), field))
            .collect::<Vec<_>>(),
    )
}

/// Inherited attributes belong to another standard set, which gets a record of its own.
pub fn of_material(refit: &mut Refit) {
    let mut sets = IndexMap::<_, Vec<_>>::new();
    for field in remaining(refit) {
        sets.entry(field.source.map_or("", |source| source.owner)).or_default().push(field);
    }
    let Some((owner, fields)) = sets.pop() else { return };
    let own = properties(refit, &fields);
    refit.set("Name", set_name(owner));
    refit.set("Properties", own);
    for (owner, fields) in sets {
        let (list, material) = (properties(refit, &fields), refit.record.get("Material").0);
        refit.batch.add(
            "IfcMaterialProperties",
            &[("Name", &set_name(owner)), ("Properties", &list), ("Material", material)],
        );
    }
}

/// 4.3 requires a profile. Where there is none, one with only the name stands in.
pub fn of_profile(refit: &mut Refit) {
    refit.rename("ProfileName", "Description");
    let fields = remaining(refit);
    let list = properties(refit, &fields);
    refit.set("Name", set_name(&refit.record.class()));
    refit.set("Properties", list);
    if refit.get("ProfileDefinition").is_null() {
        let profile = refit.batch.add(
            "IfcProfileDef",
            &[("ProfileType", b".AREA."), ("ProfileName", refit.record.get("ProfileName").0)],
        );
        refit.fill("ProfileDefinition", spell::id(profile));
    }
}

/// Energy, sound, flow, load and service life properties become plain property sets.
pub fn predefined_set(refit: &mut Refit) {
    let fields = remaining(refit);
    let list = properties(refit, &fields);
    refit.set("HasProperties", list);
    refit.fill("Name", set_name(&refit.record.class()));
}

pub fn relaxation(refit: &mut Refit) {
    let fields = remaining(refit);
    let list = properties(refit, &fields);
    refit.set("Name", spell::text(&format!("Relaxation {}", refit.record.id.0)));
    refit.set("UsageName", spell::text("Relaxation"));
    refit.set("HasProperties", list);
}

/// A property can no longer refer to a date or to a list of materials, so it holds them.
pub fn reference_value(refit: &mut Refit) {
    let Some(referred) = refit.model.follow(refit.record.get("PropertyReference")) else { return };
    let moment = Moment::of(refit.model, referred);
    let (entity, attribute, value) =
        match moment.map(|moment| moment.spelled_as("", Version::Ifc4x3.schema().resolve("IfcValue"))) {
            Some(Converted::New(date)) => ("IfcPropertySingleValue", "NominalValue", date),
            _ if referred.is("IfcMaterialList") => {
                let names = refit
                    .model
                    .follow_all(referred.get("Materials"))
                    .map(|material| spell::typed("IfcLabel", material.get("Name").0));
                refit.batch.report(refit.record, sentences::value_kept_names(&referred.id));
                ("IfcPropertyListValue", "ListValues", spell::list(names))
            }
            _ => return,
        };
    refit.take("PropertyReference");
    refit.turn_into(entity);
    refit.set(attribute, value);
    if refit.get("Specification").is_null() {
        refit.take("Specification");
        refit.rename("UsageName", "Specification");
    }
}

/// A count is an integer in 4.3, which has `IfcQuantityNumber` for the others.
pub fn fractional_count(refit: &mut Refit) {
    let count = refit.get("CountValue");
    if count.number().is_some() && whole(count).is_none() {
        refit.turn_into("IfcQuantityNumber");
        refit.rename("CountValue", "NumberValue");
    }
}
