//! Who refers to a record, and what follows when a record goes.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::batch::Batch;
use super::id_set::IdSet;
use super::record::Record;
use super::store::Model;
use crate::finding::{Id, sentences};
use crate::format::step::spell::{self, Spelled};
use crate::format::step::{EntityKind, EntityKinds, Value, record};
use crate::ifc::schema::Type;

/// Each record that refers to one of `targets`, with that target, once for each reference.
/// This reads the whole model; [`count`] does not.
pub fn referrers<'m>(model: &'m Model, targets: &IdSet) -> Vec<(Record<'m>, Id)> {
    if targets.ids().is_empty() {
        return Vec::new();
    }
    let runs = model.in_runs(&EntityKinds::ALL, |run| {
        let (mut found, mut ids) = (Vec::new(), Vec::new());
        for record in run {
            record.references(&mut ids);
            found.extend(ids.drain(..).filter(|&id| targets.contains(id)).map(|id| (record, id)));
        }
        found
    });
    runs.concat()
}

/// How often each of `targets` is referred to, in their order: as the scanner counted, less what
/// the edits replaced, and plus what they say.
pub fn count(model: &Model, targets: &IdSet) -> Vec<usize> {
    if targets.ids().is_empty() {
        return Vec::new();
    }
    let counts: Vec<_> = targets.ids().par_iter().map(|&id| AtomicUsize::new(model.index.uses(id))).collect();
    model.index.blocks.par_iter().flat_map_iter(|block| &block.edits).for_each_init(Vec::new, |ids, edit| {
        let old = if edit.span.is_empty() { &[][..] } else { &model.text[edit.span.start..] };
        for (text, step) in [(old, 1usize.wrapping_neg()), (&*edit.text, 1)] {
            if let Some(open) = record::open(text) {
                record::references(text, open, ids);
            }
            for target in ids.drain(..).filter_map(|id| targets.position(id)) {
                counts[target].fetch_add(step, Ordering::Relaxed);
            }
        }
    });
    counts.into_iter().map(AtomicUsize::into_inner).collect()
}

/// Takes removed records out of whatever still refers to them. A record that cannot do without
/// one goes too, and so on.
pub fn mend(model: &mut Model) {
    while !model.log.removed.is_empty() {
        let gone = IdSet::new(std::mem::take(&mut model.log.removed));
        let in_use =
            gone.ids().iter().zip(count(model, &gone)).filter(|&(_, uses)| uses > 0).map(|(&id, _)| id);
        let mut holders = referrers(model, &in_use.collect());
        holders.dedup_by_key(|(record, _)| record.id);
        let mut batch = model.batch();
        holders.into_iter().for_each(|(record, cause)| forget(record, cause, &gone, &mut batch));
        let changes = batch.finish();
        model.apply(changes);
    }
}

fn forget(record: Record, cause: Id, gone: &IdSet, batch: &mut Batch) {
    let attributes = record.entity.map_or(&[][..], |entity| &entity.attributes);
    let mut values = Vec::new();
    for (position, value) in record.values().enumerate() {
        let attribute = attributes.get(position);
        let min = attribute.map_or(0, |attribute| match batch.model.schema.resolve(attribute.type_name) {
            Type::List { min, .. } => min,
            _ => 0,
        });
        // A malformed value may hide a reference where no list or type accounts for it.
        match without(value, gone, min).filter(|kept| !mentions(kept, gone)) {
            Some(kept) => values.push(kept),
            None if record.kind != EntityKind::COMPLEX
                && attribute.is_none_or(|attribute| attribute.optional) =>
            {
                values.push(spell::null())
            }
            None => {
                let fact = sentences::dependent_removed(&cause, &record.class());
                batch.report(record, fact);
                return batch.remove(record);
            }
        }
    }
    batch.report(record, sentences::reference_removed_with_target(&cause, &record.class()));
    batch.replace_values(record, &values.iter().map(Vec::as_slice).collect::<Vec<_>>());
}

fn mentions(value: &[u8], gone: &IdSet) -> bool {
    let mut ids = Vec::new();
    record::references(&spell::list([value]), 0, &mut ids);
    ids.into_iter().any(|id| gone.contains(id))
}

/// `value` without the records that are `gone`, if at least `min` items of a list are left.
fn without(value: Value, gone: &IdSet, min: usize) -> Option<Spelled> {
    if let Some((name, inner)) = value.typed().filter(|(_, inner)| inner.is_list() || inner.id().is_some()) {
        let kept = without(inner, gone, 1)?;
        return Some(if kept == inner.0 { value.0.to_vec() } else { spell::typed(&name, &kept) });
    }
    if value.id().is_some_and(|id| gone.contains(id)) {
        return None;
    }
    let kept: Vec<_> = value.items().filter_map(|item| without(item, gone, 0)).collect();
    match kept.iter().map(Vec::as_slice).eq(value.items().map(|item| item.0)) {
        true => Some(value.0.to_vec()),
        false => (kept.len() >= min).then(|| spell::list(kept)),
    }
}

/// Removes the released records that nothing refers to any more, and what only they referred to.
pub fn sweep(model: &mut Model) {
    let mut todo = std::mem::take(&mut model.log.released);
    let mut candidates = FxHashSet::default();
    let roots = todo.clone();
    while let Some(id) = todo.pop() {
        // A rooted record is data in its own right, whether or not something refers to it.
        let record = model.get(id).filter(|record| record.entity.is_some() && !record.is_a("IfcRoot"));
        if let Some(record) = record.filter(|_| candidates.insert(id)) {
            record.references(&mut todo);
        }
    }
    let candidates: IdSet = candidates.into_iter().collect();
    let mut counts: Vec<_> = count(model, &candidates).into_iter().map(Some).collect();
    let mut batch = model.batch();
    todo = roots;
    while let Some(id) = todo.pop() {
        let is_unused =
            candidates.position(id).is_some_and(|at| counts[at].take_if(|count| *count == 0).is_some());
        if let Some(record) = model.get(id).filter(|_| is_unused) {
            batch.remove_unused(record);
            let from = todo.len();
            record.references(&mut todo);
            for at in todo[from..].iter().filter_map(|&target| candidates.position(target)) {
                counts[at] = counts[at].map(|count| count.saturating_sub(1));
            }
        }
    }
    let changes = batch.finish();
    model.apply(changes);
}
