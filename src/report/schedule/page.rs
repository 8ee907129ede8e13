//! The schedule as a page.

use std::io::{self, Write};

use minijinja::value::Serde;
use minijinja::{Value, context};
use rayon::prelude::*;

use super::grid::{Heading, Table};
use super::rows::Schedule;
use crate::report::html::list::{self, Item, List};
use crate::report::html::page::{Result, file_rows, write};
use crate::report::html::symbol::Symbol;
use crate::report::sheet::Cell;
use crate::report::welds::seams;

/// The used columns, with those of one group together.
fn groups(table: &Table) -> Vec<Vec<usize>> {
    let group = |column: &usize| table.headings[*column].group;
    table
        .used()
        .chunk_by(|one, next| !group(one).is_empty() && group(one) == group(next))
        .map(<[usize]>::to_vec)
        .collect()
}

/// For each group: the label, class, text and unit of its cells that have a value.
fn cells(table: &Table, row: &[Cell], groups: &[Vec<usize>]) -> Value {
    let cell = |&column: &usize| {
        let Heading { short, unit, group, .. } = table.headings[column];
        let class = match row[column] {
            Cell::Empty => return None,
            Cell::Number(_) => "number",
            Cell::Open(_) => "open",
            Cell::Text(_) => "",
        };
        Some((if group.is_empty() { "" } else { short }, class, row[column].to_string(), unit))
    };
    Serde(groups.iter().map(|group| group.iter().filter_map(cell).collect::<Vec<_>>()).collect::<Vec<_>>())
        .into()
}

fn headings(table: &Table, groups: &[Vec<usize>]) -> Value {
    groups.iter().map(|group| Value::from(Serde(&table.headings[group[0]]))).collect()
}

pub fn write_schedule(schedule: &Schedule, out: &mut dyn Write) -> io::Result<()> {
    write(out, |templates| {
        let (Schedule { table, totals, .. }, mut list) = (schedule, List::default());
        let (used, summed) = (groups(table), groups(totals));
        for (welds, rows) in schedule.welds.chunks(list::BATCH).zip(table.rows.chunks(list::BATCH)) {
            let items = welds.par_iter().zip(rows).map(|(weld, row)| {
                let symbol = templates.symbol(&Symbol::of(weld, schedule.units))?;
                let status = if weld.has_open_values() { "has open values" } else { "settled" };
                let html =
                    templates.render("row.html", context! { symbol, cells => cells(table, row, &used) })?;
                Ok(Item { html, tags: vec![("Status", status.to_owned()), ("Seam", seams(weld))] })
            });
            items.collect::<Result<Vec<_>>>()?.into_iter().for_each(|item| list.add(item));
        }

        let values = context! {
            title => "Weld schedule",
            files => file_rows(schedule.run),
            unit => schedule.units.name(),
            count => schedule.welds.len(),
            open => schedule.welds.iter().filter(|weld| weld.has_open_values()).count(),
            notes => Serde(&schedule.notes),
            headings => headings(table, &used),
            unused => table.unused().join(", "),
            total_headings => headings(totals, &summed),
            totals => totals.rows.iter().map(|row| cells(totals, row, &summed)).collect::<Value>(),
            welds => list.into_value(),
        };
        templates.render("schedule.html", values)
    })
}
