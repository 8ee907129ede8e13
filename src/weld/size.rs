//! A fillet size with no letter is the throat in Europe and the leg in the US, 41 % apart.

use super::assumption::Assumption;
use super::builder::{MOST_QUOTED, WeldBuilder};
use super::measure::Measure;
use super::statement::{Claim, Statement};
use super::target::{Target, Targets};
use super::value::Basis;
use crate::finding::{Remedy, sentences};

/// A throat or a leg that a weld states as such.
struct LetteredSize {
    letter: Target,
    size: Measure,
    side: Option<usize>,
}

fn is_unlettered(statement: &Statement) -> bool {
    matches!(statement.claim, Claim::Size(_))
}

fn word(letter: Target) -> &'static str {
    if letter == Target::Throat { "throat" } else { "leg" }
}

/// The letter that `size` has in the weld's solid, if that shows one.
fn shown(builder: &WeldBuilder, size: &Measure) -> Option<Target> {
    builder.circumstances.bars?.letter(size.millimetres()?)
}

/// Gives each size with no letter its letter: that of an equal size of the weld, which an earlier run
/// may have written, or else the one that the user assumes.
pub fn letter(builder: &mut WeldBuilder) {
    let (unlettered, assumed) = (builder.take(is_unlettered), builder.circumstances.assumed);
    let lettered = |statement: &Statement| match &statement.claim {
        Claim::Value(letter, size) if Targets::LETTERS.contains(*letter) => {
            Some(LetteredSize { letter: *letter, size: size.clone(), side: statement.side })
        }
        _ => None,
    };
    let lettered: Vec<_> = builder.pending.iter().filter_map(lettered).take(MOST_QUOTED).collect();
    let mut warned = false;
    for mut statement in unlettered {
        let Claim::Size(size) = statement.claim.clone() else { continue };
        let shown = shown(builder, &size);
        let wanted = assumed.letter().or(shown.filter(|_| assumed.has(Assumption::SizeAsModelled)));
        let shown = shown.filter(|_| !assumed.has(Assumption::SolidsAreNominal));
        // One side's letter says nothing of the other's.
        let others = lettered.iter().filter(|other| other.side.is_none() || statement.side.is_none());
        let equal = others.filter(|other| other.size.agrees_with(&size)).map(|other| other.letter);
        let stated = equal.clone().max_by_key(|&letter| (Some(letter) == shown, letter == Target::Leg));
        if let Some(letter) = stated.or(wanted) {
            let (sources, taken) = (builder.quote([&statement]), word(letter));
            let warning = match (shown, wanted) {
                (Some(other), _) if other != letter => {
                    Some(sentences::size_contradicted(&sources, &taken, &word(other)))
                }
                (None, Some(other)) if other != letter && !equal.clone().any(|own| own == other) => Some(
                    sentences::value_conflict_with_letter(&sources, &taken, &word(other))
                        .remedied_by(Remedy::WITHOUT_ASSUMPTION),
                ),
                _ => None,
            };
            if let Some(warning) = warning.filter(|_| !warned) {
                builder.report(warning);
                warned = true;
            }
            builder.bases[statement.source] = if stated.is_some() { Basis::Stated } else { Basis::Assumed };
            statement.claim = Claim::Value(letter, size);
        }
        builder.pending.push(statement);
    }
}

/// Holds the sizes that still have no letter, and says what the solid shows.
pub fn hold_unlettered(builder: &mut WeldBuilder) {
    let unlettered = builder.take(is_unlettered);
    let Some(size) = unlettered.first().and_then(|statement| statement.claim.measure()) else { return };
    let sources = builder.quote(&unlettered);
    let fact = match shown(builder, size) {
        Some(letter) => {
            sentences::size_no_prefix_solid_shows(&sources, &word(letter)).remedied_by(Remedy::SIZE_MODELLED)
        }
        None if builder.circumstances.bars.is_some() => sentences::size_no_prefix_solid_differs(&sources),
        None => sentences::size_no_prefix_no_solid(&sources),
    };
    let why = builder.report(fact);
    builder.hold(&unlettered, &why);
}
