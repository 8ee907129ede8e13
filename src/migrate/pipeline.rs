//! The order of the planners on one model.

use super::definition::template;
use super::options::Options;
use super::upgrade::{self, header};
use super::welds::{self, Welds};
use super::{standard, unique};
use crate::error::{Error, Result};
use crate::finding::{Code, Id, Log, Place};
use crate::format::edit::Splice;
use crate::ifc::model::{Model, references};
use crate::ifc::schema::{Release, Version};
use crate::ifc::sets::graph::Graph;
use crate::ifc::sets::rewrite::Rewrite;
use crate::mapping::Destination;

pub struct Planned {
    pub splices: Vec<Splice>,
    pub log: Log,
    pub welds: Welds,
    /// The schema name of the output.
    pub schema: String,
    pub inherited: Faults,
}

/// What was wrong with the input, and so may be wrong with the output.
#[derive(Debug, Default)]
pub struct Faults {
    pub misfits: Vec<Id>,
    pub dangling: Vec<Id>,
}

pub fn run(mut model: Model, options: &Options) -> Result<Planned> {
    let from = model.schema.version;
    let upgrading = !options.keep_schema && from != Version::Ifc4x3;
    if upgrading {
        refuse_other_releases(&model)?;
    }
    report_faults(&mut model);
    let mut splices = Vec::new();
    if upgrading {
        upgrade::run(&mut model, options)?;
        tracing::debug!("upgraded the schema");
    }
    if let Some(view) = options.view.as_deref().or(upgrading.then_some("NotAssigned")) {
        splices = header::set_view(&mut model, view);
    }
    let mut schema = model.header.schema.clone();
    if upgrading || !options.keep_schema && schema != Version::TARGET_NAME && fits_final_release(&mut model) {
        splices.push(header::name_target_schema(&model));
        Version::TARGET_NAME.clone_into(&mut schema);
    }

    let mut welds = migrate_sets(&mut model, options, upgrading, upgrading && from == Version::Ifc2x3);
    references::mend(&mut model);
    welds.pending |= template::migrate(&mut model, options, upgrading);
    references::sweep(&mut model);
    tracing::debug!(welds = welds.occurrences.len(), "planned the property sets");

    let mut inherited =
        Faults { misfits: std::mem::take(&mut model.misfits), dangling: std::mem::take(&mut model.dangling) };
    inherited.misfits.append(&mut model.log.invalid_copies);
    inherited.misfits.sort_unstable();
    let (mut edits, log) = model.into_splices()?;
    edits.splice(..0, splices);
    Ok(Planned { splices: edits, log, welds, schema, inherited })
}

fn refuse_other_releases(model: &Model) -> Result<()> {
    let name = &model.header.schema;
    let why = match model.release {
        Release::Early => format!("{name} is too old to upgrade"),
        Release::Interim if !model.misfits.is_empty() => {
            format!("this {name} model has records that IFC4 lacks, so it cannot be upgraded")
        }
        _ => return Ok(()),
    };
    let advice = "export it as IFC2X3 or IFC4, or use --keep-schema to move only the weld data";
    Err(Error::at(model.text, model.header.schema_span.start, format!("{why}; {advice}")))
}

fn report_faults(model: &mut Model) {
    // Other releases are read with a neighbour's table, which cannot judge their records.
    let is_draft = model.schema.version == Version::Ifc4x3 && model.header.schema != Version::TARGET_NAME;
    if matches!(model.release, Release::Known(_)) && !is_draft {
        upgrade::report_invalid(model);
    }
    let mut batch = model.batch();
    let mut holders = references::referrers(model, &model.dangling.iter().copied().collect());
    holders.dedup_by_key(|(record, id)| (record.id, *id));
    for (record, missing) in holders {
        batch.report(
            Code::DanglingReference,
            record,
            format!("{} refers to {missing}, which is not in the file", record.class()),
        );
    }
    let changes = batch.finish();
    model.apply(changes);
}

/// Whether a file that names a draft of 4.3 can truly be named IFC4X3_ADD2.
fn fits_final_release(model: &mut Model) -> bool {
    let Some(record) =
        model.misfits.iter().filter_map(|&id| model.get(id)).find(|record| record.parts().is_empty())
    else {
        upgrade::counts_to_integers(model);
        return true;
    };
    let message = format!(
        "{} does not fit {}, so the header still says {}",
        record.class(),
        Version::TARGET_NAME,
        model.header.schema
    );
    let place: Place = model.place(record);
    model.log.report(Code::SchemaNameKept, place, message);
    false
}

/// Applies the mappings to every property set of the model.
fn migrate_sets(model: &mut Model, options: &Options, upgrading: bool, names_were_free: bool) -> Welds {
    let graph = Graph::of(model);
    let rules: Vec<_> = graph.names.iter().map(|name| options.mappings.rules(name, upgrading)).collect();
    let only = |weld: bool| -> Vec<_> {
        rules
            .iter()
            .map(|rules| rules.as_ref().filter(|rules| (rules.to == Destination::Weld) == weld))
            .collect()
    };
    let mut rewrite = Rewrite::new(&graph, model.batch());
    let (mut welds, becoming_welds) = welds::plan(&mut rewrite, &only(true), options);
    welds.pending = rewrite.has_work();
    standard::rename(&mut rewrite, &only(false));
    unique::separate(&mut rewrite, names_were_free);
    let changes = rewrite.finish();
    model.apply(changes);
    welds.pending |= welds::mark(model, &becoming_welds);
    welds
}
