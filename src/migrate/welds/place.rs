//! Decides which set gets which value, once every weld is read.
//!
//! A property of a type stays on the type, moved or held, where every weld of that type reads
//! right with it. Otherwise it goes down to the welds that inherit it.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::case::{Case, Origin};
use super::fate::{Fate, assemble, fate};
use super::placement::{Placement, Step};
use super::read::Reading;
use crate::finding::Action;
use crate::mapping::UNCONFIRMED;
use crate::weld::{Measure, Target, Targets, Use};

/// What becomes of a property of a type.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Stays,
    GoesDown,
    /// It stays, and the welds that can use it get its value too.
    IsCopied,
}

/// The placement of each case that some holder has.
pub fn place(reading: &Reading) -> Vec<Option<Placement>> {
    // For each case in use: the case of its type, and whether it is a type that keeps its sets.
    let mut used = vec![None; reading.cases.len()];
    for holder in &reading.holders {
        used[holder.case as usize] =
            Some((reading.type_of(holder).map(|found| found.case as usize), holder.read_only));
    }
    let mut heirs = FxHashMap::<usize, Vec<&Case>>::default();
    for (case, type_case) in
        used.iter().enumerate().filter_map(|(case, used)| Some((case, used.as_ref()?.0?)))
    {
        heirs.entry(type_case).or_default().push(&reading.cases[case]);
    }
    let of_type = |(case, welds): (usize, Vec<&Case>)| match used[case] {
        Some((_, true)) => {
            (case, (Placement::default(), vec![Way::GoesDown; reading.cases[case].origins.len()]))
        }
        _ => (case, place_type(&reading.cases[case], &welds)),
    };
    let mut types: FxHashMap<_, _> = heirs.into_par_iter().map(of_type).collect();
    let of_weld = |(case, used): (usize, &Option<(Option<usize>, bool)>)| {
        let of_type = used.as_ref()?.0.and_then(|type_case| types.get(&type_case));
        (!types.contains_key(&case)).then(|| place_weld(&reading.cases[case], of_type))
    };
    let mut all: Vec<_> = used.par_iter().enumerate().map(of_weld).collect();
    types.drain().for_each(|(case, (placement, _))| all[case] = Some(placement));
    all
}

/// The type's own placement, and the way of each of its properties.
fn place_type(alone: &Case, welds: &[&Case]) -> (Placement, Vec<Way>) {
    let mut ways = vec![Way::Stays; alone.origins.len()];
    loop {
        let placement = place_type_with(alone, welds, &mut ways);
        if !welds.iter().fold(false, |any, case| keep_rivals_level(case, &mut ways) | any) {
            return (placement, ways);
        }
    }
}

/// The properties of a weld's type, each with the use that the weld makes of it.
fn inherited(case: &Case) -> impl Iterator<Item = (&Origin, &Use)> + Clone {
    case.origins.iter().zip(&case.weld.uses).skip(case.first_inherited)
}

/// Any size may be the rival of any other.
fn widened(targets: Targets) -> Targets {
    if targets.meets(Targets::SIZES) { targets | Targets::SIZES } else { targets }
}

/// What a weld needs, so that a later run reads the same in what its type keeps: the values that must
/// not override that, and a size that must stay, since under one letter it would not override the other.
fn beside_type(case: &Case, ways: &[Way]) -> (Targets, Option<usize>) {
    let (mut level, mut shadowing, uses) = (Targets::default(), None, &case.weld.uses);
    for ((origin, used), &way) in inherited(case).zip(ways) {
        if way == Way::GoesDown && !origin.read_only {
            continue;
        }
        if !used.held.is_empty() {
            level |= widened(used.gave | used.held);
        }
        if origin.is_needed {
            level |= used.gave | Targets::of(&Target::SEAMS);
        }
        let shadowed = used.shadowed.filter(|&(letter, source)| !uses[source].gave.contains(letter));
        shadowing = shadowing.or(shadowed.map(|(_, source)| source));
    }
    (level, shadowing)
}

/// What goes down is the weld's own in the next run, and would replace a rival that stays on the
/// type. So where either is held, both go, or both stay if one cannot. Says whether a way changed.
fn keep_rivals_level(case: &Case, ways: &mut [Way]) -> bool {
    let inherited = inherited(case)
        .map(|(origin, used)| (origin.read_only, widened(used.gave | used.held), widened(used.held)));
    let (mut fixed, mut going, mut going_held) = <(Targets, Targets, Targets)>::default();
    for ((read_only, about, held), &way) in inherited.clone().zip(&*ways) {
        match way {
            _ if read_only => fixed |= about,
            Way::IsCopied => fixed |= held,
            Way::GoesDown => (going, going_held) = (going | about, going_held | held),
            Way::Stays => {}
        }
    }
    let mut any = false;
    for ((_, about, held), way) in inherited.zip(ways).filter(|((read_only, ..), _)| !read_only) {
        *way = match *way {
            Way::Stays if about.meets(going_held) || held.meets(going) => Way::GoesDown,
            Way::GoesDown if held.meets(fixed) => Way::IsCopied,
            _ => continue,
        };
        any = true;
    }
    any
}

/// Of the properties that are to stay, those go down that some weld would read wrong.
fn place_type_with(alone: &Case, welds: &[&Case], ways: &mut [Way]) -> Placement {
    let mut values: [Option<(Measure, &str)>; Target::COUNT] = Default::default();
    let mut fates = vec![None; alone.origins.len()];
    let everywhere: Targets = Target::all()
        .filter(|&target| welds.iter().all(|case| case.weld.value(target).written().is_some()))
        .collect();
    // What is written already has the first claim to its name.
    let mut order: Vec<_> = alone.origins.iter().enumerate().collect();
    order.sort_by_key(|(_, origin)| origin.stored.given.written.is_none());
    for (source, origin) in order {
        // A weld that has no such value would inherit a wrong one.
        let fits = |fate: &Fate| {
            let is_free = |target: Target, value: (&Measure, &str)| {
                values[target as usize].as_ref().is_none_or(|(known, mark)| (known, *mark) == value)
            };
            fate.values.iter().all(|(target, measure, mark, _)| {
                everywhere.contains(*target) && is_free(*target, (measure, mark))
            })
        };
        let inherited: Vec<_> = welds
            .iter()
            .filter_map(|case| {
                Some((
                    fate(case, case.first_inherited + source)?,
                    case.origins[case.first_inherited + source].is_bound,
                ))
            })
            .collect();
        let chosen = if ways[source] != Way::Stays {
            (ways[source] == Way::IsCopied).then(|| Fate { stays: true, is_held: true, ..Fate::default() })
        } else if inherited.is_empty() {
            // No weld reads it, so it moves only if its meaning needs no weld.
            let unused = Fate { stays: true, is_left: !origin.read_only, ..Fate::default() };
            Some(
                fate(alone, source)
                    .filter(|fate| {
                        !fate.is_held
                            && !origin.read_only
                            && (origin.is_plain || fate.values.is_empty())
                            && fits(fate)
                    })
                    .unwrap_or(unused),
            )
        } else {
            agreed(inherited).filter(fits)
        };
        for (target, measure, mark, _) in chosen.iter().flat_map(|fate| &fate.values) {
            values[*target as usize] = Some((measure.clone(), mark));
        }
        ways[source] = if chosen.is_none() { Way::GoesDown } else { ways[source] };
        fates[source] = chosen;
    }
    let mut placement = assemble(
        alone.origins.iter().zip(fates).filter_map(|(origin, fate)| Some((origin.clone(), fate?, false))),
    );
    for (origin, _) in
        alone.origins.iter().zip(ways).filter(|(origin, way)| **way == Way::GoesDown && !origin.read_only)
    {
        placement.steps.push(Step {
            origin: origin.clone(),
            action: Action::Unchanged,
            targets: Targets::default(),
            stays: false,
            on_type: false,
        });
    }
    placement
}

/// The fate that all of these welds give a property of their type, if they agree.
fn agreed(fates: Vec<(Fate, bool)>) -> Option<Fate> {
    let mut fates =
        fates.into_iter().map(|(fate, is_bound)| Some(fate).filter(|fate| !(is_bound && fate.is_held)));
    let mut all = fates.next()??;
    for fate in fates {
        let fate = fate.filter(|fate| fate.stays == all.stays)?;
        // What one weld holds, another may not get from the type.
        if fate.values.is_empty() != all.values.is_empty() {
            return None;
        }
        for value in fate.values {
            match all.values.iter().find(|known| known.0 == value.0) {
                None => all.values.push(value),
                Some(known) if (&known.1, known.2) == (&value.1, value.2) => {}
                Some(_) => return None,
            }
        }
        all.is_held |= fate.is_held;
    }
    Some(all)
}

fn place_weld(case: &Case, of_type: Option<&(Placement, Vec<Way>)>) -> Placement {
    let (level, shadowing) = beside_type(case, of_type.map_or(&[], |(_, ways)| ways));
    let part = |(source, mut origin): (usize, Origin)| {
        let mut fate = fate(case, source)?;
        fate.stays |= shadowing == Some(source);
        let Some((placement, ways)) = of_type.filter(|_| origin.inherited) else {
            return Some((origin, fate, false));
        };
        let way = ways[source - case.first_inherited];
        let on_type = way == Way::Stays;
        fate.level = level;
        if way == Way::IsCopied {
            (origin.read_only, fate.stays) = (true, true);
        }
        if !on_type {
            // Another property may give the type the same value.
            let is_new = |(target, measure, mark, _): &(Target, Measure, &str, bool)| {
                placement.get(*target).is_none_or(|known| {
                    known.measure != *measure
                        || !known.description.ends_with(mark)
                        || mark.is_empty() && known.description.ends_with(UNCONFIRMED)
                })
            };
            // What the weld keeps of its source, that source or its description, needs a value of its own.
            let keeps_source =
                !origin.read_only && (fate.stays || !origin.stored.given.own_description().is_empty());
            fate.values.retain(|value| keeps_source || is_new(value));
        }
        Some((origin, fate, on_type))
    };
    assemble(case.origins.iter().cloned().enumerate().filter_map(part))
}
