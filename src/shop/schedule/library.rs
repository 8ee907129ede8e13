//! The schedule as the library offers it: rows that a program can read.

use std::collections::BTreeMap;

use super::formats::Schedule;
use super::row::{ScheduleRow, SignOff};
use super::rows::ScheduleRows;
use crate::render::{Layout, Units};
use crate::shop::columns::Column;
use crate::shop::register::Status;
use crate::weld::{Field, Target, WeldValue};

/// One row of a [`Schedule`] that stands for a weld.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ScheduledWeld {
    /// The weld's GlobalId.
    pub global_id: String,
    /// The weld's name, which may be empty.
    pub name: String,
    /// The weld's joint on the weld map, such as `B1/3`.
    pub map_number: Option<String>,
    /// Which assembly of its mark the weld is on, counted from 1.
    pub piece: Option<u32>,
    /// The weld's properties of `Pset_FastenerWeld`, with lengths in millimetres. A weld that is not in the
    /// model has none.
    pub values: BTreeMap<&'static str, WeldValue>,
    /// What has happened to the weld since the last register, if anything.
    pub status: Option<Status>,
    /// How the weld has changed, in words.
    pub what_changed: String,
    /// Whether the weld has changed since the shop signed it, and nobody has looked at it again.
    pub needs_recheck: bool,
}

impl Schedule {
    /// The schedule's welds in the order of their map numbers, with those that the register has as removed.
    pub fn welds(&self) -> Vec<ScheduledWeld> {
        ScheduleRows::of(&self.0, &Layout::default()).by_number().into_iter().filter_map(scheduled).collect()
    }
}

fn scheduled(entry: ScheduleRow) -> Option<ScheduledWeld> {
    let text = |column| entry.cell(column, Units::Mm).to_string();
    let value = |target: Target| {
        Some((target.name(), WeldValue::of(entry.weld()?.merged.values.listing.get(Field::Value(target))?)))
    };
    Some(ScheduledWeld {
        global_id: entry.record()?.weld.global_id.to_string(),
        name: text(Column::Name),
        map_number: entry.label().map(|label| label.number.to_string()),
        piece: entry.label().and_then(|label| label.piece),
        values: Target::all().filter_map(value).collect(),
        status: entry.status(),
        what_changed: text(Column::Changes),
        needs_recheck: entry.sign_off() == SignOff::Recheck,
    })
}
