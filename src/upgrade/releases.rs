//! The releases that have no table of their own: IFC4X1, IFC4X2 and the drafts of 4.3.

use super::carry_over::Converted;
use super::convert::{self, ValueConverter};
use super::unsupported;
use crate::finding::sentences;
use crate::format::step::{EntityKinds, Value, spell};
use crate::ifc::faults;
use crate::ifc::model::{Batch, IdSet, Model, Record};
use crate::ifc::schema::{Attribute, Release, Version};
use crate::ifc::validity::Checker;

/// An IFC4X1 or IFC4X2 record that IFC4 lacks must be as 4.3 has it. Gives those that need no upgrade.
pub fn sort_interim(batch: &mut Batch) -> IdSet {
    let (model, target) = (batch.model, Version::Ifc4x3.schema());
    let misfits = if model.release == Release::Interim { &model.misfits[..] } else { &[] };
    let records: Vec<_> =
        misfits.iter().filter_map(|&id| model.get(id)).filter(|record| record.parts().is_empty()).collect();
    let checker = Checker::new(model, target, &records.iter().map(|record| record.kind).collect());
    for &record in &records {
        if target.attribute_count(record.kind) != Some(record.values().count())
            || checker.fault(record).is_some()
        {
            unsupported::remove(record, batch, "is neither as IFC4 nor as IFC 4.3 has it");
        }
    }
    records.iter().map(|record| record.id).collect()
}

const RESPELLED: [&str; 4] =
    ["IfcSimpleProperty", "IfcPropertyEnumeration", "IfcQuantityCount", "IfcCurveSegment"];

/// Makes a draft's content that of the final release, if it can be. Says whether it has.
pub fn finish_draft(model: &mut Model) -> bool {
    if let Some((record, cause)) = obstacle(model) {
        let (place, schema) = (model.place(record), model.header.schema.clone());
        let fact = sentences::schema_name_kept(&schema, &cause, &Version::TARGET_NAME);
        model.log.report(place, fact);
        return false;
    }
    let changes = model.edit_each(&model.schema.kinds(&RESPELLED), respell);
    model.apply(changes);
    true
}

fn obstacle<'m>(model: &'m Model) -> Option<(Record<'m>, String)> {
    if let Some(record) =
        model.misfits.iter().filter_map(|&id| model.get(id)).find(|record| record.parts().is_empty())
    {
        return Some((
            record,
            format!("there is no {} of {} attributes", record.class(), record.values().count()),
        ));
    }
    let (checker, respelled) =
        (Checker::new(model, model.schema, &model.kinds()), model.schema.kinds(&RESPELLED));
    let fault = |record: Record<'m>| {
        let (attribute, value) = checker.fault(Some(record).filter(|&record| !checker.is_plain(record))?)?;
        let is_mended = respelled.contains(record.kind) && value.bare().number().is_some();
        (!is_mended).then(|| (record, faults::mistyped(model, record, attribute, value)))
    };
    model.in_runs(&EntityKinds::ALL, |mut run| (&mut run).find_map(fault)).into_iter().flatten().next()
}

/// Drafts allowed a count to be a real, as IFC4 did, and a segment's measures had no sign.
fn respell<'m>(record: Record<'m>, batch: &mut Batch<'m>) {
    let Some(mut entity) = record.entity else { return };
    let converter = ValueConverter::new(record, batch.model, 1.0);
    let count = record.get("CountValue");
    let new = |value: Value, &Attribute { name, type_name, .. }: &Attribute| match (name, value.typed()) {
        ("CountValue", _) => convert::whole(value),
        ("SegmentStart" | "SegmentLength", typed)
            if typed.as_ref().is_none_or(|(name, _)| name.ends_with("LENGTHMEASURE")) && !value.is_null() =>
        {
            Some(spell::typed("IfcLengthMeasure", value.bare().0))
        }
        _ => match converter.convert(value, type_name, type_name) {
            Converted::New(new) => Some(new),
            _ => None,
        },
    };
    let values = record.values().zip(&entity.attributes);
    let values: Vec<_> =
        values.map(|(value, old)| new(value, old).unwrap_or_else(|| value.0.to_vec())).collect();
    if count.number().is_some() && convert::whole(count).is_none() {
        entity = batch.model.schema.entity("IfcQuantityNumber").unwrap_or(entity);
    }
    if batch.replace(record, entity, &values.iter().map(Vec::as_slice).collect::<Vec<_>>()) {
        batch.count(record, "is respelled for the final release of IFC 4.3");
    }
}
