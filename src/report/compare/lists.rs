//! A comparison weld by weld. The keys and columns are a promise: add to them, and change none.

use std::io::{self, Write};

use serde::Serialize;

use super::differences::{Comparison, Difference, Kind};
use crate::finding::Datum;
use crate::report::json::{Lazy, pretty};
use crate::report::layout::Layout;
use crate::report::sheet::{Cell, Csv};

#[derive(Serialize)]
struct Entry<'r> {
    global_id: &'r str,
    name: Option<&'r str>,
    assembly: Option<&'r str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    values: &'r [Difference],
}

fn entries<'c>(comparison: &'c Comparison, kind: Kind) -> impl Iterator<Item = Entry<'c>> {
    comparison.of_kind(kind).flat_map(|group| {
        let assembly = Some(group.mark).filter(|mark| !mark.is_empty());
        group.latest().map(move |weld| Entry {
            global_id: weld.global_id(),
            name: weld.name(),
            assembly,
            values: &group.values,
        })
    })
}

pub fn json(comparison: &Comparison, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Top<'r, L> {
        format: u32,
        paths: Vec<&'r str>,
        assumptions: &'r [String],
        unrelated: bool,
        notes: Vec<String>,
        unchanged: usize,
        added: L,
        removed: L,
        changed: L,
    }
    let Comparison { run, unchanged, is_unrelated, .. } = *comparison;
    let [changed, added, removed] = Kind::ALL.map(|kind| Lazy(move || entries(comparison, kind)));
    let paths = run.files.iter().map(|file| file.name.as_str()).collect();
    let notes = comparison.notes();
    pretty(
        &Top {
            format: 1,
            paths,
            assumptions: &run.assumptions,
            unrelated: is_unrelated,
            notes,
            unchanged,
            added,
            removed,
            changed,
        },
        out,
    )
}

pub fn csv(comparison: &Comparison, layout: &Layout, out: &mut dyn Write) -> io::Result<()> {
    let mut csv = Csv::new(layout, out)?;
    csv.row(["kind", "global_id", "name", "assembly", "value", "old", "new"].map(Cell::text))?;
    for kind in Kind::ALL {
        for Entry { global_id, name, assembly, values } in entries(comparison, kind) {
            let weld = [kind.name(), global_id, name.unwrap_or_default(), assembly.unwrap_or_default()]
                .map(Cell::text);
            let cell = |value: &Option<Datum>| value.as_ref().map(Cell::of).unwrap_or_default();
            let rows =
                values.iter().map(|value| [Cell::text(&*value.name), cell(&value.old), cell(&value.new)]);
            rows.chain(values.is_empty().then(Default::default))
                .try_for_each(|row| csv.row(weld.iter().cloned().chain(row)))?;
        }
    }
    csv.finish()
}
