//! Decides every value of one weld, from all of its sets together.
//!
//! Each source property makes offers: a value for a property of the weld set. Offers are then
//! withdrawn where the sides differ or a size has no letter, and the rest settled target by
//! target. A source property leaves its set only if all of its offers were taken.

mod offer;
mod sides;
mod spacing;

use std::sync::Arc;

use smallvec::SmallVec;

use super::outcome::{Measure, Outcome, Step, Written};
use super::source::{Item, Raw, Shape};
use crate::finding::{Action, Code, Datum, fold};
use crate::mapping::Column;
use crate::migrate::options::Options;
use crate::weld::Target;
use crate::weld::loose::{self, Scale};

/// A source property and what has become of it so far.
pub struct Entry<'w> {
    source: (usize, usize),
    shape: &'w Shape<'w>,
    item: &'w Item<'w>,
    /// It is in `Pset_FastenerWeld` under this 4.3 name already.
    existing: Option<Target>,
    /// Set once it is known to stay.
    stays: Option<Action>,
    targets: SmallVec<[Target; 2]>,
    wrote: bool,
    corrected: bool,
}

#[derive(Clone)]
pub struct Offer {
    entry: usize,
    /// Nothing for a fillet size that has no letter.
    target: Option<Target>,
    measure: Measure,
    /// It is a spacing that may be the clear gap.
    may_be_gap: bool,
}

pub struct Resolver<'w> {
    options: &'w Options,
    inherited: Option<&'w Outcome>,
    entries: Vec<Entry<'w>>,
    offers: Vec<Offer>,
    outcome: Outcome,
}

pub fn weld(shapes: &[&Shape], inherited: Option<&Outcome>, options: &Options) -> Outcome {
    let entries = shapes.iter().enumerate().flat_map(|(set, &shape)| {
        shape.items.iter().enumerate().map(move |(place, item)| Entry {
            source: (set, place),
            existing: Target::named(&item.reading.name).filter(|_| shape.is_target),
            stays: None,
            targets: SmallVec::new(),
            wrote: false,
            corrected: false,
            shape,
            item,
        })
    });
    let outcome = Outcome { has_sets: !shapes.is_empty(), ..Outcome::default() };
    let mut resolver =
        Resolver { options, inherited, entries: entries.collect(), offers: Vec::new(), outcome };
    resolver.collect_offers();
    resolver.letter_sizes();
    resolver.compare_sides();
    resolver.hold_unlettered();
    Target::all().filter(|&target| target != Target::Spacing).for_each(|target| resolver.settle(target));
    resolver.settle_spacing();
    resolver.check_range();
    resolver.finish()
}

impl Entry<'_> {
    /// How messages name it: `Size1 = 3 in 'Tekla Weld Above Line'`.
    fn quote(&self) -> String {
        let reading = &self.item.reading;
        match reading.raw.datum() {
            Some(Datum::Text(text)) => format!("{} = '{text}' in {}", reading.name, self.shape.name),
            Some(value) => format!("{} = {value} in {}", reading.name, self.shape.name),
            None => format!("the empty {} in {}", reading.name, self.shape.name),
        }
    }

    /// The value as it stands, for showing it as open.
    fn as_given(&self) -> Option<Measure> {
        let reading = &self.item.reading;
        Some(Measure { datum: reading.raw.datum()?, own_unit: reading.own_unit, unit: reading.unit })
    }
}

impl Resolver<'_> {
    fn say(&mut self, code: Code, message: String) {
        self.outcome.issues.push((code, Arc::from(message)));
    }

    fn quote_all(&self, offers: &[Offer]) -> String {
        let mut quotes: Vec<_> =
            offers.iter().take(4).map(|offer| self.entries[offer.entry].quote()).collect();
        quotes.dedup();
        quotes.join(" and ")
    }

    /// Takes the offers that `wanted` picks off the table.
    fn take_offers(&mut self, wanted: impl Fn(&Offer, &Entry) -> bool) -> Vec<Offer> {
        self.offers.extract_if(.., |offer| wanted(offer, &self.entries[offer.entry])).collect()
    }

    fn hold(&mut self, offers: &[Offer]) {
        for offer in offers {
            self.entries[offer.entry].stays = Some(Action::Held);
            let targets = offer.target.as_ref().map_or(&Target::SIZES[..2], std::slice::from_ref);
            self.outcome.open.extend(targets.iter().map(|&target| (target, offer.measure.clone())));
        }
    }

    /// Its own value, or else its type's.
    fn value(&self, target: Target) -> Option<&Measure> {
        self.outcome.get(target).or_else(|| self.inherited?.get(target))
    }

    fn agree(&self, target: Target, one: &Measure, other: &Measure) -> bool {
        let seam = |measure: &Measure| measure.datum.text().map(|label| self.options.mappings.seam(label));
        one.agrees_with(other) || Target::SEAMS.contains(&target) && seam(one) == seam(other)
    }

    fn settle(&mut self, target: Target) {
        let offers = self.take_offers(|offer, _| offer.target == Some(target));
        self.settle_among(target, offers);
    }

    /// Writes `target` if the offers allow it, and returns the offer that won.
    fn settle_among(&mut self, target: Target, mut offers: Vec<Offer>) -> Option<Offer> {
        let is_existing = |offer: &Offer| self.entries[offer.entry].existing.is_some();
        // An offer that is certain goes before one that may be a gap.
        offers.sort_by_key(|offer| (!is_existing(offer), offer.may_be_gap));
        let winner = offers.first()?.clone();
        let (agreeing, others): (Vec<_>, Vec<_>) =
            offers.iter().cloned().partition(|offer| self.agree(target, &offer.measure, &winner.measure));
        if let Some(rival) = others.first().filter(|rival| is_existing(rival) == is_existing(&winner)) {
            let both = self.quote_all(&[winner, rival.clone()]);
            self.say(
                Code::ValueConflict,
                format!("{both} disagree on {}, so it is not written", target.name()),
            );
            self.hold(&offers);
            return None;
        }
        for loser in &others {
            let quote = self.entries[loser.entry].quote();
            self.say(
                Code::ValueConflict,
                format!("{quote} is held, since {} is already {}", target.name(), winner.measure.datum),
            );
        }
        self.hold(&others);
        agreeing.iter().for_each(|offer| self.entries[offer.entry].targets.push(target));
        self.entries[winner.entry].wrote = true;
        self.outcome.values.push(Written {
            target,
            measure: winner.measure.clone(),
            step: winner.entry,
            description: None,
        });
        Some(winner)
    }

    fn check_range(&mut self) {
        for target in Target::SIZES {
            if let Some(size) = self
                .outcome
                .get(target)
                .and_then(Measure::millimetres)
                .filter(|mm| !(1.0..=100.0).contains(mm))
            {
                self.say(
                    Code::SizeImplausible,
                    format!("{} is {size} mm, outside 1 to 100 mm; check the unit", target.name()),
                );
            }
        }
    }

    fn finish(mut self) -> Outcome {
        self.outcome.values.sort_by_key(|written| written.target);
        for entry in self.entries {
            self.outcome.columns.extend(column(&entry));
            let copy = entry.shape.rules.copy && !entry.shape.is_target;
            let action = match entry.stays {
                Some(action) => action,
                None if entry.targets.is_empty() && entry.shape.is_target => Action::Left,
                None if entry.targets.is_empty() => Action::Unchanged,
                None if entry.wrote && entry.existing.is_none() => {
                    if copy {
                        Action::Copied
                    } else {
                        Action::Moved
                    }
                }
                None if entry.wrote && (entry.corrected || entry.item.reading.well_typed_as.is_none()) => {
                    Action::Corrected
                }
                None if entry.wrote || copy => Action::Unchanged,
                None => Action::Absorbed,
            };
            self.outcome.steps.push(Step {
                source: entry.source,
                set: entry.shape.name.clone(),
                reading: entry.item.reading.clone(),
                stays: copy || entry.stays.is_some() || entry.targets.is_empty(),
                targets: entry.targets,
                action,
                copy,
            });
        }
        self.outcome
    }
}

/// What the schedule shows of this property.
fn column(entry: &Entry) -> Option<(Column, Measure)> {
    let (rule, given) = (entry.item.column?, entry.as_given()?);
    if entry.shape.rules.means_unset(&given.datum) {
        return None;
    }
    let datum = match &entry.item.reading.raw {
        Raw::One(value) if rule.column == Column::Length => {
            Datum::Real(loose::length(value, Scale { bare: None, result: given.unit }).ok()?)
        }
        _ if rule.column == Column::Length => return None,
        _ => {
            let text = given.datum.to_string();
            Datum::Text(rule.values.get(&fold(&text)).unwrap_or(&text).as_str().into())
        }
    };
    Some((rule.column, Measure { datum, ..given }))
}
