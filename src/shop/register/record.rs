//! What reweld last wrote in one row of the register, and what it knew of that row's weld.

use std::sync::Arc;

use super::written_value::{WrittenCells, WrittenValue};
use crate::finding::Datum;
use crate::shop::columns::{Column, Columns};
use crate::shop::identity::WeldState;
use crate::shop::numbers::{Label, UsedNumbers};
use crate::weld::{Assumptions, Field, Listed, Listing};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct RowRecord {
    /// The weld as the model stated it. Its values are the question that the row's answers were given to.
    pub weld: WeldState,
    pub gaps: Gaps,
    /// The weld's map number and piece. A row of a sheet without map numbers has none.
    pub label: Option<Label>,
    pub used: UsedNumbers,
    /// Which of the register's models the weld is in. The first one has the empty name.
    pub model: Arc<str>,
    pub project: Arc<str>,
    pub revision: Arc<str>,
    pub status: Option<Status>,
    /// The values that flags and answers made differ from the stated ones.
    pub settled: Vec<(Field, Option<Listed>)>,
    /// The answers that people gave.
    pub answers: Vec<Answer>,
    /// The assumptions that gave the weld a value.
    pub assumptions: Assumptions,
    pub cells: WrittenCells,
    /// The columns in which it is unknown whether reweld wrote the cell, or a person.
    pub unrecorded: Columns,
    /// Our columns whose heading ends in `(reweld)`, since the shop has one of that name.
    pub renamed: Columns,
}

/// What a record cannot know, since it was made from a row whose hidden cells were missing.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Gaps {
    /// The weld's values are those that the cells showed, with whatever flags and people had put there.
    pub values_are_from_cells: bool,
    /// The weld's notes, such as its WPS, are those that the cells showed.
    pub notes_are_from_cells: bool,
    /// The fields of which the cells tell nothing.
    pub unknown: Vec<Field>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Answer {
    pub field: Field,
    /// The answer's value, with a length in millimetres. Without a value, the answer is that the weld has none.
    pub value: Option<Datum>,
    /// Whether the weld has changed since the answer was typed. Such an entry stays in its cell, but does not
    /// go into the model until a person has signed the row's recheck.
    pub is_lapsed: bool,
}

/// What has happened to a weld since the last register.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The weld was not in the last register, or has come back as it was.
    New,
    /// `compare` would say that the weld differs.
    Changed,
    /// The weld is no longer in the model.
    Removed,
}

impl Status {
    /// `new`, `changed` or `removed`, as the column `Revision status` has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::New => "new",
            Self::Changed => "changed",
            Self::Removed => "removed",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        [Self::New, Self::Changed, Self::Removed]
            .into_iter()
            .find(|status| status.name().eq_ignore_ascii_case(name))
    }
}

impl Gaps {
    pub fn is_from_cells(&self, field: Field) -> bool {
        if field.is_note() { self.notes_are_from_cells } else { self.values_are_from_cells }
    }
}

impl RowRecord {
    pub fn is_removed(&self) -> bool {
        self.status == Some(Status::Removed)
    }

    pub fn answer(&self, field: Field) -> Option<&Answer> {
        self.answers.iter().find(|answer| answer.field == field)
    }

    /// The text that reweld wrote in a column.
    pub fn text(&self, column: Column) -> Option<&str> {
        self.cells.get(column).and_then(WrittenValue::as_text)
    }

    /// What the model stated for certain then, as far as the record knows.
    pub fn stated(&self, field: Field) -> Option<&Datum> {
        let listing = if field.is_note() { &self.weld.notes } else { &self.weld.values };
        listing.get(field).filter(|_| !self.gaps.is_from_cells(field))?.certain()
    }

    /// Whether a weld with these `values` reads otherwise than the row did. An answer does that too.
    #[cfg(feature = "map")]
    pub fn reads_otherwise_than(&self, values: &Listing) -> bool {
        self.values_in_row().differing(values).any(|field| !self.gaps.unknown.contains(&field))
    }

    /// The weld's values as the row was issued with them.
    pub fn values_in_row(&self) -> Listing {
        let mut in_row = Listing::clone(&self.weld.values);
        self.settled.iter().for_each(|(field, value)| in_row.set(*field, value.clone()));
        in_row
    }
}
