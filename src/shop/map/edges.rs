//! The edges that a draughtsman would draw of a mesh: creases, and the outlines of curved faces.

use glam::DVec3;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::scene::{Line, ScenePart};
use crate::ifc::shape::mesh::Triangle;

/// Corners within this many millimetres are one, and a triangle this thin has no direction.
const NEAR: f64 = 0.02;
/// The cosine of the bend from which two faces meet in a crease: 35°, since exporters facet a tube in 30° steps.
const CREASE: f64 = 0.82;
/// The limit on lone edges times triangles. Past this, a mesh is too torn to look for its seams.
const SEAM_BUDGET: usize = 50_000_000;

pub struct DrawnEdge {
    pub line: Line,
    /// For an edge on a curved face, the directions in which the two faces leave it.
    bend: Option<[DVec3; 2]>,
}

impl DrawnEdge {
    pub fn shows(&self, towards_eye: DVec3) -> bool {
        let across = (self.line[1] - self.line[0]).cross(towards_eye);
        self.bend.is_none_or(|[one, other]| one.dot(across) * other.dot(across) >= 0.0)
    }
}

/// The edges of a part's solid, or else its axis.
pub fn outline(part: &ScenePart) -> Vec<DrawnEdge> {
    edges(&part.triangles)
        .into_iter()
        .chain(part.axis.iter().map(|&line| DrawnEdge { line, bend: None }))
        .collect()
}

/// The way round that a triangle is listed in does not matter, since exporters do not keep to one.
fn edges(triangles: &[Triangle]) -> Vec<DrawnEdge> {
    let key = |corner: DVec3| (corner / NEAR).round().to_array().map(|steps| steps as i64);
    let mut sides = IndexMap::<_, (Line, SmallVec<[DVec3; 2]>), FxBuildHasher>::default();
    for &[a, b, c] in triangles.iter().filter(|&&[a, b, c]| {
        (b - a).cross(c - a).length() > NEAR * a.distance(b).max(a.distance(c)).max(b.distance(c))
    }) {
        for (from, to, third) in [(a, b, c), (b, c, a), (c, a, b)] {
            let inwards = (third - from).reject_from(to - from).normalize_or_zero();
            let (_, faces) = sides
                .entry((key(from).min(key(to)), key(from).max(key(to))))
                .or_insert(([from, to], SmallVec::new()));
            faces.push(inwards);
        }
    }
    let lone = sides.values().filter(|(_, faces)| faces.len() == 1).count();
    // Where a cut has left a corner on another triangle's side, the face goes on past a lone edge.
    let goes_on = |[from, to]: Line, inwards: DVec3| {
        let beyond = from.lerp(to, 0.47) - inwards * 10.0 * NEAR;
        lone.saturating_mul(triangles.len()) < SEAM_BUDGET
            && triangles.iter().any(|triangle| holds(triangle, beyond))
    };
    let edge = |(line, faces): (Line, SmallVec<[DVec3; 2]>)| match faces[..] {
        [only] if goes_on(line, only) => None,
        [one, other] if one.dot(other) < -0.9999 => None,
        [one, other] if one.dot(other) < -CREASE => Some(DrawnEdge { line, bend: Some([one, other]) }),
        _ => Some(DrawnEdge { line, bend: None }),
    };
    sides.into_values().filter_map(edge).collect()
}

fn holds(&[a, b, c]: &Triangle, point: DVec3) -> bool {
    let normal = (b - a).cross(c - a);
    (point - a).dot(normal).powi(2) < (5.0 * NEAR).powi(2) * normal.length_squared()
        && [(a, b), (b, c), (c, a)]
            .iter()
            .all(|(from, to)| (to - from).cross(point - from).dot(normal) >= 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flat_face_has_only_its_outline_however_it_is_cut_into_triangles() {
        let [a, b, c, d, middle] =
            [(0., 0.), (100., 0.), (100., 100.), (0., 100.), (50., 50.)].map(|(x, y)| DVec3::new(x, y, 0.0));
        for triangles in [vec![[a, b, c], [a, d, c]], vec![[a, b, c], [a, middle, d], [middle, c, d]]] {
            let lengths: Vec<_> =
                edges(&triangles).iter().map(|edge| edge.line[0].distance(edge.line[1])).collect();
            assert_eq!(lengths, [100.0; 4]);
        }
    }
}
