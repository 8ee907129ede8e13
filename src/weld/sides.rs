//! IFC 4.3 has one size, length, spacing and count for both sides of a joint. A value that only
//! one of two welded sides has, or that they have differently, is held.

use super::builder::{MOST_QUOTED, WeldBuilder};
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
    let concerns = |statement: &Statement, shared: Targets| {
        statement.side.is_some() && statement.claim.about().meets(shared)
    };
    let mut welded = builder.weld.sides.each_ref().map(|side| side.seam.is_welded());
    for statement in
        builder.pending.iter().filter(|statement| SHARED.iter().any(|&shared| concerns(statement, shared)))
    {
        let side = statement.side.unwrap_or_default();
        welded[side] = true;
        if let Claim::Value(target, measure) = &statement.claim {
            builder.weld.sides[side].values.push((*target, measure.clone()));
        } else if statement.claim.about().meets(Targets::SIZES) {
            builder.weld.sides[side].unclear_size = statement.claim.measure().cloned();
        }
    }
    for shared in SHARED.into_iter().filter(|_| welded == [true; 2]) {
        let stated: Vec<_> = builder.pending.iter().filter(|statement| concerns(statement, shared)).collect();
        let is_unclear = |statement: &Statement| matches!(statement.claim, Claim::Unclear { .. });
        let has_match = |statement: &&Statement| {
            stated.iter().any(|other| other.side != statement.side && are_alike(statement, other))
        };
        if stated.iter().all(|statement| is_unclear(statement))
            || stated.len() <= 2 * MOST_QUOTED && stated.iter().all(has_match)
        {
            continue;
        }
        let sources = builder.quote(stated.iter().copied());
        let fact = match stated.iter().all(|statement| statement.side == stated[0].side) {
            true => sentences::sides_differ_in_presence(&sources),
            false => sentences::sides_differ_in_value(&sources),
        };
        let (why, held) = (
            builder.report(fact),
            builder.take(|statement| concerns(statement, shared) && !is_unclear(statement)),
        );
        builder.hold(&held, &why);
    }
}

fn are_alike(one: &Statement, other: &Statement) -> bool {
    let usable = |statement: &'_ Statement| {
        statement.claim.measure().filter(|_| !matches!(statement.claim, Claim::Unclear { .. })).cloned()
    };
    one.claim.about().meets(other.claim.about())
        && usable(one).zip(usable(other)).is_some_and(|(one, other)| one.agrees_with(&other))
}
