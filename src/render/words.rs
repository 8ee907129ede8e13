//! A weld's values as people read them: in one unit, and with what is still open.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::cell::OutputCell;
use super::layout::Units;
use super::units::Rounding;
use crate::finding::{Datum, Fact, Finding, Id, safe, yes_or_no};
use crate::migrate::welds::Occurrence;
use crate::weld::{Dimension, Field, Measure, OpenValue, Size, Target, Weld, WeldSide};

/// Equal things, in the order in which they were met.
pub type Groups<K, V> = IndexMap<K, V, FxBuildHasher>;

/// `1 weld`, `2 welds`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A statement as a sentence of its own, with a capital and a full stop.
pub fn sentence(statement: &str) -> String {
    let mut letters = statement.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

/// Whether a number is a length, which is shown in the reader's unit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measured {
    Length,
    Other,
}

impl Measured {
    pub fn by(field: Field) -> Self {
        if field.is_length() { Self::Length } else { Self::Other }
    }
}

impl Units {
    /// One value. A length in an unknown unit is open, since it could be any size.
    pub(crate) fn cell(self, measured: Measured, measure: &Measure) -> OutputCell<'static> {
        match (&measure.datum, measure.millimetres()) {
            (Datum::Boolean(truth), _) => OutputCell::text(yes_or_no(*truth)),
            (datum, _) if measured == Measured::Other || datum.number().is_none() => OutputCell::of(datum),
            (_, Some(millimetres)) => OutputCell::Number(self.length(millimetres), Rounding::Size(self)),
            (datum, None) => OutputCell::Open(format!("{datum} (unit unknown)")),
        }
    }

    /// A weld's value of `target`, with the values that wait to become it.
    pub(crate) fn value(self, weld: &Weld, target: Target) -> OutputCell<'static> {
        let cell = |measure| self.cell(Measured::by(Field::Value(target)), measure);
        let written = weld.value(target).written().map(|known| cell(&known.measure));
        let Some(doubt) = weld.value(target).doubt() else { return written.unwrap_or_default() };
        let in_words = |cell: OutputCell| Datum::Text(cell.to_string().into());
        let candidates = doubt.candidates.iter().map(|measure| in_words(cell(measure))).collect();
        OutputCell::Open(OpenValue::new(written.map(in_words), candidates).text(Datum::to_string))
    }
}

/// `Fillet`, or `V / Fillet` for two sides.
pub fn seams(weld: &Weld) -> String {
    let names: Vec<_> =
        weld.weld_sides().map(|weld_side| Units::Mm.value(weld, weld_side.labels()[0]).to_string()).collect();
    Some(names.join(" / ")).filter(|text| !text.is_empty()).unwrap_or_else(|| "no seam type".to_owned())
}

impl Size {
    /// The letter that ISO 2553 gives this size.
    pub(crate) fn letter(self) -> &'static str {
        match self {
            Self::Plain | Self::EffectiveThroat => "",
            Self::Penetration | Self::Filling => "s",
            Self::Throat => "a",
            Self::Leg => "z",
            Self::Width => "c",
            Self::Diameter => "d",
        }
    }

    /// What the tail of a symbol calls this size.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Plain => "size",
            Self::Penetration => "throat with penetration",
            Self::Throat => "throat",
            Self::Leg => "leg",
            Self::Width => "width",
            Self::Diameter => "diameter",
            Self::Filling => "depth of filling",
            Self::EffectiveThroat => "effective throat",
        }
    }
}

impl Units {
    /// A dimension as a drawing has it. One that is not certain ends in `?`.
    pub(crate) fn dimension(self, measured: Measured, dimension: Dimension) -> String {
        let cells: Vec<_> =
            dimension.measures().iter().take(2).map(|measure| self.cell(measured, measure)).collect();
        let text = |(cell, measure): (&OutputCell, &Measure)| match cell {
            OutputCell::Number(..) => cell.rounded(),
            _ => safe::clipped(&measure.datum.to_string(), 12),
        };
        let is_certain = matches!((dimension, &cells[..]), (Dimension::Known(_), [OutputCell::Number(..)]));
        let texts: Vec<_> = cells.iter().zip(dimension.measures()).map(text).collect();
        texts.join(" or ") + if is_certain { "" } else { "?" }
    }

    /// A size with its letter, if that is known.
    pub(crate) fn lettered(self, size: Size, dimension: Dimension) -> String {
        match (size, dimension, self.dimension(Measured::Length, dimension)) {
            (_, Dimension::Open(_), text) => text,
            (Size::EffectiveThroat, _, text) => format!("({text})"),
            (_, _, text) => format!("{}{text}", size.letter()),
        }
    }
}

/// A weld's sizes, such as `s8 a6`, or `10 (8) / a5` where the sides differ.
pub fn sizes(weld: &Weld, units: Units) -> String {
    let of_side = |weld_side: WeldSide| {
        let all: IndexSet<_> =
            weld_side.sizes().into_iter().map(|(size, dimension)| units.lettered(size, dimension)).collect();
        Vec::from_iter(all).join(" ")
    };
    let sides: IndexSet<_> =
        weld.weld_sides().filter(|weld_side| !weld_side.seam().is_backing()).map(of_side).collect();
    let has_two = sides.len() > 1;
    sides
        .iter()
        .map(|text| if has_two && text.is_empty() { "-" } else { text })
        .collect::<Vec<_>>()
        .join(" / ")
}

/// The findings on each weld of one file.
pub struct Remarks<'f>(FxHashMap<Id, SmallVec<[&'f Fact; 2]>>);

impl<'f> Remarks<'f> {
    pub fn of(findings: &'f [Finding]) -> Self {
        let mut by_record = FxHashMap::<_, SmallVec<_>>::default();
        for finding in findings.iter().filter(|finding| finding.subject.is_some()) {
            if let Some(record) = finding.place.record() {
                by_record.entry(record).or_default().push(&*finding.fact);
            }
        }
        Self(by_record)
    }

    pub fn on(&self, weld: &Occurrence) -> &[&'f Fact] {
        weld.place.record().and_then(|record| self.0.get(&record)).map_or(&[], |facts| facts)
    }
}
