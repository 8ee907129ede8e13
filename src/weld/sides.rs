//! IFC 4.3 has one size, length, spacing and count for both sides of a joint. A value that only
//! one of two welded sides has, or that they have differently, is held.

use super::builder::{FEW, WeldBuilder};
use super::statement::{Claim, Statement};
use super::target::{Target, Targets};
use crate::finding::sentences;

/// A throat on one side and a leg on the other differ, so the fillet sizes are compared as one.
const SHARED: [Targets; 6] = [
    Targets::of(&Target::FILLET_SIZES),
    Targets::of(&[Target::Width]),
    Targets::of(&[Target::Diameter]),
    Targets::of(&[Target::ElementLength]),
    Targets::of(&[Target::Spacing]),
    Targets::of(&[Target::Count]),
];

pub fn compare(builder: &mut WeldBuilder) {
    let concerns =
        |said: &Statement, shared: Targets| said.side.is_some() && said.claim.about().meets(shared);
    let mut welded = builder.weld.sides.each_ref().map(|side| side.seam.is_welded());
    for said in builder.pending.iter().filter(|said| SHARED.iter().any(|&shared| concerns(said, shared))) {
        let side = said.side.unwrap_or_default();
        welded[side] = true;
        if let Claim::Value(target, measure) = &said.claim {
            builder.weld.sides[side].own.push((*target, measure.clone()));
        } else if said.claim.about().meets(Targets::SIZES) {
            builder.weld.sides[side].unclear_size = said.claim.measure().cloned();
        }
    }
    for shared in SHARED.into_iter().filter(|_| welded == [true; 2]) {
        let stated: Vec<_> = builder.pending.iter().filter(|said| concerns(said, shared)).collect();
        let is_unclear = |said: &Statement| matches!(said.claim, Claim::Unclear { .. });
        let has_match =
            |said: &&Statement| stated.iter().any(|other| other.side != said.side && are_alike(said, other));
        if stated.iter().all(|said| is_unclear(said))
            || stated.len() <= 2 * FEW && stated.iter().all(has_match)
        {
            continue;
        }
        let sources = builder.quote(stated.iter().copied());
        let fact = match stated.iter().all(|said| said.side == stated[0].side) {
            true => sentences::sides_differ_in_presence(&sources),
            false => sentences::sides_differ_in_value(&sources),
        };
        let (why, held) =
            (builder.say(fact), builder.take(|said| concerns(said, shared) && !is_unclear(said)));
        builder.hold(&held, &why);
    }
}

fn are_alike(one: &Statement, other: &Statement) -> bool {
    let usable = |said: &'_ Statement| {
        said.claim.measure().filter(|_| !matches!(said.claim, Claim::Unclear { .. })).cloned()
    };
    one.claim.about().meets(other.claim.about())
        && usable(one).zip(usable(other)).is_some_and(|(one, other)| one.agrees_with(&other))
}
