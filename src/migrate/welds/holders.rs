//! Who has weld sets, and to which of them the rules apply.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::owners::{ObjectTypes, Role};
use super::sources::WeldSets;
use super::stored_property::is_weld_set;
use crate::finding::{Fact, Id, sentences};
use crate::ifc::model::{AHEAD, IdSet, Model, Record};
use crate::ifc::sets::graph::{Graph, SetIndex};
use crate::ifc::sets::rewrite::twin_id;
use crate::mapping::{Rules, leftover_name};
use crate::weld::WELD_SET;

/// An object, a type or a set without an owner, and the weld sets that it has.
pub struct Holder<'m> {
    pub record: Record<'m>,
    pub role: Role,
    /// For each of the holder's weld sets, its index among the graph's links.
    pub links: SmallVec<[u32; 4]>,
    /// The index of the holder that is this one's type.
    pub type_holder: Option<u32>,
    /// A type that welds share with other objects keeps its sets as they are.
    pub read_only: bool,
    /// The index of the holder's interpretation.
    pub interpretation: u32,
}

impl Holder<'_> {
    pub fn sets<'g>(&'g self, graph: &'g Graph) -> impl Iterator<Item = SetIndex> + 'g {
        self.links.iter().map(|&link| graph.links[link as usize].set)
    }

    pub fn is_type(&self) -> bool {
        self.record.is_a("IfcTypeObject")
    }
}

/// What the occurrences of a type are.
#[derive(Clone, Copy, Default)]
struct Occurrences {
    has_welds: bool,
    has_other_objects: bool,
}

/// Whether the rules apply to a holder, and what the report says of that.
enum Admission {
    Admitted(Option<Fact>),
    /// The holder keeps its sets as they are.
    Refused(Option<Fact>),
}

pub struct HolderFinder<'f, 'm> {
    pub model: &'m Model<'m>,
    pub graph: &'f Graph,
    pub sources: &'f WeldSets,
    pub rules: &'f [Option<&'f Rules<'f>>],
    pub types: &'f ObjectTypes,
    pub any_owner: bool,
}

impl<'m> HolderFinder<'_, 'm> {
    /// Every fastener, and every other owner of a weld set that the rules apply to; and what there
    /// is to say about owners.
    pub fn find(&self) -> (Vec<Holder<'m>>, Vec<(Record<'m>, Fact)>) {
        let mut holders = self.with_sets();
        self.join_twins(&mut holders);
        let occurrences = self.occurrences(&holders);
        let mut facts = Vec::new();
        holders.retain_mut(|holder| {
            let (admitted, fact) = match self.admit(holder, occurrences.get(&holder.record.id).copied()) {
                Admission::Admitted(fact) => (true, fact),
                Admission::Refused(fact) => (false, fact),
            };
            facts.extend(fact.map(|fact| (holder.record, fact)));
            admitted
        });
        if !occurrences.is_empty() {
            let types: FxHashMap<Id, u32> = (0..)
                .zip(&holders)
                .filter(|(_, holder)| holder.is_type())
                .map(|(index, holder)| (holder.record.id, index))
                .collect();
            holders.par_iter_mut().for_each(|holder| {
                holder.type_holder =
                    self.types.get(self.model, holder.record).and_then(|found| types.get(&found.id).copied())
            });
        }
        (holders, facts)
    }

    fn with_sets(&self) -> Vec<Holder<'m>> {
        let Self { model, graph, sources, types, .. } = *self;
        let holder = |record, role, links| Holder {
            record,
            role,
            links,
            type_holder: None,
            read_only: false,
            interpretation: 0,
        };
        let is_weld_set = |&link: &usize| sources.content_of(graph.links[link].set).is_some();
        let ranges: Vec<Range<usize>> =
            graph.owners().filter(|links| links.clone().any(|link| is_weld_set(&link))).collect();
        let holders: Vec<_> = (ranges.par_iter().cloned().enumerate())
            .map(|(at, range)| {
                model.warm(ranges.get(at + AHEAD).map(|later| graph.links[later.start].owner));
                let mut links: SmallVec<[u32; 4]> =
                    range.filter(is_weld_set).map(|link| link as u32).collect();
                links.dedup_by_key(|link| graph.links[*link as usize].set);
                let first = graph.links[*links.first()? as usize];
                let record = model.get(first.owner)?;
                Some(holder(
                    record,
                    if graph.is_unattached(first) { Role::Unattached } else { types.role(model, record) },
                    links,
                ))
            })
            .collect();
        #[expect(clippy::filter_map_identity, reason = "it is collected in place")]
        let mut holders: Vec<_> = holders.into_iter().filter_map(|holder| holder).collect();
        let known: IdSet = holders.iter().map(|holder| holder.record.id).collect();
        // Mechanical fasteners are not among these, although IFC2X3 makes them a subtype.
        let others = model.pick(&["IfcFastener"], |record| {
            let is_new = record.is("IfcFastener") && !known.contains(record.id);
            is_new.then(|| holder(record, types.role(model, record), SmallVec::new()))
        });
        holders.extend(others);
        holders
    }

    fn may_be_weld(&self, role: Role) -> bool {
        role == Role::Fastener || self.any_owner
    }

    /// The occurrences of each type that has weld sets.
    fn occurrences(&self, holders: &[Holder]) -> FxHashMap<Id, Occurrences> {
        let mut all: FxHashMap<_, _> = holders
            .iter()
            .filter(|holder| holder.is_type())
            .map(|holder| (holder.record.id, Occurrences::default()))
            .collect();
        for (object, type_object) in self.types.pairs() {
            if let Some((occurrences, object)) =
                all.get_mut(&type_object).and_then(|found| Some((found, self.model.get(object)?)))
            {
                if self.may_be_weld(self.types.role(self.model, object)) {
                    occurrences.has_welds = true;
                } else {
                    occurrences.has_other_objects = true;
                }
            }
        }
        all
    }

    fn admit(&self, holder: &mut Holder, occurrences: Option<Occurrences>) -> Admission {
        let Some(first) = holder.sets(self.graph).next() else {
            let is_refused = holder.role == Role::Bonded && !self.any_owner;
            return if is_refused { Admission::Refused(None) } else { Admission::Admitted(None) };
        };
        let set = self.graph.name(first);
        let wrong = |owner: &str| Some(sentences::wrong_owner_of_legacy_set(&set, &owner));
        match (holder.role, occurrences) {
            (Role::Unattached, _)
                if self.rules[self.graph.sets[first].name].is_some_and(|rules| rules.copy) =>
            {
                Admission::Refused(Some(sentences::set_unattached_and_not_copied(&set)))
            }
            (Role::Unattached, _) => Admission::Admitted(Some(sentences::set_unattached_and_migrated(&set))),
            (_, Some(Occurrences { has_welds: true, has_other_objects: true }))
                if !holder.sets(self.graph).any(|set| is_weld_set(self.graph.name(set))) =>
            {
                holder.read_only = true;
                Admission::Admitted(wrong("a type that welds share with other objects"))
            }
            (_, Some(Occurrences { has_welds: true, .. }))
            | (Role::Type, Some(Occurrences { has_other_objects: false, .. })) => Admission::Admitted(None),
            (role, _) if self.may_be_weld(role) => Admission::Admitted(None),
            (Role::Bonded, _) => Admission::Refused(wrong("a GLUE or MORTAR fastener")),
            (Role::Type, _) => Admission::Refused(wrong("the type of objects that are no welds")),
            _ => Admission::Refused(wrong(&format!("an {}", holder.record.class()))),
        }
    }

    /// An earlier run may have split an unattached set in two. Only their GlobalIds still join
    /// them, and a held value must be read beside the values that moved.
    fn join_twins(&self, holders: &mut Vec<Holder>) {
        let graph = self.graph;
        let loose: Vec<usize> =
            (0..holders.len()).filter(|&at| holders[at].role == Role::Unattached).collect();
        let key = |holder: &Holder| {
            Some((holder.record.origin().into_owned(), &**graph.name(holder.sets(graph).next()?)))
        };
        let by_id: FxHashMap<_, usize> =
            loose.iter().filter_map(|&at| Some((key(&holders[at])?, at))).collect();
        let leftover = leftover_name(WELD_SET);
        for at in loose {
            let twin = [WELD_SET, &leftover]
                .into_iter()
                .find_map(|name| by_id.get(&(twin_id(holders[at].record, name), name)));
            if let Some(&twin) = twin.filter(|_| !holders[at].links.is_empty()) {
                let links = std::mem::take(&mut holders[twin].links);
                holders[at].links.extend(links);
                holders[at].links.sort_by_key(|&link| graph.links[link as usize].set);
            }
        }
        holders.retain(|holder| holder.role != Role::Unattached || !holder.links.is_empty());
    }
}
