//! One row of the schedule: that of a weld, of one that is removed, or one of the shop's own.

use crate::finding::fold;
use crate::format::spreadsheet::{self, Content, Storage};
use crate::render::Units;
use crate::render::cell::OutputCell;
use crate::shop::columns::{Column, SIGN_OFF_HEADINGS};
use crate::shop::numbers::Label;
use crate::shop::register::{NextRow, RowRecord, SheetRow, SheetUnit, Status, spell_question, spell_record};
use crate::shop::revision::{RevisedWeld, Revision};
use crate::weld::conversion;

#[derive(Clone, Copy)]
pub struct ScheduleRow<'r> {
    pub revision: &'r Revision,
    pub row: &'r NextRow,
}

/// How far the shop has got with a weld.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SignOff {
    NotSigned,
    Signed,
    /// The weld has changed since the shop made its entries.
    Recheck,
}

impl SignOff {
    pub fn name(self) -> &'static str {
        match self {
            Self::NotSigned => "not signed",
            Self::Signed => "signed",
            Self::Recheck => "to be rechecked",
        }
    }
}

impl<'r> ScheduleRow<'r> {
    /// The row's weld, if that is in the model.
    pub fn weld(self) -> Option<RevisedWeld<'r>> {
        self.row.weld.map(|index| self.revision.weld(index))
    }

    pub fn record(self) -> Option<&'r RowRecord> {
        self.row.record.as_ref()
    }

    pub fn label(self) -> Option<&'r Label> {
        self.record()?.label.as_ref()
    }

    pub fn status(self) -> Option<Status> {
        self.record()?.status
    }

    /// The row of the last register that it continues.
    pub fn last(self) -> Option<SheetRow<'r>> {
        Some(self.revision.last.as_ref()?.row(self.row.last?))
    }

    pub fn cell(self, column: Column, units: Units) -> OutputCell<'r> {
        match self.record() {
            _ if self.row.kept.contains(column) => self.kept_cell(column, units).unwrap_or_default(),
            Some(record) if column == Column::Question => OutputCell::Verbatim(spell_question(record).into()),
            Some(record) if column == Column::Trace => OutputCell::Verbatim(spell_record(record).into()),
            Some(record) => record
                .cells
                .get(column)
                .map(|written| written.cell(column, SheetUnit::Of(units)))
                .unwrap_or_default(),
            None => OutputCell::Empty,
        }
    }

    /// What a person has left in one of our columns. A bare number keeps its meaning under a heading in
    /// other units, since it gets its own unit after it.
    fn kept_cell(self, column: Column, units: Units) -> Option<OutputCell<'r>> {
        let cell = self.last()?.cell(column)?;
        let old_unit = match cell.heading.unit.filter(|_| cell.text().ends_with(char::is_numeric)) {
            Some(SheetUnit::Of(old)) if column.unit_name(old) != column.unit_name(units) => {
                Some(column.unit_name(old))
            }
            Some(SheetUnit::Other(size)) => conversion::unit_name(size),
            _ => None,
        };
        Some(match old_unit {
            Some(unit) => OutputCell::Lines(format!("{} {unit}", cell.text()).into()),
            None => self.as_typed(cell.cell),
        })
    }

    /// What the shop has in its own column at this place of the last register.
    pub fn own_cell(self, place: u32) -> OutputCell<'r> {
        self.last().and_then(|row| row.cells.cell(place)).map(|cell| self.as_typed(cell)).unwrap_or_default()
    }

    fn as_typed(self, cell: &'r spreadsheet::Cell) -> OutputCell<'r> {
        let storage = self.revision.last.as_ref().map(|last| &last.file.spreadsheet.storage);
        match (storage, &cell.content) {
            (Some(Storage::Separated { .. }), _) => OutputCell::Verbatim(cell.verbatim()),
            (_, Content::Number(number)) => OutputCell::number(*number),
            _ => OutputCell::Lines(cell.verbatim()),
        }
    }

    /// The shop's entry under one of its headings, such as `Welder`.
    pub fn own_entry(self, heading: &str) -> Option<String> {
        let mut entries = self.last()?.own_cells();
        entries
            .find(|(column, _)| fold(&column.heading) == fold(heading))
            .map(|(_, cell)| cell.text().into_owned())
    }

    /// A row is signed once it has a welder or an inspection. Where the shop has neither column, any entry counts.
    pub fn sign_off(self) -> SignOff {
        let [welder, _, inspection] = SIGN_OFF_HEADINGS;
        let is_signed = self.last().is_some_and(|row| {
            let mut headings = row.rows.own_columns.iter().map(|column| fold(&column.heading));
            match headings.any(|heading| heading == fold(welder) || heading == fold(inspection)) {
                true => self.own_entry(welder).or_else(|| self.own_entry(inspection)).is_some(),
                false => row.has_own_entries(),
            }
        });
        match self.record().and_then(|record| record.cells.get(Column::Recheck)) {
            Some(_) => SignOff::Recheck,
            None if is_signed => SignOff::Signed,
            None => SignOff::NotSigned,
        }
    }
}
