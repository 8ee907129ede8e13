//! What people answer weld by weld, where a flag answers for a whole model.
//!
//! `shop` reads the sheets that they have filled in, and hands a migration the [`Answers`].

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::finding::{Datum, Finding, Id};
use crate::weld::{Assumptions, Field};

/// A schedule in which a person has settled open values.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Decisions(#[cfg(feature = "report")] pub(crate) ReturnedFile);

/// The last schedule that was issued, with whatever people have filled in.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Register(#[cfg(feature = "report")] pub(crate) ReturnedFile);

/// The file of a schedule that has come back.
#[cfg(feature = "report")]
#[derive(Debug, Clone)]
pub struct ReturnedFile {
    pub spreadsheet: Arc<crate::format::spreadsheet::Spreadsheet>,
    /// What messages call the file.
    pub name: String,
}

/// Everything that the sheets say about one model.
#[derive(Debug, Clone, Default)]
pub struct Answers {
    /// The answers for each weld, under the number of its record.
    pub by_weld: FxHashMap<Id, Arc<WeldAnswers>>,
    pub findings: Vec<Finding>,
    /// The labels that the sheets give the welds. Without a sheet there are none.
    pub labels: Option<Arc<WeldLabels>>,
}

/// The map number and piece of each weld, such as `B1/3 on piece 2`, under the number of its record.
pub type WeldLabels = FxHashMap<Id, String>;

/// What one weld is read with, besides the model and this run's flags.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct WeldAnswers {
    /// The decisions stand in the order of their fields.
    pub decisions: Vec<Decision>,
    /// The assumptions that gave the weld a value in the last schedule. This run's flags go before them.
    pub carried: Assumptions,
}

/// A person's value for one field of a weld, or their word that it has none.
#[derive(Debug, Clone, PartialEq)]
pub struct Decision {
    pub field: Field,
    /// The decided value, with a length in the project's unit.
    pub value: Option<Datum>,
}

// A length that was decided is a positive number, so it equals itself.
impl Eq for Decision {}

impl Hash for Decision {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.field, self.value.as_ref().map(Datum::to_string)).hash(state);
    }
}
