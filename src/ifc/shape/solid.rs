//! A weld's solid: faceted breps, face sets, and polygons that are extruded or swept, mapped or not.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};
use smallvec::{SmallVec, smallvec};

use super::bar::{Bar, Face, Ring, SolidItem};
use super::placements::{Representation, Shapes, axes_at, point};
use super::strand::Strand;
use crate::format::step::Value;
use crate::ifc::model::Record;
use crate::limits::{REFERENCE_DEPTH, SHAPE_BUDGET};

/// The items of a solid, each with the transformation that puts it into the product's own axes. All lengths
/// are in millimetres.
#[derive(Default)]
pub struct Solid(SmallVec<[(Arc<SolidItem>, DAffine3); 2]>);

impl Solid {
    /// The bars of the solid. There are none unless the solid is nothing but bars.
    pub fn bars(&self) -> impl Iterator<Item = Bar> {
        let is_bars = self.0.iter().all(|(item, _)| !item.bars.is_empty());
        self.0.iter().filter(move |_| is_bars).flat_map(|(item, mapping)| {
            item.bars.iter().map(|bar| bar.mapped(*mapping, mapping.x_axis.length()))
        })
    }

    #[cfg(feature = "report")]
    pub fn lines(&self) -> impl Iterator<Item = [DVec3; 2]> {
        self.0.iter().flat_map(|(item, mapping)| {
            item.lines.iter().map(|line| line.map(|end| mapping.transform_point3(end)))
        })
    }
}

impl<'m> Shapes<'m> {
    /// A product's body, if every item of that is understood. An item that many share is measured once.
    pub fn solid(&self, product: Record<'m>) -> Option<Solid> {
        let whole = self.has_solids.then(|| product.get("Representation"))?;
        self.bodies(whole).into_iter().find_map(|Representation { id, items, .. }| {
            let is_shared = self.is_shared(id) || self.is_shared(whole.id()?);
            let mut reader = SolidReader { shapes: self, solid: Solid::default(), budget: SHAPE_BUDGET };
            reader.items(items, Nesting { mapping: DAffine3::IDENTITY, is_shared, depth: 0 })?;
            Some(reader.solid).filter(|solid| !solid.0.is_empty())
        })
    }
}

struct SolidReader<'s, 'm> {
    shapes: &'s Shapes<'m>,
    solid: Solid,
    budget: usize,
}

/// What lies between the product and an item.
#[derive(Clone, Copy)]
struct Nesting {
    mapping: DAffine3,
    is_shared: bool,
    depth: usize,
}

impl<'m> SolidReader<'_, 'm> {
    fn items(&mut self, list: Value<'m>, nesting: Nesting) -> Option<()> {
        list.items().try_for_each(|item| self.item(item, nesting))
    }

    fn item(&mut self, value: Value<'m>, nesting: Nesting) -> Option<()> {
        self.budget = self.budget.checked_sub(1).filter(|_| nesting.depth < REFERENCE_DEPTH)?;
        let (shapes, item) = (self.shapes, self.shapes.model.follow(value)?);
        let nesting = Nesting {
            is_shared: nesting.is_shared || shapes.is_shared(item.id),
            depth: nesting.depth + 1,
            ..nesting
        };
        match item.entity?.name {
            "IfcFacetedBrep" => self.item(item.first::<1>()[0], nesting),
            "IfcShellBasedSurfaceModel" | "IfcFaceBasedSurfaceModel" => {
                self.items(item.first::<1>()[0], nesting)
            }
            "IfcMappedItem" => {
                let (items, mapping) = shapes.mapped(item)?;
                let is_shared = nesting.is_shared || shapes.is_shared(item.first::<1>()[0].id()?);
                self.items(items, Nesting { mapping: nesting.mapping * mapping, is_shared, ..nesting })
            }
            _ => {
                let (axes, translation) =
                    (nesting.mapping.matrix3, nesting.mapping.translation * shapes.millimetres_per_unit);
                let square = axes.x_axis.length_squared();
                // An item that is stretched one way has another section.
                let keeps_shape =
                    (axes.transpose() * axes).abs_diff_eq(DMat3::IDENTITY * square, 1e-6 * square);
                let (own, rest) = if keeps_shape { (DMat3::IDENTITY, axes) } else { (axes, DMat3::IDENTITY) };
                let read = || {
                    ItemMeasurer { shapes, axes: own * shapes.millimetres_per_unit, budget: SHAPE_BUDGET }
                        .item(item)
                        .map(Arc::new)
                };
                let item =
                    if nesting.is_shared && keeps_shape { shapes.items.get(item.id, read) } else { read() }?;
                self.budget = self.budget.checked_sub(item.lines.len())?;
                self.solid.0.push((item, DAffine3::from_mat3_translation(rest, translation)));
                Some(())
            }
        }
    }
}

const REMEMBERED_POINTS: usize = 32;

/// Measures one item of a solid.
struct ItemMeasurer<'s, 'm> {
    shapes: &'s Shapes<'m>,
    /// The transformation from the file's coordinates to millimetres.
    axes: DMat3,
    budget: usize,
}

impl<'m> ItemMeasurer<'_, 'm> {
    fn item(mut self, item: Record<'m>) -> Option<SolidItem> {
        let faces = match item.entity?.name {
            "IfcClosedShell" | "IfcOpenShell" | "IfcConnectedFaceSet" => {
                let mut known = [(Value::NULL, None); REMEMBERED_POINTS];
                item.first::<1>()[0].items().map(|face| self.bounded(face, &mut known)).collect()
            }
            "IfcTriangulatedFaceSet" | "IfcPolygonalFaceSet" => self.indexed(item),
            "IfcExtrudedAreaSolid" => self.extruded(item),
            "IfcFixedReferenceSweptAreaSolid" | "IfcSurfaceCurveSweptAreaSolid" => return self.swept(item),
            _ => None,
        };
        faces.filter(|faces| !faces.is_empty()).map(|faces| SolidItem::of(&faces))
    }

    fn ring(&mut self, corners: impl IntoIterator<Item = Option<DVec3>>) -> Option<Ring> {
        let ring: Ring =
            corners.into_iter().map(|corner| Some(self.axes * corner?)).collect::<Option<_>>()?;
        self.budget = self.budget.checked_sub(ring.len().max(1))?;
        Some(ring)
    }

    /// `known` has the points last read, since faces share their corners.
    fn bounded(
        &mut self,
        face: Value<'m>,
        known: &mut [(Value<'m>, Option<DVec3>); REMEMBERED_POINTS],
    ) -> Option<Face> {
        let model = self.shapes.model;
        let ring = |bound: Value| {
            let polygon =
                model.follow(model.follow(bound)?.first::<1>()[0]).filter(|found| found.is("IfcPolyLoop"))?;
            let corner = |corner: Value<'m>| {
                let (reference, position) = &mut known[corner.id()?.0 as usize % REMEMBERED_POINTS];
                if *reference != corner {
                    (*reference, *position) = (corner, point(model, corner));
                }
                *position
            };
            self.ring(polygon.first::<1>()[0].items().map(corner))
        };
        model.follow(face)?.first::<1>()[0].items().map(ring).collect()
    }

    fn indexed(&mut self, set: Record<'m>) -> Option<Vec<Face>> {
        let (model, points) = (self.shapes.model, self.shapes.point_list(set.first::<1>()[0])?);
        let place = |index: Value| (index.number()? as usize).checked_sub(1);
        let through: Vec<usize> = set.get("PnIndex").items().map(place).collect::<Option<_>>()?;
        let corner = |index| {
            points.get(if through.is_empty() { place(index)? } else { *through.get(place(index)?)? }).copied()
        };
        let triangles = set.get("CoordIndex").items().map(|triangle| Some([triangle, Value::NULL]));
        let polygons = set.get("Faces").items().map(|face| Some(model.follow(face)?.first()));
        let face = |face: Option<[Value<'m>; 2]>| {
            let [outline, holes] = face?;
            [outline]
                .into_iter()
                .chain(holes.items())
                .map(|ring| self.ring(ring.items().map(corner)))
                .collect()
        };
        triangles.chain(polygons).map(face).collect()
    }

    fn extruded(&mut self, solid: Record<'m>) -> Option<Vec<Face>> {
        let (model, [profile, position, direction, depth]) = (self.shapes.model, solid.first());
        let (axes, outline) = (axes_at(model, position)?, self.outline(profile)?);
        let base = self.ring(outline.into_iter().map(|corner| Some(axes.transform_point3(corner))))?;
        let step =
            self.axes * axes.transform_vector3(point(model, direction)?.try_normalize()? * depth.number()?);
        let sides = base.iter().zip(base.iter().cycle().skip(1));
        let sides = sides.map(|(&from, &to)| smallvec![from, to, to + step, from + step]);
        let ends = [base.iter().map(|&corner| corner + step).collect(), base.clone()];
        Some(sides.chain(ends).map(|ring| smallvec![ring]).collect())
    }

    /// Measures a swept solid, whose profile stands square to its curve. Only a circle is cut to the
    /// parameters; any other curve counts whole.
    fn swept(&mut self, solid: Record<'m>) -> Option<SolidItem> {
        let (model, [profile, position, directrix, start, end]) = (self.shapes.model, solid.first());
        let (axes, mut single_curve, unit) = (
            axes_at(model, position)?,
            self.shapes.single_curve(directrix)?,
            self.shapes.millimetres_per_unit,
        );
        let turn = start
            .bare()
            .number()
            .zip(end.bare().number())
            .filter(|_| model.follow(directrix).is_some_and(|curve| curve.is("IfcCircle")));
        if let Some((start, end)) =
            turn.filter(|_| !start.typed().is_some_and(|(name, _)| name.contains("LENGTH")))
        {
            single_curve.length *= ((end - start).abs() * self.shapes.radians_per_unit / TAU).min(1.0);
        }
        let lines =
            single_curve.lines.iter().map(|line| line.map(|end| self.axes * axes.transform_point3(end)));
        let lines: Vec<_> = lines.collect();
        let section = self.outline(profile).and_then(|corners| <[DVec3; 3]>::try_from(corners).ok());
        let section = section
            .filter(|_| self.axes == DMat3::IDENTITY * unit)
            .map(|corners| corners.map(|corner| corner * unit));
        let bar = section
            .zip(Strand::along(&lines, single_curve.length * unit))
            .and_then(|(section, strand)| Bar::of(section, strand));
        Some(SolidItem {
            bars: Vec::from_iter(bar.map(|(bar, _)| Bar { facing: DVec3::ZERO, ..bar })),
            lines,
        })
    }

    /// The corners of a profile that is a polygon. An arc gives many, and so no triangle.
    fn outline(&self, profile: Value<'m>) -> Option<Vec<DVec3>> {
        let profile =
            self.shapes.model.follow(profile).filter(|found| found.is("IfcArbitraryClosedProfileDef"))?;
        let mut corners = self.shapes.single_curve(profile.get("OuterCurve"))?.lines.concat();
        corners.dedup();
        corners.truncate(corners.len() - usize::from(corners.len() > 1 && corners.first() == corners.last()));
        Some(corners)
    }
}
