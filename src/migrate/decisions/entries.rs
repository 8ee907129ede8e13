//! What a filled-in schedule says of each weld.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexMap;

use crate::error::{Error, Result};
use crate::finding::Datum;
use crate::weld::Target;

/// A schedule that a person has filled in.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Decisions {
    /// By GlobalId.
    pub(super) rows: Arc<IndexMap<String, Vec<Row>>>,
    /// The model is one of several, so a row may be another's. It has this name, if rows name theirs.
    pub(super) among_several: Option<String>,
    /// The sheet is for another revision, so a cell that does not fit is passed over.
    pub(super) is_forgiving: bool,
}

#[derive(Debug)]
pub struct Row {
    /// The cell of its GlobalId.
    pub address: String,
    pub file: Option<String>,
    pub entries: Vec<Entry>,
}

/// A cell of a weld property that is neither empty nor still open.
#[derive(Debug)]
pub struct Entry {
    pub address: String,
    pub target: Target,
    /// Or why it cannot be read.
    pub value: std::result::Result<Datum, &'static str>,
    /// Millimetres in the heading's unit.
    pub unit: Option<f64>,
}

/// A value in the project's unit, or none.
#[derive(Debug, Clone, PartialEq)]
pub struct Decision {
    pub target: Target,
    pub value: Option<Datum>,
}

// A length that was decided is a positive number, so it equals itself.
impl Eq for Decision {}

impl Hash for Decision {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.target, self.value.as_ref().map(Datum::to_string)).hash(state);
    }
}

impl Decisions {
    /// The same sheet, for the model `name` among several that it may cover.
    pub(crate) fn for_one_of_several(&self, name: &str) -> Self {
        Self { among_several: Some(name.to_owned()), ..self.clone() }
    }

    /// The same sheet, for a revision other than the one that it was made from.
    pub(crate) fn forgiving(&self) -> Self {
        Self { is_forgiving: true, ..self.for_one_of_several("") }
    }

    /// A complaint for each row whose GlobalId is no weld's.
    pub(crate) fn unknown(&self, is_weld: impl Fn(&str) -> bool) -> Vec<String> {
        let rows = self
            .rows
            .iter()
            .filter(|(id, _)| !is_weld(id))
            .flat_map(|(id, rows)| rows.iter().map(move |row| (id, row)));
        let complaint = |(id, row): (&String, &Row)| match id.as_str() {
            "" => format!("{}: the row has values, but no GlobalId", row.address),
            _ => format!("{}: no weld has the GlobalId '{id}'", row.address),
        };
        rows.map(complaint).collect()
    }

    /// All complaints as one error.
    pub(crate) fn refuse(complaints: &[String]) -> Result<()> {
        match complaints.len() {
            0 => Ok(()),
            1 => Err(Error::new(format!("a cell of the decisions is wrong\n  {}", complaints[0]))),
            count => Err(Error::new(format!(
                "{count} cells of the decisions are wrong\n  {}",
                complaints.join("\n  ")
            ))),
        }
    }
}
