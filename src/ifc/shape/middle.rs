//! The middle of a part's shape, found without a geometry kernel.
//!
//! Equal pieces may be turned end for end about this point, so it must be the same for equal parts. It
//! need not be exact: cuts and openings are left out.

use glam::{DAffine3, DVec3};

use super::placements::{Shapes, axes_at, point};
use crate::format::step::Value;
use crate::ifc::model::Record;
use crate::limits::{SHAPE_BUDGET, SHAPE_DEPTH};

/// Collects the box around the points of a shape.
struct BoxFinder<'s, 'm> {
    shapes: &'s Shapes<'m>,
    corners: Option<(DVec3, DVec3)>,
    /// How many more records may be visited.
    budget: usize,
}

impl<'m> Shapes<'m> {
    /// The middle of the box around a product's shape, in its own axes and in millimetres.
    pub fn middle(&self, product: Record<'m>) -> Option<DVec3> {
        let mut finder = BoxFinder { shapes: self, corners: None, budget: SHAPE_BUDGET };
        for body in self.bodies(product.get("Representation")) {
            finder.visit_all(body.items, DAffine3::IDENTITY, 0);
        }
        finder
            .corners
            .map(|(low, high)| low.midpoint(high) * self.millimetres_per_unit)
            .filter(|middle| middle.is_finite())
    }
}

impl<'m> BoxFinder<'_, 'm> {
    fn add(&mut self, point: DVec3) {
        self.corners =
            Some(self.corners.map_or((point, point), |(low, high)| (low.min(point), high.max(point))));
    }

    fn visit_all(&mut self, list: Value<'m>, axes: DAffine3, depth: usize) {
        for item in list.items() {
            self.visit(item, axes, depth);
        }
    }

    fn visit(&mut self, value: Value<'m>, axes: DAffine3, depth: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(1).filter(|_| depth < SHAPE_DEPTH)?;
        let (model, depth) = (self.shapes.model, depth + 1);
        let item = model.follow(value)?;
        if item.is("IfcCartesianPoint") {
            self.add(axes.transform_point3(point(model, value)?));
        } else if item.is_a("IfcCartesianPointList") {
            let points = self.shapes.point_list(value)?;
            self.budget = self.budget.saturating_sub(points.len());
            points.iter().for_each(|&point| self.add(axes.transform_point3(point)));
        } else if item.is("IfcMappedItem") {
            let (items, mapping) = self.shapes.mapped(item)?;
            self.visit_all(items, axes * mapping, depth);
        } else if item.is_a("IfcExtrudedAreaSolid") {
            let base = axes * axes_at(model, item.get("Position"))?;
            let way =
                point(model, item.get("ExtrudedDirection"))?.try_normalize()? * item.get("Depth").number()?;
            for end in [base, base * DAffine3::from_translation(way)] {
                self.visit(item.get("SweptArea"), end, depth);
            }
        } else if item.is_a("IfcParameterizedProfileDef") || item.is_a("IfcConic") {
            // Its position is the middle of the box around it.
            self.add(axes.transform_point3(axes_at(model, item.get("Position"))?.translation));
        } else if item.is_a("IfcBooleanResult") {
            self.visit(item.get("FirstOperand"), axes, depth);
        } else if !item.is_a("IfcPlacement") && !item.is_a("IfcSurface") {
            for attribute in item.values() {
                match attribute.is_list() {
                    true => self.visit_all(attribute, axes, depth),
                    false => drop(attribute.id().and_then(|_| self.visit(attribute, axes, depth))),
                }
            }
        }
        Some(())
    }
}
