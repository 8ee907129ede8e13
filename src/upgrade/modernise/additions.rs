//! New properties for objects, in a set that they may have already or share with others.

use crate::finding::Id;
use crate::format::step::Value;
use crate::ifc::model::{Batch, Model, Record};
use crate::ifc::sets::graph::{Graph, members};
use crate::ifc::sets::rewrite::{Addition, Base, Content, Hold, Member, Rewrite};
use crate::upgrade::keep;

pub struct Additions {
    graph: Graph,
    /// An object, the name of its set, and the new properties.
    all: Vec<(Id, &'static str, Vec<Id>)>,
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

    /// An object gets properties for each set once.
    pub fn give(&mut self, object: Id, set: &'static str, properties: Vec<Id>) {
        self.all.extend((!properties.is_empty()).then_some((object, set, properties)));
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
                    new.push(keep::add_single(batch, name, value, b"$"));
                    true
                }
            }
        });
        let arrives = arrives.collect();
        self.give(object.id, set, new);
        arrives
    }

    /// The model must have the new properties by now.
    pub fn hand_over(self, model: &mut Model) {
        let mut rewrite = Rewrite::new(&self.graph, model.batch());
        for (owner, set, properties) in &self.all {
            let new = properties.iter().copied().map(Member::Kept);
            if let Some(link) = self.link(*owner, set) {
                let index = self.graph.links[link].set;
                let members =
                    rewrite.members(index, rewrite.link_edits[link]).into_iter().chain(new).collect();
                rewrite.link_edits[link] = rewrite.version(index, (*set).into(), members);
                continue;
            }
            let content =
                rewrite.content(Content { name: (*set).into(), members: new.collect(), base: Base::Shared });
            let is_type = model.get(*owner).is_some_and(|owner| owner.is_a("IfcTypeObject"));
            let hold = if is_type { Hold::Listed } else { Hold::Related(*owner) };
            rewrite.additions.push(Addition { owner: *owner, origin: *owner, hold, content });
        }
        let changes = rewrite.finish();
        model.apply(changes);
    }
}
