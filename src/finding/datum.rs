//! The value of a property, apart from how a file spells it.

use std::fmt;
use std::sync::Arc;

/// The value of a property.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Datum {
    /// A label or other text.
    Text(Arc<str>),
    /// True or false.
    Boolean(bool),
    /// A count or a process number.
    Integer(i64),
    /// A length, or another real number.
    Real(f64),
}

impl Datum {
    pub(crate) fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Real(number) => Some(number),
            _ => None,
        }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => text.fmt(out),
            Self::Boolean(truth) => truth.fmt(out),
            Self::Integer(number) => number.fmt(out),
            Self::Real(number) => number.fmt(out),
        }
    }
}

/// The form in which names and labels are compared: no letter case, no spaces around.
pub fn fold(name: &str) -> String {
    name.trim().to_lowercase()
}
