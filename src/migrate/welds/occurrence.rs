//! The welds of a model, as a plan lists them.

use std::sync::Arc;

use super::placement::{Placement, Step};
use crate::finding::{Change, Datum, Id, Place, Subject};
use crate::weld::{Target, Weld};

/// What the weld rules found in a model.
#[derive(Debug, Clone, Default)]
pub struct Welds {
    pub occurrences: Vec<Occurrence>,
    /// Types, bolts and sets without an owner: they have weld data, but are not welds.
    pub others: Vec<Occurrence>,
    /// Millimetres in the project's length unit.
    pub unit: Option<f64>,
    /// Whether any weld data has to be rewritten.
    pub pending: bool,
}

impl Welds {
    pub fn all(&self) -> impl Iterator<Item = &Occurrence> {
        self.occurrences.iter().chain(&self.others)
    }
}

/// A reading and its placement, which equal welds share.
#[derive(Debug)]
pub struct Outcome {
    /// No other outcome of the model has it.
    pub number: usize,
    pub weld: Arc<Weld>,
    pub placement: Placement,
    /// Whether this is the outcome of a type, whose values are checked on its welds.
    pub has_heirs: bool,
    /// The type of the welds that have this outcome, if that type has weld sets.
    pub type_record: Option<Id>,
}

/// A weld of the model, changed or not.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Occurrence {
    pub(crate) subject: Subject,
    pub(crate) place: Place,
    pub(crate) outcome: Arc<Outcome>,
    /// Where the source of each step that is a change is.
    pub(crate) places: smallvec::SmallVec<[Place; 3]>,

    /// False for a set that has no owner.
    pub(crate) attached: bool,
}

impl Occurrence {
    /// The weld's GlobalId.
    pub fn global_id(&self) -> &str {
        self.subject.global_id()
    }

    /// The weld's name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.subject.name()
    }

    /// The weld's `Pset_FastenerWeld` after migration, with the values of its type. A length is as the file
    /// has it: in the property's own unit, or else in the project's.
    pub fn properties(&self) -> impl Iterator<Item = (&'static str, &Datum)> {
        self.weld().written().map(|(target, known)| (target.name(), &known.measure.datum))
    }

    /// One of those properties in millimetres, if it is a length in a known unit.
    pub fn millimetres(&self, property: &str) -> Option<f64> {
        self.weld().value(Target::named(property)?).written()?.measure.millimetres()
    }

    /// The properties that nobody may weld from yet: each one's name, the values that it may have
    /// as the file gives them, and the reason.
    pub fn open_values(&self) -> impl Iterator<Item = (&'static str, Vec<&Datum>, &str)> {
        Target::all().filter_map(|target| {
            let doubt = self.weld().value(target).doubt()?;
            Some((
                target.name(),
                doubt.candidates.iter().map(|measure| &measure.datum).collect(),
                doubt.why.message(),
            ))
        })
    }

    pub(crate) fn weld(&self) -> &Weld {
        &self.outcome.weld
    }

    pub(crate) fn changes(&self) -> impl Iterator<Item = Change> {
        let placement = &self.outcome.placement;
        let steps = placement.steps.iter().filter(|step| step.is_change()).zip(&self.places);
        steps.flat_map(move |(step, &place): (&Step, _)| {
            placement.results(step).map(move |new| Change {
                action: step.action,
                place,
                old: step.old(),
                new,
                subject: Some(self.subject.clone()),
            })
        })
    }
}
