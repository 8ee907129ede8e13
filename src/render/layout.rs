//! What a reader chooses about the looks of a report.

use crate::error::Interface;
use crate::weld::conversion;

/// How a report, a schedule or a weld map is laid out. The default suits the model.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Layout {
    /// The unit of lengths. The default is inches for a model in inches or feet, and else millimetres.
    pub units: Option<Units>,
    /// The standard of the weld symbols. By default it is AWS for a model in inches or feet, and else ISO.
    pub symbols: Option<Symbols>,
    /// The sign between the fields of CSV.
    pub separator: u8,
    /// Whether numbers in CSV have a comma for their point.
    pub decimal_comma: bool,
    /// Whether text has the colours of a terminal.
    pub colour: bool,
    /// Whether advice speaks of flags, or of the page's controls.
    pub interface: Interface,
    /// Whether BCF snapshots show a weld on its parts, which needs the feature `map`. Otherwise they show its symbol.
    pub draws_parts: bool,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            units: None,
            symbols: None,
            separator: b',',
            decimal_comma: false,
            colour: false,
            interface: Interface::CommandLine,
            draws_parts: true,
        }
    }
}

/// The units that lengths and masses are shown in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Units {
    /// Millimetres and kilograms
    Mm,
    /// Inches and pounds
    In,
}

/// The standard that weld symbols follow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Symbols {
    /// ISO 2553, system A
    Iso,
    /// AWS A2.4
    Aws,
}

/// A layout's choices, made for some models.
#[derive(Debug, Clone, Copy)]
pub struct Style {
    pub units: Units,
    pub symbols: Symbols,
    pub interface: Interface,
}

impl Layout {
    /// `model_units` has the millimetres in the length unit of each model.
    pub(crate) fn style(&self, model_units: impl IntoIterator<Item = Option<f64>>) -> Style {
        let mut units = model_units.into_iter().flatten().peekable();
        let imperial = units.peek().is_some()
            && units.all(|size| matches!(conversion::unit_name(size), Some("in" | "ft")));
        let (units, symbols) = if imperial { (Units::In, Symbols::Aws) } else { (Units::Mm, Symbols::Iso) };
        Style {
            units: self.units.unwrap_or(units),
            symbols: self.symbols.unwrap_or(symbols),
            interface: self.interface,
        }
    }
}
