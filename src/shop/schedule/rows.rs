//! The rows and columns of the schedule. Each format lays out these same cells.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::row::ScheduleRow;
use super::totals;
use crate::finding::{fold, natural};
use crate::render::table::{Heading, Table};
use crate::render::{Layout, Style};
use crate::shop::columns::{Column, SIGN_OFF_HEADINGS};
use crate::shop::register::renamed_heading;
use crate::shop::revision::Revision;

pub struct ScheduleRows<'r> {
    pub revision: &'r Revision,
    pub style: Style,
}

/// A column of the schedule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ScheduleColumn<'r> {
    Ours(Column),
    /// A column of the shop's, with its place in the last register.
    Own {
        heading: &'r str,
        place: u32,
    },
    /// A column that the shop is offered, and has not filled in yet.
    Blank {
        heading: &'static str,
    },
}

impl<'r> ScheduleRows<'r> {
    pub fn of(revision: &'r Revision, layout: &Layout) -> Self {
        Self { revision, style: revision.style(layout) }
    }

    pub fn entry(&self, row: usize) -> ScheduleRow<'r> {
        ScheduleRow { revision: self.revision, row: &self.revision.merged.rows[row] }
    }

    /// The rows of the last register in their order, and then the new welds in the model's.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = ScheduleRow<'r>> + Clone {
        (0..self.revision.merged.rows.len()).map(|row| self.entry(row))
    }

    /// The rows model by model, in the order of their map numbers and pieces. The shop's own come last.
    pub fn by_number(&self) -> Vec<ScheduleRow<'r>> {
        let survey = &self.revision.survey;
        let of_pieces = survey
            .pieces
            .iter()
            .map(|piece| (&self.revision.merged.welds[piece.welds[0]].label.number.series, piece.kind));
        let kinds: FxHashMap<_, _> = of_pieces.collect();
        let mut entries: Vec<_> = self.entries().collect();
        entries.par_sort_by_cached_key(|entry| {
            let key = entry.record().zip(entry.label()).map(|(record, label)| {
                let series = &label.number.series;
                (&record.model, kinds.get(series).ok_or(()), natural(series), label.number.joint, label.piece)
            });
            (key.is_none(), key)
        });
        entries
    }

    /// Our columns in the order of CSV.
    pub fn our_columns(&self) -> impl Iterator<Item = Column> + Clone {
        Column::all().filter(|&column| column != Column::File || self.revision.names_files)
    }

    pub fn own_columns(&self) -> impl Iterator<Item = ScheduleColumn<'r>> + use<'r> {
        let own = self.revision.last.iter().flat_map(|last| &last.own_columns);
        own.map(|column| ScheduleColumn::Own { heading: &column.heading, place: column.place })
    }

    /// The shop's columns, and then those for a sign-off that it lacks.
    pub fn own_and_blank_columns(&self) -> Vec<ScheduleColumn<'r>> {
        let has =
            |name: &str| self.own_columns().any(|column| fold(&self.heading(column).name) == fold(name));
        let blank = SIGN_OFF_HEADINGS
            .into_iter()
            .filter(|name| !has(name))
            .map(|heading| ScheduleColumn::Blank { heading });
        self.own_columns().chain(blank).collect()
    }

    /// The columns of CSV: ours, and then the shop's.
    pub fn all_columns(&self) -> Vec<ScheduleColumn<'r>> {
        self.our_columns().map(ScheduleColumn::Ours).chain(self.own_columns()).collect()
    }

    /// All columns but the hidden ones, and with a weld's number and piece first.
    pub fn columns_for_people(&self) -> Vec<ScheduleColumn<'r>> {
        let mut columns = self.all_columns();
        columns.retain(|column| !matches!(column, ScheduleColumn::Ours(ours) if ours.is_hidden()));
        columns
            .sort_by_key(|column| !matches!(column, ScheduleColumn::Ours(Column::MapNumber | Column::Piece)));
        columns
    }

    pub fn heading(&self, column: ScheduleColumn) -> Heading {
        match column {
            ScheduleColumn::Ours(column) => {
                let heading = column.heading(self.style.units);
                let is_renamed =
                    self.revision.last.as_ref().is_some_and(|last| last.table.renamed().contains(column));
                if is_renamed { Heading { name: renamed_heading(&heading.name), ..heading } } else { heading }
            }
            ScheduleColumn::Own { heading, .. } | ScheduleColumn::Blank { heading } => {
                Heading { group: "Shop", ..Heading::new(heading, "") }
            }
        }
    }

    pub fn table<'t>(&self, entries: &'t [ScheduleRow<'r>], columns: &'t [ScheduleColumn<'r>]) -> Table<'t> {
        let units = self.style.units;
        let row = move |row: usize| {
            let cell = |column: &ScheduleColumn| match *column {
                ScheduleColumn::Ours(column) => entries[row].cell(column, units),
                ScheduleColumn::Own { place, .. } => entries[row].own_cell(place),
                ScheduleColumn::Blank { .. } => Default::default(),
            };
            columns.iter().map(cell).collect()
        };
        Table {
            headings: columns.iter().map(|&column| self.heading(column)).collect(),
            count: entries.len(),
            row: Box::new(row),
        }
    }

    pub fn totals(&self) -> Table<'static> {
        totals::of(self.revision, self.style.units)
    }
}
