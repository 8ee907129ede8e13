//! IFC2X3 keeps a model's place on the earth in two property sets, which readers of 4.3 ignore.

use rustc_hash::FxHashMap;

use crate::finding::{fold, sentences};
use crate::format::step::spell::{self, Spelled};
use crate::ifc::model::{Batch, Model, Record};
use crate::ifc::sets::graph::{Graph, members};
use crate::ifc::units;

const CONVERSION: &str = "ePSet_MapConversion";
const SYSTEM: &str = "ePSet_ProjectedCRS";

/// Properties by their folded names.
type Properties<'m> = FxHashMap<String, Record<'m>>;

pub fn is_its_set(name: &str) -> bool {
    [CONVERSION, SYSTEM].iter().any(|set| set.eq_ignore_ascii_case(name.trim()))
}

/// Writes `IfcMapConversion` and `IfcProjectedCRS`. The sets stay.
pub fn convert(batch: &mut Batch) {
    let model = batch.model;
    let graph = Graph::of_sets(model, is_its_set);
    let Some(first) = graph.sets.first().and_then(|set| model.get(set.id)) else { return };
    if model.all("IfcCoordinateOperation").is_empty()
        && let Err(cause) = write(batch, &graph, first)
    {
        batch.report(first, sentences::georeference_unsure_and_not_converted(&cause));
    }
}

/// The one set of this name on the project or a site.
fn find<'m>(model: &'m Model, graph: &Graph, name: &str) -> Result<Properties<'m>, String> {
    let links = graph.links.iter().filter(|link| fold(graph.name(link.set)) == fold(name));
    let links = links.filter(|link| {
        model.get(link.owner).is_some_and(|owner| owner.is("IfcProject") || owner.is("IfcSite"))
    });
    let mut sets = links.map(|link| {
        let properties = members(model, graph.sets[link.set].id).filter_map(|id| model.get(id));
        properties
            .filter(|property| !property.get("NominalValue").bare().is_null())
            .map(|property| (fold(&property.text("Name")), property))
            .collect::<Properties>()
    });
    let first = sets.next().ok_or_else(|| format!("neither the project nor a site has {name}"))?;
    let said = |property: &Record| property.get("NominalValue").readable();
    match sets.all(|other| {
        other.len() == first.len()
            && other.iter().all(|(name, own)| first.get(name).map(said) == Some(said(own)))
    }) {
        true => Ok(first),
        false => Err(format!("several sets {name} disagree")),
    }
}

fn text(properties: &Properties, name: &str) -> Option<String> {
    Some(properties.get(&fold(name))?.get("NominalValue").readable()).filter(|text| !text.trim().is_empty())
}

fn number(properties: &Properties, name: &str) -> Result<Option<f64>, String> {
    let read = |text: String| {
        text.trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| format!("{name} is `{text}`, and no number"))
    };
    text(properties, name).map(read).transpose()
}

/// Metres in the unit that a label names.
fn named_unit(label: &str) -> Option<f64> {
    Some(
        match fold(label)
            .replace([' ', '_', '.'], "")
            .replace("meter", "metre")
            .replace("feet", "foot")
            .trim_end_matches('s')
        {
            "metre" | "m" => 1.0,
            "centimetre" | "cm" => 0.01,
            "millimetre" | "mm" => 0.001,
            "foot" | "ft" => 0.3048,
            "ussurveyfoot" | "ftu" => 1200.0 / 3937.0,
            _ => return None,
        },
    )
}

fn write(batch: &mut Batch, graph: &Graph, set: Record) -> Result<(), String> {
    let model = batch.model;
    let (conversion, system) = (find(model, graph, CONVERSION)?, find(model, graph, SYSTEM)?);
    let project = units::of_project(model, "LENGTHUNIT").ok_or("the model has no length unit")?;
    let contexts = model.pick(&["IfcGeometricRepresentationContext"], |context| {
        context.is("IfcGeometricRepresentationContext").then_some(context.id)
    });
    text(&system, "Name")
        .filter(|_| !contexts.is_empty())
        .ok_or(format!("{SYSTEM} has no Name, or the model no context"))?;
    let own_unit = |name: &str| {
        units::in_si(model, model.follow(conversion.get(&fold(name))?.get("Unit"))?, "LENGTHUNIT")
    };
    let stated = text(&system, "MapUnit")
        .map(|label| named_unit(&label).ok_or(format!("the MapUnit `{label}` is unknown")))
        .transpose()?;
    let scale = number(&conversion, "Scale")?;
    // The scale takes the model's lengths to the map's, so it shows a map in metres too.
    let shows_metres = scale.is_some_and(|scale| (scale / project - 1.0).abs() < 0.01);
    let map = stated.or(own_unit("Eastings")).unwrap_or(if shows_metres { 1.0 } else { project });
    let length = |name| {
        Ok::<_, String>(
            number(&conversion, name)?.map(|length| length * (own_unit(name).unwrap_or(map) / map)),
        )
    };
    let (Some(east), Some(north)) = (length("Eastings")?, length("Northings")?) else {
        return Err(format!("{CONVERSION} lacks Eastings or Northings"));
    };
    let (height, axis) = (
        length("OrthogonalHeight")?,
        [number(&conversion, "XAxisAbscissa")?, number(&conversion, "XAxisOrdinate")?],
    );
    let mut doubt = |cause: &str| batch.report(set, sentences::georeference_unsure_but_converted(&cause));
    if height.is_none() {
        doubt("ePSet_MapConversion has no OrthogonalHeight, so 0 is written");
    }
    if axis[0].is_some() != axis[1].is_some() {
        doubt("ePSet_MapConversion has only one of XAxisAbscissa and XAxisOrdinate");
    }
    if stated.or(own_unit("Eastings")).is_none() && !shows_metres && project != 1.0 {
        doubt(
            "the sets name no MapUnit, so Eastings and Northings are taken in the model's length unit, which is not the metre",
        );
    }
    let scale = with_units(scale, project / map, doubt);
    let target = add_system(batch, &system, (map != project || stated.is_some()).then_some(map));
    let [east, north, height, abscissa, ordinate, scale] =
        [Some(east), Some(north), height.or(Some(0.0)), axis[0], axis[1], scale]
            .map(|number| number.map_or_else(spell::null, spell::real));
    for context in contexts {
        batch.add(
            "IfcMapConversion",
            &[
                ("SourceCRS", &spell::id(context)),
                ("TargetCRS", &target),
                ("Eastings", &east),
                ("Northings", &north),
                ("OrthogonalHeight", &height),
                ("XAxisAbscissa", &abscissa),
                ("XAxisOrdinate", &ordinate),
                ("Scale", &scale),
            ],
        );
    }
    batch.count(set, "gives an IfcMapConversion and an IfcProjectedCRS");
    Ok(())
}

/// In 4.3 the scale includes the `ratio` of the units. One near 1 was only the projection's own.
fn with_units(scale: Option<f64>, ratio: f64, mut doubt: impl FnMut(&str)) -> Option<f64> {
    let Some(scale) = scale else { return (ratio != 1.0).then_some(ratio) };
    if (scale / ratio - 1.0).abs() >= 0.01 {
        if (scale - 1.0).abs() < 0.01 {
            return Some(scale * ratio);
        }
        doubt(&format!(
            "the Scale {scale} does not fit the units of the model and the map, which give {ratio}"
        ));
    }
    Some(scale)
}

/// Adds a coordinate reference system. Without a `unit`, the map has the project's unit.
fn add_system(batch: &mut Batch, system: &Properties, unit: Option<f64>) -> Spelled {
    let unit = unit.map_or_else(spell::null, |metres| add_unit(batch, metres));
    let labels = ["Name", "Description", "GeodeticDatum", "VerticalDatum", "MapProjection", "MapZone"]
        .map(|name| (name, text(system, name).map_or_else(spell::null, |text| spell::text(&text))));
    let values: Vec<_> =
        labels.iter().map(|(name, value)| (*name, &value[..])).chain([("MapUnit", &unit[..])]).collect();
    spell::id(batch.add("IfcProjectedCRS", &values))
}

fn add_unit(batch: &mut Batch, metres: f64) -> Spelled {
    const LENGTH: (&str, &[u8]) = ("UnitType", b".LENGTHUNIT.");
    let prefix =
        [(1.0, "$"), (0.01, ".CENTI."), (0.001, ".MILLI.")].into_iter().find(|&(size, _)| size == metres);
    let metre = batch.add(
        "IfcSIUnit",
        &[LENGTH, ("Prefix", prefix.map_or("$", |(_, prefix)| prefix).as_bytes()), ("Name", b".METRE.")],
    );
    if prefix.is_some() {
        return spell::id(metre);
    }
    let size = spell::typed("IfcLengthMeasure", &spell::real(metres));
    let factor =
        batch.add("IfcMeasureWithUnit", &[("ValueComponent", &size), ("UnitComponent", &spell::id(metre))]);
    let exponents =
        batch.model.schema.entity("IfcDimensionalExponents").map_or(&[][..], |entity| &entity.attributes);
    let exponents: Vec<_> = exponents
        .iter()
        .map(|own| (own.name, if own.name == "LengthExponent" { &b"1"[..] } else { b"0" }))
        .collect();
    let dimensions = batch.add("IfcDimensionalExponents", &exponents);
    let name =
        [("foot", 0.3048), ("US survey foot", 1200.0 / 3937.0)].into_iter().find(|&(_, size)| size == metres);
    let name = spell::text(name.map_or("map unit", |(name, _)| name));
    spell::id(batch.add(
        "IfcConversionBasedUnit",
        &[
            ("Dimensions", &spell::id(dimensions)),
            LENGTH,
            ("Name", &name),
            ("ConversionFactor", &spell::id(factor)),
        ],
    ))
}
