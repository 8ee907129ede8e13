//! Values as people type them, converted to a target's type where that is exact.

use super::target::{DataType, Target};
use crate::finding::{Datum, decimal, fold, tidy};

/// Millimetres in each unit that may be written after a number or named in a mapping.
const UNITS: [(f64, &[&str]); 6] = [
    (1.0, &["mm", "millimetre", "millimetres", "millimeter", "millimeters"]),
    (10.0, &["cm", "centimetre", "centimetres", "centimeter", "centimeters"]),
    (100.0, &["dm"]),
    (1000.0, &["m", "metre", "metres", "meter", "meters"]),
    (25.4, &["in", "in.", "inch", "inches", "\"", "''", "″", "”"]),
    (304.8, &["ft", "ft.", "foot", "feet", "'", "′"]),
];

const FRACTIONS: [(char, &str); 7] =
    [('¼', " 1/4"), ('½', " 1/2"), ('¾', " 3/4"), ('⅛', " 1/8"), ('⅜', " 3/8"), ('⅝', " 5/8"), ('⅞', " 7/8")];

/// The size of units in millimetres, where it is known.
#[derive(Debug, Clone, Copy, Default)]
pub struct Scale {
    /// The unit of a bare number, if that is not the unit of the result.
    pub bare: Option<f64>,
    /// The unit of the result.
    pub result: Option<f64>,
}

pub fn unit_named(name: &str) -> Option<f64> {
    UNITS.iter().find(|(_, names)| names.contains(&name)).map(|&(size, _)| size)
}

pub fn unit_names() -> impl Iterator<Item = &'static str> {
    UNITS.iter().map(|(_, names)| names[0])
}

/// The short name of the unit that has this many millimetres.
#[cfg(feature = "report")]
pub fn unit_name(size: f64) -> Option<&'static str> {
    UNITS.iter().find(|(known, _)| close(*known, size)).map(|(_, names)| names[0])
}

pub fn close(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-9 * one.abs().max(other.abs())
}

/// `value` as the type of `target`, or why it cannot be.
pub fn convert(value: &Datum, target: Target, scale: Scale) -> Result<Datum, &'static str> {
    match (target.data_type(), value) {
        (DataType::Label, Datum::Boolean(_)) => Err("is true or false, not a label"),
        (DataType::Label, _) => {
            let text = value.to_string();
            let label = target.term(&text).unwrap_or(&text);
            if label.chars().count() > 255 {
                Err("is too long for a label")
            } else {
                Ok(Datum::Text(label.into()))
            }
        }
        (DataType::Boolean, _) => match fold(&value.to_string()).as_str() {
            "true" | "yes" | "t" | "y" | ".t." | "1" | "ja" | "oui" | "wahr" | "waar" | "vrai" => {
                Ok(Datum::Boolean(true))
            }
            "false" | "no" | "f" | "n" | ".f." | "0" | "nee" | "nein" | "non" | "falsch" | "onwaar"
            | "faux" => Ok(Datum::Boolean(false)),
            _ => Err("is neither yes nor no"),
        },
        (DataType::Length, _) => length(value, scale).map(Datum::Real),
        (whole, _) => {
            let number = value.number().or_else(|| decimal(value.text()?.trim())).ok_or("is not a number")?;
            match positive(number)? {
                number if number.fract() != 0.0 || number > 1e15 => Err("is not a whole number"),
                number if whole == DataType::Integer && number > 999.0 => Err("has more than three digits"),
                number => Ok(Datum::Integer(number as i64)),
            }
        }
    }
}

pub fn length(value: &Datum, scale: Scale) -> Result<f64, &'static str> {
    let typed = || measure(value.text()?, scale.bare.or(scale.result));
    let parsed = value.number().map(|number| (number, None)).or_else(typed);
    let (number, written) = parsed.ok_or("is not a length that can be read in only one way")?;
    match (written.or(scale.bare), scale.result) {
        (None, _) => positive(number),
        (Some(from), Some(to)) => positive(tidy(number * from / to)),
        (Some(_), None) => Err("has a unit, but the model has no length unit to convert it to"),
    }
}

fn positive(number: f64) -> Result<f64, &'static str> {
    match number {
        0.0 => Err("is zero"),
        ..0.0 => Err("is negative"),
        _ if number.is_normal() => Ok(number),
        _ => Err("is out of range"),
    }
}

/// A number and the size of its unit, if one is written. `bare` is the unit of a number without.
fn measure(text: &str, bare: Option<f64>) -> Option<(f64, Option<f64>)> {
    let text = FRACTIONS.iter().fold(fold(text), |text, &(sign, digits)| text.replace(sign, digits));
    let text = text.replace('⁄', "/");
    let (number, unit) = text.split_at(text.rfind(|character: char| character.is_ascii_digit())? + 1);
    let unit = match unit.trim_start_matches('.').trim() {
        "" => None,
        name => Some(unit_named(name)?),
    };
    match number.split_once(['\'', '′']) {
        Some((feet, inches)) if unit == unit_named("in") => {
            let inches = mixed(inches.trim_start_matches([' ', '-']))?;
            Some((digits(feet.trim())? * 12.0 + inches, unit)).filter(|_| (0.0..12.0).contains(&inches))
        }
        Some(_) => None,
        // Unless it is in inches, 5/8 may as well be the sizes of two sides.
        None if number.contains('/') && !unit.or(bare).is_some_and(|size| close(size, 25.4)) => None,
        None => Some((mixed(number.trim())?, unit)),
    }
}

/// A decimal, a fraction of an inch, or a whole number and such a fraction.
fn mixed(text: &str) -> Option<f64> {
    let Some((before, denominator)) = text.split_once('/') else { return decimal(text) };
    let (whole, numerator) = before.rsplit_once([' ', '-']).unwrap_or(("0", before));
    let (whole, numerator, denominator) = (digits(whole.trim())?, digits(numerator)?, digits(denominator)?);
    let proper = numerator < denominator && [2.0, 4.0, 8.0, 16.0, 32.0, 64.0].contains(&denominator);
    proper.then(|| whole + numerator / denominator)
}

fn digits(text: &str) -> Option<f64> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// `number` to so many significant digits, and never coarser than whole numbers.
pub fn rounded(number: f64, digits: i32) -> f64 {
    if !number.is_normal() || number.abs() >= 1e15 {
        return number;
    }
    let scale = 10f64.powi((digits - 1 - number.abs().log10().floor() as i32).clamp(0, 12));
    (number * scale).round() / scale
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_mm(text: &str, target: Target) -> Option<Datum> {
        convert(&Datum::Text(text.into()), target, Scale { bare: None, result: Some(1.0) }).ok()
    }

    #[test]
    fn lengths_convert_where_that_is_exact() {
        for (text, mm) in [
            ("6,5", 6.5),
            (" 6 MM ", 6.0),
            ("6.", 6.0),
            ("0,375 in", 9.525),
            ("1/4\"", 6.35),
            ("¼″", 6.35),
            ("1 1/4 in", 31.75),
            ("1-1/2\"", 38.1),
            ("1'-6\"", 457.2),
            ("5cm", 50.0),
            ("4E-3 m", 4.0),
        ] {
            assert_eq!(in_mm(text, Target::Throat), Some(Datum::Real(mm)), "{text}");
        }
    }

    #[test]
    fn anything_that_could_be_misread_is_refused() {
        let texts =
            ["0", "-4", "-1/4\"", "1,250", "1.2.3", "5-6", "5 6", "a5", "5x100", "6/4\"", "1/0\"", "5/8 mm"];
        for text in texts.into_iter().chain(["5/8", "1e999", "nan", "inf", "6 kg", "see drawing"]) {
            assert_eq!(in_mm(text, Target::Throat), None, "{text}");
        }
        assert_eq!(in_mm("2.5", Target::Count), None);
        assert_eq!(in_mm("1350", Target::Process), None);
        assert_eq!(in_mm("maybe", Target::Staggered), None);
    }

    #[test]
    fn a_bare_fraction_is_a_length_in_a_model_in_inches() {
        assert_eq!(length(&Datum::Text("5/16".into()), Scale { bare: None, result: Some(25.4) }), Ok(0.3125));
    }

    #[test]
    fn each_type_takes_values_up_to_its_limit_and_no_further() {
        let fits = |text: &str, target| in_mm(text, target).is_some();
        assert_eq!(
            [255, 256, 300].map(|length| fits(&"x".repeat(length), Target::ProcessName)),
            [true, false, false]
        );
        assert_eq!(["999", "1000"].map(|text| fits(text, Target::Process)), [true, false]);
        assert_eq!(["1e15", "1e16"].map(|text| fits(text, Target::Count)), [true, false]);
        assert_eq!(["3/4 in", "4/4 in", "1'-6 mm"].map(|text| fits(text, Target::Leg)), [true, false, false]);
        assert_eq!(length(&Datum::Real(0.0), Scale::default()), Err("is zero"));
    }

    #[test]
    fn two_numbers_are_close_by_their_ratio_in_any_unit() {
        assert!(close(1e6, 1e6 + 1e-4) && !close(1e-6, 1.1e-6));
    }
}
