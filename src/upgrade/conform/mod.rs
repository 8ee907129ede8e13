//! The where rules and cardinalities that 4.3 added. The records are 4.3 by now; these passes
//! see to it that one that was valid still is.

mod features;
mod layers;
mod materials;
mod representations;
mod single_records;
mod types;

use crate::ifc::model::{Batch, Model, Record};
use crate::ifc::schema::Version;

type RecordRule = for<'m> fn(Record<'m>, &mut Batch<'m>);
type ModelRule = for<'m> fn(&mut Batch<'m>);

/// Rules that look at one record. No entity has two.
const OF_RECORDS: [(&str, RecordRule); 11] = [
    ("IfcOwnerHistory", single_records::owner_history),
    ("IfcSite", single_records::site),
    ("IfcGeometricRepresentationContext", single_records::true_north),
    ("IfcCurveStyle", single_records::curve_style),
    ("IfcElementQuantity", single_records::quantity_names),
    ("IfcPhysicalComplexQuantity", single_records::quantity_names),
    ("IfcRelConnectsPathElements", single_records::priorities),
    ("IfcTimeSeries", single_records::time_series),
    ("IfcDirection", single_records::direction),
    ("IfcCShapeProfileDef", single_records::channel_radius),
    ("IfcShapeRepresentation", representations::shape),
];

const FOR_BOTH: [ModelRule; 3] =
    [types::match_occurrences, features::uncontain_features, features::adhere_features];
const FOR_IFC2X3: [ModelRule; 4] =
    [layers::assign_items, materials::limit, materials::drop_unused, types::linings];

pub fn run(model: &mut Model, from: Version) {
    if from == Version::Ifc2x3 {
        let rules = OF_RECORDS.map(|(entity, rule)| (model.schema.kinds(&[entity]), rule));
        let changes =
            model.edit_each(&model.schema.kinds(&OF_RECORDS.map(|(entity, _)| entity)), |record, batch| {
                rules
                    .iter()
                    .filter(|(kinds, _)| kinds.contains(record.kind))
                    .for_each(|(_, rule)| rule(record, batch));
            });
        model.apply(changes);
    }
    for rule in FOR_BOTH.iter().chain(FOR_IFC2X3.iter().filter(|_| from == Version::Ifc2x3)) {
        model.edit(rule);
    }
}
