//! Tells our headings from the shop's. A heading is ours only if it is exactly one of ours, apart from
//! letter case, spaces and a known unit.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::written_value::SheetUnit;
use crate::render::Units;
use crate::shop::columns::Column;
use crate::weld::conversion;

/// Ends the name of our column where the shop has one of that name.
const RENAMED: &str = "(reweld)";

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OurHeading {
    pub column: Column,
    pub unit: Option<SheetUnit>,
    pub is_renamed: bool,
}

pub fn renamed_heading(name: &str) -> String {
    format!("{name} {RENAMED}")
}

fn squeezed(text: &str) -> String {
    text.chars()
        .filter(|&sign| !sign.is_whitespace() && !"_\u{FEFF}".contains(sign))
        .flat_map(char::to_lowercase)
        .collect()
}

impl OurHeading {
    pub fn parse(heading: &str) -> Option<Self> {
        static COLUMNS: LazyLock<FxHashMap<String, Column>> =
            LazyLock::new(|| Column::all().map(|column| (squeezed(&column.name()), column)).collect());
        let text = Some(heading).filter(|heading| heading.len() < 100).map(squeezed)?;
        let (is_renamed, text) = (text.contains(RENAMED), text.replacen(RENAMED, "", 1));
        let Some((name, unit)) = text.strip_suffix([']', ')']).and_then(|rest| rest.split_once(['[', '(']))
        else {
            return Some(Self { column: *COLUMNS.get(&text)?, unit: None, is_renamed });
        };
        let column = *COLUMNS.get(name)?;
        Some(Self { column, unit: Some(unit_named(unit, column)?), is_renamed })
    }
}

fn unit_named(name: &str, column: Column) -> Option<SheetUnit> {
    // A code page that lacks ³ or ° leaves a question mark.
    let is_named = |units: &Units| {
        let own = column.unit_name(*units);
        !own.is_empty()
            && [own.to_owned(), own.replace('³', "3").replace('°', "deg"), own.replace(['³', '°'], "?")]
                .contains(&name.to_owned())
    };
    let of_length = || match conversion::unit_named(name).filter(|_| column.is_length())? {
        1.0 => Some(SheetUnit::Of(Units::Mm)),
        25.4 => Some(SheetUnit::Of(Units::In)),
        other => Some(SheetUnit::Other(other)),
    };
    [Units::Mm, Units::In].into_iter().find(is_named).map(SheetUnit::Of).or_else(of_length)
}

/// Whether the texts of a row are the headings of a schedule: they say which weld a row is for, and
/// something of it.
pub fn are_headings(texts: &mut dyn Iterator<Item = &str>) -> bool {
    let could_be_key =
        |text: &&str| text.len() < 32 && text.trim_start().starts_with(['g', 'G', 'r', 'R', '\u{FEFF}']);
    let column = |text: &&str| OurHeading::parse(text).map(|heading| heading.column);
    let texts: smallvec::SmallVec<[_; 64]> = texts.collect();
    texts
        .iter()
        .filter(|text| could_be_key(text))
        .filter_map(column)
        .any(|column| matches!(column, Column::GlobalId | Column::Trace))
        && texts.iter().filter_map(column).any(|column| column.takes_answers() || column == Column::MapNumber)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::weld::Target;

    #[test]
    fn a_heading_is_ours_only_apart_from_case_spaces_and_a_known_unit() {
        let read =
            |text| OurHeading::parse(text).map(|heading| (heading.column, heading.unit, heading.is_renamed));
        let leg = Column::value(Target::Leg);
        assert_eq!(read(" weld leg length (IN)"), Some((leg, Some(SheetUnit::Of(Units::In)), false)));
        assert_eq!(read("WeldLegLength [cm]"), Some((leg, Some(SheetUnit::Other(10.0)), false)));
        assert_eq!(read("Piece (reweld)"), Some((Column::Piece, None, true)));
        for theirs in [
            "Process (actual)",
            "WeldLegLength (measured)",
            "Process [mm]",
            "WPS?",
            "Mass [t]",
            "Name (welder)",
        ] {
            assert_eq!(read(theirs), None, "{theirs}");
        }
    }
}
