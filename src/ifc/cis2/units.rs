//! The units of CIS/2. Each measure names its own, and coordinates have those of the geometric context.

use super::file::Cis2Record;
use crate::error::{Error, Result};
use crate::ifc::units::si_factor;
use crate::limits::REFERENCE_DEPTH;

#[derive(Debug, Clone, PartialEq)]
pub enum Unit {
    /// A length unit of so many millimetres.
    Length(f64),
    /// An angle unit of so many radians.
    Angle(f64),
    /// Any other unit, by its name.
    Other(String),
}

pub struct MeasureWithUnit {
    pub number: f64,
    pub unit: Unit,
}

impl MeasureWithUnit {
    pub fn read(measure: &Cis2Record) -> Result<Self> {
        Self::within(measure, 0)
    }

    /// `depth` counts the units that are defined by this measure.
    fn within(measure: &Cis2Record, depth: usize) -> Result<Self> {
        let number =
            measure.get("value_component").bare().number().ok_or_else(|| measure.error("has no number"))?;
        let unit = match measure.get("unit_component") {
            unset if unset.is_null() => Unit::Other("none".to_owned()),
            unit => Unit::read(&measure.follow(unit)?, depth)?,
        };
        Ok(Self { number, unit })
    }
}

impl Unit {
    fn read(unit: &Cis2Record, depth: usize) -> Result<Self> {
        let name = unit.get("name").readable();
        if depth > REFERENCE_DEPTH {
            Err(unit.error("is defined by itself, through a circle of units"))
        } else if unit.is_a("si_unit") {
            let prefix = unit.get("prefix");
            Ok(match (si_factor(prefix), &*name) {
                (Some(factor), "METRE") => Self::Length(1000.0 * factor),
                (Some(factor), "RADIAN") => Self::Angle(factor),
                _ => Self::Other(format!("{}{name}", prefix.item().unwrap_or_default())),
            })
        } else if unit.is_a("conversion_based_unit") {
            let factor = MeasureWithUnit::within(&unit.follow(unit.get("conversion_factor"))?, depth + 1)?;
            Ok(match factor.unit {
                Self::Length(size) if factor.number > 0.0 => Self::Length(size * factor.number),
                Self::Angle(size) if factor.number > 0.0 => Self::Angle(size * factor.number),
                _ => Self::Other(name),
            })
        } else if unit.is_a("context_dependent_unit") {
            Ok(match &*name.trim().to_ascii_uppercase() {
                "INCH" => Self::Length(25.4),
                "FOOT" => Self::Length(304.8),
                _ => Self::Other(name),
            })
        } else {
            Ok(Self::Other(unit.entity().map_or("derived unit", |entity| entity.name()).to_owned()))
        }
    }
}

/// The units of coordinates, and of the angles that trim a circle.
pub struct ContextUnits {
    /// The millimetres in the unit of a coordinate, or why no coordinate can be read. A file that places
    /// nothing needs no unit.
    pub length: Result<f64>,
    /// The radians in the unit of an angle, if the contexts agree on one.
    pub angle: Option<f64>,
}

impl ContextUnits {
    pub fn of(contexts: &[Cis2Record]) -> Result<Self> {
        let (mut lengths, mut angles) = (Vec::new(), Vec::new());
        let mut unknown = None;
        let is_geometric = |context: &&Cis2Record| context.is_a("geometric_representation_context");
        let has_geometric = contexts.iter().any(|context| is_geometric(&context));
        for context in contexts.iter().filter(|context| !has_geometric || is_geometric(context)) {
            for unit in context.follow_all("units")? {
                match Unit::read(&unit, 0)? {
                    Unit::Length(size) => lengths.push((size, context)),
                    Unit::Angle(size) => angles.push(size),
                    Unit::Other(name) if unit.is_a("length_unit") => {
                        unknown = Some(context.error(&format!(
                            "has its coordinates in '{name}', which is no known length unit"
                        )));
                    }
                    Unit::Other(_) => {}
                }
            }
        }
        let is_same = |one: f64, other: f64| (one - other).abs() <= 1e-9 * one;
        let length = match (unknown, lengths.first()) {
            (Some(error), _) => Err(error),
            (None, None) => Err(Error::new(
                "no geometric context gives the length unit of the coordinates, so nothing can be placed",
            )),
            (None, Some(&(size, first))) => match lengths.iter().find(|(other, _)| !is_same(size, *other)) {
                Some((_, other)) => Err(other.error(&format!(
                    "has another length unit than {}, so the unit of a coordinate is not certain",
                    first.id
                ))),
                None => Ok(size),
            },
        };
        let angle =
            angles.first().copied().filter(|&first| angles.iter().all(|&other| is_same(first, other)));
        Ok(Self { length, angle })
    }
}
