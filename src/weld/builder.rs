//! A weld while it is read: the statements that are still to be settled, and the values so far.

use std::sync::Arc;

use super::measure::Measure;
use super::statement::{Circumstances, Claim, Rank, Statement};
use super::target::{Target, Targets};
use super::value::{Basis, Doubt, Known, ValueState, Weld};
use crate::finding::{Fact, NamedValue, sentences};

/// A message quotes no more properties than this, and a cell shows no more candidates.
pub const MOST_QUOTED: usize = 4;

pub struct WeldBuilder<'d> {
    /// The source properties, which messages quote.
    pub sources: &'d [NamedValue],
    pub circumstances: Circumstances,
    pub pending: Vec<Statement>,
    /// The basis of each source's value, where that is not simply stated.
    pub bases: Vec<Basis>,
    pub weld: Weld,
}

impl WeldBuilder<'_> {
    pub fn take(&mut self, wanted: impl Fn(&Statement) -> bool) -> Vec<Statement> {
        self.pending.extract_if(.., |statement| wanted(statement)).collect()
    }

    pub fn quote<'s>(&self, statements: impl IntoIterator<Item = &'s Statement>) -> Vec<NamedValue> {
        let mut quoted: Vec<_> = statements
            .into_iter()
            .take(MOST_QUOTED)
            .map(|statement| self.sources[statement.source].clone())
            .collect();
        quoted.dedup();
        quoted
    }

    pub fn report(&mut self, fact: impl Into<Arc<Fact>>) -> Arc<Fact> {
        let fact = fact.into();
        self.weld.facts.push(fact.clone());
        fact
    }

    pub fn written(&self, target: Target) -> Option<Measure> {
        self.weld.value(target).written().map(|known| known.measure.clone())
    }

    /// Marks a value as open. What is written of it stays.
    pub fn doubt(&mut self, target: Target, candidate: Option<&Measure>, why: &Arc<Fact>) {
        let value = &mut self.weld.values[target as usize];
        if value.doubt().is_none() {
            let written = value.written().cloned();
            *value = ValueState::Open(Box::new(Doubt { written, candidates: Vec::new(), why: why.clone() }));
        }
        if let (ValueState::Open(doubt), Some(candidate)) = (value, candidate)
            && doubt.candidates.len() < MOST_QUOTED
            && !doubt.candidates.iter().any(|known| known.agrees_with(candidate))
        {
            doubt.candidates.push(candidate.clone());
        }
    }

    /// Leaves the properties of these statements where they are, and opens the values that they speak of.
    pub fn hold(&mut self, statements: &[Statement], why: &Arc<Fact>) {
        for Statement { source, claim, .. } in statements {
            let Some(measure) = claim.measure() else { continue };
            self.weld.uses[*source].held |= claim.about();
            claim.about().iter().for_each(|target| self.doubt(target, Some(measure), why));
        }
    }

    /// Holds the values that cannot be used, each for its own reason.
    pub fn hold_unclear(&mut self, among: Targets) {
        for statement in self
            .take(|statement| matches!(statement.claim, Claim::Unclear { about, .. } if about.meets(among)))
        {
            if let Claim::Unclear { why, .. } = &statement.claim {
                let why = self.report(why.clone());
                self.hold(std::slice::from_ref(&statement), &why);
            }
        }
    }

    /// Gives `target` its value, if the statements about it allow that.
    pub fn settle(&mut self, target: Target) {
        let mut all = self.take(|statement| statement.claim.value_of(target).is_some());
        all.sort_by_key(|statement| std::cmp::Reverse(statement.rank));
        let Some((first, measure)) =
            all.first().and_then(|statement| Some((statement.clone(), statement.claim.measure()?.clone())))
        else {
            return;
        };
        // Beside a value that is held, a legacy one is not certain either.
        if let Some(doubt) = self.weld.value(target).doubt().filter(|_| first.rank == Rank::Legacy) {
            return self.hold(&all, &doubt.why.clone());
        }
        let (agreeing, others): (Vec<_>, Vec<_>) = all
            .iter()
            .cloned()
            .partition(|statement| statement.claim.measure().is_some_and(|own| own.agrees_with(&measure)));
        let property = target.name();
        if let Some(rival) = others.first().filter(|rival| rival.rank == first.rank) {
            let sources = self.quote([&first, rival]);
            let why = self.report(sentences::value_conflict_between_sources(&sources, &property));
            return self.hold(&all, &why);
        }
        agreeing.iter().for_each(|statement| self.weld.uses[statement.source].gave |= Targets::of(&[target]));
        let basis = match first.rank {
            Rank::Decided | Rank::Deciding => Basis::Decided,
            Rank::Assumed => Basis::Assumed,
            Rank::Legacy | Rank::Written => self.bases[first.source],
        };
        let (written, known) = (measure.datum.clone(), Known { measure, source: first.source, basis });
        match &mut self.weld.values[target as usize] {
            ValueState::Open(doubt) => doubt.written = Some(known),
            value => *value = ValueState::Certain(known),
        }
        if !others.is_empty() {
            let sources = self.quote(&others);
            let why = self.report(sentences::value_conflict_with_written(&sources, &property, &written));
            self.hold(&others, &why);
        }
    }
}
