//! The order of the planners on one model.

use super::definition::template;
use super::examples::{self, Example};
use super::options::Options;
use super::upgrade::{self, header};
use super::welds::{self, Marks, Welds};
use super::{standard, unique};
use crate::error::{Error, Result};
use crate::finding::{Code, Id, Log, Place, fact};
use crate::format::edit::Splice;
use crate::ifc::model::{Model, references};
use crate::ifc::schema::{Release, Version};
use crate::ifc::sets::graph::Graph;
use crate::ifc::sets::rewrite::Rewrite;
use crate::mapping::{Destination, Rules};

pub struct Planned {
    pub splices: Vec<Splice>,
    pub log: Log,
    pub welds: Welds,
    /// The schema name of the output.
    pub schema: String,
    pub inherited: Faults,
    pub examples: Vec<Example>,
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
    let (mut welds, marks) = migrate_sets(&mut model, options, upgrading)?;
    welds.pending |= template::migrate(&mut model, options, upgrading);
    let mut splices = Vec::new();
    if upgrading {
        upgrade::run(&mut model, options)?;
    }
    if let Some(view) = options.view.as_deref().or(upgrading.then_some("NotAssigned")) {
        splices = header::set_view(&mut model, view);
    }
    let mut schema = model.header.schema.clone();
    if upgrading || !options.keep_schema && schema != Version::TARGET_NAME && fits_final_release(&mut model) {
        splices.push(header::name_target_schema(&model));
        Version::TARGET_NAME.clone_into(&mut schema);
    }

    welds.pending |= welds::mark(&mut model, &marks, upgrading);
    references::sweep(&mut model);

    let mut inherited =
        Faults { misfits: std::mem::take(&mut model.misfits), dangling: std::mem::take(&mut model.dangling) };
    inherited.misfits.append(&mut model.log.invalid_copies);
    inherited.misfits.sort_unstable();
    let examples = examples::of(&model, &welds);
    let (mut edits, log) = model.into_splices()?;
    edits.splice(..0, splices);
    Ok(Planned { splices: edits, log, welds, schema, inherited, examples })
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
            record,
            fact!(
                Code::DanglingReference,
                "{class} refers to {missing}, which is not in the file",
                missing,
                class = record.class()
            ),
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
    let fact = fact!(
        Code::SchemaNameKept,
        "{class} does not fit {target}, so the header still says {schema}",
        class = record.class(),
        target = Version::TARGET_NAME,
        schema = model.header.schema
    );
    let place: Place = model.place(record);
    model.log.report(place, fact);
    false
}

/// The rules for each name of the graph.
pub fn set_rules<'o>(graph: &Graph, options: &'o Options, upgrading: bool) -> Vec<Option<Rules<'o>>> {
    graph.names.iter().map(|name| options.mappings.rules(name, upgrading)).collect()
}

/// Those that are for weld data, or those that are not.
pub fn only<'r>(rules: &'r [Option<Rules<'r>>], for_welds: bool) -> Vec<Option<&'r Rules<'r>>> {
    rules
        .iter()
        .map(|rules| rules.as_ref().filter(|rules| (rules.to == Destination::Weld) == for_welds))
        .collect()
}

/// Applies the mappings to every property set. The model is still in its own schema, so a weld is
/// read the same whether or not that is upgraded.
fn migrate_sets(model: &mut Model, options: &Options, upgrading: bool) -> Result<(Welds, Marks)> {
    welds::overrides::flatten(model, |set| upgrading || options.mappings.is_for_welds(set));
    let graph = tracing::debug_span!("find the sets").in_scope(|| Graph::of(model));
    let rules = set_rules(&graph, options, upgrading);
    let for_welds = only(&rules, true);
    let mut rewrite = Rewrite::new(&graph, model.batch());
    let mut reading = welds::read(model, &graph, &for_welds, options, false)?;
    let (mut welds, outcomes, marks) = welds::list(&mut reading, &mut rewrite.batch.log, false);

    let _phase = tracing::debug_span!("plan the sets").entered();
    welds::write(&mut rewrite, &reading, &outcomes);
    drop(reading);
    welds.pending = rewrite.has_work();
    standard::rename(&mut rewrite, &only(&rules, false));
    unique::separate(&mut rewrite, upgrading && model.schema.version == Version::Ifc2x3);
    let changes = rewrite.finish();
    model.apply(changes);
    references::mend(model);
    Ok((welds, marks))
}
