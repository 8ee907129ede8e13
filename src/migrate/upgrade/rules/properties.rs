//! Entities with fixed attributes that became lists of properties, and properties themselves.

use indexmap::IndexMap;

use crate::finding::{Code, fact};
use crate::format::step::spell::{self, Spelled};
use crate::ifc::schema::Version;
use crate::migrate::upgrade::convert::whole;
use crate::migrate::upgrade::dates::Moment;
use crate::migrate::upgrade::draft::Draft;
use crate::migrate::upgrade::keep;
use crate::migrate::upgrade::layout::{Converted, Field};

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
fn remaining<'m>(draft: &mut Draft<'m, '_>) -> Vec<Field<'m>> {
    let (set, mut unset): (Vec<_>, Vec<_>) =
        draft.take_rest().into_iter().partition(|field| !field.value().is_null());
    if set.is_empty() { unset.pop().into_iter().collect() } else { set }
}

fn properties(draft: &mut Draft, fields: &[Field]) -> Spelled {
    let converter = draft.converter();
    let name = |field: &Field| if field.name == "PhysicalWeight" { "MassPerLength" } else { field.name };
    spell::ids(
        fields
            .iter()
            .map(|field| keep::property(draft.batch, converter, name(field), field))
            .collect::<Vec<_>>(),
    )
}

/// Inherited attributes belong to another standard set, which gets a record of its own.
pub fn of_material(draft: &mut Draft) {
    let mut sets = IndexMap::<_, Vec<_>>::new();
    for field in remaining(draft) {
        sets.entry(field.source.map_or("", |source| source.owner)).or_default().push(field);
    }
    let Some((owner, fields)) = sets.pop() else { return };
    let own = properties(draft, &fields);
    draft.set("Name", set_name(owner));
    draft.set("Properties", own);
    for (owner, fields) in sets {
        let (list, material) = (properties(draft, &fields), draft.record.get("Material").0);
        draft.batch.add(
            "IfcMaterialProperties",
            &[("Name", &set_name(owner)), ("Properties", &list), ("Material", material)],
        );
    }
}

/// 4.3 requires a profile. Where there is none, one with only the name stands in.
pub fn of_profile(draft: &mut Draft) {
    draft.rename("ProfileName", "Description");
    let fields = remaining(draft);
    let list = properties(draft, &fields);
    draft.set("Name", set_name(&draft.record.class()));
    draft.set("Properties", list);
    if draft.get("ProfileDefinition").is_null() {
        let profile = draft.batch.add(
            "IfcProfileDef",
            &[("ProfileType", b".AREA."), ("ProfileName", draft.record.get("ProfileName").0)],
        );
        draft.fill("ProfileDefinition", spell::id(profile));
    }
}

/// Energy, sound, flow, load and service life properties become plain property sets.
pub fn predefined_set(draft: &mut Draft) {
    let fields = remaining(draft);
    let list = properties(draft, &fields);
    draft.set("HasProperties", list);
    draft.fill("Name", set_name(&draft.record.class()));
}

pub fn relaxation(draft: &mut Draft) {
    let fields = remaining(draft);
    let list = properties(draft, &fields);
    draft.set("Name", spell::text(&format!("Relaxation {}", draft.record.id.0)));
    draft.set("UsageName", spell::text("Relaxation"));
    draft.set("HasProperties", list);
}

/// A property can no longer refer to a date or to a list of materials, so it holds them.
pub fn reference_value(draft: &mut Draft) {
    let Some(referred) = draft.model.follow(draft.record.get("PropertyReference")) else { return };
    let moment = Moment::of(draft.model, referred);
    let (entity, attribute, value) =
        match moment.map(|moment| moment.spelled_as("", Version::Ifc4x3.schema().resolve("IfcValue"))) {
            Some(Converted::New(date)) => ("IfcPropertySingleValue", "NominalValue", date),
            _ if referred.is("IfcMaterialList") => {
                let names = draft
                    .model
                    .follow_all(referred.get("Materials"))
                    .map(|material| spell::typed("IfcLabel", material.get("Name").0));
                draft.batch.report(
                    draft.record,
                    fact!(
                        Code::ValueKept,
                        "the property lists the names in {record}, which it may not refer to",
                        record = referred.id
                    ),
                );
                ("IfcPropertyListValue", "ListValues", spell::list(names))
            }
            _ => return,
        };
    draft.take("PropertyReference");
    draft.turn_into(entity);
    draft.set(attribute, value);
    if draft.get("Specification").is_null() {
        draft.take("Specification");
        draft.rename("UsageName", "Specification");
    }
}

/// A count is an integer in 4.3, which has `IfcQuantityNumber` for the others.
pub fn fractional_count(draft: &mut Draft) {
    let count = draft.get("CountValue");
    if count.number().is_some() && whole(count).is_none() {
        draft.turn_into("IfcQuantityNumber");
        draft.rename("CountValue", "NumberValue");
    }
}
