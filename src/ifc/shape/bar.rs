//! Finds the bars of triangular section in a solid, as exporters model a fillet.
//!
//! Faces that lie in one plane and touch are one *plane*. Three planes that meet each other in
//! three parallel edges are a bar. It is measured square to those edges, since its ends may be
//! mitred, or missing where it runs round a part.

use glam::DVec3;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::solid::Face;

/// The sine below which two directions are parallel. Exporters round their coordinates.
const PARALLEL: f64 = 2e-3;
/// Corners within this many millimetres are one.
const SAME_CORNER: f64 = 1e-3;
/// How closely two sides must agree to be the legs.
const EQUAL_SIDES: f64 = 0.005;

/// In millimetres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bar {
    /// Along the edge between its equal sides, which is the root of a fillet.
    pub length: f64,
    pub area: f64,
    /// If two sides of its section are equal: the height over the third, and those sides.
    pub height_and_side: Option<(f64, f64)>,
}

/// Where two planes meet.
#[derive(Clone, Copy)]
struct Edge {
    through: DVec3,
    along: DVec3,
    length: f64,
}

type Edges = IndexMap<(usize, usize), Edge, FxBuildHasher>;

/// Empty unless the solid is nothing but bars. `unit` is the faces' unit in millimetres.
pub fn bars(faces: &[Face], unit: f64) -> Vec<Bar> {
    let items = faces.chunk_by(|one, next| one.item == next.item);
    let all: Option<Vec<_>> = items.map(|faces| of_item(&edges(faces, unit))).collect();
    all.unwrap_or_default().concat()
}

fn of_item(edges: &Edges) -> Option<Vec<Bar>> {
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
    let corners = edges.map(|edge| (edge.through - edges[0].through).reject_from_normalized(along));
    let area = corners[1].cross(corners[2]).length() / 2.0;
    // The side that faces each corner.
    let sides = [0, 1, 2].map(|corner| corners[(corner + 1) % 3].distance(corners[(corner + 2) % 3]));
    let legs = |corner: usize| (sides[(corner + 1) % 3], sides[(corner + 2) % 3]);
    let difference = |corner: usize| (legs(corner).0 / legs(corner).1 - 1.0).abs();
    let root = (0..3)
        .min_by(|&one, &other| difference(one).total_cmp(&difference(other)))
        .filter(|&root| difference(root) <= EQUAL_SIDES);
    let is_equilateral = (0..3).all(|corner| difference(corner) <= EQUAL_SIDES);
    let mean = edges.iter().map(|edge| edge.length).sum::<f64>() / 3.0;
    (area > SAME_CORNER).then(|| Bar {
        length: root.filter(|_| !is_equilateral).map_or(mean, |root| edges[root].length),
        area,
        height_and_side: root.map(|root| (2.0 * area / sides[root], legs(root).0.midpoint(legs(root).1))),
    })
}

/// The edges between the planes of one item, by the numbers of those planes.
fn edges(faces: &[Face], unit: f64) -> Edges {
    let corner = |point: DVec3| (point * unit / SAME_CORNER).round().to_array().map(|steps| steps as i64);
    // Each side of each face: its two corners in order, its face, and its ends.
    let mut sides = Vec::new();
    for (face, ring) in
        faces.iter().enumerate().flat_map(|(face, own)| own.rings.iter().map(move |ring| (face, ring)))
    {
        for (&from, &to) in
            ring.iter().zip(ring.iter().cycle().skip(1)).filter(|(from, to)| corner(**from) != corner(**to))
        {
            let [one, other] = [from, to].map(corner);
            sides.push(((one.min(other), one.max(other)), face, [from * unit, to * unit]));
        }
    }
    sides.sort_unstable_by_key(|&(corners, face, _)| (corners, face));
    // Two bars that touch have four faces at an edge. More than that is no weld.
    let shared = || sides.chunk_by(|one, next| one.0 == next.0).filter(|faces| faces.len() <= 4);

    let normals: Vec<_> = faces.iter().map(normal).collect();
    let mut planes: Vec<usize> = (0..faces.len()).collect();
    for (one, other) in shared().flat_map(pairs).map(|(one, other)| (one.1, other.1)) {
        if normals[one].cross(normals[other]).length() < PARALLEL {
            let (one, other) = (plane_of(&mut planes, one), plane_of(&mut planes, other));
            planes[one.max(other)] = one.min(other);
        }
    }
    let mut edges = Edges::default();
    for sides in shared() {
        let [from, to] = sides[0].2;
        let mut between: smallvec::SmallVec<[_; 6]> = pairs(sides)
            .map(|(one, other)| (plane_of(&mut planes, one.1), plane_of(&mut planes, other.1)))
            .filter(|(one, other)| one != other)
            .map(|(one, other)| (one.min(other), one.max(other)))
            .collect();
        between.sort_unstable();
        between.dedup();
        for planes in between {
            edges
                .entry(planes)
                .or_insert(Edge { through: from, along: (to - from).normalize(), length: 0.0 })
                .length += from.distance(to);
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

/// Not a number for a face without area, which then joins no plane.
fn normal(face: &Face) -> DVec3 {
    let ring = face.rings.first().map_or(&[][..], |ring| ring);
    let fan = ring.windows(2).skip(1).map(|pair| (pair[0] - ring[0]).cross(pair[1] - ring[0]));
    fan.sum::<DVec3>().normalize()
}
