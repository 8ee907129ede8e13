//! Records whose content IFC 4.3 writes into other records.

use super::dates;
use crate::finding::{Action, Datum, NamedValue, sentences};
use crate::ifc::model::{Batch, Record};

/// The text that stands for a record in 4.3.
pub fn text_of(record: Record) -> Option<String> {
    match record.entity?.name {
        "IfcClassificationNotationFacet" => Some(record.text("NotationValue").into_owned()),
        "IfcDocumentElectronicFormat" => {
            let mime: Vec<_> = ["MimeContentType", "MimeSubtype"]
                .iter()
                .filter_map(|name| record.get(name).label())
                .collect();
            Some(if mime.is_empty() { record.text("FileExtension").into_owned() } else { mime.join("/") })
        }
        _ => None,
    }
}

/// Removes a record whose content goes into other records. The report keeps what it said.
pub fn remove(record: Record, batch: &mut Batch) {
    batch.remove(record);
    batch.count(record, "is written into the records that it belongs to");
    let said = dates::Moment::of(batch.model, record).map(|moment| moment.to_string()).or(text_of(record));
    if let Some(text) = said {
        let cell = |text: String| NamedValue {
            value: Some(Datum::Text(text.into())),
            ..NamedValue::new("", Some(&record.class()))
        };
        let old = record.values().map(|value| value.readable()).collect::<Vec<_>>().join(", ");
        batch.log.change(Action::Moved, batch.model.place(record), cell(old), cell(text));
    }
    if let Some(texture) = record.get("TextureCoordinates").id() {
        batch.report(record, sentences::value_dropped_texture(&texture));
    }
}
