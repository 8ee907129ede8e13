//! The order of the planners on one model.

use std::sync::Arc;

use super::answers::Answers;
use super::definition::template;
use super::examples::{self, Example};
use super::options::Options;
use super::standard_sets;
use super::unique_set_names::{self, Clashes};
use super::welds::{self, Notes, WeldList, WeldOwners, Welds};
use crate::error::{Result, count_lines};
use crate::finding::{Id, Log, Place, sentences};
use crate::format::edit::Splice;
use crate::format::step;
use crate::ifc::faults;
use crate::ifc::model::{Model, RecordCounts, Spliced, references};
use crate::ifc::schema::Version;
use crate::ifc::sets::graph::{Graph, members};
use crate::ifc::sets::rewrite::Rewrite;
use crate::mapping::{Destination, RuleName, RuleSearch, Rules, SchemaChange};
use crate::upgrade::{SchemaStep, SchemaUpgrade};

pub struct Planned {
    pub splices: Vec<Vec<Splice>>,
    pub log: Log,
    pub welds: Welds,
    /// The schema name of the output.
    pub schema: String,
    pub inherited: Faults,
    pub examples: Vec<Example>,
    pub records: RecordCounts,
    pub unmatched_rules: Vec<RuleName>,
}

/// What was wrong with the input, and so may be wrong with the output.
#[derive(Debug, Default)]
pub struct Faults {
    pub misfits: Vec<Id>,
    pub dangling: Vec<Id>,
}

pub fn run(mut model: Model, options: &Options, answers: &Answers) -> Result<Planned> {
    let schema_upgrade = SchemaUpgrade {
        step: if options.keep_schema { SchemaStep::None } else { SchemaStep::needed_by(&model)? },
        drop_unsupported: options.drop_unsupported,
        modernise: options.modernise,
        view: options.view.as_deref(),
        fastener_type: &|name| options.mappings.fastener_type(name),
    };
    let schema = if schema_upgrade.upgrades() { SchemaChange::Upgraded } else { SchemaChange::Kept };
    faults::report(
        &mut model,
        if schema_upgrade.upgrades() { faults::Repairs::Made } else { faults::Repairs::NotMade },
    );
    let mut search = RuleSearch::new(&options.mappings);
    let MigratedSets { mut welds, owners, set_names } =
        migrate_sets(&mut model, options, schema, answers, &mut search);
    welds.pending |= template::migrate(&mut model, options, schema, &mut search);
    let schema_name = schema_upgrade.convert(&mut model)?;
    welds.pending |= welds::set_predefined_types(&mut model, &owners, schema);
    let mut header = schema_upgrade.suit_validator(&mut model, &set_names);
    header.extend(schema_name);
    references::sweep(&mut model);
    faults::separate_new_global_ids(&mut model);
    conclude(model, welds, header, search.unmatched())
}

/// Turns the edited model into splices, with those of its `header`.
fn conclude(
    model: Model,
    welds: Welds,
    mut header: Vec<Splice>,
    unmatched_rules: Vec<RuleName>,
) -> Result<Planned> {
    let _phase = tracing::debug_span!("spell the edits").entered();
    let (text, signatures) = (model.text, step::header::signatures(model.text, model.data_end));
    let mut misfits = [&model.misfits[..], &model.log.invalid_copies].concat();
    misfits.sort_unstable();
    let inherited = Faults { misfits, dangling: model.dangling.clone() };
    let (examples, schema) = (examples::of(&model, &welds), model.header.schema.clone());
    let Spliced { mut splices, records, mut log } = model.into_splices()?;
    header.sort_by_key(|splice| (splice.span.start, splice.span.end));
    splices.insert(0, header);
    for span in if splices.iter().all(Vec::is_empty) { Vec::new() } else { signatures } {
        let fact = sentences::signature_removed();
        log.report(Place::new(None, Some(1 + count_lines(&text[..span.start]))), fact);
        splices.push(vec![Splice::removing_line(text, span)]);
    }
    Ok(Planned { splices, log, welds, schema, inherited, examples, records, unmatched_rules })
}

/// The rules for each name of the graph.
pub fn set_rules<'o>(graph: &Graph, options: &'o Options, schema: SchemaChange) -> Vec<Option<Rules<'o>>> {
    graph.names.iter().map(|name| options.mappings.rules(name, schema)).collect()
}

/// Picks the rules that are for weld data.
pub fn rules_for_welds<'r>(rules: &'r [Option<Rules<'r>>]) -> Vec<Option<&'r Rules<'r>>> {
    rules.iter().map(|rules| rules.as_ref().filter(|rules| rules.to == Destination::Weld)).collect()
}

struct MigratedSets {
    welds: Welds,
    owners: WeldOwners,
    /// The names that the sets had in the input.
    set_names: Vec<Arc<str>>,
}

/// Applies the mappings to every property set. The model is still in its own schema, so a weld is
/// read the same whether or not that is upgraded.
fn migrate_sets(
    model: &mut Model,
    options: &Options,
    schema: SchemaChange,
    answers: &Answers,
    search: &mut RuleSearch,
) -> MigratedSets {
    let is_upgraded = schema == SchemaChange::Upgraded;
    welds::overrides::flatten(model, |set| is_upgraded || options.mappings.is_for_welds(set));
    let graph = tracing::debug_span!("find the sets").in_scope(|| Graph::of(model));
    let rules = set_rules(&graph, options, schema);
    for set in graph.sets.iter().filter(|_| !options.mappings.of_user().is_empty()) {
        let properties = || {
            members(model, set.id).filter_map(|id| Some(model.get(id)?.text("Name").into_owned())).collect()
        };
        rules[set.name].iter().for_each(|rules| search.see_set(rules, properties));
    }
    let for_welds = rules_for_welds(&rules);
    let mut rewrite = Rewrite::new(&graph, model.batch());
    let mut reading = welds::read(model, &graph, &for_welds, options, answers, Notes::Skipped);
    let _phase = tracing::debug_span!("plan the sets").entered();
    let outcomes = welds::outcomes(&mut reading);
    let ((), WeldList { mut welds, log, owners }) =
        rayon::join(|| welds::write(&mut rewrite, &reading, &outcomes), || welds::list(&reading, &outcomes));
    rewrite.batch.log.append(log);
    drop(reading);
    welds.pending = rewrite.has_work();
    let others: Vec<_> =
        rules.iter().map(|rules| rules.as_ref().filter(|rules| rules.to != Destination::Weld)).collect();
    standard_sets::rename(&mut rewrite, &others, schema);
    // Only IFC2X3 allows an object two sets of one name.
    let clashes =
        if is_upgraded && model.schema.version == Version::Ifc2x3 { Clashes::All } else { Clashes::New };
    unique_set_names::separate(&mut rewrite, clashes);
    let changes = rewrite.finish();
    model.apply(changes);
    references::mend(model);
    MigratedSets { welds, owners, set_names: graph.names }
}
