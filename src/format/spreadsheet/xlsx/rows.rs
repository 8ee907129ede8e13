//! Splices changed cells, and new rows, into the XML of a worksheet.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cells::{RowSpans, column_of, encode_text};
use super::changes::{CellChange, Highlight, NewValue, RowChange};
use super::columns::ColumnRuns;
use super::package::parse;
use super::styles::Styles;
use crate::error::{Error, Result};
use crate::format::edit::Splice;
use crate::format::spreadsheet::address::{Address, Area};
use crate::format::xml::Element;

/// The number format that keeps a size such as 5/16 from being taken for a date.
const TEXT_FORMAT: &str = "@";

pub struct RowEditor<'e> {
    /// The whole worksheet.
    pub xml: &'e str,
    pub spans: &'e RowSpans,
    /// The namespace prefix of the worksheet's elements, with its colon.
    pub prefix: &'e str,
    pub columns: &'e ColumnRuns,
    pub styles: &'e mut Styles,
    /// The formats of the rows that new cells are modelled on, by row and then by column.
    pub pattern_rows: FxHashMap<u32, BTreeMap<u32, usize>>,
}

/// The `c` elements of a row, by column.
fn cells_of(row: Element<'_>) -> Result<BTreeMap<u32, Element<'_>>> {
    let (mut cells, mut following) = (BTreeMap::new(), 0);
    for cell in row.children().filter(|child| child.name() == "c") {
        let column = column_of(cell.value("r"), following)?;
        cells.insert(column, cell);
        following = column + 1;
    }
    Ok(cells)
}

fn style_of(element: Element) -> Option<usize> {
    element.value("s")?.parse().ok()
}

impl RowEditor<'_> {
    fn span_of(&self, number: u32) -> Option<Range<usize>> {
        let index = self.spans.rows.binary_search_by_key(&number, |row| row.number).ok()?;
        Some(self.spans.rows[index].span.clone())
    }

    /// The splices for one row. A row that does not exist yet goes between its neighbours.
    pub fn change(&mut self, change: &RowChange) -> Result<Vec<Splice>> {
        let Some(span) = self.span_of(change.number) else {
            let next = self.spans.rows.partition_point(|row| row.number < change.number);
            let place = self.spans.rows.get(next).map_or(self.spans.all.end, |row| row.span.start);
            let cells = change.cells.iter().map(|cell| self.new_cell(change.number, cell, None));
            let (cells, prefix) = (cells.collect::<Result<String>>()?, self.prefix);
            let row = format!(r#"<{prefix}row r="{}">{cells}</{prefix}row>"#, change.number + 1);
            return Ok(vec![Splice::new(place..place, row)]);
        };
        let tree = parse(&self.xml[span.clone()], "a row")?;
        let (row, mut splices, mut at_end) = (tree.root(), Vec::new(), String::new());
        let cells = cells_of(row)?;
        let row_style = style_of(row).filter(|_| matches!(row.value("customFormat"), Some("1" | "true")));
        for cell in &change.cells {
            match cells.range(cell.column..).next() {
                Some((&column, &existing)) if column == cell.column => {
                    splices.extend(self.changed_cell(change.number, cell, existing)?)
                }
                Some((_, next)) => {
                    let place = next.span().start;
                    splices.push(Splice::new(place..place, self.new_cell(change.number, cell, row_style)?));
                }
                None => at_end.push_str(&self.new_cell(change.number, cell, row_style)?),
            }
        }
        // `spans` says which columns have cells. It is only a hint, which must not be too narrow.
        if let Some(last) = change.cells.last().filter(|_| row.value("spans").is_some()) {
            let last = cells.keys().fold(last.column, |most, &column| most.max(column));
            splices.push(row.setting("spans", &format!("1:{}", last + 1)));
        }
        match cells.values().next_back() {
            _ if at_end.is_empty() => {}
            Some(last) => splices.push(Splice::new(last.span().end..last.span().end, at_end)),
            None => splices.push(row.appending(&at_end)),
        }
        Ok(splices.into_iter().map(|splice| splice.shifted(span.start)).collect())
    }

    /// The splices that take the stored results out of the formulas in these columns of a row.
    pub fn forget_results(&self, number: u32, columns: &[u32]) -> Result<Vec<Splice>> {
        let Some(span) = self.span_of(number) else { return Ok(Vec::new()) };
        let tree = parse(&self.xml[span.clone()], "a row")?;
        let cells = cells_of(tree.root())?;
        let formulas =
            columns.iter().filter_map(|column| cells.get(column)).filter(|cell| cell.child("f").is_some());
        let results = formulas.filter_map(|cell| cell.child("v"));
        Ok(results.map(|result| Splice::new(result.span(), "").shifted(span.start)).collect())
    }

    fn changed_cell(&mut self, row: u32, change: &CellChange, existing: Element) -> Result<Option<Splice>> {
        let (address, old_style) = (Address { row, column: change.column }, style_of(existing).unwrap_or(0));
        let style = self.style(old_style, change);
        let Some(value) = &change.value else {
            return Ok((style != old_style).then(|| existing.setting("s", &style.to_string())));
        };
        let range = existing.child("f").and_then(|formula| Area::parse(formula.value("ref")?));
        if let Some(range) = range.filter(|range| range.first != range.last) {
            return Err(Error::new(format!(
                "{address} must change, but holds the formula of all of {range}; paste those cells as values"
            )));
        }
        Ok(Some(Splice::new(existing.span(), self.spell(address, style, value))))
    }

    fn new_cell(&mut self, row: u32, change: &CellChange, row_style: Option<usize>) -> Result<String> {
        let mut pattern = None;
        if let Some([one, other]) = change.like {
            pattern = self.style_at(one)?.filter(|&style| self.style_at(other) == Ok(Some(style)));
        }
        let base = pattern.or(row_style).or_else(|| self.columns.style(change.column)).unwrap_or(0);
        let (style, value) = (self.style(base, change), change.value.as_ref().unwrap_or(&NewValue::Empty));
        let is_needless = *value == NewValue::Empty && style == 0;
        Ok(if is_needless {
            String::new()
        } else {
            self.spell(Address { row, column: change.column }, style, value)
        })
    }

    fn style_at(&mut self, address: Address) -> Result<Option<usize>> {
        if !self.pattern_rows.contains_key(&address.row) {
            let mut styles = BTreeMap::new();
            if let Some(span) = self.span_of(address.row) {
                let tree = parse(&self.xml[span], "a row")?;
                let cells = cells_of(tree.root())?.into_iter();
                styles.extend(cells.filter_map(|(column, cell)| Some((column, style_of(cell)?))));
            }
            self.pattern_rows.insert(address.row, styles);
        }
        Ok(self.pattern_rows.get(&address.row).and_then(|styles| styles.get(&address.column)).copied())
    }

    fn style(&mut self, base: usize, change: &CellChange) -> usize {
        let number_format = match (&change.value, change.highlight) {
            (Some(NewValue::Number { format, .. }), _) => Some(*format),
            (Some(_), Some(Highlight::Open)) => Some(TEXT_FORMAT),
            _ => None,
        };
        self.styles.derive(base, number_format, change.highlight)
    }

    /// Text is written into the cell itself, so that the shared strings stay as they are.
    fn spell(&self, address: Address, style: usize, value: &NewValue) -> String {
        let x = self.prefix;
        let start = if style == 0 {
            format!(r#"<{x}c r="{address}""#)
        } else {
            format!(r#"<{x}c r="{address}" s="{style}""#)
        };
        match value {
            NewValue::Empty => start + "/>",
            NewValue::Number { value, .. } => format!("{start}><{x}v>{value}</{x}v></{x}c>"),
            NewValue::Text(text) => format!(
                r#"{start} t="inlineStr"><{x}is><{x}t xml:space="preserve">{}</{x}t></{x}is></{x}c>"#,
                encode_text(text)
            ),
        }
    }
}
