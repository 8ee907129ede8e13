//! The rules of a mapping, once they are checked.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::finding::{Datum, fold};
use crate::weld::{Detail, Target};

/// The rules of one mapping file.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct Mapping {
    /// What reports call the mapping.
    pub(crate) name: String,
    pub(crate) description: String,
    /// Whether the rule applies only while a model is upgraded to IFC 4.3.
    pub(super) upgrade_only: bool,
    pub(crate) sets: Arc<[SetRule]>,
    /// A mechanical fastener's name, in the form of `words`, and its `PredefinedType`.
    pub(crate) fasteners: Arc<[(String, &'static str)]>,
    /// The seams that each folded label stands for: none, one, or one for each side.
    pub(crate) seams: Arc<FxHashMap<String, Vec<&'static str>>>,
    pub(super) marks: MarkProperties,
    /// The folded entries of a file's header that say that the export left the welds out.
    pub(super) welds_left_out: Vec<String>,
}

/// The folded names of the properties that hold a mark.
#[derive(Debug, Clone, Default)]
#[cfg_attr(not(feature = "report"), expect(dead_code))]
pub struct MarkProperties {
    pub of_parts: Vec<String>,
    pub of_assemblies: Vec<String>,
}

#[derive(Debug)]
pub struct SetRule {
    /// The folded names of the sets, in which `*` stands for any text.
    pub from: Vec<String>,
    /// The names as the mapping spells them, for messages.
    pub spelling: Spelling,
    pub to: Destination,
    /// The new name of a firm's own set.
    pub own_name: Option<String>,
    pub copy: Option<bool>,
    /// The side that this set describes, 0 or 1, if it describes only one.
    pub side: Option<usize>,
    /// The folded values that mean "not set".
    pub unset: Option<Vec<String>>,
    /// The rule of each property, under its folded name and its aliases.
    pub properties: FxHashMap<String, PropertyRule>,
    /// For a set that holds no weld data: each property's new name, by its folded old name.
    pub renames: FxHashMap<String, String>,
    /// The rule of each detail, under the folded name of its property.
    pub details: FxHashMap<String, DetailRule>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    Weld,
    Standard(&'static str),
    /// A standard set that keeps its name.
    Same,
    /// A set that gets the prefix `Legacy_`, such as a standard one that IFC 4.3 dropped.
    Legacy,
    /// A firm's own set, which gets the rule's `own_name`.
    Own,
}

#[derive(Debug)]
pub struct Spelling {
    /// The first name in `from`.
    pub set: String,
    /// For each rule of a property: its name, and then its aliases.
    pub properties: Vec<Vec<String>>,
}

impl Mapping {
    /// Gives the mapping the name that reports call it by, such as that of its file.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    /// Every row of every rule.
    pub(super) fn rule_rows(&self) -> impl Iterator<Item = &RuleRow> {
        self.sets.iter().flat_map(|rule| rule.properties.values()).flat_map(|rule| rule.rule_rows.iter())
    }
}

impl SetRule {
    /// Whether `from` has this folded name.
    pub fn reads(&self, name: &str) -> bool {
        self.from.iter().any(|pattern| matches(pattern, name))
    }
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((head, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, tail) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inside = name.strip_prefix(head).and_then(|name| name.strip_suffix(tail));
    inside
        .and_then(|inside| {
            middle.split('*').try_fold(inside, |rest, part| rest.split_once(part).map(|(_, after)| after))
        })
        .is_some()
}

/// In a condition, this label stands for any seam label that no table knows.
pub const UNKNOWN_SEAM: &str = "?";

/// One row of a property's rule. The first whose conditions hold applies.
#[derive(Debug, Default)]
pub struct RuleRow {
    /// Other properties of the set, each with the folded values that it may have.
    pub when: Vec<(String, Vec<String>)>,
    /// The seams that the row is for; the empty label stands for a seam that is not stated.
    pub seams: Option<Vec<String>>,
    /// The row is not for a weld that has one of these.
    pub without: Vec<Target>,
    /// The row is for a number that equals this value of the weld.
    pub equals: Option<Target>,
    pub effect: Effect,
    pub to: Vec<Target>,
    /// For a row that holds its value: the properties that it leaves open.
    pub open: Vec<Target>,
    pub values: ValueTable,
    /// Millimetres in the unit of a bare number.
    pub unit: Option<f64>,
}

/// What each folded label stands for. An empty entry means "not set".
pub type ValueTable = FxHashMap<String, Vec<(Target, Datum)>>;

#[derive(Debug, Default, PartialEq, Eq)]
pub enum Effect {
    #[default]
    Convert,
    /// A fillet size that `--assume size` gives a letter.
    AssumeSize,
    /// A spacing that `--assume spacing` says is the gap or the pitch.
    AssumeSpacing,
    /// The value stays where it is, with a warning that gives this reason.
    Hold(String),
    /// The value stays where it is, with a note that gives this reason.
    Leave(String),
}

impl RuleRow {
    pub fn is_conditional(&self) -> bool {
        !self.when.is_empty() || self.seams.is_some() || !self.without.is_empty() || self.equals.is_some()
    }

    /// Every property that this row can set.
    pub fn targets(&self) -> impl Iterator<Item = Target> {
        let sizes = if self.effect == Effect::AssumeSize { &[Target::Throat, Target::Leg][..] } else { &[] };
        self.to.iter().chain(sizes).copied().chain(self.values.values().flatten().map(|(target, _)| *target))
    }
}

/// The words of a fastener's name, without its sizes: `Anchor bolt M20x300` is `anchor bolt`.
pub fn words(name: &str) -> String {
    let name = fold(name);
    let words = name.split(|character: char| !character.is_alphanumeric());
    let is_word =
        |word: &&str| !matches!(*word, "" | "x" | "mm") && !word.contains(|c: char| c.is_ascii_digit());
    words.filter(is_word).collect::<Vec<_>>().join(" ")
}

#[derive(Debug, Clone)]
pub struct PropertyRule {
    /// The property's folded name, which its aliases share.
    pub name: String,
    pub rule_rows: Arc<[RuleRow]>,
}

/// The source of a column of the schedule.
#[derive(Debug, Clone)]
pub struct DetailRule {
    pub detail: Detail,
    /// The text to show for a folded label.
    pub values: FxHashMap<String, String>,
}
