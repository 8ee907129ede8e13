//! Shows, hides and widens the columns of a worksheet.

use super::changes::ColumnChange;
use crate::format::edit::Splice;
use crate::format::xml::Element;

/// A `col` element: the columns from `first` to `last`, counted from 0, and its other attributes.
#[derive(Clone)]
struct ColumnRun {
    first: u32,
    last: u32,
    attributes: Vec<(String, String)>,
}

impl ColumnRun {
    fn read(element: Element) -> Option<Self> {
        let bound = |name| element.value(name)?.parse::<u32>().ok()?.checked_sub(1);
        let others = element.attributes().iter().filter(|found| !["min", "max"].contains(&found.name));
        let attributes =
            others.map(|found| (found.name.to_owned(), element.document()[found.span.clone()].to_owned()));
        Some(Self { first: bound("min")?, last: bound("max")?, attributes: attributes.collect() })
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| &**value)
    }

    fn set(&mut self, name: &str, value: Option<String>) {
        self.attributes.retain(|(known, _)| known != name);
        self.attributes.extend(value.map(|value| (name.to_owned(), value)));
    }
}

pub struct ColumnRuns(Vec<ColumnRun>);

impl ColumnRuns {
    pub fn read(worksheet: Element) -> Self {
        Self(
            worksheet
                .child("cols")
                .into_iter()
                .flat_map(Element::children)
                .filter_map(ColumnRun::read)
                .collect(),
        )
    }

    fn place_of(&self, column: u32) -> Option<usize> {
        self.0.iter().position(|run| (run.first..=run.last).contains(&column))
    }

    /// The format of the column's cells that have none of their own.
    pub fn style(&self, column: u32) -> Option<usize> {
        self.0[self.place_of(column)?].get("style")?.parse().ok()
    }

    /// The splice that makes the changes, unless the columns are like that already.
    pub fn changed(mut self, worksheet: Element, changes: &[ColumnChange]) -> Option<Splice> {
        let is_needed = |change: &&ColumnChange| {
            let is_hidden = self
                .place_of(change.column)
                .is_some_and(|place| matches!(self.0[place].get("hidden"), Some("1" | "true")));
            change.width.is_some() || change.is_hidden != is_hidden
        };
        let needed: Vec<_> = changes.iter().filter(is_needed).collect();
        needed.first()?;
        needed.into_iter().for_each(|change| self.apply(change));
        self.0.sort_by_key(|run| run.first);
        let prefix = worksheet.prefix();
        let spell = |run: &ColumnRun| {
            let others: String =
                run.attributes.iter().map(|(name, value)| format!(r#" {name}="{value}""#)).collect();
            format!(r#"<{prefix}col min="{}" max="{}"{others}/>"#, run.first + 1, run.last + 1)
        };
        let text = format!("<{prefix}cols>{}</{prefix}cols>", self.0.iter().map(spell).collect::<String>());
        let before_cells = worksheet.child("sheetData")?.span().start;
        Some(Splice::new(worksheet.child("cols").map_or(before_cells..before_cells, Element::span), text))
    }

    /// Takes the column out of its run, and changes it alone.
    fn apply(&mut self, change: &ColumnChange) {
        const USUAL_WIDTH: f64 = 12.0;
        let column = change.column;
        let mut own = ColumnRun { first: column, last: column, attributes: Vec::new() };
        if let Some(run) = self.place_of(column).map(|place| self.0.remove(place)) {
            self.0.extend((run.first < column).then(|| ColumnRun { last: column - 1, ..run.clone() }));
            self.0.extend((run.last > column).then(|| ColumnRun { first: column + 1, ..run.clone() }));
            own.attributes = run.attributes;
        }
        let old_width =
            own.get("width").and_then(|width| width.parse().ok()).filter(|&width: &f64| width > 0.0);
        own.set("width", Some(change.width.or(old_width).unwrap_or(USUAL_WIDTH).to_string()));
        own.set("customWidth", Some("1".to_owned()));
        own.set("hidden", change.is_hidden.then(|| "1".to_owned()));
        self.0.push(own);
    }
}
