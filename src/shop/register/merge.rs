//! The one merge: from the last rows and this revision's welds to the next rows and the findings.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::answers::check_answers;
use super::changes::{Shown, replaced_values, weld_changes};
use super::checked_answers::{AnswersByWeld, CheckedAnswers};
use super::decisions::{WrongCell, check_sheet};
use super::findings::{self, SheetFinding};
use super::last_rows::{LastRows, SheetRow};
use super::merged_weld::MergedWeld;
use super::next_row::{NextRow, WeldNews};
use super::next_rows::RowPlanner;
use super::pairing::{EarlierWeld, Pairing, ProjectModel, pair};
use super::proposals::SheetRole;
use super::record::Status;
use super::request::{FirstRows, Request};
use crate::migrate::answers::WeldAnswers;
use crate::shop::located_weld::{LocatedWeld, WeldValues};
use crate::shop::numbers::{Label, Numbering};
use crate::shop::survey::Survey;
use crate::weld::Field;

pub struct Merged {
    /// The merged welds, in the order of the survey.
    pub welds: Vec<MergedWeld>,
    /// The rows of the last register in their order, and then one for each new weld.
    pub rows: Vec<NextRow>,
    pub findings: Vec<SheetFinding>,
    /// If any cell is wrong, the sheet of decisions must not be used.
    pub wrong_cells: Vec<WrongCell>,
}

/// Merges the rows of the `last` register with the welds of a survey. `decisions` are the tables of a sheet
/// of decisions, which goes before the register. Without a register, it makes the first one.
pub fn merge(last: Option<&LastRows>, decisions: &[LastRows], survey: &Survey, request: &Request) -> Merged {
    let _phase = tracing::debug_span!("merge the register").entered();
    let pairing = pair(last, survey, request.coverage);
    let merger = Merger { last, survey, pairing: &pairing };

    let mut sheet = if decisions.is_empty() {
        Default::default()
    } else {
        check_sheet(decisions, survey, request.coverage)
    };
    let mut checked_answers = merger.check_register_answers();
    for (weld, decided) in sheet.answers.drain() {
        let carried = checked_answers.remove(&weld).unwrap_or_default();
        checked_answers.insert(weld, decided.over(carried));
    }
    let numberings = merger.number();
    let mut welds = merger.welds(&checked_answers, &numberings);
    let has_rows = last.is_some() || request.first_rows == FirstRows::Wanted;
    let rows = if has_rows {
        RowPlanner {
            last,
            survey,
            request,
            pairing: &pairing,
            welds: &welds,
            answers: &checked_answers,
            numberings: &numberings,
        }
        .rows()
    } else {
        Vec::new()
    };
    for (index, weld) in rows.iter().enumerate().filter_map(|(index, row)| Some((index, row.weld?))) {
        welds[weld].rows.push(index);
    }
    let findings =
        findings::collect(last, survey, &pairing, request.coverage, &welds, &rows, &checked_answers);
    Merged { welds, rows, findings, wrong_cells: sheet.wrong_cells }
}

struct Merger<'m> {
    last: Option<&'m LastRows>,
    survey: &'m Survey,
    pairing: &'m Pairing<'m>,
}

impl<'m> Merger<'m> {
    fn rows_of(&self, earlier: &EarlierWeld) -> SmallVec<[SheetRow<'m>; 1]> {
        self.last.into_iter().flat_map(|last| earlier.rows.iter().map(|&row| last.row(row))).collect()
    }

    fn check_register_answers(&self) -> AnswersByWeld {
        let checked_answers = self.survey.welds.par_iter().enumerate().filter_map(|(index, weld)| {
            let answers = check_answers(
                weld,
                &self.survey.files[weld.file],
                &self.rows_of(self.pairing.earlier_of(index)?),
                SheetRole::Register,
            );
            (!answers.is_empty()).then_some((index, answers))
        });
        checked_answers.collect()
    }

    /// The numbers of each model.
    fn number(&self) -> Vec<Numbering> {
        let number = |model: &ProjectModel| {
            let earlier: Vec<_> =
                model.earlier.iter().filter_map(|&index| self.pairing.earlier[index].number()).collect();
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
            values.remarks.extend(checked_answers.get(&index).into_iter().flat_map(CheckedAnswers::warnings));
            let label = numberings[self.pairing.model_of(&self.survey.welds[index])].label(index).clone();
            let news = self.news(index, &values, &label);
            MergedWeld { values, answers, label, news, rows: SmallVec::new() }
        };
        self.survey.welds.par_iter().enumerate().map(weld).collect()
    }

    fn news(&self, index: usize, values: &WeldValues, label: &Label) -> WeldNews {
        let Some((earlier, found)) = self.pairing.earlier_of(index).zip(self.pairing.matches[index]) else {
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
            is_match_doubtful: self.pairing.models[self.pairing.model_of(&self.survey.welds[index])]
                .shift
                .is_some_and(|shift| shift.is_doubtful),
        }
    }
}
