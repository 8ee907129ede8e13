//! Where the numbered joints of a series lie, and which of them the welds of another piece are.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::label::JointSet;
use crate::shop::nearby::{Nearby, millimetre_key};

/// Welds of two pieces that lie this near in their pieces, in millimetres, are the same joint. Equal pieces
/// of a real Tekla model have their weld up to 52 mm apart.
pub const SAME_JOINT: f64 = 100.0;
/// A weld is compared with so many of the nearest joints.
const CANDIDATES: usize = 8;
/// What a weld with no joint counts as when turns are compared, in millimetres of distance.
const NO_JOINT: f64 = 3.0 * SAME_JOINT;

/// The factors that turn a piece by nothing, and by half a turn about each axis of its main part.
pub fn half_turns() -> [DVec3; 4] {
    [(1.0, 1.0, 1.0), (1.0, -1.0, -1.0), (-1.0, 1.0, -1.0), (-1.0, -1.0, 1.0)].map(DVec3::from)
}

/// A weld of a piece, as far as its number depends on it.
#[derive(Debug, Clone, Copy)]
pub struct PieceWeld {
    /// The weld's place, measured from the middle of the main part.
    pub place: Option<DVec3>,
    /// The rank of what the model states of the weld. It is unknown for a weld that is not in the model.
    pub values_rank: Option<usize>,
    /// The number of the weld's joint, if it has one already.
    pub joint: Option<u32>,
}

/// A weld's place in whole millimetres, and the rank of its values. Either may be unknown.
type PlaceAndValues = (Option<[i64; 3]>, Option<usize>);

/// The joints of one series, in the axes of the first piece that had them.
pub struct Joints {
    by_number: FxHashMap<u32, PieceWeld>,
    /// The numbers at each exact place, by the rank of their values. Most equal pieces need no more than this.
    by_place: FxHashMap<PlaceAndValues, Vec<u32>>,
    nearby: Nearby<u32>,
}

/// How a piece lies on the joints in one turn.
pub struct Fit {
    pub turn: DVec3,
    /// The number of each weld. A weld that is no known joint has none.
    pub joints: Vec<Option<u32>>,
    /// About the sum of the distances between the welds and their joints. Lower is better.
    pub cost: f64,
    /// Whether the piece has all the joints and no others, each where and as the series has it.
    pub is_equal: bool,
}

impl Default for Joints {
    fn default() -> Self {
        Self {
            by_number: FxHashMap::default(),
            by_place: FxHashMap::default(),
            nearby: Nearby::new(CANDIDATES),
        }
    }
}

fn turned(weld: &PieceWeld, turn: DVec3) -> Option<DVec3> {
    weld.place.map(|place| place * turn)
}

impl Joints {
    /// Adds those of a piece's numbered welds whose joints are not known yet.
    pub fn learn(&mut self, welds: &[PieceWeld], turn: DVec3) {
        for weld in welds {
            let Some(joint) = weld.joint.filter(|joint| !self.by_number.contains_key(joint)) else {
                continue;
            };
            let place = turned(weld, turn);
            self.by_number.insert(joint, PieceWeld { place, ..*weld });
            self.by_place.entry((place.map(millimetre_key), weld.values_rank)).or_default().push(joint);
            place.into_iter().for_each(|place| self.nearby.add(place, joint));
        }
    }

    /// The turn in which a piece fits best. No weld gets a joint that the piece `has_had`.
    pub fn fit(&mut self, welds: &[PieceWeld], has_had: &JointSet) -> Fit {
        let [no_turn, others @ ..] = half_turns();
        let mut best = self.fit_in(no_turn, welds, has_had);
        for turn in others {
            if best.cost < welds.len() as f64 {
                break;
            }
            let fit = self.fit_in(turn, welds, has_had);
            if fit.cost + 1.0 < best.cost {
                best = fit;
            }
        }
        best
    }

    fn fit_in(&mut self, turn: DVec3, welds: &[PieceWeld], has_had: &JointSet) -> Fit {
        let mut joints: Vec<_> = welds.iter().map(|weld| weld.joint).collect();
        let mut taken: FxHashSet<u32> = joints.iter().flatten().copied().collect();
        let mut take = |joint: u32| !has_had.contains(joint) && taken.insert(joint);

        let mut queues = FxHashMap::default();
        for (weld, joint) in welds.iter().zip(&mut joints).filter(|(_, joint)| joint.is_none()) {
            let key = (turned(weld, turn).map(millimetre_key), weld.values_rank);
            let queue =
                queues.entry(key).or_insert_with(|| self.by_place.get(&key).into_iter().flatten().copied());
            *joint = queue.find(|&joint| take(joint));
        }

        // The rest go to the nearest joint that is free, the closest pairs first.
        let mut pairs = Vec::new();
        for (index, weld) in welds.iter().enumerate().filter(|&(index, _)| joints[index].is_none()) {
            let Some(place) = turned(weld, turn) else { continue };
            for (joint, distance) in self.nearby.build().within(place, SAME_JOINT).take(CANDIDATES) {
                let is_alike = self.by_number[&joint].values_rank == weld.values_rank;
                pairs.push((distance + f64::from(!is_alike), joint, index));
            }
        }
        pairs.sort_by(|(one, one_joint, _), (other, other_joint, _)| {
            one.total_cmp(other).then(one_joint.cmp(other_joint))
        });
        for (_, joint, index) in pairs {
            if joints[index].is_none() && take(joint) {
                joints[index] = Some(joint);
            }
        }

        let (mut cost, mut is_equal) = (0.0, welds.len() == self.by_number.len());
        for (weld, joint) in welds.iter().zip(&joints) {
            let known = joint.and_then(|joint| self.by_number.get(&joint));
            let distance = known.map_or(NO_JOINT, |known| {
                known.place.zip(turned(weld, turn)).map_or(0.0, |(one, other)| one.distance(other))
            });
            let is_alike = known.is_some_and(|known| known.values_rank == weld.values_rank);
            // What a numbered weld has become says nothing of how its piece is turned.
            cost += distance.min(NO_JOINT) + if is_alike || weld.joint.is_some() { 0.0 } else { SAME_JOINT };
            is_equal &= is_alike && distance <= SAME_JOINT;
        }
        Fit { turn, joints, cost, is_equal }
    }
}
