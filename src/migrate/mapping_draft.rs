//! Drafts a mapping for a definition, or for the sets on fasteners that no mapping covers.

use std::collections::BTreeMap;
use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};

use super::definition::psd;
use super::options::Options;
use super::welds::{ObjectTypes, read_value};
use crate::error::Result;
use crate::finding::{Datum, fold, safe};
use crate::format::container;
use crate::ifc::document::{self, Document};
use crate::ifc::model::Model;
use crate::ifc::sets::graph::{Graph, members};
use crate::mapping::{Mappings, SchemaChange};
use crate::weld::{Detail, Target, WELD_SET};

const EXAMPLES: usize = 3;

/// Words that hint at a target, most telling first.
const HINTS: [(&[&str], Target); 14] = [
    (&["penetration"], Target::Penetration),
    (&["throat", "keel"], Target::Throat),
    (&["leg"], Target::Leg),
    (&["stagger"], Target::Staggered),
    (&["intermittent", "stitch"], Target::Intermittent),
    (&["pitch", "spacing"], Target::Spacing),
    (&["diameter"], Target::Diameter),
    (&["width"], Target::Width),
    (&["count", "number of"], Target::Count),
    (&["segment length", "element length", "elementlength", "segmentlength"], Target::ElementLength),
    (&["process name", "processname"], Target::ProcessName),
    (&["process"], Target::Process),
    (&["contour", "surface"], Target::Surface1),
    (&["seam", "type"], Target::Type1),
];

/// Words that hint at a column of the schedule, most telling first.
const COLUMN_HINTS: [(&[&str], Detail); 13] = [
    (&["wps", "procedure"], Detail::Wps),
    (&["ndt", "test", "inspect"], Detail::TestMethod),
    (&["grade", "quality", "class"], Detail::Grade),
    (&["weld id", "weldid", "weld_id", "weld number", "weldnumber", "weld no"], Detail::WeldId),
    (&["shop", "field", "site"], Detail::Location),
    (&["round"], Detail::AllRound),
    (
        &["root opening", "rootopening", "root_opening", "root gap", "rootgap", "root_gap"],
        Detail::RootOpening,
    ),
    (&["root face", "rootface", "root_face"], Detail::RootFace),
    (&["angle"], Detail::Angle),
    (&["finish"], Detail::Finish),
    (&["reference", "tail"], Detail::Reference),
    (&["description", "remark", "comment"], Detail::Description),
    (&["length"], Detail::Length),
];

#[derive(Default)]
struct DraftSet {
    name: String,
    /// How many fasteners have the set. A definition has none.
    fasteners: usize,
    /// The set's properties, under their folded names.
    properties: IndexMap<String, DraftProperty>,
}

struct DraftProperty {
    name: String,
    /// Some of the property's values.
    examples: IndexSet<String>,
}

/// Drafts a mapping for the sets of `input` that the mappings of `options` do not cover. The result is a TOML
/// file that loads as it is. Every suggestion in it is a comment, since nothing may be guessed.
///
/// # Errors
/// If the input is neither a model nor a definition, or is damaged.
pub fn draft_mapping(input: &[u8], options: &Options) -> Result<String> {
    let sets = match document::open(&container::unpack(input)?.0)? {
        Document::Model(text) => sets_on_fasteners(&text.model(Vec::new())?, &options.mappings),
        Document::Definition(definition) => {
            Vec::from_iter(set_of_definition(&definition.text, &options.mappings)?)
        }
    };
    Ok(write(&sets))
}

fn set_of_definition(text: &str, mappings: &Mappings) -> Result<Option<DraftSet>> {
    let name = psd::set_name(text)?;
    let properties = psd::property_texts(text)?.into_iter();
    let properties = properties.map(|property| {
        (fold(&property.name), DraftProperty { name: property.name, examples: IndexSet::new() })
    });
    Ok(mappings.rules(&name, SchemaChange::Upgraded).is_none().then(|| DraftSet {
        name,
        fasteners: 0,
        properties: properties.collect(),
    }))
}

fn sets_on_fasteners(model: &Model, mappings: &Mappings) -> Vec<DraftSet> {
    let (graph, types) = (Graph::of(model), ObjectTypes::of(model));
    let fasteners = model.pick(&["IfcFastener"], |record| record.is("IfcFastener").then_some(record));
    let uncovered: Vec<bool> = graph
        .names
        .iter()
        .map(|name| !name.trim().is_empty() && mappings.rules(name, SchemaChange::Upgraded).is_none())
        .collect();
    let mut sets = BTreeMap::<String, DraftSet>::new();
    let mut seen = vec![false; graph.sets.len()];
    for fastener in &fasteners {
        let links = graph
            .links_of(fastener.id)
            .iter()
            .chain(types.get(model, *fastener).map_or(&[][..], |found| graph.links_of(found.id)));
        for link in links.filter(|link| uncovered[graph.sets[link.set].name]) {
            let name = graph.name(link.set);
            let set = sets
                .entry(fold(name))
                .or_insert_with(|| DraftSet { name: name.to_string(), ..DraftSet::default() });
            set.fasteners += 1;
            if std::mem::replace(&mut seen[link.set], true) {
                continue;
            }
            for property in members(model, graph.sets[link.set].id).filter_map(|id| model.get(id)) {
                let name = property.text("Name");
                let DraftProperty { examples: values, .. } = set
                    .properties
                    .entry(fold(&name))
                    .or_insert_with(|| DraftProperty { name: name.to_string(), examples: IndexSet::new() });
                values.extend(read_value(property).value().cloned().filter(|_| values.len() < EXAMPLES).map(
                    |value| match value {
                        Datum::Text(text) => safe::toml(&text.chars().take(40).collect::<String>()),
                        other => other.to_string(),
                    },
                ));
            }
        }
    }
    sets.into_values().collect()
}

fn write(sets: &[DraftSet]) -> String {
    let mut toml = String::from(
        "# A draft mapping. Remove the `#` before each rule that is right, correct its target where\n\
         # needed, and delete the sets that hold no weld data. Then use this file as a mapping.\n#\n# Targets:\n",
    );
    for names in Target::all().map(Target::name).collect::<Vec<_>>().chunks(4) {
        let _ = writeln!(toml, "#   {}", names.join(", "));
    }
    toml.push_str("format = 1\n");
    if sets.is_empty() {
        toml.push_str("\n# The input has no weld set that lacks a mapping.\n");
    }
    sets.iter().for_each(|set| write_set(&mut toml, set));
    toml
}

fn write_set(toml: &mut String, set: &DraftSet) {
    let source = match set.fasteners {
        0 => "From a definition".to_owned(),
        count => format!("Fasteners that have it: {count}"),
    };
    let _ = writeln!(
        toml,
        "\n# {source}\n[[set]]\nfrom = [{}]\nto = \"{WELD_SET}\"\nmode = \"{}\"  # \"move\" takes migrated values out of the set, and \"copy\" leaves them\n\n[set.properties]",
        safe::toml(&set.name),
        // A set that is only copied from keeps its definition.
        if set.fasteners == 0 { "move" } else { "copy" }
    );
    let mut columns = Vec::new();
    for (folded, DraftProperty { name, examples }) in &set.properties {
        let examples = match Vec::from_iter(examples.iter().cloned()).join(", ") {
            _ if set.fasteners == 0 => String::new(),
            none if none.is_empty() => "  # always empty".to_owned(),
            some => format!("  # e.g. {some}"),
        };
        let name = safe::toml(name);
        let same_name = Target::all().find(|target| fold(target.name()) == *folded);
        let is_element_length = hinted(&HINTS, folded) == Some(Target::ElementLength)
            || hinted(&HINTS, folded) == Some(Target::Leg);
        if let Some(column) =
            hinted(&COLUMN_HINTS, folded).filter(|_| same_name.is_none() && !is_element_length)
        {
            let key = column.mapping_key();
            columns.push(format!("# {key} = {name}{examples}\n"));
            continue;
        }
        let rule = match same_name.or_else(|| hinted(&HINTS, folded)) {
            Some(target) => safe::toml(target.name()),
            None if folded.contains("size") => "{ seam = \"Fillet\", assume = \"size\" }".to_owned(),
            None => "\"?\"".to_owned(),
        };
        let _ = writeln!(toml, "# {name} = {rule}{examples}");
    }
    if !columns.is_empty() {
        let _ = write!(
            toml,
            "\n# IFC 4.3 has no place for these, but the schedule has a column for each.\n[set.schedule]\n{}",
            columns.concat()
        );
    }
}

fn hinted<T: Copy>(hints: &[(&[&str], T)], folded: &str) -> Option<T> {
    hints
        .iter()
        .find(|(words, _)| words.iter().any(|word| folded.contains(word)))
        .map(|&(_, meaning)| meaning)
}
