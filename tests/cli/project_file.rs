//! `reweld.toml`, `--exclude`, and a firm's own sets.

use serde_json::{Value, json};

use crate::model::Model;
use crate::scratch::{BRACKET, DEFINITION, Scratch, codes};

fn of_each_file(report: &Value, key: &str) -> Value {
    report["files"].as_array().unwrap().iter().map(|file| file[key].clone()).collect()
}

fn archive() -> Scratch {
    let scratch = Scratch::with(
        "job/reweld.toml",
        "assume = ['size=throat', 'spacing=gap']\nexclude = ['superseded/']\n",
    );
    scratch.write("job/us/reweld.toml", "assume = 'size=leg'\nmapping = ['../rules/acme.toml']\n");
    scratch.write("job/rules/acme.toml", "format = 1\n");
    ["job/eu/a.ifc", "job/us/b.ifc", "job/eu/superseded/c.ifc"]
        .into_iter()
        .for_each(|name| scratch.write(name, BRACKET));
    scratch
}

#[test]
fn each_input_has_its_nearest_project_file_and_a_flag_goes_before_it() {
    let scratch = archive();
    let report = scratch.run("diff job --format json").exits(0).json();
    assert_eq!(of_each_file(&report, "assumptions"), json!([["size=throat", "spacing=gap"], ["size=leg"]]));
    assert!(report["files"][1]["config"].as_str().unwrap().replace('\\', "/") == "job/us/reweld.toml");
    let report = scratch.run("diff job --format json --assume size=modelled --exclude us").exits(0).json();
    assert_eq!(of_each_file(&report, "assumptions"), json!([["size=modelled", "spacing=gap"]]));
    assert_eq!(
        of_each_file(&scratch.run("diff job --format json --no-config").exits(0).json(), "config"),
        json!([null, null, null])
    );
}

#[test]
fn every_report_names_the_project_file_its_assumptions_and_its_mappings() {
    let scratch = archive();
    let reports = ["text", "json", "csv", "markdown", "html"]
        .map(|format| format!("diff job/us/b.ifc --format {format}"));
    let others =
        ["schedule job/us/b.ifc", "schedule job/us/b.ifc --format html", "compare job/us/b.ifc job/us/b.ifc"];
    let map = cfg!(feature = "map").then_some("weldmap job/us/b.ifc -o -");
    for command in reports.iter().map(String::as_str).chain(others).chain(map) {
        let report = scratch.run(command).exits(0).out;
        assert!(
            ["reweld.toml", "size=leg", "acme.toml"].iter().all(|name| report.contains(name)),
            "{command}"
        );
    }
}

#[test]
fn a_bad_project_file_fails_only_its_own_inputs() {
    for (text, cause) in [
        ("\nkeep_schema = true", "line 2, column 1: unknown key `keep_schema`; did you mean `keep-schema`?"),
        ("units = 'cm'", "unknown value `cm`"),
        ("mapping = 'gone.toml'", "gone.toml"),
    ] {
        let scratch = archive();
        scratch.write("job/us/reweld.toml", text);
        let error = scratch.run("migrate job --out-dir out").exits(2).err;
        assert!(error.contains("reweld.toml") && error.contains(cause), "{error}");
        assert!(scratch.path("out/eu/a.ifc").exists() && !scratch.path("out/us").exists());
    }
}

#[test]
fn a_firms_own_set_is_renamed_on_any_object_and_a_rule_that_matches_nothing_is_named() {
    let mut model = Model::new("IFC4");
    let beam = model.element("IFCBEAM", "B", "$");
    model.give(&beam, "Acme_Old", &[("Paint", "'red'"), ("Lot", "'7'")]);
    model.give(&beam, "Acme_Retired", &[("Bay", "'2'")]);
    let scratch = Scratch::with("in", model.text());
    let rules = "[[set]]\nfrom = 'Acme_Old'\nto = 'Acme_New'\nproperties = { paint = 'Coating', Piant = 'X' }\n\
        [[set]]\nfrom = 'Acme_Retired'\nto = 'Legacy_*'\n[[set]]\nfrom = 'Acme_Odl'\nto = 'Acme_Y'\n";
    scratch.write("m.toml", format!("format = 1\n{rules}"));
    let migrated = scratch.migrate("--mapping m.toml");
    let expected = json!({"Acme_New": {"Coating": "IFCLABEL('red')", "Lot": "IFCLABEL('7')"}, "Legacy_Acme_Retired": {"Bay": "IFCLABEL('2')"}});
    assert_eq!(migrated.sets("B"), expected);
    let findings = migrated.report["findings"].to_string();
    assert!(findings.contains("the property 'Piant' of 'Acme_Old', the set 'Acme_Odl'"), "{findings}");
    // A rule counts as used if any input of the run has its set.
    scratch.write("b.ifc", model.text().replace("Acme_Retired", "Acme_Odl").replace("'Lot'", "'Piant'"));
    let report = scratch.run("diff in b.ifc --mapping m.toml --format json").exits(0).json();
    assert_eq!(codes(&report["files"][0], "note"), ["view-replaced"]);
}

#[test]
fn a_draft_is_made_from_a_definition_and_suggests_columns() {
    let scratch = Scratch::with("d.xml", DEFINITION.replace("Pset_Weld", "Acme_Seam"));
    let draft = scratch.run("mapping draft d.xml").exits(0).out;
    assert!(draft.contains("# Type1 = \"Type1\"") || draft.contains("# \"Type1\" = \"Type1\""), "{draft}");
    assert!(draft.contains("[set.schedule]\n") && draft.contains("# wps = \"WPSCode\""), "{draft}");
    scratch.write("m.toml", draft.replace("# wps", "wps"));
    scratch.run("mapping check m.toml").exits(0);
}
