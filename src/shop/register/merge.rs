//! The one merge: from the last rows and this revision's welds to the next rows and the findings.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::answers::{CheckedAnswers, SheetRole, check_answers};
use super::changes::{Shown, replaced_values, weld_changes};
use super::decisions::{WrongCell, check_sheet};
use super::findings;
use super::last_rows::{LastRows, SheetRow};
use super::merged_weld::MergedWeld;
use super::next_row::{NextRow, RowMaker, WeldNews, untouched};
use super::pairing::{EarlierWeld, Pairing, Presence, pair};
use super::record::{Answer, RowRecord, Status};
use super::written_value::{WrittenCells, WrittenValue, in_cell};
use crate::finding::Finding;
use crate::migrate::answers::WeldAnswers;
use crate::render::Units;
use crate::shop::columns::{Column, Columns};
use crate::shop::located_weld::{LocatedWeld, WeldValues};
use crate::shop::numbers::{EarlierNumber, Label, Numbering};
use crate::shop::survey::Survey;
use crate::weld::{Assumptions, Basis, Detail, Field, Listed, Weld};

/// What a merge is asked for, besides the sheets and the welds.
pub struct Request {
    /// The models are only a part of the project.
    pub is_partial: bool,
    pub revision: Arc<str>,
    /// The units of the lengths in the revision's columns.
    pub units: Units,
    /// Whether each row names its weld's file.
    pub names_files: bool,
    pub first_rows: FirstRows,
}

/// Whether to make the rows of a first register. No finding depends on them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FirstRows {
    Wanted,
    NotWanted,
}

pub struct Merged {
    /// One for each weld of the survey.
    pub welds: Vec<MergedWeld>,
    /// Those of the last register in their order, and then one for each new weld.
    pub rows: Vec<NextRow>,
    /// What there is to say about the sheets, each with the index of the file that it concerns.
    pub findings: Vec<(usize, Finding)>,
    /// If any cell is wrong, the sheet of decisions must not be used.
    pub wrong_cells: Vec<WrongCell>,
}

/// Merges the rows of the `last` register with the welds of a survey. `decisions` are the tables of a sheet
/// of decisions, which goes before the register. Without a register, it makes the first one.
pub fn merge(last: Option<&LastRows>, decisions: &[LastRows], survey: &Survey, request: &Request) -> Merged {
    let _phase = tracing::debug_span!("merge the register").entered();
    let pairing = pair(last, survey, request.is_partial);
    let merger = Merger { last, survey, request, pairing: &pairing };

    let mut sheet = if decisions.is_empty() {
        Default::default()
    } else {
        check_sheet(decisions, survey, request.is_partial)
    };
    let mut checked_answers = merger.check_register_answers();
    for (weld, decided) in sheet.answers.drain() {
        let carried = checked_answers.remove(&weld).unwrap_or_default();
        checked_answers.insert(weld, decided.over(carried));
    }
    let numberings = merger.number();
    let mut welds = merger.welds(&checked_answers, &numberings);
    let has_rows = last.is_some() || request.first_rows == FirstRows::Wanted;
    let rows = if has_rows { merger.rows(&welds, &checked_answers, &numberings) } else { Vec::new() };
    for (index, weld) in rows.iter().enumerate().filter_map(|(index, row)| Some((index, row.weld?))) {
        welds[weld].rows.push(index);
    }
    let findings =
        findings::collect(last, survey, &pairing, request.is_partial, &welds, &rows, &checked_answers);
    Merged { welds, rows, findings, wrong_cells: sheet.wrong_cells }
}

struct Merger<'m> {
    last: Option<&'m LastRows>,
    survey: &'m Survey,
    request: &'m Request,
    pairing: &'m Pairing<'m>,
}

/// What the rows say of each weld that they say anything of, by its index in the survey.
type AnswersByWeld = FxHashMap<usize, CheckedAnswers>;

impl<'m> Merger<'m> {
    fn earlier(&self, weld: usize) -> Option<&'m EarlierWeld<'m>> {
        Some(&self.pairing.earlier[self.pairing.matches[weld]?.old])
    }

    fn rows_of(&self, earlier: &EarlierWeld) -> SmallVec<[SheetRow<'m>; 1]> {
        self.last.into_iter().flat_map(|last| earlier.rows.iter().map(|&row| last.row(row))).collect()
    }

    fn model_of(&self, weld: usize) -> usize {
        self.pairing.model_of_file[self.survey.welds[weld].file]
    }

    fn check_register_answers(&self) -> AnswersByWeld {
        let checked_answers = self.survey.welds.par_iter().enumerate().filter_map(|(index, weld)| {
            let answers = check_answers(
                weld,
                &self.survey.files[weld.file],
                &self.rows_of(self.earlier(index)?),
                SheetRole::Register,
            );
            let is_empty = answers.for_model == WeldAnswers::default()
                && answers.entries.is_empty()
                && answers.refused.is_empty()
                && answers.doubts.is_empty();
            (!is_empty).then_some((index, answers))
        });
        checked_answers.collect()
    }

    fn earlier_number(&self, index: usize) -> Option<EarlierNumber<'m>> {
        let EarlierWeld { record, state, presence, .. } = &self.pairing.earlier[index];
        let weld = if let Presence::Is(weld) = presence { Some(*weld) } else { None };
        Some(EarlierNumber { state, label: record.label.as_ref()?, used: &record.used, weld })
    }

    /// The numbers of each model.
    fn number(&self) -> Vec<Numbering> {
        let number = |model: &super::pairing::ProjectModel| {
            let earlier: Vec<_> =
                model.earlier.iter().filter_map(|&index| self.earlier_number(index)).collect();
            Numbering::of(self.survey, &model.pieces, &earlier)
        };
        self.pairing.models.par_iter().map(number).collect()
    }

    /// Each weld as it reads with its answers, and what has happened to it.
    fn welds(&self, checked_answers: &AnswersByWeld, numberings: &[Numbering]) -> Vec<MergedWeld> {
        let key = |weld: usize| {
            let answers = checked_answers
                .get(&weld)
                .map(|own| &own.for_model)
                .filter(|answers| **answers != WeldAnswers::default())?;
            Some((Arc::as_ptr(&self.survey.welds[weld].sources).addr(), answers))
        };
        // Equal welds with equal answers are read once.
        let distinct: FxHashMap<_, _> =
            checked_answers.keys().filter_map(|&weld| Some((key(weld)?, &self.survey.welds[weld]))).collect();
        let read = distinct.into_par_iter().map(|(key @ (_, answers), weld)| {
            (
                key,
                (
                    Arc::new(answers.clone()),
                    weld.read_with(answers, &self.survey.files[weld.file].options.mappings),
                ),
            )
        });
        let read: FxHashMap<_, _> = read.collect();
        let weld = |(index, located): (usize, &LocatedWeld)| {
            let (answers, mut values) = match key(index).map(|key| read[&key].clone()) {
                Some((answers, (weld, listing))) => (Some(answers), located.values.answered(weld, listing)),
                None => (None, located.values.clone()),
            };
            values.remarks.extend(
                checked_answers
                    .get(&index)
                    .into_iter()
                    .flat_map(|own| &own.doubts)
                    .map(|(_, fact)| fact.clone()),
            );
            let label = numberings[self.model_of(index)].label(index).clone();
            let news = self.news(index, &values, &label);
            let reads_otherwise = self.earlier(index).is_some_and(|earlier| {
                let record = earlier.record;
                !(record.settled.is_empty() && *record.weld.values == *values.listing)
                    && record
                        .values_in_row()
                        .differing(&values.listing)
                        .any(|field| !record.gaps.unknown.contains(&field))
            });
            MergedWeld { values, answers, label, news, rows: SmallVec::new(), reads_otherwise }
        };
        self.survey.welds.par_iter().enumerate().map(weld).collect()
    }

    fn news(&self, index: usize, values: &WeldValues, label: &Label) -> WeldNews {
        let Some((earlier, found)) = self.earlier(index).zip(self.pairing.matches[index]) else {
            return WeldNews { status: self.last.map(|_| Status::New), ..WeldNews::default() };
        };
        let (located, record) = (&self.survey.welds[index], earlier.record);
        let shown = Shown { values: &values.listing, notes: &located.notes(&values.weld) };
        let changes =
            weld_changes(self.rows_of(earlier)[0], record, &earlier.state, &located.state, shown, found.by);
        let is_resized =
            changes.iter().any(|change| change.aspect.field().is_some_and(Field::is_in_question));
        let is_same_label = |former: &&Label| {
            former.number == label.number && former.piece.is_none_or(|piece| Some(piece) == label.piece)
        };
        WeldNews {
            status: if changes.is_empty() {
                record.is_removed().then_some(Status::New)
            } else {
                Some(Status::Changed)
            },
            is_back: record.is_removed(),
            replaced: if is_resized || record.gaps.values_are_from_cells {
                Vec::new()
            } else {
                replaced_values(record, &values.listing)
            },
            changes,
            former_label: record.label.as_ref().filter(|former| !is_same_label(former)).cloned(),
            is_match_doubtful: self.pairing.models[self.model_of(index)]
                .shift
                .is_some_and(|shift| shift.is_doubtful),
        }
    }

    fn rows(
        &self,
        welds: &[MergedWeld],
        checked_answers: &AnswersByWeld,
        numberings: &[Numbering],
    ) -> Vec<NextRow> {
        let has_changes = welds.iter().any(|weld| weld.news.status.is_some())
            || self.pairing.earlier.iter().any(|earlier| earlier.is_removed_now(self.request.is_partial));
        let maker = RowMaker {
            revision: self.request.revision.clone(),
            units: self.request.units,
            has_no_changes: !has_changes,
        };
        let distinct: FxHashMap<_, _> =
            welds.iter().map(|weld| (Arc::as_ptr(&weld.values.weld).addr(), &weld.values.weld)).collect();
        let cells: FxHashMap<_, _> = distinct
            .into_par_iter()
            .map(|(address, weld)| (address, WrittenCells::of_values(weld)))
            .collect();
        let renamed = self.last.into_iter().flat_map(|last| last.table.renamed().iter());
        let renamed: Columns =
            renamed.filter(|&column| column != Column::File || self.request.names_files).collect();
        let record_of = |index: usize| {
            let cells = &cells[&Arc::as_ptr(&welds[index].values.weld).addr()];
            RowRecord {
                renamed,
                ..self.record(
                    index,
                    &welds[index],
                    cells,
                    checked_answers.get(&index),
                    &numberings[self.model_of(index)],
                )
            }
        };

        let mut owners = vec![None; self.last.map_or(0, LastRows::count)];
        for (model, index) in self
            .pairing
            .models
            .iter()
            .enumerate()
            .flat_map(|(place, model)| model.earlier.iter().map(move |&index| (place, index)))
        {
            self.pairing.earlier[index].rows.iter().for_each(|&row| owners[row] = Some((model, index)));
        }
        let of_other_models: FxHashSet<_> = self
            .pairing
            .earlier
            .iter()
            .filter(|earlier| earlier.presence == Presence::OtherModel)
            .flat_map(|earlier| &earlier.rows)
            .collect();
        let continued = owners.par_iter().enumerate().filter_map(|(index, owner)| {
            let row = self.last?.row(index);
            let Some(((model, earlier), old)) = owner.zip(row.record()) else {
                return Some(untouched(index, row, of_other_models.contains(&index)));
            };
            let next = match self.pairing.earlier[earlier].presence {
                Presence::Is(weld) => {
                    maker.next_row(row, old, Some(weld), record_of(weld), &welds[weld].news)
                }
                Presence::PieceMissing if self.request.is_partial => {
                    return Some(untouched(index, row, true));
                }
                _ => {
                    let (record, news) = self.removed(earlier, old, model, &numberings[model]);
                    maker.next_row(row, old, None, RowRecord { renamed, ..record }, &news)
                }
            };
            Some(NextRow { last: Some(index), ..next })
        });
        let new = (0..welds.len()).into_par_iter().filter(|&weld| self.pairing.matches[weld].is_none());
        let mut rows: Vec<_> = continued.collect();
        rows.par_extend(new.map(|weld| maker.first_row(weld, record_of(weld), &welds[weld].news)));
        rows
    }

    /// The record of a weld of the model, still without the revision's columns.
    fn record(
        &self,
        index: usize,
        merged: &MergedWeld,
        cells: &WrittenCells,
        checked_answers: Option<&CheckedAnswers>,
        numbering: &Numbering,
    ) -> RowRecord {
        let (located, values) = (&self.survey.welds[index], &merged.values);
        let file = &self.survey.files[located.file];
        let mut cells = cells.of_weld(located, &values.weld, &merged.label);
        cells.set(Column::File, WrittenValue::text(&file.name).filter(|_| self.request.names_files));
        cells.set(
            Column::Remarks,
            WrittenValue::text(
                &values.remarks.iter().map(|fact| fact.statement()).collect::<Vec<_>>().join(". "),
            ),
        );
        let stated = &located.state.values;
        let settled =
            stated.differing(&values.listing).map(|field| (field, values.listing.get(field).cloned()));
        let carried = merged.answers.as_ref().map(|answers| answers.carried).unwrap_or_default();
        let before = self
            .earlier(index)
            .and_then(|earlier| Some((earlier.record.label.as_ref()?, &earlier.record.used)));
        RowRecord {
            weld: located.state.clone(),
            label: Some(merged.label.clone()),
            used: numbering.used(&located.state.mark, &merged.label, before),
            model: self.pairing.models[self.model_of(index)].name.clone(),
            project: file.project_name.clone(),
            settled: if Arc::ptr_eq(stated, &values.listing) { Vec::new() } else { settled.collect() },
            answers: answers_of(
                located,
                values,
                checked_answers.map_or(&[], |checked_answers| &checked_answers.entries),
            ),
            assumptions: assumptions_of(
                &values.weld,
                file.options.assumptions.iter().chain(carried.iter()).collect(),
            ),
            cells,
            ..RowRecord::default()
        }
    }

    /// The record and the news of a row whose weld is not in the model. It counts in no total.
    fn removed(
        &self,
        earlier: usize,
        old: &RowRecord,
        model: usize,
        numbering: &Numbering,
    ) -> (RowRecord, WeldNews) {
        let (weld, model) = (&self.pairing.earlier[earlier], &self.pairing.models[model]);
        let mut record = RowRecord {
            weld: weld.state.clone().into_owned(),
            model: model.name.clone(),
            unrecorded: Columns::default(),
            ..old.clone()
        };
        if let Some(number) = self.earlier_number(earlier) {
            let label = numbering.completed(&number);
            record.used = numbering.used(&record.weld.mark, &label, Some((number.label, number.used)));
            record.cells.set_label(&label);
            record.label = Some(label);
        }
        Column::QUANTITIES
            .into_iter()
            .chain([Column::Remarks])
            .for_each(|column| record.cells.set(column, None));
        let status = (!weld.record.is_removed()).then_some(Status::Removed);
        (record, WeldNews { status, ..WeldNews::default() })
    }
}

/// The answers that a row must carry: all that people have decided of the weld, in a sheet or in the model,
/// and their `entries` that stay whether or not they count.
fn answers_of(located: &LocatedWeld, values: &WeldValues, entries: &[Answer]) -> Vec<Answer> {
    let weld = &values.weld;
    let decided = weld.written().filter(|(_, known)| known.basis == Basis::Decided);
    let decided = decided.map(|(target, known)| {
        (Field::Value(target), Some(in_cell(&known.measure, Field::Value(target).is_length())))
    });
    let none = weld
        .decided_none
        .iter()
        .filter(|&target| weld.value(target).is_unset())
        .map(|target| (Field::Value(target), None));
    let notes = Detail::ANSWERABLE.into_iter().filter_map(|detail| {
        let field = Field::Detail(detail, 0);
        let stated: Option<&Listed> = located.state.notes.get(field).or(located.state.values.get(field));
        Some((field, Some(weld.details.get(detail).filter(|_| stated.is_none())?.datum.clone())))
    });
    let mut answers: Vec<_> = decided
        .chain(none)
        .chain(notes)
        .map(|(field, value)| Answer { field, value, is_lapsed: false })
        .collect();
    for entry in entries {
        if answers.iter().all(|known| known.field != entry.field) {
            answers.push(entry.clone());
        }
    }
    answers.sort_by_key(|answer| answer.field);
    answers
}

/// Those of the assumptions in force that can have given the weld one of its assumed values.
fn assumptions_of(weld: &Weld, in_force: Assumptions) -> Assumptions {
    let assumed =
        || weld.written().filter(|(_, known)| known.basis == Basis::Assumed).map(|(target, _)| target);
    in_force.iter().filter(|assumption| assumed().any(|target| assumption.gives(target))).collect()
}
