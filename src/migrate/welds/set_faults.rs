//! What `check` says of a `Pset_FastenerWeld` that `migrate` would mend.

use super::holders::Holder;
use super::owners::{Role, says_weld};
use super::placement::Placement;
use super::read::Reading;
use crate::finding::{Action, Fact, Remedy, sentences};
use crate::ifc::schema::Version;

pub fn faults(reading: &Reading, holder: &Holder, placement: &Placement) -> Vec<Fact> {
    let is_current = reading.model.release.version() == Version::Ifc4x3;
    let steps =
        || placement.steps.iter().filter(|step| step.origin.stored.in_weld_set && !step.origin.inherited);
    let mut faults = Vec::new();
    for (step, stored) in steps().map(|step| (step, &step.origin.stored)) {
        let property = &stored.given.name;
        match stored.given.written {
            Some(target) if stored.well_typed_as.is_none() => {
                faults.push(sentences::wrong_type(&property, &target.data_type().name()));
            }
            // An older schema's own names are work for `migrate`, not faults.
            None if step.action == Action::Left || is_current => {
                faults.push(sentences::unknown_property(&property));
            }
            _ => {}
        }
    }
    let is_weld =
        || says_weld(holder.record) || reading.types.get(reading.model, holder.record).is_some_and(says_weld);
    if holder.role == Role::Fastener && is_current && steps().next().is_some() && !is_weld() {
        faults.push(sentences::wrong_owner_of_weld_set().remedied_by(Remedy::Migrate));
    }
    faults
}
