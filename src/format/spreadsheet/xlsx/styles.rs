//! The formats of a workbook's cells: how they show a number, and new ones for the cells that we write.

use indexmap::IndexSet;
use quick_xml::escape::escape;
use ssfmt::{DateSystem, FormatOptions, NumberFormat};

use super::changes::Highlight;
use crate::error::Result;
use crate::format::edit::{Patch, Splice, pieces};
use crate::format::spreadsheet::sheet::Content;
use crate::format::xml::Element;

/// The fill of a cell whose value is open, as red, green and blue.
pub const HIGHLIGHT_COLOUR: u32 = 0xFF_E6_99;
/// A workbook's own number formats have ids from this one on.
const FIRST_CUSTOM_FORMAT: u32 = 164;
/// The last day of the year 9999.
const LAST_DATE: f64 = 2_958_465.0;

/// A workbook's cell formats, by the index that a cell's `s` attribute gives.
#[derive(Debug, Default, Clone)]
pub struct Styles {
    styles: Vec<CellFormat>,
    options: FormatOptions,
    /// The formats that edits have asked for, which follow the workbook's own.
    derived: IndexSet<DerivedFormat>,
}

#[derive(Debug, Clone)]
struct CellFormat {
    number_format: String,
    /// The parsed number format, if it can hide what a number is: a date, a percentage or leading zeros.
    misleading: Option<NumberFormat>,
    is_highlighted: bool,
}

/// A cell format of the workbook, with another number format or highlight.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct DerivedFormat {
    base: usize,
    number_format: Option<&'static str>,
    highlight: Option<Highlight>,
}

fn list<'t>(root: Element<'t>, name: &str) -> impl Iterator<Item = Element<'t>> + use<'t> {
    root.child(name).into_iter().flat_map(Element::children)
}

fn index(element: Element, attribute: &str) -> u32 {
    element.value(attribute).and_then(|text| text.parse().ok()).unwrap_or(0)
}

fn is_highlight(fill: Element) -> bool {
    let colour = fill.child("patternFill").and_then(|pattern| pattern.child("fgColor")?.value("rgb"));
    colour
        .and_then(|text| u32::from_str_radix(text, 16).ok())
        .is_some_and(|rgb| rgb & 0xFF_FF_FF == HIGHLIGHT_COLOUR)
}

/// The built-in dates that each country shows in its own way are read as ISO 8601 has them.
fn built_in_format(id: u32) -> &'static str {
    match id {
        14 | 27..=31 | 34..=36 | 50..=58 => "yyyy-mm-dd",
        22 => "yyyy-mm-dd hh:mm",
        _ => ssfmt::format_code_from_id(id).unwrap_or("General"),
    }
}

impl Styles {
    pub fn read(root: Element, date_system: DateSystem) -> Self {
        let custom: rustc_hash::FxHashMap<_, _> = list(root, "numFmts")
            .filter_map(|format| Some((index(format, "numFmtId"), format.value("formatCode")?)))
            .collect();
        let highlights: Vec<_> = list(root, "fills").map(is_highlight).collect();
        let style = |format: Element| {
            let id = index(format, "numFmtId");
            let code = custom.get(&id).copied().unwrap_or_else(|| built_in_format(id));
            let can_mislead = |parsed: &NumberFormat| {
                parsed.is_date_format() || parsed.is_percentage() || code.contains("00")
            };
            CellFormat {
                number_format: code.to_owned(),
                misleading: Some(code)
                    .filter(|code| code.len() < 256)
                    .and_then(|code| NumberFormat::parse(code).ok())
                    .filter(can_mislead),
                is_highlighted: highlights.get(index(format, "fillId") as usize) == Some(&true),
            }
        };

        let options = FormatOptions { date_system, ..FormatOptions::default() };
        Self { styles: list(root, "cellXfs").map(style).collect(), options, derived: IndexSet::new() }
    }

    /// What a cell of this format holds, if it stores `number`.
    pub fn content(&self, style: usize, number: f64) -> Content {
        let Some(format) = self.styles.get(style).and_then(|style| style.misleading.as_ref()) else {
            return Content::Number(number);
        };
        let is_in_range =
            if format.is_date_format() { (0.0..=LAST_DATE).contains(&number) } else { number.abs() < 1e15 };
        let has_leading_zero = |shown: &str| matches!(shown.as_bytes(), [b'0', b'0'..=b'9', ..]);
        match is_in_range.then(|| format.try_format(number, &self.options).ok()).flatten() {
            Some(shown) if format.is_date_format() => Content::Date(shown.into()),
            Some(shown) if format.is_percentage() || has_leading_zero(&shown) => {
                Content::Formatted { number, shown: shown.into() }
            }
            _ => Content::Number(number),
        }
    }

    /// The index of the format that is `base` with this highlight. It gets `number_format` too, unless a
    /// person has chosen one for the cell that still shows a number as what it is.
    pub fn derive(
        &mut self,
        base: usize,
        number_format: Option<&'static str>,
        highlight: Option<Highlight>,
    ) -> usize {
        let Some(style) = self.styles.get(base) else { return base };
        let code = &style.number_format;
        let is_plain = code.eq_ignore_ascii_case("General") || code.chars().all(|sign| "0.@".contains(sign));
        let misleads = code.contains("?/")
            || style
                .misleading
                .as_ref()
                .is_some_and(|format| format.is_date_format() || format.is_percentage());
        let derived = DerivedFormat {
            base,
            number_format: number_format
                .filter(|wanted| (is_plain || misleads) && !wanted.eq_ignore_ascii_case(code)),
            highlight: highlight.filter(|&highlight| (highlight == Highlight::Open) != style.is_highlighted),
        };
        if derived.number_format.is_none() && derived.highlight.is_none() {
            return base;
        }
        self.styles.len() + self.derived.insert_full(derived).0
    }

    /// The splices that add the derived formats to the part that these were read from.
    pub fn additions(&self, root: Element) -> Result<Vec<Splice>> {
        let Some(cell_formats) = root.child("cellXfs").filter(|_| !self.derived.is_empty()) else {
            return Ok(Vec::new());
        };
        let (prefix, mut splices) = (root.prefix(), Vec::new());
        let mut append = |parent: Element, entries: Vec<String>| {
            splices.push(parent.setting("count", &(parent.children().count() + entries.len()).to_string()));
            splices.push(parent.appending(&entries.concat()));
        };

        let codes: IndexSet<_> = self.derived.iter().filter_map(|derived| derived.number_format).collect();
        let highest_id = list(root, "numFmts").map(|format| index(format, "numFmtId")).max();
        let first_id = highest_id.map_or(0, |id| id.saturating_add(1)).max(FIRST_CUSTOM_FORMAT) as usize;
        let number_formats: Vec<_> = (first_id..)
            .zip(&codes)
            .map(|(id, code)| format!(r#"<{prefix}numFmt numFmtId="{id}" formatCode="{}"/>"#, escape(*code)))
            .collect();

        let highlight_fill = list(root, "fills").position(is_highlight);
        let needs_fill = highlight_fill.is_none()
            && self.derived.iter().any(|derived| derived.highlight == Some(Highlight::Open));
        if let Some(fills) = root.child("fills").filter(|_| needs_fill) {
            let pattern = format!(
                r#"<{prefix}patternFill patternType="solid"><{prefix}fgColor rgb="FF{HIGHLIGHT_COLOUR:06X}"/></{prefix}patternFill>"#
            );
            append(fills, vec![format!("<{prefix}fill>{pattern}</{prefix}fill>")]);
        }
        let highlight_fill = highlight_fill.unwrap_or_else(|| list(root, "fills").count());

        let bases: Vec<_> = cell_formats.children().collect();
        let spell = |derived: &DerivedFormat| {
            let (base, mut attributes) = (bases[derived.base], Vec::new());
            if let Some(place) = derived.number_format.and_then(|code| codes.get_index_of(code)) {
                attributes.extend([("numFmtId", first_id + place), ("applyNumberFormat", 1)]);
            }
            match derived.highlight {
                Some(Highlight::Open) => attributes.extend([("fillId", highlight_fill), ("applyFill", 1)]),
                // Some highlighted cells are bold too.
                Some(Highlight::None) => attributes.extend([("fillId", 0), ("fontId", 0)]),
                None => {}
            }
            let changes = attributes.into_iter().map(|(name, value)| base.setting(name, &value.to_string()));
            let patch = Patch::new(vec![changes.collect()])?;
            let text =
                pieces(base.document().as_bytes(), base.span(), patch.splices()).collect::<Vec<_>>().concat();
            Ok(String::from_utf8_lossy(&text).into_owned())
        };
        append(cell_formats, self.derived.iter().map(spell).collect::<Result<_>>()?);

        match root.child("numFmts") {
            _ if number_formats.is_empty() => {}
            Some(existing) => append(existing, number_formats),
            None => {
                let (count, start) = (number_formats.len(), root.start_tag().end);
                let all = format!(
                    r#"<{prefix}numFmts count="{count}">{}</{prefix}numFmts>"#,
                    number_formats.concat()
                );
                splices.push(Splice::new(start..start, all));
            }
        }
        Ok(splices)
    }
}
