//! Decides which set gets which value, once every weld is read.
//!
//! A type's weld data is migrated on the type, if each of its welds then reads right. Otherwise all of
//! it goes down to the welds, as if it were their own; only a set that is merely read stays.
//!
//! For example, a type has `d = 6`, and its welds W1 and W2 each state their own seam:
//!
//! | W1 | W2 | what `d` is | where it is written |
//! |---|---|---|---|
//! | Plug | Spot | a diameter for both | `WeldDiameter = 6` on the type |
//! | Plug | Fillet | a diameter for W1, a size with no letter for W2 | `WeldDiameter = 6` on W1; `d` goes down to W2, and is held there |

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::interpretation::{Interpretation, Origin};
use super::placement::{Placement, Step};
use super::property_outcome::{PlacedProperty, PropertyOutcome, assemble, property_outcome};
use super::read::Reading;
use crate::finding::Action;
use crate::weld::{Target, Targets};

/// How the holders of one interpretation use it.
#[derive(Clone, Copy)]
struct Usage {
    /// The index of the interpretation of their type, if they have one.
    of_type: Option<usize>,
    /// Whether the owners are types whose sets stay as they are.
    is_read_only: bool,
}

/// Where the weld data of a type ends up.
#[derive(Clone, Copy, PartialEq, Eq)]
enum TypeData {
    StaysOnType,
    GoesToWelds,
}

struct PlacedType {
    placement: Placement,
    data: TypeData,
}

/// The placement of each interpretation that some holder has, by its index.
pub fn place(reading: &Reading) -> Vec<Option<Placement>> {
    let interpretations = &reading.interpretations;
    let mut usages = vec![None; interpretations.len()];
    for holder in &reading.holders {
        let of_type = reading.type_of(holder).map(|found| found.interpretation as usize);
        usages[holder.interpretation as usize] = Some(Usage { of_type, is_read_only: holder.read_only });
    }
    let mut welds_by_type = FxHashMap::<usize, Vec<&Interpretation>>::default();
    for (weld, usage) in interpretations.iter().zip(&usages) {
        if let Some(Usage { of_type: Some(of_type), .. }) = usage {
            welds_by_type.entry(*of_type).or_default().push(weld);
        }
    }
    let place_type = |(index, welds): (usize, Vec<&Interpretation>)| {
        let (alone, is_read_only) =
            (&interpretations[index], usages[index].is_some_and(|usage| usage.is_read_only));
        let placed = if is_read_only {
            PlacedType { placement: Placement::default(), data: TypeData::GoesToWelds }
        } else if let Some(placement) = on_type(alone, &welds) {
            PlacedType { placement, data: TypeData::StaysOnType }
        } else {
            PlacedType { placement: emptied(alone, &welds), data: TypeData::GoesToWelds }
        };
        (index, placed)
    };
    let types: FxHashMap<_, _> = welds_by_type.into_par_iter().map(place_type).collect();
    let place_weld = |(index, usage): (usize, &Option<Usage>)| {
        let type_data = usage.as_ref()?.of_type.map_or(TypeData::GoesToWelds, |of_type| types[&of_type].data);
        (!types.contains_key(&index)).then(|| on_weld(&interpretations[index], type_data))
    };
    let mut all: Vec<_> = usages.par_iter().enumerate().map(place_weld).collect();
    types.into_iter().for_each(|(index, placed)| all[index] = Some(placed.placement));
    all
}

/// The type's own placement, if each of its welds reads right with that.
fn on_type(alone: &Interpretation, welds: &[&Interpretation]) -> Option<Placement> {
    let parts = alone.origins.iter().enumerate().map(|(source, origin)| {
        Some(PlacedProperty {
            origin: origin.clone(),
            outcome: common_outcome(alone, source, welds)?,
            on_type: false,
        })
    });
    let placement = assemble(parts.collect::<Option<Vec<_>>>()?);
    let inherits_right = |interpretation: &&Interpretation| {
        let own = on_weld(interpretation, TypeData::StaysOnType);
        Target::all().all(|target| {
            let found = own.get(target).or(placement.get(target)).map(|written| &written.measure);
            found == interpretation.weld.value(target).written().map(|known| &known.measure)
        })
    };
    welds.iter().all(inherits_right).then_some(placement)
}

/// What every weld that uses a property of its type makes of that, if they agree.
fn common_outcome(
    alone: &Interpretation,
    source: usize,
    welds: &[&Interpretation],
) -> Option<PropertyOutcome> {
    let origin = &alone.origins[source];
    let property_outcomes: Vec<_> = welds
        .iter()
        .filter_map(|interpretation| {
            property_outcome(interpretation, interpretation.first_inherited + source)
        })
        .collect();
    // If no weld uses it, it moves only where its meaning needs no weld.
    let unused = || {
        let own = property_outcome(alone, source)
            .filter(|own| !own.is_held && !origin.read_only && (origin.is_plain || own.values.is_empty()));
        own.unwrap_or(PropertyOutcome {
            stays: true,
            is_left: !origin.read_only,
            ..PropertyOutcome::default()
        })
    };
    let common = property_outcomes
        .iter()
        .find(|own| own.is_held)
        .or(property_outcomes.first())
        .cloned()
        .unwrap_or_else(unused);
    // Once the weld's own property has moved, one that it replaced or was read by would read otherwise.
    let is_replaced = property_outcomes.len() < welds.len()
        && (common.is_held || common.is_left || !common.values.is_empty());
    let is_bound = common.is_held
        && welds
            .iter()
            .any(|interpretation| interpretation.origins[interpretation.first_inherited + source].is_bound);
    let comes_back = common.stays && !origin.read_only && is_replaced || is_bound;
    (!comes_back && property_outcomes.iter().all(|own| own.is_like(&common))).then_some(common)
}

/// A type whose data has gone down. The report keeps what no weld takes.
fn emptied(alone: &Interpretation, welds: &[&Interpretation]) -> Placement {
    let step = |(source, origin): (usize, &Origin)| {
        let is_taken = welds.iter().any(|interpretation| {
            !interpretation.weld.uses[interpretation.first_inherited + source].overridden
        });
        let action = if is_taken { Action::Unchanged } else { Action::Replaced };
        Step {
            origin: origin.clone(),
            action,
            targets: Targets::default(),
            stays: false,
            on_type: false,
            must_not_override: false,
        }
    };
    let going = alone.origins.iter().enumerate().filter(|(_, origin)| !origin.read_only);
    Placement { values: Vec::new(), steps: going.map(step).collect() }
}

fn on_weld(interpretation: &Interpretation, type_data: TypeData) -> Placement {
    let type_keeps = type_data == TypeData::StaysOnType;
    let uses = &interpretation.weld.uses;
    let kept = || {
        interpretation
            .origins
            .iter()
            .zip(uses)
            .filter(|(origin, _)| origin.inherited && (type_keeps || origin.read_only))
    };
    // What goes down would override the set that stays, and so settle what is held beside that.
    let overrides_kept = kept().next().is_some() && uses.iter().any(|used| !used.held.is_empty());
    // Or it would contradict the weld, which overrides a part of it.
    let contradicts = interpretation.origins.iter().enumerate().any(|(source, origin)| {
        origin.is_partial
            && !origin.read_only
            && property_outcome(interpretation, source).is_some_and(|own| own.stays)
    });
    let must_not_override = !type_keeps && (overrides_kept || contradicts);
    // A size with no letter overrides both letters of the type. It stays, since under one it would not.
    let shadowing = kept().find_map(|(_, used)| {
        used.shadowed.filter(|shadowed| !uses[shadowed.by_source].gave.contains(shadowed.letter))
    });
    let part = |(source, origin): (usize, &Origin)| {
        let mut outcome = property_outcome(interpretation, source)?;
        outcome.stays |= shadowing.is_some_and(|shadowed| shadowed.by_source == source);
        outcome.must_not_override = must_not_override && origin.inherited;
        Some(PlacedProperty { origin: origin.clone(), outcome, on_type: type_keeps && origin.inherited })
    };
    assemble(interpretation.origins.iter().enumerate().filter_map(part).collect())
}
