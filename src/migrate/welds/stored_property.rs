//! One property record, read as a source of weld data.

use std::sync::Arc;

use crate::finding::{Datum, Id, fold, tidy};
use crate::format::step::Value;
use crate::format::step::spell::{self, Spelled};
use crate::ifc::model::{Model, Record};
use crate::ifc::schema::Version;
use crate::ifc::units;
use crate::mapping::{DECIDED_NONE, RawValue, SourceProperty, leftover_name};
use crate::migrate::answers::Decision;
use crate::weld::{DataType, Field, Target, WELD_SET};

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

/// A source property, and how the file spells it.
#[derive(Debug)]
pub struct StoredProperty {
    pub given: SourceProperty,
    /// The property's value, if it is a single one.
    spelling: Option<Spelled>,
    /// Whether the property is in `Pset_FastenerWeld`, under any name.
    pub in_weld_set: bool,
    /// The property of the weld set whose name and type this one has.
    pub well_typed_as: Option<Target>,
}

pub fn is_weld_set(name: &str) -> bool {
    name.trim().eq_ignore_ascii_case(WELD_SET)
}

fn millimetres(metres: f64) -> f64 {
    tidy(metres * 1000.0)
}

/// The project's units, in millimetres and in radians.
#[derive(Clone, Copy)]
pub struct ProjectUnits {
    pub length: Option<f64>,
    angle: f64,
}

impl ProjectUnits {
    pub fn of(model: &Model) -> Self {
        let length = units::of_file(model, "LENGTHUNIT").map(millimetres);
        Self { length, angle: units::of_project(model, "PLANEANGLEUNIT").unwrap_or(1.0) }
    }

    /// Nothing for more than a full turn, which must be in another unit.
    fn degrees(self, model: &Model, value: Value, own: Option<Id>) -> Option<f64> {
        let (_, angle) = value.typed().filter(|(name, _)| name.ends_with("PLANEANGLEMEASURE"))?;
        let unit =
            own.map_or(Some(self.angle), |unit| units::in_si(model, model.get(unit)?, "PLANEANGLEUNIT"))?;
        Some(((angle.number()? * unit).to_degrees() * 10.0).round() / 10.0)
            .filter(|degrees| degrees.abs() <= 360.0)
    }
}

impl StoredProperty {
    pub fn read(model: &Model, property: Record, set: &Arc<str>, project: ProjectUnits) -> Self {
        let [name, description] = property.first();
        let name = name.text().unwrap_or_default();
        let holder = model.follow(property.get("EnumerationReference")).unwrap_or(property);
        let own_unit = holder.get("Unit").id();
        let single = Some(property.get("NominalValue")).filter(|_| property.is("IfcPropertySingleValue"));
        let (target, in_weld_set) = (Target::named(&name), is_weld_set(set));
        let given = SourceProperty {
            set: set.clone(),
            folded: fold(&name),
            name: name.into(),
            raw: read_value(property),
            unit: own_unit.map_or(project.length, |unit| {
                units::in_si(model, model.get(unit)?, "LENGTHUNIT").map(millimetres)
            }),
            own_unit,
            degrees: single.and_then(|value| project.degrees(model, value, own_unit)),
            description: description.text().map(String::from),
            written: target.filter(|_| in_weld_set),
        };
        let well_typed_as =
            target.filter(|&target| single.is_some_and(|value| is_typed_as(value, target, model)));
        Self { given, spelling: single.map(|value| value.0.to_vec()), in_weld_set, well_typed_as }
    }

    /// The property that will record what a person decides or a flag assumes, as `description_end` says. A length is
    /// in the project's `unit`.
    pub fn added(Decision { field, value }: Decision, unit: Option<f64>, description_end: &str) -> Self {
        let (name, written) = match field {
            Field::Value(_) if value.is_none() => (format!("{DECIDED_NONE}{}", field.name()), None),
            Field::Value(target) => (field.name().into(), Some(target)),
            _ => (field.name().into(), None),
        };
        let set = if written.is_some() { WELD_SET.to_owned() } else { leftover_name(WELD_SET) };
        let given = SourceProperty {
            set: set.into(),
            folded: fold(&name),
            name: name.into(),
            written,
            raw: RawValue::One(value.unwrap_or_else(|| Datum::Text("none".into()))),
            own_unit: None,
            unit,
            degrees: None,
            description: Some(description_end.to_owned()),
        };
        Self { given, spelling: None, in_weld_set: false, well_typed_as: None }
    }

    /// `datum` as a value of this type. What is unchanged keeps its spelling, `5.0` or `5.E0`.
    pub fn spell(&self, datum: &Datum, data_type: DataType) -> Spelled {
        let unchanged = matches!(&self.given.raw, RawValue::One(old) if old == datum);
        match self.spelling.as_deref().map(Value).filter(|old| unchanged && is_proper(old.bare(), datum)) {
            Some(old) if old.typed().is_some_and(|(name, _)| name.eq_ignore_ascii_case(data_type.name())) => {
                old.0.to_vec()
            }
            Some(old) => spell::typed(data_type.name(), old.bare().0),
            None => spell::typed(data_type.name(), &spell::datum(datum)),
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

fn unusable(text: &str, why: &'static str) -> RawValue {
    RawValue::Unusable(Datum::Text(text.into()), why)
}

/// The value of any kind of property.
pub fn read_value(property: Record) -> RawValue {
    let [_, _, value, unit] = property.first();
    if property.is("IfcPropertySingleValue") {
        // A decimal comma in a number without a type pushes its fraction into the unit.
        return if unit.is_null() || unit.id().is_some() {
            scalar(value)
        } else {
            unusable(&format!("{},{}", value.readable(), unit.readable()), "is malformed")
        };
    }
    if !property.is("IfcPropertyEnumeratedValue") && !property.is("IfcPropertyListValue") {
        return unusable(&property.class(), "is not a single value");
    }
    let mut items = value.items();
    match (items.next(), items.next()) {
        (None, _) if value.is_list() || value.is_null() => RawValue::Empty,
        (None, _) => unusable(&value.readable(), "is malformed"),
        (Some(only), None) => scalar(only),
        _ => unusable(&value.readable(), "is a list of several values"),
    }
}

fn scalar(value: Value) -> RawValue {
    let typed = value.typed();
    let inner = typed.as_ref().map_or(value, |&(_, inner)| inner);
    if let Some(text) = inner.text() {
        return if text.trim().is_empty() {
            RawValue::Empty
        } else {
            RawValue::One(Datum::Text(text.into()))
        };
    }
    let plain = typed.is_none_or(|(name, _)| PLAIN_NUMBERS.contains(&&*name));
    match (inner.number(), inner.item().as_deref()) {
        (Some(_), _) if !plain => unusable(&value.readable(), "is a measure of another kind"),
        (Some(number), _) if inner.0.contains(&b'.') || number.fract() != 0.0 || number.abs() > 1e15 => {
            RawValue::One(Datum::Real(number))
        }
        (Some(number), _) => RawValue::One(Datum::Integer(number as i64)),
        (_, Some(truth @ ("T" | "F"))) => RawValue::One(Datum::Boolean(truth == "T")),
        (_, Some("U")) => RawValue::Empty,
        _ if inner.is_null() => RawValue::Empty,
        _ => unusable(&value.readable(), "is malformed"),
    }
}
