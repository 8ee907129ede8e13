//! Finds the bars of triangular section in a solid, as exporters model a fillet.
//!
//! Faces that lie in one plane and touch are one *plane*. Three planes that meet each other in
//! three parallel edges are a bar. It is measured square to those edges, since its ends may be
//! mitred, or missing where it runs round a part.

use glam::{DAffine3, DVec3};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::strand::Strand;

/// The sine below which two directions are parallel. Exporters round their coordinates.
const PARALLEL: f64 = 2e-3;
/// Corners within this many millimetres are one.
const SAME_CORNER: f64 = 1e-3;
/// How closely two sides must agree to be the legs.
const EQUAL_SIDES: f64 = 0.005;

/// A face's outline, or a hole in it.
pub type Ring = SmallVec<[DVec3; 4]>;
pub type Face = SmallVec<[Ring; 1]>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bar {
    /// The bar's course along its root. The root is the edge between its equal sides, or else the edge that
    /// is nearest to a right angle.
    pub strand: Strand,
    pub area: f64,
    /// The height of the section over the side that faces the root.
    pub throat: f64,
    pub legs: [f64; 2],
    /// The direction from the root to the face, if the bar is straight.
    pub facing: DVec3,
}

/// One item of a solid, in its own axes and in millimetres.
pub struct SolidItem {
    /// The list is empty unless the solid is nothing but bars.
    pub bars: Vec<Bar>,
    /// The solid's edges, or the curve that it is swept along.
    pub lines: Vec<[DVec3; 2]>,
}

impl SolidItem {
    pub fn of(faces: &[Face]) -> Self {
        let sides = faces.iter().flatten().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        Self {
            bars: bars(&edges(faces)).unwrap_or_default(),
            lines: sides.map(|(&from, &to)| [from, to]).collect(),
        }
    }
}

impl Bar {
    /// The bar that has this section, and the index of the corner that is its root.
    pub fn of(corners: [DVec3; 3], strand: Strand) -> Option<(Self, usize)> {
        let area = (corners[1] - corners[0]).cross(corners[2] - corners[0]).length() / 2.0;
        let legs = |corner: usize| [1, 2].map(|step| corners[(corner + step) % 3].distance(corners[corner]));
        let least = |by: &dyn Fn(usize) -> f64| (0..3).min_by(|&one, &other| by(one).total_cmp(&by(other)));
        let difference = |corner: usize| (legs(corner)[0] / legs(corner)[1] - 1.0).abs();
        // The sine of a corner's angle is twice the area over the product of its sides.
        let squarest = || least(&|corner| legs(corner)[0] * legs(corner)[1]);
        let root = least(&difference).filter(|&root| difference(root) <= EQUAL_SIDES).or_else(squarest)?;
        let throat = 2.0 * area / corners[(root + 1) % 3].distance(corners[(root + 2) % 3]);
        let facing = (corners.iter().sum::<DVec3>() - 3.0 * corners[root]).normalize_or_zero();
        (area > SAME_CORNER && throat.is_finite())
            .then_some((Self { strand, area, throat, legs: legs(root), facing }, root))
    }

    pub fn has_equal_legs(&self) -> bool {
        (self.legs[0] / self.legs[1] - 1.0).abs() <= EQUAL_SIDES
    }

    /// `mapping` scales all directions alike, by `scale`.
    pub(super) fn mapped(self, mapping: DAffine3, scale: f64) -> Self {
        let (area, throat, legs) =
            (self.area * scale * scale, self.throat * scale, self.legs.map(|leg| leg * scale));
        Self {
            strand: self.strand.mapped(mapping, scale),
            area,
            throat,
            legs,
            facing: mapping.transform_vector3(self.facing) / scale,
        }
    }
}

/// Where two planes meet.
#[derive(Clone, Copy)]
struct Edge {
    centre: DVec3,
    along: DVec3,
    length: f64,
}

type Edges = IndexMap<(usize, usize), Edge, FxBuildHasher>;

fn bars(edges: &Edges) -> Option<Vec<Bar>> {
    let count = edges.keys().map(|&(_, last)| last + 1).max()?;
    let mut neighbours = vec![Vec::new(); count];
    for &(one, other) in edges.keys() {
        neighbours[one].push(other);
        neighbours[other].push(one);
    }
    let (mut bars, mut in_bar) = (Vec::new(), vec![false; count]);
    for (&(first, second), edge) in edges {
        let fewer = std::cmp::min_by_key(&neighbours[first], &neighbours[second], |list| list.len());
        for &third in fewer.iter().filter(|&&third| third > second) {
            let parallel = |plane| {
                edges.get(&(plane, third)).filter(|other| other.along.cross(edge.along).length() < PARALLEL)
            };
            if let Some(bar) =
                parallel(first).zip(parallel(second)).and_then(|(one, other)| measure([*edge, *one, *other]))
            {
                bars.push(bar);
                [first, second, third].into_iter().for_each(|plane| in_bar[plane] = true);
            }
        }
    }
    // Where a bar comes round to its start, its two ends are one plane.
    let is_end =
        |plane: usize| neighbours[plane].len() <= 6 && neighbours[plane].iter().all(|&other| in_bar[other]);
    (0..count).all(|plane| in_bar[plane] || is_end(plane)).then_some(bars)
}

fn measure(edges: [Edge; 3]) -> Option<Bar> {
    let along = edges.iter().max_by(|one, other| one.length.total_cmp(&other.length))?.along;
    let corners = edges.map(|edge| (edge.centre - edges[0].centre).reject_from_normalized(along));
    let (bar, root) = Bar::of(corners, Strand { length: 0.0, centre: DVec3::ZERO, chord: DVec3::ZERO })?;
    // Where the section does not say for sure which edge is the root, the mean of the three will do.
    let is_equilateral = (bar.throat / bar.legs[0] / 0.75f64.sqrt() - 1.0).abs() <= EQUAL_SIDES / 2.0;
    let mean = edges.iter().map(|edge| edge.length).sum::<f64>() / 3.0;
    let length = if bar.has_equal_legs() && !is_equilateral { edges[root].length } else { mean };
    Some(Bar { strand: Strand { length, centre: edges[root].centre, chord: along * length }, ..bar })
}

/// One side of one face.
struct FaceSide {
    /// The two corners, rounded and sorted, so that all faces which share this side have the same.
    corners: [[i64; 3]; 2],
    face: usize,
    ends: [DVec3; 2],
}

/// The edges between the planes of one item, by the numbers of those planes.
fn edges(faces: &[Face]) -> Edges {
    // Casting rounds towards zero, and is quicker than `round`.
    let corner = |&point: &DVec3| {
        (point / SAME_CORNER).to_array().map(|steps| (steps + 0.5f64.copysign(steps)) as i64)
    };
    let mut sides = Vec::with_capacity(4 * faces.len());
    for (face, ring) in
        faces.iter().enumerate().flat_map(|(face, own)| own.iter().map(move |ring| (face, ring)))
    {
        let corners: SmallVec<[_; 4]> = ring.iter().map(corner).collect();
        for (from, to) in (0..ring.len()).zip((1..ring.len()).chain([0])) {
            let (one, other) = (corners[from], corners[to]);
            sides.extend((one != other).then(|| FaceSide {
                corners: [one.min(other), one.max(other)],
                face,
                ends: [ring[from], ring[to]],
            }));
        }
    }
    sides.sort_unstable_by_key(|side| (side.corners, side.face));
    // Two bars that touch have four faces at an edge. More than that is no weld.
    let shared = || sides.chunk_by(|one, next| one.corners == next.corners).filter(|faces| faces.len() <= 4);

    let normals: Vec<_> = faces.iter().map(normal).collect();
    let mut planes: Vec<usize> = (0..faces.len()).collect();
    for (one, other) in shared().flat_map(pairs).map(|(one, other)| (one.face, other.face)) {
        if normals[one].cross(normals[other]).length() < PARALLEL {
            let (one, other) = (plane_of(&mut planes, one), plane_of(&mut planes, other));
            planes[one.max(other)] = one.min(other);
        }
    }
    let mut edges = Edges::default();
    for sides in shared() {
        let [from, to] = sides[0].ends;
        let mut between: SmallVec<[_; 6]> = pairs(sides)
            .map(|(one, other)| (plane_of(&mut planes, one.face), plane_of(&mut planes, other.face)))
            .filter(|(one, other)| one != other)
            .map(|(one, other)| (one.min(other), one.max(other)))
            .collect();
        between.sort_unstable();
        between.dedup();
        for planes in between {
            let edge = edges.entry(planes).or_insert(Edge {
                centre: from,
                along: (to - from).normalize(),
                length: 0.0,
            });
            edge.length += from.distance(to);
            edge.centre = edge.centre.lerp(from.midpoint(to), from.distance(to) / edge.length);
        }
    }
    edges
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items
        .iter()
        .enumerate()
        .flat_map(move |(place, one)| items[place + 1..].iter().map(move |other| (one, other)))
}

fn plane_of(planes: &mut [usize], mut face: usize) -> usize {
    while planes[face] != face {
        planes[face] = planes[planes[face]];
        face = planes[face];
    }
    face
}

/// The normal of a face. It is not a number for a face without area, which then joins no plane.
fn normal(face: &Face) -> DVec3 {
    let ring = face.first().map_or(&[][..], |ring| ring);
    let fan = ring.windows(2).skip(1).map(|pair| (pair[0] - ring[0]).cross(pair[1] - ring[0]));
    fan.sum::<DVec3>().normalize()
}
