//! Gives each requested set a record: that of its origin if no owner keeps that, and else a new one.

use rayon::prelude::*;

use super::links::{self, remove_rooted};
use super::new_global_ids::{NewGlobalIds, derive};
use super::properties;
use super::requested_edits::{Base, LinkEdit, Member, RequestedSet, RequestedSetIndex, Rewrite};
use crate::finding::Id;
use crate::format::step::spell::{self, GlobalId};
use crate::ifc::model::{AHEAD, Batch, Changes, Record};
use crate::ifc::sets::graph::{SetIndex, members};

/// The first link or addition that asks for a set, by its index.
#[derive(Clone, Copy)]
enum FirstRequest {
    Link { link: u32, takes_over_record: bool },
    Addition(u32),
}

/// A set that no owner keeps as it is.
#[derive(Clone, Copy)]
struct VacatedSet {
    set: SetIndex,
    /// Whether a requested set takes over its record. Otherwise the record is removed.
    is_taken_over: bool,
}

struct RecordAssignment {
    /// For each requested set, who asks for it first. One that nobody asks for any more gets no record.
    first_requests: Vec<Option<FirstRequest>>,
    vacated: Vec<VacatedSet>,
}

impl Rewrite<'_, '_> {
    pub fn finish(mut self) -> Changes {
        let (graph, model) = (self.graph, self.batch.model);
        let RecordAssignment { first_requests, vacated } = self.assign_records();
        let old = vacated.par_iter().enumerate().flat_map_iter(|(at, &VacatedSet { set, .. })| {
            model.warm(vacated.get(at + AHEAD).map(|later| graph.sets[later.set].id));
            members(model, graph.sets[set].id)
        });
        let old = old.collect();
        let mut requested_sets = std::mem::take(&mut self.requested_sets);
        let in_use = requested_sets
            .iter_mut()
            .zip(&first_requests)
            .filter(|(_, first_requests)| first_requests.is_some());
        properties::write(
            &mut self.batch,
            &self.new_properties,
            old,
            in_use.flat_map(|(own, _)| &mut own.members),
        );

        // For each requested set in use: the record that it starts from, and its first owner unless it takes
        // that record over.
        let start = |index: usize| {
            Some(match (*first_requests.get(index)?)? {
                FirstRequest::Link { link, takes_over_record } => {
                    let link = graph.links[link as usize];
                    let base = if let Base::Set(base) = requested_sets[index].base { base } else { link.set };
                    (graph.sets[base].id, Some(link.owner).filter(|_| !takes_over_record))
                }
                FirstRequest::Addition(at) => {
                    (self.additions[at as usize].origin, Some(self.additions[at as usize].owner))
                }
            })
        };
        let job = |index: usize| {
            model.warm(
                start(index + AHEAD)
                    .into_iter()
                    .flat_map(|(origin, owner)| owner.into_iter().chain([origin])),
            );
            let (requested, (origin, owner)) = (&requested_sets[index], start(index)?);
            let origin = model.get(origin)?;
            Some(((requested, origin), owner.map(|owner| derive(origin, &requested.name, model.get(owner)))))
        };
        let mut global_ids = NewGlobalIds::default();
        let ids = global_ids.each(
            &mut self.batch,
            requested_sets.len(),
            job,
            |&(requested, origin), global_id, batch| write_set(batch, requested, origin, global_id),
        );
        let names = requested_sets.into_iter().map(|requested| requested.name).collect::<Box<[_]>>();
        drop(first_requests);
        for set in vacated
            .iter()
            .filter(|old| !old.is_taken_over)
            .filter_map(|old| model.get(graph.sets[old.set].id))
        {
            remove_rooted(&mut self.batch, set);
        }
        links::write(&mut self, &ids, &names, &mut global_ids);
        self.batch.finish()
    }

    /// Finds the requested sets that are in use, and the old sets whose records they can take over.
    fn assign_records(&self) -> RecordAssignment {
        let graph = self.graph;
        let (mut kept, mut first_requests) =
            (vec![false; graph.sets.len()], vec![None; self.requested_sets.len()]);
        let mut heirs: Vec<Option<RequestedSetIndex>> = vec![None; graph.sets.len()];
        for (link, (&first, &link_edit)) in (0..).zip(graph.links.iter().zip(&self.link_edits)) {
            kept[first.set] |= link_edit == LinkEdit::Stays;
            if let LinkEdit::Becomes(requested) = link_edit {
                first_requests[requested as usize]
                    .get_or_insert(FirstRequest::Link { link, takes_over_record: false });
                let same_name = |requested: RequestedSetIndex| {
                    self.requested_sets[requested as usize].name == *graph.name(first.set)
                };
                if heirs[first.set].is_none_or(|heir| same_name(requested) && !same_name(heir)) {
                    heirs[first.set] = Some(requested);
                }
            }
        }
        for (at, addition) in (0..).zip(&self.additions) {
            first_requests[addition.requested as usize].get_or_insert(FirstRequest::Addition(at));
        }
        let vacated: Vec<_> = (0..graph.sets.len())
            .filter(|&set| !kept[set])
            .map(|set| VacatedSet { set, is_taken_over: heirs[set].is_some() })
            .collect();
        for heir in vacated.iter().filter_map(|old| heirs[old.set]) {
            if let Some(FirstRequest::Link { takes_over_record, .. }) = &mut first_requests[heir as usize] {
                *takes_over_record = true;
            }
        }
        RecordAssignment { first_requests, vacated }
    }
}

/// Writes a requested set over `origin`, or as a new record if it has a GlobalId.
fn write_set(
    batch: &mut Batch,
    requested: &RequestedSet,
    origin: Record,
    global_id: Option<&GlobalId>,
) -> Id {
    let [_, _, old_name, _, old_members] = origin.first();
    let members =
        requested.members.iter().filter_map(|&own| if let Member::Kept(id) = own { Some(id) } else { None });
    // A set without a name stays without one.
    let same_name = old_name.text().unwrap_or_default() == *requested.name;
    let name = if same_name { old_name.0.to_vec() } else { spell::text(&requested.name) };
    let same_members = global_id.is_none() && old_members.ids().eq(members.clone());
    let members = if same_members { old_members.0.to_vec() } else { spell::ids(members) };
    let values = [("Name", &name[..]), ("HasProperties", &members[..])];
    match (global_id, requested.base) {
        (Some(id), Base::Set(_)) => batch.copy(origin, "", &[values[0], values[1], ("GlobalId", id)]),
        (Some(id), _) => batch.add_as("IfcPropertySet", id, origin, &values),
        (None, _) => {
            batch.set(origin, &values);
            origin.id
        }
    }
}
