//! The value of a property, apart from how a file spells it.

use std::fmt;
use std::sync::Arc;

/// The value of a property.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Datum {
    /// A label or other text.
    Text(Arc<str>),
    /// True or false.
    Boolean(bool),
    /// A count or a process number.
    Integer(i64),
    /// A length, or another real number.
    Real(f64),
}

impl Datum {
    pub(crate) fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Real(number) => Some(number),
            _ => None,
        }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => text.fmt(out),
            Self::Boolean(truth) => truth.fmt(out),
            Self::Integer(number) => number.fmt(out),
            Self::Real(number) => number.fmt(out),
        }
    }
}

/// A truth as a schedule has it.
#[cfg(feature = "report")]
pub fn yes_or_no(truth: bool) -> &'static str {
    if truth { "yes" } else { "no" }
}

/// The form in which names and labels are compared: no letter case, no spaces around.
pub fn fold(name: &str) -> String {
    with_plain_spaces(name).to_lowercase()
}

/// A text without spaces around it, and with one plain space wherever it has a tab, a no-break space or several.
pub fn with_plain_spaces(text: &str) -> std::borrow::Cow<'_, str> {
    let text = text.trim();
    match text.contains(|sign: char| sign.is_whitespace() && sign != ' ') || text.contains("  ") {
        true => text.split_whitespace().collect::<Vec<_>>().join(" ").into(),
        false => text.into(),
    }
}

/// A key that sorts names as people do: `B2` before `B10`.
#[cfg(feature = "report")]
pub fn natural(name: &str) -> String {
    let characters: Vec<_> = name.to_lowercase().chars().collect();
    let runs = characters.chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit());
    runs.map(|run| {
        if run[0].is_ascii_digit() {
            format!("{:0>12}", String::from_iter(run))
        } else {
            String::from_iter(run)
        }
    })
    .collect()
}

/// Drops the noise that arithmetic leaves in the last digits: 3/8 in is 9.525 mm.
pub fn tidy(number: f64) -> f64 {
    if (number * 1024.0).fract() == 0.0 { number } else { format!("{number:.11e}").parse().unwrap_or(number) }
}

/// A number with a decimal point or comma. `1,250` is refused: it may be 1250.
pub fn decimal(text: &str) -> Option<f64> {
    let grouped =
        |(whole, part): (&str, &str)| part.len() == 3 && (1..=3).contains(&whole.len()) && whole != "0";
    let plain = text.bytes().all(|byte| b"0123456789.,+-eE".contains(&byte));
    (plain && !text.trim_start_matches(['-', '+']).split_once(',').is_some_and(grouped))
        .then(|| text.replace(',', ".").parse().ok())?
}
