//! Reads the weld sets of a written model, and compares them with the plan.

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::occurrence::{Occurrence, Welds};
use super::stored_property::read_value;
use crate::finding::{Datum, Id};
use crate::format::step::Value;
use crate::ifc::model::{AHEAD, IdSet, Model, Record};
use crate::ifc::sets::graph::{Graph, Link, members};
use crate::mapping::RawValue;
use crate::weld::{Measure, Target, WELD_SET};

/// A property of a weld set as the file has it, with its unit.
struct PropertyInFile {
    target: Target,
    datum: Datum,
    unit: Option<Id>,
}

/// The first weld whose `Pset_FastenerWeld` in `written` is not as it was placed, or with its
/// type's is not as it was read.
pub fn first_mismatch<'w>(written: &Model, welds: &'w Welds) -> Option<&'w Occurrence> {
    let graph = Graph::of_sets(written, |name| name == WELD_SET);
    let owners: IdSet = graph.links.iter().map(|link| link.owner).collect();
    let links: Vec<_> = graph.owners().map(|range| &graph.links[range]).collect();
    let links_of =
        |owner: Option<Id>| owner.and_then(|owner| owners.position(owner)).map_or(&[][..], |at| links[at]);
    let mismatch = |run: &'w [Occurrence]| {
        let mut reader = WrittenSetReader { model: written, graph: &graph, known: IndexMap::default() };
        let mut as_planned = |weld: &Occurrence| {
            written.kind_of(weld.place.record()?)?;
            let own = reader.set(links_of(weld.place.record()))?;
            let inherited = reader.set(links_of(weld.outcome.type_record))?;
            let is_at =
                |at: Option<usize>, planned| is_same(at.and_then(|at| reader.known[at].as_ref()), planned);
            let is_placed = |target| {
                is_at(own[target as usize], weld.outcome.placement.get(target).map(|own| &own.measure))
            };
            let is_read = |target| {
                let read = weld.weld().value(target).written().map(|known| &known.measure);
                is_at(own[target as usize].or(inherited[target as usize]), read)
            };
            Some(
                Target::all().all(is_placed)
                    && (weld.outcome.type_record.is_none() || Target::all().all(is_read)),
            )
        };
        let mut all = run.iter().enumerate().inspect(|(at, _)| {
            let later = links_of(run.get(at + AHEAD).and_then(|later| later.place.record()));
            written.warm(later.iter().map(|link| graph.sets[link.set].id));
        });
        all.find(|(_, weld)| weld.attached && as_planned(weld) != Some(true)).map(|(_, weld)| weld)
    };
    [&welds.occurrences, &welds.others]
        .into_iter()
        .find_map(|all| all.par_chunks(1 << 11).find_map_first(mismatch))
}

fn is_same(found: Option<&PropertyInFile>, planned: Option<&Measure>) -> bool {
    let Some((PropertyInFile { datum, unit, .. }, measure)) = found.zip(planned) else {
        return found.is_none() && planned.is_none();
    };
    (*datum == measure.datum || datum.number().is_some() && datum.number() == measure.datum.number())
        && (measure.own_unit.is_none() || *unit == measure.own_unit)
}

struct WrittenSetReader<'m> {
    model: &'m Model<'m>,
    graph: &'m Graph,
    /// The properties that were read already, under their attributes, since values repeat.
    known: IndexMap<[Value<'m>; 4], Option<PropertyInFile>, FxBuildHasher>,
}

impl WrittenSetReader<'_> {
    /// For each target, the index in `known` of its property. Gives nothing if the owner has several weld
    /// sets, or one that holds what it should not.
    fn set(&mut self, links: &[Link]) -> Option<[Option<usize>; Target::COUNT]> {
        let mut all = [None; Target::COUNT];
        for id in links.first().into_iter().flat_map(|link| members(self.model, self.graph.sets[link.set].id))
        {
            let property = self.model.get(id).filter(|found| found.is("IfcPropertySingleValue"))?;
            let entry = self.known.entry(property.first());
            let (at, PropertyInFile { target, .. }) =
                (entry.index(), entry.or_insert_with(|| read(property)).as_ref()?);
            all[*target as usize].replace(at).is_none().then_some(())?;
        }
        links.iter().all(|link| link.set == links[0].set).then_some(all)
    }
}

fn read(property: Record) -> Option<PropertyInFile> {
    let [name, _, value, unit] = property.first();
    let target = Target::named(&name.text()?)?;
    let RawValue::One(datum) = read_value(property) else { return None };
    value.typed()?.0.eq_ignore_ascii_case(target.data_type().name()).then_some(PropertyInFile {
        target,
        datum,
        unit: unit.id(),
    })
}
