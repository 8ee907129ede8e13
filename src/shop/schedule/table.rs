//! The schedule for a terminal.

use std::io::{self, Write};

use indexmap::IndexSet;
use unicode_width::UnicodeWidthStr;

use super::rows::{ScheduleColumn, ScheduleRows};
use crate::finding::safe;
use crate::render::cell::OutputCell;
use crate::render::table::Table;
use crate::shop::columns::Column;

/// A longer text runs over its column, so that it does not widen every row.
const WIDEST: usize = 48;

/// A terminal has no room for the method, which would bury the warnings.
const METHOD_ELSEWHERE: &str =
    "The schedule as HTML or XLSX says how lengths, volumes and masses are worked out.";

pub fn write_all(schedule: &ScheduleRows, out: &mut dyn Write) -> io::Result<()> {
    let (entries, mut all_columns) = (schedule.by_number(), schedule.columns_for_people());
    if entries.is_empty() {
        return write_totals(schedule, out);
    }
    all_columns.sort_by_key(|&column| column == ScheduleColumn::Ours(Column::Remarks));
    let (table, remarks) = (schedule.table(&entries, &all_columns), all_columns.len() - 1);
    // Remarks are long and repeat, so each stands once below, under a number.
    let (used, mut numbered) = (table.used(), IndexSet::new());
    columns(&table, &used, out, &mut |column, cell| match cell.rounded() {
        text if column == remarks && !text.is_empty() => format!("[{}]", numbered.insert_full(text).0 + 1),
        text => text,
    })?;
    writeln!(out)?;
    (1..).zip(numbered).try_for_each(|(number, text)| writeln!(out, "[{number}] {text}"))?;
    if !table.unused(&used).is_empty() {
        writeln!(out, "Empty for every weld: {}.", safe::line(&table.unused(&used)))?;
    }
    writeln!(out)?;
    write_totals(schedule, out)
}

/// Writes the totals. What a reader must not miss comes last, where a terminal shows it.
pub fn write_totals(schedule: &ScheduleRows, out: &mut dyn Write) -> io::Result<()> {
    if schedule.entries().len() == 0 {
        writeln!(out, "No welds.")?;
    } else {
        let totals = schedule.totals();
        columns(&totals, &totals.used(), out, &mut |_, cell| cell.rounded())?;
        writeln!(out, "\n{METHOD_ELSEWHERE}")?;
        schedule.rows_left_out().iter().try_for_each(|note| writeln!(out, "{note}"))?;
        writeln!(out)?;
    }
    schedule
        .news()
        .iter()
        .chain(&schedule.cautions())
        .try_for_each(|note| writeln!(out, "{}", safe::line(note)))
}

struct ColumnLayout {
    /// The index of the column in its table.
    column: usize,
    width: usize,
    /// Whether the column has numbers, which are aligned on the right.
    is_numeric: bool,
}

fn columns(
    table: &Table,
    used: &[usize],
    out: &mut dyn Write,
    text: &mut dyn FnMut(usize, &OutputCell) -> String,
) -> io::Result<()> {
    let names: Vec<_> = table.headings.iter().map(|heading| safe::line(&heading.short)).collect();
    let headings = |column: usize| [&*names[column], table.headings[column].unit];
    let mut layout: Vec<_> = used
        .iter()
        .map(|&column| ColumnLayout {
            column,
            width: headings(column).map(str::width).into_iter().max().unwrap_or(0),
            is_numeric: false,
        })
        .collect();
    for row in table.rows() {
        for ColumnLayout { column, width, is_numeric } in &mut layout {
            *width = text(*column, &row[*column]).width().min(WIDEST).max(*width);
            *is_numeric |= matches!(row[*column], OutputCell::Number(..));
        }
    }
    let mut line = |text: &mut dyn FnMut(usize, usize) -> String| {
        let mut line = String::new();
        for &ColumnLayout { column, width, is_numeric } in &layout {
            let text = text(column, width);
            let pad = " ".repeat(width.saturating_sub(text.width()));
            line.extend(if is_numeric { [&*pad, &text, "  "] } else { [&*text, &pad, "  "] });
        }
        writeln!(out, "{}", line.trim_end())
    };
    line(&mut |column, _| headings(column)[0].to_owned())?;
    line(&mut |column, _| headings(column)[1].to_owned())?;
    line(&mut |_, width| "-".repeat(width))?;
    table.rows().try_for_each(|row| line(&mut |column, _| text(column, &row[column])))
}
