//! The length of a weld's path curve. A curve that cannot be measured exactly gives none.

use std::cell::Cell;
use std::f64::consts::TAU;

use crate::format::step::Value;
use crate::ifc::model::{Model, Record};
use crate::limits::REFERENCE_DEPTH;

type Point = [f64; 3];

/// Curves that refer to each other many times over must not take for ever.
const CURVE_BUDGET: usize = 100_000;

struct Ruler<'m> {
    model: &'m Model<'m>,
    /// Radians in the project's angle unit.
    radians: f64,
    budget: Cell<usize>,
}

/// In the project's length unit.
pub fn length<'m>(model: &'m Model, weld: Record<'m>, radians: f64) -> Option<f64> {
    let ruler = Ruler { model, radians, budget: Cell::new(CURVE_BUDGET) };
    let mut shapes: Vec<_> =
        model.follow_all(model.follow(weld.get("Representation"))?.get("Representations")).collect();
    shapes.retain(|shape| !shape.text("RepresentationIdentifier").eq_ignore_ascii_case("FootPrint"));
    shapes.sort_by_key(|shape| !shape.text("RepresentationIdentifier").eq_ignore_ascii_case("Axis"));
    shapes.into_iter().find_map(|shape| {
        ruler.sum(shape.get("Items"), 0).filter(|&length| length > 0.0 && length.is_finite())
    })
}

fn coordinates(list: Value) -> Option<Point> {
    let mut numbers = list.items().map(Value::number);
    Some([numbers.next()??, numbers.next()??, numbers.next().unwrap_or(Some(0.0))?])
}

fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Point, b: Point) -> Point {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn norm(a: Point) -> f64 {
    dot(a, a).sqrt()
}

fn polyline(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| norm(minus(pair[1], pair[0]))).sum()
}

/// The arc from `a` through `b` to `c`, by the inscribed angle at `b`.
fn arc(a: Point, b: Point, c: Point) -> f64 {
    let (first, second) = (minus(b, a), minus(c, b));
    let turn = norm(cross(first, second)).atan2(dot(first, second));
    if turn < 1e-9 { polyline(&[a, b, c]) } else { norm(minus(c, a)) * turn / turn.sin() }
}

impl<'m> Ruler<'m> {
    fn sum(&self, list: Value<'m>, depth: usize) -> Option<f64> {
        list.items().map(|item| self.curve(item, depth + 1)).sum()
    }

    fn point(&self, value: Value) -> Option<Point> {
        coordinates(self.model.follow(value)?.first::<1>()[0])
    }

    fn curve(&self, value: Value<'m>, depth: usize) -> Option<f64> {
        self.budget.set(self.budget.get().checked_sub(1).filter(|_| depth < REFERENCE_DEPTH)?);
        let curve = self.model.follow(value)?;
        match curve.entity?.name {
            "IfcPolyline" => Some(polyline(
                &curve.get("Points").items().map(|point| self.point(point)).collect::<Option<Vec<_>>>()?,
            )),
            "IfcIndexedPolyCurve" => self.indexed(curve),
            "IfcCircle" => Some(TAU * curve.get("Radius").number()?),
            "IfcTrimmedCurve" => self.trimmed(curve),
            "IfcCompositeCurve" | "Ifc2DCompositeCurve" => self.sum(curve.get("Segments"), depth),
            "IfcCompositeCurveSegment" => self.curve(curve.get("ParentCurve"), depth + 1),
            "IfcGeometricCurveSet" | "IfcGeometricSet" => self.sum(curve.get("Elements"), depth),
            "IfcMappedItem" => {
                let operator = self.model.follow(curve.get("MappingTarget"))?;
                let scale = operator.get("Scale").number().unwrap_or(1.0);
                let uniform = ["Scale2", "Scale3"]
                    .iter()
                    .all(|axis| operator.get(axis).number().is_none_or(|other| other == scale));
                let shape = self
                    .model
                    .follow(self.model.follow(curve.get("MappingSource"))?.get("MappedRepresentation"))?;
                Some(scale * self.sum(shape.get("Items"), depth).filter(|_| uniform)?)
            }
            _ => None,
        }
    }

    fn indexed(&self, curve: Record<'m>) -> Option<f64> {
        let points: Vec<_> = self
            .model
            .follow(curve.get("Points"))?
            .get("CoordList")
            .items()
            .map(coordinates)
            .collect::<Option<_>>()?;
        if curve.get("Segments").is_null() {
            return Some(polyline(&points));
        }
        let segment = |segment: Value| {
            let (kind, indices) = segment.typed()?;
            let point = |index: Value| points.get((index.number()? as usize).checked_sub(1)?).copied();
            match (&*kind, &indices.items().map(point).collect::<Option<Vec<_>>>()?[..]) {
                ("IFCARCINDEX", &[a, b, c]) => Some(arc(a, b, c)),
                ("IFCLINEINDEX", points) => Some(polyline(points)),
                _ => None,
            }
        };
        curve.get("Segments").items().map(segment).sum()
    }

    fn trimmed(&self, curve: Record<'m>) -> Option<f64> {
        let basis = self.model.follow(curve.get("BasisCurve"))?;
        let trims = [curve.get("Trim1"), curve.get("Trim2")];
        let [from, to] = trims.map(|trim| trim.items().find_map(|item| self.point(item)));
        let [start, end] = trims.map(|trim| trim.items().find_map(|item| item.typed()?.1.number()));
        let parameters = start.zip(end);
        let points = from
            .zip(to)
            .filter(|_| parameters.is_none() || !curve.get("MasterRepresentation").is_item("PARAMETER"));
        if basis.is("IfcLine") {
            let magnitude = || self.model.follow(basis.get("Dir"))?.get("Magnitude").number();
            return points
                .map(|(from, to)| norm(minus(to, from)))
                .or_else(|| Some((end? - start?).abs() * magnitude()?));
        }
        let position = self.model.follow(basis.get("Position")).filter(|_| basis.is("IfcCircle"))?;
        let sweep = match points {
            Some((from, to)) => {
                let (centre, axis) = (
                    self.point(position.get("Location"))?,
                    self.point(position.get("Axis")).unwrap_or([0.0, 0.0, 1.0]),
                );
                let (from, to) = (minus(from, centre), minus(to, centre));
                (dot(cross(from, to), axis) / norm(axis)).atan2(dot(from, to))
            }
            None => (end? - start?) * self.radians,
        };
        let sweep = if curve.get("SenseAgreement").is_item("F") { -sweep } else { sweep }.rem_euclid(TAU);
        Some(basis.get("Radius").number()? * if sweep < 1e-6 { TAU } else { sweep })
    }
}
