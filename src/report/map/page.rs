//! The sheets as one page.

use std::io::{self, Write};
use std::sync::Arc;

use indexmap::IndexSet;
use minijinja::value::Serde;
use minijinja::{Value, context};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::figure::Figure;
use crate::finding::safe;
use crate::migrate::sheet::{Kind, Sheet};
use crate::report::html::page::{self, Templates};
use crate::report::layout::{Layout, Units};
use crate::report::run::Run;
use crate::report::schedule::{Entry, Schedule};
use crate::report::symbol::Symbol;
use crate::report::units::Rounding;
use crate::weld::{Detail, Quantity};

/// The drawing of one sheet.
pub struct Drawn {
    pub figures: Vec<Figure>,
    pub is_shortened: bool,
    /// The parts that could not be drawn.
    pub missing: Vec<Arc<str>>,
}

pub fn write(
    run: &Run,
    project: &str,
    drawings: &[Drawn],
    layout: &Layout,
    out: &mut dyn Write,
) -> io::Result<()> {
    let schedule = Schedule::of(run, layout);
    let sheets =
        run.files.first().and_then(|file| file.report.as_ref()).map_or(&[][..], |report| &report.sheets);
    let source = run.files.first().and_then(|file| file.name.rsplit(['/', '\\']).next()).unwrap_or_default();
    let common = context! { project => line(project), source => line(source), assumptions => line(&run.assumptions.join(", ")) };
    page::write(schedule.style, out, |templates| {
        let sheets = sheets.par_iter().zip(drawings).enumerate().map(|(place, (own, drawn))| {
            let values = sheet(&schedule, own, drawn, templates)?;
            let html = templates.render("sheet.html", context! { place => place + 1, of => drawings.len(), sheet => values.clone(), ..common.clone() })?;
            Ok(context! { html => Value::from_safe_string(html), ..values })
        });
        let values = context! {
            title => "Weld map",
            files => [context! { name => line(source) }],
            has_symbols => !drawings.is_empty(),
            count => schedule.entries.len(),
            open => schedule.in_doubt(),
            advice => schedule.advice().iter().map(|advice| line(advice).replace('`', "")).collect::<Value>(),
            sheets => sheets.collect::<page::Result<Vec<_>>>()?,
        };
        templates.render("map.html", values)
    })
}

fn line(text: &str) -> String {
    safe::line(text).into_owned()
}

fn sheet(schedule: &Schedule, sheet: &Sheet, drawn: &Drawn, templates: &Templates) -> page::Result<Value> {
    let with_balloon: FxHashSet<_> = drawn.figures.iter().flat_map(Figure::welds).collect();
    let (mut rows, mut ids, mut reasons, mut open) = (Vec::new(), Vec::new(), IndexSet::new(), 0);
    for (place, &first) in sheet.groups.first().iter().flat_map(|group| &group.welds).enumerate() {
        // This weld in each assembly of the sheet.
        let all: Vec<_> =
            sheet.groups.iter().filter_map(|group| schedule.entries.get(*group.welds.get(place)?)).collect();
        let Some(entry) = schedule.entries.get(first) else { continue };
        let warnings = all.iter().flat_map(|entry| &entry.remarks).filter(|fact| fact.code.is_about_welds());
        let notes: IndexSet<_> =
            warnings.map(|fact| reasons.insert_full(safe::clipped(&fact.statement(), 300)).0).collect();
        open += usize::from(!notes.is_empty());
        ids.push(line(entry.weld.global_id()));
        rows.push(context! {
            symbol => templates.symbol(&Symbol::of(entry.weld.weld(), schedule.style))?,
            parts => entry.site.part_names.iter().map(|name| safe::clipped(name, 60)).collect::<Value>(),
            length => length(&all, schedule.style.units),
            location => noted(&all, Detail::Location).replace("Field", "Site"),
            wps => noted(&all, Detail::Wps),
            notes => notes.into_iter().collect::<Value>(),
            has_balloon => with_balloon.contains(&place),
            ids => line(&all.iter().map(|entry| entry.weld.global_id()).collect::<Vec<_>>().join(" ")),
        });
    }
    let kind = match sheet.kind {
        Kind::Assembly => "assembly",
        Kind::Between => "between",
        Kind::Loose => "loose",
    };
    Ok(context! {
        name => line(&sheet.name),
        mark => line(&sheet.mark),
        count => sheet.groups.len(),
        differs => sheet.differs,
        unwelded => sheet.unwelded,
        figures => Serde(&drawn.figures),
        is_shortened => drawn.is_shortened,
        missing => drawn.missing.iter().map(|name| safe::clipped(name, 60)).collect::<IndexSet<_>>().into_iter().collect::<Value>(),
        reasons => reasons.into_iter().collect::<Value>(),
        kind, rows, ids, open,
    })
}

/// A range, where it differs from one assembly to the next.
fn length(all: &[&Entry], units: Units) -> String {
    let range = |of: fn(&Quantity) -> Option<f64>| {
        let lengths =
            || all.iter().filter_map(|entry| of(&entry.site.quantity)).filter(|length| length.is_finite());
        let ends = [lengths().reduce(f64::min)?, lengths().reduce(f64::max)?];
        let ends = IndexSet::from(ends.map(|length| Rounding::Length(units).text(units.length(length))));
        Some(Vec::from_iter(ends).join(" – "))
    };
    range(|own| own.length).or_else(|| Some(range(|own| own.welded)? + " welded")).unwrap_or_default()
}

fn noted(all: &[&Entry], detail: Detail) -> String {
    let texts: IndexSet<_> = all.iter().filter_map(|entry| entry.note(detail)).collect();
    safe::clipped(&Vec::from_iter(texts).join(" or "), 80)
}
