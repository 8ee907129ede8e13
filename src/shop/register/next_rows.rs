//! Makes all rows of the next register: which last row each continues, and the record that it gets.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::checked_answers::AnswersByWeld;
use super::last_rows::{LastRows, SheetRow};
use super::merged_weld::MergedWeld;
use super::next_row::{NextRow, RowMaker, WeldNews, untouched};
use super::pairing::{Coverage, EarlierWeld, Pairing, Presence};
use super::record::{Answer, RowRecord, Status};
use super::request::Request;
use super::written_value::{WrittenCells, WrittenValue, in_cell};
use crate::shop::columns::{Column, Columns};
use crate::shop::located_weld::{LocatedWeld, WeldValues};
use crate::shop::numbers::Numbering;
use crate::shop::survey::Survey;
use crate::weld::{Assumptions, Basis, Detail, Field, Listed, Weld};

/// All that the rows are made from.
pub struct RowPlanner<'m> {
    pub last: Option<&'m LastRows>,
    pub survey: &'m Survey,
    pub request: &'m Request,
    pub pairing: &'m Pairing<'m>,
    pub welds: &'m [MergedWeld],
    pub answers: &'m AnswersByWeld,
    /// The numbers of each model of the pairing.
    pub numberings: &'m [Numbering],
}

/// Whose a row of the last register is.
#[derive(Clone, Copy)]
enum RowOwner<'m> {
    Shop,
    /// The row is for a weld of a model that is no input of this run.
    OtherModel,
    /// The row is for this weld, of the model with this index.
    Weld {
        weld: &'m EarlierWeld<'m>,
        model: usize,
    },
}

/// What is worked out once for all rows.
struct Common {
    maker: RowMaker,
    /// The cells that equal welds share, under the address of their [`Weld`].
    value_cells: FxHashMap<usize, WrittenCells>,
    /// Our columns whose heading ends in `(reweld)`.
    renamed: Columns,
}

impl<'m> RowPlanner<'m> {
    /// The rows of the last register in their order, and then one for each new weld.
    pub fn rows(&self) -> Vec<NextRow> {
        let common = self.common();
        let continued =
            self.owners().into_par_iter().enumerate().filter_map(|(index, owner)| {
                Some(self.continued(index, self.last?.row(index), owner, &common))
            });
        let mut rows: Vec<_> = continued.collect();
        let new = (0..self.welds.len()).into_par_iter().filter(|&weld| self.pairing.matches[weld].is_none());
        rows.par_extend(
            new.map(|weld| common.maker.first_row(weld, self.record(weld, &common), &self.welds[weld].news)),
        );
        rows
    }

    fn common(&self) -> Common {
        let Self { last, request, pairing, welds, .. } = *self;
        let has_changes = welds.iter().any(|weld| weld.news.status.is_some())
            || pairing.earlier.iter().any(|earlier| earlier.is_removed_now(request.coverage));
        let distinct: FxHashMap<_, _> =
            welds.iter().map(|weld| (Arc::as_ptr(&weld.values.weld).addr(), &weld.values.weld)).collect();
        let renamed = last.into_iter().flat_map(|last| last.table.renamed().iter());
        Common {
            maker: RowMaker {
                revision: request.revision.clone(),
                units: request.units,
                has_no_changes: !has_changes,
            },
            value_cells: distinct
                .into_par_iter()
                .map(|(address, weld)| (address, WrittenCells::of_values(weld)))
                .collect(),
            renamed: renamed.filter(|&column| column != Column::File || request.names_files).collect(),
        }
    }

    /// The owner of each row of the last register.
    fn owners(&self) -> Vec<RowOwner<'m>> {
        let mut owners = vec![RowOwner::Shop; self.last.map_or(0, LastRows::count)];
        for &row in self.pairing.earlier.iter().flat_map(|weld| &weld.rows) {
            owners[row] = RowOwner::OtherModel;
        }
        for (model, in_model) in self.pairing.models.iter().enumerate() {
            for weld in in_model.earlier.iter().map(|&index| &self.pairing.earlier[index]) {
                weld.rows.iter().for_each(|&row| owners[row] = RowOwner::Weld { weld, model });
            }
        }
        owners
    }

    /// The row that continues `row`, which has this `index` in the last register.
    fn continued(&self, index: usize, row: SheetRow, owner: RowOwner, common: &Common) -> NextRow {
        let (earlier, model, old) = match (owner, row.record()) {
            (RowOwner::Weld { weld, model }, Some(old)) => (weld, model, old),
            (RowOwner::OtherModel, old) => return untouched(index, row, old),
            _ => return untouched(index, row, None),
        };
        let next = match earlier.presence {
            Presence::Is(weld) => {
                common.maker.next_row(row, old, Some(weld), self.record(weld, common), &self.welds[weld].news)
            }
            Presence::PieceMissing if self.request.coverage == Coverage::Part => {
                return untouched(index, row, Some(old));
            }
            _ => {
                let record =
                    RowRecord { renamed: common.renamed, ..self.removed_record(earlier, old, model) };
                let status = (!earlier.record.is_removed()).then_some(Status::Removed);
                common.maker.next_row(row, old, None, record, &WeldNews { status, ..WeldNews::default() })
            }
        };
        NextRow { last: Some(index), ..next }
    }

    /// The record of a weld of the model, still without the revision's columns.
    fn record(&self, index: usize, common: &Common) -> RowRecord {
        let (located, merged) = (&self.survey.welds[index], &self.welds[index]);
        let (values, model) = (&merged.values, self.pairing.model_of(located));
        let file = &self.survey.files[located.file];
        let mut cells = common.value_cells[&Arc::as_ptr(&values.weld).addr()].of_weld(
            located,
            &values.weld,
            &merged.label,
        );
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
            .pairing
            .earlier_of(index)
            .and_then(|earlier| Some((earlier.record.label.as_ref()?, &earlier.record.used)));
        RowRecord {
            weld: located.state.clone(),
            label: Some(merged.label.clone()),
            used: self.numberings[model].used(&located.state.mark, &merged.label, before),
            model: self.pairing.models[model].name.clone(),
            project: file.project_name.clone(),
            settled: if Arc::ptr_eq(stated, &values.listing) { Vec::new() } else { settled.collect() },
            answers: answers_of(
                located,
                values,
                self.answers.get(&index).map_or(&[], |answers| &answers.entries),
            ),
            assumptions: assumptions_of(
                &values.weld,
                file.options.assumptions.iter().chain(carried.iter()).collect(),
            ),
            cells,
            renamed: common.renamed,
            ..RowRecord::default()
        }
    }

    /// The record of a row whose weld is not in the model. It counts in no total.
    fn removed_record(&self, weld: &EarlierWeld, old: &RowRecord, model: usize) -> RowRecord {
        let (numbering, model) = (&self.numberings[model], &self.pairing.models[model]);
        let mut record = RowRecord {
            weld: weld.state.clone().into_owned(),
            model: model.name.clone(),
            unrecorded: Columns::default(),
            ..old.clone()
        };
        if let Some(number) = weld.number() {
            let label = numbering.completed(&number);
            record.used = numbering.used(&record.weld.mark, &label, Some((number.label, number.used)));
            record.cells.set_label(&label);
            record.label = Some(label);
        }
        Column::QUANTITIES
            .into_iter()
            .chain([Column::Remarks])
            .for_each(|column| record.cells.set(column, None));
        record
    }
}

/// The answers that a row must carry: all that people have decided of the weld, in a sheet or in the model,
/// and their `entries` that stay whether or not they count.
fn answers_of(located: &LocatedWeld, values: &WeldValues, entries: &[Answer]) -> Vec<Answer> {
    let weld = &values.weld;
    let decided = weld.written().filter(|(_, known)| known.basis == Basis::Decided);
    let decided = decided
        .map(|(target, known)| (Field::Value(target), Some(in_cell(&known.measure, Field::Value(target)))));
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
