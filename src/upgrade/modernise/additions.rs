//! New properties for objects, in a set that they may have already or share with others.

use crate::finding::Id;
use crate::format::step::Value;
use crate::ifc::model::{Batch, Model, Record};
use crate::ifc::sets::graph::{Graph, members};
use crate::ifc::sets::rewrite::{Addition, Attachment, Base, Member, RequestedSet, Rewrite};
use crate::upgrade::leftover_values;

pub struct Additions {
    graph: Graph,
    all: Vec<AddedProperties>,
}

struct AddedProperties {
    owner: Id,
    /// The name of the set that they go into.
    set: &'static str,
    properties: Vec<Id>,
}

impl Additions {
    pub fn new(graph: Graph) -> Self {
        Self { graph, all: Vec::new() }
    }

    /// The index of the link to an object's own set of this name.
    fn link(&self, object: Id, set: &str) -> Option<usize> {
        let first = self.graph.links.partition_point(|link| link.owner < object);
        self.graph
            .links_of(object)
            .iter()
            .position(|link| **self.graph.name(link.set) == *set)
            .map(|at| first + at)
    }

    pub fn has_set(&self, object: Id, set: &str) -> bool {
        self.link(object, set).is_some()
    }

    /// Adds properties to a set of an object. It may be called only once for each object and set.
    pub fn give(&mut self, object: Id, set: &'static str, properties: Vec<Id>) {
        self.all.extend((!properties.is_empty()).then_some(AddedProperties {
            owner: object,
            set,
            properties,
        }));
    }

    /// Gives single values. Says which are there afterwards: a different value of the same name is not replaced.
    pub fn give_values(
        &mut self,
        batch: &mut Batch,
        object: Record,
        set: &'static str,
        values: &[(&str, Vec<u8>)],
    ) -> Vec<bool> {
        let model = batch.model;
        let own = self.link(object.id, set).map_or_else(Vec::new, |link| {
            members(model, self.graph.sets[self.graph.links[link].set].id).collect()
        });
        let mut new = Vec::new();
        let arrives = values.iter().map(|(name, value)| {
            match own.iter().filter_map(|&id| model.get(id)).find(|property| property.text("Name") == *name) {
                Some(old) => {
                    old.get("NominalValue").readable() == Value(value).readable() && old.get("Unit").is_null()
                }
                None => {
                    new.push(leftover_values::add_single(batch, name, value, b"$"));
                    true
                }
            }
        });
        let arrives = arrives.collect();
        self.give(object.id, set, new);
        arrives
    }

    /// Puts the new properties into their sets. The model must have their records by now.
    pub fn hand_over(self, model: &mut Model) {
        let mut rewrite = Rewrite::new(&self.graph, model.batch());
        for AddedProperties { owner, set, properties } in &self.all {
            let new = properties.iter().copied().map(Member::Kept);
            if let Some(link) = self.link(*owner, set) {
                let index = self.graph.links[link].set;
                let members =
                    rewrite.members(index, rewrite.link_edits[link]).into_iter().chain(new).collect();
                rewrite.link_edits[link] = rewrite.version(index, (*set).into(), members);
                continue;
            }
            let requested = rewrite.request(RequestedSet {
                name: (*set).into(),
                members: new.collect(),
                base: Base::Shared,
            });
            let is_type = model.get(*owner).is_some_and(|owner| owner.is_a("IfcTypeObject"));
            let attachment = if is_type { Attachment::Listed } else { Attachment::Related(*owner) };
            rewrite.additions.push(Addition { owner: *owner, origin: *owner, attachment, requested });
        }
        let changes = rewrite.finish();
        model.apply(changes);
    }
}
