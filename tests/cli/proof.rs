//! Record counts, `verify` and `textconv`.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reweld::{NamedFile, Options, Proof};
use serde_json::json;

use crate::model::records;
use crate::scratch::{BRACKET, CORBEL, DEFINITION, FRAME, SHOP, Scratch, migrate};

#[test]
fn the_report_and_the_proof_count_the_records_as_the_two_files_have_them() {
    for model in [BRACKET, FRAME] {
        let migrated = migrate(model, "--assume size=throat");
        let (old, new) = (records(model), records(&migrated.text));
        let unchanged = old.iter().filter(|(id, text)| new.get(*id) == Some(text)).count();
        let removed = old.keys().filter(|id| !new.contains_key(*id)).count();
        let added = new.keys().filter(|id| !old.contains_key(*id)).count();
        let counts = json!({"input": old.len(), "unchanged": unchanged, "changed": old.len() - unchanged - removed, "removed": removed, "added": added});
        assert_eq!(migrated.report["records"], counts);
        let scratch = Scratch::with("a.ifc", model);
        scratch.write("b.ifc", &migrated.bytes);
        let proof = scratch.run("verify a.ifc b.ifc --assume size=throat --format json").exits(0).json();
        assert_eq!(proof["files"][0]["records"], counts);
        assert_eq!(proof["files"][0]["flags"], json!(["--assume size=throat"]));
    }
}

#[test]
fn every_kind_of_input_is_verified_and_a_missing_or_stray_file_is_named() {
    let scratch = Scratch::with("old/a.ifc", BRACKET);
    for (name, content) in [("old/b.ifcxml", SHOP), ("old/c.stp", CORBEL), ("old/sets/d.xml", DEFINITION)] {
        scratch.write(name, content);
    }
    scratch.run("migrate old --out-dir new").exits(0);
    assert!(scratch.run("verify old new -o proof.html").exits(0).out.contains("each of 4 files"));
    assert!(scratch.text("proof.html").contains("<td>Signature</td>"));
    scratch.run("verify old new --keep-schema").exits(1);
    std::fs::remove_file(scratch.path("new/sets/d.leftovers.xml")).unwrap();
    std::fs::rename(scratch.path("new/a.ifc"), scratch.path("new/z.ifc")).unwrap();
    let proof = scratch.run("verify old new --format json").exits(1).json();
    let states: Vec<_> =
        proof["files"].as_array().unwrap().iter().map(|file| file["status"].as_str().unwrap()).collect();
    assert_eq!(states, ["not-migrated", "verified", "verified", "differs", "without-source"]);
}

#[test]
fn other_line_ends_are_verified_with_a_remark_and_another_header_is_not() {
    let (scratch, new) = (Scratch::bracket(), migrate(BRACKET, "").text);
    scratch.write("b.ifc", new.replace('\n', "\r\n"));
    assert!(scratch.run("verify a.ifc b.ifc").exits(0).out.contains("line ends"));
    scratch.write("b.ifc", new.replacen("FILE_NAME('", "FILE_NAME('x", 1));
    assert!(scratch.run("verify a.ifc b.ifc").exits(1).out.contains("a line of the header (line 4) differs"));
}

#[test]
fn a_lost_object_and_a_lost_shape_are_counted_from_the_files() {
    let (scratch, new) = (Scratch::bracket(), migrate(BRACKET, "").text);
    let first = |entity: &str| new.lines().find(|line| line.contains(entity)).unwrap();
    scratch.write("b.ifc", new.replace(first("IFCFASTENER("), "").replace(first("IFCCARTESIANPOINT("), ""));
    let proof = scratch.run("verify a.ifc b.ifc").exits(1).out;
    assert!(
        proof.contains("1 IfcFastener")
            && proof.contains("objects are among them")
            && proof.contains("shape records are gone"),
        "{proof}"
    );
}

#[test]
fn textconv_has_short_lines_and_reads_a_damaged_file() {
    let scratch = Scratch::with("a.ifc", BRACKET.replace("'W1'", &format!("'{}'", "W".repeat(200))));
    scratch.write("reweld.toml", "assume = ['size=throat']");
    let lines = scratch.run("textconv a.ifc").exits(0).out;
    assert!(lines.contains("throat?=6") && lines.lines().all(|line| line.chars().count() <= 160), "{lines}");
    assert!(scratch.run("textconv a.ifc --config reweld.toml").exits(0).out.contains(" throat=6"));
    scratch.write("a.ifc", &BRACKET[..2000]);
    assert!(scratch.run("textconv a.ifc").exits(0).out.starts_with("cannot be read: line "));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_change_of_a_record_is_named_by_verify_and_shown_by_textconv(which: prop::sample::Index, how in 0..3) {
        let (options, mut new) = (Options::default(), Vec::new());
        reweld::plan(BRACKET.as_bytes(), &options).unwrap().write(&mut new).unwrap();
        let new = String::from_utf8(new).unwrap();
        let record = *which.get(&new.lines().filter(|line| line.starts_with('#')).collect::<Vec<_>>());
        let changed = [String::new(), record.replacen('(', "($,", 1), record.replace(");", " );")];
        let tampered = new.replace(&format!("\n{record}"), &format!("\n{}", changed[how as usize]));
        let proof = Proof::of(NamedFile::new("a", BRACKET.as_bytes()), NamedFile::new("b", tampered.as_bytes()), &options).unwrap();
        let number: u64 = record[1..record.find('=').unwrap()].parse().unwrap();
        prop_assert_eq!((proof.holds(), proof.differing_records()), (false, vec![number]));
        let lines = |model: &str| Scratch::with("a.ifc", model).run("textconv a.ifc").exits(0).out;
        prop_assert_ne!(lines(&new), lines(&tampered));
    }
}
