//! Converts one value from its old type to its 4.3 type.

use std::borrow::Cow;

use indexmap::IndexSet;

use super::carry_over::AttributeMapping;
use super::carry_over::Converted::{self, Lost, New, Partly, Same};
use super::inlined::text_of;
use super::{dates, renames};
use crate::format::step::spell::{self, Spelled};
use crate::format::step::{EntityKinds, Value};
use crate::ifc::model::{Model, Record};
use crate::ifc::schema::{Schema, Type, Version};
use crate::limits::REFERENCE_DEPTH;

const COUNT: &str = "IFCCOUNTMEASURE";

#[derive(Clone, Copy)]
pub struct ValueConverter<'m> {
    pub record: Record<'m>,
    pub model: &'m Model<'m>,
    target: &'static Schema,
    seconds_per_unit: f64,
    depth: usize,
}

/// Whether a record needs a closer look. Most are properties with a label or a measure.
#[inline]
pub fn may_change(record: Record, mapping: &AttributeMapping) -> bool {
    let values = record.values().take(64 - mapping.convert.leading_zeros() as usize);
    let mut doubtful = values
        .enumerate()
        .filter(|&(position, value)| mapping.convert >> position & 1 == 1 && !value.is_null());
    doubtful.any(|(position, value)| match value.item().zip(mapping.successor.attributes.get(position)) {
        Some((item, new)) => {
            item == "USERDEFINED" || !Version::Ifc4x3.schema().has_item(new.type_name, &item)
        }
        None => !record.is("IfcPropertySingleValue") || may_be_count(value),
    })
}

fn may_be_count(value: Value) -> bool {
    // The first letters spare most values a closer look.
    let is_other = value.0.get(3..6).is_some_and(|start| {
        start.iter().all(u8::is_ascii_alphabetic)
            && value.0.starts_with(b"IFC")
            && !start.eq_ignore_ascii_case(b"COU")
    });
    !is_other && value.typed().is_some_and(|(name, _)| name == COUNT)
}

/// The counts in `value`, however deep.
fn counts(value: Value, found: &mut Vec<f64>) {
    match value.typed() {
        Some((name, inner)) if name == COUNT => found.extend(inner.number()),
        _ => value.items().for_each(|item| counts(item, found)),
    }
}

pub fn whole(value: Value) -> Option<Spelled> {
    value
        .number()
        .filter(|number| number.fract() == 0.0 && number.abs() < 1e15)
        .map(|number| spell::integer(number as i64))
}

impl<'m> ValueConverter<'m> {
    pub fn new(record: Record<'m>, model: &'m Model<'m>, seconds_per_unit: f64) -> Self {
        Self { record, model, target: Version::Ifc4x3.schema(), seconds_per_unit, depth: 0 }
    }

    pub fn convert(self, value: Value, from: &'static str, to: &'static str) -> Converted {
        let (source, target) = (self.model.schema.resolve(from), self.target.resolve(to));
        let item_type = if let Type::List { of, .. } = source { of } else { from };
        match target {
            _ if value.is_null() || self.depth > REFERENCE_DEPTH => Same,
            Type::List { min, of, .. } if value.is_list() || !matches!(source, Type::List { .. }) => {
                self.list(value, item_type, of, min)
            }
            _ if value.is_list() => match value.items().collect::<Vec<_>>()[..] {
                _ if !matches!(source, Type::List { .. }) => Same,
                [only] => match self.convert(only, item_type, to) {
                    Same => New(only.0.to_vec()),
                    other => other,
                },
                _ => Lost,
            },
            _ => self.single(value, from, to),
        }
    }

    fn list(self, value: Value, from: &'static str, to: &'static str, min: usize) -> Converted {
        let (mut items, mut changed, mut lossy) = (Vec::<Cow<[u8]>>::new(), !value.is_list(), false);
        // Whether a reference fits depends only on its entity, and a layer may list thousands.
        let mut fitting = EntityKinds::default();
        for item in value.items().chain((!value.is_list()).then_some(value)) {
            let kind = item.id().and_then(|id| self.model.kind_of(id));
            if kind.is_some_and(|kind| fitting.contains(kind)) {
                items.push(item.0.into());
                continue;
            }
            let inner = self.model.follow(item).and_then(|record| self.contents(record, 0));
            changed |= inner.is_some();
            for &item in inner.as_deref().unwrap_or(&[item]) {
                let converted = Self { depth: self.depth + 1, ..self }.convert(item, from, to);
                (changed, lossy) =
                    (changed || converted != Same, lossy || matches!(converted, Partly(_) | Lost));
                kind.filter(|_| converted == Same && inner.is_none()).inspect(|&kind| fitting.insert(kind));
                match converted {
                    Same => items.push(item.0.into()),
                    New(item) | Partly(item) => items.push(item.into()),
                    Lost => {}
                }
            }
        }
        if to == "IfcPresentationStyle" {
            items = items.into_iter().collect::<IndexSet<_>>().into_iter().collect();
        }
        match () {
            () if !changed => Same,
            () if items.len() < min => Lost,
            () if lossy => Partly(spell::list(items)),
            () => New(spell::list(items)),
        }
    }

    /// What stands in a list in place of a record that only wraps others.
    pub fn contents(self, record: Record<'m>, depth: usize) -> Option<Vec<Value<'m>>> {
        match record.entity.filter(|_| depth < 3)?.name {
            "IfcPresentationStyleAssignment" => {
                // A null style says "no style", which 4.3 says by leaving it out.
                let styles = record.get("Styles").items().filter(|style| style.id().is_some());
                let nested =
                    |style| self.model.follow(style).and_then(|inner| self.contents(inner, depth + 1));
                Some(styles.flat_map(|style| nested(style).unwrap_or_else(|| vec![style])).collect())
            }
            "IfcAnnotationSurface" => Some(vec![record.get("Item")]),
            "IfcOneDirectionRepeatFactor" | "IfcTwoDirectionRepeatFactor" => Some(record.values().collect()),
            _ => None,
        }
    }

    fn single(self, value: Value, from: &'static str, to: &'static str) -> Converted {
        if value.id().is_some() {
            return self.model.follow(value).map_or(Same, |record| self.reference(record, from, to));
        }
        let (source, target) = (self.model.schema.resolve(from), self.target.resolve(to));
        if let Some((name, inner)) = value.typed() {
            let is_member = |schema: &Schema, kind| matches!(kind, Type::Select(members) if schema.type_named(&name).is_some_and(|name| members.contains(&name)));
            return match () {
                () if name == COUNT => self.count(inner),
                () if is_member(self.target, target) || !is_member(self.model.schema, source) => Same,
                () => Lost,
            };
        }
        match (source, target, value.item(), value.number()) {
            (Type::Enumeration(old), _, Some(item), _) if old.contains(&&*item) => match target {
                Type::Enumeration(new) if new.contains(&&*item) => Same,
                Type::Enumeration(new) => renames::ITEMS
                    .iter()
                    .find(|(old, to)| *old == item && new.contains(to))
                    .map_or(Lost, |(_, new)| New(spell::item(new))),
                Type::Simple("string") => New(spell::text(&item)),
                _ => Lost,
            },
            (Type::Simple(_), _, _, Some(time)) if to == "IfcDuration" => {
                New(spell::text(&dates::duration(time * self.seconds_per_unit)))
            }
            (Type::Simple("number"), Type::Simple("integer"), _, Some(_)) => whole(value).map_or(Lost, New),
            // IFC2X3 writes -1 for a rigid support, where 4.3 writes true.
            (Type::Simple(_), Type::Select(members), _, Some(-1.0)) if members.contains(&"IfcBoolean") => {
                New(spell::typed("IfcBoolean", b".T."))
            }
            (Type::Simple(_), Type::Select(members), ..) if members.contains(&from) => {
                New(spell::typed(from, value.0))
            }
            (Type::Simple(_), Type::Select(_) | Type::Entity(_), ..) => Lost,
            _ => Same,
        }
    }

    /// A count is an integer in 4.3. The values of one record must keep one type, so where one
    /// has a fraction, all become plain numbers.
    fn count(self, number: Value) -> Converted {
        let mut all = Vec::new();
        let enumeration = self.model.follow(self.record.get("EnumerationReference"));
        self.record
            .values()
            .chain(enumeration.into_iter().flat_map(Record::values))
            .for_each(|value| counts(value, &mut all));
        match whole(number).filter(|_| all.iter().all(|count| count.fract() == 0.0)) {
            Some(integer) if integer == number.0 => Same,
            Some(integer) => New(spell::typed(COUNT, &integer)),
            None => number
                .number()
                .map_or(Same, |real| New(spell::typed("IfcNumericMeasure", &spell::real(real)))),
        }
    }

    fn reference(self, record: Record<'m>, from: &'static str, to: &'static str) -> Converted {
        let Some(entity) = record.entity else { return Same };
        if let Some((successor, _)) = renames::successor(entity) {
            let fits = self.target.accepts(to, successor) || !self.model.schema.accepts(from, entity);
            return if fits { Same } else { Lost };
        }
        if let Some(moment) = dates::Moment::of(self.model, record) {
            return moment.spelled_as(to, self.target.resolve(to));
        }
        if let Some(text) = text_of(record) {
            return if matches!(self.target.resolve(to), Type::Simple("string")) {
                New(spell::text(&text))
            } else {
                Lost
            };
        }
        match self.contents(record, 0).as_deref() {
            Some([only]) => New(only.0.to_vec()),
            Some([first, ..]) => Partly(first.0.to_vec()),
            // A record without a successor is taken out of its holders later.
            _ if renames::INLINED.contains(&entity.name) => Lost,
            _ => Same,
        }
    }
}
