//! A weld's length and the volume of its metal, where its values or its shape give them.

use super::seam::Seam;
use super::target::Target;
use super::value::Weld;
use crate::ifc::shape::Bar;

/// Of steel, in kg/m³.
pub const DENSITY: f64 = 7850.0;

/// In millimetres.
#[derive(Debug, Clone, Copy, Default)]
pub struct Quantity {
    /// From end to end.
    pub length: Option<f64>,
    /// On one side, without the gaps of an intermittent weld.
    pub welded: Option<f64>,
    pub volume: Option<f64>,
}

impl Quantity {
    /// `stated` is the exporter's length, or else that of the path. `bars` is the weld's solid.
    pub fn of(weld: &Weld, stated: Option<f64>, bars: &[Bar]) -> Self {
        let seams: Vec<_> =
            weld.sides.iter().map(|side| side.seam).filter(|&seam| seam != Seam::None).collect();
        let pattern = [Target::Count, Target::ElementLength, Target::Spacing];
        let is_continuous = match weld.value(Target::Intermittent).is_unset() {
            true => pattern.iter().all(|&target| weld.value(target).is_unset()),
            false => weld.certain(Target::Intermittent).is_some() && !weld.is_true(Target::Intermittent),
        };
        // A weld on both sides has its bars in pairs. Those of an intermittent one leave out its gaps.
        let sides = if seams == [Seam::Known(super::target::FILLET); 2] && bars.len().is_multiple_of(2) {
            2
        } else {
            1
        };
        let all_bars: f64 = bars.iter().map(|bar| bar.length).sum();
        let by_bars = Some(all_bars / sides as f64)
            .filter(|_| !bars.is_empty() && (is_continuous || bars.len() == sides));
        let length = stated.or(by_bars);

        let count = weld.certain(Target::Count).and_then(|count| count.datum.number());
        let elements =
            count.zip(weld.millimetres(Target::ElementLength)).map(|(count, length)| count * length);
        let welded = if is_continuous {
            length.or(elements)
        } else {
            elements.filter(|_| !weld.is_open(Target::Intermittent))
        };

        let modelled =
            (!bars.is_empty()).then(|| bars.iter().map(|bar| bar.area * bar.length).sum::<f64>() / all_bars);
        let section = modelled
            .or_else(|| right_angled(weld))
            .filter(|_| !seams.is_empty() && seams.iter().all(|seam| seam.is_fillet()));
        let volume = welded.zip(section).map(|(length, area)| length * area * seams.len() as f64);
        Self { length, welded, volume: volume.filter(|volume| volume.is_finite()) }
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
}

/// The section of a fillet with equal legs at a right angle: a², or z²/2.
fn right_angled(weld: &Weld) -> Option<f64> {
    let by_leg = || weld.millimetres(Target::Leg).map(|leg| leg * leg / 2.0);
    let area = weld.millimetres(Target::Throat).map(|throat| throat * throat).or_else(by_leg);
    area.filter(|_| !Target::FILLET_SIZES.iter().any(|&size| weld.is_open(size)))
}
