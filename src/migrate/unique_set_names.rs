//! No object may have two sets of one name (`IfcObject.UniquePropertySetNames`, since IFC4).

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::finding::sentences;
use crate::ifc::sets::graph::SetIndex;
use crate::ifc::sets::rewrite::{LinkEdit, Member, Members, Rewrite};
use crate::mapping::leftover_name;

/// Larger sets are renamed, not merged, since a merge copies the list for each owner.
const MERGE_LIMIT: usize = 256;

/// A set as one link will have it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct LinkedSet {
    set: SetIndex,
    edit: LinkEdit,
}

/// Which sets of one name are separated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clashes {
    /// Names are made unique only on an object whose sets the migration has changed.
    New,
    /// Names that the input had twice already are made unique too.
    All,
}

/// The edits that are worked out already, since many owners have the same sets.
#[derive(Default)]
struct KnownEdits {
    merged: FxHashMap<(LinkedSet, LinkedSet), Option<LinkEdit>>,
    renamed: FxHashMap<(LinkedSet, Arc<str>), LinkEdit>,
    small: FxHashMap<LinkedSet, Option<Members>>,
}

/// Merges or renames the sets of an object that have one name.
pub fn separate(rewrite: &mut Rewrite, clashes: Clashes) {
    let graph = rewrite.graph;
    let owners: Vec<_> = graph.owners().filter(|links| links.len() > 1).collect();
    let clashing: Vec<_> =
        owners.into_par_iter().filter(|links| has_clash(rewrite, links.clone(), clashes)).collect();
    let mut memo = KnownEdits::default();
    clashing.into_iter().for_each(|links| separate_owner(rewrite, links, &mut memo));
}

fn has_clash(rewrite: &Rewrite, links: Range<usize>, clashes: Clashes) -> bool {
    if clashes == Clashes::New
        && rewrite.link_edits[links.clone()].iter().all(|&link_edit| link_edit == LinkEdit::Stays)
    {
        return false;
    }
    let names =
        links.filter_map(|link| rewrite.name(rewrite.graph.links[link].set, rewrite.link_edits[link]));
    let mut names: smallvec::SmallVec<[&str; 16]> = names.map(|name| &**name).collect();
    names.sort_unstable_by_key(|name| (name.len(), *name));
    names.windows(2).any(|pair| pair[0] == pair[1])
}

fn separate_owner(rewrite: &mut Rewrite, links: Range<usize>, memo: &mut KnownEdits) {
    let (graph, model) = (rewrite.graph, rewrite.batch.model);
    let version = |rewrite: &Rewrite, link: usize| LinkedSet {
        set: graph.links[link].set,
        edit: rewrite.link_edits[link],
    };
    let name = |rewrite: &Rewrite, link: usize| {
        rewrite.name(graph.links[link].set, rewrite.link_edits[link]).cloned()
    };
    let mut named: Vec<_> = links.filter_map(|link| Some((link, name(rewrite, link)?))).collect();
    // A set that had the name all along keeps it.
    named.sort_by_key(|(link, name)| name != graph.name(graph.links[*link].set));
    let mut taken: FxHashSet<Arc<str>> = named.iter().map(|(_, name)| name.clone()).collect();
    let mut firsts = FxHashMap::<Arc<str>, (usize, usize)>::default();
    let mut seen = FxHashSet::default();
    for (link, name) in named {
        let repeated = !seen.insert(graph.links[link].set);
        let (first, count) = firsts.entry(name.clone()).or_insert((link, 0));
        if *first == link {
            continue;
        }
        let (kept, second) = (version(rewrite, *first), version(rewrite, link));
        let outcome = if repeated {
            rewrite.link_edits[link] = LinkEdit::Goes;
            "was attached twice, and is now attached once".to_owned()
        } else if let Some(merged) = merge(rewrite, kept, second, memo) {
            (rewrite.link_edits[*first], rewrite.link_edits[link]) = (merged, LinkEdit::Goes);
            format!("is merged into {} of the same name", graph.sets[kept.set].id)
        } else {
            let new = free_name(&name, count, &mut taken);
            rewrite.link_edits[link] = *memo.renamed.entry((second, new.clone())).or_insert_with(|| {
                let members = rewrite.members(second.set, second.edit);
                rewrite.version(second.set, new.clone(), members)
            });
            format!("becomes '{new}', since the object has another set of that name")
        };
        if let Some(owner) = model.get(graph.links[link].owner) {
            let fact = sentences::name_made_unique_for_set(&name, &outcome, &graph.sets[second.set].id);
            rewrite.batch.report(owner, fact);
        }
    }
}

fn free_name(name: &str, count: &mut usize, taken: &mut FxHashSet<Arc<str>>) -> Arc<str> {
    let stem = leftover_name(name);
    loop {
        *count += 1;
        let new: Arc<str> =
            if *count == 1 { stem.as_str().into() } else { format!("{stem} ({count})").into() };
        if taken.insert(new.clone()) {
            return new;
        }
    }
}

/// The first set with the properties of both, unless two different ones have one name.
fn merge(
    rewrite: &mut Rewrite,
    first: LinkedSet,
    second: LinkedSet,
    memo: &mut KnownEdits,
) -> Option<LinkEdit> {
    let KnownEdits { merged, small, .. } = memo;
    *merged.entry((first, second)).or_insert_with(|| {
        let mut members = |linked: LinkedSet| {
            let few = || {
                Some(rewrite.members(linked.set, linked.edit)).filter(|members| members.len() <= MERGE_LIMIT)
            };
            small.entry(linked).or_insert_with(few).clone()
        };
        let (mut all, more) = (members(first)?, members(second)?);
        let mut by_name: FxHashMap<_, _> =
            all.iter().map(|&member| (rewrite.member_name(member), member)).collect();
        let before = all.len();
        for member in more {
            match by_name.insert(rewrite.member_name(member), member) {
                None => all.push(member),
                Some(twin) if same_property(rewrite, twin, member) => {}
                Some(_) => return None,
            }
        }
        let name = rewrite.name(first.set, first.edit)?.clone();
        Some(if all.len() == before { first.edit } else { rewrite.version(first.set, name, all) })
    })
}

fn same_property(rewrite: &Rewrite, one: Member, other: Member) -> bool {
    let record = |member| if let Member::Kept(id) = member { rewrite.batch.model.get(id) } else { None };
    one == other
        || record(one)
            .zip(record(other))
            .is_some_and(|(one, other)| one.kind == other.kind && one.values().eq(other.values()))
}
