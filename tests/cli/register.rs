//! What a shop records in the register stays, and means what it meant.

use crate::revisions::{LEG, NUMBER, STATUS, beam, column, project};
use crate::shop::{Shop, THROAT, piece};

#[test]
fn columns_that_look_like_ours_are_the_shops_and_decide_nothing() {
    let own = [("File", "UT-17.pdf"), ("Process (actual)", "136"), ("Note", " two\nlines "), ("Gap", "-2")];
    let shop = Shop::starts(beam(&[("z", 6)]), "").types(0, &own).revises("--strict").revises("--strict");
    assert_eq!(own.map(|(heading, _)| shop.column(heading)[0]), own.map(|(_, text)| text));
    assert_eq!([NUMBER, "Process", STATUS].map(|heading| shop.column(heading)[0]), ["B1/1", "", ""]);
}

#[test]
fn a_typed_size_that_the_model_contradicts_goes_to_the_history_and_a_procedure_stays() {
    let typed = [(LEG, "8.25"), ("Seam size 1 [mm]", "3"), ("WPS", "7"), ("Remarks", "undercut")];
    let shop = Shop::starts(beam(&[("z", 6)]), "").types(0, &typed).revises("--revision B");
    assert_eq!(typed.map(|(heading, _)| shop.column(heading)[0]), ["6", "", "7", "undercut"]);
    assert_eq!(shop.column("History"), ["B: WeldLegLength read \"8.25\" mm\nB: Seam size 1 read \"3\" mm"]);
    assert_eq!(shop.warnings(""), ["answer-dropped"]);
    assert!(shop.revises("").warnings("").is_empty());
}

#[test]
fn a_changed_weld_is_to_be_rechecked_until_a_person_signs_and_its_wps_waits_for_that() {
    let shop = Shop::starts(beam(&[("z", 6), ("z", 6)]), "").types(0, &[("WPS", "7")]);
    let shop = shop
        .gets(beam(&[("z", 8), ("z", 8)]))
        .revises("--revision B")
        .types(0, &[("Recheck", "")])
        .revises("--revision C");
    assert_eq!(shop.column("Recheck"), ["open: WeldLegLength 6 mm -> 8 mm", ""]);
    assert_eq!((shop.column(STATUS), shop.column("WPS")), (vec!["", ""], vec!["7", ""]));
    assert_eq!(shop.warnings(""), ["changed-after-welding"]);
    let has_wps = |shop: &Shop| shop.scratch.migrate("--previous last.csv").text.contains("'WPS'");
    assert!(!has_wps(&shop));
    let page = shop.scratch.run("schedule in --previous last.csv --format html").exits(0).out;
    assert!(page.contains("0 signed, 1 not signed, and 1 to be rechecked"));

    let shop = shop.types(0, &[("Recheck", "seen, K2")]).revises("--strict");
    assert!(has_wps(&shop) && shop.column("Recheck")[0] == "seen, K2");
    let shop = shop.gets(beam(&[("z", 5), ("z", 8)])).revises("--revision D");
    assert_eq!(shop.column("Recheck")[0], "open: WeldLegLength 8 mm -> 5 mm");
    assert_eq!(
        shop.column("History")[0],
        "B: WeldLegLength 6 mm -> 8 mm\nD: WeldLegLength 8 mm -> 5 mm\nD: Recheck read \"seen, K2\""
    );
}

#[test]
fn settling_a_size_needs_no_recheck_and_replacing_or_withdrawing_it_does() {
    let answered = || {
        Shop::starts(beam(&[("d", 6)]), "")
            .signs()
            .types(0, &[(LEG, "z6")])
            .revises("--strict")
            .revises("--strict")
    };
    assert_eq!(
        [LEG, THROAT, "Recheck", "History"].map(|heading| answered().column(heading)[0].to_owned()),
        ["z6", "", "", ""]
    );
    for (typed, now) in [("7", "7 mm"), ("", "open: 6 mm"), ("none", "none")] {
        let shop = answered().types(0, &[(LEG, typed)]).revises("");
        assert_eq!(shop.column("Recheck"), [format!("open: WeldLegLength 6 mm -> {now}")]);
        assert!(shop.column("History")[0].contains(now) && shop.column(STATUS) == [""]);
    }
}

#[test]
fn what_a_flag_gave_is_carried_as_an_assumption_and_what_a_person_gave_as_a_decision() {
    let shop = Shop::starts(beam(&[("d", 6), ("d", 6)]), "")
        .types(1, &[(LEG, "6")])
        .revises("--assume size=leg")
        .revises("");
    assert_eq!(shop.column(LEG), ["6", "6"]);
    for flag in ["--previous", "--decisions"] {
        let model = shop.scratch.migrate(&format!("{flag} last.csv --strict"));
        assert_eq!(
            (
                model.text.matches("'WeldLegLength'").count(),
                model.text.matches("Decided by a person").count()
            ),
            (2, 1)
        );
    }
    let shop = shop.revises("--assume size=throat");
    assert_eq!([THROAT, LEG].map(|heading| shop.column(heading)), [["6", ""], ["", "6"]]);
    assert_eq!(shop.types(0, &[(THROAT, "")]).revises("").column(THROAT), ["open: 6", ""]);
}

#[test]
fn a_phase_leaves_the_other_pieces_alone_and_two_files_are_one_model() {
    let (left, right) = (piece("B1", 1, 10, &[100, 300]), piece("B1", 2002, 20, &[100, 300]));
    let whole = Shop::starts(project(&[left.clone(), right.clone()]), "").signs();
    let before = whole.rows.clone();
    let shop = whole.gets(project(std::slice::from_ref(&right))).revises("--partial --strict");
    assert_eq!(shop.rows[..2], before[..2]);
    assert!(shop.scratch.run("diff in --previous last.csv").exits(0).out.contains("--partial"));

    shop.scratch.write("other", project(&[left]));
    let shop = shop.revises("other --strict");
    assert_eq!(
        [NUMBER, "Piece", STATUS].map(|heading| shop.column(heading)),
        [NUMBER, "Piece", STATUS].map(|heading| column(&before, heading))
    );
    assert_eq!(shop.column("File"), ["other", "other", "in", "in"]);
    assert_eq!(shop.revises("").column(STATUS), ["removed", "removed", "", ""]);
}

#[test]
fn an_input_that_fails_removes_no_weld() {
    let shop =
        Shop::starts(project(&[piece("B1", 1, 10, &[100]), piece("B2", 2002, 20, &[100])]), "").signs();
    let shop = shop.gets(project(&[piece("B1", 1, 10, &[100])]));
    shop.scratch.save("last.csv", &shop.rows);
    shop.scratch.write("damaged", "ISO-10303-21;");
    let csv = shop.scratch.run("schedule in damaged --previous last.csv --format csv").exits(2).out;
    assert!(csv.contains("B2/1") && !csv.contains("removed"), "{csv}");
}

#[test]
fn a_moved_model_is_matched_after_its_shift_and_in_doubt_is_rechecked() {
    let model = |shift: usize, id: usize| {
        project(&[piece("B1", 1 + shift, id, &[100]), piece("B1", 2001 + shift, id + 1, &[100])])
    };
    for (shift, recheck) in [(5000, ""), (2000, "open:")] {
        let shop = Shop::starts(model(0, 10), "").types(0, &[("Welder", "K1")]).types(1, &[("Welder", "K2")]);
        let shop = shop.gets(model(shift, 50)).revises("");
        assert_eq!(shop.column("Y [mm]"), [1 + shift, 2001 + shift].map(|y| y.to_string()));
        assert_eq!((shop.column("Welder"), shop.column(STATUS)), (vec!["K1", "K2"], vec!["", ""]));
        let starts: Vec<_> =
            shop.column("Recheck").iter().map(|cell| cell.get(..5).unwrap_or_default()).collect();
        assert_eq!(starts, [recheck; 2]);
        assert!(shop.warnings("").contains(&"model-moved".into()));
    }
}

#[test]
fn a_piece_with_a_new_mark_and_new_ids_is_found_by_place_and_its_old_numbers_stay_used() {
    let shop = Shop::starts(project(&[piece("B1", 1, 10, &[100])]), "").signs();
    let shop = shop.gets(project(&[piece("B7", 1, 20, &[100])])).revises("");
    assert_eq!(
        [NUMBER, "Former number", "Welder"].map(|heading| shop.column(heading)[0]),
        ["B7/1", "B1/1", "1 100"]
    );
    let shop = shop.gets(project(&[piece("B7", 1, 20, &[100]), piece("B1", 3003, 30, &[100])])).revises("");
    assert_eq!([NUMBER, "Piece"].map(|heading| shop.column(heading)[1]), ["B1/2", "2"]);
}

#[test]
fn a_new_weld_takes_the_number_of_its_joint_unless_its_piece_has_had_that() {
    let model = |left: &[usize], right: &[usize], id| {
        project(&[piece("B1", 1, 10, left), piece("B1", 2002, id, right)])
    };
    let shop = Shop::starts(model(&[100], &[100], 20), "")
        .gets(model(&[100, 500], &[100, 560, 900], 20))
        .revises("");
    assert_eq!(shop.column(NUMBER)[2..], ["B1/2", "B1/2", "B1/3"]);
    let mut shop = shop.gets(model(&[100, 500], &[100], 20)).revises("");
    shop.rows.retain(|row| row[STATUS] != "removed");
    assert_eq!(shop.gets(model(&[100, 500], &[100, 500], 20)).revises("").column(NUMBER)[3], "B1/4");
}

#[test]
fn a_piece_that_is_turned_end_for_end_has_the_same_joints() {
    let model = project(&[piece("B1", 1, 10, &[100, 700]), piece("B1", 2002, 20, &[1100, 1700])]);
    let turned = model.replace("((1100.,", "((-100.,").replace("((1700.,", "((-700.,");
    assert_eq!(Shop::starts(turned, "").column(NUMBER), ["B1/2", "B1/1", "B1/2", "B1/1"]);
    assert_eq!(Shop::starts(model, "").column(NUMBER), ["B1/1", "B1/2", "B1 (2)/1", "B1 (2)/2"]);
}

#[test]
fn a_record_that_sorting_has_parted_from_its_row_is_found_again() {
    let mut shop = Shop::starts(beam(&[("z", 4), ("z", 5)]), "").signs();
    let before = shop.rows.clone();
    for hidden in ["reweld trace", "reweld question"] {
        (0..2).for_each(|row| drop(shop.rows[row].insert(hidden.into(), before[1 - row][hidden].clone())));
    }
    assert_eq!(shop.revises("--strict").rows, before);
}

#[test]
fn deleted_columns_come_back_and_a_sheet_with_no_numbers_at_all_gets_a_warning() {
    let full = || {
        Shop::starts(beam(&[("z", 4), ("z", 5)]), "").signs().gets(beam(&[("z", 4), ("z", 8)])).revises("")
    };
    let without = |headings: &[&str]| full().deletes_columns(headings).revises("");
    let all = full().rows;
    assert_eq!(without(&["GlobalId", "Piece", "Recheck", "History", "reweld question", LEG]).rows, all);
    let bare = without(&["reweld question", "reweld trace"]);
    assert_eq!(
        [NUMBER, "Piece", "Recheck", "History"].map(|heading| bare.column(heading)),
        [NUMBER, "Piece", "Recheck", "History"].map(|heading| column(&all, heading))
    );
    assert!(
        without(&["reweld question", "reweld trace", NUMBER])
            .warnings("")
            .contains(&"register-unnumbered".into())
    );
}

#[test]
fn a_register_reads_the_same_however_it_was_saved() {
    let shop = Shop::starts(beam(&[("z", 4), ("d", 5)]), "")
        .types(0, &[("Prüfer", "Müller")])
        .types(1, &[(LEG, "5")]);
    let shop = shop.gets(beam(&[("z", 8), ("d", 5), ("z", 6)])).revises("");
    let (csv, expected) = (
        shop.scratch.text("last.csv"),
        shop.scratch.run("schedule in --previous last.csv --format csv").exits(0).out,
    );
    let (headings, rest) = csv.split_once('\n').unwrap();
    let semicolons = csv::Reader::from_reader(csv.as_bytes()).into_records().map(|row| {
        Vec::from_iter(row.unwrap().iter().map(|cell| {
            if cell.parse::<f64>().is_ok() { cell.replace('.', ",") } else { format!("\"{cell}\"") }
        }))
        .join(";")
    });
    let semicolons = format!("{}\r\n{}", headings.replace(',', ";"), Vec::from_iter(semicolons).join("\r\n"));
    for (form, bytes) in [
        ("semicolons in Latin-1", semicolons.chars().map(|sign| sign as u8).collect()),
        ("UTF-16", format!("\u{FEFF}{csv}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("capitals", format!("{}\n{rest}", headings.to_uppercase().replace("PRÜFER", "Prüfer")).into_bytes()),
        ("a title and empty rows", format!("Weld log\n\n{}", csv.replace('\n', "\n,,\n\n")).into_bytes()),
    ] {
        shop.scratch.write("other.csv", bytes);
        assert_eq!(
            shop.scratch.run("schedule in --previous other.csv --format csv").exits(0).out,
            expected,
            "{form}"
        );
    }
}

#[test]
fn a_typed_length_keeps_its_meaning_in_other_units() {
    let shop = Shop::starts(beam(&[("d", 6)]), "")
        .types(0, &[(LEG, "6.35"), ("Total length [mm]", "48")])
        .revises("--units in")
        .revises("");
    assert_eq!(
        ["WeldLegLength [in]", "Total length [in]"].map(|heading| shop.column(heading)[0]),
        ["0.25", "48 mm"]
    );
}
