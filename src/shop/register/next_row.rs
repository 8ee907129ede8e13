//! Makes the next row from the last one: its status in the revision, its recheck, each of its cells, and its
//! history.

use std::sync::Arc;

use super::cell_merge::{CellOutcome, CellState, merge_cell};
use super::last_rows::SheetRow;
use super::record::{RowRecord, Status};
use super::typed_cell::OurCell;
use super::written_value::WrittenValue;
use crate::finding::safe;
use crate::render::Units;
use crate::shop::columns::{Column, Columns};
use crate::shop::identity::{Aspect, Difference, in_words};
use crate::shop::numbers::Label;
use crate::weld::Field;

/// No text of a revision's columns but the history gets longer than this.
const LONGEST: usize = 1000;

/// A row of the next register.
#[derive(Default)]
pub struct NextRow {
    /// The index of the row of the last register that this one continues.
    pub last: Option<usize>,
    /// The index of the row's weld in the survey, if that is in the model.
    pub weld: Option<usize>,
    /// What reweld writes in the row. A row of the shop's own has none.
    pub record: Option<RowRecord>,
    /// Our columns whose cell stays as it is, whatever the record has.
    pub kept: Columns,
    /// Our columns whose cell must be written. The others show what the record has already.
    pub written: Columns,
    /// Typed sizes outside the columns for answers, which had to give way to the model's.
    pub displaced_sizes: Vec<(Column, String)>,
}

/// What has happened to a weld in this revision.
#[derive(Debug, Clone, Default)]
pub struct WeldNews {
    pub status: Option<Status>,
    /// Whether the weld had been removed, and is in the model again.
    pub is_back: bool,
    /// How the model has changed the weld.
    pub changes: Vec<Difference>,
    /// The settled seams, sizes and pattern that an answer or a flag has replaced or withdrawn.
    pub replaced: Vec<Difference>,
    pub former_label: Option<Label>,
    /// Whether the weld was matched after a shift, though some welds match without one.
    pub is_match_doubtful: bool,
}

/// What all rows of one merge have in common.
pub struct RowMaker {
    pub revision: Arc<str>,
    /// The units of the lengths in `What changed`, `Recheck` and `History`.
    pub units: Units,
    /// No weld has changed, so a row of the same revision keeps its status.
    pub has_no_changes: bool,
}

/// Continues a row that is not this run's business. One of a weld in another phase or model keeps its `record`,
/// and one of the shop's own has none.
pub fn untouched(index: usize, last: SheetRow, record: Option<&RowRecord>) -> NextRow {
    let in_sheet: Columns = last.rows.table.ours().map(|(_, heading)| heading.column).collect();
    let record = record.cloned();
    let as_written: Columns = last
        .occupied()
        .without(last.edited())
        .iter()
        .filter(|column| record.is_some() && !column.is_hidden())
        .collect();
    let written = Column::all().filter(|_| record.is_some()).collect::<Columns>().without(in_sheet);
    NextRow { last: Some(index), record, kept: in_sheet.without(as_written), written, ..NextRow::default() }
}

impl RowMaker {
    /// The row of a weld that the register did not have. `record` has the weld's cells.
    pub fn first_row(&self, weld: usize, mut record: RowRecord, news: &WeldNews) -> NextRow {
        self.fill_revision_columns(&mut record, None, news);
        record.cells.set(Column::History, self.history(None, self.history_lines(news)));
        let written =
            record.cells.iter().map(|(column, _)| column).chain([Column::Question, Column::Trace]).collect();
        NextRow { weld: Some(weld), record: Some(record), written, ..NextRow::default() }
    }

    /// The row that continues `last`, whose record is `old`. `record` has the cells of the weld as it is now.
    /// A weld that is not in the model has no index, and of its row only the revision's columns change.
    pub fn next_row(
        &self,
        last: SheetRow,
        old: &RowRecord,
        weld: Option<usize>,
        mut record: RowRecord,
        news: &WeldNews,
    ) -> NextRow {
        self.fill_revision_columns(&mut record, Some(old), news);
        let is_signed = last.is_recheck_signed();
        let open_recheck = old.cells.get(Column::Recheck).filter(|_| !is_signed);
        let has_entries = is_signed || has_entries(last, old, &record);
        record.cells.set(Column::Recheck, self.recheck(open_recheck, Some(news).filter(|_| has_entries)));

        let (mut row, mut lines) = (NextRow { weld, ..NextRow::default() }, self.history_lines(news));
        let in_use = last.occupied().union(record.cells.iter().map(|(column, _)| column).collect());
        for column in in_use.iter().filter(|&column| column != Column::History && !column.is_hidden()) {
            let base = if column == Column::Recheck { open_recheck } else { old.cells.get(column) };
            let (found, new) = (found_in(last, old, &record, column), record.cells.get(column));
            let stays_as_it_left = weld.is_none() && base == new && !Column::QUANTITIES.contains(&column);
            let outcome = match found {
                CellState::Typed(_) | CellState::Unrecorded(_)
                    if stays_as_it_left && last.edited().contains(column) =>
                {
                    CellOutcome::Kept
                }
                _ => merge_cell(column, base, found, new),
            };
            match (outcome, found) {
                (CellOutcome::Unchanged, _) => {}
                (CellOutcome::Kept, CellState::Unrecorded(_)) if weld.is_none() => {
                    row.kept.insert(column);
                    record.unrecorded.insert(column);
                }
                (CellOutcome::Kept, _) => row.kept.insert(column),
                (CellOutcome::Displaced, CellState::Typed(cell) | CellState::Unrecorded(cell)) => {
                    row.written.insert(column);
                    lines.push(displaced(cell));
                    if matches!(found, CellState::Typed(_))
                        && !column.takes_answers()
                        && column.field().is_some_and(Field::is_in_question)
                    {
                        row.displaced_sizes.push((column, cell.text().into_owned()));
                    }
                }
                _ => row.written.insert(column),
            }
        }
        lines.extend(last.edited_cells().filter(|cell| cell.column().is_hidden()).map(displaced));
        let history = self.history(Some((last, old)), lines);
        if history.as_ref().and_then(WrittenValue::as_text)
            != last.cell(Column::History).map(|cell| cell.cell.verbatim()).as_deref()
        {
            row.written.insert(Column::History);
        }
        record.cells.set(Column::History, history);
        row.written = row.written.union([Column::Question, Column::Trace].into_iter().collect());
        NextRow { record: Some(record), ..row }
    }

    /// Fills in `Revision status`, `What changed`, `Changed in` and `Former number`.
    fn fill_revision_columns(&self, record: &mut RowRecord, old: Option<&RowRecord>, news: &WeldNews) {
        let before = |column| old.and_then(|old| old.cells.get(column)).cloned();
        let keeps_its_status =
            old.is_some_and(|old| old.is_removed() || self.has_no_changes && old.revision == self.revision);
        let (status, changes, changed_in) = match news.status {
            Some(status) => (
                Some(status),
                WrittenValue::text(&self.in_words(&news.changes)),
                WrittenValue::text(&self.revision),
            ),
            None if keeps_its_status => {
                (old.and_then(|old| old.status), before(Column::Changes), before(Column::ChangedIn))
            }
            None => (None, None, before(Column::ChangedIn)),
        };
        // The piece alone changes where a weld has gone over to an equal one.
        let has_same_number =
            |former: &Label| record.label.as_ref().is_some_and(|label| label.number == former.number);
        let former = news.former_label.as_ref().map(|former| {
            if has_same_number(former) { former.to_string() } else { former.number.to_string() }
        });
        record.cells.set(
            Column::FormerNumber,
            former.and_then(|former| WrittenValue::text(&former)).or_else(|| before(Column::FormerNumber)),
        );
        record.cells.set(Column::Status, status.and_then(|status| WrittenValue::text(status.name())));
        record.cells.set(Column::Changes, changes);
        record.cells.set(Column::ChangedIn, changed_in);
        (record.status, record.revision) = (status, self.revision.clone());
    }

    fn in_words<'d>(&self, changes: impl IntoIterator<Item = &'d Difference>) -> String {
        safe::clipped(&in_words(changes, self.units), LONGEST)
    }

    /// The cell `Recheck`: what is still `open`, and what the `news` of a row with entries add to that.
    fn recheck(&self, open: Option<&WrittenValue>, news: Option<&WeldNews>) -> Option<WrittenValue> {
        let needs_a_look = |change: &&Difference| match change.aspect {
            Aspect::Field(field) => field.is_in_question() || field == Field::LENGTH,
            Aspect::Position => true,
            Aspect::Parts | Aspect::Mark => false,
        };
        let reasons = news.into_iter().flat_map(|news| {
            [
                if news.status == Some(Status::Removed) { "removed" } else { "" }.to_owned(),
                if news.is_match_doubtful {
                    "the model has moved, so these entries may be another weld's"
                } else {
                    ""
                }
                .to_owned(),
                self.in_words(news.changes.iter().filter(needs_a_look).chain(&news.replaced)),
            ]
        });
        let reasons = reasons.filter(|reason| !reason.is_empty()).collect::<Vec<_>>().join("; ");
        let text = match open.and_then(WrittenValue::as_text) {
            _ if reasons.is_empty() => return open.cloned(),
            Some(earlier) => format!("{earlier}; then {reasons}"),
            None => format!("open: {reasons}"),
        };
        Some(WrittenValue::Flagged(safe::clipped(&text, 2 * LONGEST).into()))
    }

    fn history_lines(&self, news: &WeldNews) -> Vec<String> {
        let event = match news.status {
            _ if news.is_back => "back in the model",
            Some(Status::New) => "added",
            Some(Status::Removed) => "removed",
            _ => "",
        };
        let former = news.former_label.as_ref().map(|former| format!("was {former}"));
        let replaced = (!news.replaced.is_empty())
            .then(|| format!("by an answer or an assumption, {}", self.in_words(&news.replaced)));
        let lines =
            [event.to_owned(), self.in_words(&news.changes)].into_iter().chain(former).chain(replaced);
        lines.filter(|line| !line.is_empty()).collect()
    }

    /// The cell `History`: what it says, any line that it has lost, and the `new_lines` of this revision.
    fn history(&self, last: Option<(SheetRow, &RowRecord)>, new_lines: Vec<String>) -> Option<WrittenValue> {
        let cell = last.and_then(|(row, _)| row.cell(Column::History));
        let mut text = cell
            .map(|cell| {
                if cell.cell.formula.is_some() { displaced(cell) } else { cell.cell.verbatim().into_owned() }
            })
            .unwrap_or_default();
        let recorded = last.and_then(|(_, old)| old.text(Column::History)).unwrap_or_default();
        if last.is_some_and(|(row, _)| {
            row.occupied().contains(Column::History) && !row.edited().contains(Column::History)
        }) {
            text = recorded.to_owned();
        }
        let lost: Vec<_> =
            recorded.lines().filter(|line| !text.contains(line.trim())).map(str::to_owned).collect();
        let dated =
            |line: String| if self.revision.is_empty() { line } else { format!("{}: {line}", self.revision) };
        for line in lost.into_iter().chain(new_lines.into_iter().map(dated)) {
            text.extend([if text.is_empty() { "" } else { "\n" }, &line]);
        }
        (!text.is_empty()).then(|| WrittenValue::Text(text.into()))
    }
}

/// Whether the shop has recorded anything of the weld in this row.
fn has_entries(last: SheetRow, old: &RowRecord, new: &RowRecord) -> bool {
    let is_typed_procedure = |column: Column| column.is_procedure() && !old.unrecorded.contains(column);
    let mut answered = old.answers.iter().chain(&new.answers).map(|answer| Column::Field(answer.field));
    last.has_own_entries()
        || last.edited().iter().any(is_typed_procedure)
        || answered.any(|column| column.is_procedure() && last.occupied().contains(column))
}

fn found_in<'s>(last: SheetRow<'s>, old: &RowRecord, new: &RowRecord, column: Column) -> CellState<'s> {
    let Some(cell) = last.cell(column) else { return CellState::Empty };
    // An answer that reweld has written back is still the person's, unless it stands and only reads otherwise.
    let is_persons = |field: Field| {
        let stands =
            new.answer(field).is_some_and(|answer| !answer.is_lapsed && old.answer(field) == Some(answer));
        old.answer(field).is_some() && (!stands || column.is_procedure())
    };
    if old.unrecorded.contains(column) {
        CellState::Unrecorded(cell)
    } else if last.edited().contains(column) || column.field().is_some_and(is_persons) {
        CellState::Typed(cell)
    } else {
        CellState::AsWritten
    }
}

/// The line of the history that keeps what a cell said.
fn displaced(cell: OurCell) -> String {
    let unit = cell.heading.unit.filter(|_| cell.column().is_length() && cell.number().is_some());
    let unit = unit
        .and_then(|unit| crate::weld::conversion::unit_name(unit.millimetres()))
        .map(|name| format!(" {name}"))
        .unwrap_or_default();
    let formula = cell.cell.formula.as_ref().map(|formula| format!(", from ={formula}")).unwrap_or_default();
    format!("{} read \"{}\"{unit}{formula}", cell.column().name(), cell.cell.verbatim())
}
