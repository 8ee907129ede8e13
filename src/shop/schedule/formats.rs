//! The formats of the schedule.

use std::io::{self, Write};

use super::rows::ScheduleRows;
use super::totals_sheet::TOTALS;
use super::{edited_workbook, new_workbook, page, table};
use crate::error::Result;
use crate::format::spreadsheet::{Sheet, Storage};
use crate::migrate::Options;
use crate::render::Layout;
use crate::render::cell::{Csv, OutputCell};
use crate::render::table::Table;
use crate::shop::register::LastRows;
use crate::shop::revision::Revision;

/// The formats of the schedule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ScheduleFormat {
    /// For a terminal
    Table,
    /// With full values, in the order of the register or else of the model
    Csv,
    /// A workbook, whose open cells can be filled in; a register that is one is edited in place
    Xlsx,
    /// One page with weld symbols; of a filled-in register, the as-built record
    Html,
}

/// The welds of a model, one row each, as `reweld schedule` lists them.
#[non_exhaustive]
pub struct Schedule(pub(super) Revision);

impl Schedule {
    /// Reads the welds of `input`, which is called `name`.
    ///
    /// # Errors
    /// If it is no model, is damaged, or does not fit the decisions.
    pub fn read(name: &str, input: &[u8], options: &Options) -> Result<Self> {
        Revision::read(name, input, options).map(Self)
    }

    /// What the keeper of the register must know of writing it in this format, such as what CSV cannot hold.
    pub fn notes_on(&self, format: ScheduleFormat) -> Vec<String> {
        ScheduleRows::of(&self.0, &Layout::default()).notes_on(format)
    }

    /// Writes the whole document in `format`.
    ///
    /// # Errors
    /// Fails if `out` cannot be written, a workbook cannot hold so many rows, or the register cannot be edited safely.
    pub fn write(&self, format: ScheduleFormat, layout: &Layout, mut out: impl Write) -> io::Result<()> {
        ScheduleRows::of(&self.0, layout).write(format, layout, &mut out)
    }
}

fn write_csv(table: &Table, layout: &Layout, out: &mut dyn Write) -> io::Result<()> {
    let mut csv = Csv::new(layout, out)?;
    csv.row(table.headings.iter().map(|heading| OutputCell::Verbatim(heading.title().into())))?;
    csv.rows(table.count, &*table.row)?;
    csv.finish()
}

impl ScheduleRows<'_> {
    pub fn write(&self, format: ScheduleFormat, layout: &Layout, out: &mut dyn Write) -> io::Result<()> {
        let _phase = tracing::debug_span!("write the schedule").entered();
        let last = self.revision.last.as_ref();
        match (format, last.map(|last| (last, &last.file.spreadsheet.storage))) {
            (ScheduleFormat::Table, _) => table::write_all(self, out),
            (ScheduleFormat::Html, _) => page::write_schedule(self, out),
            (ScheduleFormat::Csv, _) => {
                write_csv(&self.table(&Vec::from_iter(self.entries()), &self.all_columns()), layout, out)
            }
            (ScheduleFormat::Xlsx, Some((last, Storage::Workbook(workbook)))) => {
                let refusal = |cause| {
                    format!(
                        "{} cannot be edited safely: {cause}. Or write this revision as CSV",
                        last.file.name
                    )
                };
                out.write_all(
                    &edited_workbook::edit(self, last, workbook)
                        .map_err(|cause| io::Error::other(refusal(cause)))?,
                )
            }
            (ScheduleFormat::Xlsx, _) => {
                out.write_all(&new_workbook::render(self).map_err(io::Error::other)?)
            }
        }
    }

    /// Only the totals, as a table or CSV. A workbook and a page always have the welds too.
    #[cfg(feature = "cli")]
    pub fn write_totals(
        &self,
        format: ScheduleFormat,
        layout: &Layout,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match format {
            ScheduleFormat::Table => table::write_totals(self, out),
            ScheduleFormat::Csv => write_csv(&self.totals(), layout, out),
            _ => self.write(format, layout, out),
        }
    }

    /// What the keeper of the register must know of writing it in this format.
    pub fn notes_on(&self, format: ScheduleFormat) -> Vec<String> {
        let Some(last) = self
            .revision
            .last
            .as_ref()
            .filter(|_| matches!(format, ScheduleFormat::Csv | ScheduleFormat::Xlsx))
        else {
            return Vec::new();
        };
        let (name, spreadsheet) = (&last.file.name, &last.file.spreadsheet);
        if format == ScheduleFormat::Csv || matches!(spreadsheet.storage, Storage::Separated { .. }) {
            let (lost, new) =
                (not_carried(last), if format == ScheduleFormat::Csv { "CSV" } else { "A new workbook" });
            return Vec::from_iter((!lost.is_empty()).then(|| {
                format!("{new} cannot hold all of {name}. Keep that file for its {}.", lost.join(", "))
            }));
        }
        let other_sheets =
            spreadsheet.sheets.iter().enumerate().filter(|(index, _)| *index != last.table.sheet);
        let names: Vec<_> =
            other_sheets.filter(|(_, sheet)| has_formulas(sheet)).map(|(_, sheet)| &*sheet.name).collect();
        let formulas = (!names.is_empty()).then(|| {
            format!("The formulas on {} keep their old results until they are calculated: Excel does that on opening, LibreOffice on Ctrl+Shift+F9.", names.join(", "))
        });
        let units = last.table.units.filter(|&units| units != self.style.units);
        formulas
            .into_iter()
            .chain(units.map(|units| format!("The workbook stays in {}, as its headings say.", units.name())))
            .collect()
    }
}

fn has_formulas(sheet: &Sheet) -> bool {
    sheet.rows.iter().flat_map(|row| &row.cells).any(|cell| cell.formula.is_some())
}

/// What a register has besides the cells of its table.
fn not_carried(last: &LastRows) -> Vec<String> {
    let (sheet, spreadsheet) = (last.sheet(), &last.file.spreadsheet);
    let title = sheet.rows[..last.table.heading_row].iter().flat_map(|row| &row.cells);
    let kinds = [
        (
            title.into_iter().any(|cell| !new_workbook::is_instruction(&cell.text())),
            "rows above the headings",
        ),
        (has_formulas(sheet), "formulas"),
        (sheet.has_links, "links"),
        (!sheet.notes.is_empty(), "notes"),
        (!sheet.merged.is_empty(), "merged cells"),
        (matches!(spreadsheet.storage, Storage::Workbook(_)), "formats"),
    ];
    let others =
        spreadsheet.sheets.iter().filter(|other| !std::ptr::eq(*other, sheet) && other.name != TOTALS);
    let kinds = kinds.into_iter().filter(|(is_there, _)| *is_there).map(|(_, kind)| kind.to_owned());
    kinds.chain(others.map(|other| format!("sheet {}", other.name))).collect()
}

impl std::fmt::Debug for Schedule {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Schedule")
            .field("revision", &self.0.name)
            .field("welds", &self.0.welds().len())
            .finish_non_exhaustive()
    }
}
