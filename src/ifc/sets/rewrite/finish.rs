//! Gives each wanted set a record: its origin's if no owner keeps that, else a new one.

use rayon::prelude::*;

use super::links::{self, remove_rooted};
use super::new_global_ids::{NewGlobalIds, derive};
use super::properties;
use super::requested_edits::{Base, Content, ContentIndex, LinkEdit, Member, Rewrite};
use crate::finding::Id;
use crate::format::step::spell::{self, GlobalId};
use crate::ifc::model::{AHEAD, Batch, Changes, Record};
use crate::ifc::sets::graph::{SetIndex, members};

/// Who is the first to get a content.
#[derive(Clone, Copy)]
enum Wanted {
    /// By this link, and whether the content takes over the record of its base.
    Link(u32, bool),
    Addition(u32),
}

impl Rewrite<'_, '_> {
    pub fn finish(mut self) -> Changes {
        let (graph, model) = (self.graph, self.batch.model);
        let (wanted, vacated) = self.assign_records();
        let old = vacated.par_iter().enumerate().flat_map_iter(|(at, &(set, _))| {
            model.warm(vacated.get(at + AHEAD).map(|&(later, _)| graph.sets[later].id));
            members(model, graph.sets[set].id)
        });
        let old = old.collect();
        let mut contents = std::mem::take(&mut self.contents);
        let in_use = contents.iter_mut().zip(&wanted).filter(|(_, wanted)| wanted.is_some());
        properties::write(
            &mut self.batch,
            &self.new_properties,
            old,
            in_use.flat_map(|(own, _)| &mut own.members),
        );

        // For each content in use: the record that it starts from, and its first owner unless it takes that over.
        let start = |index: usize| {
            Some(match (*wanted.get(index)?)? {
                Wanted::Link(link, in_place) => {
                    let link = graph.links[link as usize];
                    let base = if let Base::Set(base) = contents[index].base { base } else { link.set };
                    (graph.sets[base].id, Some(link.owner).filter(|_| !in_place))
                }
                Wanted::Addition(at) => {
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
            let (content, (origin, owner)) = (&contents[index], start(index)?);
            let origin = model.get(origin)?;
            Some(((content, origin), owner.map(|owner| derive(origin, &content.name, model.get(owner)))))
        };
        let mut global_ids = NewGlobalIds::default();
        let ids =
            global_ids.each(&mut self.batch, contents.len(), job, |&(content, origin), global_id, batch| {
                write_set(batch, content, origin, global_id)
            });
        let names = contents.into_iter().map(|content| content.name).collect::<Box<[_]>>();
        drop(wanted);
        for set in
            vacated.iter().filter(|&&(_, taken)| !taken).filter_map(|&(set, _)| model.get(graph.sets[set].id))
        {
            remove_rooted(&mut self.batch, set);
        }
        links::write(&mut self, &ids, &names, &mut global_ids);
        self.batch.finish()
    }

    /// Finds the contents in use, and the sets that no owner keeps as they are, each with whether
    /// a content takes over its record.
    fn assign_records(&self) -> (Vec<Option<Wanted>>, Vec<(SetIndex, bool)>) {
        let graph = self.graph;
        let (mut kept, mut wanted) = (vec![false; graph.sets.len()], vec![None; self.contents.len()]);
        let mut heirs: Vec<Option<ContentIndex>> = vec![None; graph.sets.len()];
        for (link, (&first, &link_edit)) in (0..).zip(graph.links.iter().zip(&self.link_edits)) {
            kept[first.set] |= link_edit == LinkEdit::Stays;
            if let LinkEdit::Becomes(content) = link_edit {
                wanted[content as usize].get_or_insert(Wanted::Link(link, false));
                let same_name =
                    |content: ContentIndex| self.contents[content as usize].name == *graph.name(first.set);
                if heirs[first.set].is_none_or(|heir| same_name(content) && !same_name(heir)) {
                    heirs[first.set] = Some(content);
                }
            }
        }
        for (at, addition) in (0..).zip(&self.additions) {
            wanted[addition.content as usize].get_or_insert(Wanted::Addition(at));
        }
        let vacated: Vec<_> =
            (0..graph.sets.len()).filter(|&set| !kept[set]).map(|set| (set, heirs[set].is_some())).collect();
        for heir in vacated.iter().filter_map(|&(set, _)| heirs[set]) {
            if let Some(Wanted::Link(_, in_place)) = &mut wanted[heir as usize] {
                *in_place = true;
            }
        }
        (wanted, vacated)
    }
}

/// Writes a content over `origin`, or with a GlobalId as a new record.
fn write_set(batch: &mut Batch, content: &Content, origin: Record, global_id: Option<&GlobalId>) -> Id {
    let [_, _, old_name, _, old_members] = origin.first();
    let members =
        content.members.iter().filter_map(|&own| if let Member::Kept(id) = own { Some(id) } else { None });
    // A set without a name stays without one.
    let same_name = old_name.text().unwrap_or_default() == *content.name;
    let name = if same_name { old_name.0.to_vec() } else { spell::text(&content.name) };
    let same_members = global_id.is_none() && old_members.ids().eq(members.clone());
    let members = if same_members { old_members.0.to_vec() } else { spell::ids(members) };
    let values = [("Name", &name[..]), ("HasProperties", &members[..])];
    match (global_id, content.base) {
        (Some(id), Base::Set(_)) => batch.copy(origin, "", &[values[0], values[1], ("GlobalId", id)]),
        (Some(id), _) => batch.add_as("IfcPropertySet", id, origin, &values),
        (None, _) => {
            batch.set(origin, &values);
            origin.id
        }
    }
}
