//! Reads the weld sets of a written model, and compares them with the plan.

use rayon::prelude::*;

use super::Welds;
use super::outcome::Weld;
use super::source::{Raw, read_value};
use crate::finding::{Datum, Id};
use crate::ifc::model::Model;
use crate::ifc::sets::graph::{Graph, members};
use crate::weld::{Target, WELD_SET};

/// A weld set as the file has it. Nothing if it holds what it should not.
type Found = Option<Vec<(Target, Datum, Option<Id>)>>;

/// The first weld whose own `Pset_FastenerWeld` in `written` is not as planned.
pub fn first_mismatch<'w>(written: &Model, welds: &'w Welds) -> Option<&'w Weld> {
    let graph = Graph::of_sets(written, |name| name.text().is_some_and(|name| name == WELD_SET));
    let sets: Vec<Found> = graph.sets.par_iter().map(|set| read(written, set.id)).collect();
    let as_planned = |weld: &Weld| {
        let Some(id) = weld.place.record.filter(|&id| written.get(id).is_some()) else { return false };
        let mut links = graph.links_of(id).to_vec();
        links.dedup_by_key(|link| link.set);
        match (&links[..], &weld.outcome.values[..]) {
            ([], []) => true,
            ([link], planned) => sets[link.set].as_ref().is_some_and(|found| {
                found.len() == planned.len()
                    && found.iter().zip(planned).all(|((target, datum, unit), planned)| {
                        let same = *datum == planned.measure.datum
                            || datum.number().is_some() && datum.number() == planned.measure.datum.number();
                        *target == planned.target
                            && same
                            && (planned.measure.own_unit.is_none() || *unit == planned.measure.own_unit)
                    })
            }),
            _ => false,
        }
    };
    welds.occurrences.par_iter().chain(&welds.others).find_first(|weld| weld.attached && !as_planned(weld))
}

fn read(model: &Model, set: Id) -> Found {
    let property = |id| {
        let property = model.get(id)?;
        let [name, _, value, unit] = property.first();
        let target = Target::named(&name.text()?)?;
        let Raw::One(datum) = read_value(property) else { return None };
        value.typed()?.0.eq_ignore_ascii_case(target.data_type().name()).then_some((target, datum, unit.id()))
    };
    let mut found: Vec<_> = members(model, set).into_iter().map(property).collect::<Option<_>>()?;
    found.sort_by_key(|&(target, ..)| target);
    Some(found)
}
