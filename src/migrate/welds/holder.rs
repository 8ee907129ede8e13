//! Who has weld sets.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::outcome::Outcome;
use super::owner::{Owners, Role};
use super::source::Source;
use crate::finding::Id;
use crate::ifc::model::{Model, Record};
use crate::ifc::sets::graph::Graph;
use crate::ifc::sets::rewrite::twin_id;
use crate::mapping::leftover_name;
use crate::weld::WELD_SET;

/// An object, or a set without one, and the weld sets that it has.
pub struct Holder<'m> {
    pub record: Record<'m>,
    pub role: Role,
    /// Indices into the graph's links; one for each set.
    pub links: SmallVec<[usize; 4]>,
    pub type_object: Option<Id>,
    /// Its own outcome and its type's.
    pub outcome: Option<Arc<Outcome>>,
    pub inherited: Option<Arc<Outcome>>,
}

impl Holder<'_> {
    pub fn sources<'s, 'r>(
        &self,
        graph: &Graph,
        all: &'s [Option<Source<'r>>],
    ) -> impl Iterator<Item = &'s Source<'r>> {
        self.links.iter().filter_map(move |&link| all[graph.links[link].set].as_ref())
    }

    /// Whether it ends up with `Pset_FastenerWeld`, of its own or through its type.
    pub fn has_weld_set(&self) -> bool {
        [&self.outcome, &self.inherited].into_iter().flatten().any(|outcome| !outcome.values.is_empty())
    }
}

/// Every owner of a weld set, and every fastener.
pub fn find_all<'m>(
    model: &'m Model,
    graph: &Graph,
    sources: &[Option<Source>],
    owners: &Owners<'m>,
) -> Vec<Holder<'m>> {
    let holder = |record: Record<'m>, role, links| Holder {
        record,
        role,
        links,
        type_object: owners.type_of(record.id),
        outcome: None,
        inherited: None,
    };
    let ranges: Vec<Range<usize>> = graph.owners().collect();
    let mut holders: Vec<_> = (ranges.into_par_iter())
        .filter_map(|range| {
            let mut links: SmallVec<[usize; 4]> =
                range.filter(|&link| sources[graph.links[link].set].is_some()).collect();
            links.dedup_by_key(|link| graph.links[*link].set);
            let first = graph.links[*links.first()?];
            let record = model.get(first.owner)?;
            Some(holder(
                record,
                if graph.is_unattached(first) { Role::Unattached } else { owners.role(model, record) },
                links,
            ))
        })
        .collect();
    let known = holders.len();
    for &record in &owners.fasteners {
        if holders[..known].binary_search_by_key(&record.id, |holder| holder.record.id).is_err() {
            holders.push(holder(record, owners.role(model, record), SmallVec::new()));
        }
    }
    join_twins(&mut holders, graph);
    holders
}

/// An earlier run may have split an unattached set in two. Only their GlobalIds still join them,
/// and a held value must be read beside the values that moved.
fn join_twins(holders: &mut Vec<Holder>, graph: &Graph) {
    let loose: Vec<usize> = (0..holders.len()).filter(|&at| holders[at].role == Role::Unattached).collect();
    let key = |holder: &Holder| {
        Some((holder.record.origin(), &**graph.name(graph.links[*holder.links.first()?].set)))
    };
    let by_id: FxHashMap<_, usize> = loose.iter().filter_map(|&at| Some((key(&holders[at])?, at))).collect();
    let leftover = leftover_name(WELD_SET);
    for at in loose {
        let twin = [WELD_SET, &leftover]
            .into_iter()
            .find_map(|name| by_id.get(&(twin_id(holders[at].record, name), name)));
        if let Some(&twin) = twin.filter(|_| !holders[at].links.is_empty()) {
            let links = std::mem::take(&mut holders[twin].links);
            holders[at].links.extend(links);
            holders[at].links.sort_by_key(|&link| graph.links[link].set);
        }
    }
    holders.retain(|holder| holder.role != Role::Unattached || !holder.links.is_empty());
}
