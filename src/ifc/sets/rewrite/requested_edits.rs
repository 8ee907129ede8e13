//! The edits that planners request for each property set.

use smallvec::SmallVec;
use std::borrow::Cow;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::finding::Id;
use crate::format::step::spell::Spelled;
use crate::ifc::model::Batch;
use crate::ifc::sets::graph::{Graph, SetIndex, members};

/// What a set should be. Equal requests share one record.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct RequestedSet {
    pub name: Arc<str>,
    pub members: Members,
    pub base: Base,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Base {
    /// The requested set is a new version of this one.
    Set(SetIndex),
    /// The set is new, and any owners may share it.
    Shared,
    /// The set is new, and one owner has it to itself.
    Private,
}

pub type Members = SmallVec<[Member; 2]>;

/// A property of a requested set. The `u32` is an index that [`Rewrite::new_property`] gave.
///
/// New records are numbered in the order of these variants, so another order would change the output.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Member {
    Kept(Id),
    New(u32),
    /// A new property that replaces this one.
    Revised(Id, u32),
}

pub type NewProperties = IndexSet<NewProperty, FxBuildHasher>;

/// What a new property says.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct NewProperty {
    pub name: Cow<'static, str>,
    /// Without a new value, the property keeps all of its origin but the name.
    pub value: Option<SingleValue>,
    /// The new description. Without one, the origin's description is kept.
    pub description: Option<Spelled>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct SingleValue {
    pub spelled: Spelled,
    /// Without a unit of its own, the value is in the project's unit.
    pub unit: Option<Id>,
}

/// An index that [`Rewrite::request`] gave.
pub type RequestedSetIndex = u32;

/// What becomes of a link.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum LinkEdit {
    Stays,
    Goes,
    Becomes(RequestedSetIndex),
}

/// A further set for an owner.
#[derive(Debug, Clone, Copy)]
pub struct Addition {
    pub owner: Id,
    /// The record that the set gets its GlobalId and its history from.
    pub origin: Id,
    pub attachment: Attachment,
    pub requested: RequestedSetIndex,
}

/// How an owner has a set.
#[derive(Debug, Clone, Copy)]
pub enum Attachment {
    /// The owner is itself a set that is attached to nothing, so the new set is not attached either.
    Unattached,
    /// The owner lists its sets, as a type does.
    Listed,
    /// A relationship attaches the set. It gets its GlobalId and its history from this record.
    Related(Id),
}

pub struct Rewrite<'g, 'm> {
    pub graph: &'g Graph,
    pub batch: Batch<'m>,
    /// The edits stand in the order of the links.
    pub link_edits: Vec<LinkEdit>,
    pub additions: Vec<Addition>,
    pub(super) requested_sets: Vec<RequestedSet>,
    /// The requested sets that another owner may want too.
    shared: FxHashMap<RequestedSet, RequestedSetIndex>,
    /// For each set, whether it has more than one link.
    pub is_shared: Vec<bool>,
    pub(super) new_properties: NewProperties,
}

impl<'g, 'm> Rewrite<'g, 'm> {
    pub fn new(graph: &'g Graph, batch: Batch<'m>) -> Self {
        let (link_edits, mut links) = (vec![LinkEdit::Stays; graph.links.len()], vec![0u8; graph.sets.len()]);
        graph.links.iter().for_each(|link| links[link.set] = links[link.set].saturating_add(1));
        let (additions, requested_sets, shared, new_properties) = Default::default();
        let is_shared = links.into_iter().map(|count| count > 1).collect();
        Self { graph, batch, link_edits, additions, requested_sets, shared, is_shared, new_properties }
    }

    pub fn new_property(&mut self, new_property: NewProperty) -> u32 {
        self.new_properties.insert_full(new_property).0 as u32
    }

    pub fn request(&mut self, requested: RequestedSet) -> RequestedSetIndex {
        let next = self.requested_sets.len() as RequestedSetIndex;
        if requested.base == Base::Shared || matches!(requested.base, Base::Set(set) if self.is_shared[set]) {
            if let Some(&known) = self.shared.get(&requested) {
                return known;
            }
            self.shared.insert(requested.clone(), next);
        }
        self.requested_sets.push(requested);
        next
    }

    pub fn requested_count(&self) -> usize {
        self.requested_sets.len()
    }

    /// The edit of a link whose set should have this name and these properties.
    pub fn version(&mut self, set: SetIndex, name: Arc<str>, members: Members) -> LinkEdit {
        LinkEdit::Becomes(self.request(RequestedSet { name, members, base: Base::Set(set) }))
    }

    /// The name of the set that a link with this edit will lead to.
    pub fn name(&self, set: SetIndex, link_edit: LinkEdit) -> Option<&Arc<str>> {
        match link_edit {
            LinkEdit::Stays => Some(self.graph.name(set)),
            LinkEdit::Goes => None,
            LinkEdit::Becomes(requested) => Some(&self.requested_sets[requested as usize].name),
        }
    }

    /// The properties of the set that a link with this edit will lead to.
    pub fn members(&self, set: SetIndex, link_edit: LinkEdit) -> Members {
        match link_edit {
            LinkEdit::Stays => members(self.batch.model, self.graph.sets[set].id).map(Member::Kept).collect(),
            LinkEdit::Goes => Members::new(),
            LinkEdit::Becomes(requested) => self.requested_sets[requested as usize].members.clone(),
        }
    }

    pub fn member_name(&self, member: Member) -> String {
        match member {
            Member::Kept(id) => {
                self.batch.model.get(id).map(|found| found.text("Name").into_owned()).unwrap_or_default()
            }
            Member::New(new_property) | Member::Revised(_, new_property) => {
                self.new_properties[new_property as usize].name.to_string()
            }
        }
    }

    pub fn has_work(&self) -> bool {
        !self.additions.is_empty() || self.link_edits.iter().any(|&link_edit| link_edit != LinkEdit::Stays)
    }
}
