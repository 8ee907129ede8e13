//! Curves and placements.

use crate::format::step::spell;
use crate::migrate::upgrade::draft::Draft;

/// A Bézier curve is the B-spline whose knots are whole numbers, repeated as often as its degree,
/// and once more at the ends (ISO 10303-42).
pub fn bezier(draft: &mut Draft) {
    let spans = draft.get("ControlPointsList").items().count().saturating_sub(1);
    let degree = draft.get("Degree").number().map_or(0, |degree| degree as usize);
    if degree == 0 || spans == 0 || !spans.is_multiple_of(degree) {
        return draft.give_up("has a degree that does not fit its control points");
    }
    let pieces = spans / degree;
    let repeats =
        (0..=pieces).map(|knot| spell::integer((degree + usize::from(knot == 0 || knot == pieces)) as i64));
    draft.set("KnotMultiplicities", spell::list(repeats));
    draft.set("Knots", spell::list((0..=pieces).map(|knot| spell::real(knot as f64))));
    draft.set("KnotSpec", spell::item("PIECEWISE_BEZIER_KNOTS"));
}

/// 4.3 states what was implied: a grid placement is relative to the placement of its grid.
pub fn grid_placement(draft: &mut Draft) {
    let intersection = draft.model.follow(draft.record.get("PlacementLocation"));
    let mut axes = intersection.into_iter().flat_map(|found| found.get("IntersectingAxes").ids());
    let placement = axes.find_map(|axis| draft.context.holder("IfcGrid", axis)?.get("ObjectPlacement").id());
    if let Some(placement) = placement.filter(|&placement| placement != draft.record.id) {
        draft.set("PlacementRelTo", spell::id(placement));
    }
}
