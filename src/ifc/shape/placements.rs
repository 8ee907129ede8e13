//! Points, placements and the representations of a product.

use smallvec::SmallVec;
use std::sync::{Arc, PoisonError, RwLock};

use glam::{DAffine3, DMat3, DVec3};
use rustc_hash::FxHashMap;

use super::bar::SolidItem;
use crate::finding::Id;
use crate::format::step::Value;
use crate::ifc::model::{Model, Record};
use crate::ifc::units;
#[cfg(feature = "report")]
use crate::limits::PLACEMENT_DEPTH;

/// Reads the shapes of one model.
pub struct Shapes<'m> {
    pub model: &'m Model<'m>,
    pub radians_per_unit: f64,
    pub millimetres_per_unit: f64,
    /// Many curves may index one long list of points.
    lists: Memo<Arc<[DVec3]>>,
    pub(super) items: Memo<Arc<SolidItem>>,
    /// Whether the model has any item that could be measured.
    pub(super) has_solids: bool,
}

pub(super) struct Representation<'m> {
    pub id: Id,
    /// Whether the representation has the identifier that was asked for, such as `Body`.
    pub has_identifier: bool,
    pub items: Value<'m>,
}

/// What has been read of the records that are used more than once.
pub(super) struct Memo<T>(RwLock<FxHashMap<Id, Option<T>>>);

impl<T: Clone> Memo<T> {
    pub fn get(&self, id: Id, read: impl FnOnce() -> Option<T>) -> Option<T> {
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&id).cloned();
        known.unwrap_or_else(|| {
            let new = read();
            self.0.write().unwrap_or_else(PoisonError::into_inner).insert(id, new.clone());
            new
        })
    }
}

impl<'m> Shapes<'m> {
    pub fn of(model: &'m Model<'m>, millimetres_per_unit: f64) -> Self {
        let radians_per_unit = units::of_project(model, "PLANEANGLEUNIT").unwrap_or(1.0);
        let solids =
            model.schema.kinds(&["IfcConnectedFaceSet", "IfcTessellatedFaceSet", "IfcSweptAreaSolid"]);
        Self {
            has_solids: model.kinds().meets(&solids),
            model,
            radians_per_unit,
            millimetres_per_unit,
            lists: Memo(RwLock::default()),
            items: Memo(RwLock::default()),
        }
    }

    pub(super) fn is_shared(&self, id: Id) -> bool {
        self.model.uses(id) > 1
    }

    /// The points of the `IfcCartesianPointList` that `value` refers to.
    pub(super) fn point_list(&self, value: Value) -> Option<Arc<[DVec3]>> {
        let list = self.model.follow(value).filter(|list| list.is_a("IfcCartesianPointList"))?;
        let read = || list.get("CoordList").items().map(coordinates).collect();
        if self.is_shared(list.id) { self.lists.get(list.id, read) } else { read() }
    }

    /// A product's representations, without those that only draw it or its outline.
    pub(super) fn representations(
        &self,
        shape: Value<'m>,
        identifier: &str,
    ) -> SmallVec<[Representation<'m>; 2]> {
        const DRAWINGS: [&str; 6] =
            ["Annotation", "Annotation2D", "FootPrint", "Profile", "Box", "Clearance"];
        let all = self.model.follow(shape).map_or(Value::NULL, |shape| shape.get("Representations"));
        let read = |shape: Record<'m>| {
            let [_, own, kind, items] = shape.first();
            let labels = [own, kind].map(|label| label.text().unwrap_or_default());
            let is_drawing = labels
                .iter()
                .map(|label| label.trim())
                .any(|label| DRAWINGS.iter().any(|name| name.eq_ignore_ascii_case(label)));
            (!is_drawing).then(|| Representation {
                id: shape.id,
                has_identifier: labels[0].eq_ignore_ascii_case(identifier),
                items,
            })
        };
        self.model.follow_all(all).filter_map(read).collect()
    }

    /// The representations that are named `Body`, or all of them if none is.
    pub(super) fn bodies(&self, shape: Value<'m>) -> SmallVec<[Representation<'m>; 2]> {
        let mut all = self.representations(shape, "Body");
        if all.iter().any(|representation| representation.has_identifier) {
            all.retain(|representation| representation.has_identifier);
        }
        all
    }

    /// The items that an `IfcMappedItem` stands for, and where it puts them.
    pub(super) fn mapped(&self, item: Record<'m>) -> Option<(Value<'m>, DAffine3)> {
        let model = self.model;
        let (source, operator) =
            (model.follow(item.get("MappingSource"))?, model.follow(item.get("MappingTarget"))?);
        let number = |name, default| {
            if operator.get(name).is_null() { Some(default) } else { operator.get(name).number() }
        };
        let scale = number("Scale", 1.0)?;
        let mut axes = frame(model, operator.get("Axis3"), operator.get("Axis1"))?;
        if point(model, operator.get("Axis2")).is_some_and(|second| second.dot(axes.y_axis) < 0.0) {
            axes.y_axis = -axes.y_axis;
        }
        let scales =
            DMat3::from_diagonal(DVec3::new(scale, number("Scale2", scale)?, number("Scale3", scale)?));
        let target =
            DAffine3::from_mat3_translation(axes * scales, point(model, operator.get("LocalOrigin"))?);
        let items = model.follow(source.get("MappedRepresentation"))?.get("Items");
        Some((items, target * axes_at(model, source.get("MappingOrigin"))?))
    }
}

/// Two or three numbers. Four are a decimal comma, and no point.
fn coordinates(list: Value) -> Option<DVec3> {
    let mut numbers = list.items().map(Value::number);
    let point = DVec3::new(numbers.next()??, numbers.next()??, numbers.next().unwrap_or(Some(0.0))?);
    numbers.next().is_none().then_some(point)
}

/// The point or direction that `value` refers to.
pub fn point(model: &Model, value: Value) -> Option<DVec3> {
    coordinates(model.follow(value)?.first::<1>()[0])
}

/// Axes at right angles, from directions that may be unset.
fn frame(model: &Model, z: Value, x: Value) -> Option<DMat3> {
    let z = if z.is_null() { DVec3::Z } else { point(model, z)?.try_normalize()? };
    let usual = if z.cross(DVec3::X).length() < 1e-9 { DVec3::Y } else { DVec3::X };
    let x = if x.is_null() { usual } else { point(model, x)? }.reject_from_normalized(z).try_normalize()?;
    Some(DMat3::from_cols(x, z.cross(x), z))
}

/// The `IfcAxis2Placement` that `value` refers to. An unset one moves nothing.
pub fn axes_at(model: &Model, value: Value) -> Option<DAffine3> {
    let Some(axes) = model.follow(value) else { return value.is_null().then_some(DAffine3::IDENTITY) };
    let (z, x) = match axes.first() {
        [_, z, x] if axes.is("IfcAxis2Placement3D") => (z, x),
        [_, x, _] => (Value::NULL, x),
    };
    Some(DAffine3::from_mat3_translation(frame(model, z, x)?, point(model, axes.first::<1>()[0])?))
}

/// From a product's own axes to the world's, in the project's unit.
#[cfg(feature = "report")]
pub fn placement(model: &Model, product: Record) -> Option<DAffine3> {
    let (mut next, mut all) = (product.get("ObjectPlacement"), DAffine3::IDENTITY);
    for _ in 0..PLACEMENT_DEPTH {
        if next.is_null() {
            return Some(all);
        }
        let [parent, own] = model.follow(next).filter(|found| found.is("IfcLocalPlacement"))?.first();
        (next, all) = (parent, axes_at(model, own)? * all);
    }
    None
}
