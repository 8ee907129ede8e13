//! Takes the rows of a sheet of decisions to their welds, by GlobalId, and collects what is wrong with it.

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::answers::check_answers;
use super::checked_answers::{AnswersByWeld, CheckedAnswers, Reason, Refusal};
use super::last_rows::{LastRows, SheetRow};
use super::pairing::Coverage;
use super::proposals::SheetRole;
use crate::finding::fold;
use crate::format::spreadsheet::Address;
use crate::format::step::spell::is_global_id;
use crate::shop::columns::Column;
use crate::shop::identity::SAME_PLACE;
use crate::shop::survey::Survey;
use crate::weld::{Field, Target};

/// A cell that keeps a sheet of decisions from being used.
#[derive(Debug, Clone)]
pub struct WrongCell {
    /// The index of the file whose weld the cell is for. A row that is for no weld has none.
    pub file: Option<usize>,
    /// The cell's address, and what is wrong with the cell.
    pub text: String,
    /// Whether the cell could be right for an earlier revision of the model.
    pub may_be_stale: bool,
}

#[derive(Default)]
pub struct CheckedSheet {
    pub answers: AnswersByWeld,
    pub wrong_cells: Vec<WrongCell>,
}

/// `tables` are those of one file, with its register first. The others count only for the welds that the
/// first lacks, so that a backup cannot disagree with it.
pub fn check_sheet(tables: &[LastRows], survey: &Survey, coverage: Coverage) -> CheckedSheet {
    let mut welds_by_id = FxHashMap::<&str, SmallVec<[usize; 1]>>::default();
    survey
        .welds
        .iter()
        .enumerate()
        .for_each(|(index, weld)| welds_by_id.entry(&weld.state.global_id).or_default().push(index));
    let (mut rows_by_id, mut sheet) =
        (IndexMap::<&str, Vec<SheetRow>, FxBuildHasher>::default(), CheckedSheet::default());
    for table in tables {
        let is_on_first_sheet = table.table.sheet == tables[0].table.sheet;
        let answered_before: FxHashSet<_> =
            rows_by_id.keys().copied().filter(|_| !is_on_first_sheet).collect();
        for row in table.rows().take(table.table.rows.len()).filter(|row| !is_removed(*row)) {
            match row.record().map(|record| &*record.weld.global_id) {
                Some(id) if answered_before.contains(id) => {}
                Some(id) if welds_by_id.contains_key(id) => rows_by_id.entry(id).or_default().push(row),
                _ if coverage == Coverage::Part || !is_on_first_sheet || !stands_for_a_weld(row) => {}
                id => sheet.wrong_cells.push(WrongCell {
                    file: None,
                    text: unknown_weld(row, id),
                    may_be_stale: id.is_some(),
                }),
            }
        }
    }
    let checked_answers = Vec::from_iter(rows_by_id).into_par_iter().flat_map_iter(|(id, rows)| {
        let welds = &welds_by_id[id];
        welds.iter().map(move |&weld| (weld, check_weld(weld, welds, &rows, survey)))
    });
    let mut said = FxHashSet::default();
    for (weld, mut answers) in checked_answers.collect::<Vec<_>>() {
        let file = Some(survey.welds[weld].file);
        let wrong = answers.refused.drain(..).map(|refusal| WrongCell {
            file,
            text: complaint(&refusal),
            may_be_stale: matches!(refusal.reason, Reason::Outdated(_)),
        });
        sheet.wrong_cells.extend(wrong.filter(|cell| said.insert((file, cell.text.clone()))));
        sheet.answers.insert(weld, answers);
    }
    sheet
}

/// Checks the rows that are for `weld`. They all have its GlobalId, and so have its `namesakes`, of which it is one.
fn check_weld(weld: usize, namesakes: &[usize], rows: &[SheetRow], survey: &Survey) -> CheckedAnswers {
    let (located, mut rows) = (&survey.welds[weld], rows.to_vec());
    let file = &survey.files[located.file];
    // Rows that name files are this model's if one of them names it, and else anyone's.
    let names_it = |row: &SheetRow| row.cell(Column::File).is_some_and(|cell| cell.text() == file.name);
    if survey.files.len() > 1 && rows.iter().any(names_it) {
        rows.retain(|row| names_it(row) || row.cell(Column::File).is_none());
    }
    let in_file: Vec<_> = namesakes
        .iter()
        .map(|&other| &survey.welds[other])
        .filter(|other| other.file == located.file)
        .take(16)
        .collect();
    if in_file.len() == 1 {
        return check_answers(located, file, &rows, SheetRole::Decisions);
    }
    // Welds that share a GlobalId are told apart by their place.
    let lies_at = |row: &SheetRow, centre: Option<glam::DVec3>| {
        row.record()
            .and_then(|record| record.weld.centre)
            .zip(centre)
            .is_some_and(|(one, other)| one.distance(other) <= SAME_PLACE)
    };
    let is_clear =
        |row: &SheetRow| in_file.iter().filter(|other| lies_at(row, other.state.centre)).count() == 1;
    let (clear, unclear): (Vec<_>, Vec<_>) = rows.into_iter().partition(is_clear);
    let own: Vec<_> = clear.into_iter().filter(|row| lies_at(row, located.state.centre)).collect();
    let mut answers = check_answers(located, file, &own, SheetRole::Decisions);
    let is_news = |row: &&SheetRow| {
        let mut verdicts =
            in_file.iter().map(|other| check_answers(other, file, &[**row], SheetRole::Decisions));
        verdicts.all(|verdict| !verdict.for_model.decisions.is_empty() || !verdict.refused.is_empty())
    };
    answers.refused.extend(unclear.iter().filter(|_| std::ptr::eq(in_file[0], located)).filter(is_news).map(
        |row| Refusal {
            field: Field::Value(Target::Type1),
            text: None,
            address: address_of(*row),
            reason: Reason::SharedGlobalId,
        },
    ));
    answers
}

fn complaint(Refusal { field, text, address, reason }: &Refusal) -> String {
    match text {
        _ if matches!(reason, Reason::SharedGlobalId) => format!("{address}: {reason}"),
        Some(text) => format!("{address}: {} '{text}' {reason}", field.name()),
        None => format!("{address}: {} {reason}", field.name()),
    }
}

fn is_removed(row: SheetRow) -> bool {
    row.record().is_some_and(|record| record.is_removed())
        || row.cell(Column::Status).is_some_and(|cell| fold(&cell.text()) == "removed")
}

/// The address of a row's GlobalId, or else of its first cell.
fn address_of(row: SheetRow) -> Address {
    let first =
        Address { row: row.cells.number, column: row.cells.cells.first().map_or(0, |cell| cell.column) };
    row.cell(Column::GlobalId).map_or(first, |cell| cell.address())
}

fn unknown_weld(row: SheetRow, id: Option<&str>) -> String {
    match id {
        None => format!("{}: the row has values, but no GlobalId", address_of(row)),
        Some(id) => format!("{}: no weld has the GlobalId '{id}'", address_of(row)),
    }
}

/// Whether a row stands for a weld, by the look of it. Other rows have totals, units or notes.
fn stands_for_a_weld(row: SheetRow) -> bool {
    const TOTALS: [&str; 6] = ["total", "sum", "subtotal", "grand total", "gesamt", "totaal"];
    let text = |column| row.cell(column).map(|cell| cell.text()).unwrap_or_default();
    let has_record = text(Column::Trace).starts_with("reweld");
    if has_record || row.record().is_some_and(|record| is_global_id(&record.weld.global_id)) {
        return row.record().is_some();
    }
    let says_total =
        row.cells.cells.iter().any(|cell| TOTALS.iter().any(|word| fold(&cell.text()).starts_with(word)));
    let has_value = Target::all().map(|target| text(Column::value(target))).any(|text| {
        text.starts_with(|first: char| first.is_ascii_digit()) || Target::Type1.term(&text).is_some()
    });
    let is_named = !row.rows.table.has(Column::MapNumber)
        || text(Column::MapNumber).contains('/')
        || row.record().is_some();
    is_named && has_value && !says_total
}
