//! The size of a unit in SI terms, and the units that the project declares.

use super::model::{Model, Record};
use crate::format::step::Value;
use crate::limits::REFERENCE_DEPTH;

const PREFIXES: [(&str, f64); 16] = [
    ("EXA", 1e18),
    ("PETA", 1e15),
    ("TERA", 1e12),
    ("GIGA", 1e9),
    ("MEGA", 1e6),
    ("KILO", 1e3),
    ("HECTO", 1e2),
    ("DECA", 1e1),
    ("DECI", 1e-1),
    ("CENTI", 1e-2),
    ("MILLI", 1e-3),
    ("MICRO", 1e-6),
    ("NANO", 1e-9),
    ("PICO", 1e-12),
    ("FEMTO", 1e-15),
    ("ATTO", 1e-18),
];

/// What the prefix of an SI unit multiplies it by. A unit need not have one.
pub fn si_factor(prefix: Value) -> Option<f64> {
    prefix.item().map_or(Some(1.0), |prefix| {
        PREFIXES.iter().find(|(name, _)| *name == prefix).map(|&(_, factor)| factor)
    })
}

/// How many metres, seconds or radians `unit` is, if it is a unit of this `IfcUnitEnum` item.
pub fn in_si<'m>(model: &'m Model, mut unit: Record<'m>, unit_type: &str) -> Option<f64> {
    let mut factor = 1.0;
    for _ in 0..REFERENCE_DEPTH {
        if !unit.get("UnitType").is_item(unit_type) {
            return None;
        }
        if unit.is("IfcSIUnit") {
            factor *= si_factor(unit.get("Prefix"))?;
            return (factor.is_normal() && factor > 0.0).then_some(factor);
        }
        let measure = model.follow(unit.get("ConversionFactor"))?;
        factor *= measure.get("ValueComponent").bare().number()?;
        unit = model.follow(measure.get("UnitComponent"))?;
    }
    None
}

/// How many metres, seconds or radians the project's unit is. There is no answer if the project declares
/// several that differ.
pub fn of_project(model: &Model, unit_type: &str) -> Option<f64> {
    let projects = model.all("IfcProject");
    common(model, if projects.is_empty() { model.all("IfcContext") } else { projects }, unit_type)
}

/// How many metres, seconds or radians the file's unit is, if every project and library that has such a unit
/// agrees.
pub fn of_file(model: &Model, unit_type: &str) -> Option<f64> {
    common(model, model.pick(&["IfcProject", "IfcContext"], Some), unit_type)
}

fn common(model: &Model, contexts: Vec<Record>, unit_type: &str) -> Option<f64> {
    let mut factors = (contexts.into_iter())
        .filter_map(|project| model.follow(project.get("UnitsInContext")))
        .flat_map(|assignment| model.follow_all(assignment.get("Units")))
        .filter_map(|unit| in_si(model, unit, unit_type));
    let first = factors.next()?;
    factors.all(|other| (other / first - 1.0).abs() < 1e-9).then_some(first)
}
