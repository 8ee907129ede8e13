//! Finds the rules for a set among all the mappings in force.

use std::sync::LazyLock;

use super::compile;
use super::rule::{Case, ColumnRule, Destination, Mapping, SetRule, words};
use crate::finding::{Datum, fold};
use crate::weld::{Target, WELD_SET};

const LEGACY: &str = "Legacy_";

/// The user's mappings; the built-in ones follow them.
#[derive(Debug, Clone, Default)]
pub struct Mappings(Vec<Mapping>);

/// The rules that match one set name, in order of precedence. For each property and each
/// setting, the first rule that speaks of it counts.
#[derive(Debug, Clone)]
pub struct Rules<'m> {
    pub to: Destination,
    pub copy: bool,
    pub side: Option<Target>,
    rules: Vec<&'m SetRule>,
}

impl Mappings {
    pub fn add(&mut self, mapping: Mapping) {
        self.0.push(mapping);
    }

    fn all(&self) -> impl Iterator<Item = &Mapping> {
        self.0.iter().chain(COMPILED.iter())
    }

    pub fn rules(&self, set_name: &str, upgrading: bool) -> Option<Rules<'_>> {
        let name = fold(set_name);
        // Held values must be found again in the set that an earlier run left them in.
        let earlier = without_count(&name);
        let earlier = [earlier, earlier.strip_prefix(&fold(LEGACY)).unwrap_or(earlier)];
        let names_it = |rule: &&SetRule| {
            let also = if rule.to == Destination::Weld { &earlier[..] } else { &[] };
            rule.from.iter().any(|from| matches(from, &name) || also.iter().any(|name| matches(from, name)))
        };
        let in_force = self.all().filter(|mapping| upgrading || !mapping.upgrade_only);
        let mut rules: Vec<_> = in_force.flat_map(|mapping| mapping.sets.iter().filter(names_it)).collect();
        let to = rules.first()?.to;
        rules.retain(|rule| rule.to == to);
        let copy = rules.iter().find_map(|rule| rule.copy).unwrap_or(false);
        Some(Rules { to, copy, side: rules.iter().find_map(|rule| rule.side), rules })
    }

    /// The `PredefinedType` that a mechanical fastener's name stands for.
    pub fn fastener_type(&self, name: &str) -> Option<&'static str> {
        let words = words(name);
        self.all()
            .flat_map(|mapping| mapping.fasteners.iter())
            .find(|(known, _)| *known == words)
            .map(|&(_, item)| item)
    }

    /// The seam that a label stands for in any table, folded. An unknown label stands for itself.
    pub fn seam(&self, label: &str) -> String {
        let label = fold(label);
        if Target::Type1.term(&label).is_some() {
            return label;
        }
        let rules = self.all().flat_map(|mapping| mapping.sets.iter());
        let cases = rules.flat_map(|rule| rule.properties.values()).flat_map(|cases| cases.iter());
        let mut results = cases.filter_map(|case| case.values.get(&label)).flatten();
        let seam = results.find(|(target, _)| Target::SEAMS.contains(target));
        seam.map_or(label.clone(), |(_, seam)| fold(&seam.to_string()))
    }
}

impl<'m> Rules<'m> {
    /// The rule for the property of this folded name.
    pub fn cases(&self, name: &str) -> Option<&'m [Case]> {
        self.rules.iter().find_map(|rule| rule.properties.get(name)).map(|cases| &**cases)
    }

    pub fn column(&self, name: &str) -> Option<&'m ColumnRule> {
        self.rules.iter().find_map(|rule| rule.columns.get(name))
    }

    /// Whether a rule's `when` looks at this property.
    pub fn consults(&self, name: &str) -> bool {
        let mut cases =
            self.rules.iter().flat_map(|rule| rule.properties.values()).flat_map(|cases| cases.iter());
        cases.any(|case| case.when.iter().any(|(other, _)| other == name))
    }

    pub fn means_unset(&self, value: &Datum) -> bool {
        let unset = self.rules.iter().find_map(|rule| rule.unset.as_ref());
        unset.is_some_and(|unset| {
            value.number() == Some(0.0) && unset.iter().any(|v| v == "0")
                || unset.contains(&fold(&value.to_string()))
        })
    }

    /// The 4.3 name of a standard set's property.
    pub fn renamed(&self, name: &str) -> Option<&'static str> {
        let folded = fold(name);
        self.rules.iter().find_map(|rule| rule.renames.get(&folded)).copied().filter(|&new| new != name)
    }

    /// The name that the set itself gets.
    pub fn set_name(&self, old: &str) -> String {
        match self.to {
            Destination::Weld => WELD_SET.to_owned(),
            Destination::Standard(name) => name.to_owned(),
            Destination::Same => old.to_owned(),
            Destination::Legacy => leftover_name(old),
        }
    }
}

/// The name for a set that is not a standard one. The prefix `Pset_` is reserved for those.
pub fn leftover_name(name: &str) -> String {
    if fold(name).starts_with("pset_") { format!("{LEGACY}{}", name.trim()) } else { name.to_owned() }
}

/// `name` without the ` (2)` that made it unique.
fn without_count(name: &str) -> &str {
    let split = name.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
    split.filter(|(_, count)| count.parse::<u32>().is_ok()).map_or(name, |(stem, _)| stem.trim_end())
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((head, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, tail) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inside = name.strip_prefix(head).and_then(|name| name.strip_suffix(tail));
    inside
        .and_then(|inside| middle.split('*').try_fold(inside, |rest, part| Some(rest.split_once(part)?.1)))
        .is_some()
}

/// The names and texts of the built-in mappings, in order of precedence.
pub const BUILT_IN: [(&str, &str); 5] = [
    ("ifc4", include_str!("../../mappings/ifc4.toml")),
    ("em11", include_str!("../../mappings/em11.toml")),
    ("tekla", include_str!("../../mappings/tekla.toml")),
    ("standard-sets", include_str!("../../mappings/standard-sets.toml")),
    ("fasteners", include_str!("../../mappings/fasteners.toml")),
];

/// A test makes sure that each of them compiles.
static COMPILED: LazyLock<Vec<Mapping>> =
    LazyLock::new(|| BUILT_IN.iter().filter_map(|(_, text)| compile::mapping(text).ok()).collect());
