//! Reads one weld from all that is said about it.

use super::details::{Detail, Details};
use super::draft::Draft;
use super::seam::Seam;
use super::solid::Shows;
use super::statement::{Assumptions, Claim, Rank, Statement};
use super::target::{Target, Targets};
use super::value::{Basis, Use, Value, Weld};
use super::{check, sides, size, spacing};
use crate::finding::Cell;

/// `sources` has the properties that the statements come from, and `solid` what the weld's own
/// solid shows of a size that has no letter.
pub fn read(
    sources: &[Cell],
    statements: Vec<Statement>,
    details: Details,
    solid: Shows,
    assumed: Assumptions,
) -> Weld {
    let weld = Weld { uses: vec![Use::default(); sources.len()], details, ..Weld::default() };
    let mut draft = Draft { sources, pending: statements, bases: vec![Basis::Stated; sources.len()], weld };
    obey_decisions(&mut draft);
    override_type(&mut draft);
    settle_seams(&mut draft);

    size::letter(&mut draft, solid, assumed.size);
    sides::compare(&mut draft);
    size::hold_unlettered(&mut draft, solid);
    draft.hold_unclear(Targets::ALL);
    // A gap needs the element length, so the spacing comes last.
    Target::all().filter(|&target| target != Target::Spacing).for_each(|target| draft.settle(target));
    spacing::settle(&mut draft, assumed.spacing);

    check::written_values(&mut draft);
    draft.weld
}

/// A person's decision sets aside whatever else speaks of that value.
fn obey_decisions(draft: &mut Draft) {
    let decisions = draft.pending.iter().filter(|said| said.rank >= Rank::Decided);
    // For each target, the lowest rank that still counts.
    let mut floor = [Rank::Legacy; Target::COUNT];
    for said in decisions {
        // An earlier "none" settled what was open then. It does not take a written value away.
        let is_earlier_none = said.rank == Rank::Decided && matches!(said.claim, Claim::Nothing(_));
        let rank = if is_earlier_none { Rank::Written } else { said.rank };
        said.claim
            .about()
            .iter()
            .for_each(|target| floor[target as usize] = floor[target as usize].max(rank));
    }
    let is_overruled = |said: &Statement| {
        let rank = if said.inherited { Rank::Legacy } else { said.rank };
        said.claim.about().iter().any(|target| rank < floor[target as usize])
    };
    // Where one side has a throat and the other a leg, one decision settles both.
    let is_size_of_side =
        |said: &Statement| said.side.is_some() && said.claim.about().meets(Targets::LETTERS);
    let both_sides = draft.pending.iter().any(|said| is_size_of_side(said) && is_overruled(said));
    for said in draft.take(|said| is_overruled(said) || both_sides && is_size_of_side(said)) {
        draft.weld.uses[said.source].set_aside = true;
    }
}

/// The weld's own value replaces its type's, also where its own is held.
fn override_type(draft: &mut Draft) {
    let (mut own, mut lettered, mut unlettered) = ([Targets::default(); 2], Targets::default(), None);
    for said in draft.pending.iter().filter(|said| said.overrides) {
        (0..2)
            .filter(|&side| said.side.is_none_or(|only| only == side))
            .for_each(|side| own[side] |= said.claim.about());
        match said.claim {
            Claim::Size(_) => unlettered = unlettered.or(Some(said.source)),
            _ => lettered |= said.claim.about(),
        }
    }
    let replaced = |said: &Statement| {
        (0..2).any(|side| said.side.is_none_or(|only| only == side) && said.claim.about().meets(own[side]))
    };
    for said in draft.take(|said| said.inherited && replaced(said)) {
        let is_letter = |letter: &Target| said.claim.about() == Targets::of(&[*letter]);
        let letter = Targets::LETTERS.iter().find(is_letter).filter(|&letter| !lettered.contains(letter));
        let used = &mut draft.weld.uses[said.source];
        (used.overridden, used.shadowed) = (true, letter.zip(unlettered));
    }
    // To say that there is nothing has no effect beyond this.
    draft.pending.retain(|said| !matches!(said.claim, Claim::Nothing(_)));
}

fn settle_seams(draft: &mut Draft) {
    draft.hold_unclear(Targets::of(&Target::SEAMS));
    for (side, target) in Target::SEAMS.into_iter().enumerate() {
        draft.settle(target);
        draft.weld.sides[side].seam = match draft.weld.value(target) {
            Value::Unset => Seam::None,
            Value::Certain(known) => Seam::labelled(&known.measure.datum.to_string()),
            Value::Open(_) => Seam::Unknown,
        };
    }
    // An exporter may keep the figures of a side that is not welded, and a fillet's size has a letter.
    let seams = draft.weld.sides.each_ref().map(|side| side.seam);
    draft.weld.details.0.retain(|&(detail, side, _)| match (detail, seams[side]) {
        (Detail::SeamSize, seam) => matches!(seam, Seam::Known(_)) && seam.is_welded() && !seam.is_fillet(),
        (detail, seam) => seam != Seam::None || !Detail::OF_SIDES.contains(&detail),
    });
}
