//! How a weld differs from what its row says. An answer is no change, and neither is it one when the model
//! takes an answer over.

use super::last_rows::SheetRow;
use super::record::RowRecord;
use super::typed_cell::OurCell;
use crate::shop::identity::{Aspect, Difference, MatchedBy, WeldState, differences, in_values};
use crate::weld::{Field, Listed, Listing, Targets, are_same};

/// A weld of this revision as its row would show it, with flags and answers.
#[derive(Clone, Copy)]
pub struct Shown<'s> {
    pub values: &'s Listing,
    pub notes: &'s Listing,
}

impl Shown<'_> {
    pub fn get(&self, field: Field) -> Option<&Listed> {
        if field.is_note() { self.notes.get(field) } else { self.values.get(field) }
    }
}

/// How the model has changed a weld since its row was issued. `old` is the record's weld, where it would lie now.
pub fn weld_changes(
    row: SheetRow,
    record: &RowRecord,
    old: &WeldState,
    new: &WeldState,
    shown: Shown,
    matched_by: MatchedBy,
) -> Vec<Difference> {
    let mut new = std::borrow::Cow::Borrowed(new);
    if record.gaps.values_are_from_cells {
        new.to_mut().values = shown.values.clone().into();
    }
    if record.gaps.notes_are_from_cells {
        new.to_mut().notes = shown.notes.clone();
    }
    let mut all = differences(old, &new, matched_by);
    // Without a map number, the cells do not tell the mark.
    all.retain(|change| change.aspect != Aspect::Mark || !record.weld.mark.is_empty());
    if let Some(answered) = keep_real_changes(&mut all, row, record, shown) {
        // A welder went by the row, so its values are quoted, and not the open ones behind them.
        for (field, change) in all.iter_mut().filter_map(|change| Some((change.aspect.field()?, change))) {
            (change.old, change.new) = (answered.get(field).cloned(), shown.get(field).cloned());
        }
    }
    all
}

/// How the seams, sizes and pattern that the model states differ from those that the row's answers were
/// given to. Precondition: the record's values are not from cells.
pub fn question_changes(
    row: SheetRow,
    record: &RowRecord,
    stated: &Listing,
    shown: Shown,
) -> Vec<Difference> {
    let is_asked = |change: &Difference| change.aspect.field().is_some_and(Field::is_in_question);
    let mut all = in_values(&record.weld.values, stated).filter(is_asked).collect();
    keep_real_changes(&mut all, row, record, shown);
    all
}

/// The seams, sizes and pattern that the row was issued with as settled, and that read otherwise now.
pub fn replaced_values(record: &RowRecord, shown: &Listing) -> Vec<Difference> {
    if record.settled.is_empty() && *record.weld.values == *shown {
        return Vec::new();
    }
    let was_settled = |change: &Difference| {
        let Some(field) = change
            .aspect
            .field()
            .filter(|&field| field.is_in_question() && !record.gaps.unknown.contains(&field))
        else {
            return false;
        };
        match &change.old {
            Some(value) => !value.is_open(),
            None => record.answer(field).is_some_and(|answer| answer.value.is_none()),
        }
    };
    in_values(&record.values_in_row(), shown).filter(was_settled).collect()
}

/// Drops the changes that make no difference to the row. Gives what the row said, if there were any.
fn keep_real_changes(
    changes: &mut Vec<Difference>,
    row: SheetRow,
    record: &RowRecord,
    shown: Shown,
) -> Option<Listing> {
    changes.first()?;
    let answered = as_answered(row, record);
    changes.retain(|change| {
        let Some(field) = change.aspect.field() else { return true };
        let (old, new) = (answered.get(field), shown.get(field));
        // Where only cells tell, an empty one may be an open value that a person has cleared.
        let is_unclear = record.gaps.is_from_cells(field) && old.is_none() && new.is_none_or(Listed::is_open);
        !is_unclear && !record.gaps.unknown.contains(&field) && !are_same(field, old, new)
    });
    Some(answered)
}

/// What a welder would make of the row: its values and notes, with the answers that were typed in.
fn as_answered(row: SheetRow, record: &RowRecord) -> Listing {
    let mut all = record.values_in_row();
    record.weld.notes.iter().for_each(|(field, value)| all.set(field, Some(value.clone())));
    for answer in
        record.answers.iter().filter(|answer| answer.field.is_note() && record.stated(answer.field).is_none())
    {
        all.set_certain(answer.field, answer.value.clone());
    }
    for cell in row.edited_cells().filter(OurCell::is_answer) {
        let Some(field) = cell.column().field().filter(|&field| record.stated(field).is_none()) else {
            continue;
        };
        if let Field::Value(own) = field {
            for target in Targets::settled_with(own).iter() {
                all.set(
                    Field::Value(target),
                    all.get(Field::Value(target)).filter(|value| !value.is_open()).cloned(),
                );
                (0..2).for_each(|side| all.set(Field::OfSide(target, side), None));
            }
        }
        all.set_certain(field, cell.listed());
    }
    all
}
