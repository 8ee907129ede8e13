//! The weld rules: finds weld sets and their owners, applies the mappings and plans the new sets.
//!
//! `source` reads the sets, `resolve` decides every value of one weld, and `write` turns that into
//! the contents of sets. Welds whose sets read the same are resolved once.

pub mod draft;
mod holder;
mod inspect;
mod joint;
mod outcome;
mod owner;
mod path;
mod resolve;
mod source;
pub mod verify;
mod write;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::holder::Holder;
pub use self::outcome::Weld;
pub(crate) use self::outcome::{Measure, Outcome};
pub(crate) use self::owner::mark;
use self::owner::{Owners, Role};
use self::source::{Shape, Source};
use super::options::Options;
use crate::finding::{Code, Finding, Id, Place, Subject};
use crate::ifc::model::{Model, Record};
use crate::ifc::sets::graph::Graph;
use crate::ifc::sets::rewrite::Rewrite;
use crate::ifc::units;
use crate::mapping::Rules;

pub(crate) use self::source::read_value;

/// What the weld rules found in a model.
#[derive(Debug, Default)]
pub(crate) struct Welds {
    pub occurrences: Vec<Weld>,
    /// Types, bolts and sets without an owner: they have weld data, but are not welds.
    pub others: Vec<Weld>,
    /// Millimetres in the project's length unit.
    pub unit: Option<f64>,
    /// Whether any weld data has to be rewritten.
    pub pending: bool,
}

impl Welds {
    pub fn all(&self) -> impl Iterator<Item = &Weld> {
        self.occurrences.iter().chain(&self.others)
    }
}

/// Plans the weld sets. `rules` has the rules for each name of the graph. Also returns the
/// records whose `PredefinedType` must change, with whether it becomes `WELD` or unset.
pub(crate) fn plan(
    rewrite: &mut Rewrite,
    rules: &[Option<&Rules>],
    options: &Options,
) -> (Welds, Vec<(Id, bool)>) {
    let (graph, model) = (rewrite.graph, rewrite.batch.model);
    let unit = units::of_project(model, "LENGTHUNIT").map(source::millimetres);
    let sources = source::read_all(model, graph, rules, unit, options.joints);
    let owners = Owners::of(model);
    let mut holders = holder::find_all(model, graph, &sources, &owners);
    holders.retain(|holder| admit(holder, rewrite, options));

    resolve_all(&mut holders, graph, &sources, options);

    let mut writer = write::Writer::default();
    holders.iter().for_each(|holder| writer.plan(rewrite, holder, &sources));
    let marks = owners.marks(model, &holders);

    let mut welds = Welds { unit, ..Welds::default() };
    let described: Vec<_> =
        holders.par_iter().map(|holder| describe(model, graph, holder, &sources)).collect();
    let log = &mut rewrite.batch.log;
    for (holder, weld) in holders.iter().zip(described) {
        let issues = weld.outcome.issues.iter().cloned();
        let faults =
            if options.inspect { inspect::faults(&weld, holder, &owners, model) } else { Vec::new() };
        let subject = Some(weld.subject.clone());
        log.findings.extend(issues.chain(faults).map(|(code, message)| Finding {
            code,
            message,
            place: weld.place,
            subject: subject.clone(),
        }));
        let may_be_weld =
            matches!(holder.role, Role::Fastener | Role::Other) || holder.record.is("IfcFastener");
        let is_weld = may_be_weld && weld.has_data();
        match is_weld || owners.is_weld(model, holder.record) {
            true => welds.occurrences.push(weld),
            false if !holder.links.is_empty() => welds.others.push(weld),
            false => {}
        }
    }
    welds.occurrences.sort_by_key(|weld| (weld.place.line(), weld.place.record));
    if options.joints {
        joint::add_all(model, &mut welds.occurrences, unit);
    }
    let has_data = welds.all().any(Weld::has_data);
    let undecided = holders.iter().filter(|holder| holder.role == Role::Fastener).count();
    if undecided > 0 && !has_data {
        let message = format!(
            "no mapping knows the sets on its fasteners ({undecided}); `reweld mapping draft MODEL` lists them"
        );
        log.report(Code::NoWeldData, Place::default(), message);
    } else if has_data && unit.is_none() {
        log.report(
            Code::UnitUnknown,
            Place::default(),
            "the project declares no length unit, or several, so sizes are not checked",
        );
    }
    (welds, marks)
}

/// Whether the rules apply to this holder. If not, it keeps its sets, and the report says so.
fn admit(holder: &Holder, rewrite: &mut Rewrite, options: &Options) -> bool {
    let (graph, model) = (rewrite.graph, rewrite.batch.model);
    let Some(name) = holder.links.first().map(|&link| graph.name(graph.links[link].set)) else {
        return holder.role != Role::Bonded;
    };
    let (code, admitted, message) = match holder.role {
        Role::Unattached if options.mappings.rules(name, false).is_some_and(|rules| rules.copy) => (
            Code::SetUnattached,
            false,
            format!("'{name}' is attached to nothing, so there is no weld to copy its values to"),
        ),
        Role::Unattached => (
            Code::SetUnattached,
            true,
            format!("'{name}' is attached to nothing, and is migrated on its own"),
        ),
        Role::Fastener | Role::Type => return true,
        _ if options.assumptions.any_owner => return true,
        role => {
            let what = if role == Role::Bonded {
                "a GLUE or MORTAR fastener".into()
            } else {
                format!("an {}", holder.record.class())
            };
            (
                Code::WrongOwner,
                false,
                format!("'{name}' is on {what}, and stays as it is; --assume owner=any migrates it"),
            )
        }
    };
    let finding = Finding::new(code, model.place(holder.record), message);
    rewrite.batch.log.findings.push(Finding { subject: Some(subject(holder.record)), ..finding });
    admitted
}

/// Resolves types, then occurrences, which see their type's values.
fn resolve_all(holders: &mut [Holder], graph: &Graph, sources: &[Option<Source>], options: &Options) {
    let mut of_types = FxHashMap::<Id, Arc<Outcome>>::default();
    for types in [true, false] {
        let mut cases = Vec::<(SmallVec<[&Shape; 4]>, Option<Arc<Outcome>>)>::new();
        let mut known = FxHashMap::<(SmallVec<[*const Shape; 4]>, Option<*const Outcome>), usize>::default();
        let mut turn: Vec<_> = (holders.iter_mut())
            .filter(|holder| holder.record.is_a("IfcTypeObject") == types)
            .map(|holder| {
                holder.inherited = holder.type_object.and_then(|id| of_types.get(&id).cloned());
                let shapes: SmallVec<_> =
                    holder.sources(graph, sources).map(|source| &*source.shape).collect();
                let key = (
                    shapes.iter().map(|&shape| std::ptr::from_ref(shape)).collect(),
                    holder.inherited.as_ref().map(Arc::as_ptr),
                );
                let case = *known.entry(key).or_insert_with(|| {
                    cases.push((shapes, holder.inherited.clone()));
                    cases.len() - 1
                });
                (holder, case)
            })
            .collect();
        let outcomes: Vec<_> = cases
            .par_iter()
            .map(|(shapes, inherited)| Arc::new(resolve::weld(shapes, inherited.as_deref(), options)))
            .collect();
        for (holder, case) in &mut turn {
            holder.outcome = Some(outcomes[*case].clone());
            if types {
                of_types.insert(holder.record.id, outcomes[*case].clone());
            }
        }
    }
}

fn subject(record: Record) -> Arc<Subject> {
    let [global_id, _, name] = record.first();
    Arc::new(Subject {
        global_id: global_id.text().unwrap_or_default().into(),
        name: name.text().map(Box::from),
    })
}

fn describe(model: &Model, graph: &Graph, holder: &Holder, sources: &[Option<Source>]) -> Weld {
    Weld {
        subject: subject(holder.record),
        place: model.place(holder.record),
        outcome: holder.outcome.clone().unwrap_or_default(),
        inherited: holder.inherited.clone(),
        places: holder.sources(graph, sources).map(|source| source.places.clone()).collect(),
        attached: holder.role != Role::Unattached,
        joint: None,
    }
}
