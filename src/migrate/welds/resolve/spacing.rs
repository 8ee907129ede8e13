//! ISO 2553's `e` is the clear gap between weld elements; IFC 4.3 wants centre to centre.
//!
//! A spacing that is copied without a decision says so in its description. So a later run on the
//! output still warns, and `--assume spacing` still settles it.

use super::{Offer, Resolver};
use crate::finding::{Code, Datum};
use crate::migrate::options::Spacing;
use crate::migrate::welds::outcome::{Measure, Written};
use crate::migrate::welds::source::Reading;
use crate::weld::{Target, loose};

/// Migrated models hold this text, so it must never change.
const MARK: &str = "Unconfirmed: may be the clear gap, not centre to centre.";

pub fn is_marked(reading: &Reading) -> bool {
    reading.description.as_deref().is_some_and(|text| text.ends_with(MARK))
}

/// A gap and the element length added up, in the unit of the gap.
fn pitch(gap: &Measure, length: &Measure) -> Option<Measure> {
    let sum = loose::tidy(gap.datum.number()? + length.in_unit_of(gap)?);
    sum.is_finite().then(|| Measure { datum: Datum::Real(sum), ..gap.clone() })
}

impl Resolver<'_> {
    pub(super) fn settle_spacing(&mut self) {
        let mut offers = self.take_offers(|offer, _| offer.target == Some(Target::Spacing));
        if offers.is_empty() {
            return self.respace_inherited();
        }
        let assumed = self.options.assumptions.spacing;
        let held_length = self.outcome.open.iter().any(|(target, _)| *target == Target::ElementLength);
        let length = self
            .outcome
            .get(Target::ElementLength)
            .or(self.value(Target::ElementLength).filter(|_| !held_length))
            .cloned();
        let has_length = length.is_some() || held_length;
        let intermittent =
            self.value(Target::Intermittent).is_some_and(|value| value.datum == Datum::Boolean(true));
        let gap =
            offers.iter().find(|offer| offer.may_be_gap).map(|offer| (offer.entry, offer.measure.clone()));

        let mut lacking = Vec::new();
        offers.retain_mut(|offer| {
            let marked = self.entries[offer.entry].existing.is_some();
            match (assumed, length.as_ref().and_then(|length| pitch(&offer.measure, length))) {
                _ if !offer.may_be_gap => {}
                (Some(Spacing::Pitch), _) => offer.may_be_gap = false,
                (Some(Spacing::Gap), Some(pitch)) => (offer.measure, offer.may_be_gap) = (pitch, false),
                (Some(Spacing::Gap), None) if !marked && (intermittent || has_length) => {
                    lacking.push(offer.clone())
                }
                _ => offer.may_be_gap = marked || has_length,
            }
            lacking.last().is_none_or(|last: &Offer| last.entry != offer.entry)
        });
        if !lacking.is_empty() {
            let message = format!(
                "{} is a gap, but without an element length it gives no centre distance, so it is held",
                self.quote_all(&lacking)
            );
            self.say(Code::SpacingNoLength, message);
            self.hold(&lacking);
        }
        let winner = self.settle_among(Target::Spacing, offers);
        let wins = |entry| winner.as_ref().is_none_or(|winner| winner.entry == entry);
        self.outcome.gap = gap.filter(|&(entry, _)| wins(entry)).map(|(_, gap)| gap);
        if let Some(winner) = winner {
            self.mark(&winner);
        }
    }

    /// Puts the mark on a spacing that is still in doubt, and takes it off one that is settled.
    fn mark(&mut self, winner: &Offer) {
        let entry = &self.entries[winner.entry];
        let reading = &entry.item.reading;
        let old = reading
            .description
            .as_deref()
            .filter(|_| entry.shape.is_target || !entry.shape.rules.copy)
            .unwrap_or_default();
        let description = match (winner.may_be_gap, old.strip_suffix(MARK)) {
            (true, None) => Some(format!("{old} {MARK}").trim_start().to_owned()),
            (false, Some(rest)) => Some(rest.trim_end().to_owned()),
            _ => None,
        };
        if winner.may_be_gap {
            self.doubt(&entry.quote(), winner.measure.clone());
        }
        self.entries[winner.entry].corrected = description.is_some();
        if let Some(written) = self.outcome.values.last_mut() {
            written.description = description;
        }
    }

    fn doubt(&mut self, quote: &str, spacing: Measure) {
        let message = format!(
            "{quote} is taken as centre to centre, but may be the clear gap; settle it with --assume spacing=gap or --assume spacing=pitch"
        );
        self.say(Code::SpacingAmbiguous, message);
        self.outcome.open.push((Target::Spacing, spacing));
    }

    /// A type's gap gives another centre distance for an occurrence with a length of its own.
    fn respace_inherited(&mut self) {
        let gap = self.inherited.and_then(|outcome| outcome.gap.clone());
        let own = self.outcome.values.iter().find(|written| written.target == Target::ElementLength).cloned();
        let Some((gap, length)) = gap.zip(own) else { return };
        match self.options.assumptions.spacing {
            None => self.doubt(&format!("the type's spacing of {}", gap.datum), gap),
            Some(Spacing::Gap) => {
                let differs = |pitch: &Measure| {
                    self.value(Target::Spacing).is_none_or(|known| !known.agrees_with(pitch))
                };
                if let Some(measure) = pitch(&gap, &length.measure).filter(differs) {
                    self.entries[length.step].targets.push(Target::Spacing);
                    self.outcome.values.push(Written {
                        target: Target::Spacing,
                        measure,
                        description: None,
                        ..length
                    });
                }
            }
            Some(Spacing::Pitch) => {}
        }
    }
}
