//! Which parts a weld joins, which assemblies hold those, and their marks.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::finding::{Id, fold};
use crate::ifc::model::{IdSet, Model, Record};
use crate::ifc::sets::graph::{Graph, members};
use crate::limits::PLACEMENT_DEPTH;
use crate::mapping::{Mappings, Marked};
use crate::migrate::welds::{Reading, read_value};

pub struct Structure<'m> {
    pub model: &'m Model<'m>,
    /// Millimetres in the project's length unit.
    pub unit: Option<f64>,
    graph: &'m Graph,
    mappings: &'m Mappings,
    joined: FxHashMap<Id, SmallVec<[Id; 2]>>,
    wholes: FxHashMap<Id, Id>,
    /// The names of the joined parts and of every assembly.
    names: FxHashMap<Id, Names>,
}

#[derive(Clone)]
struct Names {
    mark: Option<Arc<str>>,
    /// The mark, or else the name.
    short: Arc<str>,
    /// The name with the mark.
    label: Arc<str>,
    global_id: Arc<str>,
}

impl<'m> Structure<'m> {
    pub fn of(reading: &Reading<'m>) -> Self {
        let (model, graph, mappings) = (reading.model, reading.graph, &reading.options.mappings);
        let welds: IdSet = reading.holders.iter().map(|holder| holder.record.id).collect();
        let mut joined = FxHashMap::<Id, SmallVec<[Id; 2]>>::default();
        for relation in model.all("IfcRelConnectsElements") {
            let [.., one, other, realizing] = relation.first::<8>();
            let ends = [one, other].map(|end| model.follow(end).map(|found| found.id));
            if relation.is("IfcRelConnectsWithRealizingElements") {
                realizing
                    .ids()
                    .filter(|&weld| welds.contains(weld))
                    .for_each(|weld| joined.entry(weld).or_default().extend(ends.into_iter().flatten()));
            } else if let [Some(one), Some(other)] = ends {
                // The seam of a rolled pipe joins one part to itself.
                [(other, one), (one, other)]
                    .into_iter()
                    .filter(|(weld, _)| welds.contains(*weld))
                    .for_each(|(weld, part)| joined.entry(weld).or_default().push(part));
            }
        }
        joined.values_mut().for_each(|parts| {
            *parts = parts.iter().copied().collect::<indexmap::IndexSet<_>>().into_iter().collect()
        });
        let wholes = model.pick(&["IfcRelAggregates"], |relation| {
            let [.., whole, parts] = relation.first::<6>();
            Some((parts, model.follow(whole).filter(|whole| whole.is_a("IfcElement"))?.id))
        });
        let wholes: FxHashMap<Id, Id> = wholes
            .into_iter()
            .flat_map(|(parts, whole)| parts.ids().map(move |part| (part, whole)))
            .collect();
        let named: IdSet = joined.values().flatten().chain(wholes.values()).copied().collect();
        let mut structure =
            Self { model, unit: reading.unit, graph, mappings, joined, wholes, names: FxHashMap::default() };
        structure.names = named.ids().par_iter().map(|&id| (id, structure.names(id))).collect();
        structure
    }

    pub fn joined(&self, weld: Id) -> &[Id] {
        self.joined.get(&weld).map_or(&[], |parts| parts)
    }

    pub fn whole(&self, part: Id) -> Option<Id> {
        self.wholes.get(&part).copied()
    }

    /// Each part with the element that it is part of.
    #[cfg(feature = "map")]
    pub fn parts(&self) -> impl Iterator<Item = (Id, Id)> {
        self.wholes.iter().map(|(&part, &whole)| (part, whole))
    }

    /// The assemblies that are or hold a part, innermost first.
    pub fn assemblies(&self, part: Id) -> impl Iterator<Item = Id> {
        let wholes = std::iter::successors(Some(part), |&part| self.whole(part)).take(PLACEMENT_DEPTH);
        wholes.filter(|&whole| self.model.get(whole).is_some_and(|found| found.is("IfcElementAssembly")))
    }

    pub fn mark(&self, id: Id) -> Option<Arc<str>> {
        self.names(id).mark
    }

    pub fn short_name(&self, id: Id) -> Arc<str> {
        self.names(id).short
    }

    pub fn label(&self, id: Id) -> Arc<str> {
        self.names(id).label
    }

    pub fn global_id(&self, id: Id) -> Arc<str> {
        self.names(id).global_id
    }

    fn names(&self, id: Id) -> Names {
        let known = self.names.get(&id).cloned();
        known.unwrap_or_else(|| {
            let record = self.model.get(id);
            let (mark, name) = (
                record.and_then(|record| self.find_mark(record)),
                record.and_then(|record| record.get("Name").label()),
            );
            let global_id: Arc<str> = record.map_or_else(|| id.to_string().into(), Record::origin).into();
            let short: Arc<str> = mark
                .clone()
                .or(name.as_deref().map(|name| name.trim().into()))
                .unwrap_or_else(|| global_id.clone());
            let label = name
                .zip(mark.as_ref())
                .filter(|(name, mark)| **name != ***mark)
                .map_or(short.clone(), |(name, mark)| format!("{name} [{mark}]").into());
            Names { mark, short, label, global_id }
        })
    }

    /// The tag, or else a property that a mapping names. Some exporters put a UUID in the tag,
    /// which tells a welder nothing.
    fn find_mark(&self, record: Record) -> Option<Arc<str>> {
        let marked = if record.is("IfcElementAssembly") { Marked::Assembly } else { Marked::Part };
        let names = || self.mappings.marks(marked);
        let by_property = || {
            let properties = self
                .graph
                .links_of(record.id)
                .iter()
                .flat_map(|link| members(self.model, self.graph.sets[link.set].id));
            let marks = properties.filter_map(|id| self.model.get(id)).filter_map(|property| {
                let own = fold(&property.first::<1>()[0].text()?);
                Some((names().position(|name| name == own)?, read_value(property).value()?.to_string()))
            });
            marks.min().map(|(_, mark)| mark)
        };
        record
            .get("Tag")
            .label()
            .filter(|tag| tag.len() < 22)
            .map(String::from)
            .or_else(by_property)
            .map(|mark| mark.trim().into())
    }
}
