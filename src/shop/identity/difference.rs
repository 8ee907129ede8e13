//! What differs between two states of one weld.

use std::borrow::Cow;
use std::collections::BTreeSet;

use glam::DVec3;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::matching::MatchedBy;
use super::state::{SAME_PLACE, WeldState, lasting_names};
use crate::finding::{Datum, safe, yes_or_no};
use crate::render::{Rounding, Units};
use crate::weld::{Field, Listed, Listing, Target};

/// One thing about a weld that differs. Lengths are in millimetres.
#[derive(Debug, Clone)]
pub struct Difference {
    pub aspect: Aspect,
    pub old: Option<Listed>,
    pub new: Option<Listed>,
}

/// What it is about a weld that differs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Aspect {
    Field(Field),
    Parts,
    Mark,
    /// The weld's place in its piece differs.
    Position,
}

impl Aspect {
    /// Comparisons that users keep have these names, so they must never change.
    pub fn name(self) -> Cow<'static, str> {
        match self {
            Self::Field(field) => field.name(),
            Self::Parts => "Parts".into(),
            Self::Mark => "Mark".into(),
            Self::Position => "Position".into(),
        }
    }

    pub fn field(self) -> Option<Field> {
        if let Self::Field(field) = self { Some(field) } else { None }
    }
}

pub fn in_values<'l>(old: &'l Listing, new: &'l Listing) -> impl Iterator<Item = Difference> {
    old.differing(new).map(|field| Difference {
        aspect: Aspect::Field(field),
        old: old.get(field).cloned(),
        new: new.get(field).cloned(),
    })
}

pub fn differences(old: &WeldState, new: &WeldState, matched_by: MatchedBy) -> Vec<Difference> {
    let mut all: Vec<_> =
        in_values(&old.values, &new.values).chain(in_values(&old.notes, &new.notes)).collect();
    let is_resized = all.iter().any(|change| change.aspect.field().is_some_and(Field::is_size));
    all.extend(in_parts(old, new, matched_by));
    if !lasting_names(&old.mark).eq(lasting_names(&new.mark)) {
        all.push(Difference::of_texts(Aspect::Mark, &old.mark, &new.mark));
    }
    // A solid of another size has another centre.
    let slack = SAME_PLACE + if is_resized { old.values.size().max(new.values.size()) } else { 0.0 };
    all.extend(in_position(old, new, slack));
    all
}

fn in_parts(old: &WeldState, new: &WeldState, matched_by: MatchedBy) -> Option<Difference> {
    let (old, new) = (old.parts.as_ref()?, new.parts.as_ref()?);
    let sorted = |names| lasting_names(names).collect::<BTreeSet<_>>();
    let has_ids = !old.global_ids.is_empty();
    if has_ids && old.global_ids == new.global_ids {
        None
    } else if old.names == new.names {
        // Other parts may have the same names. But a fresh export renews the GlobalIds of the same parts too.
        let are_others = has_ids && matched_by == MatchedBy::GlobalId;
        are_others.then(|| Difference::of_texts(Aspect::Parts, &old.global_ids, &new.global_ids))
    } else {
        (sorted(&old.names) != sorted(&new.names))
            .then(|| Difference::of_texts(Aspect::Parts, &old.names, &new.names))
    }
}

fn in_position(old: &WeldState, new: &WeldState, slack: f64) -> Option<Difference> {
    let (from, to) = old.in_piece.zip(new.in_piece).filter(|(from, to)| from.distance(*to) > slack)?;
    // Another main part has other axes, in which a weld that has stayed lies elsewhere.
    let has_other_axes = old.main_part != new.main_part || old.main_part.is_empty();
    if has_other_axes && old.centre.zip(new.centre).is_none_or(|(one, other)| one.distance(other) <= slack) {
        return None;
    }
    let text = |at: DVec3| at.to_array().map(|part| (part.round() + 0.0).to_string()).join(", ");
    Some(Difference::of_texts(Aspect::Position, &text(from), &text(to)))
}

impl Difference {
    fn of_texts(aspect: Aspect, old: &str, new: &str) -> Self {
        let [old, new] =
            [old, new].map(|text| (!text.is_empty()).then(|| Listed::Certain(Datum::Text(text.into()))));
        Self { aspect, old, new }
    }

    /// What differences are grouped by. It is equal where they read the same.
    pub fn key(&self) -> (Aspect, [Option<String>; 2]) {
        (self.aspect, [&self.old, &self.new].map(|value| value.as_ref().map(Listed::to_string)))
    }

    /// The old value and the new one, rounded as a shop does unless that hides the difference.
    pub fn shown(&self, units: Units) -> [String; 2] {
        let is_taped = self.aspect == Aspect::Field(Field::LENGTH);
        let usual = if is_taped { Rounding::Length(units) } else { Rounding::Size(units) };
        let shown = |rounding: Rounding| {
            let datum = |datum: &Datum| match datum {
                Datum::Real(length) if self.aspect.field().is_some_and(Field::is_length) => {
                    format!("{} {}", rounding.text(units.length(*length)), units.name())
                }
                Datum::Text(place) if self.aspect == Aspect::Position => format!("({place}) mm"),
                Datum::Boolean(truth) => yes_or_no(*truth).to_owned(),
                other => safe::clipped(&other.to_string(), 80),
            };
            [&self.old, &self.new].map(|value| match value {
                None => "none".to_owned(),
                Some(Listed::Certain(value)) => datum(value),
                Some(Listed::Open(open)) => open.text(datum),
            })
        };
        Some(shown(usual)).filter(|[old, new]| old != new).unwrap_or_else(|| shown(Rounding::None))
    }
}

impl Serialize for Difference {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Difference", 3)?;
        fields.serialize_field("name", &self.aspect.name())?;
        fields.serialize_field("old", &self.old.as_ref().map(Listed::to_datum))?;
        fields.serialize_field("new", &self.new.as_ref().map(Listed::to_datum))?;
        fields.end()
    }
}

/// `WeldLegLength 6 mm -> 8 mm; WPS none -> 7`. A size with no letter changes as throat and as leg alike,
/// which is said once.
pub fn in_words<'d>(differences: impl IntoIterator<Item = &'d Difference>, units: Units) -> String {
    struct Wording {
        name: Cow<'static, str>,
        from_to: String,
    }

    let wording = |change: &Difference| Wording {
        name: change.aspect.name(),
        from_to: change.shown(units).join(" -> "),
    };
    let mut changes: Vec<_> = differences.into_iter().map(wording).collect();
    let place_of = |target: Target| changes.iter().position(|change| change.name == target.name());
    if let Some((throat, leg)) = place_of(Target::Throat).zip(place_of(Target::Leg))
        && changes[throat].from_to == changes[leg].from_to
    {
        changes[throat].name = "size".into();
        changes.remove(leg);
    }
    changes.iter().map(|Wording { name, from_to }| format!("{name} {from_to}")).collect::<Vec<_>>().join("; ")
}
