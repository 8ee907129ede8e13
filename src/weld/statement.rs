//! What is said about a weld, before its values are settled.

use std::sync::Arc;

use super::assumption::Assumptions;
use super::measure::Measure;
use super::solid::Bars;
use super::target::{Target, Targets};
use crate::finding::Fact;

/// What one source property says.
#[derive(Debug, Clone)]
pub struct Statement {
    /// The index of the weld's source property that makes the statement.
    pub source: usize,
    pub rank: Rank,
    /// Whether the statement comes from the weld's type.
    pub inherited: bool,
    /// Whether the statement goes before what the type says.
    pub overrides: bool,
    /// The side of the joint, 0 or 1, if it speaks of only one.
    pub side: Option<usize>,
    pub claim: Claim,
}

/// How much a statement counts. The order of the variants is the rule: a later one goes before an earlier one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// The value is in a legacy set.
    Legacy,
    /// A flag takes the value from the weld's solid.
    Assumed,
    /// The value is in `Pset_FastenerWeld` under its IFC 4.3 name already.
    Written,
    /// A person decided the value, and the model records that.
    Decided,
    /// A person decides the value in this run.
    Deciding,
}

#[derive(Debug, Clone)]
pub enum Claim {
    Value(Target, Measure),
    /// A fillet size with no letter: the throat or the leg.
    Size(Measure),
    /// A spacing that may be the clear gap.
    Gap(Measure),
    /// The weld has no such value.
    Nothing(Target),
    /// A value that cannot be used, with what it would be if it could.
    Unclear {
        about: Targets,
        given: Measure,
        why: Arc<Fact>,
    },
}

impl Claim {
    /// The properties that the claim speaks of.
    pub fn about(&self) -> Targets {
        match self {
            Self::Value(target, _) | Self::Nothing(target) => Targets::of(&[*target]),
            Self::Size(_) => Targets::LETTERS,
            Self::Gap(_) => Targets::of(&[Target::Spacing]),
            Self::Unclear { about, .. } => *about,
        }
    }

    pub fn measure(&self) -> Option<&Measure> {
        match self {
            Self::Value(_, given) | Self::Size(given) | Self::Gap(given) | Self::Unclear { given, .. } => {
                Some(given)
            }
            Self::Nothing(_) => None,
        }
    }

    /// The statement's value, if it is a plain value of `wanted`.
    pub fn value_of(&self, wanted: Target) -> Option<&Measure> {
        self.measure().filter(|_| matches!(self, Self::Value(target, _) if *target == wanted))
    }
}

/// Everything that a reading depends on, besides the statements.
#[derive(Debug, Clone, Copy)]
pub struct Circumstances {
    pub bars: Option<Bars>,
    /// Millimetres in the project's length unit.
    pub unit: Option<f64>,
    /// Whether the owner of the statements is a weld. A type or a set with no owner need not be complete.
    pub is_weld: bool,
    pub assumed: Assumptions,
}
