//! The report formats.

use serde_json::json;

use crate::model::Model;
use crate::revisions::{Joint, Piece, project};
use crate::scratch::{BRACKET, Scratch, migrate};

#[test]
fn json_gives_each_change_with_its_record_and_line() {
    let scratch = Scratch::with("a.ifc", Model::of_weld(&[("a", "'4 mm'"), ("n", "2.5")]));
    let report = scratch.run("diff a.ifc --format json").exits(0).json();
    let (file, id) = (&report["files"][0], "0000000000000000000020");
    assert_eq!(report["format"], 1);
    let weld = json!({"global_id": id, "name": "W", "record": 20, "line": 19, "properties": {"NominalThroatThickness": 4.0}, "open": {"NumberOfWeldElements": [2.5]}});
    assert_eq!(file["welds"], json!([weld]));
    let moved = json!({
        "action": "moved", "global_id": id, "record": 21, "line": 20,
        "old": {"set": "Pset_Weld", "name": "a", "value": "4 mm"},
        "new": {"set": "Pset_FastenerWeld", "name": "NominalThroatThickness", "value": 4.0},
    });
    assert_eq!(file["changes"][0], moved);
    assert_eq!(file["changes"][1]["new"], json!({"set": "Legacy_Pset_Weld", "name": "n", "value": 2.5}));
    let finding = &file["findings"][0];
    assert_eq!(
        [&finding["code"], &finding["severity"], &finding["global_id"]],
        ["value-unusable", "warning", id]
    );
    assert_eq!(finding["remedy"]["kind"], "decisions");
}

#[test]
fn json_lists_welds_that_need_no_change() {
    let first = migrate(BRACKET, "--assume size=leg --assume spacing=gap");
    let second = migrate(&first.bytes, "--assume size=leg");
    assert_eq!((second.welds(), &second.report["changed"]), (first.welds(), &json!(false)));
}

#[test]
fn csv_has_a_row_for_each_change_and_keeps_formulas_as_text() {
    let scratch = Scratch::with("a.ifc", Model::of_weld(&[("a", "4.5"), ("ProcessName", "'=1+1'")]));
    let csv = scratch.run("diff a.ifc --format csv").exits(0).out;
    assert!(csv.starts_with("\u{FEFF}file,kind,code,"));
    assert!(
        csv.contains(",W,#21,20,Pset_Weld,a,4.5,Pset_FastenerWeld,NominalThroatThickness,4.5,\r\n"),
        "{csv}"
    );
    assert!(csv.contains("ProcessName,'=1+1,"));
    assert!(scratch.run("diff a.ifc --format csv --separator ;").exits(0).out.contains(";a;4,5;"));
}

#[test]
fn a_report_file_has_the_format_of_its_extension() {
    let scratch = Scratch::bracket();
    scratch.run("migrate a.ifc --report r.JSON --report r.html --report r.md --report r.csv --report r.diff --report r.txt").exits(0);
    let starts = [
        ("JSON", "{"),
        ("html", "<!DOCTYPE html>"),
        ("md", "## "),
        ("csv", "\u{FEFF}file"),
        ("diff", "--- a/a.ifc"),
        ("txt", "a.ifc ->"),
    ];
    for (extension, start) in starts {
        let report = scratch.text(&format!("r.{extension}"));
        assert!(report.starts_with(start) && !report.contains('\x1b'), "{extension}");
    }
}

#[test]
fn html_opens_with_the_verdict_and_draws_the_gap_in_brackets() {
    let scratch = Scratch::bracket();
    let html = scratch.run("diff a.ifc --format html --assume spacing=gap").exits(0).out;
    let at = |part: &str| html.find(part).unwrap_or_else(|| panic!("{part}"));
    assert!(at("2 of 7 welds need a decision") < at("Open decisions") && at("Open decisions") < at("<svg"));
    assert!(at("<svg") < at("Schema upgrade"));
    // W3 has elements of 60 at centres of 160.
    assert!(html.contains(">a4</text>") && html.contains(">3 × 60</text>") && html.contains(">(100)</text>"));
    // W5 and W6 are equal.
    assert_eq!(html.matches("<article class=\"card").count(), 6);
    assert!(
        html.contains("href=\"https://identifier.buildingsmart.org/uri/buildingsmart/ifc/4.3/prop/Type1\"")
    );
    assert!(!html.replace("https://identifier.buildingsmart.org/", "").contains("://"));
}

#[test]
fn text_from_a_model_is_neither_markup_nor_a_control_sequence() {
    let hostile = r"<script>\X\1B[2J\X\9B|";
    let mut model = Model::new("IFC2X3");
    model.weld(hostile, "Pset_Weld", &[("Type1", &format!("'{hostile}'")), ("a", &format!("'{hostile}'"))]);
    let scratch = Scratch::with("a.ifc", model.text());
    scratch.write("bad.ifc", model.text().replace("IFC2X3", hostile));
    for command in
        ["diff a.ifc", "diff a.ifc --format csv", "schedule a.ifc", "diff bad.ifc", "diff a.ifc -v"]
    {
        let ran = scratch.run(command);
        let shown = ran.out + &ran.err;
        assert!(shown.contains("<script>") && !shown.contains(['\x1b', '\u{9b}']), "{command}");
    }
    for command in
        ["diff a.ifc --format html", "diff a.ifc --format markdown", "schedule a.ifc --format html"]
    {
        let shown = scratch.run(command).exits(0).out;
        assert!(shown.contains("&lt;script") && !shown.contains("<script>\\"), "{command}");
    }
}

#[cfg(unix)]
#[test]
fn patch_applies_the_unified_diff_and_takes_it_back() {
    let tools = [("patch", "patch -F0 -p1 -i a.diff"), ("git", "git apply a.diff")];
    let utf16 = format!("\u{FEFF}{BRACKET}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        BRACKET.to_owned(),
        BRACKET.replace('\n', "\r\n"),
        BRACKET.replace('\n', ""),
        BRACKET.replace('\n', "\r"),
    ];
    let others = [BRACKET.replace(',', ",\n").trim_end().into(), crate::scratch::DEFINITION.into(), utf16];
    for (number, input) in texts.map(String::into_bytes).into_iter().chain(others).enumerate() {
        let (scratch, expected) = (Scratch::with("my dir/a.ifc", &input), migrate(&input, "").bytes);
        scratch.shell("reweld diff 'my dir/a.ifc' --format unified > a.diff").exits(0);
        for (_, tool) in tools.into_iter().filter(|(program, _)| crate::scratch::has(program)) {
            scratch.shell(tool).exits(0);
            assert!(scratch.read("my dir/a.ifc") == expected, "{tool} on form {number}");
            scratch.shell(&format!("{tool} -R")).exits(0);
            assert!(scratch.read("my dir/a.ifc") == input, "{tool} -R on form {number}");
        }
    }
}

#[test]
fn a_report_names_a_weld_by_its_map_number_which_a_register_may_have_given() {
    let joint = |id, at| Joint { name: format!("W{id}"), id, at, size: ("d", 4 + id) };
    let beam = |joints| project(&[Piece { mark: "B1".into(), y: 0, joints }]);
    let scratch = Scratch::with("a.ifc", beam(vec![joint(1, 500)]));
    scratch.write("b.ifc", beam(vec![joint(1, 500), joint(2, 100)]));
    scratch.run("schedule a.ifc -o a.csv").exits(0);
    for format in ["text", "markdown", "html"] {
        let report = |flags| {
            scratch.run(&format!("diff b.ifc --format {format} {flags}")).exits(0).out.replace("&#x2f;", "/")
        };
        // A first map counts along the beam. A register keeps the number of the weld that it had.
        assert!(report("").contains("B1/2 on piece 1, W1"), "{}", report(""));
        assert!(report("--previous a.csv").contains("B1/1 on piece 1, W1"), "{format}");
    }
    let added = &scratch.run("compare a.ifc b.ifc --format json").exits(1).json()["added"][0];
    assert_eq!((&added["name"], &added["map_number"]), (&json!("W2"), &json!("B1/2")));
}

#[test]
fn the_example_of_a_change_never_shows_the_value_of_another_weld() {
    let mut model = Model::new("IFC2X3");
    model.weld("A", "Pset_Weld", &[("Intermittent", ".T.")]);
    for (name, size) in [("B", "5."), ("C", "7.")] {
        model.weld(
            name,
            "Tekla Weld Above Line",
            &[("Type1", "'W10'"), ("Size1", size), ("Size prefix1", "'a'")],
        );
    }
    model.weld("D", "Tekla Weld Common", &[("Intermittent type", "'Continuous'")]);
    let html = Scratch::with("a.ifc", model.text()).run("diff a.ifc --format html").exits(0).out;
    let examples: Vec<_> = html.split("<div class=\"example\">").skip(1).collect();
    let example = |what: &str| {
        examples
            .iter()
            .find(|example| example.contains(what))
            .map(|text| text.split("</div>").next().unwrap())
    };
    assert_eq!(example("Size1 copied").unwrap().matches("(5.)").count(), 2);
    assert!(example("Intermittent type copied").unwrap().contains(".F."));
    assert_eq!(example("Pset_Weld: Intermittent moved"), None, "that record stays as it is");
}
