//! Turns a native CIS/2 file (LPM/6) into an IFC 4.3 model of its welds, so that one pipeline serves both.
//!
//! Nothing here knows a weld rule. Each weld gets a property set with CIS/2's own attribute names and
//! values, and `mappings/cis2.toml` says what they mean.
//!
//! `file` reads the records by the table in `entities`. `items` collects the assemblies, parts and welds,
//! with `units`, `geometry` and `properties`. `identity` orders them and gives them GlobalIds, and
//! `output` writes them.

mod entities;
mod file;
mod geometry;
mod identity;
mod items;
mod output;
mod properties;
mod units;

use self::file::File;
use super::translation::Translation;
use crate::error::Result;
use crate::finding::{Finding, Place, sentences};

pub fn translate(text: &[u8]) -> Result<Translation> {
    let _phase = tracing::debug_span!("translate CIS/2").entered();
    let file = File::read(text)?;
    let (items, not_carried) = rayon::join(|| items::read(&file), || file.count_other_entities());
    let mut items = items?;
    let mut findings = std::mem::take(&mut items.findings);
    let counts: Vec<_> = not_carried.iter().map(|(entity, count)| format!("{count} {entity}")).collect();
    let fact = match counts.join(", ") {
        none if none.is_empty() => sentences::converted_from_cis2_whole(),
        counts => sentences::converted_from_cis2_without_entities(&counts),
    };
    findings.push(Finding::new(Place::default(), fact));
    if let Some(missing) = file.dangling.first() {
        let fact = sentences::dangling_reference_in_cis2(&file.dangling.len(), missing);
        findings.push(Finding::new(Place::default(), fact));
    }
    let (step, source_lines) = output::write(&file, &items);
    Ok(Translation { step, source_lines, findings, source_schema: Some(file.header.schema.clone()) })
}
