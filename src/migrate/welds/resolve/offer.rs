//! Applies each property's rule, which gives offers or a reason to stay.

use super::{Entry, Offer, Resolver, spacing};
use crate::finding::{Action, Code, Datum, fold};
use crate::mapping::{Case, Effect, UNKNOWN_SEAM};
use crate::migrate::welds::outcome::Measure;
use crate::migrate::welds::source::Raw;
use crate::weld::loose::{self, Scale};
use crate::weld::{DataType, Target};

/// What conditions may ask about the weld, once the rules without conditions have run.
#[derive(Default)]
struct Facts {
    /// The folded seams of side 1 and side 2.
    seams: [Vec<String>; 2],
    /// The sides whose own set says that they have no seam.
    unwelded: [bool; 2],
    offered: Vec<Target>,
}

impl Entry<'_> {
    /// Its value, unless that is empty or means "not set".
    pub(super) fn value(&self) -> Option<Datum> {
        self.item
            .reading
            .raw
            .datum()
            .filter(|value| self.existing.is_some() || !self.shape.rules.means_unset(value))
    }

    pub(super) fn can_set(&self, wanted: impl Fn(Target) -> bool) -> bool {
        self.existing.is_some_and(&wanted)
            || self.item.cases.unwrap_or_default().iter().flat_map(Case::targets).any(&wanted)
    }

    fn is_seam(&self) -> bool {
        self.can_set(|target| Target::SEAMS.contains(&target))
    }
}

impl Resolver<'_> {
    pub(super) fn collect_offers(&mut self) {
        // Seams come first, since they say whether a side counts; then whatever has no condition.
        let turn = |entry: &Entry| match entry.item.cases.unwrap_or_default() {
            _ if entry.existing.is_some() || entry.is_seam() => 0,
            cases if cases.iter().any(|case| case.seams.is_some() || !case.without.is_empty()) => 2,
            _ => 1,
        };
        let turns: Vec<_> = self.entries.iter().map(turn).collect();
        let mut facts = Facts::default();
        for now in 0..3 {
            (0..turns.len())
                .filter(|&entry| turns[entry] == now)
                .for_each(|entry| self.apply_rule(entry, &facts));
            facts = self.facts();
        }
    }

    fn facts(&self) -> Facts {
        let seams = Target::SEAMS.map(|side| {
            let offers = || self.offers.iter().filter(move |offer| offer.target == Some(side));
            let existing = offers().find(|offer| self.entries[offer.entry].existing.is_some());
            let mut labels: Vec<_> = existing.map_or_else(|| offers().collect(), |offer| vec![offer]);
            labels.dedup_by(|one, other| one.measure == other.measure);
            let inherited =
                self.inherited.and_then(|outcome| outcome.get(side)).filter(|_| labels.is_empty());
            let labels = labels.into_iter().map(|offer| &offer.measure).chain(inherited);
            labels.map(|measure| self.options.mappings.seam(&measure.datum.to_string())).collect::<Vec<_>>()
        });
        let says_none = |side: Target| {
            let mut own = self
                .entries
                .iter()
                .filter(|entry| entry.shape.rules.side == Some(side) && entry.is_seam())
                .peekable();
            own.peek().is_some() && own.all(|entry| entry.value().is_none())
        };
        let mut offered: Vec<_> = self.offers.iter().filter_map(|offer| offer.target).collect();
        offered.sort_unstable();
        offered.dedup();
        Facts { seams, unwelded: Target::SEAMS.map(says_none), offered }
    }

    fn apply_rule(&mut self, index: usize, facts: &Facts) {
        let entry = &self.entries[index];
        let (cases, side) = (entry.item.cases, entry.shape.rules.side);
        if cases.is_none() && entry.existing.is_none() {
            return;
        }
        let Some(value) = entry.value() else {
            let quiet = entry.shape.rules.copy && !entry.shape.is_target;
            self.entries[index].stays = Some(if quiet { Action::Unchanged } else { Action::Left });
            return;
        };
        if let Some(target) = entry.existing {
            return self.offer_existing(index, target, value);
        }
        if side.is_some_and(|side| facts.unwelded[side as usize]) {
            return self.leave(index, "is on a side that has no seam");
        }
        let Some(case) = cases.unwrap_or_default().iter().find(|case| holds(case, entry, facts)) else {
            self.entries[index].stays = Some(Action::Left);
            return;
        };
        let results: Vec<(Option<Target>, Datum)> =
            match (&case.effect, case.values.get(&fold(&value.to_string()))) {
                (Effect::Leave(why), _) => return self.leave(index, why),
                (Effect::Hold(why), _) => return self.refuse(index, why, &Target::SIZES[..2]),
                (Effect::AssumeSize, _) => vec![(None, value)],
                (_, Some(results)) => {
                    results.iter().map(|(target, value)| (Some(*target), value.clone())).collect()
                }
                (_, None) => case.to.iter().map(|&target| (Some(target), value.clone())).collect(),
            };
        let mut offers = Vec::new();
        for (target, value) in results {
            match self.measure(index, &value, target.unwrap_or(Target::Throat), case.unit) {
                Ok(measure) => offers.push(Offer {
                    entry: index,
                    target,
                    measure,
                    may_be_gap: case.effect == Effect::AssumeSpacing,
                }),
                Err(why) => {
                    return self.refuse(
                        index,
                        why,
                        target.as_ref().map_or(&Target::SIZES[..2], std::slice::from_ref),
                    );
                }
            }
        }
        let is_unknown = |offer: &Offer| {
            let target = offer.target.filter(|target| !target.vocabulary().is_empty());
            target.is_some_and(|target| target.term(&offer.measure.datum.to_string()).is_none())
        };
        if offers.iter().any(is_unknown) {
            self.say(
                Code::LabelUnknown,
                format!("{} is in no table, and passes through unchanged", self.entries[index].quote()),
            );
        }
        self.offers.extend(offers);
    }

    fn offer_existing(&mut self, index: usize, target: Target, value: Datum) {
        let reading = &self.entries[index].item.reading;
        let may_be_gap = target == Target::Spacing && spacing::is_marked(reading);
        // A label or a process number that is already there wins as it is; `check` judges it.
        let as_it_is = matches!(
            (target.data_type(), &value),
            (DataType::Label, Datum::Text(_)) | (DataType::Integer, Datum::Integer(_))
        );
        let measure = match as_it_is && matches!(reading.raw, Raw::One(_)) {
            true => Ok(Measure { datum: value, own_unit: None, unit: None }),
            false => self.measure(index, &value, target, None),
        };
        match measure {
            Ok(measure) => {
                self.offers.push(Offer { entry: index, target: Some(target), measure, may_be_gap })
            }
            Err(why) => self.refuse(index, why, &[target]),
        }
    }

    fn measure(
        &self,
        index: usize,
        value: &Datum,
        target: Target,
        bare: Option<f64>,
    ) -> Result<Measure, &'static str> {
        let reading = &self.entries[index].item.reading;
        if let Raw::Unusable(_, why) = reading.raw {
            return Err(why);
        }
        if target.data_type() != DataType::Length {
            return Ok(Measure {
                datum: loose::convert(value, target, Scale::default())?,
                own_unit: None,
                unit: None,
            });
        }
        if reading.own_unit.is_some() && reading.unit.is_none() {
            return Err("has a unit that is no known length");
        }
        let scale = Scale { bare: bare.filter(|_| reading.own_unit.is_none()), result: reading.unit };
        Ok(Measure {
            datum: loose::convert(value, target, scale)?,
            own_unit: reading.own_unit,
            unit: reading.unit,
        })
    }

    fn leave(&mut self, index: usize, why: &str) {
        self.entries[index].stays = Some(Action::Left);
        self.say(Code::ValueLeft, format!("{} {why}; it stays where it is", self.entries[index].quote()));
    }

    /// Holds a value, and shows it as open under those of `targets` that its rule can set.
    fn refuse(&mut self, index: usize, why: &str, targets: &[Target]) {
        let entry = &self.entries[index];
        let possible: Vec<_> =
            Target::all().filter(|&target| entry.can_set(|other| other == target)).collect();
        let likely: Vec<_> = possible.iter().copied().filter(|target| targets.contains(target)).collect();
        if let Some(given) = entry.as_given() {
            let shown = if likely.is_empty() { possible } else { likely };
            self.outcome.open.extend(shown.into_iter().map(|target| (target, given.clone())));
        }
        self.say(Code::ValueUnusable, format!("{} {why}, so it is held", entry.quote()));
        self.entries[index].stays = Some(Action::Held);
    }
}

fn holds(case: &Case, entry: &Entry, facts: &Facts) -> bool {
    let value_of = |name: &str| {
        let item = entry.shape.items.iter().find(|item| item.reading.folded == name);
        let value = item
            .and_then(|item| item.reading.raw.datum())
            .filter(|value| !entry.shape.rules.means_unset(value));
        value.map(|value| fold(&value.to_string())).unwrap_or_default()
    };
    let seams_fit = |allowed: &Vec<String>| {
        let sides =
            Target::SEAMS.into_iter().filter(|&side| entry.shape.rules.side.is_none_or(|own| own == side));
        let mut seams = sides.flat_map(|side| &facts.seams[side as usize]).peekable();
        if seams.peek().is_none() {
            allowed.contains(&String::new())
        } else {
            seams.all(|seam| {
                let seam = if Target::Type1.term(seam).is_some() { seam } else { UNKNOWN_SEAM };
                allowed.iter().any(|known| known == seam)
            })
        }
    };
    case.when.iter().all(|(name, allowed)| allowed.contains(&value_of(name)))
        && case.seams.as_ref().is_none_or(seams_fit)
        && !case.without.iter().any(|target| facts.offered.contains(target))
}
