//! A source property, apart from its record, and the texts that migrated models carry in descriptions.

use std::sync::Arc;

use crate::finding::{Datum, Id, NamedValue};
use crate::weld::{Detail, DetailValue, Measure, Target};

// Migrated models hold these texts, so they must never change.
/// Ends the description of a spacing that was copied without a decision.
pub const UNCONFIRMED: &str = "Unconfirmed: may be the clear gap, not centre to centre.";
/// Ends the description of a value that a person decided.
pub const DECIDED: &str = "Decided by a person, in the weld schedule.";
/// Stands in the description of a value that a weld got from its type, if the type keeps a set and the weld
/// has a held value.
pub const INHERITED: &str = "Inherited from the type, whose other values still apply.";
/// The description of a size that a flag took from the solid.
pub const MEASURED: &str = "Measured on the weld's solid.";
/// The description of a seam that a flag gave.
pub const ASSUMED: &str = "Assumed, since the weld's solid is made of bars.";
/// A property whose name is this and then a target's name records that the weld has no such value.
pub const DECIDED_NONE: &str = "Decided ";

/// What a property holds.
#[derive(Debug, Clone)]
pub enum RawValue {
    Empty,
    One(Datum),
    /// Something that no weld property can hold: how it reads, and why not.
    Unusable(Datum, &'static str),
}

impl RawValue {
    pub fn value(&self) -> Option<&Datum> {
        match self {
            Self::Empty => None,
            Self::One(datum) | Self::Unusable(datum, _) => Some(datum),
        }
    }
}

#[derive(Debug)]
pub struct SourceProperty {
    pub set: Arc<str>,
    pub name: Arc<str>,
    pub folded: String,
    pub raw: RawValue,
    pub own_unit: Option<Id>,
    /// Millimetres in the property's own unit, or else in that of the project.
    pub unit: Option<f64>,
    /// The property's value in degrees, if it is typed as an angle.
    pub degrees: Option<f64>,
    pub description: Option<String>,
    /// The IFC 4.3 name under which the property is in `Pset_FastenerWeld` already.
    pub written: Option<Target>,
}

impl SourceProperty {
    pub fn named_value(&self) -> NamedValue {
        NamedValue { set: self.set.clone(), name: Some(self.name.clone()), value: self.raw.value().cloned() }
    }

    /// `datum` in this property's unit.
    pub fn measure(&self, datum: Datum) -> Measure {
        Measure { datum, own_unit: self.own_unit, unit: self.unit }
    }

    pub fn description_ends_with(&self, end: &str) -> bool {
        self.description.as_deref().is_some_and(|text| text.ends_with(end))
    }

    /// The property's description without the endings that each run decides anew.
    pub fn own_description(&self) -> &str {
        let text = self.description.as_deref().unwrap_or_default();
        [UNCONFIRMED, DECIDED].iter().find_map(|end| text.strip_suffix(end)).map_or(text, str::trim_end)
    }

    /// The weld id, WPS or the like that this property records as decided.
    pub fn decided_detail(&self) -> Option<DetailValue> {
        let detail = Detail::answered_as(&self.name).filter(|_| self.description_ends_with(DECIDED))?;
        Some(DetailValue { detail, side: 0, value: Measure::plain(self.raw.value()?.clone()) })
    }

    /// The value that this property records as decided to be none.
    pub fn decided_none(&self) -> Option<Target> {
        Target::named(self.name.strip_prefix(DECIDED_NONE)?).filter(|_| self.description_ends_with(DECIDED))
    }
}
