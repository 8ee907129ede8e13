//! Construction schedules: a task now carries its own times.

use crate::format::step::spell::{self, Spelled};
use crate::ifc::schema::Version;
use crate::upgrade::carry_over::Converted;
use crate::upgrade::dates;
use crate::upgrade::upgraded_record::UpgradedRecord;

/// Copies the times of the task's `IfcScheduleTimeControl` to an `IfcTaskTime`.
pub fn task(upgraded: &mut UpgradedRecord) {
    let assignment = upgraded.context.holder("IfcRelAssignsTasks", upgraded.record.id);
    let Some(control) = assignment.and_then(|relation| upgraded.model.follow(relation.get("TimeForTask")))
    else {
        return;
    };
    let (Some(old), Some(new)) = (control.entity, Version::Ifc4x3.schema().entity("IfcTaskTime")) else {
        return;
    };
    let converted = new.attributes.iter().filter_map(|attribute| {
        let value = control.get(attribute.name);
        match upgraded.converter().convert(
            value,
            old.attribute(attribute.name)?.type_name,
            attribute.type_name,
        ) {
            Converted::Same => Some((attribute.name, value.0.to_vec())),
            Converted::New(new) | Converted::Partly(new) => Some((attribute.name, new)),
            Converted::Lost => None,
        }
    });
    let values: Vec<(&str, Spelled)> = converted.collect();
    let time = upgraded
        .batch
        .add("IfcTaskTime", &values.iter().map(|(name, value)| (*name, &value[..])).collect::<Vec<_>>());
    upgraded.set("TaskTime", spell::id(time));
}

/// The times went to the task.
pub fn assignment(upgraded: &mut UpgradedRecord) {
    upgraded.take("TimeForTask");
}

pub fn sequence(upgraded: &mut UpgradedRecord) {
    let Some(lag) = upgraded.get("TimeLag").number() else { return };
    let duration =
        spell::typed("IfcDuration", &spell::text(&dates::duration(lag * upgraded.context.seconds_per_unit)));
    let lag = upgraded.batch.add("IfcLagTime", &[("LagValue", &duration), ("DurationType", b".NOTDEFINED.")]);
    upgraded.set("TimeLag", spell::id(lag));
}
