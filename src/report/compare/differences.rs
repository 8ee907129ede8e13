//! Matches the welds of two models by GlobalId, and finds what differs. Equal differences are grouped.

use std::borrow::Cow;
use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;
use smallvec::SmallVec;

use crate::finding::{Datum, natural};
use crate::migrate::welds::Occurrence;
use crate::report::run::{File, Run};
use crate::report::summary::Groups;
use crate::weld::loose::rounded;
use crate::weld::{Detail, Listing};

/// Lengths agree within this share, or within `SAME_LENGTH` for those that come from a shape.
const SAME_VALUE: f64 = 2e-5;
const SAME_LENGTH: f64 = 0.01;

pub struct Comparison<'r> {
    pub run: &'r Run,
    /// Removed, added and changed welds, each by mark.
    pub groups: Vec<Group<'r>>,
    pub unchanged: usize,
    /// Both have welds, and none in common.
    pub is_unrelated: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Changed,
    Added,
    Removed,
}

/// Welds of one assembly mark that differ in the same way.
pub struct Group<'r> {
    pub kind: Kind,
    /// Empty if they are in no assembly.
    pub mark: &'r str,
    /// Empty unless they are changed.
    pub values: Vec<Difference>,
    pub welds: Vec<Pair<'r>>,
}

/// The old weld and the new one.
pub type Pair<'r> = [Option<&'r Occurrence>; 2];

/// Lengths are in millimetres.
#[derive(Debug, Clone, Serialize)]
pub struct Difference {
    pub name: Cow<'static, str>,
    pub old: Option<Datum>,
    pub new: Option<Datum>,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Changed, Self::Added, Self::Removed];

    pub fn name(self) -> &'static str {
        ["changed", "added", "removed"][self as usize]
    }
}

impl<'r> Group<'r> {
    /// Each weld as it is now, or as it last was.
    pub fn latest(&self) -> impl Iterator<Item = &'r Occurrence> {
        self.welds.iter().filter_map(|[old, new]| new.or(*old))
    }
}

impl<'r> Comparison<'r> {
    /// `run` has the surveys of the old and the new model.
    pub fn of(run: &'r Run) -> Self {
        let [old, new] = [0, 1].map(|index| run.files.get(index).map_or(&[][..], File::welds));
        let pairs = pair(old, new);
        let listings = [old, new].map(|welds| {
            let distinct: FxHashMap<_, _> =
                welds.iter().map(|weld| (weld.outcome.number, weld.weld())).collect();
            distinct
                .into_par_iter()
                .map(|(number, weld)| (number, weld.listing()))
                .collect::<FxHashMap<_, _>>()
        });
        let differing = pairs.par_iter().filter_map(|&pair| {
            let (kind, values) = match pair {
                [Some(old), Some(new)] => (
                    Kind::Changed,
                    differences(
                        [old, new],
                        [&listings[0][&old.outcome.number], &listings[1][&new.outcome.number]],
                    ),
                ),
                [old, _] => (if old.is_some() { Kind::Removed } else { Kind::Added }, Vec::new()),
            };
            let index = usize::from(kind != Kind::Removed);
            let weld = pair[index].filter(|_| kind != Kind::Changed || !values.is_empty())?;
            let sheet = run.files[index].report.as_ref()?.sheets.get(weld.site.as_ref()?.sheet)?;
            let mark =
                if sheet.groups.first().is_some_and(|group| group.is_marked) { &*sheet.mark } else { "" };
            // A group shows one pair of symbols, so its welds are alike in all that those show.
            let likeness = format!("{values:?}{:?}", listings[index][&weld.outcome.number]);
            Some(((kind, mark, likeness), values, pair))
        });
        let mut groups = Groups::default();
        for ((kind, mark, likeness), values, pair) in differing.collect::<Vec<_>>() {
            groups
                .entry((kind, mark, likeness))
                .or_insert_with(|| Group { kind, mark, values, welds: Vec::new() })
                .welds
                .push(pair);
        }
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort_by_cached_key(|group| {
            (group.kind, group.mark.is_empty(), natural(group.mark), Reverse(group.welds.len()))
        });
        let unchanged = pairs.len() - groups.iter().map(|group| group.welds.len()).sum::<usize>();
        Self {
            run,
            groups,
            unchanged,
            is_unrelated: !old.is_empty() && !new.is_empty() && pairs.len() == old.len() + new.len(),
        }
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Group<'r>> {
        self.groups.iter().filter(move |group| group.kind == kind)
    }
}

/// Welds that share a GlobalId within one model are matched in their order.
fn pair<'r>(old: &'r [Occurrence], new: &'r [Occurrence]) -> Vec<Pair<'r>> {
    let mut waiting = FxHashMap::<&str, SmallVec<[usize; 1]>>::default();
    old.iter()
        .enumerate()
        .rev()
        .for_each(|(index, weld)| waiting.entry(weld.global_id()).or_default().push(index));
    let mut pairs: Vec<_> = old.iter().map(|weld| [Some(weld), None]).collect();
    for weld in new {
        match waiting.get_mut(weld.global_id()).and_then(SmallVec::pop) {
            Some(index) => pairs[index][1] = Some(weld),
            None => pairs.push([None, Some(weld)]),
        }
    }
    pairs
}

fn differences(welds: [&Occurrence; 2], listings: [&Listing; 2]) -> Vec<Difference> {
    let mut all = Vec::new();
    let mut compare = |name: &Cow<'static, str>, [old, new]: [Option<&Datum>; 2], slack: f64| {
        let is_same = match (old, new) {
            (Some(Datum::Real(old)), Some(Datum::Real(new))) => {
                (old - new).abs() <= slack.max(SAME_VALUE * old.abs())
            }
            _ => old == new,
        };
        all.extend((!is_same).then(|| Difference {
            name: name.clone(),
            old: old.cloned(),
            new: new.cloned(),
        }));
    };
    let get = |side: usize, name: &str| {
        listings[side].iter().find(|(known, _)| known == name).map(|(_, value)| value)
    };
    for (name, _) in listings[0].iter().chain(listings[1].iter().filter(|(name, _)| get(0, name).is_none())) {
        compare(name, [get(0, name), get(1, name)], 0.0);
    }
    let [Some(old), Some(new)] = welds.map(|weld| weld.site.as_deref()) else { return all };
    let lengths = [old, new].map(|site| site.quantity.length.map(|length| Datum::Real(rounded(length, 6))));
    compare(&"Length".into(), lengths.each_ref().map(Option::as_ref), SAME_LENGTH);
    for detail in [Detail::WeldId, Detail::Wps, Detail::Grade, Detail::TestMethod, Detail::Description] {
        compare(
            &detail.heading().into(),
            [old, new].map(|site| site.notes.get(detail).map(|note| &note.datum)),
            0.0,
        );
    }
    if old.part_ids != new.part_ids {
        // Other parts may have the same names.
        let same_names = old.part_names == new.part_names;
        let parts = [old, new].map(|site| {
            (!site.parts.is_empty()).then(|| {
                Datum::Text(if same_names { &site.part_ids } else { &site.part_names }.join(" + ").into())
            })
        });
        compare(&"Parts".into(), parts.each_ref().map(Option::as_ref), 0.0);
    }
    all
}
