//! One stretch of a weld, and what several of them are together.

use glam::{DAffine3, DVec3};

/// The sine below which two strands run the same way.
const PARALLEL: f64 = 0.02;
/// The two sides of one joint are no more than this many millimetres apart.
#[cfg(feature = "report")]
const THICKEST_JOINT: f64 = 200.0;
/// Strands that are nearer than this many millimetres are in one line, or touch.
const NEAR: f64 = 0.5;
/// Each strand is compared with every other, so a weld with more strands than this is not measured.
const MOST_STRANDS: usize = 2000;

/// A bar, or a curve of a path.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Strand {
    pub length: f64,
    pub centre: DVec3,
    /// The vector from the strand's start to its end.
    pub chord: DVec3,
}

/// Where the centre of one strand lies, seen along another.
#[derive(Clone, Copy)]
struct Offset {
    ahead: f64,
    beside: f64,
}

/// The part of a line that a strand covers.
#[derive(Clone, Copy)]
struct Interval {
    start: f64,
    end: f64,
}

impl Interval {
    fn around(centre: f64, length: f64) -> Self {
        Self { start: centre - length / 2.0, end: centre + length / 2.0 }
    }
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

    /// Where `other` lies from this strand, if the two run the same way.
    fn offset(&self, other: &Self) -> Option<Offset> {
        let (along, step) = (self.direction(), other.centre - self.centre);
        let ahead = step.dot(along);
        (along.cross(other.direction()).length() < PARALLEL)
            .then(|| Offset { ahead, beside: step.distance(along * ahead) })
    }
}

/// The length from the first start to the last end, if all strands are straight and run the same way.
#[cfg(feature = "report")]
pub fn extent(strands: &[Strand]) -> Option<f64> {
    let ends = strands.iter().map(|own| {
        let Offset { ahead, .. } = strands[0].offset(own).filter(|_| own.is_straight())?;
        Some(Interval::around(ahead, own.length))
    });
    let whole = ends.reduce(|one, other| {
        Some(Interval { start: one?.start.min(other?.start), end: one?.end.max(other?.end) })
    })??;
    Some(whole.end - whole.start)
}

/// The length of all strands, where two that lie beside each other count once.
#[cfg(feature = "report")]
pub fn length_in_pairs(strands: &[Strand]) -> Option<f64> {
    let (mut left, mut sum) = ((strands.len() <= MOST_STRANDS).then(|| strands.to_vec())?, 0.0);
    while let Some(own) = left.pop() {
        let partners = left.iter().enumerate().filter_map(|(index, other)| {
            let (Offset { ahead, beside }, shorter) = (own.offset(other)?, own.length.min(other.length));
            let is_alike = 2.0 * shorter > own.length.max(other.length);
            (is_alike && 2.0 * ahead.abs() < shorter && beside < THICKEST_JOINT).then_some((index, beside))
        });
        let nearest = partners.min_by(|(_, one), (_, other)| one.total_cmp(other));
        sum += nearest.map_or(own.length, |(index, _)| own.length.midpoint(left.swap_remove(index).length));
    }
    Some(sum)
}

/// The median length and centre distance of the strands that lie in one line with gaps between them. Of two
/// middle values it takes the larger, since the last element of a row is often cut short.
pub fn pattern(strands: &[Strand]) -> Option<[f64; 2]> {
    let mut left: Vec<_> =
        strands.iter().filter(|own| own.is_straight() && strands.len() <= MOST_STRANDS).collect();
    let (mut lengths, mut pitches) = (Vec::new(), Vec::new());
    while let [first, _, ..] = left[..] {
        let mut row = vec![Interval::around(0.0, first.length)];
        left.swap_remove(0);
        left.retain(|own| {
            let in_line =
                first.offset(own).filter(|&Offset { ahead, beside }| beside < NEAR + 1e-4 * ahead.abs());
            row.extend(in_line.map(|offset| Interval::around(offset.ahead, own.length)));
            in_line.is_none()
        });
        row.sort_by(|one, other| one.start.total_cmp(&other.start));
        row.dedup_by(|next, before| {
            let touches = next.start < before.end + NEAR;
            if touches {
                before.end = before.end.max(next.end);
            }
            touches
        });
        lengths.extend(row.iter().filter(|_| row.len() > 1).map(|element| element.end - element.start));
        pitches.extend(
            row.array_windows().map(|[one, next]| (next.start + next.end - one.start - one.end) / 2.0),
        );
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
