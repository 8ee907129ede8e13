//! Turns a weld's outcome into the contents of its sets.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::holder::Holder;
use super::outcome::{Outcome, Step, Written};
use super::source::Source;
use crate::finding::{Action, Cell, Datum, Id};
use crate::format::step::spell;
use crate::ifc::sets::graph::SetIndex;
use crate::ifc::sets::rewrite::{Content, Fate, Member, Revision, Rewrite};
use crate::mapping::leftover_name;
use crate::weld::WELD_SET;

/// Remembers its answers, since many welds have the same sets and a set may be very large.
#[derive(Default)]
pub struct Writer {
    /// What is left of a set without these properties.
    leftovers: FxHashMap<(SetIndex, Vec<Id>), Fate>,
    recipes: FxHashMap<*const Outcome, Vec<Recipe>>,
    /// The weld set for an outcome that takes over no record.
    copied: FxHashMap<*const Outcome, usize>,
}

impl Writer {
    pub fn plan(&mut self, rewrite: &mut Rewrite, holder: &Holder, all: &[Option<Source>]) {
        let graph = rewrite.graph;
        let Some(outcome) = holder.outcome.as_ref().filter(|_| !holder.links.is_empty()) else { return };
        let sources: SmallVec<[&Source; 4]> = holder.sources(graph, all).collect();
        let record = |step: &Step| sources[step.source.0].places[step.source.1].record;
        let only_read = |source: &&Source| source.shape.rules.copy && !source.shape.is_target;
        // IFC2X3 allows a set on one type only.
        let private_to = Some(holder.record.id).filter(|&id| graph.links[holder.links[0]].via == id);
        let recipes = self.recipes.entry(Arc::as_ptr(outcome)).or_insert_with(|| {
            outcome
                .values
                .iter()
                .map(|written| recipe(rewrite, written, &outcome.steps[written.step]))
                .collect()
        });
        let member = |&Recipe { origin, revision }: &Recipe| {
            let origin = origin.and_then(|(set, item)| sources[set].places[item].record);
            revision.map(|revision| Member::New(origin, revision)).or(origin.map(Member::Kept))
        };
        let mut members: Vec<_> = recipes.iter().filter_map(member).collect();
        let addition = |rewrite: &mut Rewrite, members, private_to| {
            rewrite.content(Content { name: WELD_SET.into(), members, base: None, private_to })
        };

        if private_to.is_none() && sources.iter().all(only_read) {
            if !outcome.values.is_empty() {
                let content = *self
                    .copied
                    .entry(Arc::as_ptr(outcome))
                    .or_insert_with(|| addition(rewrite, members, None));
                rewrite.additions.push((holder.links[0], content));
            }
            return;
        }

        let mut fates: SmallVec<[Fate; 4]> = SmallVec::new();
        for (place, (source, &link)) in sources.iter().zip(&holder.links).enumerate() {
            let leaving =
                outcome.steps.iter().filter(|step| step.source.0 == place && !step.stays).filter_map(record);
            fates.push(if only_read(source) {
                Fate::Stays
            } else {
                self.leftover(rewrite, graph.links[link].set, source, leaving.collect())
            });
        }
        if !outcome.values.is_empty() {
            // The weld set keeps its record if it has one, and else takes that of an emptied set.
            let own = sources.iter().position(|source| source.shape.is_target);
            match own.or_else(|| fates.iter().position(|&fate| fate == Fate::Goes)) {
                Some(place) => {
                    let (link, set) = (holder.links[place], graph.links[holder.links[place]].set);
                    if let Fate::Becomes(leftovers) = fates[place] {
                        rewrite.additions.push((link, leftovers));
                    }
                    let old: Vec<_> = sources[place]
                        .places
                        .iter()
                        .filter_map(|place| place.record)
                        .map(Member::Kept)
                        .collect();
                    // Records that stay keep their order.
                    members.sort_by_key(|member| {
                        old.iter().position(|known| known == member).unwrap_or(usize::MAX)
                    });
                    let same =
                        members == old && !sources[place].shape.has_more && &**graph.name(set) == WELD_SET;
                    fates[place] =
                        if same { Fate::Stays } else { rewrite.version(set, WELD_SET.into(), members) };
                }
                None => {
                    let content = addition(rewrite, members, private_to);
                    rewrite.additions.push((holder.links[0], content));
                }
            }
        }
        for (&link, fate) in holder.links.iter().zip(fates) {
            rewrite.fates[link] = fate;
            // The same set may be attached to the owner more than once.
            let same = |&other: &usize| {
                graph.links.get(other).is_some_and(|next| {
                    (next.owner, next.set) == (graph.links[link].owner, graph.links[link].set)
                })
            };
            (link + 1..)
                .take_while(same)
                .filter(|_| fate != Fate::Stays)
                .for_each(|other| rewrite.fates[other] = Fate::Goes);
        }
    }

    fn leftover(&mut self, rewrite: &mut Rewrite, set: SetIndex, source: &Source, leaving: Vec<Id>) -> Fate {
        if !source.shape.has_more && leaving.len() == source.places.len() {
            return Fate::Goes;
        }
        *self.leftovers.entry((set, leaving)).or_insert_with_key(|(_, leaving)| {
            let (old, model) = (&source.shape.name, rewrite.batch.model);
            let name = leftover_name(old);
            if name != **old {
                let place = model
                    .get(rewrite.graph.sets[set].id)
                    .map(|record| model.place(record))
                    .unwrap_or_default();
                rewrite.batch.log.change(
                    Action::Renamed,
                    place,
                    Cell::new(old, None),
                    Cell::new(&name, None),
                );
            } else if leaving.is_empty() {
                return Fate::Stays;
            }
            let mut leaving: SmallVec<[_; 16]> = leaving.iter().copied().map(Member::Kept).collect();
            leaving.sort_unstable();
            let mut members = rewrite.members(set, Fate::Stays);
            members.retain(|member| leaving.binary_search(member).is_err());
            rewrite.version(set, name.into(), members)
        })
    }
}

/// How one value of an outcome is written.
#[derive(Clone, Copy)]
struct Recipe {
    /// Its source property, as [`Step::source`] counts, unless that is only read.
    origin: Option<(usize, usize)>,
    /// Nothing if the source property is right as it is.
    revision: Option<usize>,
}

fn recipe(rewrite: &mut Rewrite, written: &Written, step: &Step) -> Recipe {
    let (new, origin) = (&written.measure.datum, Some(step.source).filter(|_| !step.copy));
    let is_same = |old: &Datum| {
        old == new
            || old.number().is_some() && old.number() == new.number() && step.action == Action::Unchanged
    };
    let is_right =
        step.reading.well_typed_as == Some(written.target) && step.reading.raw.value().is_some_and(is_same);
    let revision = (origin.is_none() || !is_right || written.description.is_some()).then(|| {
        rewrite.revision(Revision {
            name: written.target.name(),
            value: Some((step.reading.spell(new, written.target), written.measure.own_unit)),
            description: written
                .description
                .as_deref()
                .map(|text| if text.is_empty() { spell::null() } else { spell::text(text) }),
        })
    });
    Recipe { origin, revision }
}
