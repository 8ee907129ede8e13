//! `IfcShapeRepresentation`: 4.3 requires an identifier, and checks more representation types.

use crate::finding::sentences;
use crate::format::step::spell;
use crate::ifc::model::{Batch, Model, Record};
use crate::limits::REFERENCE_DEPTH;

/// The types whose items IFC2X3 checked at least as strictly as 4.3 does.
const UNCHANGED: [&str; 11] = [
    "Brep",
    "GeometricCurveSet",
    "MappedRepresentation",
    "Curve2D",
    "GeometricSet",
    "SolidModel",
    "CSG",
    "Clipping",
    "AdvancedSweptSolid",
    "BoundingBox",
    "SectionedSpine",
];

/// A type, the entities that it allows and their dimension. The first that fits is the best.
const TYPES: [(&str, &[&str], Option<usize>); 26] = [
    ("MappedRepresentation", &["IfcMappedItem"], None),
    ("Brep", &["IfcFacetedBrep"], None),
    ("SweptSolid", &["IfcExtrudedAreaSolid", "IfcRevolvedAreaSolid"], None),
    ("AdvancedSweptSolid", &["IfcSweptAreaSolid", "IfcSweptDiskSolid"], None),
    ("SurfaceModel", &["IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel"], None),
    ("Clipping", &["IfcBooleanClippingResult"], None),
    ("CSG", &["IfcBooleanResult", "IfcCsgPrimitive3D", "IfcCsgSolid"], None),
    ("SolidModel", &["IfcSolidModel"], None),
    (
        "SurfaceOrSolidModel",
        &["IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel", "IfcSolidModel"],
        None,
    ),
    ("Point", &["IfcPoint"], None),
    ("Curve2D", &["IfcCurve"], Some(2)),
    ("Curve3D", &["IfcCurve"], Some(3)),
    ("Curve", &["IfcCurve"], None),
    ("Surface3D", &["IfcSurface"], None),
    ("Surface", &["IfcSurface"], None),
    ("Text", &["IfcTextLiteral"], None),
    ("FillArea", &["IfcAnnotationFillArea"], None),
    ("GeometricSet", &["IfcGeometricSet", "IfcPoint", "IfcCurve", "IfcSurface"], None),
    (
        "Annotation2D",
        &["IfcPoint", "IfcCurve", "IfcGeometricCurveSet", "IfcAnnotationFillArea", "IfcTextLiteral"],
        None,
    ),
    ("LightSource", &["IfcLightSource"], None),
    ("AdvancedBrep", &["IfcManifoldSolidBrep"], None),
    // No IFC2X3 entity fits these.
    ("Surface2D", &[], None),
    ("AdvancedSurface", &[], None),
    ("Tessellation", &[], None),
    ("PointCloud", &[], None),
    ("Segment", &[], None),
];

pub fn shape<'m>(record: Record<'m>, batch: &mut Batch<'m>) {
    let model = batch.model;
    let [context, identifier, kind, items] = record.first();
    let fits = |&&(_, entities, dimensions): &&(&str, &[&str], Option<usize>)| {
        model.follow_all(items).all(|item| {
            entities.iter().any(|entity| item.is_a(entity))
                && dimensions.is_none_or(|wanted| dimension(model, item).is_none_or(|found| found == wanted))
        })
    };
    let old = kind.text();
    let stated = old.as_deref().filter(|old| !UNCHANGED.iter().any(|name| name.eq_ignore_ascii_case(old)));
    let misfit = stated
        .and_then(|old| TYPES.iter().find(|(name, ..)| name.eq_ignore_ascii_case(old)))
        .is_some_and(|rule| !fits(&rule));
    if !misfit && !identifier.is_null() && !kind.is_null() {
        return;
    }
    let mut values = Vec::new();
    if misfit || kind.is_null() {
        // 4.3 checks only the types that it lists.
        let new = TYPES.iter().find(fits).map_or("NotDefined", |(name, ..)| name);
        values.push(("RepresentationType", spell::text(new)));
        batch.count(record, format!("RepresentationType {} becomes {new}", old.unwrap_or("$".into())));
    }
    if identifier.is_null() {
        let of_context = model.follow(context).and_then(|context| context.get("ContextIdentifier").label());
        let new = of_context
            .filter(|name| !["Plan", "Model", "Design", "Sketch"].contains(&&**name))
            .unwrap_or_else(|| {
                let solid = TYPES[..9].iter().any(|rule| fits(&rule));
                if solid { "Body" } else { "Annotation" }.into()
            });
        batch.report(record, sentences::value_neutral_representation(&new));
        values.push(("RepresentationIdentifier", spell::text(&new)));
    }
    batch.set(record, &values.iter().map(|(name, value)| (*name, &value[..])).collect::<Vec<_>>());
}

/// Follows a curve to the first point that it has.
fn dimension<'m>(model: &'m Model, mut item: Record<'m>) -> Option<usize> {
    const LEADS: [&str; 8] = [
        "Points",
        "Segments",
        "ParentCurve",
        "BasisCurve",
        "Position",
        "Location",
        "Pnt",
        "ControlPointsList",
    ];
    for _ in 0..REFERENCE_DEPTH {
        if item.is("IfcCartesianPoint") {
            return Some(item.get("Coordinates").items().count());
        }
        let lead = LEADS.iter().map(|name| item.get(name)).find(|value| !value.is_null())?;
        item = model.get(lead.id().or_else(|| lead.ids().next())?)?;
    }
    None
}
