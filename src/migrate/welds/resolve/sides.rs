//! Fillet sizes without a letter, and values that the two sides of a joint must share.

use super::{Entry, Offer, Resolver};
use crate::finding::{Action, Code};
use crate::weld::{FILLET, Target};

impl Offer {
    fn is_size(&self) -> bool {
        self.target.is_none_or(Target::is_size)
    }
}

impl Resolver<'_> {
    /// Gives a size its letter where the weld set or the user does.
    pub(super) fn letter_sizes(&mut self) {
        let is_stated = |offer: &&Offer| {
            self.entries[offer.entry].existing.is_some()
                && matches!(offer.target, Some(Target::Throat | Target::Leg))
        };
        let stated: Vec<_> = self.offers.iter().filter(is_stated).cloned().collect();
        let assumed = self.options.assumptions.size;
        let mut contradicted = Vec::new();
        for offer in self.offers.iter_mut().filter(|offer| offer.target.is_none()) {
            // An earlier run may have settled it. The same number must not become throat and leg.
            let settled = stated
                .iter()
                .filter(|known| known.measure.agrees_with(&offer.measure))
                .map(|known| known.target);
            let settled = settled.max_by_key(|&target| target == assumed).flatten();
            offer.target = settled.or(stated.first().and_then(|known| known.target)).or(assumed);
            contradicted.extend(
                settled
                    .zip(assumed)
                    .filter(|(settled, assumed)| settled != assumed)
                    .map(|pair| (offer.entry, pair)),
            );
        }
        for (entry, (settled, assumed)) in contradicted {
            let quote = self.entries[entry].quote();
            self.say(
                Code::ValueConflict,
                format!(
                    "{quote} is already the {}, so it does not become the {}",
                    settled.name(),
                    assumed.name()
                ),
            );
        }
    }

    /// IFC 4.3 has one size, length, spacing and count for both sides. Where they differ, none is written.
    pub(super) fn compare_sides(&mut self) {
        self.compare(Target::is_size, true);
        for target in [Target::Width, Target::Diameter, Target::Spacing, Target::ElementLength, Target::Count]
        {
            self.compare(|other| other == target, false);
        }
    }

    fn compare(&mut self, shared: impl Fn(Target) -> bool, size: bool) {
        let concerns = |offer: &Offer, entry: &Entry| {
            entry.shape.rules.side.is_some() && offer.target.map_or(size, &shared)
        };
        let offers: Vec<_> =
            self.offers.iter().filter(|offer| concerns(offer, &self.entries[offer.entry])).collect();
        let side = |offer: &Offer| self.entries[offer.entry].shape.rules.side;
        let Some(&first) = offers.first() else { return };
        let alike = |one: &Offer, other: &Offer| {
            one.measure.agrees_with(&other.measure)
                && one.target.zip(other.target).is_none_or(|(one, other)| one == other)
        };
        let has_match =
            |offer: &Offer| offers.iter().any(|other| side(other) != side(offer) && alike(offer, other));
        let differing = offers.iter().any(|offer| side(offer) != side(first))
            && !offers.iter().take(8).all(|offer| has_match(offer));
        // A side whose value cannot be read, or a fillet that has no size, is not known to be equal.
        let unknown = self.entries.iter().find(|entry| {
            let other_side =
                entry.shape.rules.side.filter(|&own| offers.iter().all(|offer| side(offer) != Some(own)));
            let lacks_size = |own| {
                size && entry.value().is_none()
                    && self.is_fillet(own)
                    && side(first).is_some_and(|side| self.is_fillet(side))
            };
            other_side.is_some_and(|own| {
                entry.can_set(&shared) && (entry.stays == Some(Action::Held) || lacks_size(own))
            })
        });
        if differing || unknown.is_some() {
            let other = unknown.map(|entry| format!(" and {}", entry.quote())).unwrap_or_default();
            let offers = self.take_offers(concerns);
            let message = format!(
                "{}{other} differ; IFC 4.3 has one value for both sides, so none is written",
                self.quote_all(&offers)
            );
            self.say(Code::SidesDiffer, message);
            self.hold(&offers);
        }
    }

    fn is_fillet(&self, side: Target) -> bool {
        self.offers
            .iter()
            .any(|offer| offer.target == Some(side) && offer.measure.datum.text() == Some(FILLET))
    }

    /// Holds the sizes that still have no letter, and with them that of the other side.
    pub(super) fn hold_unlettered(&mut self) {
        let unlettered = self.take_offers(|offer, _| offer.target.is_none());
        if unlettered.is_empty() {
            return;
        }
        let message = format!(
            "{} has no prefix, so it may be the throat or the leg; settle it with --assume size=throat or --assume size=leg",
            self.quote_all(&unlettered)
        );
        self.say(Code::SizeNoPrefix, message);
        self.hold(&unlettered);
        if unlettered.iter().any(|offer| self.entries[offer.entry].shape.rules.side.is_some()) {
            let other_side =
                self.take_offers(|offer, entry| offer.is_size() && entry.shape.rules.side.is_some());
            self.hold(&other_side);
        }
    }
}
