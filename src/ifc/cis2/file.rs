//! The records of a CIS/2 file, simple or complex, with their attributes by name.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::entities::{self, Cis2Entity};
use crate::error::{Error, Result};
use crate::finding::Id;
use crate::format::step::block::Location;
use crate::format::step::header::{self, Header};
use crate::format::step::index::{Index, Slot};
use crate::format::step::{EntityKind, EntityKinds, Items, Value, Vocabulary, record, scan};

pub struct File<'t> {
    pub text: &'t [u8],
    pub header: Header,
    /// Numbers that are referred to, and that no record has.
    pub dangling: Vec<Id>,
    index: Index,
}

/// One record. A complex one, such as `(PART(...)PART_PRISMATIC())`, has a part for each of its entities.
#[derive(Clone)]
pub struct Cis2Record<'f> {
    file: &'f File<'f>,
    pub id: Id,
    slot: Slot,
    parts: SmallVec<[Part<'f>; 3]>,
}

#[derive(Clone)]
struct Part<'f> {
    entity: &'static Cis2Entity,
    /// The names of `values`.
    attributes: &'static [&'static str],
    values: Items<'f>,
}

impl<'t> File<'t> {
    pub fn read(text: &'t [u8]) -> Result<Self> {
        let header = header::read(text)?;
        let vocabulary = Vocabulary { kind_of: entities::kind_of, attribute_counts: &[] };
        let scan::Scan { index, dangling, .. } = scan::scan(text, header.end, &vocabulary, Vec::new())?;
        let kinds = index.blocks.iter().fold(EntityKinds::default(), |all, block| all.union(&block.present));
        if kinds.shared(&EntityKinds::ALL).eq([EntityKind::UNKNOWN]) {
            let cause = "the header names CIS/2, but the file has none of its units, items or welds; export the model again";
            return Err(Error::at(text, header.schema_span.start, cause));
        }
        Ok(Self { text, header, dangling, index })
    }

    /// The text of a record from its start on, and the offset of its opening bracket.
    fn text_at(&self, slot: Slot) -> (&'t [u8], usize) {
        let entry = self.index.blocks[slot.block as usize].entry(slot.entry);
        let text = if let Location::Input(offset) = entry.location { &self.text[offset..] } else { &[] };
        (text, if entry.head > 0 { entry.head } else { record::open(text).unwrap_or(0) })
    }

    fn keyword(&self, slot: Slot) -> Cow<'t, [u8]> {
        record::head(self.text_at(slot).0, 0).map(|head| head.keyword).unwrap_or_default()
    }

    fn instance(&self, slot: Slot) -> Cis2Record<'_> {
        let (entry, (text, open)) =
            (self.index.blocks[slot.block as usize].entry(slot.entry), self.text_at(slot));
        let mut parts = SmallVec::new();
        if entry.kind == EntityKind::COMPLEX {
            for (name, values) in record::each_part(text, open) {
                let entity = Cis2Entity::of_kind(entities::kind_of(&name));
                parts.extend(entity.map(|entity| Part {
                    entity,
                    attributes: entity.own_attributes(),
                    values,
                }));
            }
        } else if let Some(entity) =
            Cis2Entity::of_kind(entry.kind).or_else(|| Cis2Entity::supertype_of(&self.keyword(slot)))
        {
            parts.push(Part { entity, attributes: &entity.attributes, values: Items::new(text, open) });
        }
        Cis2Record { file: self, id: entry.id, slot, parts }
    }

    fn slots(&self, kinds: EntityKinds) -> impl ParallelIterator<Item = Slot> {
        self.index.blocks.par_iter().enumerate().flat_map_iter(move |(block, own)| {
            own.select(&kinds).into_iter().map(move |entry| Slot { block: block as u32, entry })
        })
    }

    /// For each of these entities, its instances and those of its subtypes, in file order.
    pub fn all<const N: usize>(&self, names: [&str; N]) -> [Vec<Cis2Record<'_>>; N] {
        let kinds = names.iter().fold(EntityKinds::from_iter([EntityKind::COMPLEX]), |all, name| {
            all.union(&entities::family(name))
        });
        let place = |instance: &Cis2Record| names.iter().position(|name| instance.is_a(name));
        let found = self
            .slots(kinds)
            .map(|slot| self.instance(slot))
            .filter_map(|instance| Some((place(&instance)?, instance)));
        let mut all = std::array::from_fn(|_| Vec::new());
        found
            .collect_vec_list()
            .into_iter()
            .flatten()
            .for_each(|(place, instance)| all[place].push(instance));
        all
    }

    /// How often the file has each entity that a weld model has no use for.
    pub fn count_other_entities(&self) -> BTreeMap<String, usize> {
        let count = |mut counts: BTreeMap<Cow<'t, [u8]>, usize>, slot: Slot| {
            let (text, open) = self.text_at(slot);
            let mut add = |name| *counts.entry(name).or_default() += 1;
            match self.index.blocks[slot.block as usize].kind(slot.entry) {
                EntityKind::COMPLEX => record::each_part(text, open)
                    .filter(|(name, _)| entities::kind_of(name) == EntityKind::UNKNOWN)
                    .for_each(|(name, _)| add(name)),
                _ => add(self.keyword(slot)),
            }
            counts
        };
        let shares: Vec<_> = self
            .slots(EntityKinds::from_iter([EntityKind::UNKNOWN, EntityKind::COMPLEX]))
            .fold(BTreeMap::new, count)
            .collect();
        let mut all = BTreeMap::new();
        for (name, count) in shares.into_iter().flatten() {
            *all.entry(String::from_utf8_lossy(&name).to_ascii_lowercase()).or_default() += count;
        }
        all
    }
}

impl<'f> Cis2Record<'f> {
    pub fn is_a(&self, entity: &str) -> bool {
        self.parts.iter().any(|part| part.entity.lineage.contains(&entity))
    }

    /// The most special of the record's entities that the table has.
    pub fn entity(&self) -> Option<&'static Cis2Entity> {
        self.parts.iter().map(|part| part.entity).max_by_key(|entity| entity.lineage.len())
    }

    /// The value of an attribute, which is null if the instance has no such attribute.
    pub fn get(&self, attribute: &str) -> Value<'f> {
        let value = |part: &Part<'f>| {
            part.values.clone().nth(part.attributes.iter().position(|name| *name == attribute)?)
        };
        self.parts.iter().find_map(value).unwrap_or(Value::NULL)
    }

    /// Each attribute with its value.
    ///
    /// # Errors
    /// If the record ends early, since its values may then stand in the wrong places.
    pub fn attributes(&self) -> Result<Vec<(&'static str, Value<'f>)>> {
        let mut all = Vec::new();
        for part in &self.parts {
            let values: Vec<_> = part.values.clone().collect();
            if let Some(missing) = part.attributes.get(values.len()) {
                return Err(self.error(&format!("ends before its {missing}")));
            }
            all.extend(part.attributes.iter().copied().zip(values));
        }
        Ok(all)
    }

    /// A text attribute, unless that is unset or blank.
    pub fn label(&self, attribute: &str) -> Option<Cow<'f, str>> {
        self.get(attribute).label()
    }

    /// The instance that a value of this one refers to. It is an error if the file lacks that.
    pub fn follow(&self, value: Value) -> Result<Self> {
        let id = value
            .id()
            .ok_or_else(|| self.error(&format!("has {} where it needs a reference", value.readable())))?;
        let slot = self
            .file
            .index
            .find(id)
            .ok_or_else(|| self.error(&format!("refers to {id}, which is not in the file")))?;
        Ok(self.file.instance(slot))
    }

    /// The instance of `entity` that an attribute must refer to.
    pub fn required(&self, attribute: &str, entity: &str) -> Result<Self> {
        self.optional(attribute, entity)?.ok_or_else(|| self.error(&format!("has no {attribute}")))
    }

    pub fn optional(&self, attribute: &str, entity: &str) -> Result<Option<Self>> {
        let value = self.get(attribute);
        if value.is_null() {
            return Ok(None);
        }
        match self.follow(value)? {
            other if other.is_a(entity) => Ok(Some(other)),
            other => Err(self.error(&format!("has {} as its {attribute}, which is no {entity}", other.id))),
        }
    }

    pub fn follow_all(&self, attribute: &str) -> Result<Vec<Self>> {
        self.get(attribute).items().map(|item| self.follow(item)).collect()
    }

    pub fn line(&self) -> u64 {
        self.file.index.blocks[self.slot.block as usize].line(self.slot.entry).unwrap_or(1)
    }

    /// The instance's number and entity, for a message.
    pub fn title(&self) -> String {
        let keyword = String::from_utf8_lossy(&self.file.keyword(self.slot)).to_ascii_lowercase();
        let name = if keyword.is_empty() {
            self.entity().map_or("complex instance", Cis2Entity::name)
        } else {
            &keyword
        };
        format!("{} ({name})", self.id)
    }

    /// `what` goes on from the record's title, as in "has no unit".
    pub fn error(&self, what: &str) -> Error {
        Error::on_line(self.line(), format!("{} {what}", self.title()))
    }
}
