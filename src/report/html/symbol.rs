//! A weld's symbol by ISO 2553, system A: side 1 on the solid line, side 2 on the dashed one.

use serde::Serialize;

use crate::finding::Datum;
use crate::mapping::Column;
use crate::migrate::welds::Weld;
use crate::report::safe;
use crate::report::welds::{Units, certain, is_fillet, rounded, settled, sizes};
use crate::weld::{FILLET, Target};

/// The reference line is at y = 0, and the seam stands on it at x = 0.
const SEAMS: [(&str, &str); 19] = [
    ("Square", "M-4 0v-20M4 0v-20"),
    ("V", "M-10-20L0 0L10-20"),
    ("V with broad root face", "M-10-20L0-8L10-20M0-8V0"),
    ("Bevel", "M-6-20V0L10-20"),
    ("Bevel with broad root face", "M-6-20V0M-6-8L10-20"),
    ("U", "M-9-20v4a9 9 0 0 0 18 0v-4M0-7V0"),
    ("J", "M-6-20V0M-6-7a11 11 0 0 0 11-11v-2"),
    ("Flare V", "M-3 0q0-18-11-20M3 0q0-18 11-20"),
    ("Flare bevel", "M-4 0v-20M2 0q0-18 11-20"),
    (FILLET, "M-9 0v-20L11 0z"),
    ("Plug", PLUG),
    ("Slot", PLUG),
    ("Plug/Slot", PLUG),
    ("Spot", "M-9-9a9 9 0 1 0 18 0a9 9 0 1 0-18 0"),
    ("Seam", "M-9-9a9 9 0 1 0 18 0a9 9 0 1 0-18 0M-13-12h26M-13-6h26"),
    ("Stud", "M-9-9a9 9 0 1 0 18 0a9 9 0 1 0-18 0M-6-15L6-3M6-15L-6-3"),
    ("Edge", "M-6 0v-20h12V0M0 0v-20"),
    ("Surfacing", "M-12 0a6 7 0 0 1 12 0a6 7 0 0 1 12 0"),
    ("Backing", "M-10 0a10 9 0 0 1 20 0"),
];
const PLUG: &str = "M-12 0v-14h24V0";

const CONTOURS: [(&str, &str); 3] =
    [("plane", "M-11 0h22"), ("curved", "M-11 1q11-10 22 0"), ("hollow", "M-11-4q11 9 22 0")];

#[derive(PartialEq, Eq, Hash, Serialize)]
pub struct Symbol {
    sides: Vec<Side>,
    /// A symmetrical weld has no dashed line.
    dashed: bool,
    staggered: bool,
    field: bool,
    /// `n × l`
    elements: String,
    /// `(e)`
    spacing: String,
    tail: String,
}

#[derive(PartialEq, Eq, Hash, Serialize)]
struct Side {
    below: bool,
    label: String,
    /// Nothing for a seam that is open or has no sign.
    seam: Option<&'static str>,
    is_fillet: bool,
    contour: Option<&'static str>,
    size: String,
}

fn sign(table: &[(&str, &'static str)], weld: &Weld, target: Target) -> Option<&'static str> {
    let term = target.term(certain(weld, target)?.datum.text()?)?;
    table.iter().find(|(name, _)| *name == term).map(|(_, path)| *path)
}

impl Symbol {
    pub fn of(weld: &Weld, units: Units) -> Self {
        let stated: Vec<_> = Target::SEAMS.into_iter().filter(|&side| is_given(weld, side)).collect();
        let fillets = stated.iter().filter(|&&side| is_fillet(weld, side)).count();
        let side = |seam: Target| {
            // Beside a groove, a throat or a leg is the fillet's alone.
            let belongs =
                |size| !matches!(size, Target::Throat | Target::Leg) || fillets == 0 || is_fillet(weld, seam);
            let below = seam == Target::Type2;
            Side {
                below,
                label: safe::clipped(&units.value(weld, seam).to_string(), 60),
                seam: sign(&SEAMS, weld, seam),
                is_fillet: is_fillet(weld, seam),
                contour: sign(&CONTOURS, weld, if below { Target::Surface2 } else { Target::Surface1 }),
                size: safe::clipped(&sizes(weld, units, belongs), 14),
            }
        };
        let sides: Vec<_> = if stated.is_empty() {
            vec![side(Target::Type1)]
        } else {
            stated.into_iter().map(side).collect()
        };
        let text = |target| weld.get(target).map(|measure| measure.datum.to_string());
        Self {
            dashed: !matches!(&sides[..], [one, other] if one.seam.is_some() && (one.seam, one.contour) == (other.seam, other.contour)),
            staggered: weld
                .get(Target::Staggered)
                .is_some_and(|measure| measure.datum == Datum::Boolean(true)),
            field: weld.column(Column::Location).is_some_and(|place| place.datum.text() == Some("Field")),
            elements: safe::clipped(&elements(weld, units), 16),
            spacing: spacing(weld, units),
            tail: safe::clipped(
                &text(Target::Process).or_else(|| text(Target::ProcessName)).unwrap_or_default(),
                7,
            ),
            sides,
        }
    }
}

fn number(millimetres: f64, units: Units) -> String {
    rounded(units.length(millimetres), 4).to_string()
}

fn is_given(weld: &Weld, target: Target) -> bool {
    weld.get(target).is_some() || !weld.open(target).is_empty()
}

fn elements(weld: &Weld, units: Units) -> String {
    let count = certain(weld, Target::Count).map(|count| count.datum.to_string());
    let length = settled(weld, Target::ElementLength).map(|length| number(length, units));
    let or_open =
        |text: Option<String>, target| text.or_else(|| is_given(weld, target).then(|| "?".to_owned()));
    match (or_open(count, Target::Count), or_open(length, Target::ElementLength)) {
        (Some(count), length) => format!("{count} × {}", length.unwrap_or_default()).trim_end().to_owned(),
        (None, length) => length.unwrap_or_default(),
    }
}

/// The brackets of ISO 2553 hold the clear gap, where IFC 4.3 has the centre distance.
fn spacing(weld: &Weld, units: Units) -> String {
    match (settled(weld, Target::Spacing), settled(weld, Target::ElementLength)) {
        (None, _) if is_given(weld, Target::Spacing) => "(?)".to_owned(),
        (None, _) => String::new(),
        (Some(centres), Some(length)) if centres > length => format!("({})", number(centres - length, units)),
        (Some(centres), _) => format!("{} c/c", number(centres, units)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_term_of_the_vocabulary_has_a_sign() {
        assert_eq!(SEAMS.map(|(name, _)| name), Target::Type1.vocabulary());
        assert_eq!(CONTOURS.map(|(name, _)| name), Target::Surface1.vocabulary());
    }
}
