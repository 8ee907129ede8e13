//! What one owner's sets get, and what happens to each of its source properties.

use super::interpretation::Origin;
use crate::finding::{Action, NamedValue};
use crate::mapping::leftover_name;
use crate::weld::{Measure, Target, Targets, WELD_SET};

#[derive(Debug, Default)]
pub struct Placement {
    /// The owner's own `Pset_FastenerWeld`, in the order of the targets.
    pub values: Vec<PlacedValue>,
    pub steps: Vec<Step>,
}

/// A property of `Pset_FastenerWeld`.
#[derive(Debug, Clone)]
pub struct PlacedValue {
    pub target: Target,
    pub measure: Measure,
    /// The index of the step that gives this value.
    pub step: usize,
    pub description: String,
}

/// What happens to one source property.
#[derive(Debug, Clone)]
pub struct Step {
    pub origin: Origin,
    pub action: Action,
    /// The weld values that the property gives or agrees with.
    pub targets: Targets,
    /// Whether the property stays in its set, or in that set's leftovers.
    pub stays: bool,
    /// Whether this is a weld's view of a step that its type takes.
    pub on_type: bool,
    /// The property comes from the type, and must not override what stays there in a later run.
    pub must_not_override: bool,
}

impl Step {
    /// Whether the report lists the step as a change of this owner. Values that stay are among those.
    pub fn is_change(&self) -> bool {
        self.action != Action::Unchanged && !self.on_type
    }

    /// The set that a report says the property comes from.
    pub fn set(&self) -> &str {
        match self.action {
            Action::Decided => "decisions",
            Action::Added => "its solid",
            _ => &self.origin.stored.given.set,
        }
    }

    pub fn old(&self) -> NamedValue {
        let old = self.origin.stored.given.named_value();
        if self.origin.at.is_none() { NamedValue { set: self.set().into(), ..old } } else { old }
    }

    /// Where the property ends up, if that is not `Pset_FastenerWeld`.
    pub fn rest(&self) -> Option<NamedValue> {
        let old = self.origin.stored.given.named_value();
        match self.action {
            Action::Replaced => Some(NamedValue::default()),
            Action::Held | Action::Left if self.origin.read_only => Some(old),
            Action::Held | Action::Left | Action::Decided if self.stays => {
                Some(NamedValue { set: leftover_name(&old.set).into(), ..old })
            }
            _ => None,
        }
    }
}

impl Placement {
    pub fn get(&self, target: Target) -> Option<&PlacedValue> {
        self.values.iter().find(|written| written.target == target)
    }

    /// What a step's property becomes: a named value for each target, and one for where it stays.
    pub fn results(&self, step: &Step) -> impl Iterator<Item = NamedValue> {
        let named = |target: Target| NamedValue {
            value: self.get(target).map(|written| written.measure.datum.clone()),
            ..NamedValue::new(WELD_SET, Some(target.name()))
        };
        step.targets.iter().map(named).chain(step.rest())
    }
}
