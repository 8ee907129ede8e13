//! Finds the answers in one row of a schedule. `answers` then checks each against the row's weld.

use super::last_rows::SheetRow;
use super::record::{Answer, RowRecord};
use super::typed_cell::{OurCell, say_the_same};
use super::written_value::NONE;
use crate::finding::Datum;
use crate::format::spreadsheet::Address;
use crate::shop::columns::Column;
use crate::weld::Field;

/// What a sheet was passed as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SheetRole {
    /// The sheet answers this model, so a cell that does not fit is an error.
    Decisions,
    /// The sheet is of the last revision, so the model wins over whatever is not sure to fit.
    Register,
}

/// What one cell proposes for a field.
pub struct Proposal<'r> {
    pub field: Field,
    pub record: &'r RowRecord,
    pub address: Address,
    pub text: String,
    /// The answer's value as a listing has it. The answer `none` has no value.
    pub listed: Option<Datum>,
    /// The cell that a person has typed into. An answer that the schedule carries has none.
    pub typed: Option<OurCell<'r>>,
    /// Whether the record has this answer from an earlier round.
    pub is_carried: bool,
}

/// Whether a person has typed another answer to the same question into `row`.
pub fn retypes(row: SheetRow, old: &Proposal) -> bool {
    let Field::Value(target) = old.field else { return false };
    let is_other = |cell: OurCell| cell.column() != Column::Field(old.field) || cell.listed() != old.listed;
    let is_rival = |cell: &OurCell| {
        cell.column() == Column::value(target) && old.field.is_in_question() && cell.is_answer()
    };
    row.edited_cells().filter(is_rival).any(is_other)
}

/// The answers in a row: those that were typed, and those that it carries in cells as reweld wrote them.
pub fn proposals<'r>(row: SheetRow<'r>, record: &'r RowRecord, role: SheetRole) -> Vec<Proposal<'r>> {
    let table = &row.rows.table;
    // Without a record of the cells, nothing tells which of two columns for one value holds the answer.
    let rivals = table.like_ours.iter().filter(|&&(place, heading)| {
        let is_value = matches!(heading.column, Column::Field(Field::Value(_)));
        is_value
            && role == SheetRole::Decisions
            && record.gaps.values_are_from_cells
            && table.find(heading.column) != Some((place, heading))
    });
    let cells = row
        .edited_cells()
        .chain(rivals.filter_map(|&(place, heading)| table.cell_under(row.cells, place, heading)));
    let typed = cells.filter(OurCell::is_answer).filter_map(|cell| {
        let (field, listed) = (cell.column().field()?, cell.listed());
        let says = |value: &Datum| listed.as_ref().is_some_and(|own| say_the_same(field, own, value));
        let is_carried =
            record.answer(field).is_some_and(|answer| answer.value.as_ref().map_or(cell.reads_none(), says));
        let proposal = Proposal {
            field,
            record,
            address: cell.address(),
            text: cell.text().into_owned(),
            listed: listed.clone(),
            typed: Some(cell),
            is_carried,
        };
        // A value that the model stated then is no answer, so one that it has dropped does not come back.
        (is_carried || !record.stated(field).is_some_and(says)).then_some(proposal)
    });
    let carried = record.answers.iter().filter_map(|Answer { field, value, is_lapsed }| {
        let column = Column::Field(*field);
        let is_gone = row.edited().contains(column) && row.cell(column).is_some_and(|cell| cell.is_answer())
            || row.is_cleared(column);
        let address =
            Address { row: row.cells.number, column: table.find(column).map_or(0, |(place, _)| place) };
        let text = value.as_ref().map_or_else(|| NONE.to_owned(), Datum::to_string);
        (!is_gone && !is_lapsed).then(|| Proposal {
            field: *field,
            record,
            address,
            text,
            listed: value.clone(),
            typed: None,
            is_carried: true,
        })
    });
    typed.chain(carried).collect()
}

impl Proposal<'_> {
    pub fn says(&self, value: &Datum) -> bool {
        self.listed.as_ref().is_some_and(|own| say_the_same(self.field, own, value))
    }

    /// Whether the answer is known to be a person's word. A cell of a row without a record may repeat a flag's value.
    pub fn is_by_a_person(&self) -> bool {
        self.is_carried || !self.record.gaps.values_are_from_cells
    }

    pub fn value(&self) -> Result<Option<Datum>, &'static str> {
        match self.typed {
            Some(cell) if cell.reads_none() => Ok(None),
            Some(cell) => cell.value().map(Some),
            None => Ok(self.listed.clone()),
        }
    }
}
