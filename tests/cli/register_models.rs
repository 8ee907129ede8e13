//! A register of several models: each row goes on with its own model, and with no other.

use crate::revisions::{NUMBER, Row, STATUS, column, project};
use crate::scratch::{Scratch, codes};
use crate::shop::{Shop, piece};

/// A model of one beam with one weld, `y` from the origin, whose GlobalId ends in `id`.
fn model(project_name: &str, y: usize, id: usize) -> String {
    project(&[piece("B1", y, id, &[100])]).replace("#5,'Synthetic'", &format!("#5,'{project_name}'"))
}

/// A register of the models `a` and `b`, as `last.csv`. Each weld is signed with the name of its file.
fn signed(a: String, b: String) -> Scratch {
    let scratch = Scratch::with("a", a);
    scratch.write("b", b);
    let mut rows = scratch.sheet("a b");
    rows.iter_mut().for_each(|row| drop(row.insert("Welder".into(), row["File"].clone())));
    scratch.save("last.csv", &rows);
    scratch
}

/// Who signed each row, which file it is for now, and its status.
fn summary(rows: &[Row]) -> Vec<String> {
    rows.iter()
        .map(|row| format!("{}: {} {}", row["Welder"], row["File"], row[STATUS]).trim_end().to_owned())
        .collect()
}

#[test]
fn two_revisions_of_one_model_are_told_apart_by_the_names_of_their_files() {
    let scratch = signed(model("Hall", 1, 10), model("Hall", 1, 10));
    let rows = scratch.sheet("b a --previous last.csv");
    assert_eq!(summary(&rows), ["a: a", "b: b"]);
    assert_eq!([NUMBER, "Piece"].map(|heading| column(&rows, heading)), [["B1/1", "B1/1"], ["1", "1"]]);
    // The other model is no input now. Its row is neither removed, nor given to this model's weld.
    assert_eq!(summary(&scratch.sheet("b --previous last.csv")), ["a: a", "b: b"]);
}

#[test]
fn renamed_models_are_found_by_their_global_ids_and_fresh_exports_by_project_and_place() {
    let scratch = signed(model("Hall", 1, 10), model("Tower", 2002, 20));
    for (c, d) in [
        (model("Renamed", 2002, 20), model("Other", 1, 10)),
        (model("Tower", 2002, 40), model("Hall", 1, 30)),
    ] {
        scratch.write("c", c);
        scratch.write("d", d);
        let rows = scratch.sheet("c d --previous last.csv");
        assert_eq!(summary(&rows), ["a: d", "b: c"]);
        scratch.save("next.csv", &rows);
        assert_eq!(scratch.sheet("d c --previous next.csv"), rows);
    }
}

#[test]
fn a_model_of_another_project_takes_no_row_even_where_its_weld_lies_in_the_same_place() {
    let scratch = signed(model("Hall", 1, 10), model("Tower", 2002, 20));
    scratch.write("c", model("Bridge", 1, 30));
    assert_eq!(summary(&scratch.sheet("c b --previous last.csv")), ["a: a", "b: b", ": c new"]);
    let scratch = Shop::starts(model("Hall", 1, 10), "").signs().revises("").scratch;
    scratch.write("c", model("Bridge", 1, 30));
    let rows = scratch.sheet("c in --previous last.csv");
    assert_eq!(summary(&rows), ["1 100: in", ": c new"]);
}

#[test]
fn two_models_that_have_become_one_keep_their_rows() {
    let scratch = signed(model("Hall", 1, 10), model("Tower", 2002, 20));
    scratch.write("c", project(&[piece("B1", 1, 10, &[100]), piece("B1", 2002, 20, &[100])]));
    let rows = scratch.sheet("c --previous last.csv");
    assert_eq!(summary(&rows), ["a: c", "b: c"]);
    assert_eq!(column(&rows, "Piece"), ["1", "2"]);
}

#[test]
fn a_removed_weld_comes_back_to_its_row_in_its_own_model() {
    let with_second = project(&[piece("B1", 2002, 20, &[100, 300])]).replace("#5,'Synthetic'", "#5,'Tower'");
    let scratch = signed(model("Hall", 1, 10), with_second.clone());
    scratch.write("b", model("Tower", 2002, 20));
    let rows = scratch.sheet("a b --previous last.csv");
    assert_eq!(summary(&rows), ["a: a", "b: b", "b: b removed"]);
    scratch.save("next.csv", &rows);
    scratch.write("b", with_second);
    assert_eq!(summary(&scratch.sheet("a b --previous next.csv")), ["a: a", "b: b", "b: b new"]);
}

#[test]
fn a_register_is_taken_for_another_projects_only_if_neither_a_global_id_nor_the_name_fits() {
    for (name, id, is_warned_of) in [("Tower", 20, true), ("Tower", 10, false), ("Hall", 20, false)] {
        let shop = Shop::starts(model("Hall", 1, 10), "").gets(model(name, 1, id)).revises("");
        assert_eq!(shop.warnings("") == ["register-of-other-project"], is_warned_of, "{name} {id}");
        assert_eq!(shop.column(STATUS), [""]);
    }
}

#[test]
fn in_a_phase_a_weld_is_removed_only_if_its_piece_is_there() {
    let whole = project(&[piece("B1", 1, 10, &[100, 300]), piece("B1", 2002, 20, &[100, 300])]);
    let fresh_export =
        project(&[piece("B1", 1, 30, &[100])]).replace("'1Whole", "'2Whole").replace("'1Beam", "'2Beam");
    for (phase, expected) in [
        (fresh_export, ["", "removed", "", ""]),
        (project(&[piece("B1", 1, 10, &[]), piece("B2", 4003, 50, &[100])]), ["removed", "removed", "", ""]),
    ] {
        let shop = Shop::starts(whole.clone(), "").gets(phase).revises("--partial");
        assert_eq!(shop.column(STATUS)[..4], expected);
        let report = shop.scratch.run("diff in --previous last.csv --format json").exits(0).json();
        assert!(codes(&report["files"][0], "note").contains(&"pieces-removed".into()));
    }
}
