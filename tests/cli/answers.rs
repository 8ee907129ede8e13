//! Which typed answers reach the model, which are warned of, and which are refused.

use serde_json::json;

use crate::model::{Model, THROAT_ABOVE};
use crate::revisions::{LEG, STATUS, beam, project};
use crate::scratch::{Migrated, Scratch, migrate};
use crate::shop::{HIDDEN, Shop, THROAT, piece};
use crate::witnesses::FILLET;
use crate::workbooks::workbook_of;

/// The GlobalId of the first weld of a [`beam`].
const ID: &str = "1Weld00000000000000000";
const SPACING: &str = "WeldElementSpacing [mm]";

/// One weld, whose size of 6 has no letter.
fn open_size() -> Shop {
    Shop::starts(beam(&[("d", 6)]), "")
}

fn is_decided(migrated: &Migrated, property: &str) -> bool {
    migrated.text.contains(&format!("'{property}','Decided by a person"))
}

fn note(migrated: &Migrated, name: &str) -> String {
    migrated.sets("W0")["Legacy_Pset_FastenerWeld"][name].as_str().unwrap_or("nothing").to_owned()
}

#[test]
fn a_new_answer_in_a_copied_row_replaces_the_one_that_both_rows_carried() {
    let copied = || open_size().types(0, &[(LEG, "6")]).revises("--strict").copies(0);
    let shop = copied().types(1, &[(LEG, "7")]).revises("");
    assert_eq!(shop.column(LEG), ["7", "7"]);
    assert!(shop.column("History")[0].contains("WeldLegLength read \"6\" mm"), "{:?}", shop.rows[0]);
    // To spell the answer otherwise, or to answer something else, replaces nothing.
    for typed in [(LEG, "z6"), ("WPS", "7"), (LEG, "open: ask")] {
        let migrated = copied().types(1, &[typed]).migrates("--previous", "");
        assert_eq!(migrated.weld("W0")["WeldLegLength"], 6.0, "{typed:?}");
    }
}

#[test]
fn two_rows_of_one_weld_must_agree_on_its_size_but_a_repair_may_have_another_procedure() {
    let both = |heading, [one, other]: [&str; 2]| {
        open_size().copies(0).types(0, &[(heading, one)]).types(1, &[(heading, other)])
    };
    assert_eq!(both(LEG, ["6", "z6"]).migrates("--decisions", "--strict").weld("W0")["WeldLegLength"], 6.0);
    let disagreeing = both(LEG, ["6", "7"]).migrates("--previous", "");
    assert_eq!(disagreeing.weld("W0"), json!({"Type1": "Fillet"}));
    assert_eq!(disagreeing.warnings(), ["size-no-prefix", "answer-dropped"]);
    let repaired = both("WPS", ["1", "2"]).migrates("--previous", "");
    assert_eq!(
        (note(&repaired, "WPS"), repaired.warnings()),
        ("IFCLABEL('1')".into(), vec!["size-no-prefix".into()])
    );
    assert!(both("WPS", ["1", "2"]).error_as_decisions().contains("WPS '2' disagrees with"));
}

#[test]
fn either_of_two_columns_for_one_value_may_hold_a_decision_but_they_must_agree() {
    let scratch = Scratch::with("in", beam(&[("d", 6)]));
    let sheet = |cells: &str| format!("GlobalId,{LEG},WeldLegLength [in]\n{ID},{cells}\n");
    for cells in ["6.35,", ",0.25", "6.35,0.25"] {
        scratch.write("d.csv", sheet(cells));
        assert_eq!(scratch.migrate("--decisions d.csv").weld("W0")["WeldLegLength"], 6.35, "{cells}");
    }
    scratch.write("d.csv", sheet("6,0.25"));
    assert!(scratch.run("diff in --decisions d.csv").exits(2).err.contains("disagrees with"));
    // In a register, the second column is the shop's own.
    assert_eq!(scratch.migrate("--previous d.csv").weld("W0")["WeldLegLength"], 6.0);
}

#[test]
fn without_hidden_cells_the_open_cell_beside_an_answer_shows_its_question() {
    let bare = |typed| open_size().deletes_columns(&HIDDEN).types(0, &[typed]);
    assert_eq!(bare((LEG, "5")).migrates("--decisions", "--strict").weld("W0")["WeldLegLength"], 5.0);
    // Nothing asked for a width.
    let unasked = bare(("WeldWidth [mm]", "5")).migrates("--decisions", "");
    assert_eq!(unasked.warnings(), ["size-no-prefix", "answer-doubtful"]);
    let error = bare((LEG, "5")).gets(beam(&[("d", 10)])).error_as_decisions();
    assert!(error.contains("NominalThroatThickness open: 6 -> open: 10"), "{error}");
    // The model has settled the open size, so the weld is the one that the procedure was chosen for.
    let settled = bare(("WPS", "7")).gets(beam(&[("a", 6)])).migrates("--decisions", "--strict");
    assert_eq!(note(&settled, "WPS"), "IFCLABEL('7')");
    assert!(
        bare(("WPS", "7")).gets(beam(&[("a", 8)])).error_as_decisions().contains("before the weld changed")
    );
}

#[test]
fn a_bare_cell_that_repeats_an_assumed_size_is_a_decision_only_beside_the_other_letter() {
    let scratch = Scratch::with("in", beam(&[("d", 6)]));
    for (cells, is_leg_decided) in [(",6,", false), (",6,7", false), ("4.2,6,", true)] {
        scratch.write("d.csv", format!("GlobalId,{THROAT},{LEG},WPS\n{ID},{cells}\n"));
        let migrated = scratch.migrate("--decisions d.csv --assume size=leg");
        assert_eq!(migrated.weld("W0")["WeldLegLength"], 6.0, "{cells}");
        assert_eq!(is_decided(&migrated, "WeldLegLength"), is_leg_decided, "{cells}");
    }
}

#[test]
fn a_decision_replaces_an_assumed_size_but_no_stated_one() {
    let assumed = Shop::starts(beam(&[("d", 6)]), "--assume size=leg").types(0, &[(LEG, "7")]);
    assert_eq!(assumed.migrates("--decisions", "--assume size=leg").weld("W0")["WeldLegLength"], 7.0);
    let stated = || Shop::starts(beam(&[("z", 6)]), "");
    let error = stated().types(0, &[(LEG, "7")]).error_as_decisions();
    assert!(error.contains("differs from 6 mm, which the model states for certain; change that"), "{error}");
    // Another word for the same seam contradicts nothing.
    let same_seam = stated().types(0, &[("Type1", "Fillet Weld")]).migrates("--decisions", "--strict");
    assert!(same_seam.weld("W0")["Type1"] == "Fillet" && !is_decided(&same_seam, "Type1"));
}

#[test]
fn a_seam_may_be_typed_in_any_words_that_a_mapping_knows() {
    let typed = |seam| Shop::starts(Model::of_weld(&[("Process", "'135'")]), "").types(0, &[("Type1", seam)]);
    for (seam, expected) in [("W3", Some("V")), ("flare v", Some("Flare V")), ("W0", None)] {
        assert_eq!(
            typed(seam).migrates("--decisions", "--strict").weld("W")["Type1"].as_str(),
            expected,
            "{seam}"
        );
    }
    assert!(typed("zigzag").error_as_decisions().contains("Type1 'zigzag' is not one of: Square, V"));
}

#[test]
fn to_repeat_a_spacing_confirms_it_in_whatever_unit_the_model_has_it() {
    let mut model = Model::new("IFC2X3");
    let millimetre = model.add("IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)");
    let properties = [
        model.property("l", "0.05"),
        model.add(&format!("IFCPROPERTYSINGLEVALUE('e',$,IFCPOSITIVELENGTHMEASURE(150.),{millimetre})")),
    ];
    let (weld, set) = (model.fastener("W"), model.set_of("Pset_Weld", &properties));
    model.attach(&weld, &set);
    let shop = Shop::starts(model.text().replacen(".MILLI.", "$", 1), "");
    assert_eq!(shop.column(SPACING), ["open: 150"]);
    let migrated = shop.types(0, &[(SPACING, "150")]).migrates("--decisions", "--strict");
    assert!(is_decided(&migrated, "WeldElementSpacing"));
    assert_eq!(
        migrated.sets("W")["Pset_FastenerWeld"]["WeldElementSpacing"],
        "IFCPOSITIVELENGTHMEASURE(0.15)"
    );
}

#[test]
fn a_note_must_fit_its_property_and_in_a_register_stays_where_it_does_not() {
    let typed = |cell| Shop::starts(beam(&[("z", 6)]), "").types(0, &[cell]);
    let in_shop = typed(("Shop or field", "Workshop")).migrates("--decisions", "--strict");
    assert_eq!(note(&in_shop, "Shop or field"), "IFCLABEL('Shop')");
    let (longest, too_long) = ("x".repeat(255), "x".repeat(256));
    assert!(note(&typed(("WPS", &longest)).migrates("--decisions", "--strict"), "WPS").contains(&longest));
    assert!(typed(("WPS", &too_long)).error_as_decisions().contains("is too long for a label"));
    assert!(typed(("Process", "see WPS")).error_as_decisions().contains("Process 'see WPS' is not a number"));
    let kept = typed(("Process", "see WPS")).revises("").revises("");
    assert_eq!(
        (kept.column("Process"), kept.warnings("")),
        (vec!["see WPS"], vec!["answer-doubtful".into()])
    );
}

#[test]
fn a_procedure_reaches_the_model_unless_its_weld_has_changed_since_it_was_typed() {
    let carried = Shop::starts(beam(&[("z", 6)]), "").types(0, &[("WPS", "7")]).revises("").revises("");
    assert_eq!(note(&carried.migrates("--previous", "--strict"), "WPS"), "IFCLABEL('7')");
    let changed = carried.gets(beam(&[("z", 8)])).revises("");
    // A remark after `open:` is no signature.
    let changed = changed.types(0, &[("Recheck", "open: asked the engineer")]);
    assert_eq!(note(&changed.migrates("--previous", ""), "WPS"), "nothing");
    let retyped = changed.types(0, &[("WPS", "9")]);
    assert_eq!(note(&retyped.migrates("--previous", ""), "WPS"), "IFCLABEL('9')");
}

#[test]
fn decisions_replace_only_the_registers_answers_that_they_speak_of() {
    let typed = [("WPS", "1"), ("Grade", "E70"), (LEG, "60"), ("Process", "see WPS"), ("Type1", "V")];
    let shop = open_size().types(0, &typed);
    shop.scratch.write("d.csv", format!("GlobalId,WPS,{THROAT}\n{ID},2,6\n"));
    let migrated = shop.migrates("--previous", "--decisions d.csv");
    assert_eq!(["WPS", "Grade"].map(|name| note(&migrated, name)), ["IFCLABEL('2')", "IFCLABEL('E70')"]);
    assert_eq!(migrated.weld("W0"), json!({"Type1": "Fillet", "NominalThroatThickness": 6.0}));
    let warned = migrated.report["findings"].to_string();
    assert!(warned.contains("see WPS") && !warned.contains("twice the open value"), "{warned}");
    assert_eq!(migrated.warnings(), ["answer-doubtful", "answer-dropped"]);
}

#[test]
fn welds_that_share_a_global_id_get_their_answers_by_place_or_not_at_all() {
    let model = beam(&[("d", 6), ("d", 6)]).replace("1Weld00000000000000001", ID);
    let shop = Shop::starts(model, "").types(1, &[(LEG, "6")]);
    assert_eq!(
        shop.migrates("--decisions", "").welds(),
        [json!({"Type1": "Fillet"}), json!({"Type1": "Fillet", "WeldLegLength": 6.0})]
    );
    assert_eq!(
        shop.scratch.sheet("in --previous now.csv").iter().map(|row| &row[LEG]).collect::<Vec<_>>(),
        ["open: 6", "6"]
    );
    for (cells, code) in [("Fillet,6", 2), ("V,", 2), ("Fillet,", 0)] {
        shop.scratch.write("d.csv", format!("GlobalId,Type1,{LEG}\n{ID},{cells}\n"));
        let error = shop.scratch.run("diff in --decisions d.csv").exits(code).err;
        assert_eq!(
            error.contains("A2: the row's values cannot go to one weld"),
            code == 2,
            "{cells}: {error}"
        );
    }
}

#[test]
fn a_row_that_names_a_file_answers_only_for_that_file() {
    let scratch = Scratch::with("a.ifc", beam(&[("d", 6)]));
    scratch.write("b.ifc", beam(&[("d", 6)]));
    scratch.write("d.csv", format!("File,GlobalId,{LEG}\na.ifc,{ID},5\nb.ifc,{ID},7\n"));
    let legs = scratch.sheet("a.ifc b.ifc --decisions d.csv");
    assert_eq!([&legs[0][LEG], &legs[1][LEG]], ["5", "7"]);
    // A file may have been renamed, so in a run on one model both rows are for it.
    assert!(scratch.run("diff a.ifc --decisions d.csv").exits(2).err.contains("disagrees with"));
}

#[test]
fn a_backup_sheet_answers_only_for_the_welds_that_the_first_sheet_lacks() {
    let shop = Shop::starts(beam(&[("d", 6), ("d", 6)]), "").types(0, &[(LEG, "5")]);
    let book = workbook_of(&shop.rows[..1], |book| {
        let backup =
            [["GlobalId", LEG], [ID, "9"], ["1Weld00000000000000001", "7"], ["1Gone00000000000000002", "4"]];
        book.add_worksheet().set_name("Backup").unwrap().write_row_matrix(0, 0, backup).unwrap();
    });
    shop.scratch.write("d.xlsx", book);
    let welds = shop.scratch.migrate("--decisions d.xlsx").welds();
    assert_eq!([&welds[0]["WeldLegLength"], &welds[1]["WeldLegLength"]], [5.0, 7.0]);
}

#[test]
fn a_decision_for_no_weld_is_an_error_unless_its_row_is_removed_or_no_welds_row() {
    let scratch = Scratch::with("in", project(&[piece("B1", 1, 10, &[100])]));
    for (row, error) in [
        ("1Gone00000000000000002,,,,", "no weld has the GlobalId '1Gone00000000000000002'"),
        ("1Gone00000000000000002,B1/2,Removed,Fillet,6", ""),
        (",B1/2,,,6", "the row has values, but no GlobalId"),
        (",B1/2,,Fillet,", "the row has values, but no GlobalId"),
        ("mistyped,,,,6", "no weld has the GlobalId 'mistyped'"),
        (",Stiffeners,,,6", ""),
    ] {
        scratch.write("d.csv", format!("GlobalId,Map number,{STATUS},Type1,{LEG}\n{row}\n"));
        let ran = scratch.run("diff in --decisions d.csv").exits(if error.is_empty() { 0 } else { 2 });
        assert!(ran.err.contains(error), "{row}: {}", ran.err);
    }
    scratch.write("d.csv", format!("GlobalId,{LEG}\n,6\n"));
    assert!(scratch.run("diff in --decisions d.csv").exits(2).err.contains("but no GlobalId"));
}

#[test]
fn a_weld_with_no_known_data_is_no_longer_unmapped_once_a_person_has_decided_it() {
    let mut model = Model::new("IFC4");
    model.element("IFCFASTENER", "W", ".WELD.");
    model.weld("Other", "Pset_Weld", &[FILLET, ("z", "6.")]);
    let remarks = |typed: &[(&str, &str)]| {
        Shop::starts(model.text(), "").types(0, typed).revises("").column("Remarks")[0].to_owned()
    };
    assert_ne!(remarks(&[]), "");
    assert_eq!(remarks(&[("Type1", "V")]), "");
}

#[test]
fn none_takes_a_written_value_away_when_it_is_typed_but_not_one_that_is_written_later() {
    let copied = migrate(Model::of_weld(&[("l", "50."), ("e", "100.")]), "").text;
    let decided = Shop::starts(copied, "").types(0, &[(SPACING, "none")]).migrates("--decisions", "--strict");
    assert_eq!(decided.weld("W"), json!({"WeldElementLength": 50.0}));
    let corrected = decided.text.replace("'WeldElementLength'", "'WeldElementSpacing'");
    assert_eq!(migrate(corrected, "").weld("W"), json!({"WeldElementSpacing": 50.0}));
}

#[test]
fn an_open_cell_shows_the_question_only_of_the_values_that_are_open_for_its_reason() {
    let mut model = Model::of_double_fillet(THROAT_ABOVE, &[("Size2", "8."), ("Size prefix2", "'s'")]);
    model.give("#20", "Pset_Weld", &[("l", "50."), ("e", "100.")]);
    let is_doubted = |typed| {
        let bare = Shop::starts(model.text(), "").deletes_columns(&HIDDEN).types(0, &[typed]);
        bare.migrates("--decisions", "").warnings().contains(&"answer-doubtful".into())
    };
    assert!(!is_doubted((THROAT, "6")), "the other side's size is still open, since the sides differ");
    assert!(is_doubted((SPACING, "170")), "only the sizes are still open");
}

#[test]
fn a_stated_size_that_a_person_has_only_respelled_is_no_answer() {
    let shop = Shop::starts(beam(&[("z", 6)]), "").types(0, &[(LEG, "z6")]).gets(beam(&[("a", 5)]));
    let weld = shop.migrates("--decisions", "--strict").weld("W0");
    assert_eq!(weld, json!({"Type1": "Fillet", "NominalThroatThickness": 5.0}));
}

#[test]
fn a_row_is_removed_if_its_record_or_a_person_says_so() {
    let (both, one) = (beam(&[("z", 6), ("z", 6)]), beam(&[("z", 6)]));
    let outdated = || Shop::starts(both.clone(), "").gets(one.clone());
    assert!(outdated().error_as_decisions().contains("no weld has the GlobalId"));
    for shop in
        [outdated().types(1, &[(STATUS, "Removed")]), outdated().revises("").deletes_columns(&[STATUS])]
    {
        assert_eq!(shop.migrates("--decisions", "--strict").welds().len(), 1);
    }
}

#[test]
fn an_old_sheet_cannot_add_the_other_letter_to_a_size_that_the_model_has_decided() {
    let decided = open_size().types(0, &[(LEG, "6")]).migrates("--decisions", "--strict").text;
    let error = open_size().types(0, &[(THROAT, "6")]).gets(decided).error_as_decisions();
    assert!(error.contains("is for a size that the model has decided as WeldLegLength"), "{error}");
}
