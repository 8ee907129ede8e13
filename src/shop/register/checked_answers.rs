//! What the answers in one weld's rows come to, once they are checked.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::record::Answer;
use crate::finding::Fact;
use crate::format::spreadsheet::Address;
use crate::migrate::answers::WeldAnswers;
use crate::weld::{Field, Targets};

/// The answers for each weld that has any, under the weld's index in the survey.
pub type AnswersByWeld = FxHashMap<usize, CheckedAnswers>;

/// What the rows of one weld come to.
#[derive(Default)]
pub struct CheckedAnswers {
    pub for_model: WeldAnswers,
    /// A person's entries beside the seams, sizes and pattern, whether or not they go into the model.
    pub entries: Vec<Answer>,
    pub refused: Vec<Refusal>,
    pub doubts: Vec<DoubtfulAnswer>,
}

/// An answer that stays, although it gets a warning.
pub struct DoubtfulAnswer {
    pub field: Field,
    pub warning: Arc<Fact>,
}

/// An answer that cannot be used.
pub struct Refusal {
    pub field: Field,
    /// The answer as it was typed. An answer that cannot be read at all has none.
    pub text: Option<String>,
    pub address: Address,
    pub reason: Reason,
}

/// Why an answer cannot be used. Its words go on from the answer: "is not a number".
pub enum Reason {
    /// The weld has changed since the answer was typed, as this text says.
    Outdated(String),
    /// The row's GlobalId is that of several welds.
    SharedGlobalId,
    /// The answer does not fit its weld, as this text says.
    Unfit(String),
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Outdated(changes) => write!(out, "was typed before the weld changed ({changes})"),
            Self::SharedGlobalId => {
                out.write_str("the row's values cannot go to one weld, since several have this GlobalId")
            }
            Self::Unfit(why) => out.write_str(why),
        }
    }
}

impl From<&str> for Reason {
    fn from(why: &str) -> Self {
        Self::Unfit(why.to_owned())
    }
}

impl CheckedAnswers {
    pub fn is_empty(&self) -> bool {
        self.for_model == WeldAnswers::default()
            && self.entries.is_empty()
            && self.refused.is_empty()
            && self.doubts.is_empty()
    }

    /// The warnings on the answers that stay.
    pub fn warnings(&self) -> impl Iterator<Item = Arc<Fact>> {
        self.doubts.iter().map(|doubt| doubt.warning.clone())
    }

    /// These answers of a sheet of decisions, and those of the `register` that they do not speak of.
    pub fn over(mut self, mut register: Self) -> Self {
        let decisions = &self.for_model.decisions;
        let is_free = |field: Field| {
            let settles_it = |own: Field| match (own, field) {
                (Field::Value(own), Field::Value(other)) => Targets::settled_with(own).contains(other),
                _ => own == field,
            };
            !decisions.iter().any(|decision| settles_it(decision.field))
        };
        register.for_model.decisions.retain(|decision| is_free(decision.field));
        register.refused.retain(|refusal| is_free(refusal.field));
        register.entries.retain(|entry| self.entries.iter().all(|own| own.field != entry.field));
        register
            .doubts
            .retain(|doubt| is_free(doubt.field) && self.doubts.iter().all(|own| own.field != doubt.field));
        self.for_model.decisions.append(&mut register.for_model.decisions);
        self.for_model.decisions.sort_by_key(|decision| decision.field);
        self.for_model.carried =
            self.for_model.carried.iter().chain(register.for_model.carried.iter()).collect();
        self.entries.append(&mut register.entries);
        self.doubts.append(&mut register.doubts);
        Self { refused: register.refused, ..self }
    }
}
