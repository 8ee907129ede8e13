//! Reads the properties of weld sets, as far as a rule looks at them.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::finding::{Datum, Id, Place, fold};
use crate::format::step::Value;
use crate::format::step::spell::{self, Spelled};
use crate::ifc::model::{Model, Record};
use crate::ifc::schema::Version;
use crate::ifc::sets::graph::{Graph, Set};
use crate::ifc::units;
use crate::mapping::{Case, Column, ColumnRule, Rules};
use crate::weld::{DataType, Target, WELD_SET, loose};

/// The types whose numbers may be a length or a count. An area or an angle may not.
const PLAIN_NUMBERS: [&str; 8] = [
    "IFCREAL",
    "IFCINTEGER",
    "IFCPOSITIVEINTEGER",
    "IFCNUMERICMEASURE",
    "IFCCOUNTMEASURE",
    "IFCLENGTHMEASURE",
    "IFCPOSITIVELENGTHMEASURE",
    "IFCNONNEGATIVELENGTHMEASURE",
];

/// What a property holds.
#[derive(Debug, Clone)]
pub enum Raw {
    Empty,
    One(Datum),
    /// Something that no weld property can hold: how it reads, and why not.
    Unusable(Datum, &'static str),
}

/// One property, apart from its record, so that equal properties are read once.
#[derive(Debug)]
pub struct Reading {
    pub name: Arc<str>,
    pub folded: String,
    pub raw: Raw,
    /// The value as the file spells it, if it is a single one.
    pub spelling: Option<Spelled>,
    pub own_unit: Option<Id>,
    /// Millimetres in its own unit, or else in the project's.
    pub unit: Option<f64>,
    pub description: Option<String>,
    /// The property of the weld set that it is typed correctly for.
    pub well_typed_as: Option<Target>,
}

/// A property that a rule looks at.
#[derive(Debug)]
pub struct Item<'r> {
    pub reading: Arc<Reading>,
    pub cases: Option<&'r [Case]>,
    pub column: Option<&'r ColumnRule>,
}

/// A weld set, apart from its records.
#[derive(Debug)]
pub struct Shape<'r> {
    pub name: Arc<str>,
    pub rules: &'r Rules<'r>,
    /// Whether it is named `Pset_FastenerWeld`.
    pub is_target: bool,
    pub items: Vec<Arc<Item<'r>>>,
    /// Whether it has properties besides `items`.
    pub has_more: bool,
}

pub struct Source<'r> {
    pub shape: Arc<Shape<'r>>,
    /// Where each item of the shape is.
    pub places: Arc<[Place]>,
}

impl Raw {
    fn unusable(text: &str, why: &'static str) -> Self {
        Self::Unusable(Datum::Text(text.into()), why)
    }

    pub fn value(&self) -> Option<&Datum> {
        match self {
            Self::Empty => None,
            Self::One(datum) | Self::Unusable(datum, _) => Some(datum),
        }
    }

    pub fn datum(&self) -> Option<Datum> {
        self.value().cloned()
    }
}

pub fn millimetres(metres: f64) -> f64 {
    loose::tidy(metres * 1000.0)
}

/// The source for each set of the graph that has rules.
pub fn read_all<'r>(
    model: &Model,
    graph: &Graph,
    rules: &[Option<&'r Rules<'r>>],
    unit: Option<f64>,
    for_schedule: bool,
) -> Vec<Option<Source<'r>>> {
    const SETS_PER_READER: usize = 1 << 12;
    let runs = graph.sets.par_chunks(SETS_PER_READER).flat_map_iter(|sets| {
        let mut reader = Reader {
            model,
            unit,
            for_schedule,
            by_id: FxHashMap::default(),
            by_text: FxHashMap::default(),
            shapes: FxHashMap::default(),
        };
        sets.iter().map(move |&set| reader.source(set, &graph.names[set.name], rules[set.name]?))
    });
    runs.collect()
}

type Found<'r> = Option<Arc<Item<'r>>>;
type Placed<'r> = Option<(Arc<Item<'r>>, Place)>;
type ShapeKey<'r> = (usize, bool, SmallVec<[*const Item<'r>; 16]>);

/// Reads a run of sets. Exporters share property records and repeat values, so it remembers both.
struct Reader<'m, 'r> {
    model: &'m Model<'m>,
    unit: Option<f64>,
    for_schedule: bool,
    by_id: FxHashMap<(usize, Id), Placed<'r>>,
    by_text: FxHashMap<(usize, &'m [u8]), Found<'r>>,
    shapes: FxHashMap<ShapeKey<'r>, Arc<Shape<'r>>>,
}

impl<'m, 'r> Reader<'m, 'r> {
    fn source(&mut self, set: Set, name: &Arc<str>, rules: &'r Rules<'r>) -> Option<Source<'r>> {
        let Self { model, unit, for_schedule, by_id, by_text, shapes } = self;
        let (mut key, mut places): (ShapeKey, SmallVec<[Place; 16]>) =
            ((set.name, false, SmallVec::new()), SmallVec::new());
        let ids = || model.get(set.id).into_iter().flat_map(|set| set.first::<5>()[4].ids());
        for id in ids() {
            let found = by_id.entry((set.name, id)).or_insert_with(|| {
                let property = model.get(id)?;
                let item = by_text
                    .entry((set.name, property.without_number()))
                    .or_insert_with(|| item(model, property, name, rules, *unit, *for_schedule));
                Some((item.clone()?, model.place(property)))
            });
            match found {
                Some((item, place)) => {
                    key.2.push(Arc::as_ptr(item));
                    places.push(*place);
                }
                None => key.1 = true,
            }
        }
        let has_more = key.1;
        let shape = shapes.entry(key).or_insert_with(|| {
            let items =
                ids().filter_map(|id| Some(by_id.get(&(set.name, id))?.as_ref()?.0.clone())).collect();
            Arc::new(Shape { name: name.clone(), rules, is_target: is_weld_set(name), items, has_more })
        });
        Some(Source { shape: shape.clone(), places: places[..].into() })
    }
}

pub fn is_weld_set(name: &str) -> bool {
    name.trim().eq_ignore_ascii_case(WELD_SET)
}

fn item<'r>(
    model: &Model,
    property: Record,
    set: &str,
    rules: &'r Rules<'r>,
    project_unit: Option<f64>,
    for_schedule: bool,
) -> Found<'r> {
    let [name, description] = property.first();
    let name = name.text().filter(|_| property.is_a("IfcProperty"))?;
    let folded = fold(&name);
    // A weld's own id or length would keep it from sharing its outcome. Symbols show only the location.
    let column = rules.column(&folded).filter(|rule| for_schedule || rule.column == Column::Location);
    let cases = rules.cases(&folded);
    if cases.is_none() && column.is_none() && !is_weld_set(set) && !rules.consults(&folded) {
        return None;
    }
    let holder = model.follow(property.get("EnumerationReference")).unwrap_or(property);
    let own_unit = holder.get("Unit").id();
    let single = Some(property.get("NominalValue")).filter(|_| property.is("IfcPropertySingleValue"));
    let reading = Reading {
        raw: read_value(property),
        spelling: single.map(|value| value.0.to_vec()),
        unit: own_unit.map_or(project_unit, |unit| {
            units::in_si(model, model.get(unit)?, "LENGTHUNIT").map(millimetres)
        }),
        description: description.text().map(String::from),
        well_typed_as: Target::named(&name)
            .filter(|&target| single.is_some_and(|value| is_typed_as(value, target, model))),
        name: name.into(),
        folded,
        own_unit,
    };
    Some(Arc::new(Item { reading: Arc::new(reading), cases, column }))
}

fn is_typed_as(value: Value, target: Target, model: &Model) -> bool {
    let Some((_, inner)) =
        value.typed().filter(|(name, _)| name.eq_ignore_ascii_case(target.data_type().name()))
    else {
        return false;
    };
    let has_point = inner.0.contains(&b'.');
    match target.data_type() {
        DataType::Label => inner.text().is_some(),
        DataType::Boolean => inner.is_item("T") || inner.is_item("F"),
        DataType::Length => inner.number().is_some() && has_point,
        DataType::Count if model.schema.version < Version::Ifc4x3 => inner.number().is_some(),
        DataType::Count | DataType::Integer => inner.number().is_some() && !has_point,
    }
}

/// The value of any kind of property.
pub fn read_value(property: Record) -> Raw {
    let [_, _, value] = property.first();
    if property.is("IfcPropertySingleValue") {
        return scalar(value);
    }
    if !property.is("IfcPropertyEnumeratedValue") && !property.is("IfcPropertyListValue") {
        return Raw::unusable(&property.class(), "is not a single value");
    }
    let mut items = value.items();
    match (items.next(), items.next()) {
        (None, _) => Raw::Empty,
        (Some(only), None) => scalar(only),
        _ => Raw::unusable(&value.readable(), "is a list of several values"),
    }
}

fn scalar(value: Value) -> Raw {
    let inner = value.bare();
    if let Some(text) = inner.text() {
        return if text.trim().is_empty() { Raw::Empty } else { Raw::One(Datum::Text(text.into())) };
    }
    let plain = value.typed().is_none_or(|(name, _)| PLAIN_NUMBERS.contains(&&*name));
    match (inner.number(), inner.item().as_deref()) {
        (Some(_), _) if !plain => Raw::unusable(&value.readable(), "is a measure of another kind"),
        (Some(number), _) if inner.0.contains(&b'.') || number.fract() != 0.0 || number.abs() > 1e15 => {
            Raw::One(Datum::Real(number))
        }
        (Some(number), _) => Raw::One(Datum::Integer(number as i64)),
        (_, Some(truth @ ("T" | "F"))) => Raw::One(Datum::Boolean(truth == "T")),
        (_, Some("U")) => Raw::Empty,
        _ if inner.is_null() => Raw::Empty,
        _ => Raw::unusable(&value.readable(), "is neither a number nor a text"),
    }
}

impl Reading {
    /// `datum` as a value of `target`. What is unchanged keeps its spelling, `5.0` or `5.E0`.
    pub fn spell(&self, datum: &Datum, target: Target) -> Spelled {
        let type_name = target.data_type().name();
        let unchanged = matches!(&self.raw, Raw::One(old) if old == datum);
        match self.spelling.as_deref().map(Value).filter(|_| unchanged) {
            Some(old)
                if old.typed().is_some_and(|(name, _)| name.eq_ignore_ascii_case(type_name))
                    && is_proper(old.bare(), datum) =>
            {
                old.0.to_vec()
            }
            Some(old) if is_proper(old.bare(), datum) => spell::typed(type_name, old.bare().0),
            _ => spell::typed(type_name, &spell::datum(datum)),
        }
    }
}

/// Whether a number is spelled as the standard has it: a real with a digit before its point.
fn is_proper(value: Value, datum: &Datum) -> bool {
    match datum {
        Datum::Real(_) => value.0.contains(&b'.') && value.0.first().is_some_and(u8::is_ascii_digit),
        Datum::Integer(_) => value.0.iter().all(u8::is_ascii_digit),
        _ => true,
    }
}
