//! Structural analysis: attributes that 4.3 requires, and loads that vary.

use glam::{DQuat, DVec3};

use crate::finding::sentences;
use crate::format::step::Value;
use crate::format::step::spell::{self, Spelled};
use crate::ifc::model::{Model, Record};
use crate::ifc::shape::{axes_at, point};
use crate::upgrade::upgraded_record::UpgradedRecord;

/// In IFC2X3 these actions were constant unless they were of the `Varying` subtype.
pub fn constant_load(upgraded: &mut UpgradedRecord) {
    upgraded.set("PredefinedType", spell::item("CONST"));
}

/// The loads and their places go into a configuration. The shape aspect that had the places stays.
pub fn varying_load(upgraded: &mut UpgradedRecord) {
    let (model, action) = (upgraded.model, upgraded.record);
    let loads: Vec<_> = action
        .get("AppliedLoad")
        .id()
        .into_iter()
        .chain(action.get("SubsequentAppliedLoads").ids())
        .collect();
    let is_linear = action.is_a("IfcStructuralLinearAction");
    let places = load_places(model, action).filter(|places| places.len() == loads.len());
    let kind = match (is_linear, places.as_ref().map(Vec::len)) {
        (true, Some(2)) => "LINEAR",
        (true, Some(_)) => "POLYGONAL",
        (false, Some(3)) => "BILINEAR",
        _ => "NOTDEFINED",
    };
    if places.is_none() {
        let aspect = action.get("VaryingAppliedLoadLocation").readable();
        upgraded.batch.report(action, sentences::value_dropped_load_places(&aspect));
    }
    let values =
        [("Values", &spell::ids(loads)[..]), ("Locations", &places.map_or_else(spell::null, spell::list))];
    let configuration = upgraded.batch.add("IfcStructuralLoadConfiguration", &values);
    upgraded.take("SubsequentAppliedLoads");
    upgraded.take("VaryingAppliedLoadLocation");
    upgraded.set("AppliedLoad", spell::id(configuration));
    upgraded.set("PredefinedType", spell::item(kind));
}

/// The places of an action's loads: along its edge from the start, or in the plane of its face.
fn load_places(model: &Model, action: Record) -> Option<Vec<Spelled>> {
    let shapes =
        model.follow_all(model.follow(action.get("VaryingAppliedLoadLocation"))?.get("ShapeRepresentations"));
    let items = shapes.flat_map(|shape| shape.get("Items").items());
    let points = items.flat_map(|item| match model.follow(item) {
        Some(set) if set.is_a("IfcGeometricSet") => set.get("Elements").items().collect(),
        Some(vertex) if vertex.is("IfcVertexPoint") => vec![vertex.get("VertexGeometry")],
        _ => vec![item],
    });
    let plane = items_of(model, action)
        .find_map(|face| axes_at(model, model.follow(face.get("FaceSurface"))?.get("Position")));
    let place = |value: Value| {
        let at = point(model, value)?;
        let (place, off) = if action.is_a("IfcStructuralLinearAction") {
            let (start, along) = edge(model, action).unwrap_or((DVec3::ZERO, DVec3::X));
            (vec![(at - start).dot(along)], (at - start).cross(along).length())
        } else {
            let at = plane.unwrap_or_default().inverse().transform_point3(at);
            (vec![at.x, at.y], at.z.abs())
        };
        (off <= 1e-6 * (1.0 + at.length())).then(|| spell::list(place.into_iter().map(rounded)))
    };
    points.map(place).collect()
}

fn rounded(number: f64) -> Spelled {
    spell::real((number * 1e9).round() / 1e9 + 0.0)
}

pub fn member_axis(upgraded: &mut UpgradedRecord) {
    let association = upgraded.context.holder("IfcRelAssociatesProfileProperties", upgraded.record.id);
    let orientation = association.map_or(Value::NULL, |relation| relation.get("ProfileOrientation"));
    match orientation.id() {
        Some(direction) => upgraded.set("Axis", spell::id(direction)),
        None => set_axis(upgraded, "Axis", orientation.bare().number()),
    }
}

pub fn connection_axis(upgraded: &mut UpgradedRecord) {
    set_axis(upgraded, "AxisDirection", None);
}

/// The members have the orientation now, as their axes.
pub fn orientation(upgraded: &mut UpgradedRecord) {
    let (model, is_direction) = (upgraded.model, upgraded.get("ProfileOrientation").id().is_some());
    let has_it = |member: Record| {
        member.is_a("IfcStructuralCurveMember") && (is_direction || edge(model, member).is_some())
    };
    if model.follow_all(upgraded.record.get("RelatedObjects")).all(has_it) {
        upgraded.take("ProfileOrientation");
    }
}

/// The local z axis: up, as analysis programs have it, or along x for an upright member. An angle
/// turns that about the member, by the right hand.
fn set_axis(upgraded: &mut UpgradedRecord, attribute: &'static str, angle: Option<f64>) {
    let along = edge(upgraded.model, upgraded.record).map(|(_, along)| along);
    let is_upright = along.is_some_and(|along| along.truncate().length() < 1e-6);
    let usual = if is_upright { DVec3::X } else { DVec3::Z };
    let turned = along.zip(angle).map(|(along, angle)| {
        DQuat::from_axis_angle(along, angle * upgraded.context.radians_per_unit)
            * usual.reject_from_normalized(along).normalize()
    });
    let turned = turned.filter(|axis| axis.is_finite());
    let ratios = spell::list(turned.unwrap_or(usual).to_array().map(rounded));
    let direction = upgraded.batch.add("IfcDirection", &[("DirectionRatios", &ratios)]);
    upgraded.set(attribute, spell::id(direction));
    if turned.is_none() || is_upright {
        let (class, new) = (upgraded.record.class(), Value(&ratios).readable());
        let fact = sentences::value_assumed(&attribute, &class, &new);
        upgraded.batch.report(upgraded.record, fact);
    }
}

fn items_of<'m>(model: &'m Model, product: Record<'m>) -> impl Iterator<Item = Record<'m>> {
    let shapes = model
        .follow(product.get("Representation"))
        .into_iter()
        .flat_map(|shape| model.follow_all(shape.get("Representations")));
    shapes.flat_map(|shape| model.follow_all(shape.get("Items")))
}

/// The start and the direction of an item's edge.
fn edge(model: &Model, item: Record) -> Option<(DVec3, DVec3)> {
    let outer = items_of(model, item).find(|found| found.is_a("IfcEdge"))?;
    let edge = model.follow(outer.get("EdgeElement")).unwrap_or(outer);
    let [mut start, mut end] =
        ["EdgeStart", "EdgeEnd"].map(|end| point(model, model.follow(edge.get(end))?.get("VertexGeometry")));
    if outer.get("Orientation").is_item("F") {
        (start, end) = (end, start);
    }
    Some((start?, (end? - start?).try_normalize()?))
}
