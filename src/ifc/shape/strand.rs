//! One stretch of a weld, and what several of them are together.

use glam::{DAffine3, DVec3};

/// The sine below which two strands run the same way.
const PARALLEL: f64 = 0.02;
/// In millimetres: no farther apart than this are the two sides of one joint.
#[cfg(feature = "report")]
const THICKEST: f64 = 200.0;
/// In millimetres: strands that are nearer than this are in one line, or touch.
const NEAR: f64 = 0.5;
/// Each strand is held against every other, so there is an end to that.
const MOST: usize = 2000;

/// A bar, or a curve of a path.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Strand {
    pub length: f64,
    pub centre: DVec3,
    /// The vector from the strand's start to its end.
    pub chord: DVec3,
}

impl Strand {
    pub(super) fn along(lines: &[[DVec3; 2]], length: f64) -> Option<Self> {
        let chord = lines.last()?[1] - lines.first()?[0];
        let (low, high) = bounds(lines.iter().flatten().copied())?;
        Some(Self { length, centre: low.midpoint(high), chord })
    }

    /// `mapping` scales all directions alike, by `scale`.
    pub(super) fn mapped(self, mapping: DAffine3, scale: f64) -> Self {
        let (centre, chord) = (mapping.transform_point3(self.centre), mapping.transform_vector3(self.chord));
        Self { length: self.length * scale, centre, chord }
    }

    /// The direction of the strand. A ring has none.
    fn direction(&self) -> DVec3 {
        if self.chord.length() > NEAR { self.chord.normalize() } else { DVec3::ZERO }
    }

    fn is_straight(&self) -> bool {
        self.chord.length() > 0.999 * self.length
    }

    /// How far `other` is ahead of it and beside it, if they run the same way.
    fn offset(&self, other: &Self) -> Option<(f64, f64)> {
        let (along, step) = (self.direction(), other.centre - self.centre);
        let ahead = step.dot(along);
        (along.cross(other.direction()).length() < PARALLEL).then(|| (ahead, step.distance(along * ahead)))
    }
}

/// From the first start to the last end, if all are straight and run the same way.
#[cfg(feature = "report")]
pub fn extent(strands: &[Strand]) -> Option<f64> {
    let ends = strands.iter().map(|own| {
        let (ahead, _) = strands[0].offset(own).filter(|_| own.is_straight())?;
        Some((ahead - own.length / 2.0, ahead + own.length / 2.0))
    });
    let (low, high) = ends.reduce(|one, other| Some((one?.0.min(other?.0), one?.1.max(other?.1))))??;
    Some(high - low)
}

/// Their length, where two that lie beside each other count once.
#[cfg(feature = "report")]
pub fn length_in_pairs(strands: &[Strand]) -> Option<f64> {
    let (mut left, mut sum) = ((strands.len() <= MOST).then(|| strands.to_vec())?, 0.0);
    while let Some(own) = left.pop() {
        let partners = left.iter().enumerate().filter_map(|(index, other)| {
            let ((ahead, beside), shorter) = (own.offset(other)?, own.length.min(other.length));
            let is_alike = 2.0 * shorter > own.length.max(other.length);
            (is_alike && 2.0 * ahead.abs() < shorter && beside < THICKEST).then_some((index, beside))
        });
        let nearest = partners.min_by(|one, other| one.1.total_cmp(&other.1));
        sum += nearest.map_or(own.length, |(index, _)| own.length.midpoint(left.swap_remove(index).length));
    }
    Some(sum)
}

/// The median length and centre distance of those that lie in one line with gaps between them. Of two
/// middle values it takes the larger, since the last element of a row is often cut short.
pub fn pattern(strands: &[Strand]) -> Option<[f64; 2]> {
    let mut left: Vec<_> = strands.iter().filter(|own| own.is_straight() && strands.len() <= MOST).collect();
    let (mut lengths, mut pitches) = (Vec::new(), Vec::new());
    while let [first, _, ..] = left[..] {
        let mut row = vec![(-first.length / 2.0, first.length / 2.0)];
        left.swap_remove(0);
        left.retain(|own| {
            let in_line = first.offset(own).filter(|&(ahead, beside)| beside < NEAR + 1e-4 * ahead.abs());
            row.extend(in_line.map(|(ahead, _)| (ahead - own.length / 2.0, ahead + own.length / 2.0)));
            in_line.is_none()
        });
        row.sort_by(|one, other| one.0.total_cmp(&other.0));
        row.dedup_by(|next, before| {
            let touches = next.0 < before.1 + NEAR;
            before.1 = if touches { before.1.max(next.1) } else { before.1 };
            touches
        });
        lengths.extend(row.iter().filter(|_| row.len() > 1).map(|(start, end)| end - start));
        pitches.extend(row.windows(2).map(|pair| (pair[1].0 + pair[1].1 - pair[0].0 - pair[0].1) / 2.0));
    }
    let median = |mut all: Vec<f64>| {
        all.sort_by(f64::total_cmp);
        all.get(all.len() / 2).copied()
    };
    Some([median(lengths)?, median(pitches)?])
}

/// The lowest and the highest corner of the box round some points.
pub fn bounds(points: impl Iterator<Item = DVec3>) -> Option<(DVec3, DVec3)> {
    points.map(|point| (point, point)).reduce(|(low, high), (point, _)| (low.min(point), high.max(point)))
}
