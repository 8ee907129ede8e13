//! The entities of CIS/2 that a weld model needs.
//!
//! A line of `entities.txt` has an entity, its supertype or `-`, and then its own attributes, as far as
//! they are read. A supertype stands before its subtypes.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::format::step::{EntityKind, EntityKinds};

pub struct Cis2Entity {
    pub kind: EntityKind,
    /// The entity's name, and then the names of its supertypes.
    pub lineage: Vec<&'static str>,
    /// The inherited attributes come first, as a simple record lists them.
    pub attributes: Vec<&'static str>,
    /// How many of the attributes are inherited. A part of a complex instance lists only the others.
    pub inherited: usize,
}

static ENTITIES: LazyLock<Vec<Cis2Entity>> = LazyLock::new(|| {
    let mut all = Vec::<Cis2Entity>::new();
    for line in include_str!("entities.txt").lines() {
        let mut words = line.split(' ');
        let (name, parent) = (words.next().unwrap_or_default(), words.next());
        let parent = all.iter().find(|entity| Some(entity.name()) == parent);
        let (lineage, inherited) =
            parent.map_or((&[][..], &[][..]), |parent| (&parent.lineage, &parent.attributes));
        let entity = Cis2Entity {
            kind: EntityKind::numbered(all.len()),
            lineage: [&[name][..], lineage].concat(),
            attributes: inherited.iter().copied().chain(words).collect(),
            inherited: inherited.len(),
        };
        all.push(entity);
    }
    all
});

impl Cis2Entity {
    pub fn name(&self) -> &'static str {
        self.lineage[0]
    }

    pub fn own_attributes(&self) -> &[&'static str] {
        &self.attributes[self.inherited..]
    }

    pub fn of_kind(kind: EntityKind) -> Option<&'static Self> {
        ENTITIES.get(kind.index().checked_sub(EntityKind::numbered(0).index())?)
    }

    /// For a subtype that the table lacks, its nearest supertype. CIS/2 names a subtype by adding words to
    /// the name of its supertype, so `PART_SHEET_BOUNDED_SIMPLE` is read as a `part_sheet`.
    pub fn supertype_of(keyword: &[u8]) -> Option<&'static Self> {
        memchr::memrchr_iter(b'_', keyword).find_map(|end| Self::of_kind(kind_of(&keyword[..end])))
    }
}

/// The kind of an entity's name, in any letter case.
pub fn kind_of(keyword: &[u8]) -> EntityKind {
    static BY_NAME: LazyLock<FxHashMap<Vec<u8>, EntityKind>> = LazyLock::new(|| {
        ENTITIES.iter().map(|entity| (entity.name().to_ascii_uppercase().into(), entity.kind)).collect()
    });
    let in_capitals =
        || keyword.iter().any(u8::is_ascii_lowercase).then(|| BY_NAME.get(&keyword.to_ascii_uppercase()))?;
    BY_NAME.get(keyword).or_else(in_capitals).copied().unwrap_or(EntityKind::UNKNOWN)
}

/// The kinds of an entity and its subtypes.
pub fn family(name: &str) -> EntityKinds {
    ENTITIES.iter().filter(|entity| entity.lineage.contains(&name)).map(|entity| entity.kind).collect()
}
