//! A weld's path curve: lines, circles, arcs and their composites.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};

use super::placements::{Shapes, axes_at, point};
use super::strand::Strand;
use crate::format::step::Value;
use crate::ifc::model::Record;
use crate::limits::{REFERENCE_DEPTH, SHAPE_BUDGET};

/// A path is in the product's own axes and in the project's unit.
#[derive(Debug, Default)]
pub struct Path {
    pub length: f64,
    /// The path as straight lines, with arcs as short lines.
    pub lines: Vec<[DVec3; 2]>,
    /// Each curve of the path, in millimetres.
    pub strands: Vec<Strand>,
}

struct PathReader<'s, 'm> {
    shapes: &'s Shapes<'m>,
    path: Path,
    /// What the mapped items around the present curve do to it.
    mapping: DAffine3,
    budget: usize,
}

impl<'m> Shapes<'m> {
    #[cfg(feature = "report")]
    pub fn path(&self, product: Record<'m>) -> Option<Path> {
        let mut shapes = self.representations(product.get("Representation"), "Axis");
        shapes.sort_by_key(|shape| !shape.has_identifier);
        shapes.into_iter().find_map(|shape| {
            let mut path_reader = self.path_reader();
            path_reader.all(shape.items, 0)?;
            Some(path_reader.path).filter(|path| path.length > 0.0 && path.length.is_finite())
        })
    }

    /// Whether all of a product's shape is a point.
    #[cfg(feature = "map")]
    pub fn is_point(&self, product: Record<'m>) -> bool {
        let shapes = self.representations(product.get("Representation"), "");
        let mut items = shapes.into_iter().flat_map(|shape| self.model.follow_all(shape.items)).peekable();
        items.peek().is_some() && items.all(|item| item.is_a("IfcPoint"))
    }

    /// The one curve that `curve` refers to.
    pub(super) fn single_curve(&self, curve: Value<'m>) -> Option<Path> {
        let mut path_reader = self.path_reader();
        path_reader.curve(curve, 0).map(|()| path_reader.path)
    }

    fn path_reader(&self) -> PathReader<'_, 'm> {
        PathReader { shapes: self, path: Path::default(), mapping: DAffine3::IDENTITY, budget: SHAPE_BUDGET }
    }
}

impl<'m> PathReader<'_, 'm> {
    fn all(&mut self, list: Value<'m>, depth: usize) -> Option<()> {
        list.items().try_for_each(|item| {
            let (lines, strands, length) = (self.path.lines.len(), self.path.strands.len(), self.path.length);
            self.curve(item, depth + 1)?;
            if self.path.strands.len() == strands {
                let (own, unit) = (
                    Strand::along(&self.path.lines[lines..], self.path.length - length),
                    self.shapes.millimetres_per_unit,
                );
                self.path
                    .strands
                    .extend(own.map(|own| own.mapped(DAffine3::from_scale(DVec3::splat(unit)), unit)));
            }
            Some(())
        })
    }

    fn curve(&mut self, value: Value<'m>, depth: usize) -> Option<()> {
        let model = self.shapes.model;
        self.budget = self.budget.checked_sub(1).filter(|_| depth < REFERENCE_DEPTH)?;
        let curve = model.follow(value)?;
        match curve.entity?.name {
            "IfcPolyline" => self.polyline(curve.get("Points").items().map(|value| point(model, value))),
            "IfcIndexedPolyCurve" => self.indexed(curve),
            "IfcCircle" => {
                self.arc(axes_at(model, curve.get("Position"))?, curve.get("Radius").number()?, 0.0, TAU)
            }
            "IfcTrimmedCurve" => self.trimmed(curve),
            "IfcCompositeCurve" | "Ifc2DCompositeCurve" => {
                curve.get("Segments").items().try_for_each(|segment| self.curve(segment, depth + 1))
            }
            "IfcCompositeCurveSegment" => self.curve(curve.get("ParentCurve"), depth + 1),
            "IfcGeometricCurveSet" | "IfcGeometricSet" => self.all(curve.get("Elements"), depth),
            "IfcMappedItem" => {
                let ((items, mapping), outer) = (self.shapes.mapped(curve)?, self.mapping);
                self.mapping = outer * mapping;
                self.all(items, depth)?;
                self.mapping = outer;
                Some(())
            }
            _ => None,
        }
    }

    fn polyline(&mut self, points: impl IntoIterator<Item = Option<DVec3>>) -> Option<()> {
        let mut last = None;
        for point in points {
            let to = self.mapping.transform_point3(point?);
            if let Some(from) = last.replace(to) {
                self.budget = self.budget.checked_sub(1)?;
                self.path.length += to.distance(from);
                self.path.lines.push([from, to]);
            }
        }
        Some(())
    }

    /// Adds an arc round the z axis of `axes`, from the angle `start`.
    fn arc(&mut self, axes: DAffine3, radius: f64, start: f64, sweep: f64) -> Option<()> {
        let [x, y] = [axes.x_axis, axes.y_axis].map(|axis| self.mapping.transform_vector3(axis).length());
        // A circle that is stretched one way is an ellipse, which is not measured.
        let length = Some(self.path.length + radius * x * sweep.abs())
            .filter(|_| (x - y).abs() < 1e-9 * x && radius > 0.0)?;
        let steps = (sweep.abs() / TAU * 48.0).ceil().max(1.0);
        let at = |step: u32| (start + sweep * f64::from(step) / steps).sin_cos();
        self.polyline(
            (0..=steps as u32)
                .map(at)
                .map(|(sin, cos)| Some(axes.transform_point3(DVec3::new(cos, sin, 0.0) * radius))),
        )?;
        self.path.length = length;
        Some(())
    }

    /// The arc from `a` through `b` to `c`.
    fn arc_through(&mut self, [a, b, c]: [DVec3; 3]) -> Option<()> {
        let (first, second) = (b - a, c - a);
        let normal = first.cross(second);
        if normal.length() < 1e-9 * first.length() * second.length() {
            return self.polyline([a, b, c].map(Some));
        }
        let centre = a
            + (normal.cross(first) * second.length_squared() + second.cross(normal) * first.length_squared())
                / (2.0 * normal.length_squared());
        let (x, z) = ((a - centre).try_normalize()?, normal.try_normalize()?);
        let sweep = (c - centre).dot(z.cross(x)).atan2((c - centre).dot(x)).rem_euclid(TAU);
        self.arc(DAffine3::from_cols(x, z.cross(x), z, centre), a.distance(centre), 0.0, sweep)
    }

    fn indexed(&mut self, curve: Record<'m>) -> Option<()> {
        let [points, segments] = curve.first();
        let points = self.shapes.point_list(points)?;
        if segments.is_null() {
            return self.polyline(points.iter().copied().map(Some));
        }
        segments.items().try_for_each(|segment| {
            let (kind, indices) = segment.typed()?;
            let points =
                indices.items().map(|index| points.get((index.number()? as usize).checked_sub(1)?).copied());
            match &*kind {
                "IFCARCINDEX" => self.arc_through(points.collect::<Option<Vec<_>>>()?.try_into().ok()?),
                "IFCLINEINDEX" => self.polyline(points),
                _ => None,
            }
        })
    }

    fn trimmed(&mut self, curve: Record<'m>) -> Option<()> {
        let model = self.shapes.model;
        let basis = model.follow(curve.get("BasisCurve"))?;
        let trims = [curve.get("Trim1"), curve.get("Trim2")];
        let [from, to] = trims.map(|trim| trim.items().find_map(|item| point(model, item)));
        let [start, end] = trims.map(|trim| {
            trim.items().find_map(|item| item.typed().and_then(|(_, parameter)| parameter.number()))
        });
        let by_parameter =
            start.is_some() && end.is_some() && curve.get("MasterRepresentation").is_item("PARAMETER");
        let points = from.zip(to).filter(|_| !by_parameter);
        if basis.is("IfcLine") {
            let at = |parameter: Option<f64>| {
                let step = model.follow(basis.get("Dir"))?;
                let direction = point(model, step.get("Orientation"))?.try_normalize()?;
                Some(
                    point(model, basis.get("Pnt"))?
                        + direction * step.get("Magnitude").number()? * parameter?,
                )
            };
            return self.polyline(if points.is_some() { [from, to] } else { [at(start), at(end)] });
        }
        let axes = axes_at(model, basis.get("Position")).filter(|_| basis.is("IfcCircle"))?;
        let angle = |point: DVec3| {
            (point - axes.translation).dot(axes.y_axis).atan2((point - axes.translation).dot(axes.x_axis))
        };
        let (start, end) = match points {
            Some((from, to)) => (angle(from), angle(to)),
            None => (start? * self.shapes.radians_per_unit, end? * self.shapes.radians_per_unit),
        };
        let sense = if curve.get("SenseAgreement").is_item("F") { -1.0 } else { 1.0 };
        // Exporters round a full turn, up or down. More than that is in another unit.
        let sweep = match (end - start).abs() / TAU {
            1.002.. => return None,
            0.998.. | ..1e-5 => TAU,
            _ => (sense * (end - start)).rem_euclid(TAU),
        };
        self.arc(axes, basis.get("Radius").number()?, start, sense * sweep)
    }
}
