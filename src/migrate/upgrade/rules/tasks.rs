//! Construction schedules: a task now carries its own times.

use crate::format::step::spell::{self, Spelled};
use crate::ifc::schema::Version;
use crate::migrate::upgrade::dates;
use crate::migrate::upgrade::draft::Draft;
use crate::migrate::upgrade::layout::Converted;

/// Copies the times of the task's `IfcScheduleTimeControl` to an `IfcTaskTime`.
pub fn task(draft: &mut Draft) {
    let assignment = draft.context.holder("IfcRelAssignsTasks", draft.record.id);
    let Some(control) = assignment.and_then(|relation| draft.model.follow(relation.get("TimeForTask")))
    else {
        return;
    };
    let (Some(old), Some(new)) = (control.entity, Version::Ifc4x3.schema().entity("IfcTaskTime")) else {
        return;
    };
    let converted = new.attributes.iter().filter_map(|attribute| {
        let value = control.get(attribute.name);
        match draft.converter().convert(value, old.attribute(attribute.name)?.type_name, attribute.type_name)
        {
            Converted::Same => Some((attribute.name, value.0.to_vec())),
            Converted::New(new) | Converted::Partly(new) => Some((attribute.name, new)),
            Converted::Lost => None,
        }
    });
    let values: Vec<(&str, Spelled)> = converted.collect();
    let time = draft
        .batch
        .add("IfcTaskTime", &values.iter().map(|(name, value)| (*name, &value[..])).collect::<Vec<_>>());
    draft.set("TaskTime", spell::id(time));
}

/// The times went to the task.
pub fn assignment(draft: &mut Draft) {
    draft.take("TimeForTask");
}

pub fn sequence(draft: &mut Draft) {
    let Some(lag) = draft.get("TimeLag").number() else { return };
    let duration = spell::typed("IfcDuration", &spell::text(&dates::duration(lag * draft.context.seconds)));
    let lag = draft.batch.add("IfcLagTime", &[("LagValue", &duration), ("DurationType", b".NOTDEFINED.")]);
    draft.set("TimeLag", spell::id(lag));
}
