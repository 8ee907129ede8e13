//! Checks the values that are written, whoever wrote them: this run, an earlier one, or a person.

use std::ops::RangeInclusive;

use super::loose;
use super::weighing::Weighing;

use super::seam::Seam;
use super::target::{Target, Targets};
use crate::finding::{Code, Datum, fact};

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

pub fn written_values(weighing: &mut Weighing) {
    sizes_fit_seams(weighing);
    for target in Target::FILLET_SIZES {
        let size = weighing.written(target).and_then(|size| size.millimetres());
        if let Some(size) = size.filter(|size| !(1.0..=100.0).contains(size)) {
            weighing.say(fact!(
                Code::SizeImplausible,
                "{property} is {size} mm, outside 1 to 100 mm; check the unit",
                property = target.name(),
                size
            ));
        }
    }
    let datum = |weighing: &Weighing, target| weighing.written(target).map(|measure| measure.datum);
    if let Some(process @ Datum::Integer(number)) = datum(weighing, Target::Process)
        && !PROCESSES.iter().any(|known| known.contains(&number))
    {
        weighing.say(fact!(
            Code::ProcessUnknown,
            "Process is {process}, which is no ISO 4063 reference number",
            process
        ));
    }
    for target in Target::SURFACES {
        if let Some(label) = datum(weighing, target).filter(|label| target.term(&label.to_string()).is_none())
        {
            weighing.say(fact!(
                Code::SurfaceUnknown,
                "{property} is {label}, and should be plane, curved or hollow",
                property = target.name(),
                label
            ));
        }
    }
    let yes = Some(Datum::Boolean(true));
    if datum(weighing, Target::Staggered) == yes && datum(weighing, Target::Intermittent) != yes {
        weighing.say(fact!(Code::StaggeredContinuous, "Staggered is true, but Intermittent is not"));
    }
    at_most(weighing, Code::ThroatAboveLeg, Target::Throat, Target::Leg);
    // A spacing that may be the gap has its warning already.
    if !weighing.weld.is_open(Target::Spacing) {
        at_most(weighing, Code::SpacingBelowLength, Target::ElementLength, Target::Spacing);
    }
}

/// Only a fillet has a throat or a leg, and only a plug, slot, spot or stud a diameter.
fn sizes_fit_seams(weighing: &mut Weighing) {
    let seams = weighing.weld.sides.each_ref().map(|side| side.seam);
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
        if let Some(size) = weighing.written(target).filter(|_| !seams.iter().any(has_it)) {
            let why = weighing.say(fact!(
                Code::SizeMisplaced,
                "{property} is {size}, but the seam is {seam}, which has none",
                property = target.name(),
                size = size.datum,
                seam = names.join(" / ")
            ));
            weighing.doubt(target, Some(&size), &why);
        }
    }
}

fn at_most(weighing: &mut Weighing, code: Code, small: Target, large: Target) {
    if let (Some(lesser), Some(greater)) = (weighing.written(small), weighing.written(large))
        && let (Some(low), Some(high)) = (lesser.in_unit_of(&greater), greater.datum.number())
        && low > high
        && !loose::close(low, high)
    {
        weighing.say(fact!(
            code,
            "{property} {value} is above {other} {limit}",
            property = small.name(),
            value = lesser.datum,
            other = large.name(),
            limit = greater.datum
        ));
    }
}
