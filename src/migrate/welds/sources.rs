//! Reads the weld sets, as far as a rule looks at them. Exporters share records and repeat values,
//! so each distinct property is decoded once, and sets that read the same share one `SetContent`.

use std::ops::Range;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::stored_property::{ProjectUnits, StoredProperty, is_weld_set};
use crate::finding::{Id, fold};
use crate::format::step::Value;
use crate::ifc::model::{AHEAD, Model, Record};
use crate::ifc::sets::graph::{Graph, SetIndex, members};
use crate::mapping::{DECIDED_NONE, Rules};
use crate::weld::{Detail, DetailValue};

/// A weld set, apart from its records.
pub struct SetContent {
    /// An index into the graph's names.
    pub name: usize,
    /// The properties that a rule looks at.
    pub items: Vec<Arc<StoredProperty>>,
    /// Whether the set has properties besides its `items`.
    pub has_more: bool,
    /// Whether a mapping knows any of its properties.
    pub is_known: bool,
}

pub struct WeldSets {
    pub contents: Vec<SetContent>,
    batches: Vec<SetBatch>,
}

const BATCH: usize = 1 << 12;

/// What was read of [`BATCH`] sets of the graph.
#[derive(Default)]
struct SetBatch {
    sets: Vec<Option<ReadSet>>,
    records: Vec<Id>,
    notes: Vec<DetailValue>,
}

struct ReadSet {
    content: u32,
    records: Range<u32>,
    #[cfg_attr(not(feature = "report"), expect(dead_code))]
    notes: Range<u32>,
}

/// A [`SetContent`] before its properties are decoded.
#[derive(PartialEq, Eq, Hash)]
struct ContentKey {
    name: usize,
    /// The index of each property among the [`Distinct`] ones.
    items: SmallVec<[u32; 12]>,
    has_more: bool,
    is_known: bool,
}

/// What becomes of the details that differ from weld to weld, such as ids. Only a list of welds shows them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notes {
    #[cfg_attr(not(feature = "report"), expect(dead_code))]
    Read,
    Skipped,
}

/// A record of each distinct property, by its set's name and its text.
type Distinct<'m> = IndexMap<(usize, &'m [u8]), Record<'m>, FxBuildHasher>;

impl WeldSets {
    /// `rules` has the rules for each name of the graph.
    pub fn read(
        model: &Model,
        graph: &Graph,
        rules: &[Option<&Rules>],
        unit: ProjectUnits,
        notes: Notes,
    ) -> Self {
        let readers = graph.sets.par_chunks(BATCH).map(|sets| {
            let mut reader = SetReader {
                model,
                graph,
                unit,
                notes,
                uses: FxHashMap::default(),
                distinct: Distinct::default(),
                contents: IndexSet::default(),
                batch: SetBatch::default(),
            };
            let read = sets.iter().enumerate().map(|(at, set)| {
                model.warm(
                    sets.get(at + AHEAD).filter(|later| rules[later.name].is_some()).map(|later| later.id),
                );
                reader.set(set.id, set.name, rules[set.name]?)
            });
            let read = read.collect();
            (SetBatch { sets: read, ..reader.batch }, reader.distinct, reader.contents)
        });
        // Each batch has numbered its own properties and contents.
        let (mut properties, mut keys, mut batches) =
            (Distinct::default(), IndexSet::<ContentKey, FxBuildHasher>::default(), Vec::new());
        for (mut batch, distinct, contents) in readers.collect::<Vec<_>>() {
            let numbers: Vec<_> = distinct
                .into_iter()
                .map(|(key, record)| properties.insert_full(key, record).0 as u32)
                .collect();
            let renumber = |key: ContentKey| ContentKey {
                items: key.items.iter().map(|&item| numbers[item as usize]).collect(),
                ..key
            };
            let contents: Vec<_> =
                contents.into_iter().map(|key| keys.insert_full(renumber(key)).0 as u32).collect();
            batch.sets.iter_mut().flatten().for_each(|set| set.content = contents[set.content as usize]);
            batches.push(batch);
        }
        let stored = |((name, _), record): ((usize, &[u8]), Record)| {
            Arc::new(StoredProperty::read(model, record, &graph.names[name], unit))
        };
        let stored: Vec<_> = Vec::from_iter(properties).into_par_iter().map(stored).collect();
        let content = |ContentKey { name, items, has_more, is_known }| SetContent {
            name,
            items: items.iter().map(|&item| stored[item as usize].clone()).collect(),
            has_more,
            is_known,
        };
        Self { contents: keys.into_iter().map(content).collect(), batches }
    }

    fn set(&self, set: SetIndex) -> Option<(&SetBatch, &ReadSet)> {
        let batch = &self.batches[set / BATCH];
        Some((batch, batch.sets[set % BATCH].as_ref()?))
    }

    /// The index of a set's content, if it is a weld set.
    pub fn content_of(&self, set: SetIndex) -> Option<u32> {
        self.set(set).map(|(_, set)| set.content)
    }

    /// The record of each item of a set's content.
    pub fn records(&self, set: SetIndex) -> &[Id] {
        self.set(set)
            .map_or(&[], |(batch, set)| &batch.records[set.records.start as usize..set.records.end as usize])
    }

    #[cfg(feature = "report")]
    pub fn notes(&self, set: SetIndex) -> &[DetailValue] {
        self.set(set)
            .map_or(&[], |(batch, set)| &batch.notes[set.notes.start as usize..set.notes.end as usize])
    }
}

/// What the rules want of the properties of one name.
#[derive(Clone, Copy, Default)]
struct PropertyUse {
    is_item: bool,
    is_note: bool,
    is_known: bool,
}

impl PropertyUse {
    fn of(name: &str, set: &str, rules: &Rules) -> Self {
        let folded = fold(name);
        let is_decision = name.starts_with(DECIDED_NONE) || Detail::answered_as(name).is_some();
        let (has_rule, detail) = (rules.property(&folded).is_some() || is_decision, rules.detail(&folded));
        Self {
            is_item: has_rule
                || detail.is_some_and(Detail::is_in_symbol)
                || is_weld_set(set)
                || rules.has_condition_on(&folded),
            is_note: detail.is_some_and(|detail| !detail.is_in_symbol()),
            is_known: has_rule || detail.is_some(),
        }
    }
}

struct SetReader<'m> {
    model: &'m Model<'m>,
    graph: &'m Graph,
    unit: ProjectUnits,
    notes: Notes,
    /// The use of each property, under its set's name and the spelling of its own name.
    uses: FxHashMap<(usize, Value<'m>), PropertyUse>,
    distinct: Distinct<'m>,
    contents: IndexSet<ContentKey, FxBuildHasher>,
    batch: SetBatch,
}

impl SetReader<'_> {
    fn set(&mut self, id: Id, name: usize, rules: &Rules) -> Option<ReadSet> {
        let (model, set_name) = (self.model, &self.graph.names[name]);
        let (records, notes) = (self.batch.records.len() as u32, self.batch.notes.len() as u32);
        let (mut items, mut has_more, mut is_known) = (SmallVec::new(), false, false);
        let properties = model.schema.kinds(&["IfcProperty"]);
        let all: SmallVec<[Id; 16]> = members(model, id).collect();
        model.warm(all.iter().copied());
        for member in all {
            let Some(property) = model.get(member).filter(|found| properties.contains(found.kind)) else {
                has_more = true;
                continue;
            };
            let [own] = property.first();
            let wanted = *self.uses.entry((name, own)).or_insert_with(|| {
                own.text().map_or(PropertyUse::default(), |own| PropertyUse::of(&own, set_name, rules))
            });
            (has_more, is_known) = (has_more || !wanted.is_item, is_known || wanted.is_known);
            if wanted.is_item {
                let entry = self.distinct.entry((name, property.without_number()));
                items.push(entry.index() as u32);
                entry.or_insert(property);
                self.batch.records.push(member);
            }
            if wanted.is_note && self.notes != Notes::Skipped {
                self.batch.notes.extend(
                    rules.detail_of(&StoredProperty::read(model, property, set_name, self.unit).given),
                );
            }
        }
        let content = self.contents.insert_full(ContentKey { name, items, has_more, is_known }).0 as u32;
        Some(ReadSet {
            content,
            records: records..self.batch.records.len() as u32,
            notes: notes..self.batch.notes.len() as u32,
        })
    }
}
