//! All that a welder is told of a weld, in a form that is equal for equal welds, whatever their
//! source and their unit.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::conversion::rounded;
use super::details::{Detail, Field};
use super::measure::Measure;
use super::target::{DataType, Target, Targets};
use super::value::{Doubt, Weld};
use crate::finding::{Datum, safe};

impl Field {
    /// The length of the joint.
    pub const LENGTH: Self = Self::Detail(Detail::Length, 0);

    /// Whether the field differs from weld to weld, as an id does, and so is listed apart from the weld's values.
    pub fn is_note(self) -> bool {
        matches!(self, Self::Detail(detail, _) if !detail.is_in_symbol())
    }

    pub fn all() -> impl Iterator<Item = Self> {
        let of_sides = (0..2).flat_map(|side| Target::all().map(move |target| Self::OfSide(target, side)));
        let details = Detail::ALL.map(|detail| (detail, 0)).into_iter();
        let details = details.chain(Detail::OF_SIDES.map(|detail| (detail, 1)));
        Target::all()
            .map(Self::Value)
            .chain(of_sides)
            .chain(details.map(|(own, side)| Self::Detail(own, side)))
    }

    pub fn is_length(self) -> bool {
        match self {
            Self::Value(target) | Self::OfSide(target, _) => target.data_type() == DataType::Length,
            Self::Detail(detail, _) => detail.is_length(),
        }
    }

    pub fn is_size(self) -> bool {
        match self {
            Self::Value(target) | Self::OfSide(target, _) => Targets::SIZES.contains(target),
            Self::Detail(detail, _) => matches!(detail, Detail::SeamSize | Detail::EffectiveThroat),
        }
    }

    /// Whether the field is a seam, a size or a part of the pattern. An answer holds only while these stay the same.
    pub fn is_in_question(self) -> bool {
        const OTHERS: Targets =
            Targets::of(&[Target::Surface1, Target::Surface2, Target::Process, Target::ProcessName]);
        self.is_size()
            || matches!(self, Self::Value(target) | Self::OfSide(target, _) if !OTHERS.contains(target))
    }
}

/// One value of a [`Listing`]. Lengths are in millimetres.
#[derive(Debug, Clone, PartialEq)]
pub enum Listed {
    Certain(Datum),
    Open(Arc<OpenValue>),
}

/// A value of a weld, as a program reads it from a schedule or a comparison. Lengths are in millimetres.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum WeldValue {
    /// Somebody may weld to the value.
    Certain(Datum),
    /// Nobody may weld to the value yet. These are what it may be, and there may be none.
    Open(Vec<Datum>),
}

impl WeldValue {
    pub(crate) fn of(listed: &Listed) -> Self {
        match listed {
            Listed::Certain(value) => Self::Certain(value.clone()),
            Listed::Open(open) => {
                let written = open.written.iter().filter(|written| !open.candidates.contains(written));
                Self::Open(written.chain(&open.candidates).cloned().collect())
            }
        }
    }
}

/// A value that nobody may weld from yet.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct OpenValue {
    /// What the model says meanwhile, unless that is the only candidate.
    pub written: Option<Datum>,
    /// What the open value may turn out to be.
    pub candidates: Vec<Datum>,
}

impl OpenValue {
    pub fn new(written: Option<Datum>, candidates: Vec<Datum>) -> Self {
        Self { written: written.filter(|written| candidates != std::slice::from_ref(written)), candidates }
    }

    /// The open value in words, with `show` for each candidate: `open: 5 or 8`, or `6 (open: 5)` where 6 is written.
    pub fn text(&self, show: impl Fn(&Datum) -> String) -> String {
        let candidates: Vec<_> = self.candidates.iter().map(&show).collect();
        let open = if candidates.is_empty() { "not given".to_owned() } else { candidates.join(" or ") };
        match self.written.as_ref().map(show).filter(|written| *written != open) {
            Some(written) => format!("{written} (open: {open})"),
            None => format!("open: {open}"),
        }
    }
}

impl Listed {
    pub fn certain(&self) -> Option<&Datum> {
        if let Self::Certain(datum) = self { Some(datum) } else { None }
    }

    pub fn is_open(&self) -> bool {
        self.certain().is_none()
    }

    /// The value, or all that an open one may be.
    pub fn data(&self) -> impl Iterator<Item = &Datum> {
        let (first, others) = match self {
            Self::Certain(datum) => (Some(datum), &[][..]),
            Self::Open(open) => (open.written.as_ref(), &open.candidates[..]),
        };
        first.into_iter().chain(others)
    }

    /// The numbers among [`Listed::data`], from the least.
    pub fn numbers(&self) -> SmallVec<[f64; 2]> {
        let mut numbers: SmallVec<_> = self.data().filter_map(Datum::number).collect();
        numbers.sort_by(f64::total_cmp);
        numbers
    }

    /// The value as JSON and CSV have it, where an open value is a text.
    pub fn to_datum(&self) -> Datum {
        self.certain().cloned().unwrap_or_else(|| Datum::Text(self.to_string().into()))
    }
}

impl fmt::Display for Listed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Certain(datum) => datum.fmt(out),
            Self::Open(open) => open.text(Datum::to_string).fmt(out),
        }
    }
}

/// A weld's values, in the order of their fields.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Listing(Vec<(Field, Listed)>);

/// What listings are grouped and sorted by. It is equal where they read the same.
pub type ListingKey = Vec<(Field, String)>;

impl Listing {
    pub fn iter(&self) -> impl Iterator<Item = (Field, &Listed)> {
        self.0.iter().map(|(field, value)| (*field, value))
    }

    pub fn get(&self, field: Field) -> Option<&Listed> {
        self.0.iter().find(|(known, _)| *known == field).map(|(_, value)| value)
    }

    pub fn set(&mut self, field: Field, value: Option<Listed>) {
        let from = self.0.partition_point(|(known, _)| *known < field);
        let to = from + usize::from(self.get(field).is_some());
        self.0.splice(from..to, value.map(|value| (field, value)));
    }

    pub fn set_certain(&mut self, field: Field, value: Option<Datum>) {
        self.set(field, value.map(Listed::Certain));
    }

    pub fn key(&self) -> ListingKey {
        self.iter().map(|(field, value)| (field, value.to_string())).collect()
    }

    /// The fields in which `new` says something else.
    pub fn differing<'l>(&'l self, new: &'l Self) -> impl Iterator<Item = Field> {
        let added = new.iter().filter(|(field, _)| self.get(*field).is_none());
        let fields = self.iter().chain(added).map(|(field, _)| field);
        fields.filter(|&field| !are_same(field, self.get(field), new.get(field)))
    }

    /// The largest of the weld's sizes, open ones included.
    pub fn size(&self) -> f64 {
        self.iter()
            .filter(|(field, _)| field.is_size())
            .flat_map(|(_, size)| size.numbers())
            .fold(0.0, f64::max)
    }
}

/// Whether two values of a field say the same. A listing has six significant digits, and a length that
/// comes from a shape has noise besides. Texts are compared as a cell can hold them.
pub fn are_same(field: Field, one: Option<&Listed>, other: Option<&Listed>) -> bool {
    let Some((one, other)) = one.zip(other).filter(|(one, other)| one != other) else { return one == other };
    let in_cell =
        |value: &Listed| safe::line(&value.to_string()).chars().take(safe::CELL).collect::<String>();
    let texts =
        |value: &Listed| value.data().filter_map(Datum::text).map(str::to_owned).collect::<BTreeSet<_>>();
    let slack = if field == Field::LENGTH { 0.01 } else { 0.0 };
    let (ours, theirs) = (one.numbers(), other.numbers());
    let are_near = field.is_length()
        && (one.is_open(), ours.len(), texts(one)) == (other.is_open(), theirs.len(), texts(other))
        && ours
            .iter()
            .zip(theirs)
            .all(|(one, other)| (one - other).abs() <= f64::max(slack, 2e-5 * one.abs()));
    are_near || in_cell(one) == in_cell(other)
}

impl Measure {
    pub fn listed(&self) -> Datum {
        self.millimetres()
            .map(|length| rounded(length, 6))
            .or(self.datum.number().filter(|_| self.unit.is_some()))
            .map_or_else(|| self.datum.clone(), Datum::Real)
    }
}

impl Weld {
    pub fn listing(&self) -> Listing {
        let mut all = Listing::default();
        for target in Target::all() {
            let value = self.value(target);
            let written = value.written().map(|known| known.measure.listed());
            // What only a witness doubts is still what the model says, so it is no change and no new question.
            let is_as_stated = |doubt: &&Doubt| {
                doubt.why.code.is_witness() && (written.is_some() || doubt.candidates.is_empty())
            };
            let Some(doubt) = value.doubt().filter(|doubt| !is_as_stated(doubt)) else {
                all.set_certain(Field::Value(target), written);
                continue;
            };
            let mut candidates: Vec<_> = doubt.candidates.iter().map(Measure::listed).collect();
            candidates.sort_by_cached_key(Datum::to_string);
            all.set(Field::Value(target), Some(Listed::Open(OpenValue::new(written, candidates).into())));
            for (side, stated) in self.sides.iter().enumerate() {
                all.set_certain(Field::OfSide(target, side), stated.value(target).map(Measure::listed));
            }
        }
        for weld_side in self.weld_sides() {
            for (own, stated) in [Target::SEAMS, Target::SURFACES]
                .map(|both| both[weld_side.side])
                .into_iter()
                .zip(weld_side.labels())
            {
                all.set(Field::Value(own), all.get(Field::Value(stated)).cloned());
            }
            for detail in Detail::OF_SIDES {
                all.set_certain(
                    Field::Detail(detail, weld_side.side),
                    weld_side.detail(detail).map(Measure::listed),
                );
            }
        }
        for detail in [Detail::Location, Detail::Reference] {
            all.set_certain(Field::Detail(detail, 0), self.details.get(detail).map(Measure::listed));
        }
        all.set_certain(
            Field::Detail(Detail::AllRound, 0),
            self.details.is_all_round().then_some(Datum::Boolean(true)),
        );
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn length(millimetres: f64) -> Listed {
        Listed::Certain(Datum::Real(millimetres))
    }

    #[test]
    fn sizes_are_the_same_within_six_digits_and_only_a_measured_length_has_more_slack() {
        let same = |field, one, other| are_same(field, Some(&length(one)), Some(&length(other)));
        let leg = Field::Value(Target::Leg);
        assert_eq!([7.93751, 7.938, 7.94].map(|other| same(leg, 7.9375, other)), [true, false, false]);
        assert_eq!([1000.01, 1000.03].map(|other| same(leg, 1000.0, other)), [true, false]);
        assert_eq!([50.005, 50.02].map(|other| same(Field::LENGTH, 50.0, other)), [true, false]);
    }

    #[test]
    fn an_open_value_shows_what_is_written_beside_what_it_may_be() {
        let [five, six] = [5.0, 6.0].map(Datum::Real);
        let open = |candidates: &[Datum]| {
            Listed::Open(OpenValue::new(Some(six.clone()), candidates.to_vec()).into())
        };
        let other = open(std::slice::from_ref(&five));
        assert_eq!(other.to_string(), "6 (open: 5)");
        assert_eq!(WeldValue::of(&other), WeldValue::Open(vec![six.clone(), five.clone()]));
        let both = [five, six.clone()];
        assert_eq!(WeldValue::of(&open(&both)), WeldValue::Open(both.to_vec()));
    }
}
