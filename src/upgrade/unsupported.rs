//! Records that cannot be upgraded.

use std::collections::BTreeMap;

use crate::error::{Advice, Error, ErrorKind, Result};
use crate::finding::{Code, Place, Quoted, sentences};
use crate::ifc::model::{Batch, Model, Record};
use crate::ifc::schema::{Schema, Version};

/// Removes a record that cannot be upgraded. Without `--drop-unsupported`, that ends the run.
pub fn remove(record: Record, batch: &mut Batch, why: &str) {
    batch.remove(record);
    let text: String = String::from_utf8_lossy(record.spelling()).chars().take(2000).collect();
    batch.report(record, sentences::record_dropped(&why, &text, &record.class()));
}

pub fn refuse(model: &Model) -> Result<()> {
    const LISTED: usize = 5;
    let mut by_cause = BTreeMap::<String, Vec<Place>>::new();
    for finding in model.log.findings.iter().filter(|finding| finding.fact.code == Code::RecordDropped) {
        let [class, why] = ["class", "why"]
            .map(|name| finding.fact.sentence.value(name).map(Quoted::to_string).unwrap_or_default());
        by_cause.entry(format!("{class} {why}")).or_default().push(finding.place);
    }
    let Some(line) = by_cause.values().flatten().filter_map(|place| place.line()).min() else {
        return Ok(());
    };
    let causes = by_cause.iter().map(|(cause, places)| {
        let listed = places
            .iter()
            .take(LISTED)
            .filter_map(|place| Some(format!("{} (line {})", place.record()?, place.line()?)));
        let more = places.len().checked_sub(LISTED + 1).map(|more| format!("and {} more", more + 1));
        format!("\n  {cause}: {}", listed.chain(more).collect::<Vec<_>>().join(", "))
    });
    const ADVICE: Advice = Advice {
        command_line: "Use --drop-unsupported to remove these records, or --keep-schema to move only the weld data.",
        page: "Tick “Drop unsupported records” to remove these, or “Keep the schema” to move only the weld data.",
    };
    let cause = format!("some records cannot be upgraded{}", causes.collect::<String>());
    Err(Error::on_line(line, cause).about(ErrorKind::Upgrade).advising(&ADVICE))
}

/// A complex instance is carried along if each of its parts is the same in 4.3.
pub fn complex(record: Record, batch: &mut Batch) {
    let own = |schema: &Schema, name: &str| {
        let entity = schema.entity(name)?;
        Some(entity.attributes.iter().filter(|attribute| attribute.owner == entity.name).count())
    };
    let (source, target) = (batch.model.schema, Version::Ifc4x3.schema());
    if record
        .parts()
        .iter()
        .any(|(name, _)| own(source, name).is_some_and(|count| own(target, name) != Some(count)))
    {
        remove(record, batch, "has a part that IFC 4.3 changed");
    }
}
