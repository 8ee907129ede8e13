//! The flat faces of a solid: a faceted brep, a face set or an extruded polygon, mapped or not.

use glam::{DAffine3, DVec3};
use smallvec::{SmallVec, smallvec};

use super::space::{Shapes, axes_at, point};
use crate::format::step::Value;
use crate::ifc::model::Record;
use crate::limits::{REFERENCE_DEPTH, SHAPE_BUDGET};

type Ring = SmallVec<[DVec3; 4]>;

/// In the product's own axes and the project's unit.
#[derive(Debug)]
pub struct Face {
    /// Its outline and its holes.
    pub rings: SmallVec<[Ring; 1]>,
    /// Which item of the shape it belongs to.
    pub item: usize,
}

struct Reader<'s, 'm> {
    shapes: &'s Shapes<'m>,
    faces: Vec<Face>,
    mapping: DAffine3,
    item: usize,
    budget: usize,
}

impl<'m> Shapes<'m> {
    /// The faces of a product's body, if every item of that is understood.
    pub fn faces(&self, product: Record<'m>) -> Option<Vec<Face>> {
        let mut shapes = self.representations(product);
        let is_body = |shape: &Record| shape.text("RepresentationIdentifier").eq_ignore_ascii_case("Body");
        if shapes.iter().any(is_body) {
            shapes.retain(is_body);
        }
        shapes.into_iter().find_map(|shape| {
            let mut reader = Reader {
                shapes: self,
                faces: Vec::new(),
                mapping: DAffine3::IDENTITY,
                item: 0,
                budget: SHAPE_BUDGET,
            };
            reader.items(shape.get("Items"), 0)?;
            Some(reader.faces).filter(|faces| !faces.is_empty())
        })
    }
}

impl<'m> Reader<'_, 'm> {
    fn items(&mut self, list: Value<'m>, depth: usize) -> Option<()> {
        list.items().try_for_each(|item| self.item(item, depth + 1))
    }

    fn item(&mut self, value: Value<'m>, depth: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(1).filter(|_| depth < REFERENCE_DEPTH)?;
        let item = self.shapes.model.follow(value)?;
        let [first] = item.first();
        self.item += 1;
        match item.entity?.name {
            "IfcFacetedBrep" => self.item(first, depth + 1),
            "IfcShellBasedSurfaceModel" | "IfcFaceBasedSurfaceModel" => self.items(first, depth),
            "IfcClosedShell" | "IfcOpenShell" | "IfcConnectedFaceSet" => {
                first.items().try_for_each(|face| self.bounded(face))
            }
            "IfcTriangulatedFaceSet" | "IfcPolygonalFaceSet" => self.indexed(item),
            "IfcExtrudedAreaSolid" => self.extruded(item),
            "IfcMappedItem" => {
                let ((items, mapping), outer) = (self.shapes.mapped(item)?, self.mapping);
                self.mapping = outer * mapping;
                self.items(items, depth)?;
                self.mapping = outer;
                Some(())
            }
            _ => None,
        }
    }

    fn add(&mut self, mut rings: SmallVec<[Ring; 1]>) -> Option<()> {
        self.budget = self.budget.checked_sub(rings.iter().map(Ring::len).sum())?;
        rings.iter_mut().flatten().for_each(|point| *point = self.mapping.transform_point3(*point));
        self.faces.push(Face { rings, item: self.item });
        Some(())
    }

    fn bounded(&mut self, face: Value<'m>) -> Option<()> {
        let model = self.shapes.model;
        let ring = |bound: Value| {
            let polygon =
                model.follow(model.follow(bound)?.first::<1>()[0]).filter(|found| found.is("IfcPolyLoop"))?;
            polygon.first::<1>()[0].items().map(|corner| point(model, corner)).collect()
        };
        self.add(model.follow(face)?.first::<1>()[0].items().map(ring).collect::<Option<_>>()?)
    }

    fn indexed(&mut self, set: Record<'m>) -> Option<()> {
        let (model, points) = (self.shapes.model, self.shapes.point_list(set.first::<1>()[0])?);
        let place = |index: Value| (index.number()? as usize).checked_sub(1);
        let through: Vec<usize> = set.get("PnIndex").items().map(place).collect::<Option<_>>()?;
        let corner = |index| {
            points.get(if through.is_empty() { place(index)? } else { *through.get(place(index)?)? }).copied()
        };
        let ring = |indices: Value<'m>| indices.items().map(corner).collect::<Option<Ring>>();
        set.get("CoordIndex").items().try_for_each(|triangle| self.add(smallvec![ring(triangle)?]))?;
        set.get("Faces").items().try_for_each(|face| {
            let [outline, holes] = model.follow(face)?.first();
            self.add([outline].into_iter().chain(holes.items()).map(ring).collect::<Option<_>>()?)
        })
    }

    fn extruded(&mut self, solid: Record<'m>) -> Option<()> {
        let model = self.shapes.model;
        let [profile, position, direction, depth] = solid.first();
        let axes = axes_at(model, position)?;
        let mut base: Ring = self
            .outline(model.follow(profile)?)?
            .into_iter()
            .map(|corner| axes.transform_point3(corner))
            .collect();
        base.dedup();
        if base.first() == base.last() {
            base.pop();
        }
        let step = axes.transform_vector3(point(model, direction)?.try_normalize()? * depth.number()?);
        for (&from, &to) in base.iter().zip(base.iter().cycle().skip(1)) {
            self.add(smallvec![smallvec![from, to, to + step, from + step]])?;
        }
        self.add(smallvec![base.iter().map(|&corner| corner + step).collect()])?;
        self.add(smallvec![base])
    }

    /// The corners of a profile that is a polygon. An arc gives many, and so no triangle.
    fn outline(&self, profile: Record<'m>) -> Option<Vec<DVec3>> {
        let curve = Some(profile.get("OuterCurve")).filter(|_| profile.is("IfcArbitraryClosedProfileDef"))?;
        Some(self.shapes.course(curve)?.lines.into_iter().flatten().collect())
    }
}
