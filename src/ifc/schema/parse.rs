//! Reads the schema tables that `scripts/make_tables.py` writes.
//!
//! A line is one declaration, in columns that are split by tabs and hold words:
//!
//! ```text
//! entity|abstract  NAME  SUPERTYPE  ATTRIBUTE=TYPE...  DERIVED...  INVERSE=ENTITY.ATTRIBUTE...  TYPED_BY
//! enum             NAME  ITEM...
//! select           NAME  MEMBER...
//! type             NAME  TYPE
//! ```
//!
//! An optional attribute's type starts with `?`, and an aggregate is `[MIN:MAX]TYPE`.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::declarations::{Attribute, Declaration, Entity, Inverse, Schema};
use super::version::{Version, kind_of};
use crate::format::step::EntityKind;

type TableLine = [&'static str; 7];
type TableLines = FxHashMap<&'static str, TableLine>;

impl Version {
    pub fn schema(self) -> &'static Schema {
        static SCHEMAS: [OnceLock<Schema>; Version::ALL.len()] = [const { OnceLock::new() }; _];
        // Each version has the place of its variant.
        SCHEMAS[self as usize].get_or_init(|| schema(self))
    }
}

fn schema(version: Version) -> Schema {
    let rows: TableLines = (version.table().lines())
        .map(|line| {
            let mut columns = line.split('\t');
            let row: TableLine = std::array::from_fn(|_| columns.next().unwrap_or_default());
            (row[1], row)
        })
        .collect();
    let mut schema = Schema {
        version,
        entities: std::iter::repeat_with(|| None).take(EntityKind::LIMIT).collect(),
        attribute_counts: vec![u8::MAX; EntityKind::LIMIT],
        types: FxHashMap::default(),
        type_names: FxHashMap::default(),
    };
    for &[tag, name, words, ..] in rows.values() {
        let declaration = match tag {
            "enum" => Declaration::Enumeration(words.split(' ').collect()),
            "select" => Declaration::Select(members(&rows, name)),
            "type" => Declaration::Alias(words),
            _ => {
                add_entity(&mut schema, &rows, name);
                continue;
            }
        };
        schema.types.insert(name, declaration);
        schema.type_names.insert(name.to_ascii_uppercase(), name);
    }
    schema
}

fn members(rows: &TableLines, name: &'static str) -> Vec<&'static str> {
    match rows.get(name) {
        Some(["select", _, nested, ..]) => {
            nested.split(' ').flat_map(|member| members(rows, member)).collect()
        }
        _ => vec![name],
    }
}

/// Adds an entity, after its supertype.
fn add_entity(schema: &mut Schema, rows: &TableLines, name: &'static str) {
    let kind = kind_of(name.as_bytes());
    let (None, Some(&[tag, _, parent, own, derived, inverse, typed_by])) =
        (schema.of_kind(kind), rows.get(name))
    else {
        return;
    };
    add_entity(schema, rows, parent);
    let parent = schema.entity(parent);
    let pairs = |words: &'static str| words.split(' ').filter_map(|word| word.split_once('='));

    let mut attributes = parent.map_or_else(Vec::new, |parent| parent.attributes.clone());
    attributes.extend(pairs(own).map(|(attribute, spelled)| Attribute {
        name: attribute,
        type_name: spelled.trim_start_matches('?'),
        optional: spelled.starts_with('?'),
        derived: false,
        owner: name,
    }));
    for derived in derived.split_whitespace() {
        attributes.iter_mut().for_each(|attribute| attribute.derived |= attribute.name == derived);
    }
    let mut inverses = parent.map_or_else(Vec::new, |parent| parent.inverses.clone());
    inverses.extend(pairs(inverse).filter_map(|(name, source)| {
        source.split_once('.').map(|(entity, attribute)| Inverse { name, entity, attribute })
    }));
    let entity = Entity {
        kind,
        name,
        is_abstract: tag == "abstract",
        lineage: [&[name][..], parent.map_or(&[], |parent| &parent.lineage)].concat(),
        attributes,
        inverses,
        family: Default::default(),
        typed_by: Some(typed_by)
            .filter(|name| !name.is_empty())
            .or(parent.and_then(|parent| parent.typed_by)),
    };
    if !entity.is_abstract {
        schema.attribute_counts[kind.index()] = entity.attributes.len() as u8;
    }
    schema.entities[kind.index()] = Some(entity);
}
