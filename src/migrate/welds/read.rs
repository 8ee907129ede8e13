//! Gathers all that applies to each weld, and has it read.

use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::holders::{Holder, HolderFinder};
use super::interpretation::{Interpretation, Origin, SourcePlace};
use super::owners::{ObjectTypes, Role};
use super::sources::{Notes, WeldSets};
use super::stored_property::{ProjectUnits, is_weld_set};
use crate::finding::{Fact, Finding, Subject};
use crate::ifc::model::{Model, Record};
use crate::ifc::sets::graph::{Graph, SetIndex};
use crate::ifc::shape::Shapes;

use crate::mapping::Rules;
use crate::migrate::answers::{Answers, WeldAnswers};
use crate::migrate::options::Options;
use crate::weld::{Assumption, Bars, Circumstances};

/// The welds of a model, read and not yet placed.
pub struct Reading<'r> {
    pub model: &'r Model<'r>,
    pub graph: &'r Graph,
    /// The rules for each set name of the graph.
    pub rules: &'r [Option<&'r Rules<'r>>],
    pub options: &'r Options,
    /// Millimetres in the project's length unit.
    pub unit: Option<f64>,
    pub sources: WeldSets,
    pub types: ObjectTypes,
    pub holders: Vec<Holder<'r>>,
    pub interpretations: Vec<Interpretation>,
    /// What there is to say about owners, and about the sheets that people have filled in.
    pub findings: Vec<Finding>,
    pub(super) keys: IndexSet<InterpretationKey, FxBuildHasher>,
}

/// Everything that the reading of a weld depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct InterpretationKey {
    contents: SmallVec<[u32; 4]>,
    type_holder: Option<u32>,
    /// A type's values are placed for its own welds, so it shares its interpretation with nothing.
    is_type: Option<u32>,
    is_weld: bool,
    bars: Option<Bars>,
    answers: Option<Arc<WeldAnswers>>,
}

pub fn subject(record: Record) -> Subject {
    let [global_id, _, name] = record.first();
    Subject::new(&global_id.text().unwrap_or_default(), name.text().as_deref())
}

pub fn read<'r>(
    model: &'r Model,
    graph: &'r Graph,
    rules: &'r [Option<&'r Rules>],
    options: &'r Options,
    answers: &Answers,
    notes: Notes,
) -> Reading<'r> {
    let _phase = tracing::debug_span!("read the welds").entered();
    let units = ProjectUnits::of(model);
    let (sources, types, unit) =
        (WeldSets::read(model, graph, rules, units, notes), ObjectTypes::of(model), units.length);
    let (holders, facts) = HolderFinder {
        model,
        graph,
        sources: &sources,
        rules,
        types: &types,
        any_owner: options.assumptions.has(Assumption::AnyOwner),
    }
    .find();
    let mut reading = Reading {
        model,
        graph,
        rules,
        options,
        unit,
        sources,
        types,
        holders,
        interpretations: Vec::new(),
        findings: answers.findings.clone(),
        keys: IndexSet::default(),
    };

    facts.into_iter().for_each(|(record, fact)| reading.report(record, fact));
    let shapes = unit.map(|unit| Shapes::of(model, unit));
    reading.assign_interpretations(|reading, index, holder| {
        let is_weld = holder.role == Role::Fastener || reading.has_weld_data(holder);
        let solid = shapes.as_ref().filter(|_| is_weld).and_then(|shapes| shapes.solid(holder.record));
        InterpretationKey {
            contents: holder.sets(graph).filter_map(|set| reading.sources.content_of(set)).collect(),
            type_holder: holder.type_holder,
            is_type: holder.is_type().then_some(index as u32),
            is_weld,
            bars: solid.and_then(|solid| Bars::of(&solid.bars().collect::<SmallVec<[_; 4]>>())),
            answers: None,
        }
    });
    // Interpretations with answers come last. New records are numbered in that order, so an answer renumbers few.
    for holder in reading.holders.iter_mut().filter(|_| !answers.by_weld.is_empty()) {
        if let Some(own) = answers.by_weld.get(&holder.record.id) {
            let key = InterpretationKey {
                answers: Some(own.clone()),
                ..reading.keys[holder.interpretation as usize].clone()
            };
            holder.interpretation = reading.keys.insert_full(key).0 as u32;
        }
    }
    reading.interpretations = (0..reading.keys.len())
        .into_par_iter()
        .map(|interpretation| reading.interpret(&reading.keys[interpretation]))
        .collect();
    reading
}

impl<'r> Reading<'r> {
    fn report(&mut self, record: Record, fact: Fact) {
        let (place, subject) = (self.model.place(record), Some(subject(record)));
        self.findings.push(Finding { fact: fact.into(), place, subject });
    }

    pub fn interpretation(&self, holder: &Holder) -> &Interpretation {
        &self.interpretations[holder.interpretation as usize]
    }

    pub fn type_of(&self, holder: &Holder) -> Option<&Holder<'r>> {
        Some(&self.holders[holder.type_holder? as usize])
    }

    /// A holder's sets, then its type's, as [`Origin::at`] counts them.
    pub fn sets(&self, holder: &Holder) -> SmallVec<[SetIndex; 8]> {
        holder
            .sets(self.graph)
            .chain(self.type_of(holder).into_iter().flat_map(|found| found.sets(self.graph)))
            .collect()
    }

    /// Whether a set stays as it is, and is only copied from.
    pub fn is_read_only(&self, name: usize) -> bool {
        self.rules[name].is_some_and(|rules| rules.copy) && !is_weld_set(&self.graph.names[name])
    }

    fn has_weld_data(&self, holder: &Holder) -> bool {
        (!holder.links.is_empty() || holder.type_holder.is_some())
            && (holder.role == Role::Other || holder.record.is("IfcFastener"))
    }

    /// Whether a holder has weld data, or else is a fastener that is made of bars or calls itself a weld.
    pub fn is_weld(&self, holder: &Holder) -> bool {
        const WORDS: [&str; 6] = ["weld", "schweiß", "schweiss", "soudure", "soldadura", "溶接"];
        let has_word = |name: &str| WORDS.iter().any(|word| name.to_lowercase().contains(word));
        let calls_itself_so = |record: Record| {
            let names = ["Name", "ObjectType", "ElementType", "PredefinedType"].map(|name| record.get(name));
            let mut sets = self.graph.links_of(record.id).iter().map(|link| self.graph.name(link.set));
            names.iter().any(|name| name.text().or(name.item()).is_some_and(|name| has_word(&name)))
                || sets.any(|name| has_word(name))
        };
        let records =
            || [Some(holder.record), self.types.get(self.model, holder.record)].into_iter().flatten();
        self.has_weld_data(holder)
            || holder.role == Role::Fastener
                && (self.keys[holder.interpretation as usize].bars.is_some()
                    || records().any(calls_itself_so))
    }

    /// Gives each holder the interpretation of its `key`. Holders with equal keys share one.
    fn assign_interpretations(
        &mut self,
        key: impl Fn(&Self, usize, &Holder<'r>) -> InterpretationKey + Sync,
    ) {
        const RUN: usize = 1 << 13;
        for start in (0..self.holders.len()).step_by(RUN) {
            let run = start..self.holders.len().min(start + RUN);
            let known = |key: InterpretationKey| self.keys.get_index_of(&key).ok_or(key);
            let keys: Vec<_> = run
                .clone()
                .into_par_iter()
                .map(|index| known(key(self, index, &self.holders[index])))
                .collect();
            for (index, key) in run.zip(keys) {
                self.holders[index].interpretation =
                    key.unwrap_or_else(|new| self.keys.insert_full(new).0) as u32;
            }
        }
    }

    /// The properties that a weld of this key is read from, each with the rules of its set: its own, then
    /// its type's. `no_rules` stands for a set that no mapping names.
    pub(super) fn origins<'s>(
        &'s self,
        key: &InterpretationKey,
        no_rules: &'s Rules<'s>,
    ) -> Vec<(Origin, &'s Rules<'s>)> {
        let is_type_read_only = key.type_holder.is_some_and(|index| self.holders[index as usize].read_only);
        let mut origins = Vec::new();
        for (set, content) in self.contents_of(key).enumerate() {
            let inherited = set >= key.contents.len();
            let content = &self.sources.contents[content as usize];
            let read_only = self.is_read_only(content.name) || inherited && is_type_read_only;
            let rules = self.rules[content.name].unwrap_or(no_rules);
            for (item, stored) in content.items.iter().enumerate() {
                origins.push((
                    Origin {
                        inherited,
                        read_only,
                        ..Origin::new(stored.clone(), Some(SourcePlace { set, item }))
                    },
                    rules,
                ));
            }
        }
        origins
    }

    /// The contents of a key's sets, and then those of its type's sets.
    fn contents_of(&self, key: &InterpretationKey) -> impl Iterator<Item = u32> {
        let type_sets =
            key.type_holder.into_iter().flat_map(|index| self.holders[index as usize].sets(self.graph));
        let inherited = type_sets.filter_map(|set| self.sources.content_of(set));
        key.contents.iter().copied().chain(inherited)
    }

    /// Whether a mapping knows any of a key's data.
    pub(super) fn is_known(&self, key: &InterpretationKey) -> bool {
        self.contents_of(key).any(|content| self.sources.contents[content as usize].is_known)
    }

    pub(super) fn circumstances(&self, key: &InterpretationKey) -> Circumstances {
        Circumstances {
            bars: key.bars,
            unit: self.unit,
            is_weld: key.is_weld,
            assumed: self.options.assumptions,
        }
    }

    fn interpret(&self, key: &InterpretationKey) -> Interpretation {
        let no_rules = Rules::none();
        let (origins, mappings) = (self.origins(key, &no_rules), &self.options.mappings);
        Interpretation::read(
            origins,
            self.is_known(key),
            key.answers.as_deref(),
            mappings,
            self.circumstances(key),
        )
    }
}
