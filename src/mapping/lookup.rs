//! Finds the rules for a set among all the mappings in force.

use std::sync::LazyLock;

use super::compile;
use super::rule::{Destination, DetailRule, Mapping, PropertyRule, SetRule, words};
use super::source_property::{RawValue, SourceProperty};
use crate::finding::{Datum, fold};
use crate::weld::conversion::{self, Scale};
use crate::weld::{Detail, DetailValue, Measure, Target, WELD_SET};

const LEGACY: &str = "Legacy_";

/// Whether a run takes its input to IFC 4.3 from an older schema. Some mappings apply only then.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SchemaChange {
    Upgraded,
    Kept,
}

/// What has a mark.
#[cfg(feature = "report")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Marked {
    Part,
    Assembly,
}

/// The user's mappings; the built-in ones follow them.
#[derive(Debug, Clone, Default)]
pub struct Mappings(Vec<Mapping>);

/// The rules that match one set name, in order of precedence. For each property and each
/// setting, the first rule that speaks of it counts.
#[derive(Debug, Clone)]
pub struct Rules<'m> {
    pub to: Destination,
    pub copy: bool,
    pub side: Option<usize>,
    rules: Vec<&'m SetRule>,
}

impl Mappings {
    pub fn add(&mut self, mapping: Mapping) {
        self.0.push(mapping);
    }

    pub fn of_user(&self) -> &[Mapping] {
        &self.0
    }

    fn all(&self) -> impl Iterator<Item = &Mapping> {
        self.0.iter().chain(COMPILED.iter())
    }

    pub fn rules(&self, set_name: &str, schema: SchemaChange) -> Option<Rules<'_>> {
        let name = fold(set_name);
        // Held values must be found again in the set that an earlier run left them in.
        let earlier = without_count(&name);
        let earlier = [earlier, earlier.strip_prefix(&fold(LEGACY)).unwrap_or(earlier)];
        let names_it = |rule: &&SetRule| {
            let also = if rule.to == Destination::Weld { &earlier[..] } else { &[] };
            rule.reads(&name) || also.iter().any(|name| rule.reads(name))
        };
        let in_force = self.all().filter(|mapping| schema == SchemaChange::Upgraded || !mapping.upgrade_only);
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

    pub fn is_for_welds(&self, set_name: &str) -> bool {
        self.rules(set_name, SchemaChange::Kept).is_some_and(|rules| rules.to == Destination::Weld)
    }

    /// The folded names of the properties that hold a mark, best first.
    #[cfg(feature = "report")]
    pub fn marks(&self, marked: Marked) -> impl Iterator<Item = &str> {
        self.all()
            .flat_map(move |mapping| match marked {
                Marked::Part => &mapping.marks.of_parts,
                Marked::Assembly => &mapping.marks.of_assemblies,
            })
            .map(String::as_str)
    }

    /// Whether an entry of a file's header says that the export left the welds out.
    pub fn means_welds_left_out(&self, entry: &str) -> bool {
        let entry = fold(entry).replace(' ', "");
        self.all().flat_map(|mapping| &mapping.welds_left_out).any(|known| known.replace(' ', "") == entry)
    }

    /// The surface that a label stands for, if it is a term or if any rule's table has it.
    pub fn surface(&self, label: &str) -> Option<&'static str> {
        let label = fold(label);
        let in_rules = |mapping: &Mapping| {
            let results = mapping.rule_rows().filter_map(|rule_row| rule_row.values.get(&label)).flatten();
            results
                .filter(|(target, _)| Target::SURFACES.contains(target))
                .filter_map(|(target, surface)| target.term(surface.text()?))
                .min()
        };
        Target::Surface1.term(&label).or_else(|| self.all().find_map(in_rules))
    }

    /// The seams that a label stands for, if any table knows it: none, one, or one for each side.
    pub fn seams(&self, label: &str) -> Option<Vec<&'static str>> {
        let label = fold(label);
        // A rule's own value table counts too, for the labels that it turns into seams.
        let in_rules = |mapping: &Mapping| {
            let seams = |results: &Vec<(Target, Datum)>| {
                let seams = Target::SEAMS
                    .into_iter()
                    .filter_map(|side| results.iter().find(|(target, _)| *target == side));
                seams
                    .map(|(side, seam)| side.term(seam.text()?))
                    .collect::<Option<Vec<_>>>()
                    .filter(|seams| !seams.is_empty())
            };
            // A label that names both sides in one row and one side in another stands for both.
            mapping
                .rule_rows()
                .filter_map(|rule_row| rule_row.values.get(&label))
                .filter_map(seams)
                .min_by_key(|seams| (seams[0], std::cmp::Reverse(seams.len())))
        };
        let term = Target::Type1.term(&label).map(|term| vec![term]);
        let in_mapping = |mapping: &Mapping| {
            mapping.seams.get(&label).cloned().or_else(|| term.is_none().then(|| in_rules(mapping))?)
        };
        self.all().find_map(in_mapping).or(term)
    }
}

impl<'m> Rules<'m> {
    /// The rules for a property that is in no set.
    pub fn none() -> Self {
        Self { to: Destination::Weld, copy: false, side: None, rules: Vec::new() }
    }

    pub(super) fn include(&self, rule: &SetRule) -> bool {
        self.rules.iter().any(|&own| std::ptr::eq(own, rule))
    }

    /// Whether two sets are of one source: a rule names both.
    pub fn are_like(&self, other: &Rules) -> bool {
        self.rules.iter().any(|rule| other.include(rule))
    }

    /// The rule for the property of this folded name.
    pub fn property(&self, name: &str) -> Option<&'m PropertyRule> {
        self.rules.iter().find_map(|rule| rule.properties.get(name))
    }

    fn detail_rule(&self, name: &str) -> Option<&'m DetailRule> {
        self.rules.iter().find_map(|rule| rule.details.get(name))
    }

    pub fn detail(&self, name: &str) -> Option<Detail> {
        self.detail_rule(name).map(|rule| rule.detail)
    }

    /// What the schedule shows of a property, and on which side.
    pub fn detail_of(&self, given: &SourceProperty) -> Option<DetailValue> {
        let (DetailRule { detail, values }, value) =
            (self.detail_rule(&given.folded)?, given.raw.value().filter(|value| !self.means_unset(value))?);
        let label = || values.get(&fold(&value.to_string())).map_or_else(|| value.to_string(), Clone::clone);
        let text = || Measure::plain(Datum::Text(label().into()));
        let length = || {
            conversion::length(value, Scale { bare: None, result: given.unit })
                .ok()
                .filter(|_| matches!(given.raw, RawValue::One(_)))
        };
        let measure = match detail {
            Detail::Length => given.measure(Datum::Real(length()?)),
            Detail::AllRound => conversion::convert(&text().datum, Target::Intermittent, Scale::default())
                .map_or_else(|_| text(), Measure::plain),
            Detail::Angle if given.degrees == Some(0.0) => return None,
            Detail::Angle => {
                given.degrees.or(value.number()).map_or_else(text, |angle| Measure::plain(Datum::Real(angle)))
            }
            _ if detail.is_length() => {
                length().map_or_else(text, |length| given.measure(Datum::Real(length)))
            }
            _ => text(),
        };
        let side = self.side.filter(|_| Detail::OF_SIDES.contains(detail)).unwrap_or(0);
        Some(DetailValue { detail: *detail, side, value: measure })
    }

    /// Whether a rule's `when` looks at this property.
    pub fn has_condition_on(&self, name: &str) -> bool {
        let mut rule_rows = self
            .rules
            .iter()
            .flat_map(|rule| rule.properties.values())
            .flat_map(|rule| rule.rule_rows.iter());
        rule_rows.any(|rule_row| rule_row.when.iter().any(|(other, _)| other == name))
    }

    pub fn means_unset(&self, value: &Datum) -> bool {
        let unset = self.rules.iter().find_map(|rule| rule.unset.as_ref());
        unset.is_some_and(|unset| {
            value.number() == Some(0.0) && unset.iter().any(|v| v == "0")
                || unset.contains(&fold(&value.to_string()))
        })
    }

    /// The new name of a property in a set that holds no weld data.
    pub fn renamed(&self, name: &str) -> Option<&'m str> {
        let folded = fold(name);
        self.rules
            .iter()
            .find_map(|rule| rule.renames.get(&folded))
            .map(String::as_str)
            .filter(|&new| new != name)
    }

    /// The name that the set itself gets.
    pub fn set_name(&self, old: &str) -> String {
        match self.to {
            Destination::Weld => WELD_SET.to_owned(),
            Destination::Standard(name) => name.to_owned(),
            Destination::Same => old.to_owned(),
            Destination::Legacy if fold(old).starts_with(&fold(LEGACY)) => old.to_owned(),
            Destination::Legacy => format!("{LEGACY}{}", old.trim()),
            Destination::Own => self.rules.iter().find_map(|rule| rule.own_name.clone()).unwrap_or_default(),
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

/// The names and texts of the built-in mappings, in order of precedence.
pub const BUILT_IN: [(&str, &str); 6] = [
    ("ifc4", include_str!("../../mappings/ifc4.toml")),
    ("em11", include_str!("../../mappings/em11.toml")),
    ("tekla", include_str!("../../mappings/tekla.toml")),
    ("cis2", include_str!("../../mappings/cis2.toml")),
    ("standard-sets", include_str!("../../mappings/standard-sets.toml")),
    ("fasteners", include_str!("../../mappings/fasteners.toml")),
];

/// A test makes sure that each of them compiles.
static COMPILED: LazyLock<Vec<Mapping>> =
    LazyLock::new(|| BUILT_IN.iter().filter_map(|(_, text)| compile::mapping(text).ok()).collect());
