//! Structural analysis: attributes that 4.3 requires.

use crate::finding::{Code, fact};
use crate::format::step::{Value, spell};
use crate::ifc::model::{Model, Record};
use crate::migrate::upgrade::draft::Draft;

/// In IFC2X3 these actions were constant unless they were of the `Varying` subtype.
pub fn constant_load(draft: &mut Draft) {
    draft.set("PredefinedType", spell::item("CONST"));
}

pub fn member_axis(draft: &mut Draft) {
    let association = draft.context.holder("IfcRelAssociatesProfileProperties", draft.record.id);
    match association.and_then(|relation| relation.get("ProfileOrientation").id()) {
        Some(direction) => draft.set("Axis", spell::id(direction)),
        None => assume_axis(draft, "Axis"),
    }
}

pub fn connection_axis(draft: &mut Draft) {
    assume_axis(draft, "AxisDirection");
}

/// The local z axis: up, as analysis programs have it, or along x for an upright member.
fn assume_axis(draft: &mut Draft, attribute: &'static str) {
    let ratios: &[u8] =
        if is_upright(draft.model, draft.record) == Some(true) { b"(1.,0.,0.)" } else { b"(0.,0.,1.)" };
    let direction = draft.batch.add("IfcDirection", &[("DirectionRatios", ratios)]);
    draft.set(attribute, spell::id(direction));
    let fact = fact!(
        Code::ValueAssumed,
        "{class}.{attribute} is taken as {new}; check the orientation",
        attribute,
        class = draft.record.class(),
        new = Value(ratios).readable()
    );
    draft.batch.report(draft.record, fact);
}

fn is_upright(model: &Model, item: Record) -> Option<bool> {
    let shapes = model.follow_all(model.follow(item.get("Representation"))?.get("Representations"));
    let edge =
        shapes.flat_map(|shape| model.follow_all(shape.get("Items"))).find(|found| found.is_a("IfcEdge"))?;
    let edge = model.follow(edge.get("EdgeElement")).unwrap_or(edge);
    let plan = |end| {
        let point = model.follow(model.follow(edge.get(end))?.get("VertexGeometry"))?;
        point.get("Coordinates").items().take(2).map(Value::number).collect::<Option<Vec<_>>>()
    };
    Some(plan("EdgeStart")?.iter().zip(plan("EdgeEnd")?).all(|(start, end)| (start - end).abs() < 1e-6))
}
