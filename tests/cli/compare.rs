//! `reweld compare`, and the marks inside a changed record.

use serde_json::json;

use crate::model::Model;
use crate::scratch::{BRACKET, FRAME, Scratch, migrate};

fn compared(old: &str, new: &str, flags: &str, code: i32) -> crate::scratch::Ran {
    let scratch = Scratch::with("old.ifc", old);
    scratch.write("new.ifc", new);
    scratch.run(&format!("compare old.ifc new.ifc {flags}")).exits(code)
}

#[test]
fn a_model_equals_its_migration_and_itself_in_another_unit() {
    for model in [BRACKET, FRAME] {
        compared(model, &migrate(model, "--modernise").text, "", 0);
    }
    compared(
        &Model::of_weld(&[("a", "4.")]),
        &Model::of_weld(&[("a", "0.004")]).replace(".MILLI.", "$"),
        "",
        0,
    );
}

#[test]
fn added_removed_and_changed_welds_are_listed() {
    let revision = |size, last| {
        let mut model = Model::new("IFC2X3");
        model.weld("Kept", "Pset_Weld", &[("Type1", "'Fillet Weld'"), ("a", size)]);
        model.weld(last, "Pset_Weld", &[("z", "7.")]);
        model.text()
    };
    let (old, new) = (
        revision("4.", "Old"),
        revision("5.", "New").replace("0000000000000000000025", "0000000000000000000099"),
    );
    let report = compared(&old, &new, "--format json", 1).json();
    assert_eq!(
        [&report["added"][0]["name"], &report["removed"][0]["name"], &report["changed"][0]["name"]],
        ["New", "Old", "Kept"]
    );
    assert_eq!(
        report["changed"][0]["values"],
        json!([{"name": "NominalThroatThickness", "old": 4.0, "new": 5.0}])
    );
    let html = compared(&old, &new, "--format html", 1).out;
    assert!(html.contains(">a4</text>") && html.contains(">a5</text>"));
    assert!(
        compared(&old, &old.replace("'00000000000000000000", "'10000000000000000000"), "", 1)
            .out
            .contains("unrelated")
    );
}

#[test]
fn open_values_lengths_parts_and_shop_or_site_are_compared_and_grouped_by_mark() {
    let changed = |from: &str, to: &str| compared(FRAME, &FRAME.replace(from, to), "", 1).out;
    let site = changed("IFCLABEL('Site')", "IFCLABEL('Workshop')");
    assert!(site.contains("B1 + C1") && site.contains("Field") && site.lines().count() < 12, "{site}");
    assert!(changed("IFCLENGTHMEASURE(800.0)", "IFCLENGTHMEASURE(700.0)").contains("700"));
    let plate = FRAME.lines().find(|line| line.contains("'Stiffener'")).unwrap().split('\'').nth(1).unwrap();
    assert!(changed(plate, "0000000000000000000099").contains("B1"));
    let open = |size| Model::of_weld(&[("Type1", "'Fillet Weld'"), ("d", size)]);
    assert!(compared(&open("6."), &open("8."), "", 1).out.contains("open: 8"));
}

#[test]
fn the_report_marks_what_changed_inside_a_record_and_a_piped_patch_is_plain() {
    let scratch = Scratch::with("a.ifc", Model::of_weld(&[("a", "4.")]));
    assert!(
        scratch.run("diff a.ifc --format html").exits(0).out.contains("<mark>NominalThroatThickness</mark>")
    );
    let patch = scratch.run("diff a.ifc --format unified").exits(0).out;
    assert!(patch.contains("NominalThroatThickness") && !patch.contains('\x1b'), "{patch}");
}
