//! What `check` looks for besides work: weld values that are mistyped or make no sense together.

use std::sync::Arc;

use super::holder::Holder;
use super::outcome::Weld;
use super::owner::{Owners, Role};
use super::source::is_weld_set;
use crate::finding::{Action, Code, Datum};
use crate::ifc::model::Model;
use crate::ifc::schema::Version;
use crate::weld::{Target, WELD_SET, loose};

/// The reference numbers of ISO 4063, from its editions of 1998 to 2023. Withdrawn numbers are
/// among them, since old models were right to use them.
const PROCESSES: &[std::ops::RangeInclusive<i64>] = &[
    1..=5,
    7..=9,
    11..=15,
    18..=18,
    21..=27,
    29..=29,
    31..=32,
    41..=45,
    47..=49,
    51..=52,
    71..=78,
    81..=84,
    86..=88,
    91..=97,
    101..=101,
    111..=115,
    118..=118,
    121..=126,
    131..=133,
    135..=138,
    141..=143,
    145..=147,
    149..=149,
    151..=155,
    181..=181,
    185..=185,
    211..=212,
    221..=226,
    231..=232,
    241..=242,
    291..=291,
    311..=313,
    321..=322,
    411..=414,
    421..=425,
    431..=435,
    441..=442,
    511..=513,
    521..=523,
    721..=722,
    741..=743,
    751..=753,
    781..=788,
    821..=822,
    831..=834,
    871..=872,
    911..=916,
    918..=919,
    921..=926,
    941..=949,
    951..=957,
    971..=974,
];

pub fn faults<'m>(
    weld: &Weld,
    holder: &Holder<'m>,
    owners: &Owners<'m>,
    model: &'m Model,
) -> Vec<(Code, Arc<str>)> {
    let mut faults = Vec::new();
    let mut fault = |code, message: String| faults.push((code, message.into()));
    let steps = || weld.outcome.steps.iter().filter(|step| is_weld_set(&step.set));
    for step in steps() {
        let name = &step.reading.name;
        match Target::named(name) {
            Some(target) if step.reading.well_typed_as.is_none() => {
                fault(Code::WrongType, format!("{name} should be a single {}", target.data_type().name()));
            }
            // An older schema's own names are work for `migrate`, not faults.
            None if step.action == Action::Left || model.release.version() == Version::Ifc4x3 => {
                fault(Code::UnknownProperty, format!("{WELD_SET} has no property '{name}' in IFC 4.3"));
            }
            _ => {}
        }
    }
    let untyped = holder.role == Role::Fastener && !owners.is_weld(model, holder.record);
    if untyped && model.release.version() == Version::Ifc4x3 && steps().next().is_some() {
        fault(
            Code::WrongOwner,
            format!("{WELD_SET} is on a fastener whose PredefinedType is not WELD; `reweld migrate` sets it"),
        );
    }
    // What a weld only inherits is reported on its type.
    if weld.outcome.values.is_empty() {
        return faults;
    }

    let datum = |target| weld.get(target).map(|measure| &measure.datum);
    if let Some(Datum::Integer(number)) = weld.outcome.get(Target::Process).map(|measure| &measure.datum)
        && !PROCESSES.iter().any(|known| known.contains(number))
    {
        fault(Code::ProcessUnknown, format!("Process is {number}, which is no ISO 4063 reference number"));
    }
    let yes = Some(&Datum::Boolean(true));
    if datum(Target::Staggered) == yes && datum(Target::Intermittent) != yes {
        fault(Code::StaggeredContinuous, "Staggered is true, but Intermittent is not".into());
    }
    for (code, small, large) in [
        (Code::SpacingBelowLength, Target::ElementLength, Target::Spacing),
        (Code::ThroatAboveLeg, Target::Throat, Target::Leg),
    ] {
        if let (Some(lesser), Some(greater)) = (weld.get(small), weld.get(large))
            && let (Some(low), Some(high)) = (lesser.in_unit_of(greater), greater.datum.number())
            && low > high
            && !loose::close(low, high)
        {
            fault(
                code,
                format!("{} {} is above {} {}", small.name(), lesser.datum, large.name(), greater.datum),
            );
        }
    }
    faults
}
