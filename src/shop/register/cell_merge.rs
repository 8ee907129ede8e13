//! The merge of one cell, from three values as in git: what reweld wrote there, what the cell says now, and
//! what reweld would write now.
//!
//! A worked example. The last register was issued with `open: 6` as a weld's leg and nothing as its remarks.
//! The shop typed `z6` and `undercut`. Now the model states a size of 10, again with no letter.
//!
//! | column | reweld wrote | the cell says | reweld would write | outcome |
//! |---|---|---|---|---|
//! | Type1 | `Fillet` | `Fillet` | `Fillet` | unchanged |
//! | throat | `open: 6` | `open: 6` | `open: 10` | written |
//! | leg | `open: 6` | `z6` | `open: 10` | written, and `z6` goes to `History` |
//! | Remarks | | `undercut` | | kept |

use super::typed_cell::OurCell;
use super::written_value::WrittenValue;
use crate::shop::columns::Column;
use crate::weld::Field;

/// What a cell says now.
#[derive(Clone, Copy)]
pub enum CellState<'s> {
    /// The cell is empty, or its column was deleted.
    Empty,
    AsWritten,
    /// A person typed it, in this round or an earlier one.
    Typed(OurCell<'s>),
    /// Nothing records whether reweld or a person wrote the cell.
    Unrecorded(OurCell<'s>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CellOutcome {
    /// The cell already shows what reweld would write.
    Unchanged,
    Written,
    /// The cell stays as the person left it.
    Kept,
    /// The cell is written anew, and what it said goes to `History`.
    Displaced,
}

pub fn merge_cell(
    column: Column,
    base: Option<&WrittenValue>,
    found: CellState,
    new: Option<&WrittenValue>,
) -> CellOutcome {
    let (cell, is_typed) = match found {
        CellState::Empty if new.is_none() => return CellOutcome::Unchanged,
        CellState::AsWritten if base == new => return CellOutcome::Unchanged,
        CellState::Empty | CellState::AsWritten => return CellOutcome::Written,
        CellState::Typed(cell) => (cell, true),
        CellState::Unrecorded(cell) => (cell, false),
    };
    let has_news = new.is_some() && new != base;
    match new {
        Some(new) if cell.shows(new) => CellOutcome::Unchanged,
        Some(new) if cell.means(new) => CellOutcome::Kept,
        None if column.takes_answers() && cell.reads_none() => CellOutcome::Kept,
        _ if column.is_procedure() => CellOutcome::Kept,
        // Nobody may weld from a seam, size or pattern that is not the weld's.
        _ if column.field().is_some_and(Field::is_in_question) => CellOutcome::Displaced,
        _ if (is_typed || column.takes_answers()) && !has_news => CellOutcome::Kept,
        _ => CellOutcome::Displaced,
    }
}

#[cfg(test)]
mod tests {
    use super::CellOutcome::{Displaced, Kept, Unchanged};
    use super::*;
    use crate::format::spreadsheet::{Cell, Content};
    use crate::render::Units;
    use crate::shop::register::SheetUnit;
    use crate::shop::register::headings::OurHeading;
    use crate::shop::register::table::SheetTable;
    use crate::weld::{Detail, Target};

    #[test]
    fn each_case_of_the_merge_has_its_outcome() {
        let (leg, wps, remarks) = (Column::value(Target::Leg), Column::detail(Detail::Wps), Column::Remarks);
        let value = |text: &str| text.parse().map(WrittenValue::Number).ok().or(WrittenValue::text(text));
        for (column, base, cell, new, outcome) in [
            (leg, "6", "as written", "6", Unchanged),
            (leg, "6", "as written", "8", CellOutcome::Written),
            (leg, "6", "as written", "", CellOutcome::Written),
            (leg, "6", "", "6", CellOutcome::Written),
            (leg, "6", "", "", Unchanged),
            (leg, "", "z6", "6", Kept),
            (leg, "", "6,0", "6", Unchanged),
            (leg, "", "None", "", Kept),
            (leg, "6", "8.25", "6", Displaced),
            (leg, "", "8.25", "", Displaced),
            (wps, "1", "7", "2", Kept),
            (remarks, "old", "undercut", "old", Kept),
            (remarks, "old", "undercut", "", Kept),
            (remarks, "old", "undercut", "new", Displaced),
            (remarks, "", "unrecorded: undercut", "", Displaced),
            (remarks, "", "unrecorded: same", "same", Unchanged),
            (wps, "", "unrecorded: 7", "", Kept),
        ] {
            let content = Content::Text(cell.trim_start_matches("unrecorded: ").into());
            let (stored, table) = (Cell { column: 0, content, formula: None }, SheetTable::default());
            let heading = OurHeading { column, unit: Some(SheetUnit::Of(Units::Mm)), is_renamed: false };
            let ours = OurCell { cell: &stored, row: 0, heading, table: &table };
            let found = match cell {
                "" => CellState::Empty,
                "as written" => CellState::AsWritten,
                _ if cell.starts_with("unrecorded") => CellState::Unrecorded(ours),
                _ => CellState::Typed(ours),
            };
            let merged = merge_cell(column, value(base).as_ref(), found, value(new).as_ref());
            assert_eq!(merged, outcome, "{column:?}: {base} | {cell} | {new}");
        }
    }
}
