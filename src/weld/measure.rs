//! A value with its unit.

use super::conversion;
use crate::finding::{Datum, Id, fold, tidy};

#[derive(Debug, Clone, PartialEq)]
pub struct Measure {
    pub datum: Datum,
    /// Which unit a length is in, if that is not the project's.
    pub own_unit: Option<Id>,
    /// Millimetres in the unit of a length.
    pub unit: Option<f64>,
}

impl Measure {
    /// A value that is no length.
    pub fn plain(datum: Datum) -> Self {
        Self { datum, own_unit: None, unit: None }
    }

    pub fn millimetres(&self) -> Option<f64> {
        Some(tidy(self.datum.number()? * self.unit?))
    }

    /// A length as a number in the unit of `other`.
    pub fn in_unit_of(&self, other: &Self) -> Option<f64> {
        if self.own_unit == other.own_unit {
            self.datum.number()
        } else {
            Some(self.millimetres()? / other.unit?)
        }
    }

    pub fn agrees_with(&self, other: &Self) -> bool {
        match (&self.datum, &other.datum) {
            (Datum::Real(_), Datum::Real(theirs)) => {
                self.in_unit_of(other).is_some_and(|ours| conversion::close(ours, *theirs))
            }
            (Datum::Text(ours), Datum::Text(theirs)) => fold(ours) == fold(theirs),
            (ours, theirs) => ours == theirs,
        }
    }
}
