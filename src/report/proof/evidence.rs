//! What the old and the new file show by themselves. Nothing here knows the plan.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::error::Result;
use crate::format::step::EntityKinds;
use crate::ifc::document::Document;
use crate::ifc::model::census::Census;
use crate::ifc::model::{Model, Record, RecordCounts};
use crate::migrate::count_properties;

/// The entities whose records say what shape a thing has, and where it is.
const SHAPE_ENTITIES: [&str; 6] = [
    "IfcRepresentationItem",
    "IfcRepresentation",
    "IfcRepresentationMap",
    "IfcProductRepresentation",
    "IfcProfileDef",
    "IfcObjectPlacement",
];

#[derive(Debug, Default, Serialize)]
pub struct Evidence {
    pub records: RecordCounts,
    pub entities: BTreeMap<Cow<'static, str>, RecordCounts>,
    /// A definition has neither GlobalIds nor shapes.
    pub global_ids: Option<GlobalIds>,
    pub shapes: Option<RecordCounts>,
}

#[derive(Debug, Serialize)]
pub struct GlobalIds {
    /// How many the old file has.
    pub input: usize,
    /// The GlobalIds that the new file lacks.
    pub missing: Vec<MissingGlobalId>,
}

#[derive(Debug, Serialize)]
pub struct MissingGlobalId {
    pub global_id: String,
    pub entity: Cow<'static, str>,
    /// Whether the GlobalId was that of an object or a type, and not of a property set or a relationship.
    pub is_object: bool,
}

impl Evidence {
    pub fn of(old: &Document, new: &Document) -> Result<Self> {
        match (old, new) {
            (Document::Model(old), Document::Model(new)) => {
                Ok(Self::of_models(&old.model(Vec::new())?, &new.model(Vec::new())?))
            }
            (Document::Definition(old), Document::Definition(new)) => {
                let records = count_properties(&old.text, &new.text)?;
                Ok(Self { records, entities: [("PropertyDef".into(), records)].into(), ..Self::default() })
            }
            _ => Ok(Self::default()),
        }
    }

    fn of_models(old: &Model, new: &Model) -> Self {
        let census = Census::of(old, new);
        let of_entities =
            |names: &[&str]| census.counts(&old.schema.kinds(names).union(&new.schema.kinds(names)));
        Self {
            records: census.counts(&EntityKinds::ALL),
            entities: census.counts_by_entity(old),
            global_ids: Some(GlobalIds {
                input: of_entities(&["IfcRoot"]).input,
                missing: missing_global_ids(&census, old),
            }),
            shapes: Some(of_entities(&SHAPE_ENTITIES)),
        }
    }

    /// Whether every GlobalId and every shape record is still there, in a sentence for each.
    pub fn sentences(&self) -> Vec<String> {
        let shapes = self.shapes.map(|shapes| match shapes {
            RecordCounts { input, changed: 0, removed: 0, .. } => {
                format!("All {input} shape records are there, byte for byte.")
            }
            RecordCounts { input, changed, removed: 0, .. } => {
                format!("All {input} shape records are there; {changed} of them have changed attributes, as the counts by entity show.")
            }
            RecordCounts { input, changed, removed, .. } => {
                format!("{removed} of {input} shape records are gone, and {changed} have changed attributes.")
            }
        });
        self.global_ids.iter().map(GlobalIds::sentence).chain(shapes).collect()
    }
}

impl GlobalIds {
    fn sentence(&self) -> String {
        let mut by_entity = BTreeMap::<&str, usize>::new();
        self.missing.iter().for_each(|missing| *by_entity.entry(&missing.entity).or_default() += 1);
        let list: Vec<_> = by_entity.iter().map(|(entity, count)| format!("{count} {entity}")).collect();
        let gone =
            format!("{} of {} GlobalIds are gone ({})", self.missing.len(), self.input, list.join(", "));
        if self.missing.is_empty() {
            format!("All {} GlobalIds are there.", self.input)
        } else if self.missing.iter().any(|missing| missing.is_object) {
            format!("{gone}, and objects are among them.")
        } else {
            format!("Every object keeps its GlobalId. {gone}, all of property sets or relationships.")
        }
    }
}

fn missing_global_ids(census: &Census, old: &Model) -> Vec<MissingGlobalId> {
    let rooted = old.schema.kinds(&["IfcRoot"]);
    let replaced = census.changed.iter().filter(|record| {
        rooted.contains(record.old.kind) && record.old.first::<1>()[0].0 != record.new.first::<1>()[0].0
    });
    let removed = census.removed.iter().copied().filter(|record| rooted.contains(record.kind));
    let gone: Vec<Record> = replaced.map(|record| record.old).chain(removed).collect();
    if gone.is_empty() {
        return Vec::new();
    }
    // A GlobalId may have gone to a record of another number.
    let candidates = census.changed.iter().map(|record| &record.new).chain(&census.added);
    let still_there: FxHashSet<_> = candidates.map(|record| record.first::<1>()[0].0).collect();
    let missing = gone.into_iter().filter(|record| !still_there.contains(record.first::<1>()[0].0));
    missing
        .map(|record| MissingGlobalId {
            global_id: record.text("GlobalId").into_owned(),
            entity: record.class(),
            is_object: record.is_a("IfcObjectDefinition"),
        })
        .collect()
}
