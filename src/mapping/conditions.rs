//! Whether a row of a rule applies to a weld.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lookup::Mappings;
use super::rule::{RuleRow, UNKNOWN_SEAM};
use super::source::Source;
use crate::finding::{Datum, fold};
use crate::weld::{Claim, Rank, Seam, Statement, Target, Targets};

/// A weld rarely has more statements about one property. Beyond them it has a conflict anyway.
const MOST_STATEMENTS: usize = 8;

/// What conditions may ask: the weld's properties, and what the rules so far made of them.
pub struct Conditions<'c> {
    sources: &'c [Source<'c>],
    mappings: &'c Mappings,
    /// The sources under their folded names. A property of the type that the weld replaces is left out.
    by_name: FxHashMap<&'c str, SmallVec<[usize; 2]>>,
    /// For each source, whether it is the type's and the weld has that property of its own.
    replaced: &'c [bool],
    /// The statements for each target, replaced ones included.
    stated: [Vec<Statement>; Target::COUNT],
    /// The letters of the weld's type that a size of the weld's own overrides.
    overridden: Targets,
}

/// What a row's conditions rested on.
#[derive(Default)]
pub struct Grounds {
    /// The other sources that the conditions looked at.
    pub looked_at: Vec<usize>,
    /// A property of the type was read by a size of the weld's own, and so must go with that.
    pub is_bound: bool,
    /// The conditions look at a property that an earlier release moved, and its label cannot be told now.
    pub is_lost: bool,
}

impl<'c> Conditions<'c> {
    pub fn new(sources: &'c [Source<'c>], replaced: &'c [bool], mappings: &'c Mappings) -> Self {
        let mut by_name = FxHashMap::<_, SmallVec<_>>::default();
        for (index, source) in sources.iter().enumerate().filter(|&(index, _)| !replaced[index]) {
            let same = by_name.entry(&*source.given.folded).or_default();
            same.extend((same.len() < MOST_STATEMENTS).then_some(index));
        }
        Self {
            sources,
            mappings,
            by_name,
            replaced,
            stated: Default::default(),
            overridden: Targets::default(),
        }
    }

    pub fn learn(&mut self, statement: &Statement) {
        if statement.overrides {
            self.overridden |= statement.claim.about() & Targets::LETTERS;
        }
        for target in statement.claim.about().iter().filter(|_| !matches!(statement.claim, Claim::Size(_))) {
            let known = &mut self.stated[target as usize];
            known.extend((known.len() < MOST_STATEMENTS).then(|| statement.clone()));
        }
    }

    /// The statements about `target` that count: a decision, else the weld's own, else its type's.
    fn counting(&self, target: Target) -> impl Iterator<Item = &Statement> {
        let all =
            move || self.stated[target as usize].iter().filter(|statement| !self.replaced[statement.source]);
        let level = |statement: &Statement| (statement.overrides, statement.rank.max(Rank::Written));
        let top = all().map(level).max();
        all().filter(move |statement| Some(level(statement)) == top)
    }

    /// The values of the properties that plainly are `target`, whether or not their rule has had its turn.
    pub fn stated_values(&self, target: Target) -> impl Iterator<Item = &Datum> {
        let in_force = self.by_name.values().flatten().map(|&index| &self.sources[index]);
        in_force.filter(move |source| source.main_target() == Some(target)).filter_map(Source::value)
    }

    /// The seam labels of one side, or of both. More than one on a side is a conflict.
    pub fn seams(&self, side: Option<usize>) -> Vec<(Seam, String)> {
        let sides =
            Target::SEAMS.into_iter().enumerate().filter(|&(place, _)| side.is_none_or(|own| own == place));
        let seam = |statement: &Statement| {
            let label = statement.claim.measure()?.datum.to_string();
            Some((
                if matches!(statement.claim, Claim::Value(..)) {
                    Seam::labelled(&label)
                } else {
                    Seam::Unknown
                },
                label,
            ))
        };
        sides.flat_map(|(_, target)| self.counting(target)).filter_map(seam).collect()
    }

    /// Whether this side is said to have no seam, while the other has one.
    pub fn is_unwelded(&self, side: usize) -> bool {
        self.counting(Target::SEAMS[side]).next().is_some()
            && self.seams(Some(side)).is_empty()
            && !self.seams(None).is_empty()
    }

    pub fn holds(&self, rule_row: &RuleRow, source: &Source, grounds: &mut Grounds) -> bool {
        rule_row.when.iter().all(|(name, allowed)| self.has(source, name, allowed, grounds))
            && rule_row.seams.as_ref().is_none_or(|allowed| self.seams_fit(source, allowed))
            && rule_row.equals.is_none_or(|target| self.equals(source, target))
            && !rule_row.without.iter().any(|&target| self.has_beside(source, target, grounds))
    }

    /// Whether the property `name` has one of the `allowed` values: in the same set, else in a like one.
    fn has(&self, source: &Source, name: &str, allowed: &[String], grounds: &mut Grounds) -> bool {
        let like = self
            .by_name
            .get(name)
            .into_iter()
            .flatten()
            .filter(|&&other| self.sources[other].rules.are_like(source.rules));
        if let Some(&other) = like.min_by_key(|&&other| self.sources[other].set != source.set) {
            grounds.looked_at.push(other);
            return allowed.contains(
                &self.sources[other].value().map(|value| fold(&value.to_string())).unwrap_or_default(),
            );
        }
        allowed.iter().any(|label| label.is_empty() || self.was_moved(source, name, label, grounds))
    }

    /// Whether the weld has the value that the property `name` would have given it with this label.
    fn was_moved(&self, source: &Source, name: &str, label: &str, grounds: &mut Grounds) -> bool {
        let Some([rule_row]) = source.rules.property(name).map(|rule| &*rule.rule_rows) else { return false };
        let plain: Vec<_> = rule_row.to.iter().map(|&target| (target, Datum::Text(label.into()))).collect();
        let results = rule_row.values.get(label).unwrap_or(&plain);
        let is_stated = |(target, value): &(Target, Datum)| {
            let seam = self.mappings.seams(&value.to_string()).filter(|_| Target::SEAMS.contains(target));
            let value =
                seam.and_then(|seams| seams.first().copied()).map_or_else(|| fold(&value.to_string()), fold);
            self.counting(*target).any(|statement| {
                statement.claim.value_of(*target).is_some_and(|known| fold(&known.datum.to_string()) == value)
            })
        };
        let fits = !results.is_empty() && results.iter().all(is_stated);
        grounds.is_lost |=
            fits && rule_row.values.iter().any(|(other, same)| other != label && same == results);
        fits
    }

    fn seams_fit(&self, source: &Source, allowed: &[String]) -> bool {
        let mut seams = self.seams(source.side());
        // A backing run has no size, so a size is the other side's.
        if seams.iter().any(|(seam, _)| !seam.is_backing())
            && !allowed.iter().any(|name| Seam::labelled(name).is_backing())
        {
            seams.retain(|(seam, _)| !seam.is_backing());
        }
        let is_allowed = |name: &str| allowed.iter().any(|known| known.eq_ignore_ascii_case(name));
        match seams.is_empty() {
            true => is_allowed(""),
            false => seams
                .iter()
                .all(|(seam, _)| is_allowed(if let Seam::Known(name) = seam { name } else { UNKNOWN_SEAM })),
        }
    }

    /// A value of the type is also compared with those of the type that the weld replaces.
    fn equals(&self, source: &Source, target: Target) -> bool {
        let number = |datum: &Datum| datum.number().or_else(|| datum.text()?.trim().parse().ok());
        let own = source.value().and_then(number);
        own.is_some()
            && self.stated[target as usize]
                .iter()
                .any(|statement| statement.claim.measure().and_then(|other| number(&other.datum)) == own)
    }

    /// Whether another property gives the weld `target`.
    fn has_beside(&self, source: &Source, target: Target, grounds: &mut Grounds) -> bool {
        let others = self.stated[target as usize]
            .iter()
            .filter(|statement| !self.replaced[statement.source] && statement.rank < Rank::Decided);
        let is_letter = Targets::LETTERS.contains(target);
        let counts = |statement: &&Statement| {
            let is_written = statement.rank == Rank::Written;
            // An earlier run copied this very value there.
            let is_copy = source.read_only
                && is_written
                && statement
                    .claim
                    .measure()
                    .is_some_and(|size| size.datum.number() == source.value().and_then(Datum::number));
            // The weld's own size under its 4.3 name overrides its type's.
            let overrides = source.inherited && statement.overrides && is_written && is_letter;
            let is_overridden = statement.inherited && self.overridden.contains(target);
            !is_copy && !overrides && !is_overridden && !matches!(statement.claim, Claim::Nothing(_))
        };
        let others: Vec<_> = others.filter(counts).collect();
        grounds.is_bound |=
            source.inherited && is_letter && others.iter().any(|statement| !statement.inherited);
        !others.is_empty()
    }
}
