//! What happened to a property or a set.

use std::sync::Arc;

use super::datum::Datum;
use super::place::Place;

/// What happened to a property or a set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// It is in `Pset_FastenerWeld` now, and no longer where it was.
    Moved,
    /// It is in `Pset_FastenerWeld` now, and also where it was.
    Copied,
    /// `Pset_FastenerWeld` has the same value already, so this one went.
    Absorbed,
    /// It has its 4.3 name already, and got its type or its settled value.
    Corrected,
    Renamed,
    /// A definition or template that was not there.
    Added,
    /// It stays where it was until a person settles it.
    Held,
    /// It stays where it was, since 4.3 has no place for it.
    Left,
    /// It needs nothing.
    Unchanged,
}

impl Action {
    pub fn name(self) -> &'static str {
        match self {
            Self::Moved => "moved",
            Self::Copied => "copied",
            Self::Absorbed => "absorbed",
            Self::Corrected => "corrected",
            Self::Renamed => "renamed",
            Self::Added => "added",
            Self::Held => "held",
            Self::Left => "left",
            Self::Unchanged => "unchanged",
        }
    }
}

/// One side of a change. A set's own change has no property name.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Cell {
    pub set: Arc<str>,
    pub name: Option<Arc<str>>,
    pub value: Option<Datum>,
}

impl Cell {
    pub fn new(set: &str, name: Option<&str>) -> Self {
        Self { set: set.into(), name: name.map(Arc::from), value: None }
    }
}

#[derive(Debug, Clone)]
pub struct Change {
    pub action: Action,
    pub place: Place,
    pub old: Cell,
    pub new: Cell,
}
