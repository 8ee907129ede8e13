//! Lists the welds that were read, with their findings.

use crate::ifc::model::AHEAD;
use std::sync::Arc;

use rayon::prelude::*;

use super::holders::Holder;
use super::interpretation::SourcePlace;
use super::occurrence::{Occurrence, Outcome, Welds};
use super::owners::{Role, WeldOwners};
use super::place::place;
use super::read::{Reading, subject};
use super::set_faults;
use crate::finding::{Finding, Log, Place, sentences};
use crate::format::step::Value;

pub struct WeldList {
    pub welds: Welds,
    /// The findings on the welds, and on their owners.
    pub log: Log,
    pub owners: WeldOwners,
}

/// Lists the welds. `outcomes` has one for each interpretation in use.
pub fn list(reading: &Reading, outcomes: &[Option<Arc<Outcome>>]) -> WeldList {
    let mut log = Log { findings: reading.findings.clone(), ..Log::default() };
    let listed = reading.holders.par_iter().filter_map(|holder| {
        let (is_weld, outcome) =
            (reading.is_weld(holder), outcomes[holder.interpretation as usize].as_ref()?);
        (is_weld || !holder.links.is_empty() && !holder.read_only).then_some((holder, is_weld, outcome))
    });
    let (listed, mut with_set): (Vec<_>, _) = (listed.collect(), Vec::new());
    let occurrences = listed.par_iter().enumerate().map(|(at, (holder, _, outcome))| {
        reading.model.warm(listed.get(at + AHEAD).map(|(later, ..)| later.record.id));
        describe(reading, holder, outcome)
    });
    let occurrences = occurrences.collect();
    let mut welds = Welds { occurrences, unit: reading.unit, ..Welds::default() };
    let unmapped = Arc::new(sentences::weld_unmapped());
    for (&(holder, is_weld, _), found) in listed.iter().zip(&welds.occurrences) {
        let Outcome { weld, placement, has_heirs, .. } = &*found.outcome;
        let facts = weld
            .facts
            .iter()
            .filter(|_| !has_heirs)
            .chain((is_weld && !reading.interpretation(holder).is_known).then_some(&unmapped));
        let faults =
            if reading.options.inspect { set_faults::faults(reading, holder, placement) } else { Vec::new() };
        let finding = |fact| Finding { fact, place: found.place, subject: Some(found.subject.clone()) };
        log.findings.extend(facts.cloned().chain(faults.into_iter().map(Arc::new)).map(finding));
        let has_set =
            if holder.is_type() { !placement.values.is_empty() } else { weld.written().next().is_some() };
        with_set.extend(has_set.then_some(holder.record.id));
    }
    let mut are_welds = listed.iter().map(|&(_, is_weld, _)| is_weld);
    welds.others = welds.occurrences.extract_if(.., |_| are_welds.next() == Some(false)).collect();
    welds.occurrences.sort_by_key(|weld| (weld.place.line(), weld.place.record()));

    note_gaps(reading, &welds, &mut log);
    let owners = WeldOwners {
        welds: welds.occurrences.iter().filter_map(|weld| weld.place.record()).collect(),
        with_set: with_set.into_iter().collect(),
    };
    WeldList { welds, log, owners }
}

/// Places the values of each interpretation in use.
pub fn outcomes(reading: &mut Reading) -> Vec<Option<Arc<Outcome>>> {
    let (mut has_heirs, mut types) =
        (vec![false; reading.interpretations.len()], vec![None; reading.interpretations.len()]);
    for (holder, found) in
        reading.holders.iter().filter_map(|holder| Some((holder, reading.type_of(holder)?)))
    {
        has_heirs[found.interpretation as usize] = true;
        types[holder.interpretation as usize] = Some(found.record.id);
    }
    let placed = place(reading).into_iter().zip(&mut reading.interpretations).enumerate();
    placed
        .map(|(number, (placement, interpretation))| {
            Some(Arc::new(Outcome {
                number,
                placement: placement?,
                weld: std::mem::take(&mut interpretation.weld).into(),
                has_heirs: has_heirs[number],
                type_record: types[number],
            }))
        })
        .collect()
}

/// What the model as a whole lacks.
fn note_gaps(reading: &Reading, welds: &Welds, log: &mut Log) {
    let has_data = reading.interpretations.iter().any(|interpretation| interpretation.is_known);
    let fasteners = reading.holders.iter().filter(|holder| holder.role == Role::Fastener).count();
    let model = reading.model;
    let entries =
        model.header.description_span.iter().flat_map(|span| Value(&model.text[span.clone()]).items());
    let left_out =
        entries.filter_map(Value::text).find(|entry| reading.options.mappings.means_welds_left_out(entry));
    if let Some(entry) = left_out.filter(|_| welds.occurrences.is_empty()) {
        let fact = sentences::welds_not_exported(&entry.into_owned());
        log.report(Place::default(), fact);
    } else if fasteners > 0 && !has_data && welds.occurrences.is_empty() {
        log.report(Place::default(), sentences::no_weld_data(&fasteners));
    }
}

fn describe(reading: &Reading, holder: &Holder, outcome: &Arc<Outcome>) -> Occurrence {
    let (model, sets, own) = (reading.model, reading.sets(holder), reading.model.place(holder.record));
    let place = |at: Option<SourcePlace>| {
        at.and_then(|SourcePlace { set, item }| model.place_of(reading.sources.records(sets[set])[item]))
            .unwrap_or(own)
    };
    Occurrence {
        subject: subject(holder.record),
        place: own,
        outcome: outcome.clone(),
        places: outcome
            .placement
            .steps
            .iter()
            .filter(|step| step.is_change())
            .map(|step| place(step.origin.at))
            .collect(),

        attached: holder.role != Role::Unattached,
    }
}
