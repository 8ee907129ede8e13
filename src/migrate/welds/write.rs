//! Turns placements into the contents of sets.

use crate::ifc::model::AHEAD;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::holders::Holder;
use super::occurrence::Outcome;
use super::placement::{PlacedValue, Placement, Step};
use super::property_outcome::is_as_it_was;
use super::read::Reading;
use super::stored_property::is_weld_set;
use crate::finding::{Action, Id, NamedValue};
use crate::format::step::spell;
use crate::ifc::sets::graph::SetIndex;
use crate::ifc::sets::rewrite::{
    Addition, Attachment, Base, LinkEdit, Member, Members, NewProperty, RequestedSet, Rewrite, SingleValue,
};
use crate::mapping::{INHERITED, leftover_name};
use crate::weld::{DataType, WELD_SET};

/// `outcomes` has one for each interpretation in use.
pub fn write(rewrite: &mut Rewrite, reading: &Reading, outcomes: &[Option<Arc<Outcome>>]) {
    let mut revise = |placement: &Placement| {
        placement
            .values
            .iter()
            .map(|written| new_property(rewrite, written, &placement.steps[written.step]))
            .collect()
    };
    let new_properties: Vec<Option<Vec<_>>> =
        outcomes.iter().map(|outcome| Some(revise(&outcome.as_ref()?.placement))).collect();
    let leftover_names = reading.graph.names.iter().map(|name| leftover_name(name).into()).collect();
    let mut writer = SetWriter {
        rewrite,
        reading,
        weld_set: WELD_SET.into(),
        leftover_names,
        leftovers: FxHashMap::default(),
    };
    for (at, holder) in reading.holders.iter().enumerate().filter(|(_, holder)| !holder.read_only) {
        let later = reading.holders.get(at + AHEAD).into_iter().flat_map(|later| later.sets(reading.graph));
        reading.model.warm(later.map(|set| reading.graph.sets[set].id));
        if let (Some(outcome), Some(new_properties)) =
            (&outcomes[holder.interpretation as usize], &new_properties[holder.interpretation as usize])
        {
            writer.owner(holder, &outcome.placement, new_properties);
        }
    }
}

/// How a value is written; nothing if its source's record is right as it is.
fn new_property(rewrite: &mut Rewrite, written: &PlacedValue, step: &Step) -> Option<u32> {
    let (origin, stored) = (&step.origin, &step.origin.stored);
    let has_record = origin.at.is_some() && !origin.read_only;
    let old = stored.given.description.as_deref().filter(|_| has_record).unwrap_or_default();
    let description = (old != written.description).then(|| {
        if written.description.is_empty() { spell::null() } else { spell::text(&written.description) }
    });
    let value = Some(SingleValue {
        spelled: stored.spell(&written.measure.datum, written.target.data_type()),
        unit: written.measure.own_unit,
    });
    (!has_record || !is_as_it_was(origin, written))
        .then(|| rewrite.new_property(NewProperty { name: written.target.name().into(), value, description }))
}

struct SetWriter<'w, 'g, 'm> {
    rewrite: &'w mut Rewrite<'g, 'm>,
    reading: &'w Reading<'w>,
    weld_set: Arc<str>,
    /// The name of the leftover set for each set name of the graph.
    leftover_names: Vec<Arc<str>>,
    /// What is left of a large set without these properties, since many welds may share it.
    leftovers: FxHashMap<(SetIndex, SmallVec<[Id; 8]>), LinkEdit>,
}

impl SetWriter<'_, '_, '_> {
    fn owner(&mut self, holder: &Holder, placement: &Placement, new_properties: &[Option<u32>]) {
        let (reading, graph) = (self.reading, self.reading.graph);
        let sets = reading.sets(holder);
        let record = |step: &Step| {
            step.origin
                .at
                .filter(|_| !step.origin.read_only)
                .map(|at| reading.sources.records(sets[at.set])[at.item])
        };
        let own = &sets[..holder.links.len()];
        let mut link_edits: SmallVec<[LinkEdit; 4]> = SmallVec::new();
        for (place, &set) in own.iter().enumerate() {
            let is_leaving = |step: &&Step| !step.stays && step.origin.at.is_some_and(|at| at.set == place);
            link_edits.push(
                self.leftover(set, placement.steps.iter().filter(is_leaving).filter_map(record).collect()),
            );
        }

        let member = |(written, new_property): (&PlacedValue, &Option<u32>)| {
            let origin = record(&placement.steps[written.step]);
            new_property
                .map(|new| origin.map_or(Member::New(new), |old| Member::Revised(old, new)))
                .or(origin.map(Member::Kept))
        };
        let mut members: Members = placement.values.iter().zip(new_properties).filter_map(member).collect();
        // Each further set's name and properties.
        let mut more: Vec<(Arc<str>, Members)> = Vec::new();
        // The weld set keeps its record if it has one, and else takes that of an emptied set.
        let home = own
            .iter()
            .position(|&set| is_weld_set(graph.name(set)))
            .or_else(|| link_edits.iter().position(|&link_edit| link_edit == LinkEdit::Goes));
        match home {
            _ if members.is_empty() => {}
            None => self.add(holder, &sets, self.weld_set.clone(), members),
            Some(place) => {
                let (set, old) = (own[place], reading.sources.records(own[place]));
                more.extend(
                    self.rewrite
                        .name(set, link_edits[place])
                        .cloned()
                        .map(|name| (name, self.rewrite.members(set, link_edits[place]))),
                );
                // Records that stay keep their order.
                members.sort_by_key(|member| {
                    old.iter().position(|&id| Member::Kept(id) == *member).unwrap_or(usize::MAX)
                });
                let same = more.is_empty()
                    && **graph.name(set) == *WELD_SET
                    && members.iter().copied().eq(old.iter().copied().map(Member::Kept));
                link_edits[place] = if same {
                    LinkEdit::Stays
                } else {
                    self.rewrite.version(set, self.weld_set.clone(), members)
                };
            }
        }

        self.hand_down(placement, record, &mut more);
        for (name, members) in more {
            self.add_leftovers(holder, &sets, &mut link_edits, name, members);
        }
        self.assign(holder, &link_edits);
    }

    /// What the type hands down without a target, and what records that there is no value.
    fn hand_down(
        &mut self,
        placement: &Placement,
        record: impl Fn(&Step) -> Option<Id>,
        more: &mut Vec<(Arc<str>, Members)>,
    ) {
        for step in placement
            .steps
            .iter()
            .filter(|step| step.stays && !step.on_type && (step.origin.inherited || step.origin.at.is_none()))
        {
            let Some(member) =
                record(step).map(|id| self.handed_down(step, id)).or_else(|| self.decided_none(step))
            else {
                continue;
            };
            let name: Arc<str> = leftover_name(&step.origin.stored.given.set).into();
            match more.iter_mut().find(|(known, _)| *known == name) {
                Some((_, members)) => members.push(member),
                None => more.push((name, Members::from_slice(&[member]))),
            }
        }
    }

    fn handed_down(&mut self, step: &Step, id: Id) -> Member {
        let given = &step.origin.stored.given;
        let (old, own) = (given.description.as_deref().unwrap_or_default(), given.own_description());
        if !step.must_not_override || own.ends_with(INHERITED) {
            return Member::Kept(id);
        }
        let description = Some(spell::text(format!("{own} {INHERITED} {}", old[own.len()..].trim()).trim()));
        Member::Revised(
            id,
            self.rewrite.new_property(NewProperty {
                name: given.name.to_string().into(),
                value: None,
                description,
            }),
        )
    }

    fn decided_none(&mut self, step: &Step) -> Option<Member> {
        let (stored, given) = (
            &step.origin.stored,
            Some(&step.origin.stored.given).filter(|_| step.action == Action::Decided)?,
        );
        let value =
            Some(SingleValue { spelled: stored.spell(given.raw.value()?, DataType::Label), unit: None });
        Some(Member::New(self.rewrite.new_property(NewProperty {
            name: given.name.to_string().into(),
            value,
            description: given.description.as_deref().map(spell::text),
        })))
    }

    fn assign(&mut self, holder: &Holder, link_edits: &[LinkEdit]) {
        let links = &self.reading.graph.links;
        for (link, &link_edit) in holder
            .links
            .iter()
            .map(|&link| link as usize)
            .zip(link_edits)
            .filter(|(_, link_edit)| **link_edit != LinkEdit::Stays)
        {
            self.rewrite.link_edits[link] = link_edit;
            // The same set may be attached to the owner more than once.
            let same = |&other: &usize| {
                links
                    .get(other)
                    .is_some_and(|next| (next.owner, next.set) == (links[link].owner, links[link].set))
            };
            (link + 1..).take_while(same).for_each(|other| self.rewrite.link_edits[other] = LinkEdit::Goes);
        }
    }

    /// Puts properties in the owner's set of this name, or else in a new one. No object may have two
    /// sets of one name, nor a set two properties of one name.
    fn add_leftovers(
        &mut self,
        holder: &Holder,
        sets: &[SetIndex],
        link_edits: &mut [LinkEdit],
        name: Arc<str>,
        mut members: Members,
    ) {
        let mut free = name.clone();
        for count in 2.. {
            let Some(place) = (0..link_edits.len())
                .find(|&place| self.rewrite.name(sets[place], link_edits[place]) == Some(&free))
            else {
                break;
            };
            let (set, mut all) = (sets[place], self.rewrite.members(sets[place], link_edits[place]));
            let names: rustc_hash::FxHashSet<_> =
                all.iter().map(|&member| self.rewrite.member_name(member)).collect();
            if !self.reading.is_read_only(self.reading.graph.sets[set].name)
                && !members.iter().any(|&member| names.contains(&self.rewrite.member_name(member)))
            {
                all.append(&mut members);
                link_edits[place] = self.rewrite.version(set, free, all);
                return;
            }
            free = format!("{name} ({count})").into();
        }
        self.add(holder, sets, free, members);
    }

    fn add(&mut self, holder: &Holder, sets: &[SetIndex], name: Arc<str>, members: Members) {
        let (graph, owner) = (self.reading.graph, holder.record.id);
        let attachment = match holder.links.first().map(|&link| graph.links[link as usize]) {
            Some(link) if graph.is_unattached(link) => Attachment::Unattached,
            _ if holder.is_type() => Attachment::Listed,
            link => Attachment::Related(link.map_or(owner, |link| link.via)),
        };
        // IFC2X3 allows a set on one type only, and a set without an owner is found by its GlobalId.
        let is_own =
            |member: &Member| matches!(*member, Member::Revised(id, _) if self.reading.model.uses(id) == 1);
        let is_unlike = !sets.iter().any(|&set| self.rewrite.is_shared[set]) && members.iter().any(is_own);
        let base = if is_unlike || !matches!(attachment, Attachment::Related(_)) {
            Base::Private
        } else {
            Base::Shared
        };
        let requested = self.rewrite.request(RequestedSet { name, members, base });
        self.rewrite.additions.push(Addition {
            owner,
            origin: sets.first().map_or(owner, |&set| graph.sets[set].id),
            attachment,
            requested,
        });
    }

    /// What becomes of a set that these properties leave.
    fn leftover(&mut self, set: SetIndex, mut leaving: SmallVec<[Id; 8]>) -> LinkEdit {
        const LARGE: usize = 32;
        let (reading, graph) = (self.reading, self.reading.graph);
        let has_more = reading
            .sources
            .content_of(set)
            .is_some_and(|content| reading.sources.contents[content as usize].has_more);
        let (old, name) = (graph.name(set), &self.leftover_names[graph.sets[set].name]);
        if reading.is_read_only(graph.sets[set].name) || leaving.is_empty() && name == old {
            return LinkEdit::Stays;
        } else if !has_more && leaving.len() == reading.sources.records(set).len() {
            return LinkEdit::Goes;
        }
        leaving.sort_unstable();
        let key = (set, leaving);
        let (_, leaving) = &key;
        if let Some(&link_edit) = self.leftovers.get(&key) {
            return link_edit;
        }
        let mut members = self.rewrite.members(set, LinkEdit::Stays);
        let is_large = members.len() > LARGE;
        members.retain(|member| !matches!(member, Member::Kept(id) if leaving.binary_search(id).is_ok()));
        members.shrink_to_fit();
        let (known, link_edit) =
            (self.rewrite.requested_count(), self.rewrite.version(set, name.clone(), members));
        if name != old && self.rewrite.requested_count() > known {
            let place = reading.model.place_of(graph.sets[set].id).unwrap_or_default();
            let named = |set: &Arc<str>| NamedValue { set: set.clone(), name: None, value: None };
            self.rewrite.batch.log.change(Action::Renamed, place, named(old), named(name));
        }
        self.leftovers.extend(is_large.then_some((key, link_edit)));
        link_edit
    }
}
