//! Finds what lies near a point, in a time that does not grow with how crowded it is there.

use glam::DVec3;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

/// Coordinates beyond this, in millimetres, are no place on earth, and their squares could overflow.
const FARTHEST: f64 = 1e15;

/// Things that each lie at a point. The tree is built when it is first asked.
pub struct Nearby<T> {
    tree: RTree<GeomWithData<[f64; 3], T>>,
    waiting: Vec<GeomWithData<[f64; 3], T>>,
    /// How many lie in each cubic millimetre.
    crowds: FxHashMap<[i64; 3], usize>,
    most_in_one_place: usize,
}

/// A place to the nearest millimetre, as a key.
pub fn millimetre_key(point: DVec3) -> [i64; 3] {
    point.round().to_array().map(|part| part as i64)
}

fn is_sound(point: DVec3) -> bool {
    point.abs().cmplt(DVec3::splat(FARTHEST)).all()
}

impl<T: Copy> Nearby<T> {
    /// Of the things in one cubic millimetre, only the first `most_in_one_place` can be found.
    pub fn new(most_in_one_place: usize) -> Self {
        Self { tree: RTree::new(), waiting: Vec::new(), crowds: FxHashMap::default(), most_in_one_place }
    }

    pub fn add(&mut self, point: DVec3, thing: T) {
        let crowd = self.crowds.entry(millimetre_key(point)).or_default();
        *crowd += 1;
        if *crowd <= self.most_in_one_place && is_sound(point) {
            self.waiting.push(GeomWithData::new(point.to_array(), thing));
        }
    }

    /// Makes all that was added findable.
    pub fn build(&mut self) -> &Self {
        let waiting = std::mem::take(&mut self.waiting);
        if self.tree.size() == 0 {
            self.tree = RTree::bulk_load(waiting);
        } else {
            waiting.into_iter().for_each(|thing| self.tree.insert(thing));
        }
        self
    }

    /// The things within `radius` of `point`, nearest first, each with its distance. It finds only what
    /// was added before the last call of [`Nearby::build`].
    pub fn within(&self, point: DVec3, radius: f64) -> impl Iterator<Item = (T, f64)> {
        let all = is_sound(point).then(|| self.tree.nearest_neighbor_iter_with_distance_2(point.to_array()));
        let all = all.into_iter().flatten().map(|(thing, squared)| (thing.data, squared.sqrt()));
        all.take_while(move |&(_, distance)| distance <= radius)
    }
}
