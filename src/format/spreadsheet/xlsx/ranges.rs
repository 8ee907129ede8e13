//! Grows the filter, the Excel table and the print area over new rows and columns, so that sorting
//! cannot part a row, and printing leaves none out.

use rustc_hash::FxHashSet;

use super::cells::encode_text;
use super::changes::{NewValue, SheetChanges, TableGrowth};
use crate::error::{Error, Result};
use crate::format::edit::Splice;
use crate::format::spreadsheet::address::{Address, Area};
use crate::format::spreadsheet::sheet::Sheet;
use crate::format::xml::Element;

impl TableGrowth {
    fn grow(&self, area: Area) -> Area {
        area.reaching(Address { row: self.last_row.unwrap_or(0), column: self.last_column.unwrap_or(0) })
    }

    /// The splice that grows the `ref` of an element, if that range starts at the headings or above.
    pub(super) fn of_element(&self, element: Element) -> Option<Splice> {
        let area = Area::parse(element.value("ref")?).filter(|area| area.first.row <= self.heading.row)?;
        Some(self.grow(area))
            .filter(|grown| *grown != area)
            .map(|grown| element.setting("ref", &grown.to_string()))
    }

    /// The splices for the names that hold the filter and the print area of the sheet at `tab`.
    pub(super) fn of_names(&self, workbook: Element, tab: usize) -> Vec<Splice> {
        let names = workbook.child("definedNames").into_iter().flat_map(Element::children);
        let own = names.filter(|name| {
            name.value("localSheetId") == Some(&tab.to_string())
                && matches!(name.value("name"), Some("_xlnm._FilterDatabase" | "_xlnm.Print_Area"))
        });
        // Of a print area in several parts, the last one grows.
        let grown = |name: Element| {
            let inner = name.inner()?;
            let start = inner.start + name.document()[inner.clone()].rfind('!')? + 1;
            let area = Area::parse(&name.document()[start..inner.end])
                .filter(|area| area.last.row >= self.heading.row)?;
            Some(Splice::new(start..inner.end, self.grow(area).absolute()))
        };
        own.filter_map(grown).collect()
    }

    /// The splices for the part of an Excel table, if that is the table which has grown.
    pub(super) fn of_table(
        &self,
        table: Element,
        sheet: &Sheet,
        changes: &SheetChanges,
    ) -> Result<Vec<Splice>> {
        let Some(area) = table.value("ref").and_then(Area::parse).filter(|area| area.contains(self.heading))
        else {
            return Ok(Vec::new());
        };
        let name = table.value("displayName").unwrap_or_default();
        if self.last_row.is_some() && table.value("totalsRowCount").is_some_and(|count| count != "0") {
            return Err(Error::new(format!(
                "the table {name} ends in a total row, so it cannot grow over the new rows; turn its total row off"
            )));
        }
        let mut splices: Vec<_> = [Some(table), table.child("autoFilter")]
            .into_iter()
            .flatten()
            .filter_map(|element| self.of_element(element))
            .collect();
        let new_columns = area.last.column + 1..=self.grow(area).last.column;
        let Some(columns) = table.child("tableColumns").filter(|_| !new_columns.is_empty()) else {
            return Ok(splices);
        };

        // Excel takes a table for damaged unless each column has the unique text of its heading as its name.
        let mut taken: FxHashSet<_> =
            columns.children().filter_map(|column| column.value("name")).map(str::to_lowercase).collect();
        let highest_id =
            columns.children().filter_map(|column| column.value("id")?.parse::<u32>().ok()).max();
        let mut entries = Vec::new();
        for (id, column) in (u64::from(highest_id.unwrap_or(0)) + 1..).zip(new_columns) {
            let address = Address { row: area.first.row, column };
            let heading = match changes.cell(address).and_then(|change| change.value.as_ref()) {
                Some(NewValue::Text(text)) => Some(text.clone()),
                _ => sheet.cell(address).map(|cell| cell.verbatim().into_owned()),
            };
            let heading = heading.filter(|heading| taken.insert(heading.to_lowercase())).ok_or_else(|| {
                Error::new(format!("the table {name} must grow over {address}, which has no heading of its own; give it one"))
            })?;
            let heading = encode_text(&heading).replace('\n', "_x000a_");
            entries.push(format!(r#"<{}tableColumn id="{id}" name="{heading}"/>"#, table.prefix()));
        }
        splices.push(columns.setting("count", &(columns.children().count() + entries.len()).to_string()));
        splices.push(columns.appending(&entries.concat()));
        Ok(splices)
    }
}
