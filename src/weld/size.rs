//! A fillet size with no letter is the throat in Europe and the leg in the US, 41 % apart.

use super::assumption::Assumption;
use super::measure::Measure;
use super::statement::{Claim, Statement};
use super::target::{Target, Targets};
use super::value::Basis;
use super::weighing::{FEW, Weighing};
use crate::finding::{Code, Remedy, fact};

fn is_unlettered(said: &Statement) -> bool {
    matches!(said.claim, Claim::Size(_))
}

fn word(letter: Target) -> &'static str {
    if letter == Target::Throat { "throat" } else { "leg" }
}

fn shown(weighing: &Weighing, size: &Measure) -> Option<Target> {
    weighing.setting.bars?.letter(size.millimetres()?)
}

/// Gives each such size its letter: that of an equal size of the weld, which an earlier run
/// may have written, or else the one that the user assumes.
pub fn letter(weighing: &mut Weighing) {
    let (unlettered, assumed) = (weighing.take(is_unlettered), weighing.setting.assumed);
    let lettered = |said: &Statement| match &said.claim {
        Claim::Value(letter, size) if Targets::LETTERS.contains(*letter) => {
            Some((*letter, size.clone(), said.side))
        }
        _ => None,
    };
    let lettered: Vec<_> = weighing.pending.iter().filter_map(lettered).take(FEW).collect();
    let mut warned = false;
    for mut said in unlettered {
        let Claim::Size(size) = said.claim.clone() else { continue };
        let shown = shown(weighing, &size);
        let wanted = assumed.letter().or(shown.filter(|_| assumed.has(Assumption::SizeAsModelled)));
        let shown = shown.filter(|_| !assumed.has(Assumption::SolidsAreNominal));
        // One side's letter says nothing of the other's.
        let others = lettered.iter().filter(|(.., side)| side.is_none() || said.side.is_none());
        let equal = others.filter(|(_, other, _)| other.agrees_with(&size)).map(|&(letter, ..)| letter);
        let stated = equal.clone().max_by_key(|&letter| (Some(letter) == shown, letter == Target::Leg));
        if let Some(letter) = stated.or(wanted) {
            let (sources, taken) = (weighing.quote([&said]), word(letter));
            let warning = match (shown, wanted) {
                (Some(other), _) if other != letter => Some(fact!(
                    Code::SizeContradicted,
                    "{sources} is taken as the {taken}, but the weld's solid shows a {shown} of that size",
                    sources,
                    taken,
                    shown = word(other)
                )),
                (None, Some(other)) if other != letter && !equal.clone().any(|own| own == other) => Some(
                    fact!(
                        Code::ValueConflict,
                        "{sources} is already the {taken}, so it does not become the {assumed}",
                        sources,
                        taken,
                        assumed = word(other)
                    )
                    .remedied_by(Remedy::WITHOUT_ASSUMPTION),
                ),
                _ => None,
            };
            warning.filter(|_| !std::mem::replace(&mut warned, true)).map(|warning| weighing.say(warning));
            weighing.bases[said.source] = if stated.is_some() { Basis::Stated } else { Basis::Assumed };
            said.claim = Claim::Value(letter, size);
        }
        weighing.pending.push(said);
    }
}

/// Holds the sizes that still have no letter, and says what the solid shows.
pub fn hold_unlettered(weighing: &mut Weighing) {
    let unlettered = weighing.take(is_unlettered);
    let Some(size) = unlettered.first().and_then(|said| said.claim.measure()) else { return };
    let sources = weighing.quote(&unlettered);
    let fact = match shown(weighing, size) {
        Some(letter) => fact!(
            Code::SizeNoPrefix,
            "{sources} has no prefix, but the weld's solid shows a {shown} of that size",
            sources,
            shown = word(letter)
        )
        .remedied_by(Remedy::SIZE_MODELLED),
        None if weighing.setting.bars.is_some() => fact!(
            Code::SizeNoPrefix,
            "{sources} has no prefix, and is neither the throat nor the leg of the weld's solid",
            sources
        ),
        None => fact!(
            Code::SizeNoPrefix,
            "{sources} has no prefix, so it may be the throat or the leg, and no solid tells which",
            sources
        ),
    };
    let why = weighing.say(fact);
    weighing.hold(&unlettered, &why);
}
