//! Gives each new property a record: its origin's if nothing else uses that, else a new one.

use rayon::prelude::*;

use super::wishes::{Member, Revision, Revisions};
use crate::finding::Id;
use crate::format::step::{Value, spell};
use crate::ifc::model::{Batch, IdSet, Record, references};

const SINGLE: &str = "IfcPropertySingleValue";

/// The record of each new property.
pub struct Written {
    /// Sorted.
    members: Vec<Member>,
    ids: Vec<Id>,
}

impl Written {
    pub fn id(&self, member: Member) -> Option<Id> {
        match member {
            Member::Kept(id) => Some(id),
            Member::New(..) => self.members.binary_search(&member).ok().map(|found| self.ids[found]),
        }
    }
}

/// `old` has the members of the set records that are replaced, and `new` those of the set records
/// that are written.
pub fn write(
    batch: &mut Batch,
    revisions: &Revisions,
    mut old: Vec<Id>,
    new: impl Iterator<Item = Member>,
) -> Written {
    let (mut kept, mut members) = (Vec::new(), Vec::new());
    for member in new {
        match member {
            Member::Kept(id) => kept.push(id),
            Member::New(..) => members.push(member),
        }
    }
    members.par_sort_unstable();
    members.dedup();
    let kept = IdSet::new(kept);
    old.retain(|&id| !kept.contains(id));
    old.par_sort_unstable();
    // A record is free if the replaced sets made every reference to it.
    let given_up: IdSet = old.iter().copied().collect();
    let counts = references::count(batch.model, &given_up);
    let mut free: Vec<bool> = old.chunk_by(Id::eq).zip(counts).map(|(uses, all)| uses.len() == all).collect();

    let model = batch.model;
    let can_take_over = |&member: &Member| match member {
        Member::New(Some(origin), revision) => {
            let fits = revisions[revision].value.is_none() || model.get(origin)?.is(SINGLE);
            given_up.position(origin).filter(|_| fits)
        }
        _ => None,
    };
    let claims: Vec<_> = members.par_iter().map(can_take_over).collect();
    let jobs: Vec<_> = members
        .iter()
        .zip(claims)
        .map(|(member, claim)| (member, claim.is_some_and(|at| std::mem::take(&mut free[at]))))
        .collect();
    let ids = batch.each(
        &jobs,
        |&(_, in_place)| !in_place,
        |&(&member, in_place), batch| match member {
            Member::New(origin, revision) => write_one(batch, origin, &revisions[revision], in_place),
            Member::Kept(id) => id,
        },
    );
    batch
        .log
        .released
        .extend(given_up.ids().iter().zip(free).filter(|&(_, unused)| unused).map(|(id, _)| id));
    Written { members, ids }
}

fn write_one(batch: &mut Batch, origin: Option<Id>, revision: &Revision, in_place: bool) -> Id {
    let origin = origin.and_then(|id| batch.model.get(id));
    let [old_name, old_description, _, old_unit] = origin.map_or([Value::NULL; 4], Record::first);
    let same_name = old_name.text().is_some_and(|old| old == revision.name);
    let name = if same_name { old_name.0.to_vec() } else { spell::text(&revision.name) };
    let description = revision.description.as_deref().unwrap_or(old_description.0);
    let (value, unit) = revision.value.as_ref().map_or((&[][..], None), |(value, unit)| (value, *unit));
    let unit = unit.map_or_else(spell::null, spell::id);
    // IFC 4.3 calls the description `Specification`.
    let values = [
        ("Name", &name[..]),
        ("Description", description),
        ("Specification", description),
        ("NominalValue", value),
        ("Unit", &unit),
    ];
    let values = &values[..if revision.value.is_some() { 5 } else { 3 }];
    match origin.filter(|origin| revision.value.is_none() || origin.is(SINGLE)) {
        Some(origin) if in_place => {
            batch.log.released.extend(old_unit.id().filter(|_| revision.value.is_some() && unit == b"$"));
            batch.set(origin, values);
            origin.id
        }
        Some(origin) => batch.copy(origin, "", values),
        None => batch.add(SINGLE, values),
    }
}
