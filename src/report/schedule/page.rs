//! The schedule as a page.

use std::io::{self, Write};

use indexmap::IndexMap;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::columns::MAP_NUMBER;
use super::grid::{Heading, Table};
use super::rows::Schedule;
use crate::finding::safe;
use crate::report::html::list::{Item, list};
use crate::report::html::page::{file_rows, write};
use crate::report::sheet::Cell;
use crate::report::symbol::Symbol;
use crate::report::welds::seams;

/// The used columns, with those of one group together.
fn groups(table: &Table, used: &[usize]) -> Vec<Vec<usize>> {
    let mut groups = IndexMap::<_, Vec<usize>>::new();
    for &column in used.iter().filter(|&&column| Some(column) != table.column(MAP_NUMBER)) {
        let Heading { name, group, .. } = &table.headings[column];
        groups.entry(if group.is_empty() { name.as_str() } else { group }).or_default().push(column);
    }
    groups.into_values().collect()
}

/// For each group: the label, class, text and unit of its cells that have a value.
fn cells(table: &Table, row: &[Cell], groups: &[Vec<usize>]) -> Value {
    let cell = |&column: &usize| {
        let Heading { short, unit, group, .. } = &table.headings[column];
        let class = match row[column] {
            Cell::Empty => return None,
            Cell::Number(..) => "number",
            Cell::Open(_) => "open",
            Cell::Text(_) => "",
        };
        Some((if group.is_empty() { "" } else { short.as_str() }, class, row[column].rounded(), *unit))
    };
    Serde(groups.iter().map(|group| group.iter().filter_map(cell).collect::<Vec<_>>()).collect::<Vec<_>>())
        .into()
}

fn headings(table: &Table, groups: &[Vec<usize>]) -> Value {
    groups.iter().map(|group| Value::from(Serde(&table.headings[group[0]]))).collect()
}

pub fn write_schedule(schedule: &Schedule, out: &mut dyn Write) -> io::Result<()> {
    write(schedule.style, out, |templates| {
        let (table, totals) = (schedule.table(true), schedule.totals());
        let used = table.used();
        let (shown, summed) = (groups(&table, &used), groups(&totals, &totals.used()));
        let welds = list(&Vec::from_iter(0..table.count), |&row| {
            let entry = schedule.sorted(row);
            let symbol = templates.symbol(&Symbol::of(entry.weld.weld(), schedule.style))?;
            let values = context! { symbol, number => safe::line(&entry.map_number()).into_owned(), cells => cells(&table, &(table.row)(row), &shown) };
            let status = if entry.is_in_doubt() { "has open values" } else { "settled" };
            Ok(Item {
                html: templates.render("row.html", values)?,
                tags: vec![("Status", status.to_owned()), ("Seam", seams(entry.weld.weld()))],
            })
        })?;
        let notes = schedule
            .notes()
            .into_iter()
            .chain(schedule.advice())
            .map(|note| safe::line(&note).replace('`', ""));
        let values = context! {
            title => "Weld schedule",
            files => file_rows(schedule.run),
            has_symbols => table.count > 0,
            count => table.count,
            open => schedule.in_doubt(),
            notes => notes.collect::<Value>(),
            headings => headings(&table, &shown),
            unused => table.unused(&used),
            total_headings => headings(&totals, &summed),
            totals => totals.rows().map(|row| cells(&totals, &row, &summed)).collect::<Value>(),
            welds => welds.into_value(),
        };
        templates.render("schedule.html", values)
    })
}
