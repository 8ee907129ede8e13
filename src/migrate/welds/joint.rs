//! Where a weld is: the parts that it joins, their assembly, and the length of its path.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::outcome::Weld;
use super::path;
use crate::finding::Id;
use crate::ifc::model::{Model, Record};
use crate::ifc::units;

#[derive(Debug, Clone, Default)]
pub struct Joint {
    pub parts: Vec<Arc<str>>,
    pub assemblies: Vec<Arc<str>>,
    /// In millimetres.
    pub path_length: Option<f64>,
}

/// `unit` is the project's length unit in millimetres.
pub fn add_all(model: &Model, welds: &mut [Weld], unit: Option<f64>) {
    let mut parts = FxHashMap::<Id, Vec<Id>>::default();
    for relation in model.all("IfcRelConnectsElements") {
        let ends = [relation.get("RelatingElement").id(), relation.get("RelatedElement").id()];
        if relation.is("IfcRelConnectsWithRealizingElements") {
            relation
                .get("RealizingElements")
                .ids()
                .for_each(|weld| parts.entry(weld).or_default().extend(ends.iter().flatten()));
        } else if let [Some(one), Some(other)] = ends {
            // The seam of a rolled pipe joins one part to itself.
            parts.entry(other).or_default().push(one);
            parts.entry(one).or_default().push(other);
        }
    }
    let wholes = model.pick(&["IfcRelAggregates"], |relation| {
        let whole = model.follow(relation.get("RelatingObject")).filter(|whole| whole.is_a("IfcElement"))?;
        Some((relation.get("RelatedObjects"), whole.id))
    });
    let wholes: FxHashMap<Id, Id> =
        wholes.into_iter().flat_map(|(parts, whole)| parts.ids().map(move |part| (part, whole))).collect();
    let radians = units::of_project(model, "PLANEANGLEUNIT").unwrap_or(1.0);

    welds.par_iter_mut().for_each(|weld| {
        let Some(record) = weld.place.record.and_then(|id| model.get(id)) else { return };
        let joined = parts.get(&record.id).map_or(&[][..], Vec::as_slice);
        let labels = |ids: &mut dyn Iterator<Item = Id>| {
            let distinct: indexmap::IndexSet<Id> = ids.collect();
            distinct.into_iter().filter_map(|id| model.get(id)).map(label).collect()
        };
        weld.joint = Some(Box::new(Joint {
            parts: labels(&mut joined.iter().copied()),
            assemblies: labels(
                &mut joined.iter().chain([&record.id]).filter_map(|part| wholes.get(part).copied()),
            ),
            path_length: path::length(model, record, radians).zip(unit).map(|(length, unit)| length * unit),
        }));
    });
}

/// A part's name with its mark. Some exporters put a UUID in the tag, which tells a welder nothing.
fn label(part: Record) -> Arc<str> {
    match (part.get("Name").label(), part.get("Tag").label().filter(|tag| tag.len() < 22)) {
        (Some(name), Some(tag)) if name != tag => format!("{name} [{tag}]").into(),
        (Some(name), _) | (None, Some(name)) => name.into(),
        (None, None) => part.origin().into(),
    }
}
