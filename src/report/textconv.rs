//! A file as short lines for `git diff`: its welds in words, and a digest of everything else.

use std::collections::BTreeMap;

use sha2::{Digest, Sha256};

use crate::error::Result;
use crate::finding::{natural, safe};
use crate::format::sniff::InputFormat;
use crate::ifc::document::{self, Document};
use crate::ifc::model::Model;
use crate::migrate::welds::Occurrence;
use crate::migrate::{Answers, Options, plan, property_texts};
use crate::weld::Target;

const LINE_WIDTH: usize = 160;

/// The lines for a model. This never fails, since git would then give up the whole diff. A damaged file gets
/// its cause and a digest.
pub fn render(input: &[u8], options: &Options) -> String {
    let damaged = |error| vec![format!("cannot be read: {error}"), format!("file {}", digest([input]))];
    lines(input, options).unwrap_or_else(damaged).iter().map(|line| fitted(line) + "\n").collect()
}

fn lines(input: &[u8], options: &Options) -> Result<Vec<String>> {
    // The welds are the same in any schema, and an upgrade can fail.
    let mut options = options.clone();
    (options.keep_schema, options.modernise) = (true, false);
    let plan = plan(input, &options, &Answers::default())?;
    let mut welds: Vec<_> = plan.welds().iter().collect();
    welds.sort_by_cached_key(|weld| (natural(weld.name().unwrap_or_default()), weld.global_id().to_owned()));
    let mut lines: Vec<_> = welds.into_iter().map(weld_line).collect();
    let schema = &plan.report.schemas[0];
    match document::open(&plan.content)? {
        Document::Definition(definition) => {
            lines.push(format!("definition {schema} {}", digest([&plan.content[..]])));
            let properties = property_texts(&definition.text)?.into_iter();
            lines.extend(
                properties.map(|property| {
                    format!("property {} {}", property.name, digest([property.xml.as_bytes()]))
                }),
            );
        }
        Document::Model(text) => {
            let model = text.model(Vec::new())?;
            // A translation leaves out some of its source, so the header's digest then covers all of that.
            let source = if text.format == InputFormat::Step {
                &plan.content[..text.stored_as.bom_length]
            } else {
                &plan.content[..]
            };
            lines.push(format!("header {schema} {}", digest([source, &outside_records(&model)])));
            lines.extend(entity_lines(&model));
        }
    }
    Ok(lines)
}

fn weld_line(weld: &Occurrence) -> String {
    let short = |name: &'static str| Target::named(name).map_or(name, short_name);
    let is_open = |name| weld.open_values().any(|(open, ..)| open == name);
    let certain = weld
        .properties()
        .filter(|(name, _)| !is_open(*name))
        .map(|(name, value)| format!(" {}={value}", short(name)));
    let open = weld.open_values().map(|(name, candidates, _)| {
        let candidates: Vec<_> = candidates.iter().map(ToString::to_string).collect();
        format!(" {}?={}", short(name), candidates.join("|"))
    });
    let name = safe::clipped(weld.name().unwrap_or_default(), 24);
    format!("weld {} '{name}'{}", weld.global_id(), certain.chain(open).collect::<String>())
}

fn short_name(target: Target) -> &'static str {
    match target {
        Target::Throat => "throat",
        Target::Leg => "leg",
        Target::Penetration => "penetration",
        Target::Diameter => "diameter",
        Target::Width => "width",
        Target::ElementLength => "length",
        Target::Spacing => "pitch",
        Target::Count => "count",
        other => other.name(),
    }
}

/// The header, the end of the file, and the order of the records wherever their numbers do not ascend.
fn outside_records(model: &Model) -> Vec<u8> {
    let start = model.all_stretches().map(|(_, text)| text.len()).sum::<usize>();
    let mut bytes = [&model.text[..model.data_end - start], &model.text[model.data_end..]].concat();
    let ids = || model.all_stretches().map(|(record, _)| record.id);
    if !ids().is_sorted() {
        bytes.extend(ids().flat_map(|id| id.0.to_le_bytes()));
    }
    bytes
}

fn entity_lines(model: &Model) -> Vec<String> {
    #[derive(Default)]
    struct Records {
        count: usize,
        hasher: Sha256,
    }
    let mut by_entity = BTreeMap::<_, Records>::new();
    for (record, text) in model.all_stretches() {
        let records = by_entity.entry(record.class()).or_default();
        records.count += 1;
        records.hasher.update(text);
    }
    by_entity
        .into_iter()
        .map(|(entity, records)| format!("{entity} {} {}", records.count, hex(records.hasher)))
        .collect()
}

fn digest<'b>(parts: impl IntoIterator<Item = &'b [u8]>) -> String {
    hex(parts.into_iter().fold(Sha256::new(), Digest::chain_update))
}

fn hex(hasher: Sha256) -> String {
    hasher.finalize().iter().take(8).map(|byte| format!("{byte:02x}")).collect()
}

/// A line that is too long ends in a digest, so that a change in what is cut off still shows.
fn fitted(line: &str) -> String {
    let line = safe::line(line);
    if line.chars().count() <= LINE_WIDTH {
        return line.into_owned();
    }
    let end = format!("... {}", digest([line.as_bytes()]));
    line.chars().take(LINE_WIDTH - end.len()).chain(end.chars()).collect()
}
