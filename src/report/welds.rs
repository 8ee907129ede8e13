//! A weld's values as people read them: in one unit, and with what is still open.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::run::File;
use super::sheet::Cell;
use crate::finding::{Code, Datum, Id};
use crate::migrate::welds::{Measure, Weld};
use crate::weld::{DataType, FILLET, Target, loose};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Units {
    /// Millimetres and kilograms
    Mm,
    /// Inches and pounds
    In,
}

impl Units {
    /// Inches if every model is in inches or feet.
    pub fn natural(files: &[File]) -> Self {
        let mut units = files.iter().filter_map(|file| file.report.as_ref()?.welds.unit).peekable();
        let imperial =
            units.peek().is_some() && units.all(|size| matches!(loose::unit_name(size), Some("in" | "ft")));
        if imperial { Self::In } else { Self::Mm }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Mm => "mm",
            Self::In => "in",
        }
    }

    pub fn millimetres(self) -> f64 {
        match self {
            Self::Mm => 1.0,
            Self::In => 25.4,
        }
    }

    pub fn length(self, millimetres: f64) -> f64 {
        rounded(millimetres / self.millimetres(), 6)
    }

    /// One value of `target`. A length in an unknown unit is open, since it could be any size.
    pub fn cell(self, target: Target, measure: &Measure) -> Cell<'static> {
        match (&measure.datum, measure.millimetres()) {
            (Datum::Boolean(truth), _) => Cell::text(if *truth { "yes" } else { "no" }),
            (datum, _) if target.data_type() != DataType::Length || datum.number().is_none() => {
                Cell::of(datum)
            }
            (_, Some(millimetres)) => Cell::Number(self.length(millimetres)),
            (datum, None) => Cell::Open(format!("{datum} (unit unknown)")),
        }
    }

    /// A weld's value of `target`, with the values that wait to become it.
    pub fn value(self, weld: &Weld, target: Target) -> Cell<'static> {
        let value = weld.get(target).map(|measure| self.cell(target, measure)).unwrap_or_default();
        let mut open: Vec<_> =
            weld.open(target).into_iter().map(|measure| self.cell(target, measure).to_string()).collect();
        open.dedup();
        match (value.to_string(), open.join(" or ")) {
            (_, open) if open.is_empty() => value,
            (known, open) if known.is_empty() || known == open => Cell::Open(format!("open: {open}")),
            (known, open) => Cell::Open(format!("{known} (open: {open})")),
        }
    }
}

/// `number` to so many significant digits, and never coarser than whole numbers.
pub fn rounded(number: f64, digits: i32) -> f64 {
    if !number.is_normal() || number.abs() >= 1e15 {
        return number;
    }
    let scale = 10f64.powi((digits - 1 - number.abs().log10().floor() as i32).clamp(0, 12));
    (number * scale).round() / scale
}

/// A value that nothing puts in doubt.
pub fn certain(weld: &Weld, target: Target) -> Option<&Measure> {
    weld.get(target).filter(|_| weld.open(target).is_empty())
}

/// As [`certain`], for a length in millimetres.
pub fn settled(weld: &Weld, target: Target) -> Option<f64> {
    certain(weld, target)?.millimetres()
}

pub fn is_fillet(weld: &Weld, side: Target) -> bool {
    weld.get(side).and_then(|seam| side.term(seam.datum.text()?)) == Some(FILLET)
}

/// `Fillet`, or `V / Fillet` for two sides.
pub fn seams(weld: &Weld) -> String {
    let [one, two] = Target::SEAMS.map(|side| Units::Mm.value(weld, side).to_string());
    match (one.as_str(), two.as_str()) {
        ("", "") => "no seam type".to_owned(),
        (only, "") | ("", only) => only.to_owned(),
        _ => format!("{one} / {two}"),
    }
}

/// The letters of ISO 2553, in the order that its symbol has them.
const LETTERS: [(Target, char); 5] = [
    (Target::Penetration, 's'),
    (Target::Throat, 'a'),
    (Target::Leg, 'z'),
    (Target::Width, 'c'),
    (Target::Diameter, 'd'),
];

/// The sizes that are `wanted`, each with its letter: `s8 a6`. One that is open is `3?`, with none.
pub fn sizes(weld: &Weld, units: Units, wanted: impl Fn(Target) -> bool) -> String {
    let mut parts = indexmap::IndexSet::new();
    for (target, letter) in LETTERS.into_iter().filter(|&(target, _)| wanted(target)) {
        parts.extend(weld.get(target).map(|measure| match units.cell(target, measure) {
            Cell::Number(number) => format!("{letter}{}", rounded(number, 4)),
            _ => format!("{letter}{}?", measure.datum),
        }));
        parts
            .extend(weld.open(target).into_iter().map(|measure| format!("{}?", units.cell(target, measure))));
    }
    Vec::from_iter(parts).join(" ")
}

/// The findings on each weld of one file.
pub struct Remarks<'f>(FxHashMap<Id, Vec<(Code, &'f Arc<str>)>>);

impl<'f> Remarks<'f> {
    pub fn of(file: &'f File) -> Self {
        let mut by_record = FxHashMap::<_, Vec<_>>::default();
        for finding in file.findings().iter().filter(|finding| finding.subject.is_some()) {
            if let Some(record) = finding.place.record {
                by_record.entry(record).or_default().push((finding.code, &finding.message));
            }
        }
        Self(by_record)
    }

    /// Its own, then its type's.
    pub fn on(&self, weld: &'f Weld) -> impl Iterator<Item = (Code, &'f Arc<str>)> {
        let own = weld.place.record.and_then(|record| self.0.get(&record)).into_iter().flatten().copied();
        own.chain(
            weld.inherited.iter().flat_map(|outcome| &outcome.issues).map(|(code, message)| (*code, message)),
        )
    }
}
