//! Gives each weld of one model its map number and its piece.
//!
//! A piece that the register knows keeps its series and its count, and its welds keep their joints. Any
//! other piece joins a series of its mark, or starts one. A weld without a joint then takes that of the
//! same weld on another piece, or else the next that its series has never used.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::joints::{Fit, Joints, PieceWeld, SAME_JOINT};
use super::label::{Highest, JointSet, Label, MapNumber, UsedNumbers};
use crate::finding::natural;
use crate::shop::identity::WeldState;
use crate::shop::nearby::{Nearby, millimetre_key};
use crate::shop::pieces::ranks;
use crate::shop::survey::Survey;

/// A new piece is compared with so many series of its mark, at most.
const SERIES_TRIED: usize = 8;

/// A weld of the last register that has a number.
pub struct EarlierNumber<'e> {
    pub state: &'e WeldState,
    pub label: &'e Label,
    pub used: &'e UsedNumbers,
    /// The index in the survey of the weld that it is now, if it is there.
    pub weld: Option<usize>,
}

/// How the register tells a piece from the others of its mark. Where two claim one piece with as many welds, the
/// order of these variants decides.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum EarlierPiece {
    Counted(u32),
    /// A register that has no pieces may still have the GlobalId of the main part.
    OfMainPart(Arc<str>),
    Unknown,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct PieceKey {
    mark: Arc<str>,
    series: Arc<str>,
    piece: EarlierPiece,
}

impl EarlierNumber<'_> {
    fn key(&self) -> PieceKey {
        let piece = match self.label.piece {
            Some(count) => EarlierPiece::Counted(count),
            None if self.state.main_part.is_empty() => EarlierPiece::Unknown,
            None => EarlierPiece::OfMainPart(self.state.main_part.clone()),
        };
        PieceKey { mark: self.state.mark.clone(), series: self.label.number.series.clone(), piece }
    }
}

/// A piece of the model while it is numbered.
struct NewPiece {
    /// The piece's index in the survey.
    index: usize,
    /// The piece of the register that this one is.
    earlier: Option<PieceKey>,
    series: Option<Arc<str>>,
    /// The piece's welds, in the order in which the survey has them.
    welds: Vec<PieceWeld>,
    has_had: JointSet,
}

/// The numbers of one model.
#[derive(Default)]
pub struct Numbering {
    /// The label of each weld, under the weld's index in the survey.
    labels: FxHashMap<usize, Label>,
    /// For each series, its mark and its highest joint.
    series: FxHashMap<Arc<str>, (Arc<str>, u32)>,
    highest_piece: FxHashMap<Arc<str>, u32>,
    /// The joints that each piece has ever had, by its mark and its count.
    joints_had: FxHashMap<(Arc<str>, u32), JointSet>,
    /// The counts that pieces of a register without any have got.
    counts: FxHashMap<PieceKey, u32>,
    /// All marks of the model. No series takes another's mark as its name.
    marks: FxHashSet<Arc<str>>,
}

impl Numbering {
    /// Numbers `pieces`, which are indices in the survey.
    pub fn of(survey: &Survey, pieces: &[usize], earlier: &[EarlierNumber]) -> Self {
        let marks = pieces.iter().map(|&piece| survey.pieces[piece].mark.clone()).collect();
        let mut numbering = Self { marks, ..Self::default() };
        let mut earlier_pieces = IndexMap::<PieceKey, Vec<&EarlierNumber>, FxBuildHasher>::default();
        for weld in earlier {
            numbering.note_use(weld);
            earlier_pieces.entry(weld.key()).or_default().push(weld);
        }
        let mut earlier_by_mark = FxHashMap::<&Arc<str>, Vec<_>>::default();
        earlier_pieces
            .iter()
            .for_each(|(key, welds)| earlier_by_mark.entry(&key.mark).or_default().push((key, &welds[..])));

        let mut by_mark = BTreeMap::<_, Vec<NewPiece>>::new();
        for piece in new_pieces(survey, pieces, &earlier_pieces) {
            let own = &survey.pieces[piece.index];
            by_mark.entry((own.kind, natural(&own.mark), &own.mark)).or_default().push(piece);
        }
        for ((.., mark), mut pieces) in by_mark {
            numbering.give_joints(
                survey,
                mark,
                &mut pieces,
                earlier_by_mark.get(mark).map_or(&[], |all| all),
            );
            numbering.give_counts(survey, mark, pieces);
        }
        numbering
    }

    /// Precondition: the weld is on one of the pieces that were numbered.
    pub fn label(&self, weld: usize) -> &Label {
        &self.labels[&weld]
    }

    /// The label of a weld that is not in the model, with its piece if that has been counted by now.
    pub fn completed(&self, weld: &EarlierNumber) -> Label {
        Label {
            piece: weld.label.piece.or_else(|| self.counts.get(&weld.key()).copied()),
            ..weld.label.clone()
        }
    }

    /// What the row of a weld must record. `before` is what it recorded, for the series that it has left.
    pub fn used(
        &self,
        mark: &Arc<str>,
        label: &Label,
        before: Option<(&Label, &UsedNumbers)>,
    ) -> UsedNumbers {
        let former = before
            .into_iter()
            .flat_map(|(label, used)| used.highest.iter().map(|own| &own.number).chain([&label.number]));
        let mut used = UsedNumbers::default();
        for series in former.chain([&label.number]).map(|number| &number.series) {
            let is_new = used.highest.iter().all(|known| known.number.series != *series);
            if let Some((mark, joint)) = self.series.get(series).filter(|_| is_new) {
                let (number, piece) =
                    (MapNumber { series: series.clone(), joint: *joint }, self.highest_piece.get(mark));
                used.highest.push(Highest { mark: mark.clone(), number, piece: piece.copied().unwrap_or(0) });
            }
        }
        let in_piece = label.piece.and_then(|count| self.joints_had.get(&(mark.clone(), count)));
        used.in_piece = in_piece.or(before.map(|(_, used)| &used.in_piece)).cloned().unwrap_or_default();
        used
    }

    fn note_use(&mut self, weld: &EarlierNumber) {
        let own = Highest {
            mark: weld.state.mark.clone(),
            number: weld.label.number.clone(),
            piece: weld.label.piece.unwrap_or(0),
        };
        for Highest { mark, number, piece } in [&own].into_iter().chain(&weld.used.highest) {
            let (_, joint) = self.series.entry(number.series.clone()).or_insert_with(|| (mark.clone(), 0));
            *joint = number.joint.max(*joint);
            let highest = self.highest_piece.entry(mark.clone()).or_default();
            *highest = *piece.max(highest);
        }
    }

    /// Gives every piece of one mark its series, and every weld its joint.
    fn give_joints(
        &mut self,
        survey: &Survey,
        mark: &Arc<str>,
        pieces: &mut [NewPiece],
        earlier: &[(&PieceKey, &[&EarlierNumber])],
    ) {
        let is_numbered = |piece: &NewPiece| piece.welds.iter().all(|weld| weld.joint.is_some());
        if pieces.iter().all(is_numbered) {
            return;
        }
        let mut known = KnownSeries::default();
        let present: FxHashSet<_> = pieces.iter().filter_map(|piece| piece.earlier.clone()).collect();
        for piece in pieces.iter() {
            piece.series.iter().for_each(|series| known.learn(series, &piece.welds));
        }
        // A piece that is in another phase, or removed, still says where its joints are.
        for (key, welds) in earlier.iter().filter(|(key, _)| !present.contains(key)) {
            let weld = |weld: &&EarlierNumber| PieceWeld {
                place: weld.state.joint_place(),
                values_rank: None,
                joint: Some(weld.label.number.joint),
            };
            known.learn(&key.series, &welds.iter().map(weld).collect::<Vec<_>>());
        }
        let joining = if known.joints.is_empty() { Joining::OnlyEqualSeries } else { Joining::BestSeries };

        sort_for_numbering(pieces);
        let mut names =
            std::iter::once(mark.clone()).chain((2..).map(|count: u64| format!("{mark} ({count})").into()));
        let last = pieces.len() - 1;
        for (place, piece) in pieces.iter_mut().enumerate().filter(|(_, piece)| !is_numbered(piece)) {
            let found = match &piece.series {
                Some(series) => known.fit(series, piece),
                None if survey.pieces[piece.index].is_marked => known.choose(piece, joining),
                None => None,
            };
            let (series, fit) = found.unzip();
            // A series that all its pieces have left goes on counting for the first new one.
            let is_free = |name: &Arc<str>| match self.series.get(name) {
                Some((owner, _)) => owner == mark && !known.joints.contains_key(name),
                None => name == mark || !self.marks.contains(name),
            };
            let series = series.or_else(|| names.find(is_free)).unwrap_or_default();
            let (_, highest) = self.series.entry(series.clone()).or_insert_with(|| (mark.clone(), 0));
            for (index, weld) in piece.welds.iter_mut().enumerate() {
                weld.joint = fit.as_ref().and_then(|fit| fit.joints[index]).or_else(|| {
                    *highest = highest.saturating_add(1);
                    Some(*highest)
                });
            }
            if place < last {
                known.add(&series, &piece.welds, fit.map_or(DVec3::ONE, |fit| fit.turn));
            }
            piece.series = Some(series);
        }
    }

    /// Counts the pieces of one mark that have no count yet, by where they stand, and labels the welds.
    fn give_counts(&mut self, survey: &Survey, mark: &Arc<str>, mut pieces: Vec<NewPiece>) {
        pieces.sort_by_cached_key(|piece| {
            let own = &survey.pieces[piece.index];
            (
                piece.earlier.is_none(),
                own.stands_at.map(millimetre_key),
                &survey.welds[own.welds[0]].state.piece_id,
            )
        });
        let highest = self.highest_piece.entry(mark.clone()).or_default();
        for piece in pieces {
            let count = match piece.earlier.as_ref().map(|key| &key.piece) {
                Some(EarlierPiece::Counted(count)) => *count,
                _ => {
                    *highest = highest.saturating_add(1);
                    *highest
                }
            };
            self.counts.extend(
                piece.earlier.filter(|key| key.piece != EarlierPiece::Unknown).map(|key| (key, count)),
            );
            let (series, joints) =
                (piece.series.unwrap_or_default(), piece.welds.iter().filter_map(|weld| weld.joint));
            let had = piece.has_had.ranges().chain(joints.clone().map(|joint| joint..=joint));
            self.joints_had.insert((mark.clone(), count), had.collect());
            let labels = joints.map(|joint| Label {
                number: MapNumber { series: series.clone(), joint },
                piece: Some(count),
            });
            self.labels.extend(survey.pieces[piece.index].welds.iter().copied().zip(labels));
        }
    }
}

/// The pieces of the model, each with the piece of the register that it is and the joints that it keeps.
fn new_pieces(
    survey: &Survey,
    pieces: &[usize],
    earlier: &IndexMap<PieceKey, Vec<&EarlierNumber>, FxBuildHasher>,
) -> Vec<NewPiece> {
    // A piece is the one that most of its welds were on, or else the one with its assembly's GlobalId.
    let piece_id = |piece: usize| &survey.welds[survey.pieces[piece].welds[0]].state.piece_id;
    let by_id: FxHashMap<_, _> =
        pieces.iter().map(|&piece| (piece_id(piece), piece)).filter(|(id, _)| !id.is_empty()).collect();
    let (mut votes, mut former) = (FxHashMap::<(usize, &PieceKey), usize>::default(), FxHashMap::default());
    for (key, weld) in earlier.iter().flat_map(|(key, welds)| welds.iter().map(move |weld| (key, weld))) {
        let piece = weld
            .weld
            .map(|index| survey.welds[index].piece)
            .or_else(|| by_id.get(&weld.state.piece_id).copied());
        if let Some(piece) = piece.filter(|&piece| survey.pieces[piece].mark == key.mark) {
            *votes.entry((piece, key)).or_default() += usize::from(weld.weld.is_some());
            former.extend(weld.weld.map(|index| (index, (key, weld.label.number.joint))));
        }
    }
    let mut claims = Vec::from_iter(votes);
    claims.sort_by_key(|&((piece, key), votes)| (Reverse(votes), key, piece));
    let (mut keys, mut taken) = (FxHashMap::<usize, &PieceKey>::default(), FxHashSet::default());
    for ((piece, key), _) in claims {
        let is_exclusive = matches!(key.piece, EarlierPiece::Counted(_));
        if !keys.contains_key(&piece) && (taken.insert(key) || !is_exclusive) {
            keys.insert(piece, key);
        }
    }

    // A weld that has left an unknown piece may have been on any piece of its series.
    let joints_of = |welds: &[&EarlierNumber]| -> JointSet {
        let ranges = welds.iter().flat_map(|weld| {
            weld.used.in_piece.ranges().chain([weld.label.number.joint..=weld.label.number.joint])
        });
        ranges.collect()
    };
    let mut strays = FxHashMap::<&Arc<str>, Vec<&EarlierNumber>>::default();
    let is_stray = |key: &PieceKey| {
        key.piece == EarlierPiece::Unknown
            || !matches!(key.piece, EarlierPiece::Counted(_)) && !taken.contains(key)
    };
    for (key, welds) in earlier.iter().filter(|(key, _)| is_stray(key)) {
        strays.entry(&key.series).or_default().extend(welds.iter().filter(|weld| weld.weld.is_none()));
    }
    let strays: FxHashMap<_, _> =
        strays.into_iter().map(|(series, welds)| (series, joints_of(&welds))).collect();
    let had: FxHashMap<_, _> = taken
        .iter()
        .filter(|key| key.piece != EarlierPiece::Unknown)
        .map(|&key| (key, joints_of(&earlier[key])))
        .collect();

    let all_welds = || pieces.iter().flat_map(|&piece| &survey.pieces[piece].welds);
    let mut values_ranks = ranks(all_welds().map(|&weld| &survey.welds[weld].state.values)).into_iter();
    let piece = |&index: &usize| {
        let (key, mut seen) = (keys.get(&index).copied(), FxHashSet::default());
        let sets = key.into_iter().flat_map(|key| [had.get(key), strays.get(&key.series)]).flatten();
        let has_had: JointSet = sets.flat_map(JointSet::ranges).collect();
        let weld = |&weld: &usize| {
            // A weld that comes from another piece of the series keeps its joint, if that is free here.
            let may_keep = |&&(from, joint): &&(&PieceKey, u32)| {
                key.is_some_and(|key| from == key || from.series == key.series && !has_had.contains(joint))
                    && seen.insert(joint)
            };
            let joint = former.get(&weld).filter(may_keep).map(|&(_, joint)| joint);
            PieceWeld {
                place: survey.welds[weld].state.joint_place(),
                values_rank: values_ranks.next(),
                joint,
            }
        };
        let welds = survey.pieces[index].welds.iter().map(weld).collect();
        NewPiece { index, earlier: key.cloned(), series: key.map(|key| key.series.clone()), welds, has_had }
    };
    pieces.iter().map(piece).collect()
}

/// Known pieces come first, then those of the most common kind, which so get the mark as their series.
/// The order depends neither on records nor on where a piece stands.
fn sort_for_numbering(pieces: &mut [NewPiece]) {
    let mut counts = FxHashMap::<_, usize>::default();
    pieces.iter().for_each(|piece| *counts.entry(sorted_values_ranks(&piece.welds)).or_default() += 1);
    pieces.sort_by_cached_key(|piece| {
        let layout: Vec<_> =
            piece.welds.iter().map(|weld| (weld.values_rank, weld.place.map(millimetre_key))).collect();
        (piece.series.is_none(), Reverse(counts[&sorted_values_ranks(&piece.welds)]), layout)
    });
}

fn sorted_values_ranks(welds: &[PieceWeld]) -> Vec<Option<usize>> {
    let mut values_ranks: Vec<_> = welds.iter().map(|weld| weld.values_rank).collect();
    values_ranks.sort_unstable();
    values_ranks
}

/// Which series of its mark a new piece may join.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Joining {
    /// The mark is numbered for the first time, so a piece with other welds starts a series of its own.
    OnlyEqualSeries,
    /// The mark's numbers are on the steel already, so a piece takes those that fit it best.
    BestSeries,
}

/// The series of one mark that are known so far.
#[derive(Default)]
struct KnownSeries {
    joints: IndexMap<Arc<str>, Joints, FxBuildHasher>,
    /// The indices of the series, by the values of their first piece's welds and then by its [`spread`].
    by_layout: FxHashMap<Vec<Option<usize>>, Nearby<usize>>,
}

/// How far a piece's welds lie from its middle, on average along each axis. No half turn changes that.
fn spread(welds: &[PieceWeld]) -> DVec3 {
    welds.iter().filter_map(|weld| weld.place).map(DVec3::abs).sum::<DVec3>() / welds.len().max(1) as f64
}

impl KnownSeries {
    /// Takes in the welds of a piece that have their joints already.
    fn learn(&mut self, series: &Arc<str>, welds: &[PieceWeld]) {
        let numbered: Vec<_> = welds.iter().filter(|weld| weld.joint.is_some()).copied().collect();
        let turn = self
            .joints
            .get_mut(series)
            .map_or(DVec3::ONE, |joints| joints.fit(&numbered, &JointSet::default()).turn);
        self.add(series, &numbered, turn);
    }

    fn add(&mut self, series: &Arc<str>, welds: &[PieceWeld], turn: DVec3) {
        if !self.joints.contains_key(series) {
            let layouts =
                self.by_layout.entry(sorted_values_ranks(welds)).or_insert_with(|| Nearby::new(SERIES_TRIED));
            layouts.add(spread(welds), self.joints.len());
        }
        self.joints.entry(series.clone()).or_default().learn(welds, turn);
    }

    fn fit(&mut self, series: &Arc<str>, piece: &NewPiece) -> Option<(Arc<str>, Fit)> {
        Some((series.clone(), self.joints.get_mut(series)?.fit(&piece.welds, &piece.has_had)))
    }

    /// The series that a new piece joins, if any.
    fn choose(&mut self, piece: &NewPiece, joining: Joining) -> Option<(Arc<str>, Fit)> {
        let alike = self.by_layout.get_mut(&sorted_values_ranks(&piece.welds)).map(Nearby::build);
        let alike = alike
            .into_iter()
            .flat_map(|layouts| layouts.within(spread(&piece.welds), SAME_JOINT))
            .take(SERIES_TRIED);
        let others =
            0..if joining == Joining::OnlyEqualSeries { 0 } else { self.joints.len().min(SERIES_TRIED) };
        let tried: indexmap::IndexSet<_> = alike.map(|(index, _)| index).chain(others).collect();
        let fits = tried.into_iter().filter_map(|index| {
            let (series, joints) = self.joints.get_index_mut(index)?;
            Some((series.clone(), joints.fit(&piece.welds, &piece.has_had)))
                .filter(|(_, fit)| fit.is_equal || joining == Joining::BestSeries)
        });
        fits.min_by(|(_, one), (_, other)| {
            other.is_equal.cmp(&one.is_equal).then(one.cost.total_cmp(&other.cost))
        })
    }
}
