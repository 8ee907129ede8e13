//! Finds, for each weld of a revision, the weld of the last one that it is.
//!
//! A worked example. The last revision has `a` and `b` on a beam B1, and `c` on a column C1. The new one
//! has `a` again, `x` where `b` was, and `y` where `c` was, though that column is now marked C7.
//!
//! 1. By GlobalId: `a` is `a`.
//! 2. By place, within a mark: `x` is `b`, since each is the only weld of B1 near the other.
//! 3. By place, across marks: `y` is `c`.
//!
//! If two new welds lay where `b` was, neither would be `b`: a sign-off on the wrong weld is worse than
//! one that a person has to carry over. If no GlobalId had matched at all, steps 2 and 3 would be tried
//! once more, with the old welds moved by the shift that most marks agree on.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::Hash;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::state::{SAME_PLACE, WeldState, lasting_names};
use crate::shop::nearby::{Nearby, millimetre_key};

/// No size widens the search for a weld by more than this many millimetres.
const WIDEST_SIZE: f64 = 100.0;
/// So many of the nearest welds are looked at. Where more lie within reach, none is clearly the one.
const NEIGHBOURS: usize = 16;

#[derive(Clone, Copy)]
pub struct OldWeld<'s> {
    pub state: &'s WeldState,
    /// Whether the weld was gone in the last revision already. It may come back.
    pub is_removed: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Match {
    /// The index of the old weld.
    pub old: usize,
    pub by: MatchedBy,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MatchedBy {
    GlobalId,
    Place,
}

/// How far a whole model was moved.
#[derive(Debug, Clone, Copy)]
pub struct Shift {
    pub by: DVec3,
    /// Whether some welds match without the shift too, so nobody can tell which reading is right.
    pub is_doubtful: bool,
}

impl Shift {
    /// The three components of the distance, in whole millimetres.
    pub fn in_words(&self) -> String {
        millimetre_key(self.by).map(|part| part.to_string()).join(", ")
    }
}

/// Whether to look for a shift of the whole model, if no GlobalId matches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ShiftSearch {
    Tried,
    Skipped,
}

pub struct Matches {
    /// For each new weld, the old one that it is.
    pub matches: Vec<Option<Match>>,
    /// The shift that the matches rest on, if they needed one.
    pub shift: Option<Shift>,
}

/// Which of the old welds a step of the matching looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Among {
    /// Only the welds that were in the last revision.
    Present,
    /// The welds that an earlier revision removed count too.
    All,
}

/// Finds for each new weld the old one that it is. The module's comment has a worked example.
pub fn match_welds(old: &[OldWeld], new: &[&WeldState], search: ShiftSearch) -> Matches {
    let mut unshifted = Matcher::new(old, new, DVec3::ZERO);
    let shares_an_id = unshifted.by_global_id();
    unshifted.by_place();
    let is_worth_a_shift =
        search == ShiftSearch::Tried && !shares_an_id && unshifted.count() < new.len().min(old.len());
    if let Some(by) = is_worth_a_shift.then(|| usual_shift(old, new)).flatten() {
        let mut shifted = Matcher::new(old, new, by);
        shifted.by_place();
        if shifted.count() > unshifted.count() {
            let shift = Shift { by, is_doubtful: unshifted.count() > 0 };
            return Matches { matches: shifted.matches, shift: Some(shift) };
        }
    }
    Matches { matches: unshifted.matches, shift: None }
}

struct Matcher<'m, 's> {
    old: &'m [OldWeld<'s>],
    new: &'m [&'s WeldState],
    /// What is added to the centre of each old weld.
    shift: DVec3,
    matches: Vec<Option<Match>>,
    /// For each old weld, whether a new one is matched with it.
    is_taken: Vec<bool>,
}

/// The indices of old and of new welds that could be each other.
#[derive(Default)]
struct Candidates {
    old: SmallVec<[usize; 1]>,
    new: SmallVec<[usize; 1]>,
}

/// A weld as a search by place sees it.
#[derive(Clone, Copy)]
struct WeldPlace {
    index: usize,
    centre: DVec3,
    /// How far from its centre the weld is looked for.
    reach: f64,
}

impl WeldPlace {
    fn of(index: usize, weld: &WeldState, shift: DVec3) -> Option<Self> {
        Some(Self {
            index,
            centre: weld.centre? + shift,
            reach: SAME_PLACE + weld.values.size().min(WIDEST_SIZE),
        })
    }
}

impl<'m, 's> Matcher<'m, 's> {
    fn new(old: &'m [OldWeld<'s>], new: &'m [&'s WeldState], shift: DVec3) -> Self {
        Self { old, new, shift, matches: vec![None; new.len()], is_taken: vec![false; old.len()] }
    }

    fn count(&self) -> usize {
        self.matches.iter().flatten().count()
    }

    fn take(&mut self, old: usize, new: usize, by: MatchedBy) {
        (self.matches[new], self.is_taken[old]) = (Some(Match { old, by }), true);
    }

    /// The welds that are not matched yet, grouped by `key`. Each group has old ones and new ones.
    fn groups<K: Hash + Eq>(&self, among: Among, key: impl Fn(&'s WeldState) -> K) -> Vec<Candidates> {
        let mut groups = FxHashMap::<K, Candidates>::default();
        for index in (0..self.old.len())
            .filter(|&index| !self.is_taken[index] && (among == Among::All || !self.old[index].is_removed))
        {
            groups.entry(key(self.old[index].state)).or_default().old.push(index);
        }
        for index in (0..self.new.len()).filter(|&index| self.matches[index].is_none()) {
            groups.get_mut(&key(self.new[index])).into_iter().for_each(|group| group.new.push(index));
        }
        groups.into_values().filter(|group| !group.new.is_empty()).collect()
    }

    /// Says whether the two revisions have any GlobalId in common.
    fn by_global_id(&mut self) -> bool {
        let groups = self.groups(Among::All, |weld| &*weld.global_id);
        let mut shared = Vec::new();
        for group in &groups {
            match (&group.old[..], &group.new[..]) {
                (&[old], &[new]) => self.take(old, new, MatchedBy::GlobalId),
                _ => shared.push(group),
            }
        }
        if !shared.is_empty() {
            // Welds that share a GlobalId go by their place in the world, else in their piece. Those that
            // have the very same place, or none, go by their order.
            self.alone_in_their_place(&shared, MatchedBy::GlobalId);
            let in_world =
                self.groups(Among::All, |weld| (&*weld.global_id, weld.centre.map(millimetre_key)));
            self.in_order(in_world);
            let in_piece = self.groups(Among::All, |weld| {
                (&*weld.global_id, &*weld.main_part, weld.in_piece.map(millimetre_key))
            });
            self.in_order(in_piece);
        }
        !groups.is_empty()
    }

    fn in_order(&mut self, groups: Vec<Candidates>) {
        for mut group in groups {
            group.old.sort_by_key(|&old| self.old[old].is_removed);
            group
                .old
                .into_iter()
                .zip(group.new)
                .for_each(|(old, new)| self.take(old, new, MatchedBy::GlobalId));
        }
    }

    /// A weld of the last revision goes before one that was removed earlier from the same place.
    fn by_place(&mut self) {
        let has_removed = self.old.iter().any(|weld| weld.is_removed);
        for across_marks in [false, true] {
            for among in [Among::Present].into_iter().chain(has_removed.then_some(Among::All)) {
                let mark = |weld: &'s WeldState| {
                    lasting_names(&weld.mark).filter(|_| !across_marks).collect::<SmallVec<[_; 2]>>()
                };
                let groups = self.groups(among, mark);
                self.alone_in_their_place(&Vec::from_iter(&groups), MatchedBy::Place);
            }
        }
    }

    /// Matches two welds of a group where each is the only one on its side that lies near the other.
    fn alone_in_their_place(&mut self, groups: &[&Candidates], by: MatchedBy) {
        let pairs = groups.par_iter().flat_map(|group| {
            let old =
                group.old.iter().filter_map(|&index| WeldPlace::of(index, self.old[index].state, self.shift));
            let new =
                group.new.iter().filter_map(|&index| WeldPlace::of(index, self.new[index], DVec3::ZERO));
            let (old, new): (Vec<_>, Vec<_>) = (old.collect(), new.collect());
            let longest_reach = old.iter().chain(&new).map(|weld| weld.reach).fold(0.0, f64::max);
            let (old_side, new_side) =
                rayon::join(|| PlaceSearch::of(&old, longest_reach), || PlaceSearch::of(&new, longest_reach));
            let pair = |weld: &WeldPlace| {
                let former = old_side.only_one_near(weld)?;
                (new_side.only_one_near(former)?.index == weld.index).then_some((former.index, weld.index))
            };
            new.par_iter().filter_map(pair).collect::<Vec<_>>()
        });
        pairs.collect::<Vec<_>>().into_iter().for_each(|(old, new)| self.take(old, new, by));
    }
}

/// The old welds of a group, or its new ones.
struct PlaceSearch<'s> {
    places: &'s [WeldPlace],
    nearby: Nearby<usize>,
    /// No weld on either side has a longer reach.
    longest_reach: f64,
}

impl<'s> PlaceSearch<'s> {
    fn of(places: &'s [WeldPlace], longest_reach: f64) -> Self {
        let mut nearby = Nearby::new(2);
        places.iter().enumerate().for_each(|(index, weld)| nearby.add(weld.centre, index));
        nearby.build();
        Self { places, nearby, longest_reach }
    }

    fn only_one_near(&self, other: &WeldPlace) -> Option<&'s WeldPlace> {
        let near = self.nearby.within(other.centre, self.longest_reach).take(NEIGHBOURS);
        let mut fitting =
            near.filter(|&(place, distance)| distance <= other.reach.max(self.places[place].reach));
        fitting.next().filter(|_| fitting.next().is_none()).map(|(place, _)| &self.places[place])
    }
}

/// The shift that most marks agree on, between the mean centres of their old and their new welds.
fn usual_shift(old: &[OldWeld], new: &[&WeldState]) -> Option<DVec3> {
    fn centres_by_mark<'s>(
        welds: impl Iterator<Item = &'s WeldState>,
    ) -> BTreeMap<Vec<&'s str>, (DVec3, usize)> {
        let mut sums = BTreeMap::<_, (DVec3, usize)>::new();
        for (mark, centre) in welds.filter_map(|weld| Some((&weld.mark, weld.centre?))) {
            let (sum, count) = sums.entry(lasting_names(mark).collect()).or_default();
            (*sum, *count) = (*sum + centre, *count + 1);
        }
        sums.into_iter().map(|(mark, (sum, count))| (mark, (sum / count as f64, count))).collect()
    }
    let before = centres_by_mark(old.iter().filter(|weld| !weld.is_removed).map(|weld| weld.state));
    let after = centres_by_mark(new.iter().copied());
    let shifts: Vec<_> = after
        .iter()
        .filter_map(|(mark, &(centre, welds))| {
            before.get(mark).map(|(former_centre, _)| (centre - former_centre, welds))
        })
        .collect();

    // Shifts agree if they round to the same millimetre, or to the next.
    let mut marks_at = FxHashMap::<[i64; 3], usize>::default();
    shifts.iter().for_each(|&(shift, _)| *marks_at.entry(millimetre_key(shift)).or_default() += 1);
    let steps = || [-1.0, 0.0, 1.0].into_iter();
    let agreeing = |shift: DVec3| {
        let around =
            steps().flat_map(|x| steps().flat_map(move |y| steps().map(move |z| DVec3::new(x, y, z))));
        around.filter_map(|step| marks_at.get(&millimetre_key(shift + step))).sum::<usize>()
    };
    let best = shifts.iter().min_by_key(|&&(shift, welds)| Reverse((agreeing(shift), welds)));
    best.map(|&(shift, _)| shift).filter(|shift| shift.length() > SAME_PLACE)
}
