//! The GlobalIds of new sets and relationships.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::finding::Id;
use crate::format::step::spell::{self, GlobalId};
use crate::ifc::model::{Batch, Record};

/// The GlobalId of a record that is made from `origin`. The owner goes into it too, since a later run may
/// derive a record from the same origin for another owner.
pub fn derive(origin: Record, what: &str, owner: Option<Record>) -> GlobalId {
    spell::global_id(&[&origin.origin(), what, &owner.map(Record::origin).unwrap_or_default()])
}

/// The GlobalId that a set of this name gets when it is made from a set that has no owner.
pub fn twin_id(unattached: Record, name: &str) -> String {
    String::from_utf8_lossy(&derive(unattached, name, Some(unattached))[1..23]).into_owned()
}

/// Keeps derived GlobalIds apart, even where the input uses one GlobalId twice.
#[derive(Default)]
pub struct NewGlobalIds {
    seen: FxHashSet<u64>,
    repeats: usize,
}

impl NewGlobalIds {
    /// Calls `write` for each `job` that there is, on all cores, and gives the records that it wrote. A job
    /// that has a GlobalId adds a record.
    pub fn each<'m, J: Send + Sync>(
        &mut self,
        batch: &mut Batch<'m>,
        count: usize,
        job: impl Fn(usize) -> Option<(J, Option<GlobalId>)> + Sync,
        write: impl Fn(&J, Option<&GlobalId>, &mut Batch<'m>) -> Id + Sync,
    ) -> Vec<Option<Id>> {
        const WINDOW: usize = 1 << 14;
        let (mut ids, mut jobs) = (Vec::with_capacity(count), Vec::new());
        self.seen.reserve(count);
        for start in (0..count).step_by(WINDOW) {
            (start..count.min(start + WINDOW)).into_par_iter().map(&job).collect_into_vec(&mut jobs);
            jobs.iter_mut().flatten().flat_map(|(_, id)| id).for_each(|id| *id = self.unique(*id));
            ids.extend(batch.each(
                &jobs,
                |job| matches!(job, Some((_, Some(_)))),
                |job, batch| job.as_ref().map(|(job, id)| write(job, id.as_ref(), batch)),
            ));
        }
        ids
    }

    pub fn unique(&mut self, id: GlobalId) -> GlobalId {
        if self.seen.insert(FxBuildHasher.hash_one(id)) {
            return id;
        }
        self.repeats += 1;
        spell::global_id(&[&String::from_utf8_lossy(&id), &self.repeats.to_string()])
    }
}
