//! What happened to a property or a set.

use std::sync::Arc;

use super::datum::Datum;
use super::location::{Place, Subject};

/// What happened to a property or a set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Action {
    /// The value is in `Pset_FastenerWeld` now, and no longer where it was.
    Moved,
    /// The value is in `Pset_FastenerWeld` now, and also where it was.
    Copied,
    /// `Pset_FastenerWeld` has the same value already, so this one went.
    Absorbed,
    /// The property has its 4.3 name already, and got its type or its settled value.
    Corrected,
    /// A person gave the weld this value, or said that it has none.
    Decided,
    Renamed,
    /// The property was not there: a definition, a template, or a value that a flag took from the solid.
    Added,
    /// The value stays where it was until a person settles it.
    Held,
    /// The value stays where it was, since IFC 4.3 has no place for it.
    Left,
    /// The property was on a type whose values went down to its welds, and each of those has its own.
    Replaced,
    /// The value needs no change.
    Unchanged,
}

impl Action {
    pub fn name(self) -> &'static str {
        match self {
            Self::Moved => "moved",
            Self::Copied => "copied",
            Self::Absorbed => "absorbed",
            Self::Corrected => "corrected",
            Self::Decided => "decided",
            Self::Renamed => "renamed",
            Self::Added => "added",
            Self::Held => "held",
            Self::Left => "left",
            Self::Replaced => "replaced",
            Self::Unchanged => "unchanged",
        }
    }
}

/// One side of a change. A set's own change has no property name.
#[derive(Debug, Clone, Default, PartialEq, serde::Serialize)]
pub struct NamedValue {
    pub set: Arc<str>,
    pub name: Option<Arc<str>>,
    pub value: Option<Datum>,
}

impl NamedValue {
    pub fn new(set: &str, name: Option<&str>) -> Self {
        Self { set: set.into(), name: name.map(Arc::from), value: None }
    }
}

/// What a migration does to one property or set.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Change {
    pub(crate) action: Action,
    pub(crate) place: Place,
    pub(crate) subject: Option<Subject>,
    pub(crate) old: NamedValue,
    pub(crate) new: NamedValue,
}

impl Change {
    /// `moved`, `copied`, `absorbed`, `corrected`, `decided`, `renamed`, `added`, `held`, `left` or `replaced`.
    pub fn action(&self) -> &'static str {
        self.action.name()
    }

    /// The GlobalId of the weld or type, for a change of weld data.
    pub fn global_id(&self) -> Option<&str> {
        self.subject.as_ref().map(|subject| subject.global_id())
    }

    /// The `#number` of the record.
    pub fn record(&self) -> Option<u64> {
        self.place.record().map(|id| id.0)
    }

    /// The set, the property and its value as they were. A set's own change has no property.
    pub fn before(&self) -> (&str, Option<&str>, Option<&Datum>) {
        (&self.old.set, self.old.name.as_deref(), self.old.value.as_ref())
    }

    /// The set, the property and its value as they will be.
    pub fn after(&self) -> (&str, Option<&str>, Option<&Datum>) {
        (&self.new.set, self.new.name.as_deref(), self.new.value.as_ref())
    }
}
