//! The source properties of one weld, each with its rule, and which of its type's it replaces.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lookup::Rules;
use super::rule::RuleRow;
use super::source_property::{DECIDED, INHERITED, SourceProperty};
use crate::finding::Datum;
use crate::weld::{DataType, Rank, Target, Targets};

#[derive(Clone, Copy)]
pub struct Source<'s> {
    pub given: &'s SourceProperty,
    /// The rules of the property's set.
    pub rules: &'s Rules<'s>,
    /// The index of the weld's set that has the property. What this run decides or assumes is in no set.
    pub set: Option<usize>,
    /// Whether the property is on the weld's type. Such properties come after the weld's own.
    pub inherited: bool,
    /// Whether the property's set stays as it is.
    pub read_only: bool,
}

impl<'s> Source<'s> {
    pub fn rule_rows(&self) -> &'s [RuleRow] {
        self.rules.property(&self.given.folded).map_or(&[], |rule| &rule.rule_rows)
    }

    /// The property's value, unless that is empty or means "not set".
    pub fn value(&self) -> Option<&'s Datum> {
        self.given.raw.value().filter(|value| self.given.written.is_some() || !self.rules.means_unset(value))
    }

    /// Whether the property goes before what the weld's type says: it is the weld's own, and did not come
    /// from the type.
    pub fn overrides(&self) -> bool {
        !self.inherited && !self.given.own_description().ends_with(INHERITED)
    }

    pub fn side(&self) -> Option<usize> {
        self.rules.side.filter(|_| self.given.written.is_none())
    }

    pub fn rank(&self) -> Rank {
        let is_decided = self.given.written.is_some() && self.given.description_ends_with(DECIDED)
            || self.given.decided_none().is_some();
        match self.given.written {
            _ if self.set.is_none() && self.given.description_ends_with(DECIDED) => Rank::Deciding,
            _ if self.set.is_none() => Rank::Assumed,
            _ if is_decided => Rank::Decided,
            Some(_) => Rank::Written,
            None => Rank::Legacy,
        }
    }

    /// Every property to which the source could give a value.
    pub fn can_set(&self) -> Targets {
        self.given.written.map_or_else(
            || self.rule_rows().iter().flat_map(RuleRow::targets).collect(),
            |target| Targets::of(&[target]),
        )
    }

    /// The weld property that the source is, whatever else the weld has.
    pub fn main_target(&self) -> Option<Target> {
        match self.rule_rows() {
            _ if self.given.written.is_some() => self.given.written,
            [only] if !only.is_conditional() => only.to.first().copied(),
            _ => None,
        }
    }

    /// The property's name, or the name that it is an alias of.
    fn identity(&self) -> &'s str {
        self.rules.property(&self.given.folded).map_or(&self.given.folded, |rule| &rule.name)
    }
}

/// For each source, whether it is the type's and the weld has that property of its own.
pub fn replaced(sources: &[Source]) -> Vec<bool> {
    let own = || sources.iter().filter(|source| source.overrides() && source.rank() < Rank::Decided);
    let mut by_name = FxHashMap::<&str, Vec<&Rules>>::default();
    for source in own() {
        let families = by_name.entry(source.identity()).or_default();
        if !families.iter().any(|known| std::ptr::eq(*known, source.rules)) {
            families.push(source.rules);
        }
    }
    // A label may stand for several values, as a double groove does. It is replaced as a whole.
    let is_label = |target: &Target| target.data_type() != DataType::Length && *target != Target::Count;
    let labels: FxHashSet<_> = own()
        .filter(|source| source.given.raw.value().is_some())
        .filter_map(Source::main_target)
        .filter(is_label)
        .collect();
    let is_replaced = |source: &Source| {
        by_name
            .get(source.identity())
            .is_some_and(|families| families.iter().any(|rules| rules.are_like(source.rules)))
            || source.main_target().is_some_and(|target| labels.contains(&target))
    };
    sources.iter().map(|source| source.inherited && is_replaced(source)).collect()
}
