//! The property set of a welded joint system: CIS/2's own attribute names and values, with no meaning given.

use super::file::Cis2Record;
use super::units::{MeasureWithUnit, Unit};
use crate::error::Result;
use crate::finding::{safe, tidy};
use crate::format::step::Value;
use crate::format::step::spell::{self, Spelled};

/// `mappings/cis2.toml` reads the set by this name.
pub const SET_NAME: &str = "CIS2_Weld";

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Property {
    pub name: &'static str,
    /// The property's value as IFC spells it, with its type.
    pub value: Spelled,
}

/// `complexes` are the complex joint systems that hold `system`, innermost first.
pub fn of_system<'f>(system: &Cis2Record<'f>, complexes: &[Cis2Record<'f>]) -> Result<Vec<Property>> {
    let mechanism = system.required("weld_specification", "weld_mechanism")?;
    let entity = mechanism.entity().map_or("weld_mechanism", |entity| entity.name());
    let mut properties = vec![Property { name: "entity", value: label(entity) }];
    for (attribute, value) in mechanism.attributes()? {
        // The joint system has attributes of these names too.
        let name = match attribute {
            "item_number" => continue,
            "item_name" => "weld_specification",
            "item_description" => "weld_specification_description",
            other => other,
        };
        properties.extend(spelled(&mechanism, value)?.map(|value| Property { name, value }));
    }
    for name in ["item_name", "item_description"] {
        properties.extend(spelled(system, system.get(name))?.map(|value| Property { name, value }));
    }
    // A welded system that does not say where it is made is made where its complex system is.
    let places = [system].into_iter().chain(complexes).map(|own| own.get("place_of_assembly"));
    if let Some(place) = places.into_iter().find(|place| !place.is_null() && !place.is_item("UNDEFINED")) {
        properties.extend(spelled(system, place)?.map(|value| Property { name: "place_of_assembly", value }));
    }
    // The parts of a complex instance stand in alphabetical order, and a name may be in a set only once.
    properties.sort_by_key(|property| property.name);
    properties.dedup_by_key(|property| property.name);
    Ok(properties)
}

fn label(text: &str) -> Spelled {
    spell::typed(if text.chars().count() > 255 { "IfcText" } else { "IfcLabel" }, &spell::text(text))
}

fn spelled(holder: &Cis2Record, value: Value) -> Result<Option<Spelled>> {
    if value.id().is_some() {
        return measure(&holder.follow(value)?).map(Some);
    }
    Ok(match (value.item().as_deref(), value.text()) {
        _ if value.is_null() => None,
        (Some(truth @ ("T" | "F")), _) => Some(spell::typed("IfcBoolean", &spell::boolean(truth == "T"))),
        (Some(item), _) => Some(label(&item.to_ascii_lowercase())),
        (None, Some(text)) => (!text.trim().is_empty()).then(|| label(&text)),
        // A bare number has no unit, and a rule must not take it for millimetres.
        (None, None) => Some(label(&format!("{} (unit: none)", value.readable()))),
    })
}

/// A length in millimetres, or an angle in radians. Any other measure becomes a text, which no rule can convert.
fn measure(instance: &Cis2Record) -> Result<Spelled> {
    let MeasureWithUnit { number, unit } = MeasureWithUnit::read(instance)?;
    Ok(match unit {
        Unit::Length(size) if (number * size).is_finite() => {
            spell::typed("IfcLengthMeasure", &spell::real(tidy(number * size)))
        }
        Unit::Angle(size)
            if (number * size).is_finite() && instance.is_a("plane_angle_measure_with_unit") =>
        {
            spell::typed("IfcPlaneAngleMeasure", &spell::real(number * size))
        }
        Unit::Other(name) => label(&format!("{number} (unit: {})", safe::clipped(&name, 40))),
        Unit::Length(_) | Unit::Angle(_) => label(&format!("{number:e} (unit: not usable)")),
    })
}
