//! Finds the rules of a user's mappings that match nothing, since they may be misspelt.

use std::fmt;

use super::lookup::{Mappings, Rules};
use super::rule::SetRule;
use crate::finding::fold;

/// The rule for a set, or for one of its properties.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RuleName {
    pub mapping: String,
    pub set: String,
    pub property: Option<String>,
}

impl fmt::Display for RuleName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.property {
            Some(property) => write!(out, "the property '{property}' of '{}'", self.set),
            None => write!(out, "the set '{}'", self.set),
        }
    }
}

/// Is shown each set of an input, and crosses off the rules that match it.
pub struct RuleSearch<'m> {
    wanted: Vec<WantedSet<'m>>,
}

struct WantedSet<'m> {
    mapping: &'m str,
    rule: &'m SetRule,
    is_found: bool,
    /// The names and aliases of the properties that have not been found yet.
    properties: Vec<&'m Vec<String>>,
}

impl<'m> RuleSearch<'m> {
    pub fn new(mappings: &'m Mappings) -> Self {
        let wanted = mappings.of_user().iter().flat_map(|mapping| {
            mapping.sets.iter().map(|rule| WantedSet {
                mapping: &mapping.name,
                rule,
                is_found: false,
                properties: rule.spelling.properties.iter().collect(),
            })
        });
        Self { wanted: wanted.collect() }
    }

    /// `rules` are those that match the set. The names of its `properties` are read only while one is wanted.
    pub fn see_set(&mut self, rules: &Rules, properties: impl Fn() -> Vec<String>) {
        for wanted in self.wanted.iter_mut().filter(|wanted| rules.include(wanted.rule)) {
            wanted.is_found = true;
            if !wanted.properties.is_empty() {
                let found: Vec<_> = properties().iter().map(|name| fold(name)).collect();
                wanted.properties.retain(|names| !names.iter().any(|name| found.contains(&fold(name))));
            }
        }
    }

    /// The rules that have matched nothing. A set's comes before those of its properties.
    pub fn unmatched(&self) -> Vec<RuleName> {
        let of_set = |wanted: &WantedSet| {
            let name = |property| RuleName {
                mapping: wanted.mapping.to_owned(),
                set: wanted.rule.spelling.set.clone(),
                property,
            };
            let properties = wanted.properties.iter().map(|names| name(names.first().cloned()));
            (!wanted.is_found).then(|| name(None)).into_iter().chain(properties).collect::<Vec<_>>()
        };
        self.wanted.iter().flat_map(of_set).collect()
    }
}
