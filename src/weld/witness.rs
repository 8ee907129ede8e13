//! Checks each value against the rest of its weld: its solid, its pattern and its unit. A value that
//! these speak against stays, and is marked as open.

use std::sync::Arc;

use super::assumption::Assumption;
use super::builder::WeldBuilder;
use super::measure::Measure;
use super::seam::Seam;
use super::solid::Bars;
use super::statement::Circumstances;
use super::target::{DataType, FILLET, Target, Targets};
use super::value::Weld;
use super::{conversion, spacing};
use crate::finding::{Code, Datum, Fact, Remedy, sentences, tidy};

/// The share by which a value may differ from what the solid shows.
const TOLERANCE: f64 = 0.05;

pub fn check_against_rest_of_weld(builder: &mut WeldBuilder) {
    let Circumstances { bars, is_weld, assumed, .. } = builder.circumstances;
    if let Some(bars) = bars.filter(|_| !assumed.has(Assumption::SolidsAreNominal)) {
        against_solid(builder, &bars);
    }
    if is_weld {
        missing_size(builder);
        pattern(builder);
    }
    spacing::check(builder);
    let is_length = |(target, _): &(Target, _)| target.data_type() == DataType::Length;
    let unitless = builder.weld.written().filter(is_length).find(|(_, known)| known.measure.unit.is_none());
    if let Some((property, value)) =
        unitless.map(|(target, known)| (target.name(), known.measure.datum.clone()))
    {
        builder.report(sentences::unit_unknown(&property, &value));
    }
}

fn against_solid(builder: &mut WeldBuilder, bars: &Bars) {
    let seams = || builder.weld.sides.iter().map(|side| side.seam).filter(|seam| seam.is_welded());
    let has_only_fillets = seams().next().is_some() && seams().all(Seam::is_fillet);
    let sizes = Targets::LETTERS.iter().filter(|_| has_only_fillets);
    for target in sizes.chain([Target::ElementLength, Target::Spacing]) {
        let Some((value, measured)) = builder.written(target).zip(bars.agreed(target)) else { continue };
        let is_far = |stated: &f64| (stated - measured).abs() > TOLERANCE * measured + 1e-9;
        let (Some(stated), property) = (value.millimetres().filter(is_far), target.name()) else { continue };
        let stated = conversion::rounded(stated, 6);
        let why = match builder.weld.facts.iter().find(|fact| fact.code == Code::SizeContradicted) {
            _ if !Targets::LETTERS.contains(target) => {
                builder.report(sentences::pattern_against_solid(&property, &stated, &measured))
            }
            Some(reported) => reported.clone(),
            None => builder.report(sentences::size_against_solid(&property, &stated, &measured)),
        };
        builder.doubt(target, Some(&value), &why);
    }
}

fn has_no_seam(weld: &Weld) -> bool {
    weld.sides.iter().all(|side| side.seam == Seam::None)
        && !weld.decided_none.meets(Targets::of(&Target::SEAMS))
}

/// Whether the weld states none of `targets`, not even an open one, and nobody has said that it has none.
fn lacks(weld: &Weld, targets: Targets) -> bool {
    !weld.decided_none.meets(targets) && targets.iter().all(|target| weld.value(target).is_unset())
}

fn missing_size(builder: &mut WeldBuilder) {
    let (weld, Circumstances { bars, unit, assumed, .. }) = (&builder.weld, builder.circumstances);
    let is_fillet = weld.sides.iter().any(|side| side.seam.is_fillet());
    let is_unsized = is_fillet && lacks(weld, Targets::of(&Target::FILLET_SIZES))
        || bars.is_some() && has_no_seam(weld) && lacks(weld, Targets::SIZES);
    if !is_unsized || assumed.has(Assumption::UnsizedHasNone) {
        return;
    }
    // Beside a groove, not every bar is the fillet's.
    let bars = bars.filter(|_| weld.sides.iter().all(|side| side.seam.is_fillet() || !side.seam.is_welded()));
    let figures = |target| bars.map(|bars| bars.figures(target)).unwrap_or_default();
    let [throat, leg] = [Target::Throat, Target::Leg]
        .map(|target| figures(target).iter().map(f64::to_string).collect::<Vec<_>>().join(" to "));
    let is_clear =
        |bars: Bars| bars.have_equal_legs && Targets::LETTERS.iter().any(|own| bars.agreed(own).is_some());
    let fact = match bars {
        None => sentences::size_missing_no_solid(),
        Some(_) if !is_fillet => sentences::size_missing_no_seam(&throat, &leg),
        Some(_) => sentences::size_missing_solid_shows(&throat, &leg),
    };
    let why: Arc<Fact> = builder.report(match bars {
        Some(_) if !is_fillet => fact.remedied_by(Remedy::SEAM),
        Some(bars) if is_clear(bars) => fact.remedied_by(Remedy::UNSIZED_MODELLED),
        _ => fact,
    });
    for target in Targets::LETTERS.iter() {
        builder.doubt(target, None, &why);
        for datum in figures(target).into_iter().filter_map(|length| in_unit(length, unit)) {
            builder.doubt(target, Some(&Measure { datum, own_unit: None, unit }), &why);
        }
    }
}

fn in_unit(millimetres: f64, unit: Option<f64>) -> Option<Datum> {
    Some(Datum::Real(tidy(millimetres / unit?)))
}

/// What the flags take from the solid of a weld that was read without them: its seam, and then its sizes.
pub fn taken_from_solid(weld: &Weld, circumstances: Circumstances) -> Vec<(Target, Datum)> {
    let Some(bars) = circumstances.bars else { return Vec::new() };
    if circumstances.assumed.has(Assumption::BarsAreFillets) && has_no_seam(weld) {
        return vec![(Target::Type1, Datum::Text(FILLET.into()))];
    }
    let doubt = weld
        .value(Target::Throat)
        .doubt()
        .filter(|_| circumstances.assumed.has(Assumption::UnsizedAsModelled));
    let sizes = Targets::LETTERS
        .iter()
        .filter(|_| doubt.is_some_and(|own| own.why.remedy == Some(Remedy::UNSIZED_MODELLED)));
    sizes.filter_map(|target| Some((target, in_unit(bars.agreed(target)?, circumstances.unit)?))).collect()
}

fn pattern(builder: &mut WeldBuilder) {
    let weld = &builder.weld;
    if !weld.sides.iter().any(|side| side.seam.is_fillet() || side.seam.is_groove()) {
        return;
    }
    let parts = [Target::ElementLength, Target::Spacing].into_iter();
    let missing: Vec<_> = parts.filter(|&part| lacks(weld, Targets::of(&[part]))).collect();
    if weld.is_true(Target::Intermittent) && !missing.is_empty() {
        let names = missing.iter().map(|part| part.name()).collect::<Vec<_>>().join(" and no ");
        let why = builder.report(sentences::pattern_unsound_incomplete(&names));
        missing.into_iter().for_each(|part| builder.doubt(part, None, &why));
    } else if let Some(centres) = builder.written(Target::Spacing).filter(|_| weld.is_continuous()) {
        let why = builder.report(sentences::pattern_unsound_continuous(&centres.datum));
        builder.doubt(Target::Spacing, Some(&centres), &why);
    }
}
