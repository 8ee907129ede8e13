//! An archive of models.

use crate::forms::zipped;
use crate::scratch::{BRACKET, DEFINITION, SHOP, Scratch};

fn archive() -> Scratch {
    let scratch = Scratch::with("in/b/two.IFC", BRACKET);
    scratch.write("in/a.ifczip", zipped(&[("a.ifc", BRACKET.as_bytes())]));
    scratch.write("in/b/shop.ifcxml", SHOP);
    scratch.write("in/weld.xml", DEFINITION);
    for skipped in ["in/old.ifc.orig", "in/old.ifc.orig.2", "in/old.ifc4x3.ifc", "in/.git/a.ifc"] {
        scratch.write(skipped, BRACKET);
    }
    scratch.write("in/part.stp", BRACKET.replace("IFC2X3", "AUTOMOTIVE_DESIGN"));
    scratch.write("in/list.xlsx", zipped(&[("sheet.xml", b"<worksheet/>")]));
    scratch
}

fn paths(scratch: &Scratch, command: &str, code: i32) -> Vec<String> {
    let report = scratch.run(&format!("{command} --format json")).exits(code).json();
    report["files"]
        .as_array()
        .unwrap()
        .iter()
        .map(|file| file["path"].as_str().unwrap().replace('\\', "/"))
        .collect()
}

#[test]
fn out_dir_mirrors_the_tree_and_one_report_covers_it_in_order() {
    let scratch = archive();
    let expected = ["in/a.ifczip", "in/b/shop.ifcxml", "in/b/two.IFC", "in/weld.xml"];
    assert_eq!(paths(&scratch, "migrate in --out-dir in/new --report in/new/all.html", 0), expected);
    let written: Vec<_> = scratch
        .files()
        .into_iter()
        .filter_map(|name| Some(name.strip_prefix("in/new/")?.to_owned()))
        .collect();
    assert_eq!(
        written,
        ["a.ifczip", "all.html", "b/shop.ifc", "b/two.IFC", "weld.leftovers.xml", "weld.xml"]
    );
    assert_eq!(paths(&scratch, "migrate in --out-dir in/new --force", 0), expected);
}

#[test]
fn a_second_run_does_not_migrate_the_outputs_of_the_first() {
    let scratch = archive();
    let first = paths(&scratch, "migrate in", 0);
    let files = scratch.files();
    assert_eq!((paths(&scratch, "migrate in --force", 0), scratch.files()), (first, files));
}

#[test]
fn a_bad_file_does_not_stop_the_others() {
    let scratch = Scratch::with("in/a.ifc", &BRACKET[..900]);
    scratch.write("in/b.ifc", BRACKET);
    let ran = scratch.run("migrate in --out-dir out --format json").exits(2);
    assert_eq!(scratch.files(), ["in/a.ifc", "in/b.ifc", "out/b.ifc"]);
    assert_eq!(ran.json()["files"][0]["findings"][0]["severity"], "error");
    assert!(
        ran.err.contains("a.ifc, line")
            && scratch.run("diff in").exits(2).out.contains("1 of 2 files failed")
    );
}

#[test]
fn a_folder_without_models_or_with_one_output_name_is_refused() {
    let scratch = archive();
    scratch.write("empty/notes.txt", "");
    assert!(scratch.run("check empty").exits(2).err.contains("no IFC"));
    assert!(scratch.run("migrate in -o one.ifc").exits(2).err.contains("--out-dir"));
}
