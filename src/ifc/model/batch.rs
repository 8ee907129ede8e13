//! Edits to records and attributes that a planner proposes, with what it has to say about them.

use std::borrow::Cow;
use std::num::NonZeroUsize;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::record::Record;
use super::store::Model;
use crate::finding::{Fact, Id, Log};
use crate::format::edit::SharedText;
use crate::format::step::index::Slot;
use crate::format::step::record::Surplus;
use crate::format::step::spell::{self, GlobalId};
use crate::format::step::{EntityKind, record};
use crate::ifc::schema::{Attribute, Entity, Schema, Version};

/// New values by attribute name. A name that the entity lacks is passed over, so that one
/// planner serves every schema.
pub type Values<'v> = &'v [(&'v str, &'v [u8])];

/// A batch edits each record at most once: a second edit would not see the first.
pub struct Batch<'m> {
    pub model: &'m Model<'m>,
    pub log: Log,
    /// The schema that new records follow.
    schema: &'static Schema,
    earlier: Vec<Page>,
    /// The edits and the text of the page that is being filled.
    record_edits: Vec<RecordEdit>,
    text: Vec<u8>,
    highest: u128,
    added: u128,
}

/// Some edits, and their texts end to end.
pub(super) struct Page {
    pub record_edits: Vec<RecordEdit>,
    text: SharedText,
    /// The number of the page's last new record.
    pub highest: u128,
}

impl Page {
    /// Each edit, with a function that gives its text.
    pub fn edits(&self) -> impl Iterator<Item = (&RecordEdit, impl Fn() -> SharedText)> {
        let end = |at: usize| self.record_edits.get(at + 1).map(|next| next.start.into());
        self.record_edits
            .iter()
            .enumerate()
            .map(move |(at, edit)| (edit, move || self.text.part(edit.start.into(), end(at))))
    }
}

pub(super) struct RecordEdit {
    /// The record that is replaced or removed. Without one, the edit adds a record.
    pub old: Option<OldRecord>,
    pub kind: EntityKind,
    /// The offset of the record's opening bracket, as in
    /// [`Entry::head`](crate::format::step::block::Entry::head).
    pub head: u8,
    /// Where the record's new text starts in the page. An edit that removes the record has no text.
    pub start: u16,
}

#[derive(Clone, Copy)]
pub(super) struct OldRecord {
    pub slot: Slot,
    /// The bytes of the record's text. That they are never 0 keeps an edit small.
    pub length: NonZeroUsize,
}

impl OldRecord {
    fn of(record: Record, length: usize) -> Self {
        Self { slot: record.slot, length: NonZeroUsize::new(length).unwrap_or(NonZeroUsize::MIN) }
    }
}

impl<'m> Batch<'m> {
    pub(super) fn new(model: &'m Model<'m>, highest: u128) -> Self {
        let (log, earlier, record_edits, text) = Default::default();
        Self { model, log, schema: model.schema, earlier, record_edits, text, highest, added: 0 }
    }

    /// Makes the records that are added from now on IFC 4.3, while the model is still older.
    pub fn writing_target(&mut self) -> &mut Self {
        self.schema = Version::Ifc4x3.schema();
        self
    }

    pub(super) fn added(&self) -> u128 {
        self.added
    }

    pub(super) fn into_parts(mut self) -> (Vec<Page>, Log) {
        self.turn_page();
        (self.earlier, self.log)
    }

    fn turn_page(&mut self) {
        if !self.record_edits.is_empty() {
            let (record_edits, text) = (self.record_edits.drain(..).collect(), self.text.to_vec().into());
            self.earlier.push(Page { record_edits, text, highest: self.highest + self.added });
            self.text.clear();
        }
    }

    /// Notes an edit whose text is the page's from `start` on.
    fn push(&mut self, old: Option<OldRecord>, kind: EntityKind, head: usize, start: usize) {
        const PAGE: usize = 60_000;
        self.record_edits.push(RecordEdit {
            old,
            kind,
            head: head.try_into().unwrap_or(0),
            start: start as u16,
        });

        if self.text.len() > PAGE {
            self.turn_page();
        }
    }

    /// Runs `rule` on each item, on all cores, as if in their order. `adds` says for which items it
    /// adds a record; it may add no more than that one.
    pub fn each<T: Sync, R: Send>(
        &mut self,
        items: &[T],
        adds: impl Fn(&T) -> bool,
        rule: impl Fn(&T, &mut Self) -> R + Sync,
    ) -> Vec<R> {
        const RUN: usize = 1 << 10;
        self.turn_page();
        let runs: Vec<_> = (items.chunks(RUN))
            .map(|run| {
                let batch = Self { schema: self.schema, ..Self::new(self.model, self.highest + self.added) };
                self.added += run.iter().filter(|item| adds(item)).count() as u128;
                (run, batch)
            })
            .collect();
        let done = runs.into_par_iter().map(|(run, mut batch)| {
            (run.iter().map(|item| rule(item, &mut batch)).collect::<Vec<_>>(), batch.into_parts())
        });
        let mut results = Vec::with_capacity(items.len());
        for (run, (pages, log)) in done.collect::<Vec<_>>() {
            results.extend(run);
            self.earlier.extend(pages);
            self.log.append(log);
        }
        results
    }

    pub fn edit_count(&self) -> usize {
        self.earlier.iter().map(|page| page.record_edits.len()).sum::<usize>() + self.record_edits.len()
    }

    pub fn finish(self) -> Changes {
        Changes(vec![self.into_parts()])
    }

    /// Gives a record this entity and these attribute values. Says whether that changes it.
    pub fn replace(&mut self, record: Record, entity: &Entity, values: &[&[u8]]) -> bool {
        let entity = Some(entity).filter(|entity| entity.kind != record.kind);
        self.respell(record, entity, &mut values.iter().copied().map(Some), Surplus::Dropped)
    }

    /// Gives a record these attribute values.
    pub fn replace_values(&mut self, record: Record, values: &[&[u8]]) -> bool {
        self.respell(record, None, &mut values.iter().copied().map(Some), Surplus::Dropped)
    }

    /// Changes some attributes of a record.
    pub fn set(&mut self, record: Record, values: Values) {
        if let Some(entity) = record.entity {
            self.respell(record, None, &mut by_position(entity, values), Surplus::Kept);
        }
    }

    fn respell(
        &mut self,
        record: Record,
        entity: Option<&Entity>,
        values: record::Sparse,
        surplus: Surplus,
    ) -> bool {
        let (start, out) = (self.text.len(), &mut self.text);
        let length =
            record::respell(out, record.text, record.open, entity.map(|own| own.name), values, surplus);
        let changed = out[start..] != record.text[..length];
        let (kind, head) = entity.map_or((record.kind, record.open), |entity| (entity.kind, 0));
        if changed {
            self.push(Some(OldRecord::of(record, length)), kind, head, start)
        } else {
            out.truncate(start)
        }
        changed
    }

    /// Turns a record into another entity, which has only these attributes.
    pub fn recast(&mut self, record: Record, entity: &str, values: Values) {
        if let Some(entity) = self.schema.entity(entity) {
            self.replace(record, entity, &Vec::from_iter(all_values(entity, values)));
        }
    }

    /// Adds a record. The attributes that are not given are unset.
    pub fn add(&mut self, entity: &str, values: Values) -> Id {
        match self.schema.entity(entity) {
            Some(entity) => self.create(entity.kind, entity.name, all_values(entity, values)),
            None => self.create(EntityKind::UNKNOWN, entity, []),
        }
    }

    /// Adds a record that has a GlobalId, which is derived from `origin` and `purpose`.
    pub fn add_rooted(&mut self, entity: &str, origin: Record, purpose: &str, values: Values) -> Id {
        self.add_as(entity, &spell::global_id(&[&origin.origin(), purpose]), origin, values)
    }

    /// Adds a record with this GlobalId, and the history of `origin`.
    pub fn add_as(&mut self, entity: &str, global_id: &GlobalId, origin: Record, values: Values) -> Id {
        let mut all = SmallVec::<[_; 8]>::from_slice(&[
            ("GlobalId", &global_id[..]),
            ("OwnerHistory", origin.get("OwnerHistory").0),
        ]);
        all.extend_from_slice(values);
        self.add(entity, &all)
    }

    /// Adds a copy of a record with some attributes changed, and a GlobalId of its own.
    pub fn copy(&mut self, record: Record, purpose: &str, values: Values) -> Id {
        let global_id = record.is_a("IfcRoot").then(|| spell::global_id(&[&record.origin(), purpose]));
        let new = global_id.iter().map(|id| ("GlobalId", &id[..])).chain(values.iter().copied());
        let mut values: SmallVec<[_; 16]> = record.values().map(|value| value.0).collect();
        for (position, value) in new.filter_map(|(name, value)| Some((record.entity?.position(name)?, value)))
        {
            values.resize(values.len().max(position + 1), b"$");
            values[position] = value;
        }
        let id = self.create(record.kind, &record.class(), values.iter().copied());
        let is_short = |count| values.len() < count && self.model.incomplete.contains(record.kind);
        if self
            .schema
            .attribute_count(record.kind)
            .is_none_or(|count| count != values.len() && !is_short(count))
        {
            self.log.invalid_copies.push(id);
        }
        id
    }

    fn create<'v>(&mut self, kind: EntityKind, name: &str, values: impl IntoIterator<Item = &'v [u8]>) -> Id {
        self.added += 1;
        let id = Id(u64::try_from(self.highest + self.added).unwrap_or(u64::MAX));
        let start = self.text.len();
        let head = record::create(&mut self.text, id, self.model.gap, name, values);
        self.text.extend(self.model.line_end);
        self.push(None, kind, head, start);
        id
    }

    /// Removes a record. `references::mend` deals with what still refers to it.
    pub fn remove(&mut self, record: Record) {
        self.remove_unused(record);
        self.log.removed.push(record.id);
    }

    /// Removes a record that nothing will refer to.
    pub fn remove_unused(&mut self, record: Record) {
        self.push(Some(OldRecord::of(record, record.spelling().len())), record.kind, 0, self.text.len());
    }

    /// Sets a list of references, or removes the record if the list would be empty.
    pub fn set_or_remove(&mut self, record: Record, attribute: &str, ids: &[Id]) {
        match ids {
            [] => self.remove(record),
            _ => self.set(record, &[(attribute, &spell::ids(ids.iter().copied()))]),
        }
    }

    /// Says that a record may now be unused. `references::sweep` removes it if it is.
    pub fn release(&mut self, id: Id) {
        self.log.released.push(id);
    }

    pub fn report(&mut self, record: Record, fact: Fact) {
        self.log.report(self.model.place(record), fact);
    }

    /// Counts a record under a line of the upgrade summary.
    pub fn count(&mut self, record: Record, what: impl Into<Cow<'static, str>>) {
        self.log.count(record.class(), what.into(), self.model.place(record));
    }
}

fn by_position<'v>(entity: &Entity, new: Values<'v>) -> impl Iterator<Item = Option<&'v [u8]>> {
    let given =
        move |own: &Attribute| new.iter().rfind(|(name, _)| *name == own.name).map(|&(_, value)| value);
    entity.attributes.iter().map(given)
}

/// The attributes that are not given are unset.
fn all_values<'v>(entity: &Entity, new: Values<'v>) -> impl Iterator<Item = &'v [u8]> {
    let blank = |own: &Attribute| if own.derived { &b"*"[..] } else { b"$" };
    by_position(entity, new).zip(&entity.attributes).map(move |(new, own)| new.unwrap_or(blank(own)))
}

/// Finished batches, which no longer borrow the model.
#[must_use]
pub struct Changes(pub(super) Vec<(Vec<Page>, Log)>);

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|(pages, _)| pages.is_empty())
    }
}
