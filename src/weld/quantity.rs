//! A weld's length and the volume of its metal, where its values or its shape give them.

use super::target::Target;
use super::value::Weld;
use super::weld_side::WeldSide;
use crate::ifc::shape::{Bar, Strand, strand};

/// The density of steel, in kg/m³.
pub const DENSITY: f64 = 7850.0;

/// What tells the length of a weld, in millimetres. Of these fields, the first that is not empty counts.
#[derive(Default)]
pub struct WeldShape {
    /// The length that the exporter states.
    pub stated: Option<f64>,
    pub path: Box<[Strand]>,
    pub bars: Box<[Bar]>,
}

/// How much there is to weld. Lengths are in millimetres, and the volume in cubic millimetres.
#[derive(Debug, Clone, Copy, Default)]
pub struct Quantity {
    /// The length of the joint, from end to end.
    pub length: Option<f64>,
    /// What the symbol says is welded on one side. There is none where two sides differ in that.
    pub welded: Option<f64>,
    /// The welded lengths of all sides, added up.
    pub all_sides: Option<f64>,
    pub volume: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Continuity {
    Continuous,
    Intermittent,
}

impl WeldShape {
    /// The length of the joint of a weld with so many welded `sides`.
    fn length(&self, sides: usize, continuity: Continuity) -> Option<f64> {
        let has_gaps = continuity == Continuity::Intermittent;
        let bars: smallvec::SmallVec<[_; 4]> = self.bars.iter().map(|bar| bar.strand).collect();
        let strands = if self.path.is_empty() { &bars[..] } else { &self.path };
        let whole = || match sides {
            // Bars that go round a corner do not show the gap there.
            _ if strands.is_empty() || has_gaps && self.path.is_empty() && strands.len() > sides => None,
            2 => strand::length_in_pairs(strands),
            _ => Some(strands.iter().map(|own| own.length).sum()),
        };
        self.stated.or_else(|| strand::extent(strands).filter(|_| has_gaps)).or_else(whole)
    }

    /// The mean section of the weld's bars.
    fn section(&self) -> Option<f64> {
        let sum = |of: fn(&Bar) -> f64| self.bars.iter().map(of).sum::<f64>();
        (!self.bars.is_empty())
            .then(|| sum(|bar| bar.area * bar.strand.length) / sum(|bar| bar.strand.length))
    }
}

impl Quantity {
    pub fn of(weld: &Weld, shape: &WeldShape) -> Self {
        let weld_sides: smallvec::SmallVec<[_; 2]> = weld.weld_sides().collect();
        // A backing run is on the same joint, and is not counted beside a weld.
        let weld_sides: smallvec::SmallVec<[_; 2]> = weld_sides
            .iter()
            .copied()
            .filter(|weld_side| weld_sides.len() == 1 || !weld_side.seam().is_backing())
            .collect();
        let has_gaps = weld_sides.iter().any(|weld_side| weld_side.has_gaps());
        // Exporters write the whole length of a continuous weld as that of its one element.
        let of_only_element = || {
            let is_one_run = |weld_side: &&WeldSide| {
                weld.is_continuous()
                    && !has_gaps
                    && !weld_side.is_points()
                    && weld_side.dimension(Target::Count).is_none_or(|count| count.known() == Some(1.0))
            };
            weld_sides.first().filter(is_one_run)?.dimension(Target::ElementLength)?.known()
        };
        let continuity = if has_gaps { Continuity::Intermittent } else { Continuity::Continuous };
        let length = shape.length(weld.weld_sides().count(), continuity).or_else(of_only_element);
        let each = || weld_sides.iter().map(|&weld_side| welded(weld_side, length));
        let volume = |weld_side: &WeldSide| {
            let section = shape
                .section()
                .or_else(|| right_angled(*weld_side))
                .filter(|_| weld_side.seam().is_fillet())?;
            Some(section * welded(*weld_side, length)?)
        };
        Self {
            length,
            welded: each().reduce(|one, other| one.filter(|_| one == other)).flatten(),
            all_sides: each().sum::<Option<f64>>().filter(|_| !weld_sides.is_empty()),
            volume: weld_sides.iter().map(volume).sum::<Option<f64>>().filter(|volume| volume.is_normal()),
        }
    }

    pub fn add(&mut self, other: &Self) {
        let sum = |one: Option<f64>, other: Option<f64>| {
            one.into_iter().chain(other).reduce(|one, other| one + other)
        };
        *self = Self {
            length: sum(self.length, other.length),
            welded: sum(self.welded, other.welded),
            all_sides: sum(self.all_sides, other.all_sides),
            volume: sum(self.volume, other.volume),
        };
    }
}

fn welded(weld_side: WeldSide, joint: Option<f64>) -> Option<f64> {
    match [Target::Count, Target::ElementLength, Target::Spacing].map(|target| weld_side.dimension(target)) {
        _ if weld_side.is_points() => None,
        [Some(count), Some(length), _] => Some(count.known()? * length.known()?),
        [None, Some(length), Some(pitch)] => {
            let (joint, length, pitch) = (joint?, length.known()?, pitch.known()?);
            Some(((((joint - length) / pitch + 1e-6).floor().max(0.0) + 1.0) * length).min(joint))
        }
        _ if weld_side.has_gaps() => None,
        [None, Some(length), _] => length.known(),
        [count, ..] => joint.filter(|_| count.is_none() || weld_side.weld.is_continuous()),
    }
}

/// The section of a fillet with equal legs at a right angle: a², or z²/2.
fn right_angled(weld_side: WeldSide) -> Option<f64> {
    match [Target::Throat, Target::Leg].map(|target| weld_side.dimension(target)) {
        [Some(throat), _] => Some(throat.known()?.powi(2)),
        [None, leg] => Some(leg?.known()?.powi(2) / 2.0),
    }
}
