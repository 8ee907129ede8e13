//! Reads the weld sets, as far as a rule looks at them. Exporters share records and repeat values,
//! so each distinct property is decoded once, and sets that read the same get one shape.

use std::ops::Range;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::stored::{Stored, Units, is_weld_set};
use crate::finding::{Id, fold};
use crate::format::step::Value;
use crate::ifc::model::{AHEAD, Model, Record};
use crate::ifc::sets::graph::{Graph, SetIndex, members};
use crate::mapping::{DECIDED_NONE, Rules};
use crate::weld::{Detail, Measure};

/// A weld set, apart from its records.
pub struct Shape {
    /// An index into the graph's names.
    pub name: usize,
    /// The properties that a rule looks at.
    pub items: Vec<Arc<Stored>>,
    /// Whether it has properties besides those.
    pub has_more: bool,
    /// Whether a mapping knows any of its properties.
    pub is_known: bool,
}

pub struct Sources {
    pub shapes: Vec<Shape>,
    runs: Vec<Run>,
}

const RUN: usize = 1 << 12;

/// What was read of [`RUN`] sets of the graph.
#[derive(Default)]
struct Run {
    sets: Vec<Option<Set>>,
    records: Vec<Id>,
    notes: Vec<(Detail, usize, Measure)>,
}

struct Set {
    shape: u32,
    records: Range<u32>,
    #[cfg_attr(not(feature = "report"), expect(dead_code))]
    notes: Range<u32>,
}

/// A set's name, its distinct properties, `has_more` and `is_known`.
type ShapeKey = (usize, SmallVec<[u32; 12]>, bool, bool);
/// A record of each distinct property, by its set's name and its text.
type Distinct<'m> = IndexMap<(usize, &'m [u8]), Record<'m>, FxBuildHasher>;

impl Sources {
    /// `rules` has the rules for each name of the graph. `with_notes` also reads the details that
    /// differ from weld to weld, such as ids.
    pub fn read(
        model: &Model,
        graph: &Graph,
        rules: &[Option<&Rules>],
        unit: Units,
        with_notes: bool,
    ) -> Self {
        let readers = graph.sets.par_chunks(RUN).map(|sets| {
            let mut reader = Reader {
                model,
                graph,
                unit,
                with_notes,
                roles: FxHashMap::default(),
                distinct: Distinct::default(),
                shapes: IndexSet::default(),
                run: Run::default(),
            };
            let read = sets.iter().enumerate().map(|(at, set)| {
                model.warm(
                    sets.get(at + AHEAD).filter(|later| rules[later.name].is_some()).map(|later| later.id),
                );
                reader.set(set.id, set.name, rules[set.name]?)
            });
            let read = read.collect();
            (Run { sets: read, ..reader.run }, reader.distinct, reader.shapes)
        });
        // Each run has numbered its own properties and shapes.
        let (mut properties, mut keys, mut runs) =
            (Distinct::default(), IndexSet::<ShapeKey, FxBuildHasher>::default(), Vec::new());
        for (mut run, distinct, shapes) in readers.collect::<Vec<_>>() {
            let numbers: Vec<_> = distinct
                .into_iter()
                .map(|(key, record)| properties.insert_full(key, record).0 as u32)
                .collect();
            let renumber = |(name, items, more, known): ShapeKey| {
                (name, items.iter().map(|&item| numbers[item as usize]).collect(), more, known)
            };
            let shapes: Vec<_> =
                shapes.into_iter().map(|key| keys.insert_full(renumber(key)).0 as u32).collect();
            run.sets.iter_mut().flatten().for_each(|set| set.shape = shapes[set.shape as usize]);
            runs.push(run);
        }
        let stored = |((name, _), record): ((usize, &[u8]), Record)| {
            Arc::new(Stored::read(model, record, &graph.names[name], unit))
        };
        let stored: Vec<_> = Vec::from_iter(properties).into_par_iter().map(stored).collect();
        let shape = |(name, items, has_more, is_known): ShapeKey| Shape {
            name,
            items: items.iter().map(|&item| stored[item as usize].clone()).collect(),
            has_more,
            is_known,
        };
        Self { shapes: keys.into_iter().map(shape).collect(), runs }
    }

    fn set(&self, set: SetIndex) -> Option<(&Run, &Set)> {
        let run = &self.runs[set / RUN];
        Some((run, run.sets[set % RUN].as_ref()?))
    }

    /// The index of a set's shape, if it is a weld set.
    pub fn shape_of(&self, set: SetIndex) -> Option<u32> {
        self.set(set).map(|(_, set)| set.shape)
    }

    /// The record of each item of a set's shape.
    pub fn records(&self, set: SetIndex) -> &[Id] {
        self.set(set)
            .map_or(&[], |(run, set)| &run.records[set.records.start as usize..set.records.end as usize])
    }

    #[cfg(feature = "report")]
    pub fn notes(&self, set: SetIndex) -> &[(Detail, usize, Measure)] {
        self.set(set).map_or(&[], |(run, set)| &run.notes[set.notes.start as usize..set.notes.end as usize])
    }
}

/// What the rules want of the properties of one name.
#[derive(Clone, Copy, Default)]
struct Role {
    is_item: bool,
    is_note: bool,
    is_known: bool,
}

impl Role {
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

struct Reader<'m> {
    model: &'m Model<'m>,
    graph: &'m Graph,
    unit: Units,
    with_notes: bool,
    /// The role of each property, under its set's name and the spelling of its own name.
    roles: FxHashMap<(usize, Value<'m>), Role>,
    distinct: Distinct<'m>,
    shapes: IndexSet<ShapeKey, FxBuildHasher>,
    run: Run,
}

impl Reader<'_> {
    fn set(&mut self, id: Id, name: usize, rules: &Rules) -> Option<Set> {
        let (model, set_name) = (self.model, &self.graph.names[name]);
        let (records, notes) = (self.run.records.len() as u32, self.run.notes.len() as u32);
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
            let role = *self
                .roles
                .entry((name, own))
                .or_insert_with(|| own.text().map_or(Role::default(), |own| Role::of(&own, set_name, rules)));
            (has_more, is_known) = (has_more || !role.is_item, is_known || role.is_known);
            if role.is_item {
                let entry = self.distinct.entry((name, property.without_number()));
                items.push(entry.index() as u32);
                entry.or_insert(property);
                self.run.records.push(member);
            }
            if role.is_note && self.with_notes {
                self.run
                    .notes
                    .extend(rules.detail_of(&Stored::read(model, property, set_name, self.unit).given));
            }
        }
        let shape = self.shapes.insert_full((name, items, has_more, is_known)).0 as u32;
        Some(Set {
            shape,
            records: records..self.run.records.len() as u32,
            notes: notes..self.run.notes.len() as u32,
        })
    }
}
