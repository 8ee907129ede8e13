//! An isometric view of a scene, and which stretches of a line can be seen in it.
//!
//! A raster says which triangle is in front at each place. A point of a line is then compared with
//! those triangles exactly, so that even a thin plate hides what is behind it.

use glam::{DMat3, DVec2, DVec3, Vec3Swizzles};

use super::scene::{Line, Scene};
use crate::ifc::shape::bounds;

/// How far a triangle must be in front of a point to hide it, in the model's millimetres.
const IN_FRONT: f64 = 0.6;
const NONE: u32 = u32::MAX;

/// The eight corners from which a scene is seen, those above it first.
pub fn eyes() -> impl Iterator<Item = DVec3> {
    [1.0, -1.0].into_iter().flat_map(|z| {
        [(1.0, -1.0), (-1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)].map(|(x, y)| DVec3::new(x, y, z).normalize())
    })
}

/// The room that a view has on the paper, in millimetres.
#[derive(Clone, Copy)]
pub struct Frame {
    pub size: DVec2,
    pub margin: f64,
}

/// A part of a line on the paper that is either seen or hidden.
#[derive(Clone, Copy)]
pub struct LineStretch {
    pub ends: [DVec2; 2],
    pub visibility: Visibility,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    Seen,
    Hidden,
}

/// A triangle on the paper. The z of each corner is its nearness to the eye.
struct ProjectedTriangle {
    corners: [DVec3; 3],
    /// The index of the triangle's part in the scene.
    part: usize,
}

/// A scene as it is seen from one direction. Places are in millimetres of paper, from its top left corner.
pub struct View {
    pub size: DVec2,
    turn: DMat3,
    scale: f64,
    shift: DVec2,
    /// How many cells of the raster make a millimetre.
    density: f64,
    columns: usize,
    cells: Vec<u32>,
    triangles: Vec<ProjectedTriangle>,
}

impl View {
    /// Fits `framed` into `size`, less a margin. Only the scene's `parts` with these indices hide anything.
    pub fn new(
        scene: &Scene,
        parts: &[usize],
        eye: DVec3,
        framed: &[DVec3],
        Frame { size, margin }: Frame,
        density: f64,
    ) -> Self {
        let right = DVec3::Z.cross(eye).normalize();
        let turn = DMat3::from_cols(right, right.cross(eye), eye).transpose();
        let (low, high) = bounds(framed.iter().map(|&point| turn * point)).unwrap_or_default();
        let scale = ((size - 2.0 * margin) / (high - low).xy().max(DVec2::ONE)).min_element().min(1.0);
        let (shift, cells) = (size / 2.0 - low.midpoint(high).xy() * scale, (size * density).ceil());
        let (columns, count) = (cells.x as usize, (cells.x * cells.y) as usize);
        let mut view = Self {
            size,
            turn,
            scale,
            shift,
            density,
            columns,
            cells: vec![NONE; count],
            triangles: Vec::new(),
        };
        let mut nearest = vec![f64::NEG_INFINITY; count];
        for &part in parts {
            scene.parts[part].triangles.iter().for_each(|corners| {
                view.fill(corners.map(|corner| view.project(corner)), part, &mut nearest)
            });
        }
        view
    }

    fn project(&self, point: DVec3) -> DVec3 {
        let turned = self.turn * point;
        (turned.xy() * self.scale + self.shift).extend(turned.z)
    }

    fn fill(&mut self, corners: [DVec3; 3], part: usize, nearest: &mut [f64]) {
        let [a, b, c] = corners.map(|corner| corner * DVec3::new(self.density, self.density, 1.0));
        let normal = (b - a).cross(c - a);
        if normal.z.abs() < 1e-9 {
            return;
        }
        let rows = self.cells.len() / self.columns;
        for row in
            (a.y.min(b.y).min(c.y) - 0.5).ceil() as usize..rows.min((a.y.max(b.y).max(c.y) + 0.5) as usize)
        {
            let y = row as f64 + 0.5;
            let crossings =
                [(a, b), (b, c), (c, a)].into_iter().filter(|(from, to)| (from.y <= y) != (to.y <= y));
            let crossings =
                crossings.map(|(from, to)| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y));
            let (left, right) =
                crossings.fold((f64::MAX, f64::MIN), |(left, right), x| (left.min(x), right.max(x)));
            for column in (left - 0.5).ceil() as usize..self.columns.min((right + 0.5) as usize) {
                let (cell, x) = (row * self.columns + column, column as f64 + 0.5);
                let nearness = a.z - (normal.x * (x - a.x) + normal.y * (y - a.y)) / normal.z;
                if nearness > nearest[cell] {
                    (nearest[cell], self.cells[cell]) = (nearness, self.triangles.len() as u32);
                }
            }
        }
        self.triangles.push(ProjectedTriangle { corners, part });
    }

    fn in_front(&self, at: DVec2) -> Option<&ProjectedTriangle> {
        let cell =
            Some(at * self.density).filter(|_| at.min_element() >= 0.0 && at.cmplt(self.size).all())?;
        self.triangles.get(*self.cells.get(cell.y as usize * self.columns + cell.x as usize)? as usize)
    }

    /// The index of the part that is seen at a place.
    pub fn part_at(&self, at: DVec2) -> Option<usize> {
        self.in_front(at).map(|triangle| triangle.part)
    }

    /// How brightly the face that is seen at a place is lit, from 0 to 1.
    pub fn light_at(&self, at: DVec2) -> Option<f64> {
        const TOWARDS_LAMP: DVec3 = DVec3::new(-0.36, -0.8, 0.48);
        let [a, b, c] = self.in_front(at)?.corners.map(|corner| (corner.xy() / self.scale).extend(corner.z));
        let normal = (b - a).cross(c - a).normalize_or_zero();
        Some(0.5 + 0.5 * normal.dot(TOWARDS_LAMP) * normal.z.signum())
    }

    /// The share of these lines that is seen, by their length on the paper.
    pub fn share_seen(&self, lines: &[Line]) -> f64 {
        let (mut seen, mut all) = (0.0, 1e-9);
        for LineStretch { ends: [from, to], visibility } in
            lines.iter().flat_map(|&line| self.stretches(line))
        {
            seen += from.distance(to) * f64::from(visibility == Visibility::Seen);
            all += from.distance(to);
        }
        seen / all
    }

    fn hides(&self, point: DVec3) -> bool {
        let around =
            [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y, DVec2::ONE, DVec2::NEG_ONE];
        around.iter().filter_map(|step| self.in_front(point.xy() + step / self.density)).any(
            |&ProjectedTriangle { corners: [a, b, c], .. }| {
                let area = (b - a).xy().perp_dot((c - a).xy());
                let weights = [(b, c), (c, a), (a, b)]
                    .map(|(from, to)| (to - from).xy().perp_dot((point - from).xy()) / area);
                weights.iter().all(|&weight| weight > -1e-6)
                    && DVec3::from_array(weights).dot(DVec3::new(a.z, b.z, c.z)) > point.z + IN_FRONT
            },
        )
    }

    /// The stretches of a line that are on the paper.
    pub fn stretches(&self, line: Line) -> Vec<LineStretch> {
        let [from, to] = line.map(|end| self.project(end));
        let (near, far) = (-from.xy() / (to - from).xy(), (self.size - from.xy()) / (to - from).xy());
        let (start, end) = (near.min(far).max_element().max(0.0), near.max(far).min_element().min(1.0));
        let (from, to) = (from.lerp(to, start), from.lerp(to, end));
        let count = if start < end {
            (from.xy().distance(to.xy()).min(self.size.length()) * self.density).ceil().max(1.0)
        } else {
            0.0
        };
        let mut seen: Vec<_> = (0..count as u32)
            .map(|step| !self.hides(from.lerp(to, (f64::from(step) + 0.5) / count)))
            .collect();
        // A sliver of a triangle has no cell of its own, and would leave a speck.
        for step in 1..seen.len().saturating_sub(1) {
            seen[step] &= seen[step - 1] || seen[step + 1];
        }
        let mut done = 0.0;
        let stretch = |run: &[bool]| {
            let start = done;
            done += run.len() as f64;
            LineStretch {
                ends: [start, done].map(|step| from.lerp(to, step / count).xy()),
                visibility: if run[0] { Visibility::Seen } else { Visibility::Hidden },
            }
        };
        seen.chunk_by(bool::eq).map(stretch).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::map::scene::ScenePart;

    #[test]
    fn a_thin_plate_hides_the_middle_of_a_line_below_it_and_none_of_one_on_it() {
        let [a, b, c, d] =
            [(-500., -500.), (500., -500.), (500., 500.), (-500., 500.)].map(|(x, y)| DVec3::new(x, y, 0.0));
        let scene = Scene {
            parts: vec![ScenePart {
                mark: "".into(),
                triangles: vec![[a, b, c], [a, c, d]],
                axis: Vec::new(),
            }],
            ..Scene::default()
        };
        let line = |z| [DVec3::new(-900.0, 0.0, z), DVec3::new(900.0, 0.0, z)];
        let view = View::new(
            &scene,
            &[0],
            eyes().next().unwrap(),
            &line(0.0),
            Frame { size: DVec2::splat(100.0), margin: 5.0 },
            4.0,
        );
        let seen = |z| {
            view.stretches(line(z))
                .iter()
                .map(|stretch| stretch.visibility == Visibility::Seen)
                .collect::<Vec<_>>()
        };
        assert_eq!((seen(-2.0), seen(0.0)), (vec![true, false, true], vec![true]));
    }
}
