//! Checks the values that are written, whoever wrote them: this run, an earlier one, or a person.

use std::ops::RangeInclusive;

use super::builder::WeldBuilder;
use super::conversion;

use super::seam::Seam;
use super::target::{Target, Targets};
use crate::finding::{Datum, sentences};

/// The reference numbers of ISO 4063, from its editions of 1998 to 2023. Withdrawn numbers are
/// among them, since old models were right to use them.
#[rustfmt::skip]
const PROCESSES: &[RangeInclusive<i64>] = &[
    1..=5, 7..=9, 11..=15, 18..=18, 21..=27, 29..=29, 31..=32, 41..=45, 47..=49, 51..=52, 71..=78,
    81..=84, 86..=88, 91..=97, 101..=101, 111..=115, 118..=118, 121..=126, 131..=133, 135..=138,
    141..=143, 145..=147, 149..=149, 151..=155, 181..=181, 185..=185, 211..=212, 221..=226,
    231..=232, 241..=242, 291..=291, 311..=313, 321..=322, 411..=414, 421..=425, 431..=435,
    441..=442, 511..=513, 521..=523, 721..=722, 741..=743, 751..=753, 781..=788, 821..=822,
    831..=834, 871..=872, 911..=916, 918..=919, 921..=926, 941..=949, 951..=957, 971..=974,
];

pub fn written_values(builder: &mut WeldBuilder) {
    sizes_fit_seams(builder);
    for target in Target::FILLET_SIZES {
        let size = builder.written(target).and_then(|size| size.millimetres());
        if let Some(size) = size.filter(|size| !(1.0..=100.0).contains(size)) {
            builder.report(sentences::size_implausible(&target.name(), &size));
        }
    }
    let datum = |builder: &WeldBuilder, target| builder.written(target).map(|measure| measure.datum);
    if let Some(process @ Datum::Integer(number)) = datum(builder, Target::Process)
        && !PROCESSES.iter().any(|known| known.contains(&number))
    {
        builder.report(sentences::process_unknown(&process));
    }
    for target in Target::SURFACES {
        if let Some(label) = datum(builder, target).filter(|label| target.term(&label.to_string()).is_none())
        {
            builder.report(sentences::surface_unknown(&target.name(), &label));
        }
    }
    let yes = Some(Datum::Boolean(true));
    if datum(builder, Target::Staggered) == yes && datum(builder, Target::Intermittent) != yes {
        builder.report(sentences::staggered_continuous());
    }
    if let Some((value, limit)) = above(builder, Target::Throat, Target::Leg) {
        builder.report(sentences::throat_above_leg(
            &Target::Throat.name(),
            &value,
            &Target::Leg.name(),
            &limit,
        ));
    }
    // A spacing that may be the gap has its warning already.
    let is_settled = !builder.weld.is_open(Target::Spacing);
    if let Some((value, limit)) =
        above(builder, Target::ElementLength, Target::Spacing).filter(|_| is_settled)
    {
        builder.report(sentences::spacing_below_length(
            &Target::ElementLength.name(),
            &value,
            &Target::Spacing.name(),
            &limit,
        ));
    }
}

/// Only a fillet has a throat or a leg, and only a plug, slot, spot or stud a diameter.
fn sizes_fit_seams(builder: &mut WeldBuilder) {
    let seams = builder.weld.sides.each_ref().map(|side| side.seam);
    let names: Vec<_> = seams
        .iter()
        .filter_map(|seam| if let Seam::Known(name) = seam { Some(*name) } else { None })
        .collect();
    if names.is_empty() || seams.contains(&Seam::Unknown) {
        return;
    }
    for target in Targets::LETTERS.iter().chain([Target::Diameter]) {
        let has_it =
            |seam: &Seam| if target == Target::Diameter { seam.has_diameter() } else { seam.is_fillet() };
        if let Some(size) = builder.written(target).filter(|_| !seams.iter().any(has_it)) {
            let why =
                builder.report(sentences::size_misplaced(&target.name(), &size.datum, &names.join(" / ")));
            builder.doubt(target, Some(&size), &why);
        }
    }
}

/// The two values, if the one that should be `small` is above the one that should be `large`.
fn above(builder: &WeldBuilder, small: Target, large: Target) -> Option<(Datum, Datum)> {
    let (lesser, greater) = (builder.written(small)?, builder.written(large)?);
    let (low, high) = (lesser.in_unit_of(&greater)?, greater.datum.number()?);
    (low > high && !conversion::close(low, high)).then_some((lesser.datum, greater.datum))
}
