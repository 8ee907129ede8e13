//! One record on its way to 4.3: its attributes by name, for rules to work on.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::carry_over::{AttributeMapping, AttributeValue, Converted};
use super::context::Context;
use super::convert::ValueConverter;
use super::renames::{self, Meaning};
use super::{leftover_values, unsupported};
use crate::finding::sentences;
use crate::format::step::Value;
use crate::format::step::spell::{self, Spelled};
use crate::ifc::model::{Batch, Model, Record};
use crate::ifc::schema::{Attribute, Entity, Type, Version};

pub struct UpgradedRecord<'m, 'd> {
    pub record: Record<'m>,
    pub model: &'m Model<'m>,
    pub context: &'d Context<'m>,
    pub batch: &'d mut Batch<'m>,
    target: &'static Entity,
    meaning: Meaning,
    fields: SmallVec<[AttributeValue<'m>; 12]>,
    /// Values beyond the attributes of the entity, in a record that was invalid already.
    surplus: Vec<&'m [u8]>,
    /// Values that 4.3 has no attribute for.
    leftovers: Vec<AttributeValue<'m>>,
    /// Set once the record has been dealt with in another way.
    done: bool,
}

impl<'m, 'd> UpgradedRecord<'m, 'd> {
    pub fn new(
        record: Record<'m>,
        mapping: &AttributeMapping,
        context: &'d Context<'m>,
        batch: &'d mut Batch<'m>,
    ) -> Self {
        let mut values = record.values();
        let attributes = record.entity.map_or(&[][..], |entity| &entity.attributes);
        let fields = (attributes.iter().zip(&mapping.names).enumerate())
            .map(|(position, (source, &name))| AttributeValue {
                value: values.next().unwrap_or(Value::NULL).0.into(),
                convert: mapping.convert >> position & 1 == 1,
                source: Some(source),
                name,
            })
            .collect();
        let surplus = values.map(|value| value.0).collect();
        let (target, meaning, model) = (mapping.successor, mapping.meaning, batch.model);
        Self {
            record,
            model,
            context,
            batch,
            target,
            meaning,
            fields,
            surplus,
            leftovers: Vec::new(),
            done: false,
        }
    }

    pub fn get(&self, name: &str) -> Value<'_> {
        self.fields.iter().find(|field| field.name == name).map_or(Value::NULL, AttributeValue::value)
    }

    /// Takes a value out, for the rule to use.
    pub fn take(&mut self, name: &str) -> Option<AttributeValue<'m>> {
        let field = self.fields.remove(self.fields.iter().position(|field| field.name == name)?);
        Some(field).filter(|field| !field.value().is_null())
    }

    /// Takes out every value that the successor has no attribute for.
    pub fn take_rest(&mut self) -> Vec<AttributeValue<'m>> {
        let (kept, rest): (SmallVec<_>, SmallVec<_>) =
            self.fields.drain(..).partition(|field| self.target.position(field.name).is_some());
        self.fields = kept;
        rest.into_vec()
    }

    /// Sets a 4.3 attribute. What it held is replaced.
    pub fn set(&mut self, name: &'static str, value: Spelled) {
        self.fields.retain(|field| field.name != name);
        self.fields.push(AttributeValue { name, source: None, value: value.into(), convert: false });
    }

    /// Gives an unset attribute a neutral value, and says so.
    pub fn fill(&mut self, name: &'static str, value: Spelled) {
        if self.get(name).is_null() {
            let fact =
                sentences::value_neutral_attribute(&name, &self.target.name, &Value(&value).readable());
            self.batch.report(self.record, fact);
            self.set(name, value);
        }
    }

    pub fn rename(&mut self, old: &str, new: &'static str) {
        self.fields
            .iter_mut()
            .filter(|field| field.name == old)
            .for_each(|field| (field.name, field.convert) = (new, true));
    }

    /// Chooses another successor for this one record.
    pub fn turn_into(&mut self, entity: &str) {
        self.target = Version::Ifc4x3.schema().entity(entity).unwrap_or(self.target);
    }

    /// Removes the record, which says nothing that 4.3 can hold or needs.
    pub fn discard(&mut self, why: &'static str) {
        self.batch.remove(self.record);
        self.batch.count(self.record, why);
        self.done = true;
    }

    pub fn give_up(&mut self, why: &str) {
        unsupported::remove(self.record, self.batch, why);
        self.done = true;
    }

    pub fn converter(&self) -> ValueConverter<'m> {
        ValueConverter::new(self.record, self.model, self.context.seconds_per_unit)
    }

    /// The attribute that names a user-defined type.
    fn type_label(&self) -> Option<&'static str> {
        ["ObjectType", "ElementType", "ProcessType", "ResourceType"]
            .into_iter()
            .find(|name| self.target.position(name).is_some())
    }

    /// Writes `label` as the `ObjectType`; or keeps it as a property, if there is another.
    pub fn label_type(&mut self, name: &'static str, label: &str) {
        match self.type_label().map(|attribute| (attribute, self.get(attribute).label())) {
            Some((attribute, None)) => self.set(attribute, spell::text(label)),
            Some((_, Some(same))) if same == label => {}
            _ => self.leftovers.push(AttributeValue {
                name,
                source: None,
                value: spell::text(label).into(),
                convert: false,
            }),
        }
    }

    /// Keeps the meaning of a class or an item that went, in `PredefinedType` and `ObjectType`.
    fn keep_meaning(&mut self) {
        const PREDEFINED: &str = "PredefinedType";
        let enumeration = self.target.attribute(PREDEFINED).map(|attribute| attribute.type_name);
        let has = |item: &str| enumeration.is_some_and(|name| Version::Ifc4x3.schema().has_item(name, item));
        let was_valid = |item: &str| {
            let source =
                self.fields.iter().find(|field| field.name == PREDEFINED).and_then(|field| field.source);
            source.is_some_and(|source| self.model.schema.has_item(source.type_name, item))
        };
        match (
            self.get(PREDEFINED).item().filter(|item| item != "NOTDEFINED").map(Cow::into_owned),
            self.meaning,
        ) {
            (Some(old), _) if enumeration.is_some() && !has(&old) && was_valid(&old) => {
                let new = renames::ITEMS
                    .iter()
                    .find(|&&(item, new)| item == old && has(new))
                    .map_or("USERDEFINED", |&(_, new)| new);
                self.set(PREDEFINED, spell::item(new));
                self.label_type(PREDEFINED, &old);
                self.batch.count(self.record, format!("{old} becomes {new}"));
            }
            (Some(_), _) | (None, Meaning::Same) => {}
            (None, Meaning::Item(item)) => self.set(PREDEFINED, spell::item(item)),
            (None, Meaning::Named) => {
                if has("USERDEFINED") {
                    self.set(PREDEFINED, spell::item("USERDEFINED"));
                }
                self.label_type("Class", &self.record.class());
            }
        }
        let user_defined = renames::USER_DEFINABLE.iter().any(|name| self.get(name).is_item("USERDEFINED"));
        if let Some(label) = self.type_label().filter(|&label| user_defined && self.get(label).is_null()) {
            let name = self
                .get("Name")
                .label()
                .map_or_else(|| spell::text("NOTDEFINED"), |_| self.get("Name").0.to_vec());
            self.fill(label, name);
        }
    }

    /// Fits the fields to the successor, and writes the record.
    pub fn finish(mut self) {
        if self.done {
            return;
        }
        if self.target.is_a("IfcObjectDefinition") {
            self.keep_meaning();
        }
        let mut values: SmallVec<[Cow<[u8]>; 16]> = SmallVec::new();
        for attribute in &self.target.attributes {
            let place = self.fields.iter().position(|field| field.name == attribute.name);
            let field = place.map(|place| self.fields.swap_remove(place));
            match self.fit(field, attribute) {
                Some(value) => values.push(value),
                None => return self.give_up(&format!("has no {} that IFC 4.3 accepts", attribute.name)),
            }
        }
        let declared = self.record.entity.map_or(0, |entity| entity.attributes.len());
        for (position, &value) in (declared..).zip(&self.surplus) {
            match values
                .get_mut(position)
                .filter(|slot| Value(slot).is_null() || Value(slot).is_item("NOTDEFINED"))
            {
                Some(slot) => *slot = value.into(),
                None => values.push(value.into()),
            }
        }
        self.leftovers.extend(self.fields.drain(..).filter(|field| !field.value().is_null()));
        if !self.leftovers.is_empty() {
            let (leftovers, target, converter) =
                (std::mem::take(&mut self.leftovers), self.target, self.converter());
            if let Some(set) = leftover_values::keep(self.batch, converter, leftovers, target)
                && let Some(position) = self.target.position("HasPropertySets")
            {
                values[position] = spell::ids(Value(&values[position]).ids().chain([set])).into();
            }
        }
        if self.batch.replace(
            self.record,
            self.target,
            &values.iter().map(|value| &**value).collect::<SmallVec<[_; 16]>>(),
        ) {
            match self.target.attributes.len().cmp(&declared) {
                _ if self.target.kind != self.record.kind => {
                    self.batch.count(self.record, format!("becomes {}", self.target.name))
                }
                std::cmp::Ordering::Greater => self.batch.count(self.record, "gains attributes"),
                _ => self.batch.count(self.record, "attributes are converted"),
            }
        }
    }

    /// The value for one attribute of the successor, or nothing if the record cannot do without it.
    fn fit(&mut self, field: Option<AttributeValue<'m>>, attribute: &Attribute) -> Option<Cow<'m, [u8]>> {
        if attribute.derived {
            return Some(field.map_or(b"*".into(), |field| field.value));
        }
        match field {
            Some(field) if !field.value().is_null() => {
                let Some(source) = field.source.filter(|_| field.convert) else { return Some(field.value) };
                match self.converter().convert(field.value(), source.type_name, attribute.type_name) {
                    Converted::Same => return Some(field.value),
                    Converted::New(value) => return Some(value.into()),
                    Converted::Partly(value) => {
                        self.leftovers.push(field);
                        return Some(value.into());
                    }
                    Converted::Lost => self.leftovers.push(field),
                }
            }
            Some(field) if attribute.optional => return Some(field.value),
            Some(AttributeValue { source: Some(source), value, .. }) if !source.optional => {
                self.batch.report(
                    self.record,
                    sentences::record_invalid_required_attribute(&self.record.class(), &source.name),
                );
                return Some(value);
            }
            _ => {}
        }
        match Version::Ifc4x3.schema().resolve(attribute.type_name) {
            _ if attribute.optional => Some(b"$".into()),
            Type::Enumeration(items) if items.contains(&"NOTDEFINED") => Some(b".NOTDEFINED.".into()),
            Type::Simple("string") => Some(b"'NOTDEFINED'".into()),
            _ => None,
        }
    }
}
