//! Says what was wrong with the input. Such records are carried along.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::finding::{Code, Fact, Id, safe, sentences};
use crate::format::step::{EntityKind, Value, spell, tokens};
use crate::ifc::model::{Batch, Model, Record, references};
use crate::ifc::schema::{Attribute, Release, Type, Version};
use crate::ifc::validity::Checker;

/// Geometry is over nine tenths of a model, so only its tokens and its numbers of attributes are checked.
const GEOMETRY: [&str; 4] =
    ["IfcRepresentationItem", "IfcObjectPlacement", "IfcRepresentation", "IfcProductRepresentation"];

/// Whether small faults are repaired: a record that lacks only optional attributes at its end gets them, and a
/// face set in a draft's form is mended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repairs {
    Made,
    NotMade,
}

/// Other releases are read with the table of a neighbour, which cannot tell whether their records are valid.
fn has_own_table(model: &Model) -> bool {
    matches!(model.release, Release::Known(_)) && !model.is_draft()
}

/// Reports the faults of a model, which must have no edits yet.
pub fn report(model: &mut Model, repairs: Repairs) {
    let _phase = tracing::debug_span!("check the input").entered();
    model.has_real_counts = model.edit(check_values);
    if repairs == Repairs::Made && model.schema.version == Version::Ifc4 {
        let changes = model.edit_each(&model.schema.kinds(&["IfcTriangulatedFaceSet"]), mend_face_set);
        model.apply(changes);
        let fits = |id: &Id| {
            model
                .get(*id)
                .is_some_and(|record| record.is("IfcTriangulatedFaceSet") && record.values().count() == 5)
        };
        model.misfits = model.misfits.iter().copied().filter(|id| !fits(id)).collect();
    }
    let padded = model.edit(|batch| {
        report_dangling_references(batch);
        let model = batch.model;
        let mut padded = Vec::new();
        for record in model.misfits.iter().filter_map(|&id| model.get(id)) {
            if repairs == Repairs::Made && pad_record(record, batch) {
                padded.push(record.id);
            } else if let Some(fact) = misfit(record, &model.header.schema).filter(|_| has_own_table(model)) {
                batch.report(record, fact);
            }
        }
        padded.sort_unstable();
        padded
    });
    model.misfits.retain(|id| padded.binary_search(id).is_err());
}

/// Checks tokens, types and GlobalIds in one pass. Gives [`Model::has_real_counts`].
fn check_values<'m>(batch: &mut Batch<'m>) -> bool {
    let (model, has_real_counts) = (batch.model, AtomicBool::new(false));
    let (kinds, rooted) =
        (model.kinds().without(&model.schema.kinds(&GEOMETRY)), model.schema.kinds(&["IfcRoot"]));
    let (checker, has_table) = (Checker::new(model, model.schema, &kinds), has_own_table(model));
    let fault = |record: Record<'m>| {
        malformed(record).or_else(|| {
            let fits =
                has_table && model.schema.attribute_count(record.kind) == Some(record.values().count());
            let (attribute, value) = checker.fault(record).filter(|_| fits)?;
            Some(sentences::record_invalid_type(&mistyped(model, record, attribute, value)))
        })
    };
    let visit = |(faults, ids): &mut (Vec<_>, Vec<_>), record: Record<'m>| {
        if rooted.contains(record.kind) {
            ids.extend(global_id_hash(record));
        }
        if !kinds.contains(record.kind) || !checker.is_plain(record) {
            let is_count = |value: Value| value.typed().is_some_and(|(name, _)| name == "IFCCOUNTMEASURE");
            has_real_counts.fetch_or(
                record.is("IfcPropertySingleValue") && record.values().any(is_count),
                Ordering::Relaxed,
            );
            faults.extend(fault(record).map(|fact| (record, fact)));
        }
    };
    let (faults, ids): (Vec<_>, Vec<_>) = model.sift(&kinds, visit).into_iter().unzip();
    faults.into_iter().flatten().for_each(|(record, fact)| batch.report(record, fact));
    report_repeated_global_ids(batch, &ids);
    has_real_counts.into_inner()
}

fn quoted(value: Value) -> String {
    safe::clipped(&String::from_utf8_lossy(value.0), 200)
}

fn malformed(record: Record) -> Option<Fact> {
    let value = match record.kind {
        EntityKind::COMPLEX => record.parts().into_iter().find_map(|(_, values)| tokens::first_fault(values)),
        _ => tokens::first_fault(record.values()),
    }?;
    let (class, text) = (record.class(), quoted(value));
    Some(match value.bare().0 {
        [] => sentences::record_invalid_empty_place(&class),
        [b'\'', ..] => sentences::record_invalid_escape(&class, &text),
        _ => sentences::record_invalid_token(&class, &text),
    })
}

/// What is wrong with a value that is not of its attribute's type.
pub fn mistyped(model: &Model, record: Record, attribute: &Attribute, value: Value) -> String {
    let wanted = attribute.type_name.rsplit(']').next().unwrap_or_default();
    let list = match model.schema.resolve(attribute.type_name) {
        _ if wanted == attribute.type_name => String::new(),
        Type::List { min, max: Some(max), .. } if min == max => format!("a list of {min} "),
        Type::List { min, max: Some(max), .. } => format!("a list of {min} to {max} "),
        Type::List { min: min @ 1.., .. } => format!("a list of at least {min} "),
        _ => "a list of ".to_owned(),
    };
    let found = model.follow(value).map_or_else(String::new, |found| format!(" ({})", found.class()));
    format!(
        "{}.{} has {}{found}, and should be {list}{wanted}",
        record.class(),
        attribute.name,
        quoted(value)
    )
}

fn global_id_hash(record: Record) -> Option<u64> {
    let start = record.after_bracket().trim_ascii_start().first_chunk::<24>()?;
    matches!(start, [b'\'', .., b'\'']).then(|| FxBuildHasher.hash_one(start))
}

/// `hashes` has the hash of each record's GlobalId.
fn report_repeated_global_ids(batch: &mut Batch, hashes: &[Vec<u64>]) {
    // Most hashes are alone in their last bits, and need not be sorted. The bits start as ones, for the
    // reason that the scanner's counters do (see `Uses::near`).
    let words = (hashes.iter().map(Vec::len).sum::<usize>() / 8).next_power_of_two();
    let (mut seen_bits, all) = (vec![[u64::MAX; 2]; words], || hashes.iter().flatten().copied());
    let place = |hash: u64| ((hash >> 6) as usize & (words - 1), 1 << (hash % 64));
    for (word, bit) in all().map(place) {
        let [unseen, alone] = &mut seen_bits[word];
        (*alone, *unseen) = (*alone & (*unseen | !bit), *unseen & !bit);
    }
    let is_alone = |hash| {
        let (word, bit) = place(hash);
        let [_, alone] = seen_bits[word];
        alone & bit != 0
    };
    let mut close: Vec<_> = all().filter(|&hash| !is_alone(hash)).collect();
    close.par_sort_unstable();
    let twice: FxHashSet<_> =
        close.array_windows().filter(|[one, next]| one == next).map(|[one, _]| one).collect();
    let is_suspect = |record: &Record| global_id_hash(*record).is_some_and(|hash| twice.contains(&hash));
    let rooted = if twice.is_empty() { &[][..] } else { &["IfcRoot"] };
    let (mut suspects, mut firsts) =
        (batch.model.pick(rooted, |record| Some(record).filter(is_suspect)), FxHashMap::default());
    suspects.sort_unstable_by_key(|record| record.id);
    let all =
        suspects.into_iter().map(|record| (record, *firsts.entry(record.first::<1>()).or_insert(record.id)));
    for (record, first) in all.filter(|(record, first)| record.id != *first) {
        let (class, global_id) = (record.class(), record.origin());
        batch.report(record, sentences::record_invalid_repeated_global_id(&class, &global_id, &first));
    }
}

fn report_dangling_references(batch: &mut Batch) {
    let mut holders = references::referrers(batch.model, &batch.model.dangling.iter().copied().collect());
    holders.dedup_by_key(|(record, id)| (record.id, *id));
    for (record, missing) in holders {
        let class = record.class();
        batch.report(record, sentences::dangling_reference_in_record(&missing, &class));
    }
}

/// The first IFC4 had a `NormalIndex` where later ones have `PnIndex`, and the draft of an addendum had both.
fn mend_face_set<'m>(record: Record<'m>, batch: &mut Batch<'m>) {
    let mut values: Vec<_> = record.values().collect();
    let has_empty_sixth = values.len() == 6 && (values[5].is_null() || values[5].0 == b"()");
    if has_empty_sixth {
        values.pop();
        batch.report(record, sentences::record_invalid_sixth_attribute());
    }
    let has_normal_index =
        values.len() == 5 && values[4].items().next().is_some_and(|item| item.0.starts_with(b"("));
    if has_normal_index {
        (values[1], values[4]) = (Value::NULL, Value::NULL);
        let fact = sentences::value_dropped_normal_index();
        batch.report(record, fact);
    }
    if has_empty_sixth || has_normal_index {
        batch.replace_values(record, &values.iter().map(|value| value.0).collect::<Vec<_>>());
    }
}

/// New records derive their GlobalIds from others, so where the input has one twice they could too.
pub fn separate_new_global_ids(model: &mut Model) {
    if !model.log.findings.iter().any(|finding| finding.fact.code == Code::RecordInvalid) {
        return;
    }
    model.edit(|batch| {
        let mut counts = FxHashMap::<_, usize>::default();
        for record in batch.model.new_records().filter(|record| record.is_a("IfcRoot")) {
            let count = counts.entry(record.origin()).or_default();
            *count += 1;
            if *count > 1 {
                batch.set(
                    record,
                    &[("GlobalId", &spell::global_id(&[&record.origin(), "twin", &count.to_string()]))],
                );
            }
        }
    });
}

fn pad_record(record: Record, batch: &mut Batch) -> bool {
    let mut values: Vec<_> = record.values().map(|value| value.0).collect();
    let entity = record.entity.filter(|entity| !entity.is_abstract);
    let missing = entity.and_then(|entity| entity.attributes.get(values.len()..)).unwrap_or_default();
    if missing.is_empty() || !missing.iter().all(|attribute| attribute.optional && !attribute.derived) {
        return false;
    }
    values.resize(values.len() + missing.len(), b"$");
    let names = missing.iter().map(|attribute| attribute.name).collect::<Vec<_>>().join(", ");
    let class = record.class();
    batch.report(record, sentences::record_invalid_ends_early(&class, &names));
    batch.replace_values(record, &values)
}

fn misfit(record: Record, schema: &str) -> Option<Fact> {
    let (class, count) = (record.class(), record.values().count());
    Some(match record.entity {
        None if record.kind == EntityKind::COMPLEX => return None,
        None => sentences::record_invalid_unknown_entity(&class, &schema),
        Some(entity) if entity.is_abstract => sentences::record_invalid_abstract_entity(&class, &schema),
        Some(entity) => {
            sentences::record_invalid_attribute_count(&class, &count, &schema, &entity.attributes.len())
        }
    })
}
