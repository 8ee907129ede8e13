//! The entities and types of a schema, and queries on them.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::version::{Version, kind_of};
use crate::format::step::{EntityKind, EntityKinds, Vocabulary};

pub struct Schema {
    pub version: Version,
    /// The entity of each kind of record.
    pub(super) entities: Vec<Option<Entity>>,
    /// The number of attributes of each kind of record, or `u8::MAX` where the kind is no concrete entity.
    pub(super) attribute_counts: Vec<u8>,
    /// The named types that are no entities.
    pub(super) types: FxHashMap<&'static str, Declaration>,
    /// The names of those types, by their spelling in capitals, which files use.
    pub(super) type_names: FxHashMap<String, &'static str>,
}

#[derive(Debug)]
pub struct Entity {
    pub kind: EntityKind,
    pub name: &'static str,
    pub is_abstract: bool,
    /// This entity's name, then its supertypes' up to the root.
    pub lineage: Vec<&'static str>,
    /// The inherited attributes come first.
    pub attributes: Vec<Attribute>,
    pub inverses: Vec<Inverse>,
    /// The class that an occurrence's type object must have.
    pub typed_by: Option<&'static str>,
    /// The entity's kind and those of its subtypes. They are collected when someone first asks.
    pub(super) family: OnceLock<Box<EntityKinds>>,
}

#[derive(Debug, Clone, Copy)]
pub struct Attribute {
    pub name: &'static str,
    /// The name of the attribute's type, for [`Schema::resolve`].
    pub type_name: &'static str,
    pub optional: bool,
    /// A subtype computes a derived attribute, so the file has `*` for it.
    pub derived: bool,
    /// The entity that declares the attribute.
    pub owner: &'static str,
}

/// An inverse attribute: the records of `entity` whose `attribute` refers to this one.
#[derive(Debug, Clone, Copy)]
pub struct Inverse {
    pub name: &'static str,
    pub entity: &'static str,
    pub attribute: &'static str,
}

pub(super) enum Declaration {
    Alias(&'static str),
    Enumeration(Vec<&'static str>),
    Select(Vec<&'static str>),
}

/// A type with its aliases followed.
#[derive(Debug, Clone, Copy)]
pub enum Type<'s> {
    /// `string`, `real`, `integer`, `number`, `boolean`, `logical` or `binary`.
    Simple(&'static str),
    List {
        min: usize,
        max: Option<usize>,
        of: &'static str,
    },
    Enumeration(&'s [&'static str]),
    /// The members of a select, with nested selects flattened.
    Select(&'s [&'static str]),
    Entity(&'s Entity),
}

impl Entity {
    pub fn is_a(&self, name: &str) -> bool {
        self.lineage.contains(&name)
    }

    pub fn position(&self, attribute: &str) -> Option<usize> {
        self.attributes.iter().position(|known| known.name == attribute)
    }

    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|known| known.name == name)
    }
}

impl Schema {
    #[inline]
    pub fn of_kind(&self, kind: EntityKind) -> Option<&Entity> {
        self.entities.get(kind.index())?.as_ref()
    }

    /// The entity of this name, in any letter case.
    pub fn entity(&self, name: &str) -> Option<&Entity> {
        self.of_kind(kind_of(name.as_bytes()))
    }

    pub fn entities(&self) -> impl Iterator<Item = &Entity> {
        self.entities.iter().flatten()
    }

    /// The kinds of these entities and of their subtypes.
    pub fn kinds(&self, names: &[&str]) -> EntityKinds {
        let families = names.iter().filter_map(|name| self.entity(name)).map(|root| {
            let members = || {
                self.entities().filter(|entity| entity.is_a(root.name)).map(|entity| entity.kind).collect()
            };
            root.family.get_or_init(|| Box::new(members()))
        });
        families.fold(EntityKinds::default(), |all, family| all.union(family))
    }

    /// How many attributes a record of this kind has, if it can have records.
    #[inline]
    pub fn attribute_count(&self, kind: EntityKind) -> Option<usize> {
        self.vocabulary().attribute_count(kind)
    }

    #[inline]
    pub fn vocabulary(&self) -> Vocabulary<'_> {
        Vocabulary { kind_of, attribute_counts: &self.attribute_counts }
    }

    /// The schema's own spelling of a type's name.
    pub fn type_named(&self, name: &str) -> Option<&'static str> {
        self.type_names.get(name).or_else(|| self.type_names.get(&name.to_ascii_uppercase())).copied()
    }

    pub fn resolve(&self, name: &'static str) -> Type<'_> {
        if let Some((bounds, of)) = name.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            let (min, max) = bounds.split_once(':').unwrap_or_default();
            return Type::List { min: min.parse().unwrap_or(0), max: max.parse().ok(), of };
        }
        match self.types.get(name) {
            Some(Declaration::Alias(other)) => self.resolve(other),
            Some(Declaration::Enumeration(items)) => Type::Enumeration(items),
            Some(Declaration::Select(members)) => Type::Select(members),
            None => self.entity(name).map_or(Type::Simple(name), Type::Entity),
        }
    }

    /// Whether a record of `entity` may stand where the type `name` is asked for.
    pub fn accepts(&self, name: &'static str, entity: &Entity) -> bool {
        entity.is_a(name)
            || matches!(self.resolve(name), Type::Select(members) if members.iter().any(|member| entity.is_a(member)))
    }

    /// Whether the enumeration `name` has `item`.
    pub fn has_item(&self, name: &'static str, item: &str) -> bool {
        matches!(self.resolve(name), Type::Enumeration(items) if items.contains(&item))
    }
}
