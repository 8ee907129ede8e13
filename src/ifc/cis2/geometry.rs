//! Coordinate systems and curves of CIS/2, in millimetres and radians.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};

use super::file::Cis2Record;
use super::units::ContextUnits;
use crate::error::Result;
use crate::limits::{PLACEMENT_DEPTH, REFERENCE_DEPTH, SHAPE_BUDGET};

/// One stretch of a weld's path, in the direction of that path.
#[derive(Debug, Clone, PartialEq)]
pub enum Segment {
    Polyline(Vec<DVec3>),
    /// An arc round the z axis of `axes`, from the angle `start`. A negative `sweep` turns clockwise.
    Arc {
        axes: DAffine3,
        radius: f64,
        start: f64,
        sweep: f64,
    },
}

impl Segment {
    fn reverse(&mut self) {
        match self {
            Self::Polyline(points) => points.reverse(),
            Self::Arc { start, sweep, .. } => (*start, *sweep) = (*start + *sweep, -*sweep),
        }
    }
}

fn three_numbers(instance: &Cis2Record, attribute: &str) -> Result<DVec3> {
    let numbers: Option<smallvec::SmallVec<[f64; 3]>> =
        instance.get(attribute).items().map(|item| item.bare().number()).collect();
    match numbers.as_deref() {
        Some(&[x, y]) => Ok(DVec3::new(x, y, 0.0)),
        Some(&[x, y, z]) => Ok(DVec3::new(x, y, z)),
        _ => Err(instance.error(&format!("needs two or three numbers as its {attribute}"))),
    }
}

fn direction(holder: &Cis2Record, attribute: &str) -> Result<Option<DVec3>> {
    let Some(direction) = holder.optional(attribute, "direction")? else { return Ok(None) };
    let unit_vector = three_numbers(&direction, "direction_ratios")?.try_normalize();
    unit_vector.ok_or_else(|| direction.error("has no length, so it points nowhere")).map(Some)
}

impl ContextUnits {
    pub fn point(&self, point: &Cis2Record) -> Result<DVec3> {
        let millimetres = three_numbers(point, "coordinates")? * self.length.clone()?;
        // A thousand times round the earth is far enough, and sums of such numbers stay finite.
        Some(millimetres)
            .filter(|at| at.abs().max_element() < 1e14)
            .ok_or_else(|| point.error("lies too far away"))
    }

    fn axes(&self, placement: &Cis2Record) -> Result<DAffine3> {
        let origin = self.point(&placement.required("location", "cartesian_point")?)?;
        let z = direction(placement, "axis")?.unwrap_or(DVec3::Z);
        // These are the defaults of ISO 10303-42.
        let towards_x = direction(placement, "ref_direction")?.unwrap_or(if z.abs() == DVec3::X {
            DVec3::Y
        } else {
            DVec3::X
        });
        let x = Some(towards_x.reject_from_normalized(z)).filter(|x| x.length() > 1e-9);
        let x = x.ok_or_else(|| placement.error("has its ref_direction along its axis"))?.normalize();
        Ok(DAffine3::from_cols(x, z.cross(x), z, origin))
    }

    /// Where a located item is in the world. Each coordinate system is relative to its parent, if it has one.
    pub fn placement(&self, item: &Cis2Record) -> Result<DAffine3> {
        let (mut system, mut placement) = (item.required("location", "coord_system")?, DAffine3::IDENTITY);
        for _ in 0..PLACEMENT_DEPTH {
            match system.optional("axes_definition", "placement")? {
                Some(axes) => placement = self.axes(&axes)? * placement,
                None => {
                    return Err(system.error("is no Cartesian coordinate system, and only those are read"));
                }
            }
            match system.optional("parent_coord_system", "coord_system")? {
                Some(parent) => system = parent,
                None => return Ok(placement),
            }
        }
        Err(system.error("is its own parent, through a circle of coordinate systems"))
    }

    /// The stretches of a curve, or nothing if a part of it is of a kind that is not read.
    pub fn path(&self, curve: &Cis2Record) -> Result<Option<Vec<Segment>>> {
        self.segments(curve, 0, &mut SHAPE_BUDGET.clone())
    }

    fn segments(&self, curve: &Cis2Record, depth: usize, budget: &mut usize) -> Result<Option<Vec<Segment>>> {
        *budget = budget.saturating_sub(1 + curve.get("points").items().count());
        if depth > REFERENCE_DEPTH || *budget == 0 {
            return Err(curve.error("contains itself through a circle of curves, or has too many points"));
        }
        if curve.is_a("composite_curve") {
            let mut all = Vec::new();
            for segment in curve.follow_all("segments")? {
                let parent = segment.follow(segment.get("parent_curve"))?;
                let Some(mut own) = self.segments(&parent, depth + 1, budget)? else { return Ok(None) };
                if segment.get("same_sense").is_item("F") {
                    own.reverse();
                    own.iter_mut().for_each(Segment::reverse);
                }
                all.append(&mut own);
            }
            return Ok(Some(all).filter(|all| !all.is_empty()));
        }
        let segment = if curve.is_a("polyline") {
            let points = curve
                .follow_all("points")?
                .iter()
                .map(|point| self.point(point))
                .collect::<Result<Vec<_>>>()?;
            (points.len() > 1).then_some(Segment::Polyline(points))
        } else if curve.is_a("circle") {
            self.circle(curve)?.map(|(axes, radius)| Segment::Arc { axes, radius, start: 0.0, sweep: TAU })
        } else if curve.is_a("trimmed_curve") {
            self.trimmed(curve)?
        } else {
            None
        };
        Ok(segment.map(|segment| vec![segment]))
    }

    fn circle(&self, circle: &Cis2Record) -> Result<Option<(DAffine3, f64)>> {
        let axes = self.axes(&circle.required("position", "placement")?)?;
        let radius = circle.get("radius").bare().number().filter(|radius| (1e-9..1e9).contains(radius));
        radius.map(|radius| Ok((axes, radius * self.length.clone()?))).transpose()
    }

    /// A curve is trimmed by points or by parameters, and may have both.
    fn trimmed(&self, curve: &Cis2Record) -> Result<Option<Segment>> {
        let point = |trim| {
            let reference = curve.get(trim).items().find(|item| item.id().is_some());
            reference.map(|item| self.point(&curve.follow(item)?)).transpose()
        };
        let parameter = |trim| {
            curve.get(trim).items().find_map(|item| item.bare().number()).filter(|number| number.abs() < 1e14)
        };
        let parameters = parameter("trim_1").zip(parameter("trim_2"));
        let prefers_parameters =
            parameters.is_some() && curve.get("master_representation").is_item("PARAMETER");
        let points = point("trim_1")?.zip(point("trim_2")?).filter(|_| !prefers_parameters);
        let basis = curve.follow(curve.get("basis_curve"))?;
        if basis.is_a("line") {
            let (origin, vector) =
                (self.point(&basis.required("pnt", "cartesian_point")?)?, basis.required("dir", "vector")?);
            let magnitude = vector.get("magnitude").bare().number().filter(|number| number.abs() < 1e14);
            let unit = self.length.clone()?;
            let step =
                direction(&vector, "orientation")?.zip(magnitude).map(|(way, length)| way * length * unit);
            let by_parameters =
                || parameters.zip(step).map(|((from, to), step)| (origin + step * from, origin + step * to));
            return Ok(points.or_else(by_parameters).map(|(from, to)| Segment::Polyline(vec![from, to])));
        }
        let Some((axes, radius)) = basis.is_a("circle").then(|| self.circle(&basis)).transpose()?.flatten()
        else {
            return Ok(None);
        };
        let angle = |point: DVec3| {
            let local = axes.inverse().transform_point3(point);
            local.y.atan2(local.x)
        };
        let by_parameters = || parameters.zip(self.angle).map(|((from, to), unit)| (from * unit, to * unit));
        let Some((start, end)) = points.map(|(from, to)| (angle(from), angle(to))).or_else(by_parameters)
        else {
            return Ok(None);
        };
        let sense = if curve.get("sense_agreement").is_item("F") { -1.0 } else { 1.0 };
        // An arc that ends where it starts is a full turn.
        let sweep =
            Some((sense * (end - start)).rem_euclid(TAU)).filter(|&sweep| sweep > 1e-5).unwrap_or(TAU);
        Ok(Some(Segment::Arc { axes, radius, start, sweep: sense * sweep }))
    }
}
