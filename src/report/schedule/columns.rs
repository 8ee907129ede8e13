//! The columns of the schedule. Programs read them by their place, so new ones go at the end.

use smallvec::SmallVec;

use super::grid::Heading;
use crate::finding::Fact;
use crate::migrate::welds::{Occurrence, Site};
use crate::report::layout::Units;
use crate::report::sheet::Cell;
use crate::report::units::Rounding;
use crate::weld::loose::rounded;
use crate::weld::{DataType, Detail, Measure, Quantity, Target};

pub const REMARKS: &str = "Remarks";
pub const MAP_NUMBER: &str = "Map number";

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

const NOTES: [Detail; 6] =
    [Detail::WeldId, Detail::Wps, Detail::Grade, Detail::TestMethod, Detail::Location, Detail::Description];

/// One weld, with all that its row shows.
pub struct Entry<'r> {
    /// The name of its file, if there are several.
    pub file: Option<&'r str>,
    pub weld: &'r Occurrence,
    pub site: &'r Site,
    pub sheet: &'r str,
    pub remarks: SmallVec<[&'r Fact; 2]>,
}

pub fn headings(several: bool, units: Units) -> Vec<Heading> {
    let under = |group, unit| move |name: &str| Heading { group, ..Heading::new(name, unit) };
    let property = |target: Target| {
        let short =
            SHORT_NAMES.iter().find(|(known, _)| *known == target).map_or(target.name(), |(_, short)| short);
        under("Values", if target.data_type() == DataType::Length { units.name() } else { "" })(target.name())
            .short(short)
    };
    let of_side = |(detail, side): (Detail, usize)| {
        under("Values", if detail.is_length() { units.name() } else { "°" })(&format!(
            "{} {}",
            detail.heading(),
            side + 1
        ))
    };
    (several.then_some("File").into_iter().chain(["GlobalId", "Name"]).map(under("Weld", "")))
        .chain(["Parts", "Assembly"].map(under("Joint", "")))
        .chain(Target::all().map(property))
        .chain(quantity_headings(units))
        .chain(NOTES.map(Detail::heading).into_iter().chain([REMARKS]).map(under("Other data", "")))
        .chain([under("Values", "")(Detail::AllRound.heading())])
        .chain(Detail::of_both_sides().map(of_side))
        .chain([Heading::new(MAP_NUMBER, "")])
        .chain(["X", "Y", "Z"].map(under("Joint", units.name())))
        .collect()
}

impl<'r> Entry<'r> {
    pub fn map_number(&self) -> String {
        format!("{}/{}", self.sheet, self.site.number)
    }

    pub fn is_in_doubt(&self) -> bool {
        self.remarks.iter().any(|fact| fact.code.is_about_welds())
    }

    pub fn note(&self, detail: Detail) -> Option<String> {
        Some(self.site.notes.get(detail).or(self.weld.weld().details.get(detail))?.datum.to_string())
    }

    pub fn cells(&self, units: Units) -> Vec<Cell<'r>> {
        let (site, weld) = (self.site, self.weld.weld());
        let note = |detail| self.note(detail).map(Cell::text).unwrap_or_default();
        let detail = |detail: Detail, value: Option<&Measure>| {
            value.map(|value| units.cell(detail.is_length(), value)).unwrap_or_default()
        };
        let remarks: Vec<_> = self.remarks.iter().map(|fact| fact.statement()).collect();
        // To a micrometre, wherever the origin is.
        let place = |axis| {
            site.centre
                .map(|centre| {
                    Cell::Number(
                        (centre[axis] / units.millimetres() * 1e4).round() / 1e4 + 0.0,
                        Rounding::Length(units),
                    )
                })
                .unwrap_or_default()
        };
        (self
            .file
            .into_iter()
            .chain([self.weld.global_id(), self.weld.name().unwrap_or_default()])
            .map(Cell::text))
        .chain([&site.part_names, &site.assembly_names].map(|names| Cell::text(names.join(" + "))))
        .chain(Target::all().map(|target| units.value(weld, target)))
        .chain(quantity_cells(&site.quantity, units))
        .chain(NOTES.map(note))
        .chain([Cell::text(remarks.join(". ")), detail(Detail::AllRound, weld.details.get(Detail::AllRound))])
        .chain(Detail::of_both_sides().map(|(own, side)| detail(own, weld.details.on_side(own, side))))
        .chain([Cell::text(self.map_number())])
        .chain([0, 1, 2].map(place))
        .collect()
    }
}

pub fn quantity_headings(units: Units) -> [Heading; 4] {
    let (volume, mass) = if units == Units::In { ("in³", "lb") } else { ("mm³", "kg") };
    [
        Heading::new("Total length", units.name()).short("Length"),
        Heading::new("Welded length", units.name()).short("Welded"),
        Heading::new("Volume", volume),
        Heading::new("Mass", mass),
    ]
}

pub fn quantity_cells(quantity: &Quantity, units: Units) -> [Cell<'static>; 4] {
    let length = |length: Option<f64>| (length.map(|length| units.length(length)), Rounding::Length(units));
    let numbers = [
        length(quantity.length),
        length(quantity.welded),
        (quantity.volume.map(|volume| rounded(volume / units.millimetres().powi(3), 5)), Rounding::Amount),
        (quantity.volume.map(|volume| rounded(units.mass(volume), 4)), Rounding::Amount),
    ];
    numbers.map(|(number, rounding)| {
        number
            .filter(|number| number.is_finite())
            .map_or(Cell::Empty, |number| Cell::Number(number, rounding))
    })
}
