//! Reads one weld from all that is said about it.

use super::builder::WeldBuilder;
use super::details::{Detail, DetailValue, Details};
use super::seam::Seam;

use super::statement::{Circumstances, Claim, Rank, Statement};
use super::target::{Target, Targets};
use super::value::{Basis, Shadowed, SourceUse, ValueState, Weld};
use super::{plausibility, sides, size, spacing, witness};
use crate::finding::NamedValue;

/// `sources` has the properties that the statements come from.
pub fn read(
    sources: &[NamedValue],
    statements: Vec<Statement>,
    details: Details,
    circumstances: Circumstances,
) -> Weld {
    let weld = Weld { uses: vec![SourceUse::default(); sources.len()], details, ..Weld::default() };
    let mut builder = WeldBuilder {
        sources,
        circumstances,
        pending: statements,
        bases: vec![Basis::Stated; sources.len()],
        weld,
    };
    obey_decisions(&mut builder);
    override_type(&mut builder);
    settle_seams(&mut builder);

    size::letter(&mut builder);
    sides::compare(&mut builder);
    size::hold_unlettered(&mut builder);
    builder.hold_unclear(Targets::ALL);
    // A gap needs the element length, so the spacing comes last.
    Target::all().filter(|&target| target != Target::Spacing).for_each(|target| builder.settle(target));
    spacing::settle(&mut builder);

    plausibility::written_values(&mut builder);
    witness::check_against_rest_of_weld(&mut builder);
    builder.weld
}

/// A person's decision sets aside whatever else speaks of that value.
fn obey_decisions(builder: &mut WeldBuilder) {
    let decisions = builder.pending.iter().filter(|statement| statement.rank >= Rank::Decided);
    // For each target, the lowest rank that still counts.
    let mut floor = [Rank::Legacy; Target::COUNT];
    for statement in decisions {
        if let Claim::Nothing(target) = statement.claim {
            builder.weld.decided_none |= Targets::of(&[target]);
        }
        // An earlier "none" settled what was open then. It does not take a written value away.
        let is_earlier_none = statement.rank == Rank::Decided && matches!(statement.claim, Claim::Nothing(_));
        let rank = if is_earlier_none { Rank::Written } else { statement.rank };
        statement
            .claim
            .about()
            .iter()
            .for_each(|target| floor[target as usize] = floor[target as usize].max(rank));
    }
    let is_overruled = |statement: &Statement| {
        let rank = if statement.inherited { Rank::Legacy } else { statement.rank };
        statement.claim.about().iter().any(|target| rank < floor[target as usize])
    };
    // Where one side has a throat and the other a leg, one decision settles both.
    let is_size_of_side =
        |statement: &Statement| statement.side.is_some() && statement.claim.about().meets(Targets::LETTERS);
    let both_sides =
        builder.pending.iter().any(|statement| is_size_of_side(statement) && is_overruled(statement));
    for statement in
        builder.take(|statement| is_overruled(statement) || both_sides && is_size_of_side(statement))
    {
        builder.weld.uses[statement.source].set_aside = true;
    }
}

/// The weld's own value replaces its type's, also where its own is held.
fn override_type(builder: &mut WeldBuilder) {
    // For each side, the values that the weld states itself.
    let mut own = [Targets::default(); 2];
    // The values that it states by name, and the source of its first size with no letter.
    let (mut lettered, mut unlettered) = (Targets::default(), None);
    let overriding = || builder.pending.iter().filter(|statement| statement.overrides);
    let of_sides = [0, 1].map(|side| {
        overriding()
            .filter(|statement| statement.side == Some(side))
            .flat_map(|statement| statement.claim.about().iter())
            .collect::<Targets>()
    });
    for statement in overriding() {
        // A weld that states one side keeps its type's other, since a value of both may have come from these.
        let is_of_both = |side: usize| of_sides[1 - side].meets(statement.claim.about());
        (0..2)
            .filter(|&side| statement.side.map_or(!is_of_both(side), |only| only == side))
            .for_each(|side| own[side] |= statement.claim.about());
        match statement.claim {
            Claim::Size(_) => unlettered = unlettered.or(Some(statement.source)),
            _ => lettered |= statement.claim.about(),
        }
    }
    let is_of_type =
        |statement: &Statement| statement.inherited || !statement.overrides && statement.rank == Rank::Legacy;
    let replaced = |statement: &Statement| {
        (0..2).any(|side| {
            statement.side.is_none_or(|only| only == side) && statement.claim.about().meets(own[side])
        })
    };
    for statement in builder.take(|statement| is_of_type(statement) && replaced(statement)) {
        let is_letter = |letter: &Target| statement.claim.about() == Targets::of(&[*letter]);
        let letter = Targets::LETTERS.iter().find(is_letter).filter(|&letter| !lettered.contains(letter));
        let used = &mut builder.weld.uses[statement.source];
        used.overridden = true;
        used.shadowed = letter.zip(unlettered).map(|(letter, by_source)| Shadowed { letter, by_source });
    }
    // To say that there is nothing has no effect beyond this.
    builder.pending.retain(|statement| !matches!(statement.claim, Claim::Nothing(_)));
}

fn settle_seams(builder: &mut WeldBuilder) {
    builder.hold_unclear(Targets::of(&Target::SEAMS));
    for (side, target) in Target::SEAMS.into_iter().enumerate() {
        builder.settle(target);
        builder.weld.sides[side].seam = match builder.weld.value(target) {
            ValueState::Unset => Seam::None,
            ValueState::Certain(known) => Seam::labelled(&known.measure.datum.to_string()),
            ValueState::Open(_) => Seam::Unknown,
        };
    }
    // An exporter may keep the figures of a side that is not welded, and a fillet's size has a letter.
    let seams = builder.weld.sides.each_ref().map(|side| side.seam);
    builder.weld.details.0.retain(|&DetailValue { detail, side, .. }| match (detail, seams[side]) {
        (Detail::SeamSize, seam) => matches!(seam, Seam::Known(_)) && seam.is_welded() && !seam.is_fillet(),
        (detail, seam) => seam != Seam::None || !Detail::OF_SIDES.contains(&detail),
    });
}
