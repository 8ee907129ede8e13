//! The sheets as one page.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use minijinja::value::Serde;
use minijinja::{Value, context};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::figure::Figure;
use super::sheets::{MapSheet, SheetPiece};
use crate::finding::safe;
use crate::render::page::{self, PageTemplates, templates};
use crate::render::symbol::Symbol;
use crate::render::{Layout, Rounding, Units};
use crate::shop::columns::{Column, SIGN_OFF_HEADINGS};
use crate::shop::numbers::Label;
use crate::shop::pieces::PieceKind;
use crate::shop::register::Status;
use crate::shop::revision::{RevisedWeld, Revision};
use crate::shop::schedule::{ScheduleRow, ScheduleRows};
use crate::weld::{Detail, Quantity};

/// A sheet with its drawing.
pub struct DrawnSheet {
    pub sheet: MapSheet,
    pub figures: Vec<Figure>,
    pub is_shortened: bool,
    /// The parts that could not be drawn.
    pub missing: Vec<Arc<str>>,
    /// Whether other pieces of the sheet's mark have other welds.
    pub differs: bool,
    /// How many assemblies of the sheet's mark have no weld.
    pub unwelded: usize,
}

/// The welds that have left each series in this revision, by their joint there, each with its former label.
type Departures<'r> = IndexMap<&'r Arc<str>, BTreeMap<u32, Vec<(&'r Label, ScheduleRow<'r>)>>>;

pub fn write(
    revision: &Revision,
    drawn: &[DrawnSheet],
    layout: &Layout,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (rows, file) = (ScheduleRows::of(revision, layout), &revision.survey.files[0]);
    let source = file.name.rsplit(['/', '\\']).next().unwrap_or_default();
    let common = context! {
        project => line(&file.project_name),
        source => line(source),
        revision => line(&revision.name),
        settings => line(&revision.settings().sentence().unwrap_or_default()),
    };
    let departures = departures(&rows);
    let series: FxHashSet<_> = drawn.iter().map(|own| &own.sheet.series).collect();
    let withdrawn = departures.keys().filter(|name| !series.contains(*name));
    let withdrawn = withdrawn
        .map(|name| context! { name => line(name), gone => gone(&departures, name, None, rows.style.units) });
    page::write(rows.style, templates!("map.html", "map.css", "sheet.html"), out, |templates| {
        let sheets = drawn.par_iter().enumerate().map(|(place, own)| {
            let gone =
                gone(&departures, &own.sheet.series, own.differs.then_some(&own.sheet), rows.style.units);
            let values = context! { gone, ..sheet(&rows, own, templates)? };
            let html = templates.render(
                "sheet.html",
                context! { place => place + 1, of => drawn.len(), sheet => values.clone(), ..common.clone() },
            )?;
            Ok(context! { html => Value::from_safe_string(html), ..values })
        });
        let values = context! {
            title => "Weld map",
            files => [context! { name => line(source) }],
            has_symbols => !drawn.is_empty(),
            count => revision.welds().len(),
            open => rows.in_doubt(),
            has_register => revision.last.is_some(),
            news => rows.news().iter().map(|text| line(text).replace('`', "")).collect::<Value>(),
            withdrawn => withdrawn.collect::<Value>(),
            advice => rows.advice().iter().map(|advice| line(advice).replace('`', "")).collect::<Value>(),
            sheets => sheets.collect::<page::Result<Vec<_>>>()?,
            ..common.clone()
        };
        templates.render("map.html", values)
    })
}

fn line(text: &str) -> String {
    safe::line(text).into_owned()
}

fn departures<'r>(rows: &ScheduleRows<'r>) -> Departures<'r> {
    let (mut departures, mut seen) = (Departures::default(), FxHashSet::default());
    for entry in rows.entries() {
        let is_removed_now = entry.record().is_some_and(|record| {
            record.is_removed() && record.text(Column::ChangedIn).unwrap_or_default() == &*rows.revision.name
        });
        let former = entry
            .weld()
            .map_or(entry.label().filter(|_| is_removed_now), |weld| weld.merged.news.former_label.as_ref());
        // A weld with several rows counts once.
        if let Some(former) = former
            .filter(|&former| seen.insert((former, entry.record().map(|record| &record.weld.global_id))))
        {
            departures
                .entry(&former.number.series)
                .or_default()
                .entry(former.number.joint)
                .or_default()
                .push((former, entry));
        }
    }
    departures
}

/// Each number that has left a series, how many welds it stood for, and where they are now. A sheet that is
/// for `only` some pieces of its series does not list what a piece on another sheet has lost.
fn gone(departures: &Departures, series: &Arc<str>, only: Option<&MapSheet>, units: Units) -> Value {
    let counts: Option<FxHashSet<_>> =
        only.map(|sheet| sheet.pieces.iter().map(|piece| piece.count).collect());
    let all = departures.get(series).into_iter().flatten().filter_map(|(joint, welds)| {
        let concerns_it = |(former, entry): &&(&Label, ScheduleRow)| {
            entry.weld().is_some()
                || counts.as_ref().zip(former.piece).is_none_or(|(counts, piece)| counts.contains(&piece))
        };
        let entries: Vec<_> = welds.iter().filter(concerns_it).map(|(_, entry)| *entry).collect();
        let (moved, removed): (Vec<_>, Vec<_>) =
            entries.iter().copied().partition(|entry| entry.weld().is_some());
        let (now, parts) =
            (distinct(&moved, Column::MapNumber, units), distinct(&entries, Column::Parts, units));
        (!entries.is_empty()).then(
            || context! { number => *joint, removed => removed.len(), moved => moved.len(), now, parts },
        )
    });
    all.collect()
}

/// `1–3, 7` for the pieces 1, 2, 3 and 7. The counts must be in order.
fn in_ranges(counts: impl Iterator<Item = u32>) -> String {
    let counts: Vec<_> = counts.collect();
    let range = |run: &[u32]| {
        if let [first, .., last] = run { format!("{first}–{last}") } else { run[0].to_string() }
    };
    counts.chunk_by(|one, next| one.checked_add(1) == Some(*next)).map(range).collect::<Vec<_>>().join(", ")
}

fn sheet(schedule: &ScheduleRows, drawn: &DrawnSheet, templates: &PageTemplates) -> page::Result<Value> {
    let (revision, sheet, units) = (schedule.revision, &drawn.sheet, schedule.style.units);
    let with_balloon: FxHashSet<_> = drawn.figures.iter().flat_map(Figure::welds).collect();
    let (mut rows, mut reasons) = (Vec::new(), IndexSet::new());
    for place in 0..sheet.pieces[0].welds.len() {
        // This joint on each piece of the sheet.
        let welds: Vec<_> = sheet.pieces.iter().map(|piece| revision.weld(piece.welds[place])).collect();
        let entries: Vec<_> = welds.iter().map(|weld| schedule.entry(weld.merged.rows[0])).collect();
        let counts_where = |holds: &dyn Fn(usize) -> bool| {
            in_ranges((0..welds.len()).filter(|&at| holds(at)).map(|at| sheet.pieces[at].count))
        };
        let warnings =
            welds.iter().flat_map(|weld| &weld.merged.values.remarks).filter(|fact| fact.code.holds_weld());
        let notes: IndexSet<_> =
            warnings.map(|fact| reasons.insert_full(safe::clipped(&fact.statement(), 300)).0).collect();
        let status = [Status::Changed, Status::New]
            .into_iter()
            .find(|&status| entries.iter().any(|entry| entry.status() == Some(status)));
        let is_on_all = entries.iter().all(|entry| entry.status() == status);
        rows.push(context! {
            number => welds[0].merged.label.number.joint,
            id => line(welds[0].located.subject.global_id()),
            symbol => templates.symbol(&Symbol::of(welds[0].weld(), schedule.style))?,
            parts => welds[0].located.part_names.iter().map(|name| safe::clipped(name, 60)).collect::<Value>(),
            length => length(&welds, units),
            location => distinct(&entries, Column::detail(Detail::Location), units).replace("Field", "Site"),
            wps => distinct(&entries, Column::detail(Detail::Wps), units),
            notes => notes.into_iter().collect::<Value>(),
            has_balloon => with_balloon.contains(&place),
            ids => line(&welds.iter().map(|weld| weld.located.subject.global_id()).collect::<Vec<_>>().join(" ")),
            status => status.map(Status::name),
            only_on => (!is_on_all).then(|| counts_where(&|at| entries[at].status() == status)),
            recheck_on => counts_where(&|at| needs_recheck(schedule, welds[at])),
            changes => distinct(&entries, Column::Changes, units).replace("->", "→"),
            is_answered => status.is_none() && welds.iter().any(|weld| is_answered(schedule, *weld)),
        });
    }
    let piece = sheet.drawn(revision);
    Ok(context! {
        name => line(&sheet.series),
        mark => line(&piece.mark),
        kind => match piece.kind {
            PieceKind::Assembly => "assembly",
            PieceKind::Between => "between",
            PieceKind::Loose => "loose",
        },
        counts => in_ranges(sheet.pieces.iter().map(|piece| piece.count)),
        pieces => sheet.pieces.iter().map(|piece| sign_off_row(schedule, piece)).collect::<Value>(),
        differs => drawn.differs,
        unwelded => drawn.unwelded,
        figures => Serde(&drawn.figures),
        is_shortened => drawn.is_shortened,
        missing => drawn.missing.iter().map(|name| safe::clipped(name, 60)).collect::<IndexSet<_>>().into_iter().collect::<Value>(),
        reasons => reasons.into_iter().collect::<Value>(),
        rows,
    })
}

/// Whether an answer or a flag has given a weld other values than its last row had.
fn is_answered(schedule: &ScheduleRows, weld: RevisedWeld) -> bool {
    let records = weld.merged.rows.iter().filter_map(|&row| schedule.entry(row).last()?.record());
    // A row that a person has added has no number, and says little of the weld.
    let record = records.min_by_key(|record| record.label.is_none());
    record.is_some_and(|record| record.reads_otherwise_than(&weld.merged.values.listing))
}

fn needs_recheck(schedule: &ScheduleRows, weld: RevisedWeld) -> bool {
    let mut records = weld.merged.rows.iter().filter_map(|&row| schedule.entry(row).record());
    records.any(|record| record.cells.get(Column::Recheck).is_some())
}

/// Where a piece stands, and what the register has for each of its welds.
fn sign_off_row(schedule: &ScheduleRows, piece: &SheetPiece) -> Value {
    let (revision, units) = (schedule.revision, schedule.style.units);
    let coordinate = |millimetres: f64| Rounding::Length(units).text(units.length(millimetres));
    let stands_at = revision.survey.pieces[piece.index].stands_at.map(|at| at.to_array().map(coordinate));
    let boxes = piece.welds.iter().map(|&weld| revision.weld(weld)).map(|weld| {
        let entries = || weld.merged.rows.iter().map(|&row| schedule.entry(row));
        // A repair has a row of its own, whose entries follow the weld's.
        let under = |heading| safe::clipped(&entries().filter_map(|entry| entry.own_entry(heading)).collect::<Vec<_>>().join(" / "), 60);
        let mut lines = SIGN_OFF_HEADINGS.map(under);
        if lines.iter().all(String::is_empty) {
            let own_cells = entries().filter_map(ScheduleRow::last).flat_map(|row| row.own_cells());
            lines.iter_mut().zip(own_cells).for_each(|(line, (column, cell))| *line = safe::clipped(&format!("{}: {}", column.heading, cell.text()), 60));
        }
        context! { lines, is_open => weld.merged.values.is_in_doubt(), needs_recheck => needs_recheck(schedule, weld) }
    });
    context! { count => piece.count, stands_at, boxes => boxes.collect::<Value>() }
}

/// A range, where it differs from one piece to the next.
fn length(welds: &[RevisedWeld], units: Units) -> String {
    let range = |of: fn(&Quantity) -> Option<f64>| {
        let lengths =
            || welds.iter().filter_map(|weld| of(&weld.quantity())).filter(|length| length.is_finite());
        let ends = [lengths().reduce(f64::min)?, lengths().reduce(f64::max)?];
        let ends = IndexSet::from(ends.map(|length| Rounding::Length(units).text(units.length(length))));
        Some(Vec::from_iter(ends).join(" – "))
    };
    range(|own| own.length).or_else(|| Some(range(|own| own.welded)? + " welded")).unwrap_or_default()
}

fn distinct(entries: &[ScheduleRow], column: Column, units: Units) -> String {
    let texts: IndexSet<_> = entries
        .iter()
        .map(|entry| entry.cell(column, units).to_string())
        .filter(|text| !text.is_empty())
        .collect();
    safe::clipped(&Vec::from_iter(texts).join(" or "), 160)
}
