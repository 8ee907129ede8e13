//! The weld schedule: one row per weld, and totals. Each format lays out these same cells.

use indexmap::IndexSet;
use rayon::prelude::*;

use super::columns::{self, Entry};
use super::grid::Table;
use super::totals;
use crate::finding::Remedy;
use crate::report::layout::{Layout, Style, Units};
use crate::report::run::{File, Run, counted};
use crate::report::welds::Remarks;
use crate::weld::DENSITY;
use crate::weld::loose::rounded;

pub struct Schedule<'r> {
    pub run: &'r Run,
    pub style: Style,
    /// In the order of the files.
    pub entries: Vec<Entry<'r>>,
    /// Indices of those, in the order of their map numbers.
    order: Vec<usize>,
}

impl<'r> Schedule<'r> {
    pub fn of(run: &'r Run, layout: &Layout) -> Self {
        let (mut entries, mut order) = (Vec::new(), Vec::new());
        for (file, report) in run.files.iter().filter_map(|file| Some((file, file.report.as_ref()?))) {
            let (remarks, name, first) =
                (Remarks::of(file), (run.files.len() > 1).then_some(file.name.as_str()), entries.len());
            entries.extend(file.welds().iter().filter_map(|weld| {
                let site = weld.site.as_deref()?;
                Some(Entry {
                    file: name,
                    weld,
                    site,
                    sheet: &report.sheets.get(site.sheet)?.name,
                    remarks: remarks.on(weld).into(),
                })
            }));
            order.extend(first..entries.len());
            order[first..].par_sort_by_key(|&index| (entries[index].site.sheet, entries[index].site.number));
        }
        Self { run, style: layout.style(&run.files), entries, order }
    }

    /// The entry of this row, in the order of the map numbers.
    pub fn sorted(&self, row: usize) -> &Entry<'r> {
        &self.entries[self.order[row]]
    }

    pub fn table(&self, is_sorted: bool) -> Table<'_> {
        let row =
            move |row| if is_sorted { self.sorted(row) } else { &self.entries[row] }.cells(self.style.units);
        Table {
            headings: columns::headings(self.run.files.len() > 1, self.style.units),
            count: self.entries.len(),
            row: Box::new(row),
        }
    }

    pub fn totals(&self) -> Table<'_> {
        totals::of(&self.entries, self.style.units)
    }

    /// How many welds should not be welded yet.
    pub fn in_doubt(&self) -> usize {
        self.entries.iter().filter(|entry| entry.is_in_doubt()).count()
    }

    /// What would settle the open values, or find the welds.
    pub fn advice(&self) -> Vec<String> {
        let remedies: IndexSet<_> = self
            .run
            .files
            .iter()
            .flat_map(File::findings)
            .filter_map(|found| found.fact.remedy.as_ref())
            .collect();
        let advice = |remedy: &Remedy| match remedy {
            Remedy::Decide => {
                "Fill in the open cells of the schedule as XLSX or CSV, and pass it back with --decisions."
                    .to_owned()
            }
            other => other.advice(),
        };
        remedies.into_iter().take(8).map(advice).collect()
    }

    /// What a reader must know to trust the figures.
    pub fn notes(&self) -> Vec<String> {
        let (run, units, open) = (self.run, self.style.units, self.in_doubt());
        let (all, mut notes) = (counted(self.entries.len(), "weld"), Vec::new());
        if open > 0 {
            notes.push(format!(
                "Open values or warnings on {open} of {all}: do not weld from a value that is marked open."
            ));
        }
        let failed = run.files.iter().filter(|file| file.report.is_none());
        notes.extend(
            failed.map(|file| format!("{} could not be read, and its welds are missing.", file.name)),
        );
        let elsewhere = run
            .files
            .iter()
            .flat_map(File::findings)
            .filter(|found| found.fact.remedy == Some(Remedy::AssumeOwner))
            .count();
        if elsewhere > 0 {
            notes.push(format!(
                "Not listed: weld data on {} that are no welds.",
                counted(elsewhere, "object")
            ));
        }
        if !run.assumptions.is_empty() {
            notes.push(format!("Assumed: {}.", run.assumptions.join(", ")));
        }
        let density = if units == Units::In {
            format!("{} lb/in³", rounded(units.mass(25.4f64.powi(3)), 4))
        } else {
            format!("{DENSITY} kg/m³")
        };
        notes.push(format!("Volume = section × welded length for each fillet side. The section is the solid's, else a², else z²/2. Mass = volume × {density}."));
        let left_out = self.entries.iter().filter(|entry| entry.site.quantity.volume.is_none()).count();
        notes.push(format!("Left out of volume and mass: {left_out} of {all} (no fillet, or section or length unknown or open)."));
        notes.push("Element spacing is centre to centre.".to_owned());
        notes
    }
}
