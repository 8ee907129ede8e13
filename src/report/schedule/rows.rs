//! The weld schedule: one row per weld, and totals. Each format lays out these same cells.

use rayon::prelude::*;

use super::grid::{Heading, Table};
use super::quantity::{self, Quantity};
use super::totals;
use crate::finding::Code;
use crate::mapping::Column;
use crate::migrate::welds::Weld;
use crate::report::run::{File, Run, counted};
use crate::report::sheet::Cell;
use crate::report::welds::{Remarks, Units, rounded};
use crate::weld::{DataType, Target};

pub struct Schedule<'r> {
    pub run: &'r Run,
    pub units: Units,
    /// One for each row.
    pub welds: Vec<&'r Weld>,
    pub table: Table<'r>,
    pub totals: Table<'r>,
    /// What a reader must know to trust the figures.
    pub notes: Vec<String>,
}

const SHORT_NAMES: [(Target, &str); 8] = [
    (Target::Throat, "Throat a"),
    (Target::Width, "Width c"),
    (Target::Diameter, "Diameter d"),
    (Target::Spacing, "Centres"),
    (Target::ElementLength, "Element l"),
    (Target::Count, "Count n"),
    (Target::Penetration, "Penetration s"),
    (Target::Leg, "Leg z"),
];

const EXTRAS: [(Column, &str); 6] = [
    (Column::WeldId, "Weld id"),
    (Column::Wps, "WPS"),
    (Column::Grade, "Grade"),
    (Column::TestMethod, "Test method"),
    (Column::Location, "Shop or field"),
    (Column::Description, "Description"),
];

impl<'r> Schedule<'r> {
    pub fn of(run: &'r Run, units: Option<Units>) -> Self {
        let units = units.unwrap_or_else(|| Units::natural(&run.files));
        let several = run.files.len() > 1;
        let welds: Vec<_> = run.files.iter().flat_map(File::welds).collect();
        let quantities: Vec<_> = welds.par_iter().map(|weld| Quantity::of(weld)).collect();
        let mut rows = Vec::with_capacity(welds.len());
        for file in &run.files {
            let (remarks, name) = (Remarks::of(file), several.then_some(file.name.as_str()));
            let own = file.welds().par_iter().zip(&quantities[rows.len()..]);
            rows.par_extend(own.map(|(weld, quantity)| row(name, weld, quantity, &remarks, units)));
        }
        let totals = totals::of(&welds, &quantities, units);
        let notes = notes(run, &welds, &quantities, units);
        Self { run, units, welds, table: Table { headings: headings(several, units), rows }, totals, notes }
    }

    /// What would settle the open values, or find the welds.
    pub fn advice(&self) -> Vec<&'static str> {
        let codes: std::collections::BTreeSet<_> =
            self.run.files.iter().flat_map(File::findings).map(|found| found.code).collect();
        let settles =
            |code: &Code| matches!(code, Code::SizeNoPrefix | Code::SpacingAmbiguous | Code::NoWeldData);
        codes.into_iter().filter(settles).filter_map(Code::advice).collect()
    }
}

fn headings(several: bool, units: Units) -> Vec<Heading> {
    let under = |group| move |name| Heading { group, ..Heading::new(name, "") };
    let property = |target: Target| Heading {
        name: target.name(),
        short: SHORT_NAMES
            .iter()
            .find(|(known, _)| *known == target)
            .map_or(target.name(), |(_, short)| short),
        unit: if target.data_type() == DataType::Length { units.name() } else { "" },
        group: "Values",
    };
    (several.then_some("File").into_iter().chain(["GlobalId", "Name"]).map(under("Weld")))
        .chain(["Parts", "Assembly"].map(under("Joint")))
        .chain(Target::all().map(property))
        .chain(Quantity::headings(units))
        .chain(EXTRAS.map(|(_, name)| name).into_iter().chain(["Remarks"]).map(under("Other data")))
        .collect()
}

fn row<'r>(
    file: Option<&'r str>,
    weld: &'r Weld,
    quantity: &Quantity,
    remarks: &Remarks<'r>,
    units: Units,
) -> Vec<Cell<'r>> {
    let joint = weld.joint.as_deref();
    let [parts, assemblies] =
        [joint.map(|joint| joint.parts.join(" + ")), joint.map(|joint| joint.assemblies.join(" + "))];
    let extra = |(column, _)| {
        weld.column(column).map(|value| Cell::text(value.datum.to_string())).unwrap_or_default()
    };
    // What `migrate` would mend says nothing to a welder.
    let remarks = remarks
        .on(weld)
        .filter(|(code, _)| !matches!(code, Code::WrongType | Code::UnknownProperty | Code::WrongOwner));
    let remarks: Vec<_> =
        remarks.map(|(_, message)| message.split("; settle it").next().unwrap_or_default()).collect();
    (file.into_iter().chain([weld.global_id(), weld.name().unwrap_or_default()]).map(Cell::text))
        .chain([parts, assemblies].map(|names| Cell::text(names.unwrap_or_default())))
        .chain(Target::all().map(|target| units.value(weld, target)))
        .chain(quantity.cells(units))
        .chain(EXTRAS.map(extra))
        .chain([Cell::text(remarks.join(". "))])
        .collect()
}

fn notes(run: &Run, welds: &[&Weld], quantities: &[Quantity], units: Units) -> Vec<String> {
    let open = welds.iter().filter(|weld| weld.has_open_values()).count();
    let left_out = quantities.iter().filter(|quantity| quantity.volume.is_none()).count();
    let all = counted(welds.len(), "weld");
    let mut notes = Vec::new();
    if open > 0 {
        notes.push(format!("Open values on {open} of {all}: do not weld from a value that is marked open."));
    }
    let failed = run.files.iter().filter(|file| file.report.is_none());
    notes.extend(failed.map(|file| format!("{} could not be read, and its welds are missing.", file.name)));
    let findings = || run.files.iter().flat_map(File::findings);
    let elsewhere = findings()
        .filter(|found| found.code == Code::WrongOwner && found.message.contains("owner=any"))
        .count();
    if elsewhere > 0 {
        notes.push(format!("Not listed: weld data on {} that are no welds.", counted(elsewhere, "object")));
    }
    if !run.assumptions.is_empty() {
        notes.push(format!("Assumed: {}.", run.assumptions.join(", ")));
    }
    let density = match units {
        Units::Mm => format!("{} kg/m³", quantity::DENSITY),
        Units::In => format!("{} lb/in³", rounded(quantity::mass(25.4f64.powi(3), units), 4)),
    };
    notes.push(format!(
        "Volume = a² × welded length for each fillet side, with a² = z²/2 where only the leg is known. Mass = volume × {density}."
    ));
    notes.push(format!(
        "Left out of volume and mass: {left_out} of {all} (no fillet, or size or length unknown or open)."
    ));
    notes.push("Element spacing is centre to centre.".to_owned());
    notes
}
