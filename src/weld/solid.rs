//! What the bars of a weld's own solid show, in a form that welds of one size share.

use super::target::Target;
use crate::ifc::shape::{Bar, strand};

/// How closely every bar must have a size, to give that its letter.
const SAME_SIZE: f64 = 0.005;
/// Exporters round inch sizes to 0.1 mm, so a size within this many millimetres of another is that one.
pub const INCH_ROUNDING: f64 = 0.06;
/// How closely bars must have one figure, to agree on it.
const AGREEMENT: f64 = 0.01;

/// The sizes and the pattern of a weld's bars. Lengths are in micrometres, so that equal bars hash alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Bars {
    /// The least and the greatest throat of any bar.
    throats: [u32; 2],
    legs: [u32; 2],
    pub have_equal_legs: bool,
    /// Only bars that lie in one line have a pattern.
    pattern: Option<Pattern>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Pattern {
    element_length: u32,
    centre_distance: u32,
}

impl Bars {
    pub fn of(bars: &[Bar]) -> Option<Self> {
        // A bar that is shorter than its own throat is a scrap that a cut has left, and says nothing.
        let is_whole = |bar: &&Bar| bar.strand.length >= bar.throat;
        let has_whole = bars.iter().any(|bar| is_whole(&bar));
        let bars: smallvec::SmallVec<[&Bar; 8]> =
            bars.iter().filter(|bar| !has_whole || is_whole(bar)).collect();
        let micrometres = |length: f64| (length * 1000.0).round() as u32;
        let range = |figure: fn(&Bar) -> [f64; 2]| {
            let all = bars.iter().copied().flat_map(figure).map(micrometres);
            Some([all.clone().min()?, all.max()?])
        };
        let strands: smallvec::SmallVec<[_; 8]> = bars.iter().map(|bar| bar.strand).collect();
        Some(Self {
            throats: range(|bar| [bar.throat; 2])?,
            legs: range(|bar| bar.legs)?,
            have_equal_legs: bars.iter().all(|bar| bar.has_equal_legs()),
            pattern: strand::pattern(&strands).map(|lengths| {
                let [element_length, centre_distance] =
                    lengths.map(|length| micrometres((length * 10.0).round() / 10.0));
                Pattern { element_length, centre_distance }
            }),
        })
    }

    fn range(&self, target: Target) -> Option<[f64; 2]> {
        let range = match target {
            Target::Throat => self.throats,
            Target::Leg => self.legs,
            Target::ElementLength => [self.pattern?.element_length; 2],
            Target::Spacing => [self.pattern?.centre_distance; 2],
            _ => return None,
        };
        Some(range.map(|length| f64::from(length) / 1000.0))
    }

    /// The one value of `target` that the bars agree on, or else the least and the greatest, to 0.01 mm.
    pub fn figures(&self, target: Target) -> Vec<f64> {
        let Some([least, most]) = self.range(target).filter(|[least, _]| *least >= 0.01) else {
            return Vec::new();
        };
        let all =
            if most <= least * (1.0 + AGREEMENT) { vec![least.midpoint(most)] } else { vec![least, most] };
        all.into_iter().map(|length| (length * 100.0).round() / 100.0).collect()
    }

    pub fn agreed(&self, target: Target) -> Option<f64> {
        if let [only] = self.figures(target)[..] { Some(only) } else { None }
    }

    /// The throat or the leg, whichever is `size` millimetres in every bar.
    pub fn letter(&self, size: f64) -> Option<Target> {
        let fitting = |tolerance: f64| {
            let is_size = |length: &f64| (length - size).abs() <= tolerance;
            [Target::Throat, Target::Leg].map(|target| {
                self.have_equal_legs && self.range(target).is_some_and(|range| range.iter().all(is_size))
            })
        };
        // In a sharp joint the throat and the leg are so near that both are within the rounding of an inch size.
        // That wider tolerance therefore counts only where neither is the size without it.
        match [SAME_SIZE * size, INCH_ROUNDING].map(fitting) {
            [[true, false], _] | [[false, false], [true, false]] => Some(Target::Throat),
            [[false, true], _] | [[false, false], [false, true]] => Some(Target::Leg),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn letter(throat: u32, leg: u32, size: f64) -> Option<Target> {
        Bars { throats: [throat; 2], legs: [leg; 2], have_equal_legs: true, pattern: None }.letter(size)
    }

    #[test]
    fn a_size_is_that_of_the_bar_within_the_rounding_of_an_inch_size() {
        assert_eq!(
            [3.2, 3.24, 2.2].map(|size| letter(2245, 3175, size)),
            [Some(Target::Leg), None, Some(Target::Throat)]
        );
    }

    #[test]
    fn in_a_sharp_joint_the_exact_figure_wins_and_two_near_ones_say_nothing() {
        assert_eq!(
            [3.0, 3.05, 3.025].map(|size| letter(3000, 3050, size)),
            [Some(Target::Throat), Some(Target::Leg), None]
        );
    }
}
