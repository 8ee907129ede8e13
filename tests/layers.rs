//! The architecture: each folder of `src/` uses only those above it, and no files use each other
//! in a circle.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const LAYERS: [&str; 13] = [
    "error", "limits", "finding", "format", "ifc", "upgrade", "weld", "mapping", "migrate", "render", "shop",
    "report", "cli",
];

/// A module's path, such as `["ifc", "model", "batch"]`.
type Module = Vec<String>;

/// Each module's code, without its comments and unit tests.
fn read(folder: &Path, module: &Module, all: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let inner = [&module[..], std::slice::from_ref(&name)].concat();
        if path.is_dir() {
            read(&path, &inner, all);
        } else if path.extension().is_some_and(|end| end == "rs") && !["main", "tests"].contains(&&*name) {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("\nmod tests {").next().unwrap().lines();
            let code =
                code.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
            all.insert(if ["mod", "lib"].contains(&&*name) { module.clone() } else { inner }, code);
        }
    }
}

/// The paths that `a::{b, c::d}` stands for.
fn expand(text: &str, mut path: Module) -> Vec<Module> {
    let end = text.find(|sign: char| !sign.is_alphanumeric() && !"_:".contains(sign)).unwrap_or(text.len());
    for word in text[..end].split("::").filter(|word| !["", "self"].contains(word)) {
        match word {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            _ => path.push(word.to_owned()),
        }
    }
    match text[end..].strip_prefix('{').filter(|_| text[..end].ends_with("::")) {
        Some(group) => {
            let items = group.split(';').next().unwrap();
            assert!(!items.contains('{'), "write this `use` without nested groups: {items}");
            let items = items.split(',').map(str::trim).filter(|item| !item.starts_with('}'));
            items.flat_map(|item| expand(item, path.clone())).collect()
        }
        None => vec![path],
    }
}

/// The modules that each module names.
fn uses() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut all = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Module::new(), &mut all);
    let used = |module: &Module, code: &str| {
        let children = all.keys().filter_map(|other| other.strip_prefix(&module[..])?.first());
        let roots: BTreeSet<_> =
            ["crate", "super", "self"].into_iter().chain(children.map(|name| &**name)).collect();
        let starts = roots
            .iter()
            .flat_map(|root| code.match_indices(&format!("{root}::")).map(|(at, _)| at).collect::<Vec<_>>());
        let starts = starts
            .filter(|&at| !code[..at].ends_with(|sign: char| sign.is_alphanumeric() || "_:".contains(sign)));
        let file = |mut path: Module| {
            while !all.contains_key(&path) {
                path.pop();
            }
            path
        };
        let paths = starts.flat_map(|at| expand(&code[at..], module.clone()));
        paths.map(file).filter(|other| other != module).collect()
    };
    all.iter().map(|(module, code)| (module.clone(), used(module, code))).collect()
}

#[test]
fn each_folder_uses_only_those_above_it() {
    let rank = |module: &Module| match module.first() {
        Some(layer) => {
            LAYERS.iter().position(|known| known == layer).unwrap_or_else(|| panic!("{layer} is no layer"))
        }
        None => LAYERS.len(),
    };
    let uses = uses();
    let pairs = uses.iter().flat_map(|(module, used)| used.iter().map(move |other| (module, other)));
    let upward: Vec<_> = pairs.clone().filter(|(module, other)| rank(other) > rank(module)).collect();
    assert!(upward.is_empty(), "{upward:?}");
    assert!(pairs.count() > 500, "the paths are no longer found");
}

#[test]
fn a_weld_knows_no_record_and_a_mapping_no_model() {
    for (module, used) in uses()
        .iter()
        .filter(|(module, _)| matches!(module.first().map(|layer| &**layer), Some("weld" | "mapping")))
    {
        let is_record = |other: &&Module| {
            ["format::step", "ifc::model", "ifc::sets"].iter().any(|name| other.join("::").starts_with(name))
        };
        assert_eq!(used.iter().find(is_record), None, "{module:?}");
    }
}

#[test]
fn no_files_use_each_other_in_a_circle() {
    let mut left = uses();
    // What uses nothing that is left, or is used by nothing that is left, is in no circle.
    while let Some(free) = (left.iter())
        .find(|(module, used)| {
            !used.iter().any(|other| left.contains_key(other))
                || !left.values().any(|users| users.contains(*module))
        })
        .map(|(module, _)| module.clone())
    {
        left.remove(&free);
    }
    let circle = left.iter().map(|(module, used)| {
        let others: Vec<_> =
            used.iter().filter(|other| left.contains_key(*other)).map(|other| other.join("::")).collect();
        format!("{} uses {}\n", module.join("::"), others.join(", "))
    });
    assert!(left.is_empty(), "{}", circle.collect::<String>());
}
