//! Holds each cell against its weld: it changes nothing, decides a value, or is an error.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::entries::{Decision, Decisions, Entry};
use crate::error::Result;
use crate::finding::{Datum, fold, safe};
use crate::mapping::Mappings;
use crate::weld::loose::{self, Scale};
use crate::weld::{Basis, DataType, Known, Target, Targets, Value, Weld};

/// A schedule has six significant digits.
const SAME_LENGTH: f64 = 1e-5;

impl Decisions {
    /// The decisions for each weld that has any. A weld comes with a number, its GlobalId, and its
    /// reading so far. `unit` is the project's, in millimetres.
    pub(crate) fn judge<'w>(
        &self,
        welds: impl Iterator<Item = (usize, Cow<'w, str>, &'w Weld)>,
        unit: Option<f64>,
        mappings: &Mappings,
    ) -> Result<FxHashMap<usize, Arc<[Decision]>>> {
        let mut by_id = FxHashMap::<String, SmallVec<[_; 1]>>::default();
        for (number, id, weld) in welds {
            let id = if !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_digit()) {
                format!("{id:0>22}")
            } else {
                safe::line(id.trim()).into_owned()
            };
            by_id.entry(id).or_default().push((number, weld));
        }
        let mut complaints =
            if self.among_several.is_none() { self.unknown(|id| by_id.contains_key(id)) } else { Vec::new() };
        let mut decided = FxHashMap::default();
        for (rows, welds) in self.rows.iter().filter_map(|(id, rows)| Some((rows, by_id.get(id)?))) {
            let is_ours = |file: &String| self.among_several.as_ref().is_none_or(|name| name == file);
            // Rows that name files are this model's if one of them names it, and else anyone's.
            let any_named = rows.iter().any(|row| row.file.as_ref().is_some_and(is_ours));
            let entries = rows
                .iter()
                .filter(|row| !any_named || row.file.as_ref().is_none_or(is_ours))
                .flat_map(|row| &row.entries);
            let mut judge = Judge { weld: welds[0].1, unit, mappings, complaints: &mut complaints };
            if let [(number, _)] = welds[..] {
                decided.extend(
                    Some(judge.weld(entries)).filter(|all| !all.is_empty()).map(|all| (number, all.into())),
                );
            } else {
                let is_new = |entry: &&Entry| {
                    !welds.iter().any(|(_, weld)| {
                        weld.value(entry.target).written().is_some_and(|known| says(entry, known))
                    })
                };
                entries.filter(is_new).for_each(|entry| {
                    judge.complain(entry, "cannot go to one weld, since several have this GlobalId")
                });
            }
        }
        Self::refuse(if self.is_forgiving { &[] } else { &complaints }).map(|()| decided)
    }
}

/// Whether a cell reads as the schedule shows this value.
fn says(entry: &Entry, known: &Known) -> bool {
    let (Ok(cell), model) = (&entry.value, &known.measure) else { return false };
    let number = |datum: &Datum| datum.number().or_else(|| datum.text()?.replace(',', ".").parse().ok());
    match entry.target.data_type() {
        DataType::Length => {
            let plain = number(cell).zip(entry.unit).map(|(number, unit)| number * unit);
            let typed =
                plain.or_else(|| loose::length(cell, Scale { bare: entry.unit, result: Some(1.0) }).ok());
            typed
                .zip(model.millimetres())
                .is_some_and(|(typed, known)| (typed - known).abs() <= SAME_LENGTH * known)
        }
        DataType::Boolean => {
            loose::convert(cell, entry.target, Scale::default()).is_ok_and(|truth| truth == model.datum)
        }
        _ => {
            let shown = fold(&safe::clipped(&model.datum.to_string(), safe::CELL));
            let typed = fold(&cell.to_string());
            [&*shown, shown.strip_prefix('\'').unwrap_or(&shown).trim()].contains(&&*typed)
                || number(cell).is_some() && number(cell) == number(&model.datum)
        }
    }
}

struct Judge<'j> {
    weld: &'j Weld,
    unit: Option<f64>,
    mappings: &'j Mappings,
    complaints: &'j mut Vec<String>,
}

impl Judge<'_> {
    fn complain(&mut self, entry: &Entry, why: &str) {
        let value = entry
            .value
            .as_ref()
            .map(|value| format!(" '{}'", safe::clipped(&value.to_string(), 40)))
            .unwrap_or_default();
        self.complaints.push(format!("{}: {}{value} {why}", entry.address, entry.target.name()));
    }

    fn weld<'e>(&mut self, entries: impl Iterator<Item = &'e Entry>) -> Vec<Decision> {
        // For each target: its first cell, that cell's value, and whether that is news.
        let mut cells: [Option<(&Entry, Option<Datum>, bool)>; Target::COUNT] = Default::default();
        for entry in entries {
            match (self.cell(entry), &cells[entry.target as usize]) {
                (Err(why), _) => self.complain(entry, &why),
                (Ok((value, _)), Some((first, known, _))) if value != *known => self.complain(
                    entry,
                    &format!("disagrees with {}, which is for the same weld", first.address),
                ),
                (Ok((value, is_news)), _) => cells[entry.target as usize] = Some((entry, value, is_news)),
            }
        }
        // A decision on one letter sets an assumed one aside, so a cell that shows that is decided too.
        let has_letter =
            Targets::LETTERS.iter().any(|letter| matches!(cells[letter as usize], Some((.., true))));
        let counts = |(entry, _, is_news): &(&Entry, _, bool)| {
            *is_news || has_letter && Targets::LETTERS.contains(entry.target) && self.is_assumed(entry.target)
        };
        cells
            .into_iter()
            .flatten()
            .filter(counts)
            .map(|(entry, value, _)| Decision { target: entry.target, value })
            .collect()
    }

    /// A cell's value, and whether it decides anything.
    fn cell(&self, entry: &Entry) -> std::result::Result<(Option<Datum>, bool), String> {
        let value = self.weld.value(entry.target);
        if let Some(known) = value.written().filter(|known| says(entry, known)) {
            let in_project = known
                .measure
                .own_unit
                .and(known.measure.millimetres())
                .zip(self.unit)
                .map(|(length, unit)| Datum::Real(loose::tidy(length / unit)));
            return Ok((
                Some(in_project.unwrap_or_else(|| known.measure.datum.clone())),
                value.doubt().is_some() && known.basis != Basis::Decided,
            ));
        }
        let typed = entry.value.as_ref().map_err(|why| (*why).to_owned())?;
        let new = if fold(&typed.to_string()) == "none" { None } else { self.convert(entry, typed)? };
        match value {
            Value::Certain(known) if new.as_ref() == Some(&known.measure.datum) => Ok((new, false)),
            Value::Certain(known) if known.basis != Basis::Assumed => {
                let shown = known
                    .measure
                    .millimetres()
                    .map_or_else(|| known.measure.datum.to_string(), |length| format!("{length} mm"));
                Err(format!(
                    "differs from {}, which the model states for certain; change that in the source model",
                    safe::clipped(&shown, 40)
                ))
            }
            // Without the flag both letters would be open, and either cell would settle the size.
            Value::Unset => {
                let is_news = new.is_some()
                    || Targets::LETTERS.contains(entry.target)
                        && Targets::LETTERS.iter().any(|letter| self.is_assumed(letter));
                Ok((new, is_news))
            }
            _ => Ok((new, true)),
        }
    }

    fn is_assumed(&self, target: Target) -> bool {
        self.weld.value(target).written().is_some_and(|known| known.basis == Basis::Assumed)
    }

    /// Nothing for a label that stands for no seam.
    fn convert(&self, entry: &Entry, typed: &Datum) -> std::result::Result<Option<Datum>, String> {
        let (target, text) = (entry.target, typed.to_string());
        let is_bare = typed.number().is_some() || loose::decimal(&text).is_some();
        if target.data_type() == DataType::Length && entry.unit.is_none() && is_bare {
            return Err("has no unit, and nor has its heading; write one as in [mm]".into());
        }
        match (
            self.mappings.seams(&text).filter(|_| Target::SEAMS.contains(&target)).as_deref(),
            target.vocabulary(),
        ) {
            (Some([]), _) => Ok(None),
            (Some([seam]), _) => Ok(Some(Datum::Text((*seam).into()))),
            (_, terms) if !terms.is_empty() && target.term(&text).is_none() => {
                Err(format!("is not one of: {}", terms.join(", ")))
            }
            _ => Ok(Some(loose::convert(typed, target, Scale { bare: entry.unit, result: self.unit })?)),
        }
    }
}
