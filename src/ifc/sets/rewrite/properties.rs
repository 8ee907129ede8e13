//! Gives each new property a record: its origin's if nothing else uses that, else a new one.

use rayon::prelude::*;

use super::requested_edits::{Member, NewProperties, NewProperty};
use crate::finding::Id;
use crate::format::step::{Value, spell};
use crate::ifc::model::{Batch, IdSet, Record, references};

use crate::ifc::schema::kind_of;

const SINGLE: &str = "IfcPropertySingleValue";

/// `old` has the members of the set records that are replaced, and `new` those of the set records that
/// are written. Each of these that is new gets its record, and is then a [`Member::Kept`].
pub fn write<'n>(
    batch: &mut Batch,
    new_properties: &NewProperties,
    mut old: Vec<Id>,
    new: impl Iterator<Item = &'n mut Member>,
) {
    let (mut kept, mut members) = (Vec::new(), Vec::with_capacity(old.len()));
    for member in new {
        if let Member::Kept(id) = *member { kept.push(id) } else { members.push(member) }
    }
    let count = || {
        let kept = IdSet::new(kept);
        old.retain(|&id| !kept.contains(id));
        old.par_sort_unstable();
        // A record is free if the replaced sets made every reference to it.
        let given_up: IdSet = old.iter().copied().collect();
        let counts = references::count(batch.model, &given_up);
        (old.chunk_by(Id::eq).zip(counts).map(|(uses, all)| uses.len() == all).collect::<Vec<_>>(), given_up)
    };
    let ((mut free, given_up), ()) = rayon::join(count, || members.par_sort_unstable());
    let (model, single) = (batch.model, kind_of(SINGLE.as_bytes()));
    let takes_over = |same: &[&mut Member]| {
        let Member::Revised(origin, new_property) = *same[0] else { return Some(false) };
        let fits = new_properties[new_property as usize].value.is_none() || model.kind_of(origin)? == single;
        Some(fits && std::mem::take(&mut free[given_up.position(origin)?]))
    };
    let in_place: Vec<_> =
        members.chunk_by(PartialEq::eq).map(takes_over).map(Option::unwrap_or_default).collect();
    let jobs: Vec<_> = members.chunk_by(PartialEq::eq).map(|same| &*same[0]).zip(in_place).collect();
    let ids = batch.each(
        &jobs,
        |&(_, in_place)| !in_place,
        |&(&member, in_place), batch| match member {
            Member::New(new_property) => {
                write_one(batch, PropertyRecord::New, &new_properties[new_property as usize])
            }
            Member::Revised(id, new_property) => {
                let record =
                    if in_place { PropertyRecord::Reused(id) } else { PropertyRecord::CopiedFrom(id) };
                write_one(batch, record, &new_properties[new_property as usize])
            }
            Member::Kept(id) => id,
        },
    );
    for (same, id) in members.chunk_by_mut(PartialEq::eq).zip(ids) {
        same.iter_mut().for_each(|member| **member = Member::Kept(id));
    }
    batch
        .log
        .released
        .extend(given_up.ids().iter().zip(free).filter(|&(_, unused)| unused).map(|(id, _)| id));
}

/// Where the record of a new property comes from.
#[derive(Clone, Copy)]
enum PropertyRecord {
    New,
    CopiedFrom(Id),
    Reused(Id),
}

fn write_one(batch: &mut Batch, record: PropertyRecord, new_property: &NewProperty) -> Id {
    let origin = match record {
        PropertyRecord::New => None,
        PropertyRecord::CopiedFrom(id) | PropertyRecord::Reused(id) => batch.model.get(id),
    };
    let [old_name, old_description, _, old_unit] = origin.map_or([Value::NULL; 4], Record::first);
    let name = spell::text_like(old_name, &new_property.name);
    let description = new_property.description.as_deref().unwrap_or(old_description.0);
    let (value, unit) =
        new_property.value.as_ref().map_or((&[][..], None), |value| (&value.spelled, value.unit));
    let spelled_unit = unit.map(spell::id);
    // IFC 4.3 calls the description `Specification`.
    let values = [
        ("Name", &name[..]),
        ("Description", description),
        ("Specification", description),
        ("NominalValue", value),
        ("Unit", spelled_unit.as_deref().unwrap_or(b"$")),
    ];
    let values = &values[..if new_property.value.is_some() { 5 } else { 3 }];
    match origin.filter(|origin| new_property.value.is_none() || origin.is(SINGLE)) {
        Some(origin) if matches!(record, PropertyRecord::Reused(_)) => {
            batch
                .log
                .released
                .extend(old_unit.id().filter(|_| new_property.value.is_some() && unit.is_none()));
            batch.set(origin, values);
            origin.id
        }
        Some(origin) => batch.copy(origin, "", values),
        None => batch.add(SINGLE, values),
    }
}
