//! A weld's map number and piece, and the record of which ones have been used.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use smallvec::SmallVec;

/// The number of a joint on the weld map, such as `B1/3`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct MapNumber {
    /// The mark, with ` (2)` for pieces whose welds differed from the others' when they were first numbered.
    pub series: Arc<str>,
    /// The joint, counted from 1 within its series.
    pub joint: u32,
}

/// What names one weld.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Label {
    pub number: MapNumber,
    /// The piece, counted from 1 among the assemblies of its mark. A weld that left the project before pieces were
    /// counted has none.
    pub piece: Option<u32>,
}

/// The numbers that must not be given again. Each row records them, so that they outlast a deleted row.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct UsedNumbers {
    /// The highest number of each series that the weld has had a number in.
    pub highest: SmallVec<[Highest; 1]>,
    /// The joints that the weld's piece has ever had.
    pub in_piece: JointSet,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Highest {
    pub mark: Arc<str>,
    /// The highest number of one series of that mark.
    pub number: MapNumber,
    /// The highest piece of that mark, or 0.
    pub piece: u32,
}

/// Numbers of joints, as ranges in order that do not touch.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct JointSet(SmallVec<[RangeInclusive<u32>; 1]>);

impl MapNumber {
    pub fn parse(text: &str) -> Option<Self> {
        let (series, joint) = text.rsplit_once('/')?;
        Some(Self { series: series.trim().into(), joint: joint.trim().parse().ok()? })
    }
}

impl fmt::Display for MapNumber {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.series, self.joint)
    }
}

impl fmt::Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.piece {
            Some(piece) => write!(out, "{} on piece {piece}", self.number),
            None => self.number.fmt(out),
        }
    }
}

impl JointSet {
    /// Each row of a piece records the set. One with more gaps than this counts as having none, which at
    /// worst gives a new weld a new number.
    const MOST_RANGES: usize = 32;

    pub fn contains(&self, joint: u32) -> bool {
        self.0.iter().any(|range| range.contains(&joint))
    }

    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<u32>> {
        self.0.iter().cloned()
    }
}

impl FromIterator<RangeInclusive<u32>> for JointSet {
    fn from_iter<I: IntoIterator<Item = RangeInclusive<u32>>>(ranges: I) -> Self {
        let mut ranges: SmallVec<[_; 1]> = ranges.into_iter().collect();
        ranges.sort_unstable_by_key(|range| *range.start());
        let mut joined = SmallVec::<[RangeInclusive<u32>; 1]>::new();
        for range in ranges {
            let is_full = joined.len() == Self::MOST_RANGES;
            match joined.last_mut() {
                Some(last) if is_full || *range.start() <= last.end().saturating_add(1) => {
                    *last = *last.start()..=*last.end().max(range.end());
                }
                _ => joined.push(range),
            }
        }
        Self(joined)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_that_touch_are_joined_and_no_joint_is_ever_dropped() {
        let set: JointSet = [5..=5, 1..=2, 3..=3, 2..=2].into_iter().collect();
        assert_eq!(Vec::from_iter(set.ranges()), [1..=3, 5..=5]);
        let scattered: JointSet = (0..100).map(|step| 2 * step..=2 * step).collect();
        assert!((0..100).all(|step| scattered.contains(2 * step)) && !scattered.contains(1));
        assert_eq!(scattered.ranges().count(), JointSet::MOST_RANGES);
    }
}
