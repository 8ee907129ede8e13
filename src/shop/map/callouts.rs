//! Finds room for balloons and part marks: never on a weld or on each other, and if possible off
//! the parts, with short leaders that do not cross.

use glam::DVec2;

use super::view::View;

/// The millimetres of paper between the places that are tried.
const STEP: f64 = 2.0;
/// The millimetres of paper that stay clear around a callout.
const CLEAR: f64 = 0.9;

#[derive(Clone, Copy)]
pub struct Callout {
    pub centre: DVec2,
    /// Half of the callout's width and height.
    pub half: DVec2,
    /// The point that the callout's leader goes to.
    pub anchor: DVec2,
}

pub struct Room<'v> {
    view: &'v View,
    /// For each square millimetre of the drawing, the number of squares above and left of it that have a weld
    /// in them.
    welds: Vec<Vec<u32>>,
    /// The points that labels will point at.
    anchors: Vec<DVec2>,
    placed: Vec<Callout>,
}

impl<'v> Room<'v> {
    pub fn new(view: &'v View, welds: impl Iterator<Item = [DVec2; 2]>, anchors: Vec<DVec2>) -> Self {
        let mut sums = vec![vec![0; view.size.x as usize + 2]; view.size.y as usize + 2];
        for [from, to] in welds {
            let steps = (from.distance(to) * 2.0).ceil().max(1.0);
            for at in (0..=steps as u32)
                .map(|step| from.lerp(to, f64::from(step) / steps).clamp(DVec2::ZERO, view.size))
            {
                sums[at.y as usize + 1][at.x as usize + 1] = 1;
            }
        }
        for row in 1..sums.len() {
            for column in 1..sums[row].len() {
                sums[row][column] +=
                    sums[row - 1][column] + sums[row][column - 1] - sums[row - 1][column - 1];
            }
        }
        Self { view, welds: sums, anchors, placed: Vec::new() }
    }

    fn is_free(&self, centre: DVec2, half: DVec2) -> bool {
        let [low, high] = [centre - half - CLEAR, centre + half + CLEAR]
            .map(|corner| corner.clamp(DVec2::ZERO, self.view.size));
        let ([left, top], [right, bottom]) =
            (low.to_array().map(|at| at as usize), high.to_array().map(|at| at as usize + 1));
        (centre - half).min_element() >= 0.5
            && (centre + half + 0.5).cmple(self.view.size).all()
            && self.welds[bottom][right] + self.welds[top][left]
                == self.welds[top][right] + self.welds[bottom][left]
            && self
                .placed
                .iter()
                .all(|other| (other.centre - centre).abs().cmpge(other.half + half + CLEAR).any())
    }

    /// What is wrong with a place, in millimetres of leader.
    fn faults(&self, Callout { centre, half, anchor }: Callout) -> f64 {
        let corners = [(0., 0.), (1., 1.), (1., -1.), (-1., 1.), (-1., -1.)]
            .map(|(x, y)| centre + (half + CLEAR) * DVec2::new(x, y));
        let on_parts = corners.iter().filter(|&&corner| self.view.part_at(corner).is_some()).count();
        let side = |from: DVec2, to: DVec2, point: DVec2| (to - from).perp_dot(point - from) > 0.0;
        let crosses = |other: &&Callout| {
            side(anchor, centre, other.anchor) != side(anchor, centre, other.centre)
                && side(other.anchor, other.centre, anchor) != side(other.anchor, other.centre, centre)
        };
        let covers = |other: &&Callout| {
            distance(other.centre, anchor, centre) < other.half.x + CLEAR
                || distance(centre, other.anchor, other.centre) < half.x + CLEAR
        };
        let passed = self
            .anchors
            .iter()
            .filter(|&&other| other.distance(anchor) > 1.5 && distance(other, anchor, centre) < 1.0)
            .count();
        let [crossed, covered] =
            [self.placed.iter().filter(crosses).count(), self.placed.iter().filter(covers).count()];
        (5 * on_parts + 10 * passed + 20 * crossed + 60 * covered) as f64
    }

    /// Finds a place for a label. Gives nothing if there is no room left.
    pub fn place(&mut self, anchor: DVec2, half: DVec2) -> Option<Callout> {
        let [columns, rows] = (self.view.size / STEP).to_array().map(|count| count as u32);
        let places = (0..rows)
            .flat_map(|row| (0..columns).map(move |column| DVec2::new(column.into(), row.into()) * STEP));
        let leader = |centre: DVec2| ((centre - anchor).abs() - half).max(DVec2::ZERO).length();
        let mut places: Vec<_> =
            places.map(|centre| (leader(centre), centre)).filter(|&(length, _)| length > 4.0).collect();
        places.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        let mut best: Option<(f64, Callout)> = None;
        for (length, centre) in places {
            if best.is_some_and(|(least, _)| least <= length) {
                break;
            }
            let label = Callout { centre, half, anchor };
            let cost = self.is_free(centre, half).then(|| length + self.faults(label));
            best = cost
                .filter(|&cost| best.is_none_or(|(least, _)| cost < least))
                .map(|cost| (cost, label))
                .or(best);
        }
        self.placed.extend(best.map(|(_, label)| label));
        best.map(|(_, label)| label)
    }
}

fn distance(point: DVec2, from: DVec2, to: DVec2) -> f64 {
    point.distance(from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0)))
}
