//! ISO 2553's `e` is the clear gap between weld elements; IFC 4.3 wants centre to centre.
//!
//! buildingSMART renamed one to the other, so by default `e` is copied. It is then unconfirmed,
//! and a later run can still settle it.

use super::assumption::Assumption;
use super::builder::{MOST_QUOTED, WeldBuilder};
use super::conversion;
use super::measure::Measure;
use super::statement::{Claim, Rank, Statement};
use super::target::Target;
use super::value::Basis;
use crate::finding::{Code, Datum, Remedy, sentences, tidy};

/// The two readings of a legacy spacing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Spacing {
    Gap,
    Pitch,
}

/// A gap and the element length added up, in the unit of the gap.
fn centres(gap: &Measure, length: &Measure) -> Option<Measure> {
    let sum = tidy(gap.datum.number()? + length.in_unit_of(gap)?);
    sum.is_finite().then(|| Measure { datum: Datum::Real(sum), ..gap.clone() })
}

pub fn settle(builder: &mut WeldBuilder) {
    let flags = [(Assumption::SpacingIsGap, Spacing::Gap), (Assumption::SpacingIsPitch, Spacing::Pitch)];
    let assumed = flags
        .into_iter()
        .find(|&(flag, _)| builder.circumstances.assumed.has(flag))
        .map(|(_, spacing)| spacing);
    hold_implausible(builder);
    let length = builder.weld.certain(Target::ElementLength).cloned();
    let has_length = !builder.weld.value(Target::ElementLength).is_unset();
    // Plugs and spots have no length, so their spacing has one reading.
    let has_gaps = has_length || builder.weld.is_true(Target::Intermittent);
    let firm: Vec<_> = builder
        .pending
        .iter()
        .filter_map(|statement| statement.claim.value_of(Target::Spacing))
        .take(MOST_QUOTED)
        .cloned()
        .collect();
    let (mut lacking, mut contradicted) = (Vec::new(), Vec::new());
    for mut statement in builder.take(|statement| matches!(statement.claim, Claim::Gap(_))) {
        let Claim::Gap(gap) = statement.claim.clone() else { continue };
        let as_gap = length.as_ref().and_then(|length| centres(&gap, length));
        let readings = [(Spacing::Pitch, Some(&gap)), (Spacing::Gap, as_gap.as_ref())];
        // A spacing that is certain, from another source or an earlier run, shows which it is.
        let shown = readings
            .into_iter()
            .find(|(_, value)| value.is_some_and(|value| firm.iter().any(|firm| firm.agrees_with(value))));
        let shown = shown.map(|(reading, _)| reading);
        if as_gap.is_some() && shown.zip(assumed).is_some_and(|(shown, assumed)| shown != assumed) {
            contradicted.push(statement.clone());
        }
        let basis = if shown.is_some() { Basis::Stated } else { Basis::Assumed };
        let (value, basis) = match (shown.or(assumed), as_gap) {
            _ if !has_gaps => (gap, Basis::Stated),
            (Some(Spacing::Pitch), _) => (gap, basis),
            (Some(Spacing::Gap), Some(centres)) => (centres, basis),
            (Some(Spacing::Gap), None) => {
                lacking.push(statement);
                continue;
            }
            (None, _) => (gap, Basis::Unconfirmed),
        };
        builder.bases[statement.source] = basis;
        statement.claim = Claim::Value(Target::Spacing, value);
        // What is only copied gives way to a spacing that is certain.
        statement.rank = if firm.is_empty() || shown.is_some() { statement.rank } else { Rank::Legacy };
        builder.pending.push(statement);
    }
    warn(builder, &contradicted, &lacking);
    builder.settle(Target::Spacing);

    let written = builder.weld.value(Target::Spacing).written().cloned();
    if let Some(known) = written.filter(|known| known.basis == Basis::Unconfirmed && has_length) {
        let sources = vec![builder.sources[known.source].clone()];
        let why = builder.report(sentences::spacing_ambiguous(&sources));
        builder.doubt(Target::Spacing, Some(&known.measure), &why);
    }
}

/// Warns of the gaps whose flag a certain spacing contradicts, and holds those that lack an element length.
fn warn(builder: &mut WeldBuilder, contradicted: &[Statement], lacking: &[Statement]) {
    if !contradicted.is_empty() {
        let fact = sentences::value_conflict_with_spacing(&builder.quote(contradicted));
        builder.report(fact.remedied_by(Remedy::WITHOUT_ASSUMPTION));
    }
    if !lacking.is_empty() {
        let sources = builder.quote(lacking);
        let why = builder.report(sentences::spacing_no_length(&sources));
        builder.hold(lacking, &why);
    }
}

/// A spacing in metres, if it is above one.
fn implausible(spacing: &Measure) -> Option<f64> {
    spacing
        .millimetres()
        .filter(|&length| length > 1000.0)
        .map(|length| conversion::rounded(length / 1000.0, 4))
}

/// Holds a legacy spacing above 1 m, since a plain number may be millimetres in a model of any unit.
fn hold_implausible(builder: &mut WeldBuilder) {
    let metres = |statement: &Statement| {
        implausible(statement.claim.measure().filter(|_| statement.claim.about().contains(Target::Spacing))?)
    };
    let held = builder.take(|statement| statement.rank == Rank::Legacy && metres(statement).is_some());
    if let Some(metres) = held.first().and_then(metres) {
        let sources = builder.quote(&held);
        let why = builder.report(sentences::spacing_implausible_held(&sources, &metres));
        builder.hold(&held, &why);
    }
}

/// Opens a spacing above 1 m that is written already. It stays in the model.
pub fn check(builder: &mut WeldBuilder) {
    let is_said = builder.weld.facts.iter().any(|fact| fact.code == Code::SpacingImplausible);
    let written = builder.written(Target::Spacing).filter(|_| !is_said);
    if let Some(metres) = written.as_ref().and_then(implausible) {
        let why = builder.report(sentences::spacing_implausible_written(&metres));
        builder.doubt(Target::Spacing, written.as_ref(), &why);
    }
}
