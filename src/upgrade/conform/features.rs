//! Openings and other features belong to their element, and to nothing else.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::finding::{Id, sentences};
use crate::format::step::spell;
use crate::ifc::model::Batch;

/// `NotContained`: a feature is in a storey only through its element.
pub fn uncontain_features(batch: &mut Batch) {
    let model = batch.model;
    let features: FxHashSet<Id> =
        model.pick(&["IfcFeatureElement"], |feature| Some(feature.id)).into_iter().collect();
    if features.is_empty() {
        return;
    }
    for relation in model.all("IfcRelContainedInSpatialStructure") {
        let (leaving, staying): (Vec<_>, Vec<_>) =
            relation.get("RelatedElements").ids().partition(|id| features.contains(id));
        if !leaving.is_empty() {
            batch.set_or_remove(relation, "RelatedElements", &staying);
        }
        for feature in leaving.into_iter().filter_map(|id| model.get(id)) {
            let structure = relation.get("RelatingStructure").readable();
            batch.report(feature, sentences::reference_removed_from_structure(&structure, &feature.class()));
        }
    }
}

/// A surface feature was a part of its element in IFC4, and must adhere to it in 4.3.
pub fn adhere_features(batch: &mut Batch) {
    let model = batch.model;
    let features = model.all("IfcSurfaceFeature");
    if features.is_empty() {
        return;
    }
    let wholes = model.all("IfcRelAggregates").into_iter().filter_map(|relation| {
        let whole = model.follow(relation.get("RelatingObject")).filter(|whole| whole.is_a("IfcElement"))?;
        Some(relation.get("RelatedObjects").ids().map(move |part| (part, whole.id)))
    });
    let wholes: FxHashMap<Id, Id> = wholes.flatten().collect();
    for feature in features {
        let Some(&whole) = wholes.get(&feature.id) else {
            batch.report(feature, sentences::rule_broken_by_surface_feature());
            continue;
        };
        let values = [
            ("RelatingElement", &spell::id(whole)[..]),
            ("RelatedSurfaceFeatures", &spell::ids([feature.id])),
        ];
        batch.add_rooted("IfcRelAdheresToElement", feature, "adheres", &values);
        batch.count(feature, "adheres to the element that it is part of");
    }
}
