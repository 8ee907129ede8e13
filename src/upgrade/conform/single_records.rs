//! The where rules of IFC 4.3 that one record can break on its own.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::finding::sentences;
use crate::format::step::{Value, spell};
use crate::ifc::model::{Batch, Record};

/// `CorrectChangeAction`: a change needs a date. None is invented.
pub fn owner_history(record: Record, batch: &mut Batch) {
    let action = record
        .get("ChangeAction")
        .item()
        .filter(|action| ["ADDED", "MODIFIED", "DELETED"].contains(&&**action));
    if let Some(action) = action.filter(|_| record.get("LastModifiedDate").is_null()) {
        batch.set(record, &[("ChangeAction", b".NOTDEFINED.")]);
        batch.report(record, sentences::value_neutral_change_action(&action));
    }
}

/// `IfcCompoundPlaneAngleMeasure`: every part is in range, and all have one sign.
pub fn site(record: Record, batch: &mut Batch) {
    const MILLIONTHS: [i64; 4] = [3_600_000_000, 60_000_000, 1_000_000, 1];
    let normal = |attribute| {
        let parts = record
            .get(attribute)
            .items()
            .map(|part| part.number().filter(|part| part.abs() < 1e9).map(|part| part as i64));
        let parts = parts.collect::<Option<Vec<_>>>().filter(|parts| matches!(parts.len(), 3 | 4))?;
        // IFC2X3 asked for one sign in the first three parts; the fourth follows them.
        let sign = parts.iter().map(|part| part.signum()).find(|&sign| sign != 0)?;
        let total: i64 = parts.iter().zip(MILLIONTHS).map(|(part, size)| part.abs() * size).sum();
        let larger = [i64::MAX, MILLIONTHS[0], MILLIONTHS[1], MILLIONTHS[2]];
        let new: Vec<_> =
            (0..parts.len()).map(|part| sign * (total % larger[part] / MILLIONTHS[part])).collect();
        let was_valid = parts[..3].iter().all(|part| part.signum() != -sign);
        (new != parts && was_valid).then(|| (attribute, spell::list(new.into_iter().map(spell::integer))))
    };
    let changed: Vec<_> = ["RefLatitude", "RefLongitude"].into_iter().filter_map(normal).collect();
    for (attribute, new) in &changed {
        let fact = sentences::value_neutral_respelled(
            &attribute,
            &record.get(attribute).readable(),
            &Value(new).readable(),
        );
        batch.report(record, fact);
    }
    if !changed.is_empty() {
        batch.set(record, &changed.iter().map(|(name, value)| (*name, &value[..])).collect::<Vec<_>>());
    }
}

/// `North2D`: true north has two ratios. The old direction may be in use elsewhere, so it stays.
pub fn true_north(record: Record, batch: &mut Batch) {
    let Some(north) = batch.model.follow(record.get("TrueNorth")) else { return };
    if let [x, y, _] = north.get("DirectionRatios").items().collect::<Vec<_>>()[..] {
        let has_plan = [x, y].iter().any(|ratio| ratio.number() != Some(0.0));
        let flat = has_plan
            .then(|| spell::id(batch.add("IfcDirection", &[("DirectionRatios", &spell::list([x.0, y.0]))])));
        batch.set(record, &[("TrueNorth", &flat.unwrap_or_else(spell::null))]);
        batch.count(record, "TrueNorth loses its third ratio");
    }
}

/// `IdentifiableCurveStyle`: a style must say something, and "by layer" adds nothing.
pub fn curve_style(record: Record, batch: &mut Batch) {
    if ["CurveFont", "CurveWidth", "CurveColour"].iter().all(|name| record.get(name).is_null()) {
        let font = batch.add("IfcDraughtingPreDefinedCurveFont", &[("Name", b"'by layer'")]);
        batch.set(record, &[("CurveFont", &spell::id(font))]);
        batch.report(record, sentences::value_neutral_curve_font());
    }
}

/// `UniqueQuantityNames`: an equal twin goes, and a different one is numbered.
pub fn quantity_names<'m>(record: Record<'m>, batch: &mut Batch<'m>) {
    let (attribute, list) = match record.first::<6>() {
        [.., list] if record.is("IfcElementQuantity") => ("Quantities", list),
        [_, _, list, ..] => ("HasQuantities", list),
    };
    let model = batch.model;
    let name = |quantity: Record<'m>| quantity.first::<1>()[0].text().unwrap_or_default();
    let mut names: SmallVec<[_; 16]> = model.follow_all(list).map(name).collect();
    names.sort_unstable();
    if names.windows(2).all(|pair| pair[0] != pair[1]) {
        return;
    }
    let mut taken: FxHashSet<String> = names.into_iter().map(String::from).collect();
    let (mut seen, mut counts, mut kept) =
        (FxHashSet::default(), FxHashMap::<_, usize>::default(), Vec::new());
    for id in list.ids() {
        let Some(quantity) = model.get(id) else {
            kept.push(id);
            continue;
        };
        if !seen.insert((quantity.kind, name(quantity), quantity.values().skip(1).collect::<Vec<_>>())) {
            batch.release(id);
            batch.report(record, sentences::name_made_unique_for_repeated_quantity(&name(quantity)));
            continue;
        }
        let count = counts.entry(name(quantity)).or_default();
        *count += 1;
        if *count == 1 {
            kept.push(id);
            continue;
        }
        let new = (*count..)
            .map(|count| format!("{} ({count})", name(quantity)))
            .find(|new| taken.insert(new.clone()))
            .unwrap_or_default();
        kept.push(batch.copy(quantity, "", &[("Name", &spell::text(&new))]));
        batch.release(id);
        batch.report(record, sentences::name_made_unique_for_quantity(&new, &name(quantity)));
    }
    batch.set(record, &[(attribute, &spell::ids(kept))]);
}

/// Layer priorities must be from 0 to 100. Only their order matters, so ranks replace them.
pub fn priorities(record: Record, batch: &mut Batch) {
    let lists = ["RelatingPriorities", "RelatedPriorities"].map(|name| record.get(name));
    let numbers =
        |list: Value| list.items().filter_map(Value::number).map(|number| number as i64).collect::<Vec<_>>();
    let all: Vec<i64> =
        lists.iter().flat_map(|&list| numbers(list)).collect::<BTreeSet<_>>().into_iter().collect();
    if all.iter().all(|priority| (0..=100).contains(priority)) {
        return;
    }
    let rank = |priority| spell::integer(all.partition_point(|&other| other < priority).min(100) as i64);
    let [relating, related] = lists.map(|list| spell::list(numbers(list).into_iter().map(rank)));
    batch.set(record, &[("RelatingPriorities", &relating), ("RelatedPriorities", &related)]);
    let [first, second] = lists.map(Value::readable);
    batch.report(record, sentences::value_dropped_priorities(&first, &second));
}

/// 4.3 requires an external reference of every time series.
pub fn time_series(record: Record, batch: &mut Batch) {
    let reference = batch.add("IfcLibraryReference", &[("Name", b"'NOTDEFINED'")]);
    let values = [
        ("RelatingReference", &spell::id(reference)[..]),
        ("RelatedResourceObjects", &spell::ids([record.id])),
    ];
    batch.add("IfcExternalReferenceRelationship", &values);
    batch.report(record, sentences::value_neutral_time_series());
}

/// `MagnitudeGreaterZero`: a direction must have a length. There is no neutral direction, so this only warns.
pub fn direction(record: Record, batch: &mut Batch) {
    if !record.first::<1>()[0].0.iter().any(|byte| (b'1'..=b'9').contains(byte)) {
        batch.report(record, sentences::rule_broken_by_direction());
    }
}

/// `ValidInternalFilletRadius` is stricter in 4.3, but changing the radius would change the shape.
pub fn channel_radius(record: Record, batch: &mut Batch) {
    let sizes =
        ["InternalFilletRadius", "WallThickness", "Width", "Depth"].map(|name| record.get(name).number());
    if let [Some(radius), Some(wall), Some(width), Some(depth)] = sizes
        && radius > width.min(depth) / 2.0 - wall
    {
        batch.report(record, sentences::rule_broken_by_fillet_radius());
    }
}
