//! Lengths and masses in the reader's units: in full, and rounded as a shop does.

use super::layout::Units;
use crate::weld::INCH_ROUNDING;
use crate::weld::conversion::rounded;

const KILOGRAMS_IN_A_POUND: f64 = 0.453_592_37;

impl Units {
    pub(crate) fn name(self) -> &'static str {
        if self == Self::In { "in" } else { "mm" }
    }

    pub(crate) fn millimetres(self) -> f64 {
        if self == Self::In { 25.4 } else { 1.0 }
    }

    /// Converts a length to this unit, and rounds away the noise of the conversion.
    pub(crate) fn length(self, millimetres: f64) -> f64 {
        rounded(millimetres / self.millimetres(), 6)
    }

    pub(crate) fn mass(self, kilograms: f64) -> f64 {
        kilograms / if self == Self::In { KILOGRAMS_IN_A_POUND } else { 1.0 }
    }

    /// A size that is given in millimetres, as a drawing has it.
    pub(crate) fn size(self, millimetres: f64) -> String {
        Rounding::Size(self).text(self.length(millimetres))
    }
}

/// How a number is shown to people. Spreadsheets keep all of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    None,
    /// What is welded to, and so keeps its tenths.
    Size(Units),
    /// What is measured with a tape.
    Length(Units),
    /// A volume or a mass.
    Amount,
}

impl Rounding {
    /// A size in inches reads as the sixteenth that its exporter rounded to 0.1 mm.
    fn snapped(self, number: f64) -> f64 {
        let sixteenth = (number * 16.0).round() / 16.0;
        let is_rounded = self == Self::Size(Units::In)
            && sixteenth > 0.0
            && (number - sixteenth).abs() * 25.4 <= INCH_ROUNDING;
        if is_rounded { sixteenth } else { number }
    }

    /// So many sixty-fourths of an inch, if the number is that and not whole.
    pub fn sixty_fourths(self, number: f64) -> Option<u64> {
        let number = self.snapped(number);
        let parts = (number * 64.0).round();
        let is_exact = (number * 64.0 - parts).abs() <= 5e-6 * parts && (1.0..1e9).contains(&parts);
        (matches!(self, Self::Size(Units::In) | Self::Length(Units::In)) && is_exact && parts % 64.0 != 0.0)
            .then_some(parts as u64)
    }

    /// The decimals to show, unless that is all of them.
    pub fn decimals(self, number: f64) -> Option<i32> {
        let significant = |digits: i32| {
            if number.is_normal() {
                (digits - 1 - number.abs().log10().floor() as i32).clamp(0, 9)
            } else {
                0
            }
        };
        match self {
            Self::None => None,
            Self::Size(Units::In) => Some(significant(3).max(3)),
            Self::Size(_) => Some(significant(3).max(1)),
            Self::Length(Units::In) => Some(2),
            Self::Length(_) => Some(0),
            Self::Amount => Some(significant(3)),
        }
    }

    pub fn text(self, number: f64) -> String {
        let number = self.snapped(number);
        if let Some(parts) = self.sixty_fourths(number) {
            let shift = parts.trailing_zeros();
            let fraction = format!("{}/{}", (parts % 64) >> shift, 64 >> shift);
            return if parts < 64 { fraction } else { format!("{} {fraction}", parts / 64) };
        }
        let scale =
            self.decimals(number).filter(|_| number.abs() < 1e15).map(|decimals| 10f64.powi(decimals));
        // Adding zero takes the sign off a zero.
        (scale.map_or(number, |scale| (number * scale).round() / scale) + 0.0).to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_is_rounded_and_a_size_is_not_changed() {
        assert_eq!(
            [10.8158, -0.2, 1250.5].map(|length| Rounding::Length(Units::Mm).text(length)),
            ["11", "0", "1251"]
        );
        assert_eq!(
            [3.5, 6.35, 152.4, 4.242_64].map(|size| Units::Mm.size(size)),
            ["3.5", "6.35", "152.4", "4.24"]
        );
    }

    #[test]
    fn inches_are_fractions_where_that_is_exact_or_rounded_to_a_tenth_of_a_millimetre() {
        assert_eq!(
            [3.2, 4.8, 6.4, 7.9, 25.45, 6.0].map(|size| Units::In.size(size)),
            ["1/8", "3/16", "1/4", "5/16", "1", "0.236"]
        );
        assert_eq!(
            [7.9375, 38.1, 50.8, 8.0].map(|size| Units::In.size(size)),
            ["5/16", "1 1/2", "2", "0.315"]
        );
    }
}
