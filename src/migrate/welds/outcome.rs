//! What the rules decided for one weld.

use std::sync::Arc;

use smallvec::SmallVec;

use super::joint::Joint;
use super::source::Reading;
use crate::finding::{Action, Cell, Change, Code, Datum, Id, Place, Subject, fold};
use crate::mapping::{Column, leftover_name};
use crate::weld::{Target, WELD_SET, loose};

/// A value with its unit.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Measure {
    pub datum: Datum,
    /// The property's own unit record.
    pub own_unit: Option<Id>,
    /// Millimetres in the unit of a length.
    pub unit: Option<f64>,
}

impl Measure {
    pub fn millimetres(&self) -> Option<f64> {
        Some(loose::tidy(self.datum.number()? * self.unit?))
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
                self.in_unit_of(other).is_some_and(|ours| loose::close(ours, *theirs))
            }
            (Datum::Text(ours), Datum::Text(theirs)) => fold(ours) == fold(theirs),
            (ours, theirs) => ours == theirs,
        }
    }
}

/// A property of the weld's `Pset_FastenerWeld`.
#[derive(Debug, Clone)]
pub(crate) struct Written {
    pub target: Target,
    pub measure: Measure,
    /// The step that gives it.
    pub step: usize,
    /// The description that it gets, if that changes.
    pub description: Option<String>,
}

/// What happened to one source property.
#[derive(Debug, Clone)]
pub(crate) struct Step {
    /// Which of the weld's sets, and which item of that.
    pub source: (usize, usize),
    pub set: Arc<str>,
    pub reading: Arc<Reading>,
    pub action: Action,
    /// The properties that it gave or agreed with.
    pub targets: SmallVec<[Target; 2]>,
    /// Whether it stays in its set, or in that set's leftovers.
    pub stays: bool,
    /// Whether that set is only read.
    pub copy: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Outcome {
    /// In the order of the targets.
    pub values: Vec<Written>,
    pub steps: Vec<Step>,
    pub issues: Vec<(Code, Arc<str>)>,
    /// Values that wait for a decision, under each property that they could become.
    pub open: Vec<(Target, Measure)>,
    pub columns: Vec<(Column, Measure)>,
    /// A spacing as the source gave it, while it may be the gap.
    pub gap: Option<Measure>,
    /// Whether it has a set that a mapping knows.
    pub has_sets: bool,
}

impl Outcome {
    pub fn get(&self, target: Target) -> Option<&Measure> {
        self.values.iter().find(|written| written.target == target).map(|written| &written.measure)
    }

    /// The changes, each with its step. Values that stay are among them, for the report to name.
    pub fn changes(&self) -> impl Iterator<Item = (&Step, Cell, Cell)> {
        self.steps.iter().filter(|step| step.action != Action::Unchanged).flat_map(|step| {
            let old = Cell {
                set: step.set.clone(),
                name: Some(step.reading.name.clone()),
                value: step.reading.raw.datum(),
            };
            let stays = matches!(step.action, Action::Held | Action::Left).then(|| match step.copy {
                true => old.clone(),
                false => Cell { set: leftover_name(&step.set).into(), ..old.clone() },
            });
            let moves = step.targets.iter().map(|&target| Cell {
                value: self.get(target).map(|measure| measure.datum.clone()),
                ..Cell::new(WELD_SET, Some(target.name()))
            });
            moves.chain(stays).map(move |new| (step, old.clone(), new))
        })
    }
}

/// A weld of the model, changed or not.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Weld {
    pub(crate) subject: Arc<Subject>,
    pub(crate) place: Place,
    pub(crate) outcome: Arc<Outcome>,
    /// Its type's.
    pub(crate) inherited: Option<Arc<Outcome>>,
    /// Where the source properties are, as [`Step::source`] counts them.
    pub(crate) places: Box<[Arc<[Place]>]>,
    /// False for a set that has no owner.
    pub(crate) attached: bool,
    pub(crate) joint: Option<Box<Joint>>,
}

impl Weld {
    /// Its GlobalId.
    pub fn global_id(&self) -> &str {
        &self.subject.global_id
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.subject.name.as_deref()
    }

    /// Its `Pset_FastenerWeld` after migration, its type's values included. A length is as the
    /// file has it: in the property's own unit, or else in the project's.
    pub fn properties(&self) -> impl Iterator<Item = (&'static str, &Datum)> {
        self.measures().map(|(target, measure)| (target.name(), &measure.datum))
    }

    pub(crate) fn measures(&self) -> impl Iterator<Item = (Target, &Measure)> {
        Target::all().filter_map(|target| Some((target, self.get(target)?)))
    }

    /// Its own outcome, then its type's.
    pub(crate) fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        std::iter::once(&*self.outcome).chain(self.inherited.as_deref())
    }

    pub(crate) fn get(&self, target: Target) -> Option<&Measure> {
        self.outcomes().find_map(|outcome| outcome.get(target))
    }

    pub(crate) fn has_data(&self) -> bool {
        self.outcomes().any(|outcome| outcome.has_sets)
    }

    pub(crate) fn has_open_values(&self) -> bool {
        self.outcomes().flat_map(|outcome| &outcome.open).any(|(target, _)| !self.open(*target).is_empty())
    }

    /// The values that wait to become `target`. A value of its own settles those of its type.
    pub(crate) fn open(&self, target: Target) -> Vec<&Measure> {
        let mut open = Vec::new();
        for outcome in self.outcomes() {
            open.extend(
                outcome.open.iter().filter(|(wanted, _)| *wanted == target).map(|(_, measure)| measure),
            );
            if !open.is_empty() || outcome.get(target).is_some() {
                break;
            }
        }
        open
    }

    pub(crate) fn column(&self, column: Column) -> Option<&Measure> {
        self.outcomes()
            .flat_map(|outcome| &outcome.columns)
            .find(|(known, _)| *known == column)
            .map(|(_, value)| value)
    }

    pub(crate) fn changes(&self) -> impl Iterator<Item = Change> {
        self.outcome.changes().map(|(step, old, new)| Change {
            action: step.action,
            place: self.places[step.source.0][step.source.1],
            old,
            new,
        })
    }
}
