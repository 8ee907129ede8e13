//! A comparison weld by weld. The keys and columns are a promise: add to them, and change none.

use std::io::{self, Write};

use serde::Serialize;

use super::differences::{ComparedWeld, Comparison, DifferenceKind};
use crate::render::Layout;
use crate::render::cell::{Csv, OutputCell};
use crate::render::json::{Lazy, pretty};
use crate::shop::identity::Difference;
use crate::weld::{Listed, WeldValue};

/// A weld that was added, removed or changed. It has its name and number of the new model, if that has it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct DifferingWeld<'c> {
    /// How the weld differs.
    #[serde(skip)]
    pub kind: DifferenceKind,
    /// The weld's GlobalId.
    pub global_id: &'c str,
    /// The weld's name.
    pub name: Option<&'c str>,
    /// The mark of the weld's assembly.
    pub assembly: Option<&'c str>,
    /// The weld's map number, such as `B1/3`. Without a register, the numbers continue those of the old model's first map.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map_number: Option<String>,
    /// Which assembly of its mark the weld is on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub piece: Option<u32>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    values: &'c [Difference],
}

/// One thing about a weld that has changed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DifferingValue {
    /// A property of `Pset_FastenerWeld`, a column of the schedule, or `Parts`, `Mark` or `Position`.
    pub name: String,
    /// The value in the old model, unless that has none. Lengths are in millimetres.
    pub old: Option<WeldValue>,
    /// The value in the new model, unless that has none.
    pub new: Option<WeldValue>,
}

impl DifferingWeld<'_> {
    /// What has changed. A weld that was added or removed has nothing here.
    pub fn values(&self) -> impl Iterator<Item = DifferingValue> {
        self.values.iter().map(|own| DifferingValue {
            name: own.aspect.name().into_owned(),
            old: own.old.as_ref().map(WeldValue::of),
            new: own.new.as_ref().map(WeldValue::of),
        })
    }
}

impl Comparison {
    /// The welds that were changed, then those that were added, then those that were removed.
    pub fn welds(&self) -> impl Iterator<Item = DifferingWeld<'_>> {
        DifferenceKind::ALL.into_iter().flat_map(|kind| entries(self, kind))
    }
}

fn entries(comparison: &Comparison, kind: DifferenceKind) -> impl Iterator<Item = DifferingWeld<'_>> {
    comparison.of_kind(kind).flat_map(move |group| {
        let assembly = Some(&*group.mark).filter(|mark| !mark.is_empty());
        comparison.latest(group).map(move |ComparedWeld { weld, label }| DifferingWeld {
            kind,
            global_id: weld.located.subject.global_id(),
            name: weld.located.subject.name(),
            map_number: Some(label.number.to_string()),
            piece: label.piece,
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
        assumptions: Vec<String>,
        config: Vec<String>,
        mappings: Vec<String>,
        unrelated: bool,
        notes: Vec<String>,
        unchanged: usize,
        matched_by_place: usize,
        added: L,
        removed: L,
        changed: L,
    }
    let Comparison { unchanged, is_unrelated, by_place, .. } = *comparison;
    let [changed, added, removed] = DifferenceKind::ALL.map(|kind| Lazy(move || entries(comparison, kind)));
    let paths = comparison.files().into_iter().map(|file| file.name.as_str()).collect();
    let notes = comparison.notes(crate::error::Interface::CommandLine);
    pretty(
        &Top {
            format: 1,
            paths,
            assumptions: comparison.settings().assumptions,
            config: comparison.settings().project_files,
            mappings: comparison.settings().mappings,
            unrelated: is_unrelated,
            notes,
            unchanged,
            matched_by_place: by_place,
            added,
            removed,
            changed,
        },
        out,
    )
}

pub fn csv(comparison: &Comparison, layout: &Layout, out: &mut dyn Write) -> io::Result<()> {
    let mut csv = Csv::new(layout, out)?;
    csv.row(
        ["kind", "global_id", "name", "assembly", "value", "old", "new", "map_number", "piece"]
            .map(OutputCell::text),
    )?;
    for kind in DifferenceKind::ALL {
        for DifferingWeld { global_id, name, assembly, map_number, piece, values, .. } in
            entries(comparison, kind)
        {
            let weld = [kind.name(), global_id, name.unwrap_or_default(), assembly.unwrap_or_default()]
                .map(OutputCell::text);
            let label = [
                OutputCell::text(map_number.unwrap_or_default()),
                piece.map(|piece| OutputCell::number(piece.into())).unwrap_or_default(),
            ];
            let cell = |value: &Option<Listed>| {
                value.as_ref().map(|value| OutputCell::of(&value.to_datum())).unwrap_or_default()
            };
            let rows = values
                .iter()
                .map(|value| [OutputCell::text(value.aspect.name()), cell(&value.old), cell(&value.new)]);
            rows.chain(values.is_empty().then(Default::default))
                .try_for_each(|row| csv.row(weld.iter().cloned().chain(row).chain(label.clone())))?;
        }
    }
    csv.finish()
}
