//! What earlier releases wrote from our samples still opens, whole.

use serde_json::Value;

use crate::forms::member;
use crate::revisions::{NUMBER, Row, STATUS, column};
use crate::scratch::{BRACKET, FRAME, SHOP, Scratch, migrate};
use crate::workbooks::Grid;

const OPEN: &str = include_str!("../released/8a023bb/bracket-open.ifc");
const SETTLED: &str = include_str!("../released/8a023bb/bracket-settled.ifc");

#[test]
fn its_models_are_left_as_they_are_and_their_marks_are_still_read() {
    for model in [OPEN, SETTLED] {
        assert_eq!(migrate(model, "").text, model);
    }
    // The solids of the sample were not to size then.
    assert_eq!(migrate(OPEN, "--assume solids=nominal").warnings(), ["size-no-prefix", "spacing-ambiguous"]);
    let flags = "--assume size=throat --assume spacing=gap";
    assert_eq!(migrate(OPEN, flags).welds(), migrate(BRACKET, flags).welds());
    Scratch::with("a.ifc", SETTLED).run("check a.ifc --assume solids=nominal").exits(0);
}

#[test]
fn a_flag_mends_the_header_that_it_wrote() {
    assert!(SETTLED.contains("[Former view: "));
    for flag in ["--view ReferenceView", "--modernise"] {
        assert!(
            migrate(SETTLED, flag).text.contains("'Comment [Former view CoordinationView_V2.0]'"),
            "{flag}"
        );
    }
}

#[test]
fn its_mappings_load_and_are_obeyed() {
    let scratch = Scratch::with("in", BRACKET);
    scratch.write("em11.toml", include_str!("../released/8a023bb/em11.toml"));
    scratch.write("tekla.toml", include_str!("../released/8a023bb/tekla.toml"));
    scratch.write("shop.toml", include_str!("../released/8a023bb/shop.toml"));
    assert_eq!(
        scratch.migrate("--mapping em11.toml --mapping tekla.toml").welds(),
        migrate(OPEN, "").welds()
    );
    scratch.write("in", SHOP);
    assert_eq!(scratch.migrate("--mapping shop.toml").weld("W2")["WeldLegLength"], 6.35);
}

fn has_keys_of(new: &Value, old: &Value) -> bool {
    match old {
        Value::Object(old) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| has_keys_of(new, old)))
        }
        Value::Array(old) => old.first().is_none_or(|old| has_keys_of(&new[0], old)),
        _ => true,
    }
}

#[test]
fn its_json_keys_and_weld_values_stay() {
    let old: Value = serde_json::from_str(include_str!("../released/8a023bb/bracket.json")).unwrap();
    let new = Scratch::bracket().run("diff a.ifc --format json").exits(0).json();
    let values = |report: &Value| {
        report["files"][0]["welds"]
            .as_array()
            .unwrap()
            .iter()
            .map(|weld| weld["properties"].clone())
            .collect::<Vec<_>>()
    };
    assert!(has_keys_of(&new, &old));
    assert_eq!((&new["format"], values(&new)), (&old["format"], values(&old)));
}

fn last_release(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/released/6f0b11f/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn a_model_with_decisions_is_final_and_its_sheet_still_gives_it() {
    let scratch = Scratch::with("in", last_release("bracket-decided.ifc"));
    scratch.write("d.csv", last_release("bracket-answered.csv"));
    let decided = scratch.migrate("");
    assert_eq!(decided.bytes, scratch.read("in"));
    assert_eq!(scratch.migrate("--decisions d.csv").bytes, decided.bytes);
    scratch.write("in", BRACKET);
    assert_eq!(scratch.migrate("--decisions d.csv").welds(), decided.welds());
}

#[test]
fn a_model_whose_type_keeps_a_rival_reads_as_it_did() {
    let old: Value = serde_json::from_slice(&last_release("type-rivals.json")).unwrap();
    let new = Scratch::with("in", last_release("type-rivals.ifc")).migrate("");
    let read = |file: &Value| {
        Vec::from_iter(file["welds"].as_array().unwrap().iter().map(|weld| {
            // A weld of this model that lacks its pattern now has that open, with nothing to choose from.
            let open =
                weld["open"].as_object().into_iter().flatten().filter(|(_, values)| values.get(0).is_some());
            (
                weld["properties"].clone(),
                Value::from_iter(open.map(|(name, values)| (name.clone(), values.clone()))),
            )
        }))
    };
    assert_eq!(read(&new.report), read(&old["files"][0]));
}

#[test]
fn its_schedules_are_registers() {
    let scratch = Scratch::with("a.ifc", FRAME);
    scratch.write("b.ifc", include_str!("../../samples/frame-b.ifc"));
    for name in ["frame.xlsx", "frame-answered.csv"] {
        scratch.write(name, last_release(name));
        let news =
            |model| scratch.run(&format!("schedule {model} --previous {name} --format csv")).exits(0).err;
        assert!(
            news("a.ifc")
                .contains("0 new, 0 changed, 0 removed. Rows were matched to welds by GlobalId (22)"),
            "{}",
            news("a.ifc")
        );
        assert!(
            news("b.ifc").contains(
                "2 new, 4 changed, 2 removed. Rows were matched to welds by GlobalId (0) or by place (20)"
            ),
            "{}",
            news("b.ifc")
        );
    }
    scratch.write("in", scratch.read("b.ifc"));
    // Such a sheet does not say whether the model stated a leg of 8, or a person did.
    assert_eq!(scratch.migrate("--previous frame-answered.csv").warnings(), ["answer-dropped"]);
    scratch.run("migrate a.ifc --decisions frame-answered.csv --strict").exits(0);
}

#[test]
fn its_comparison_keeps_its_keys_and_values() {
    let old: Value = serde_json::from_slice(&last_release("compare.json")).unwrap();
    let scratch = Scratch::with("a.ifc", FRAME);
    scratch.write("b.ifc", FRAME.replace("IFCLENGTHMEASURE(800.0)", "IFCLENGTHMEASURE(700.0)"));
    let new = scratch.run("compare a.ifc b.ifc --format json").exits(1).json();
    assert!(has_keys_of(&new, &old), "{new}");
    let [new, old] = [&new, &old].map(|json| json["changed"].as_array().unwrap());
    assert_eq!([new.len(), old.len()], [3, 3]);
    for (new, old) in new.iter().zip(old) {
        for (key, value) in old.as_object().unwrap() {
            assert_eq!(&new[key], value, "{key}");
        }
    }
}

/// A scratch folder with both revisions of the frame, and this file of the release `7911256` as `register`.
fn with_register(name: &str) -> Scratch {
    let register = std::fs::read(format!("{}/tests/released/7911256/{name}", env!("CARGO_MANIFEST_DIR")));
    let scratch = Scratch::with("register", register.unwrap());
    scratch.write("a.ifc", FRAME);
    scratch.write("b.ifc", include_str!("../../samples/frame-b.ifc"));
    scratch
}

fn rows_of(csv: &[u8]) -> Vec<Row> {
    csv::Reader::from_reader(csv).deserialize().map(Result::unwrap).collect()
}

#[test]
fn a_register_with_the_first_hidden_cells_is_carried_on_whole() {
    let scratch = with_register("frame-signed.csv");
    let (old, same) = (rows_of(&scratch.read("register")), scratch.sheet("a.ifc --previous register"));
    for heading in
        old[0].keys().filter(|heading| !heading.starts_with("reweld") && !heading.contains("Remarks"))
    {
        let is_settled = |cell: &&str| !cell.is_empty() && !cell.starts_with("open:");
        for (before, after) in
            column(&old, heading).into_iter().zip(column(&same, heading)).filter(|(cell, _)| is_settled(cell))
        {
            // A size that its solid doubts reads as open again.
            assert_eq!(before, after.trim_start_matches("open: "), "{heading}");
        }
    }
    // The shop's own `Piece` stays its own.
    assert_eq!((column(&same, "Piece")[3], column(&same, "Piece (reweld)")[3]), ("lot 3", "2"));
    scratch.save("same.csv", &same);
    assert_eq!(scratch.sheet("a.ifc --previous same.csv"), same);

    let next = scratch.sheet("b.ifc --previous same.csv");
    assert_eq!(column(&next, "Welder")[..old.len()], column(&old, "Welder"));
    assert_eq!(column(&next, NUMBER)[..old.len()], column(&old, NUMBER));
    assert_eq!(column(&next, "Recheck").iter().filter(|cell| cell.starts_with("open:")).count(), 6);
}

#[test]
fn a_revision_that_the_last_release_made_keeps_its_marks_and_its_removed_rows() {
    for name in ["frame-b.csv", "frame-b.xlsx"] {
        let scratch = with_register(name);
        scratch.write("b.csv", include_bytes!("../released/7911256/frame-b.csv"));
        let marks = |mut rows: Vec<Row>| {
            rows.sort_by_key(|row| row["GlobalId"].clone());
            ["GlobalId", NUMBER, STATUS, "What changed", "Changed in", "Welder"]
                .map(|heading| column(&rows, heading).join("|"))
        };
        let expected = marks(rows_of(&scratch.read("b.csv")));
        assert_eq!(marks(scratch.sheet("b.ifc --previous register")), expected, "{name}");
        scratch.run("schedule b.ifc --previous register -o next.xlsx").exits(0);
        assert_eq!(marks(scratch.sheet("b.ifc --previous next.xlsx")), expected, "{name}");
    }
}

#[test]
fn the_workbooks_of_earlier_releases_are_edited_in_place() {
    for bytes in [last_release("frame.xlsx"), with_register("frame.xlsx").read("register")] {
        let scratch = with_register("frame.xlsx");
        scratch.write("register", &bytes);
        scratch.run("schedule b.ifc --previous register --assume size=modelled -o next.xlsx").exits(0);
        let (old, new) = (Grid::of(&bytes, "Welds"), Grid::of(&scratch.read("next.xlsx"), "Welds"));
        assert_eq!(new.headings()[..old.headings().len()], *old.headings());
        assert_eq!(new.column(NUMBER)[..22], old.column(NUMBER));
        assert_eq!(new.column(NUMBER)[22..], ["B1/7", "B1/7"]);
        // The flag settles the sizes, so our notes on them go.
        assert!(member(&bytes, "xl/comments1.xml").contains("has no prefix"));
        assert!(!member(&scratch.read("next.xlsx"), "xl/comments1.xml").contains("has no prefix"));
    }
}

#[test]
fn what_a_flag_gave_in_the_last_release_is_carried_as_an_assumption() {
    let scratch = with_register("bracket-assumed.csv");
    scratch.write("in", BRACKET);
    let carried = scratch.migrate("--previous register");
    assert_eq!(carried.welds(), migrate(BRACKET, "--assume size=throat --assume spacing=gap").welds());
    assert!(carried.warnings().is_empty() && !carried.text.contains("Decided"));
}

#[test]
fn the_decided_model_and_the_reports_of_the_last_release_stay() {
    let scratch = with_register("frame-signed.csv");
    let decided = scratch.run("migrate a.ifc --decisions register -o -").exits(0).out;
    assert_eq!(decided, include_str!("../released/7911256/frame-decided.ifc"));
    for (old, command) in [
        (include_str!("../released/7911256/frame.json"), "diff a.ifc --decisions register --format json"),
        (include_str!("../released/7911256/compare.json"), "compare a.ifc b.ifc --format json"),
    ] {
        assert!(has_keys_of(&scratch.run(command).json(), &serde_json::from_str(old).unwrap()), "{command}");
    }
}
