//! Which object has which property set, and through what.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::finding::Id;
use crate::format::step::Value;
use crate::ifc::model::{IdSet, Model, Record};

/// An index into [`Graph::sets`].
pub type SetIndex = usize;

#[derive(Debug, Clone, Copy)]
pub struct Set {
    pub id: Id,
    /// An index into [`Graph::names`].
    pub name: usize,
}

/// One owner has one set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    /// The owner is the set itself, if that is attached to nothing.
    pub owner: Id,
    pub set: SetIndex,
    /// The relationship that attaches the set. It is the owner if that lists its sets itself, as a type does.
    pub via: Id,
}

pub struct Graph {
    /// Holds each distinct set name once.
    pub names: Vec<Arc<str>>,
    pub sets: Vec<Set>,
    /// The links are sorted, so that those of one owner stand together.
    pub links: Vec<Link>,
}

/// The sets that an `IfcRelDefinesByProperties` gives: one, or since IFC4 a list.
pub fn definitions(value: Value<'_>) -> impl Iterator<Item = Id> {
    value.id().into_iter().chain(value.bare().ids())
}

impl Graph {
    pub fn of(model: &Model) -> Self {
        Self::of_sets(model, |_| true)
    }

    /// The graph of the sets whose `Name` is wanted.
    pub fn of_sets(model: &Model, wanted: impl Fn(&str) -> bool + Sync) -> Self {
        let named = model.in_runs(&model.schema.kinds(&["IfcPropertySet"]), |run| {
            // Each run numbers its own spellings, and asks `wanted` once for each.
            let (mut places, mut spellings) = (FxHashMap::default(), Vec::new());
            let named = run.filter_map(|set| {
                let [_, _, name] = set.first();
                let place = places.entry(name).or_insert_with(|| {
                    let text = Some(name.text().unwrap_or_default()).filter(|text| wanted(text))?;
                    spellings.push(text);
                    Some(spellings.len() - 1)
                });
                Some(Set { id: set.id, name: (*place)? })
            });
            (named.collect::<Vec<_>>(), spellings)
        });
        let mut names = IndexSet::<Arc<str>, FxBuildHasher>::default();
        let mut sets = Vec::with_capacity(named.iter().map(|(sets, _)| sets.len()).sum());
        for (own, spellings) in named {
            let places: Vec<_> = spellings.into_iter().map(|name| names.insert_full(name.into()).0).collect();
            sets.extend(own.into_iter().map(|set| Set { name: places[set.name], ..set }));
        }
        let ids: IdSet = sets.iter().map(|set| set.id).collect();
        let mut places: Vec<u32> = (0..sets.len() as u32).collect();
        places.sort_unstable_by_key(|&set| sets[set as usize].id);
        let holders = if sets.is_empty() { &[][..] } else { &["IfcRelDefinesByProperties", "IfcTypeObject"] };
        // A broken file may name any record as an owner, and a rewrite or the upgrade may remove that.
        let objects = model.schema.kinds(&["IfcObjectDefinition"]);
        let runs = model.in_runs(&model.schema.kinds(holders), |run| {
            let mut links = Vec::<Link>::new();
            run.for_each(|holder| add_links(holder, &ids, &places, &mut links));
            // Sorted here, where they are in the cache, they leave little for the sort below.
            links.sort_unstable();
            let can_own = |id| {
                model
                    .kind_of(id)
                    .is_none_or(|kind| objects.contains(kind) || model.schema.of_kind(kind).is_none())
            };
            let by_owner = links.chunk_by(|one, other| one.owner == other.owner);
            let mut kept = Vec::with_capacity(links.len());
            by_owner.filter(|own| can_own(own[0].owner)).for_each(|own| kept.extend_from_slice(own));
            kept
        });
        let mut links = Vec::with_capacity(runs.iter().map(Vec::len).sum());
        runs.into_iter().for_each(|run| links.extend(run));
        let mut attached = vec![false; sets.len()];
        links.iter().for_each(|link| attached[link.set] = true);
        let unattached = sets.iter().enumerate().filter(|&(index, _)| !attached[index]);
        links.extend(unattached.map(|(index, set)| Link { owner: set.id, set: index, via: set.id }));
        links.par_sort_unstable();
        links.dedup();
        Self { names: names.into_iter().collect(), sets, links }
    }

    pub fn name(&self, set: SetIndex) -> &Arc<str> {
        &self.names[self.sets[set].name]
    }

    pub fn is_unattached(&self, link: Link) -> bool {
        link.owner == self.sets[link.set].id
    }

    /// Each owner's links, as a range of [`Graph::links`].
    pub fn owners(&self) -> impl Iterator<Item = Range<usize>> {
        self.links.chunk_by(|one, other| one.owner == other.owner).scan(0, |end, links| {
            *end += links.len();
            Some(*end - links.len()..*end)
        })
    }

    pub fn links_of(&self, owner: Id) -> &[Link] {
        let rest = &self.links[self.links.partition_point(|link| link.owner < owner)..];
        &rest[..rest.iter().take_while(|link| link.owner == owner).count()]
    }
}

fn add_links(holder: Record, ids: &IdSet, places: &[u32], links: &mut Vec<Link>) {
    let place = |id| ids.position(id).map(|found| places[found] as SetIndex);
    let [_, _, _, _, objects, sets] = holder.first();
    if holder.is_a("IfcRelDefinesByProperties") {
        for set in definitions(sets).filter_map(place) {
            links.extend(objects.ids().map(|owner| Link { owner, set, via: holder.id }));
        }
    } else {
        links.extend(sets.ids().filter_map(place).map(|set| Link { owner: holder.id, set, via: holder.id }));
    }
}

/// The properties of a set.
#[inline]
pub fn members<'m>(model: &'m Model, set: Id) -> impl Iterator<Item = Id> + 'm {
    model.get(set).map_or(Value::NULL, |set| set.first::<5>()[4]).ids()
}
