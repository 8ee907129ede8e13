//! What a revision does to one row of the register: its history, its recheck, and the cells that people typed.

use crate::model::Model;
use crate::revisions::{LEG, NUMBER, STATUS, beam, project};
use crate::scratch::Scratch;
use crate::shop::{HIDDEN, Shop, piece};

#[test]
fn the_history_tells_when_a_weld_came_went_and_came_back() {
    let (one, two) = (beam(&[("z", 6)]), beam(&[("z", 6), ("z", 4)]));
    let shop = Shop::starts(one.clone(), "").gets(two.clone()).revises("--revision B");
    let shop = shop.gets(one).revises("--revision C").gets(two).revises("--revision D");
    assert_eq!(shop.column("History"), ["", "B: added\nC: removed\nD: back in the model"]);
}

#[test]
fn a_removal_under_the_same_revision_name_is_a_new_revision() {
    let shop = Shop::starts(beam(&[("z", 6), ("z", 4)]), "")
        .gets(beam(&[("z", 8), ("z", 4)]))
        .revises("--revision B");
    assert_eq!(shop.column(STATUS), ["changed", ""]);
    assert_eq!(shop.gets(beam(&[("z", 8)])).revises("--revision B").column(STATUS), ["", "removed"]);
}

#[test]
fn a_signed_weld_is_rechecked_for_its_length_but_not_for_its_mark() {
    let model = project(&[piece("B1", 1, 10, &[100])]);
    let revised = |new| Shop::starts(model.clone(), "").signs().gets(new).revises("");
    let longer = revised(model.replace("(0.,0.,50.)", "(0.,0.,51.)"));
    assert_eq!(longer.column("Recheck"), ["open: Length 50 mm -> 51 mm"]);
    let marked = revised(model.replace("'B1'", "'B7'"));
    assert_eq!(["What changed", "Recheck"].map(|heading| marked.column(heading)[0]), ["Mark B1 -> B7", ""]);
}

#[test]
fn a_procedure_from_an_earlier_round_is_an_entry_but_an_answered_size_is_none() {
    for (typed, recheck) in [(("WPS", "7"), "open: "), ((LEG, "6"), "")] {
        let shop = Shop::starts(beam(&[("d", 6)]), "").types(0, &[typed]).revises("").revises("");
        let shop = shop.gets(beam(&[("d", 10)])).revises("");
        assert_eq!(shop.column("Recheck")[0].get(..6).unwrap_or_default(), recheck, "{typed:?}");
    }
}

#[test]
fn an_answer_that_reweld_wrote_back_goes_to_the_history_when_it_no_longer_holds() {
    let shop = Shop::starts(beam(&[("d", 6)]), "").types(0, &[(LEG, "6")]).revises("").revises("");
    let shop = shop.gets(beam(&[("d", 10)])).revises("--revision B");
    assert_eq!(shop.column(LEG), ["open: 10"]);
    assert!(shop.column("History")[0].ends_with("\nB: WeldLegLength read \"6\" mm"), "{:?}", shop.rows[0]);
}

#[test]
fn a_size_that_gives_way_is_warned_of_once_and_other_text_not_at_all() {
    for (typed, warnings, history) in [
        (("Seam size 1 [mm]", "3"), 1, "B: Seam size 1 read \"3\" mm"),
        ((LEG, "as drawn"), 1, "B: WeldLegLength read \"as drawn\""),
        (("Name", "mine"), 0, "B: Name read \"mine\""),
    ] {
        let renamed = beam(&[("z", 6)]).replace("'W0'", "'Other'");
        let shop = Shop::starts(beam(&[("z", 6)]), "").types(0, &[typed]).gets(renamed);
        let findings = shop.migrates("--previous", "").report["findings"].to_string();
        assert_eq!(findings.matches("\"answer-dropped\"").count(), warnings, "{findings}");
        assert_eq!(shop.revises("--revision B").column("History"), [history]);
    }
}

#[test]
fn the_row_of_a_removed_weld_keeps_whatever_was_typed_into_it() {
    let typed = [(LEG, "8.25"), ("Name", "mine"), ("Remarks", "undercut"), ("Total length [mm]", "48")];
    for lost_columns in [&[][..], &HIDDEN] {
        let shop =
            Shop::starts(beam(&[("z", 6), ("z", 6)]), "").types(1, &typed).deletes_columns(lost_columns);
        let shop = shop.gets(beam(&[("z", 6)])).revises("").revises("");
        assert_eq!(shop.column(STATUS), ["", "removed"]);
        for (heading, text) in typed {
            let (cell, history) = (shop.column(heading)[1], shop.column("History")[1]);
            assert!(
                cell == text || heading != LEG && history.contains(text),
                "{heading}: {:?}",
                shop.rows[1]
            );
        }
        // When the weld is back, nobody may weld from a size that is not the model's.
        let shop = shop.gets(beam(&[("z", 6), ("z", 6)])).revises("");
        assert!(
            shop.column(LEG) == ["6", "6"] && shop.column("History")[1].contains("8.25"),
            "{:?}",
            shop.rows[1]
        );
    }
}

#[test]
fn a_row_with_only_a_global_id_is_one_more_row_of_that_weld() {
    let mut shop = Shop::starts(beam(&[("z", 6)]), "");
    let repair = [("GlobalId", shop.column("GlobalId")[0]), ("Welder", "K9")];
    shop.rows.insert(0, repair.map(|(heading, text)| (heading.into(), text.into())).into());
    let shop = shop.gets(beam(&[("z", 8)])).revises("");
    assert_eq!(
        [NUMBER, LEG, STATUS].map(|heading| shop.column(heading)),
        [["B1/1"; 2], ["8"; 2], ["changed"; 2]]
    );
    assert_eq!(
        [shop.column("Welder"), shop.column("Recheck")],
        [["K9", ""], ["open: WeldLegLength 6 mm -> 8 mm", ""]]
    );
}

#[test]
fn without_hidden_cells_a_repair_with_a_number_of_its_own_stays_with_its_weld() {
    let shop = Shop::starts(beam(&[("z", 6)]), "").deletes_columns(&HIDDEN).copies(0);
    let shop = shop.types(1, &[(NUMBER, "B1/9")]).revises("");
    assert_eq!(shop.column(STATUS), ["", ""]);
}

#[test]
fn a_copied_row_with_no_global_id_is_the_shops_own_and_stays_as_it_is() {
    for id in ["", "tack weld", "1Copy00000000000000009"] {
        let shop = Shop::starts(beam(&[("z", 6)]), "").copies(0).types(1, &[("GlobalId", id), (LEG, "3")]);
        let own = shop.rows[1].clone();
        let shop = shop.gets(beam(&[("z", 8)])).revises("");
        assert_eq!((shop.column(LEG), &shop.rows[1]), (vec!["8", "3"], &own), "{id}");
    }
}

#[test]
fn without_hidden_cells_an_unchanged_model_changes_no_cell_in_any_unit() {
    let visible = |shop: Shop| shop.deletes_columns(&HIDDEN).rows;
    for flags in ["", "--units in"] {
        let issued = || Shop::starts(crate::scratch::BRACKET.to_owned(), flags);
        let revised = issued().deletes_columns(&HIDDEN).revises(flags);
        assert_eq!(visible(revised), visible(issued()), "{flags}");
    }
}

#[test]
fn without_hidden_cells_a_deleted_column_is_no_change_of_the_weld() {
    let shop = Shop::starts(beam(&[("z", 6)]), "")
        .deletes_columns(&HIDDEN)
        .deletes_columns(&[LEG, "Total length [mm]"]);
    let shop = shop.signs().revises("--strict");
    assert_eq!([LEG, STATUS, "History"].map(|heading| shop.column(heading)[0]), ["6", "", ""]);
}

#[test]
fn without_hidden_cells_a_piece_has_moved_as_most_of_its_welds_have() {
    for (y, places, expected) in [
        (1001, &[100, 300, 500][..], &["", "", ""][..]),
        (1001, &[150, 300, 500], &["changed", "", ""]),
        // Where as many welds have stayed as have moved, the piece has stayed.
        (1, &[150, 300], &["changed", ""]),
    ] {
        let first = project(&[piece("B1", 1, 10, &[100, 300, 500][..places.len()])]);
        let shop = Shop::starts(first, "").deletes_columns(&HIDDEN);
        let shop = shop.gets(project(&[piece("B1", y, 10, places)])).revises("");
        assert_eq!(shop.column(STATUS), expected, "{places:?}");
        let moved = shop.column("What changed")[0];
        assert!(moved.is_empty() || moved == "Position (100, 0, 25) mm -> (150, 0, 25) mm", "{moved}");
    }
}

#[test]
fn a_column_of_the_shops_with_one_of_our_names_stays_the_shops_in_every_revision() {
    let shop =
        Shop::starts(beam(&[("z", 6), ("z", 6)]), "").deletes_columns(&HIDDEN).deletes_columns(&["History"]);
    let shop = shop
        .types(0, &[("Piece", "lot 7")])
        .types(1, &[("Piece", "lot 8")])
        .gets(beam(&[("z", 6)]))
        .revises("");
    assert_eq!([shop.column("Piece"), shop.column("Piece (reweld)")], [["lot 7", "lot 8"], ["1", ""]]);
    // Each row remembers it alone, whether or not its weld is removed.
    for (row, lot) in shop.rows.clone().into_iter().zip(["lot 7", "lot 8"]) {
        let alone = Shop { rows: vec![row], scratch: Scratch::with("in", beam(&[("z", 6)])) };
        let alone = alone.deletes_columns(&["Piece (reweld)"]).revises("");
        assert_eq!((alone.column("Piece")[0], alone.column("History")[0].contains(lot)), (lot, false));
        assert!(alone.rows[0].contains_key("Piece (reweld)"));
    }
}

#[test]
fn the_answer_none_stays_in_view_and_a_length_in_an_unknown_unit_says_so() {
    let shop = Shop::starts(beam(&[("d", 6)]), "").types(0, &[(LEG, "none")]);
    let decided = shop.migrates("--decisions", "--strict").text;
    assert_eq!(Shop::starts(decided, "").column(LEG), ["none"]);
    let unitless = Shop::starts(beam(&[("z", 6)]).replace(".LENGTHUNIT.", ".AREAUNIT."), "");
    assert_eq!(unitless.column(LEG), ["6 (unit unknown)"]);
}

#[test]
fn a_register_of_a_later_release_is_refused() {
    let shop = Shop::starts(beam(&[("z", 6)]), "").types(0, &[("reweld trace", "reweld=3&end")]);
    shop.scratch.save("later.csv", &shop.rows);
    assert!(shop.scratch.run("schedule in --previous later.csv").exits(2).err.contains("a later release"));
}

#[test]
fn an_answer_that_opens_a_stated_size_has_a_signed_weld_rechecked() {
    let mut model = Model::new("IFC2X3");
    model.weld("W", "Tekla Weld Above Line", &[("Type1", "'W10'"), ("Size1", "6."), ("Size prefix1", "'z'")]);
    let shop = Shop::starts(model.text(), "").signs().types(0, &[("Type2", "Fillet")]).revises("");
    assert_eq!(shop.column("Recheck"), ["open: WeldLegLength 6 mm -> open: 6 mm"]);
}

#[test]
fn without_hidden_cells_the_rows_of_welds_that_share_a_global_id_are_never_joined() {
    let model = beam(&[("z", 6), ("z", 8)]).replace("1Weld00000000000000001", "1Weld00000000000000000");
    for lost in [&[][..], &[NUMBER, "Piece"], &["X [mm]", "Y [mm]", "Z [mm]"]] {
        let shop = Shop::starts(model.clone(), "")
            .signs()
            .deletes_columns(&HIDDEN)
            .deletes_columns(lost)
            .revises("");
        let signed = ["Welder", "Name", LEG, NUMBER].map(|heading| shop.column(heading)[..2].to_vec());
        assert_eq!(signed, [["W0", "W1"], ["W0", "W1"], ["6", "8"], ["B1/1", "B1/2"]], "{lost:?}");
    }
}

#[test]
fn a_weld_that_was_removed_when_the_model_moved_comes_back_to_its_row() {
    let model = |shift: usize, id: usize, last: &[usize]| {
        project(&[
            piece("B1", 1 + shift, id, &[100]),
            piece("B2", 2002 + shift, id + 1, &[100]),
            piece("B3", 4003 + shift, id + 2, last),
        ])
    };
    let shop = Shop::starts(model(0, 10, &[100, 500]), "").signs().gets(model(9000, 20, &[100])).revises("");
    assert_eq!(shop.column(STATUS), ["", "", "", "removed"]);
    let shop = shop.gets(model(9000, 20, &[100, 500])).revises("");
    assert_eq!((shop.column(STATUS), shop.column("Welder")[3]), (vec!["", "", "", "new"], "3 500"));
}

#[test]
fn without_hidden_cells_a_signed_recheck_stays_signed() {
    let shop = Shop::starts(beam(&[("z", 6)]), "").signs().gets(beam(&[("z", 8)])).revises("");
    let shop = shop.types(0, &[("Recheck", "seen, K2")]).deletes_columns(&HIDDEN).revises("--strict");
    let said = [shop.column("Recheck"), shop.column("History")].concat();
    assert!(said.iter().any(|cell| cell.contains("seen, K2")) && !said[0].starts_with("open:"), "{said:?}");
}
