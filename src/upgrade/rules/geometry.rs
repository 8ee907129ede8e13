//! Curves, placements and contexts.

use crate::format::step::spell;
use crate::upgrade::upgraded_record::UpgradedRecord;

/// A Bézier curve is the B-spline whose knots are whole numbers, repeated as often as its degree,
/// and once more at the ends (ISO 10303-42).
pub fn bezier(upgraded: &mut UpgradedRecord) {
    let spans = upgraded.get("ControlPointsList").items().count().saturating_sub(1);
    let degree = upgraded.get("Degree").number().map_or(0, |degree| degree as usize);
    if degree == 0 || spans == 0 || !spans.is_multiple_of(degree) {
        return upgraded.give_up("has a degree that does not fit its control points");
    }
    let pieces = spans / degree;
    let repeats =
        (0..=pieces).map(|knot| spell::integer((degree + usize::from(knot == 0 || knot == pieces)) as i64));
    upgraded.set("KnotMultiplicities", spell::list(repeats));
    upgraded.set("Knots", spell::list((0..=pieces).map(|knot| spell::real(knot as f64))));
    upgraded.set("KnotSpec", spell::item("PIECEWISE_BEZIER_KNOTS"));
}

/// 4.3 states what was implied: a grid placement is relative to the placement of its grid.
pub fn grid_placement(upgraded: &mut UpgradedRecord) {
    let intersection = upgraded.model.follow(upgraded.record.get("PlacementLocation"));
    let mut axes = intersection.into_iter().flat_map(|found| found.get("IntersectingAxes").ids());
    let placement =
        axes.find_map(|axis| upgraded.context.holder("IfcGrid", axis)?.get("ObjectPlacement").id());
    if let Some(placement) = placement.filter(|&placement| placement != upgraded.record.id) {
        upgraded.set("PlacementRelTo", spell::id(placement));
    }
}

/// 4.3 has only geometric contexts, and they must share their world coordinate system.
pub fn bare_context(upgraded: &mut UpgradedRecord) {
    const GEOMETRIC: &str = "IfcGeometricRepresentationContext";
    if !upgraded.record.is_a(GEOMETRIC) {
        let other = upgraded.model.all(GEOMETRIC).into_iter().find(|context| context.is(GEOMETRIC));
        let world =
            other.and_then(|context| context.get("WorldCoordinateSystem").id()).unwrap_or_else(|| {
                let origin = upgraded.batch.add("IfcCartesianPoint", &[("Coordinates", b"(0.,0.,0.)")]);
                upgraded.batch.add("IfcAxis2Placement3D", &[("Location", &spell::id(origin))])
            });
        upgraded.fill("CoordinateSpaceDimension", spell::integer(3));
        upgraded.fill("WorldCoordinateSystem", spell::id(world));
        upgraded
            .set("Precision", other.map_or_else(spell::null, |context| context.get("Precision").0.to_vec()));
    }
}
