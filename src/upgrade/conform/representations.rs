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

/// A value of `RepresentationType`, and the items that it allows.
struct RepresentationType {
    name: &'static str,
    entities: &'static [&'static str],
    dimension: Option<usize>,
}

const fn allowing(name: &'static str, entities: &'static [&'static str]) -> RepresentationType {
    RepresentationType { name, entities, dimension: None }
}

/// The first so many of [`TYPES`] are those of bodies.
const BODY_TYPES: usize = 9;
/// The first type that fits is the best.
const TYPES: [RepresentationType; 26] = [
    allowing("MappedRepresentation", &["IfcMappedItem"]),
    allowing("Brep", &["IfcFacetedBrep"]),
    allowing("SweptSolid", &["IfcExtrudedAreaSolid", "IfcRevolvedAreaSolid"]),
    allowing("AdvancedSweptSolid", &["IfcSweptAreaSolid", "IfcSweptDiskSolid"]),
    allowing("SurfaceModel", &["IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel"]),
    allowing("Clipping", &["IfcBooleanClippingResult"]),
    allowing("CSG", &["IfcBooleanResult", "IfcCsgPrimitive3D", "IfcCsgSolid"]),
    allowing("SolidModel", &["IfcSolidModel"]),
    allowing(
        "SurfaceOrSolidModel",
        &["IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel", "IfcSolidModel"],
    ),
    allowing("Point", &["IfcPoint"]),
    RepresentationType { name: "Curve2D", entities: &["IfcCurve"], dimension: Some(2) },
    RepresentationType { name: "Curve3D", entities: &["IfcCurve"], dimension: Some(3) },
    allowing("Curve", &["IfcCurve"]),
    allowing("Surface3D", &["IfcSurface"]),
    allowing("Surface", &["IfcSurface"]),
    allowing("Text", &["IfcTextLiteral"]),
    allowing("FillArea", &["IfcAnnotationFillArea"]),
    allowing("GeometricSet", &["IfcGeometricSet", "IfcPoint", "IfcCurve", "IfcSurface"]),
    allowing(
        "Annotation2D",
        &["IfcPoint", "IfcCurve", "IfcGeometricCurveSet", "IfcAnnotationFillArea", "IfcTextLiteral"],
    ),
    allowing("LightSource", &["IfcLightSource"]),
    allowing("AdvancedBrep", &["IfcManifoldSolidBrep"]),
    // No IFC2X3 entity fits these.
    allowing("Surface2D", &[]),
    allowing("AdvancedSurface", &[]),
    allowing("Tessellation", &[]),
    allowing("PointCloud", &[]),
    allowing("Segment", &[]),
];

pub fn shape<'m>(record: Record<'m>, batch: &mut Batch<'m>) {
    let model = batch.model;
    let [context, identifier, kind, items] = record.first();
    let fits = |&&RepresentationType { entities, dimension: dimensions, .. }: &&RepresentationType| {
        model.follow_all(items).all(|item| {
            entities.iter().any(|entity| item.is_a(entity))
                && dimensions.is_none_or(|wanted| dimension(model, item).is_none_or(|found| found == wanted))
        })
    };
    let old = kind.text();
    let stated = old.as_deref().filter(|old| !UNCHANGED.iter().any(|name| name.eq_ignore_ascii_case(old)));
    let misfit = stated
        .and_then(|old| TYPES.iter().find(|known| known.name.eq_ignore_ascii_case(old)))
        .is_some_and(|rule| !fits(&rule));
    if !misfit && !identifier.is_null() && !kind.is_null() {
        return;
    }
    let mut values = Vec::new();
    if misfit || kind.is_null() {
        // 4.3 checks only the types that it lists.
        let new = TYPES.iter().find(fits).map_or("NotDefined", |known| known.name);
        values.push(("RepresentationType", spell::text(new)));
        batch.count(record, format!("RepresentationType {} becomes {new}", old.unwrap_or("$".into())));
    }
    if identifier.is_null() {
        let of_context = model.follow(context).and_then(|context| context.get("ContextIdentifier").label());
        let new = of_context
            .filter(|name| !["Plan", "Model", "Design", "Sketch"].contains(&&**name))
            .unwrap_or_else(|| {
                let solid = TYPES[..BODY_TYPES].iter().any(|rule| fits(&rule));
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
