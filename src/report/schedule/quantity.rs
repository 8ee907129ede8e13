//! A weld's length, and the volume and mass of its metal, where its values give them.

use super::grid::Heading;
use crate::finding::Datum;
use crate::mapping::Column;
use crate::migrate::welds::Weld;
use crate::report::sheet::Cell;
use crate::report::welds::{Units, is_fillet, rounded, settled};
use crate::weld::Target;

/// Of steel, in kg/m³.
pub const DENSITY: f64 = 7850.0;
const KILOGRAMS_IN_A_POUND: f64 = 0.453_592_37;

/// In millimetres.
#[derive(Debug, Clone, Copy, Default)]
pub struct Quantity {
    /// From end to end.
    pub length: Option<f64>,
    /// On one side, without the gaps of an intermittent weld.
    pub welded: Option<f64>,
    pub volume: Option<f64>,
}

pub fn mass(cubic_millimetres: f64, units: Units) -> f64 {
    cubic_millimetres * 1e-9 * DENSITY / if units == Units::In { KILOGRAMS_IN_A_POUND } else { 1.0 }
}

impl Quantity {
    pub fn of(weld: &Weld) -> Self {
        let is_open = |targets: &[Target]| targets.iter().any(|&target| !weld.open(target).is_empty());
        let stated = weld.column(Column::Length).and_then(|length| length.millimetres());
        let length = stated.or_else(|| weld.joint.as_ref()?.path_length);
        let count = weld.get(Target::Count).and_then(|count| count.datum.number());
        let elements = count.zip(settled(weld, Target::ElementLength)).map(|(count, length)| count * length);
        let pattern = [Target::Count, Target::ElementLength, Target::Spacing];
        let welded = match weld.get(Target::Intermittent).map(|measure| &measure.datum) {
            _ if is_open(&[Target::Intermittent]) => None,
            Some(Datum::Boolean(false)) => length.or(elements),
            None if !is_open(&pattern) && pattern.iter().all(|&target| weld.get(target).is_none()) => length,
            _ => elements.filter(|_| !is_open(&[Target::Count])),
        };
        let volume = welded.zip(cross_section(weld)).map(|(length, area)| length * area);
        let sure = !is_open(&Target::SIZES) && !is_open(&Target::SEAMS);
        Self { length, welded, volume: volume.filter(|volume| sure && volume.is_finite()) }
    }

    pub fn add(&mut self, other: &Self) {
        let sum = |one: Option<f64>, other: Option<f64>| {
            one.into_iter().chain(other).reduce(|one, other| one + other)
        };
        *self = Self {
            length: sum(self.length, other.length),
            welded: sum(self.welded, other.welded),
            volume: sum(self.volume, other.volume),
        };
    }

    pub fn headings(units: Units) -> [Heading; 4] {
        let (volume, mass) = if units == Units::In { ("in³", "lb") } else { ("mm³", "kg") };
        [
            Heading { short: "Length", ..Heading::new("Total length", units.name()) },
            Heading { short: "Welded", ..Heading::new("Welded length", units.name()) },
            Heading::new("Volume", volume),
            Heading::new("Mass", mass),
        ]
    }

    pub fn cells(&self, units: Units) -> [Cell<'static>; 4] {
        let numbers = [
            self.length.map(|length| units.length(length)),
            self.welded.map(|length| units.length(length)),
            self.volume.map(|volume| rounded(volume / units.millimetres().powi(3), 5)),
            self.volume.map(|volume| rounded(mass(volume, units), 4)),
        ];
        numbers.map(|number| number.filter(|number| number.is_finite()).map_or(Cell::Empty, Cell::Number))
    }
}

/// Of all sides together, if each is a fillet: a right triangle with equal legs.
fn cross_section(weld: &Weld) -> Option<f64> {
    let seams: Vec<_> = Target::SEAMS.into_iter().filter(|&side| weld.get(side).is_some()).collect();

    let by_leg = || settled(weld, Target::Leg).map(|leg| leg * leg / 2.0);
    let side = settled(weld, Target::Throat).map(|throat| throat * throat).or_else(by_leg)?;
    (!seams.is_empty() && seams.iter().all(|&seam| is_fillet(weld, seam)))
        .then_some(side * seams.len() as f64)
}
