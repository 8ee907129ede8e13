//! The rules of a mapping, once they are checked.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::finding::{Datum, fold};
use crate::weld::Target;

/// The rules of one mapping file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Mapping {
    pub(crate) description: String,
    /// It applies only while a model is upgraded to IFC 4.3.
    pub(super) upgrade_only: bool,
    pub(crate) sets: Arc<[SetRule]>,
    /// A mechanical fastener's name, in the form of `words`, and its `PredefinedType`.
    pub(crate) fasteners: Arc<[(String, &'static str)]>,
}

#[derive(Debug)]
pub struct SetRule {
    /// Folded names, in which `*` stands for any text.
    pub from: Vec<String>,
    pub to: Destination,
    pub copy: Option<bool>,
    /// The seam that this set describes, if it describes only one.
    pub side: Option<Target>,
    /// Folded values that mean "not set".
    pub unset: Option<Vec<String>>,
    /// By folded name or alias.
    pub properties: FxHashMap<String, Arc<[Case]>>,
    /// For a standard set: the new name by folded old name.
    pub renames: FxHashMap<String, &'static str>,
    /// By folded property name.
    pub columns: FxHashMap<String, ColumnRule>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    Weld,
    Standard(&'static str),
    /// A standard set that keeps its name.
    Same,
    /// A standard set that IFC 4.3 dropped.
    Legacy,
}

/// In a condition, any seam label that no table knows.
pub const UNKNOWN_SEAM: &str = "?";

/// One row of a property's rule. The first whose conditions hold applies.
#[derive(Debug, Default)]
pub struct Case {
    /// Other properties of the set, each with the folded values that it may have.
    pub when: Vec<(String, Vec<String>)>,
    /// The seams that the case is for; the empty label stands for a seam that is not stated.
    pub seams: Option<Vec<String>>,
    /// The case is not for a weld that has one of these.
    pub without: Vec<Target>,
    pub effect: Effect,
    pub to: Vec<Target>,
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
    /// It stays, with a warning that gives this reason.
    Hold(String),
    /// It stays, with a note that gives this reason.
    Leave(String),
}

impl Case {
    pub fn is_conditional(&self) -> bool {
        !self.when.is_empty() || self.seams.is_some() || !self.without.is_empty()
    }

    /// Every property that this case can set.
    pub fn targets(&self) -> impl Iterator<Item = Target> {
        let sizes = if self.effect == Effect::AssumeSize { &Target::SIZES[..2] } else { &[] };
        self.to.iter().chain(sizes).copied().chain(self.values.values().flatten().map(|(target, _)| *target))
    }
}

/// Data that the schedule shows and `Pset_FastenerWeld` has no place for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    WeldId,
    Wps,
    Grade,
    TestMethod,
    Location,
    Description,
    Length,
}

impl Column {
    pub const ALL: [(Self, &str); 7] = [
        (Self::WeldId, "weld_id"),
        (Self::Wps, "wps"),
        (Self::Grade, "grade"),
        (Self::TestMethod, "test_method"),
        (Self::Location, "location"),
        (Self::Description, "description"),
        (Self::Length, "length"),
    ];
}

#[derive(Debug, Clone)]
pub struct ColumnRule {
    pub column: Column,
    /// The text to show for a folded label.
    pub values: FxHashMap<String, String>,
}

/// The words of a fastener's name, without its sizes: `Anchor bolt M20x300` is `anchor bolt`.
pub fn words(name: &str) -> String {
    let name = fold(name);
    let words = name.split(|character: char| !character.is_alphanumeric());
    let is_word =
        |word: &&str| !matches!(*word, "" | "x" | "mm") && !word.contains(|c: char| c.is_ascii_digit());
    words.filter(is_word).collect::<Vec<_>>().join(" ")
}
