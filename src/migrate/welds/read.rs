//! Gathers all that applies to each weld, and has it read.

use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::case::{Case, Origin};
use super::holders::{Finder, Holder};
use super::owners::{Role, Types};
use super::sources::Sources;
use super::stored::{Stored, Units, is_weld_set};
use crate::error::Result;
use crate::finding::{Fact, Finding, Subject};
use crate::ifc::model::{Model, Record};
use crate::ifc::sets::graph::{Graph, SetIndex};
use crate::ifc::shape::Shapes;

use crate::mapping::{ASSUMED, DECIDED, MEASURED, Rules};
use crate::migrate::decisions::Decision;
use crate::migrate::options::Options;
use crate::weld::{Assumptions, Bars, Field, Setting, Target, taken_from_solid};

/// The welds of a model, read and not yet placed.
pub struct Reading<'r> {
    pub model: &'r Model<'r>,
    pub graph: &'r Graph,
    /// For each name of the graph.
    pub rules: &'r [Option<&'r Rules<'r>>],
    pub options: &'r Options,
    /// Millimetres in the project's length unit.
    pub unit: Option<f64>,
    pub sources: Sources,
    pub types: Types,
    pub holders: Vec<Holder<'r>>,
    pub cases: Vec<Case>,
    /// What there is to say about owners, and about the sheets that people have filled in.
    pub findings: Vec<Finding>,
    pub(super) keys: IndexSet<Key, FxBuildHasher>,
}

/// All that a reading depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    shapes: SmallVec<[u32; 4]>,
    type_holder: Option<u32>,
    /// A type's values are placed for its own welds, so it shares its case with nothing.
    is_type: Option<u32>,
    is_weld: bool,
    bars: Option<Bars>,
    pub decisions: Option<Arc<[Decision]>>,
}

/// Holds the sheets that people have filled in against the welds, and has their answers read.
pub type Consult = fn(&mut Reading) -> Result<()>;

pub fn subject(record: Record) -> Subject {
    let [global_id, _, name] = record.first();
    Subject::new(&global_id.text().unwrap_or_default(), name.text().as_deref())
}

/// `with_notes` also reads the details that only a list of welds shows.
pub fn read<'r>(
    model: &'r Model,
    graph: &'r Graph,
    rules: &'r [Option<&'r Rules>],
    options: &'r Options,
    with_notes: bool,
) -> Reading<'r> {
    let _phase = tracing::debug_span!("read the welds").entered();
    let units = Units::of(model);
    let (sources, types, unit) =
        (Sources::read(model, graph, rules, units, with_notes), Types::of(model), units.length);
    let (holders, facts) = Finder {
        model,
        graph,
        sources: &sources,
        rules,
        types: &types,
        any_owner: options.assumptions.any_owner,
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
        cases: Vec::new(),
        findings: Vec::new(),
        keys: IndexSet::default(),
    };

    facts.into_iter().for_each(|(record, fact)| reading.say(record, fact));
    let shapes = unit.map(|unit| Shapes::of(model, unit));
    reading.refine(|reading, index, holder| {
        let is_weld = holder.role == Role::Fastener || reading.has_weld_data(holder);
        let solid = shapes.as_ref().filter(|_| is_weld).and_then(|shapes| shapes.solid(holder.record));
        Some(Key {
            shapes: holder.sets(graph).filter_map(|set| reading.sources.shape_of(set)).collect(),
            type_holder: holder.type_holder,
            is_type: holder.is_type().then_some(index as u32),
            is_weld,
            bars: solid.and_then(|solid| Bars::of(&solid.bars().collect::<SmallVec<[_; 4]>>())),
            decisions: None,
        })
    });
    reading
}

impl<'r> Reading<'r> {
    pub fn say(&mut self, record: Record, fact: Fact) {
        let (place, subject) = (self.model.place(record), Some(subject(record)));
        self.findings.push(Finding { fact: fact.into(), place, subject });
    }

    pub fn case(&self, holder: &Holder) -> &Case {
        &self.cases[holder.case as usize]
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

    /// Whether it has weld data, or else is a fastener that is made of bars or calls itself a weld.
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
                && (self.keys[holder.case as usize].bars.is_some() || records().any(calls_itself_so))
    }

    /// Gives each holder that `key` has a new key for the case of that, and reads the new cases.
    pub(super) fn refine(&mut self, key: impl Fn(&Self, usize, &Holder<'r>) -> Option<Key> + Sync) {
        const RUN: usize = 1 << 13;
        for start in (0..self.holders.len()).step_by(RUN) {
            let run = start..self.holders.len().min(start + RUN);
            let known = |key: Key| self.keys.get_index_of(&key).ok_or(key);
            let keys: Vec<_> = run
                .clone()
                .into_par_iter()
                .map(|index| key(self, index, &self.holders[index]).map(known))
                .collect();
            for (index, key) in run.zip(keys).filter_map(|(index, key)| Some((index, key?))) {
                self.holders[index].case = key.unwrap_or_else(|new| self.keys.insert_full(new).0) as u32;
            }
        }
        let new: Vec<_> = (self.cases.len()..self.keys.len())
            .into_par_iter()
            .map(|case| self.read_case(&self.keys[case], false))
            .collect();
        self.cases.extend(new);
    }

    /// `as_stated` leaves out the flags and all decisions.
    pub(super) fn read_case(&self, key: &Key, as_stated: bool) -> Case {
        let type_holder = key.type_holder.map(|index| &self.holders[index as usize]);
        let of_type = type_holder
            .into_iter()
            .flat_map(|found| found.sets(self.graph))
            .filter_map(|set| self.sources.shape_of(set));
        let shapes = key.shapes.iter().map(|&shape| (shape, false)).chain(of_type.map(|shape| (shape, true)));
        let (none, mut origins, mut is_known) = (Rules::none(), Vec::new(), key.decisions.is_some());
        for (set, (shape, inherited)) in shapes.enumerate() {
            let shape = &self.sources.shapes[shape as usize];
            let read_only = self.is_read_only(shape.name)
                || inherited && type_holder.is_some_and(|found| found.read_only);
            let origin = |(item, stored): (usize, &Arc<Stored>)| {
                Origin::new(stored.clone(), Some((set, item)), inherited, read_only)
            };
            origins.extend(
                shape
                    .items
                    .iter()
                    .enumerate()
                    .map(|item| (origin(item), self.rules[shape.name].unwrap_or(&none))),
            );
            is_known |= shape.is_known;
        }
        let added = |decision, mark| {
            (Origin::new(Arc::new(Stored::added(decision, self.unit, mark)), None, false, false), &none)
        };
        origins.extend(
            key.decisions.iter().flat_map(|all| all.iter().cloned()).map(|decision| added(decision, DECIDED)),
        );
        origins.retain(|(origin, _)| !as_stated || !origin.stored.given.is_marked(DECIDED));
        let assumed = if as_stated { Assumptions::default() } else { self.options.assumptions };
        let setting = Setting { bars: key.bars, unit: self.unit, is_weld: key.is_weld, assumed };
        let mut case = Case::read(&origins, is_known, &self.options.mappings, setting);
        // A flag may give it its seam, and another then its sizes. Each is read like any other value.
        for _ in 0..2 {
            let taken = taken_from_solid(&case.weld, setting);
            if taken.is_empty() {
                break;
            }
            for (target, value) in taken {
                let mark = if target == Target::Type1 { ASSUMED } else { MEASURED };
                is_known |= target != Target::Type1;
                origins.push(added(Decision { field: Field::Value(target), value: Some(value) }, mark));
            }
            case = Case::read(&origins, is_known, &self.options.mappings, setting);
        }
        case
    }
}
