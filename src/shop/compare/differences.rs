//! The welds that differ between two models. Equal differences are grouped.

use std::cmp::Reverse;

use rayon::prelude::*;

use crate::error::Result;
use crate::finding::natural;
use crate::migrate::Options;
use crate::render::words::Groups;
use crate::shop::identity::{
    Difference, MatchedBy, Matches, OldWeld, Shift, WeldState, differences, match_welds,
};
use crate::shop::numbers::{EarlierNumber, Label, Numbering, UsedNumbers};
use crate::shop::pieces::ranks;
use crate::shop::revision::{RevisedWeld, Revision, coverage};
use crate::shop::survey::{Survey, SurveyedFile};

/// Which welds differ between two models, as `reweld compare` shows it.
#[non_exhaustive]
pub struct Comparison {
    pub(crate) old: Revision,
    pub(crate) new: Revision,
    /// Changed, added and removed welds, each by mark.
    pub(super) groups: Vec<DifferenceGroup>,
    pub(super) unchanged: usize,
    pub(super) by_place: usize,
    /// How far the whole model seems to have been moved.
    pub(super) shift: Option<Shift>,
    /// Whether both models have welds, and none in common.
    pub(super) is_unrelated: bool,
    /// The numbers that the new model gets if the old model's first schedule is its register. They are
    /// worked out only if welds differ and no register was given.
    pub(super) numbering: Option<Numbering>,
    /// The files of the two models, if snapshots may have to be drawn from them.
    pub(super) inputs: [Vec<u8>; 2],
}

/// How a weld differs between two models. Reports list them in the order of these variants.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum DifferenceKind {
    /// Both models have the weld, with other values or in another place.
    Changed,
    /// Only the new model has the weld.
    Added,
    /// Only the old model has the weld.
    Removed,
}

/// The index of a weld in the old model, and in the new. It has at least one.
#[derive(Debug, Clone, Copy)]
pub struct WeldPair {
    pub old: Option<usize>,
    pub new: Option<usize>,
}

struct DifferingPair {
    kind: DifferenceKind,
    values: Vec<Difference>,
    pair: WeldPair,
}

/// Welds of one assembly mark that differ in the same way.
pub struct DifferenceGroup {
    pub kind: DifferenceKind,
    /// The mark is empty if the welds are in no assembly.
    pub mark: String,
    /// The list is empty unless the welds have changed.
    pub values: Vec<Difference>,
    pub welds: Vec<WeldPair>,
}

/// A weld that differs, with the label that it has on the map.
#[derive(Clone, Copy)]
pub struct ComparedWeld<'c> {
    pub weld: RevisedWeld<'c>,
    pub label: &'c Label,
}

impl DifferenceKind {
    pub(super) const ALL: [Self; 3] = [Self::Changed, Self::Added, Self::Removed];

    /// `changed`, `added` or `removed`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Changed => "changed",
            Self::Added => "added",
            Self::Removed => "removed",
        }
    }
}

/// Each weld of a revision with its flags and answers, which is what is compared.
fn states(revision: &Revision) -> Vec<WeldState> {
    let state = |weld: RevisedWeld| WeldState {
        values: weld.merged.values.listing.clone(),
        notes: weld.located.notes(weld.weld()),
        ..weld.located.state.clone()
    };
    (0..revision.welds().len()).into_par_iter().map(|index| state(revision.weld(index))).collect()
}

/// Numbers the welds of `new` as the revision after `old`.
fn numbering_after(old: &Revision, new: &Revision, pairs: &[WeldPair]) -> Numbering {
    let unrecorded = UsedNumbers::default();
    let earlier = pairs.iter().filter_map(|pair| {
        let weld = old.weld(pair.old?);
        Some(EarlierNumber {
            state: &weld.located.state,
            label: &weld.merged.label,
            used: &unrecorded,
            weld: pair.new,
        })
    });
    Numbering::of(&new.survey, &Vec::from_iter(0..new.survey.pieces.len()), &earlier.collect::<Vec<_>>())
}

impl Comparison {
    /// A sheet of decisions must fit one of the two models, and holds for the other as far as it can.
    pub(crate) fn of(old: Survey, new: Survey, options: &Options) -> Result<Self> {
        let (old, new) =
            rayon::join(|| Revision::without_rows(old, options), || Revision::without_rows(new, options));
        let new = if old.merged.wrong_cells.is_empty() { new } else { new.checked()? };
        let (old_states, new_states) = (states(&old), states(&new));
        let old_welds: Vec<_> = old_states.iter().map(|state| OldWeld { state, is_removed: false }).collect();
        let Matches { matches, shift } =
            match_welds(&old_welds, &Vec::from_iter(&new_states), coverage(options).shift_search());
        let mut pairs: Vec<_> =
            (0..old_states.len()).map(|index| WeldPair { old: Some(index), new: None }).collect();
        for (index, found) in matches.iter().enumerate() {
            match found {
                Some(found) => pairs[found.old].new = Some(index),
                None => pairs.push(WeldPair { old: None, new: Some(index) }),
            }
        }
        let differing = pairs.par_iter().filter_map(|&pair| match (pair.old, pair.new) {
            (Some(before), Some(after)) => {
                let shifted = shift.map(|shift| old_states[before].shifted(shift.by));
                let values = differences(
                    shifted.as_ref().unwrap_or(&old_states[before]),
                    &new_states[after],
                    matches[after]?.by,
                );
                (!values.is_empty()).then_some(DifferingPair { kind: DifferenceKind::Changed, values, pair })
            }
            (Some(_), None) => {
                Some(DifferingPair { kind: DifferenceKind::Removed, values: Vec::new(), pair })
            }
            (None, _) => Some(DifferingPair { kind: DifferenceKind::Added, values: Vec::new(), pair }),
        });
        let differing: Vec<_> = differing.collect();
        let mut comparison = Self {
            unchanged: pairs.len() - differing.len(),
            by_place: matches.iter().flatten().filter(|found| found.by == MatchedBy::Place).count(),
            is_unrelated: !old_states.is_empty()
                && !new_states.is_empty()
                && matches.iter().all(Option::is_none),
            groups: Vec::new(),
            numbering: (!differing.is_empty() && new.last.is_none())
                .then(|| numbering_after(&old, &new, &pairs)),
            inputs: Default::default(),
            shift,
            old,
            new,
        };
        comparison.groups = comparison.grouped(differing);
        Ok(comparison)
    }

    fn grouped(&self, differing: Vec<DifferingPair>) -> Vec<DifferenceGroup> {
        let latest: Vec<_> = differing.iter().map(|differing| self.latest_of(differing.pair)).collect();
        // A group shows one pair of symbols, so its welds are alike in all that those show.
        let looks = ranks(latest.iter().map(|(_, weld)| &weld.merged.values.listing));
        let mut groups = Groups::default();
        for ((DifferingPair { kind, values, pair }, (revision, weld)), look) in
            differing.into_iter().zip(latest).zip(looks)
        {
            let piece = &revision.survey.pieces[weld.located.piece];
            let mark = if piece.is_marked { &*piece.mark } else { "" };
            let key = (kind, mark, look, Vec::from_iter(values.iter().map(Difference::key)));
            groups
                .entry(key)
                .or_insert_with(|| DifferenceGroup { kind, mark: mark.to_owned(), values, welds: Vec::new() })
                .welds
                .push(pair);
        }
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort_by_cached_key(|group| {
            (group.kind, group.mark.is_empty(), natural(&group.mark), Reverse(group.welds.len()))
        });
        groups
    }

    /// A weld as it is now, or as it last was, with the revision that has it so.
    fn latest_of(&self, pair: WeldPair) -> (&Revision, RevisedWeld<'_>) {
        let (revision, index) =
            pair.new.map_or((&self.old, pair.old.unwrap_or(0)), |index| (&self.new, index));
        (revision, revision.weld(index))
    }

    pub(super) fn of_kind(&self, kind: DifferenceKind) -> impl Iterator<Item = &DifferenceGroup> {
        self.groups.iter().filter(move |group| group.kind == kind)
    }

    /// Each weld of a group as it is now, or as it last was.
    pub(super) fn latest<'c>(&'c self, group: &'c DifferenceGroup) -> impl Iterator<Item = ComparedWeld<'c>> {
        group.welds.iter().map(|&pair| {
            let (_, weld) = self.latest_of(pair);
            let renumbered =
                self.numbering.as_ref().zip(pair.new).map(|(numbering, new)| numbering.label(new));
            ComparedWeld { weld, label: renumbered.unwrap_or(&weld.merged.label) }
        })
    }

    /// The old model and the new one.
    pub(super) fn files(&self) -> [&SurveyedFile; 2] {
        [&self.old.survey.files[0], &self.new.survey.files[0]]
    }
}
