//! A weld, once it is read.

use std::sync::Arc;

use super::details::Details;
use super::measure::Measure;
use super::seam::Seam;
use super::target::{Target, Targets};
use crate::finding::{Datum, Fact};

#[derive(Debug, Clone, Default)]
pub struct Weld {
    /// One value for each target. IFC 4.3 has a seam and a surface for each side, and all else once for both.
    pub(super) values: [ValueState; Target::COUNT],
    pub sides: [Side; 2],
    /// What the weld's symbol shows and `Pset_FastenerWeld` has no place for.
    pub details: Details,
    /// The weld's warnings and notes.
    pub facts: Vec<Arc<Fact>>,
    /// What became of each source property.
    pub uses: Vec<SourceUse>,
    /// The values that a person has said the weld does not have.
    pub decided_none: Targets,
}

#[derive(Debug, Clone, Default)]
pub struct Side {
    pub seam: Seam,
    /// What is stated for this side alone, whether or not the other agrees.
    pub values: Vec<(Target, Measure)>,
    /// A size of this side that has no letter, or cannot be used.
    pub unclear_size: Option<Measure>,
}

#[cfg(feature = "report")]
impl Side {
    /// What is stated of `target` for this side alone.
    pub fn value(&self, target: Target) -> Option<&Measure> {
        self.values.iter().find(|(stated, _)| *stated == target).map(|(_, measure)| measure)
    }
}

#[derive(Debug, Clone, Default)]
pub enum ValueState {
    #[default]
    Unset,
    Certain(Known),
    Open(Box<Doubt>),
}

/// Why nobody may weld from a value yet.
#[derive(Debug, Clone)]
pub struct Doubt {
    /// What the model says meanwhile.
    pub written: Option<Known>,
    /// What the open value may turn out to be.
    pub candidates: Vec<Measure>,
    /// The reason, and what settles it.
    pub why: Arc<Fact>,
}

/// A value and its origin.
#[derive(Debug, Clone, PartialEq)]
pub struct Known {
    pub measure: Measure,
    /// The index of the source property that gave the value.
    pub source: usize,
    pub basis: Basis,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Basis {
    Stated,
    /// The value rests on `--assume`.
    Assumed,
    /// A spacing that is copied as it is, although it may be the clear gap.
    Unconfirmed,
    Decided,
}

/// A throat or leg of a weld's type, which the weld overrides with a size that has no letter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shadowed {
    pub letter: Target,
    /// The index of the source property that has the weld's size.
    pub by_source: usize,
}

/// What became of one source property.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct SourceUse {
    /// The values that the property gave, or agreed with.
    pub gave: Targets,
    /// The values that the property may be, while it waits for a decision.
    pub held: Targets,
    /// A person decided otherwise.
    pub set_aside: bool,
    /// Set if the property is the throat or leg of the type, and only a size with no letter overrides it.
    pub shadowed: Option<Shadowed>,
    /// Whether the value is the type's, while the weld has a value of its own.
    pub overridden: bool,
}

impl ValueState {
    /// What `Pset_FastenerWeld` gets.
    pub fn written(&self) -> Option<&Known> {
        match self {
            Self::Unset => None,
            Self::Certain(known) => Some(known),
            Self::Open(doubt) => doubt.written.as_ref(),
        }
    }

    pub fn doubt(&self) -> Option<&Doubt> {
        if let Self::Open(doubt) = self { Some(doubt) } else { None }
    }

    pub fn is_unset(&self) -> bool {
        matches!(self, Self::Unset)
    }
}

impl Weld {
    pub fn value(&self, target: Target) -> &ValueState {
        &self.values[target as usize]
    }

    /// The values that go into the weld's `Pset_FastenerWeld`.
    pub fn written(&self) -> impl Iterator<Item = (Target, &Known)> {
        Target::all().filter_map(|target| Some((target, self.value(target).written()?)))
    }

    /// A value that nothing puts in doubt.
    pub fn certain(&self, target: Target) -> Option<&Measure> {
        if let ValueState::Certain(known) = self.value(target) { Some(&known.measure) } else { None }
    }

    pub fn is_true(&self, target: Target) -> bool {
        self.certain(target).is_some_and(|measure| measure.datum == Datum::Boolean(true))
    }

    pub fn is_continuous(&self) -> bool {
        self.certain(Target::Intermittent).is_some() && !self.is_true(Target::Intermittent)
    }

    pub fn is_open(&self, target: Target) -> bool {
        self.value(target).doubt().is_some()
    }
}

#[cfg(feature = "report")]
impl Weld {
    /// Gives what [`Weld::certain`] gives, for a length in millimetres.
    pub fn millimetres(&self, target: Target) -> Option<f64> {
        self.certain(target)?.millimetres()
    }

    pub fn has_open_values(&self) -> bool {
        Target::all().any(|target| self.is_open(target))
    }

    /// Whether a person has decided any of its values, or that it lacks one.
    pub fn is_decided(&self) -> bool {
        !self.decided_none.is_empty() || self.written().any(|(_, known)| known.basis == Basis::Decided)
    }

    pub fn has_size(&self) -> bool {
        Targets::SIZES.iter().any(|size| self.value(size).written().is_some())
    }
}
