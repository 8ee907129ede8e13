//! The schedule for a terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::grid::Table;
use super::rows::Schedule;
use crate::report::safe;
use crate::report::sheet::Cell;

/// A longer text runs over its column, so that it does not widen every row.
const WIDEST: usize = 48;

pub fn write(schedule: &Schedule, only_totals: bool, out: &mut dyn Write) -> io::Result<()> {
    if schedule.welds.is_empty() {
        return writeln!(out, "No welds.");
    }
    if !only_totals {
        let used = schedule.table.used();
        // Remarks are long and repeat, so each stands once below, under a number.
        let (remarks, mut numbered) = (schedule.table.headings.len() - 1, indexmap::IndexSet::new());
        columns(&schedule.table, &used, out, &mut |column, cell| match cell.to_string() {
            text if column == remarks && !text.is_empty() => {
                format!("[{}]", numbered.insert_full(text).0 + 1)
            }
            text => text,
        })?;
        writeln!(out)?;
        (1..).zip(numbered).try_for_each(|(number, text)| writeln!(out, "[{number}] {text}"))?;
        let unused = schedule.table.unused();
        if !unused.is_empty() {
            writeln!(out, "Empty for every weld: {}.", unused.join(", "))?;
        }
        writeln!(out)?;
    }
    columns(&schedule.totals, &schedule.totals.used(), out, &mut |_, cell| cell.to_string())?;
    writeln!(out)?;
    schedule.notes.iter().try_for_each(|note| writeln!(out, "{}", safe::line(note)))
}

fn columns(
    table: &Table,
    used: &[usize],
    out: &mut dyn Write,
    text: &mut dyn FnMut(usize, &Cell) -> String,
) -> io::Result<()> {
    let mut layout = Vec::new();
    for &column in used {
        let heading = &table.headings[column];
        let widths = table.rows.iter().map(|row| text(column, &row[column]).width().min(WIDEST));
        let width = widths.chain([heading.short.width(), heading.unit.width()]).max().unwrap_or(0);
        layout.push((column, width, table.rows.iter().any(|row| matches!(row[column], Cell::Number(_)))));
    }
    let mut line = |text: &mut dyn FnMut(usize, usize) -> String| {
        let mut line = String::new();
        for &(column, width, is_numeric) in &layout {
            let text = text(column, width);
            let pad = " ".repeat(width.saturating_sub(text.width()));
            line.extend(if is_numeric { [&*pad, &text, "  "] } else { [&*text, &pad, "  "] });
        }
        writeln!(out, "{}", line.trim_end())
    };
    line(&mut |column, _| table.headings[column].short.to_owned())?;
    line(&mut |column, _| table.headings[column].unit.to_owned())?;
    line(&mut |_, width| "-".repeat(width))?;
    table.rows.iter().try_for_each(|row| line(&mut |column, _| text(column, &row[column])))
}
