//! Compares a schema with 4.3, to find the records and attributes that need a look at all.

use rustc_hash::FxHashMap;

use super::carry_over::AttributeMapping;
use super::renames;
use super::rules::{self, Rule};
use crate::format::step::{EntityKind, EntityKinds};
use crate::ifc::schema::{Entity, Schema, Type, Version};

pub enum Conversion {
    Nothing,
    /// The attributes are the same, but some values may have to be converted.
    Values(AttributeMapping),
    /// As `Values`, and 4.3 has more attributes at the end, which are optional.
    Longer(AttributeMapping),
    /// The record is taken apart, given to these rules, and put together again.
    ByRules(AttributeMapping, Vec<Rule>),
    Inline,
    NoSuccessor,
    /// A complex instance.
    Parts,
}

pub struct SchemaDifferences(FxHashMap<EntityKind, Conversion>);

impl SchemaDifferences {
    /// Only the kinds that are `present` count, so a model without dates pays nothing for them.
    pub fn new(source: &'static Schema, present: &EntityKinds) -> Self {
        let entities: Vec<_> = source.entities().filter(|entity| present.contains(entity.kind)).collect();
        let mut types = Types { source, entities: &entities, known: FxHashMap::default() };
        let conversions = entities.iter().map(|entity| (entity.kind, types.conversion(entity)));
        Self(
            conversions
                .filter(|(_, conversion)| !matches!(conversion, Conversion::Nothing))
                .chain([(EntityKind::COMPLEX, Conversion::Parts)])
                .collect(),
        )
    }

    pub fn of(&self, kind: EntityKind) -> &Conversion {
        self.0.get(&kind).unwrap_or(&Conversion::Nothing)
    }

    /// The kinds whose records need nothing but unset attributes at their end, unless a value must change.
    pub fn longer(&self) -> EntityKinds {
        self.0
            .iter()
            .filter(|(_, conversion)| matches!(conversion, Conversion::Longer(_)))
            .map(|(&kind, _)| kind)
            .collect()
    }

    pub fn kinds(&self) -> EntityKinds {
        self.0.keys().copied().collect()
    }
}

struct Types<'e> {
    source: &'static Schema,
    entities: &'e [&'static Entity],
    known: FxHashMap<(&'static str, &'static str), bool>,
}

impl Types<'_> {
    fn conversion(&mut self, entity: &'static Entity) -> Conversion {
        let (successor, meaning) = match renames::successor(entity) {
            _ if renames::has_no_successor(entity, self.source.version) => return Conversion::NoSuccessor,
            Some(found) => found,
            None if renames::INLINED.contains(&entity.name) => return Conversion::Inline,
            // An instance of an abstract entity was invalid already, and is carried along.
            None => return Conversion::Nothing,
        };
        let names: Vec<_> = entity
            .attributes
            .iter()
            .map(|old| renames::attribute_name(entity, old.name, successor))
            .collect();
        let added = successor.attributes.get(names.len()..);
        let mut same_layout = successor.kind == entity.kind
            && added.is_some_and(|added| added.iter().all(|new| new.optional && !new.derived));
        let mut convert = 0;
        for (position, (old, name)) in entity.attributes.iter().zip(&names).enumerate() {
            let new = successor.attribute(name);
            same_layout &= successor.position(name) == Some(position)
                && new.is_some_and(|new| new.optional || !old.optional);
            let differs = new.is_none_or(|new| self.differ(old.type_name, new.type_name));
            convert |= u64::from(differs || renames::USER_DEFINABLE.contains(name)) << position;
        }
        let (mapping, rules) =
            (AttributeMapping { successor, meaning, names, convert }, rules::of(entity, self.source.version));
        match () {
            () if !same_layout || !rules.is_empty() => Conversion::ByRules(mapping, rules),
            () if added.is_some_and(|added| !added.is_empty()) => Conversion::Longer(mapping),
            () if convert != 0 => Conversion::Values(mapping),
            () => Conversion::Nothing,
        }
    }

    /// Whether some value of the type `old` is no value of the 4.3 type `new`.
    fn differ(&mut self, old: &'static str, new: &'static str) -> bool {
        if let Some(&known) = self.known.get(&(old, new)) {
            return known;
        }
        let target = Version::Ifc4x3.schema();
        let differ = match (self.source.resolve(old), target.resolve(new)) {
            (Type::Simple(old), Type::Simple(new)) => old != new,
            (Type::List { min, of, .. }, Type::List { min: least, of: new, .. }) => {
                min < least || self.differ(of, new)
            }
            (Type::Enumeration(old), Type::Enumeration(new)) => old.iter().any(|item| !new.contains(item)),
            (Type::Entity(_), Type::Entity(_) | Type::Select(_)) => self.entities_differ(old, new),
            (Type::Select(members), Type::Entity(_) | Type::Select(_)) => {
                let kept = if let Type::Select(kept) = target.resolve(new) { kept } else { &[] };
                let values: Vec<_> =
                    members.iter().filter(|member| self.source.entity(member).is_none()).collect();
                values.into_iter().any(|member| !kept.contains(member) || self.differ(member, member))
                    || self.entities_differ(old, new)
            }
            _ => true,
        };
        self.known.insert((old, new), differ);
        differ
    }

    fn entities_differ(&self, old: &'static str, new: &'static str) -> bool {
        let target = Version::Ifc4x3.schema();
        self.entities.iter().filter(|entity| self.source.accepts(old, entity)).any(|entity| {
            match renames::successor(entity) {
                Some((successor, _)) => !target.accepts(new, successor),
                None => renames::INLINED.contains(&entity.name),
            }
        })
    }
}
