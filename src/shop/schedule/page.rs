//! The schedule as a page.

use std::io::{self, Write};

use indexmap::IndexMap;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::row::SignOff;
use super::rows::{ScheduleColumn, ScheduleRows};
use crate::finding::safe;
use crate::render::cell::OutputCell;
use crate::render::list::{ListItem, list};
use crate::render::page::{templates, write};
use crate::render::symbol::Symbol;
use crate::render::table::{Heading, Table};
use crate::render::words::seams;
use crate::shop::columns::Column;

/// The used columns, with those of one group together.
fn groups(table: &Table, used: &[usize]) -> Vec<Vec<usize>> {
    let mut groups = IndexMap::<_, Vec<usize>>::new();
    for &column in used {
        let Heading { name, group, .. } = &table.headings[column];
        groups.entry(if group.is_empty() { name.as_str() } else { group }).or_default().push(column);
    }
    groups.into_values().collect()
}

/// For each group: the label, class, text and unit of its cells that have a value.
fn cells(table: &Table, row: &[OutputCell], groups: &[Vec<usize>]) -> Value {
    let cell = |&column: &usize| {
        let Heading { short, unit, group, .. } = &table.headings[column];
        let class = match row[column] {
            OutputCell::Empty => return None,
            OutputCell::Number(..) => "number",
            OutputCell::Open(_) => "open",
            OutputCell::Text(_) | OutputCell::Lines(_) | OutputCell::Verbatim(_) => "",
        };
        Some((
            if group.is_empty() { "".into() } else { safe::line(short) },
            class,
            row[column].rounded().replace("\\n", " · "),
            *unit,
        ))
    };
    Serde(groups.iter().map(|group| group.iter().filter_map(cell).collect::<Vec<_>>()).collect::<Vec<_>>())
        .into()
}

fn headings(table: &Table, groups: &[Vec<usize>]) -> Value {
    groups.iter().map(|group| Value::from(Serde(&table.headings[group[0]]))).collect()
}

pub fn write_schedule(schedule: &ScheduleRows, out: &mut dyn Write) -> io::Result<()> {
    let (revision, entries, mut columns) =
        (schedule.revision, schedule.by_number(), schedule.columns_for_people());
    // A row's first cell has these two. The shop's entries come next, since they are the record.
    columns.retain(|column| !matches!(column, ScheduleColumn::Ours(Column::MapNumber | Column::Piece)));
    columns.sort_by_key(|column| {
        !matches!(column, ScheduleColumn::Own { .. } | ScheduleColumn::Ours(Column::Recheck))
    });
    let is_as_built = entries.iter().any(|entry| entry.sign_off() != SignOff::NotSigned);
    write(schedule.style, templates!("schedule.html", "row.html"), out, |templates| {
        let (table, totals) = (schedule.table(&entries, &columns), schedule.totals());
        let used = table.used();
        let (shown, summed) = (groups(&table, &used), groups(&totals, &totals.used()));
        let welds = list(&Vec::from_iter(0..table.count), |&row| {
            let (entry, status) = (entries[row], entries[row].status().map(|status| status.name()));
            let sign_off = entry.record().filter(|_| is_as_built).map(|_| entry.sign_off().name());
            let [number, piece] = [Column::MapNumber, Column::Piece]
                .map(|column| entry.cell(column, schedule.style.units).to_string());
            let values = context! {
                symbol => entry.weld().map(|weld| templates.symbol(&Symbol::of(weld.weld(), schedule.style))).transpose()?,
                is_own => entry.record().is_none(),
                cells => cells(&table, &(table.row)(row), &shown),
                number, piece, status, sign_off,
            };
            let of_weld = entry.weld().into_iter().flat_map(|weld| {
                let state = if weld.merged.values.is_in_doubt() { "has open values" } else { "settled" };
                [("Status", state.to_owned()), ("Seam", seams(weld.weld()))]
            });
            let marks = [("Revision", status), ("Sign-off", sign_off)]
                .into_iter()
                .filter_map(|(filter, value)| Some((filter, value?.to_owned())));
            Ok(ListItem { html: templates.render("row.html", values)?, tags: of_weld.chain(marks).collect() })
        })?;
        let plain = |notes: Vec<String>| {
            notes.iter().map(|note| safe::line(note).replace('`', "")).collect::<Value>()
        };
        let names = revision.survey.files.iter().map(|file| &file.name).chain(&revision.failed_inputs);
        let [not_signed, signed, recheck] = sign_offs(schedule);
        let values = context! {
            title => if is_as_built { "As-built weld record" } else { "Weld schedule" },
            files => names.map(|name| context! { name => safe::line(name).into_owned() }).collect::<Value>(),
            has_symbols => table.count > 0,
            count => revision.welds().len(),
            open => schedule.in_doubt(),
            revision => &*revision.name,
            notes => plain([schedule.news(), schedule.cautions(), schedule.advice()].concat()),
            method => plain(schedule.method()),
            headings => headings(&table, &shown),
            unused => table.unused(&used),
            total_headings => headings(&totals, &summed),
            totals => totals.rows().map(|row| cells(&totals, &row, &summed)).collect::<Value>(),
            welds => welds.into_value(),
            is_as_built, not_signed, signed, recheck,
        };
        templates.render("schedule.html", values)
    })
}

/// How many welds of the model are not signed, signed, and to be rechecked. A weld with several rows counts once.
fn sign_offs(schedule: &ScheduleRows) -> [usize; 3] {
    let states = schedule.revision.welds().map(|weld| {
        let has = |state| weld.merged.rows.iter().any(|&row| schedule.entry(row).sign_off() == state);
        [SignOff::Recheck, SignOff::Signed]
            .into_iter()
            .find(|&state| has(state))
            .unwrap_or(SignOff::NotSigned)
    });
    let states: Vec<_> = states.collect();
    [SignOff::NotSigned, SignOff::Signed, SignOff::Recheck]
        .map(|state| states.iter().filter(|&&own| own == state).count())
}
