//! A register that is a workbook is edited in place. Calamine reads the results, not the code under test.

use std::io::Cursor;

use calamine::{Reader, Xlsx};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Note, Table, TableColumn, Workbook, Worksheet};

use crate::forms::{member, zipped};
use crate::revisions::{LEG, NUMBER, Row, beam, project};
use crate::scratch::{FRAME, Scratch};
use crate::shop::{Shop, piece};

const SHEET: &str = "xl/worksheets/sheet1.xml";

/// The cells of one sheet, as text.
#[derive(Debug, PartialEq)]
pub struct Grid(pub Vec<Vec<String>>);

impl Grid {
    pub fn of(workbook: &[u8], sheet: &str) -> Self {
        let cells = Xlsx::new(Cursor::new(workbook)).unwrap().worksheet_range(sheet).unwrap();
        Self(cells.rows().map(|row| row.iter().map(ToString::to_string).collect()).collect())
    }

    fn heading_row(&self) -> usize {
        self.0.iter().position(|row| row.iter().any(|cell| cell == "GlobalId")).unwrap()
    }

    pub fn headings(&self) -> &[String] {
        &self.0[self.heading_row()]
    }

    pub fn rows(&self) -> Vec<Row> {
        let row = |cells: &Vec<String>| self.headings().iter().cloned().zip(cells.iter().cloned()).collect();
        self.0[self.heading_row() + 1..].iter().map(row).collect()
    }

    pub fn column(&self, heading: &str) -> Vec<String> {
        self.rows().iter().map(|row| row[heading].clone()).collect()
    }
}

fn headings_of(rows: &[Row]) -> Vec<&String> {
    Vec::from_iter(rows.iter().flat_map(Row::keys).collect::<std::collections::BTreeSet<_>>())
}

/// These rows as a shop's workbook: under a title, with the headings in row 3 and in alphabetical order.
pub fn workbook_of(rows: &[Row], customise: impl FnOnce(&mut Workbook)) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().set_name("Welds").unwrap().write(0, 0, "Weld log").unwrap();
    for (column, heading) in (0..).zip(headings_of(rows)) {
        sheet.write(2, column, heading).unwrap();
        for (row, text) in (3..).zip(rows).filter_map(|(row, cells)| Some((row, cells.get(heading)?))) {
            match text.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, text).unwrap(),
            };
        }
    }
    customise(&mut book);
    book.save_to_buffer().unwrap()
}

/// A register of two welds as `a.xlsx`, which `customise` works on, and as `in` a revision that resizes
/// the second weld and adds a third. `customise` gets the place of the leg, and of the first free column.
fn shop(customise: impl FnOnce(&mut Worksheet, u16, u16)) -> Scratch {
    let scratch = Scratch::with("in", beam(&[("z", 4), ("z", 5)]));
    let mut rows = scratch.sheet("in");
    rows.iter_mut().for_each(|row| drop((row.insert("Welder".into(), "K7".into()), row.remove("Recheck"))));
    let (leg, free) =
        (headings_of(&rows).iter().position(|heading| *heading == LEG).unwrap(), headings_of(&rows).len());
    let book = workbook_of(&rows, |book| {
        customise(book.worksheet_from_index(0).unwrap(), leg as u16, free as u16);
        book.add_worksheet()
            .set_name("Welders")
            .unwrap()
            .write(0, 0, Formula::new("=COUNTA(Welds!A:A)"))
            .unwrap();
    });
    scratch.write("a.xlsx", book);
    scratch.write("in", beam(&[("z", 4), ("z", 8), ("d", 6)]));
    scratch
}

fn revised(scratch: &Scratch) -> Vec<u8> {
    scratch.run("schedule in --previous a.xlsx -o b.xlsx").exits(0);
    scratch.read("b.xlsx")
}

fn letters(column: u16) -> String {
    rust_xlsxwriter::utility::column_number_to_name(column)
}

#[test]
fn only_our_cells_change_and_the_filter_and_print_area_grow() {
    let mut last = 0;
    let scratch = shop(|sheet, leg, free| {
        last = free + 2;
        let (date, shown) =
            (ExcelDateTime::from_ymd(2020, 3, 4).unwrap(), Format::new().set_num_format("dd.mm.yyyy"));
        sheet.write(2, free, "Tested").unwrap().write_with_format(3, free, &date, &shown).unwrap();
        let twice = Formula::new(format!("={}5*2", letters(leg))).set_result("10");
        sheet.write(2, free + 1, "Twice").unwrap().write(4, free + 1, twice).unwrap();
        sheet
            .insert_note(4, leg, &Note::new("measured by QA"))
            .unwrap()
            .write(6, 0, "Checked on Friday")
            .unwrap();
        sheet
            .autofilter(2, 0, 4, free + 1)
            .unwrap()
            .set_print_area(0, 0, 4, free + 1)
            .unwrap()
            .set_row_hidden(3)
            .unwrap();
    });
    let (before, after) = (scratch.read("a.xlsx"), revised(&scratch));
    let (old, new) = (Grid::of(&before, "Welds"), Grid::of(&after, "Welds"));
    assert_eq!((&new.0[0][0], &new.0[6][0]), (&old.0[0][0], &old.0[6][0]));
    assert_eq!(new.headings(), [old.headings(), &["Recheck".into()]].concat());
    assert_eq!(new.column(LEG), ["4", "8", "", "", "open: 6"]);
    assert_eq!(new.column("Recheck")[..2], ["", "open: WeldLegLength 5 mm -> 8 mm"]);
    assert_eq!(new.column("Tested")[0], old.column("Tested")[0]);
    for untouched in ["xl/worksheets/sheet2.xml", "xl/sharedStrings.xml", "docProps/core.xml"] {
        assert_eq!(member(&after, untouched), member(&before, untouched));
    }

    let (sheet, book, end) = (member(&after, SHEET), member(&after, "xl/workbook.xml"), letters(last));
    assert!(
        sheet.contains(&format!("<autoFilter ref=\"A3:{end}8\"")) && sheet.contains("hidden=\"1\""),
        "{sheet}"
    );
    assert!(book.contains(&format!("$A$1:${end}$8")) && book.contains(&format!("$A$3:${end}$8")), "{book}");
    // The formula stays, and its result of the old size does not.
    assert!(sheet.contains("5*2</f></c>") && book.contains("fullCalcOnLoad=\"1\""), "{sheet}");
    let notes = member(&after, "xl/comments1.xml");
    assert!(notes.contains("measured by QA") && notes.matches("has no prefix").count() == 2, "{notes}");
    assert!(member(&after, "xl/styles.xml").contains("FFFFE699"));
    assert_eq!(scratch.sheet("in --previous b.xlsx")[0]["Tested"], "04.03.2020");
}

fn table_over(sheet: &mut Worksheet, free: u16, has_total_row: bool) {
    let mut headings = Scratch::with("in", beam(&[("z", 4)])).sheet("in").remove(0);
    drop((headings.insert("Welder".into(), String::new()), headings.remove("Recheck")));
    let columns: Vec<_> = headings.keys().map(|heading| TableColumn::new().set_header(heading)).collect();
    let table = Table::new().set_columns(&columns).set_total_row(has_total_row);
    sheet.add_table(2, 0, 4 + u32::from(has_total_row), free - 1, &table).unwrap();
}

#[test]
fn a_table_grows_by_its_new_rows_and_columns() {
    let mut end = String::new();
    let scratch = shop(|sheet, _, free| {
        table_over(sheet, free, false);
        end = letters(free);
    });
    let table = member(&revised(&scratch), "xl/tables/table1.xml");
    assert_eq!(table.matches(&format!("ref=\"A3:{end}6\"")).count(), 2, "{table}");
    assert!(table.contains("name=\"Recheck\"/></tableColumns>") && table.contains("count=\"59\""), "{table}");
}

#[test]
fn a_workbook_that_cannot_be_edited_safely_is_refused_with_the_cause_and_still_gives_csv() {
    let merged = shop(|sheet, leg, _| _ = sheet.merge_range(3, leg, 4, leg, "4", &Format::new()).unwrap());
    let totalled = shop(|sheet, _, free| table_over(sheet, free, true));
    let array = shop(|sheet, leg, _| {
        _ = sheet.write_array_formula(4, leg, 5, leg, Formula::new("{=5}").set_result("5")).unwrap()
    });
    for (scratch, cause) in [
        (merged, "is merged with other cells"),
        (totalled, "total row"),
        (array, "holds the formula of all of"),
    ] {
        let error = scratch.run("schedule in --previous a.xlsx -o b.xlsx").exits(2).err;
        assert!(["a.xlsx", cause, "CSV"].iter().all(|part| error.contains(part)), "{error}");
        assert_eq!(scratch.files(), ["a.xlsx", "in"]);
        assert_eq!(scratch.sheet("in --previous a.xlsx")[1][LEG], "8");
    }
}

#[test]
fn other_formats_are_told_to_be_saved_as_xlsx() {
    let scratch = Scratch::with("in", beam(&[("z", 4)]));
    let ods =
        zipped(&[("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", b"<a/>")]);
    for (bytes, name) in [(ods, "ODS"), (b"\xD0\xCF\x11\xE0\xA1\xB1".to_vec(), "XLS")] {
        scratch.write("register", bytes);
        let error = scratch.run("schedule in --previous register").exits(2).err;
        assert!(
            error.contains(name) && error.contains("save it as XLSX") && !error.contains("damaged"),
            "{error}"
        );
    }
}

#[test]
fn an_unchanged_model_changes_no_byte_of_a_sheet_and_the_totals_follow_a_revision() {
    let scratch = Scratch::with("a.ifc", FRAME);
    scratch.write("b.ifc", include_str!("../../samples/frame-b.ifc"));
    scratch.run("schedule a.ifc -o a.xlsx").exits(0);
    scratch.run("schedule a.ifc --previous a.xlsx -o same.xlsx").exits(0);
    for sheet in [SHEET, "xl/worksheets/sheet2.xml", "xl/comments1.xml", "xl/styles.xml"] {
        assert!(
            member(&scratch.read("same.xlsx"), sheet) == member(&scratch.read("a.xlsx"), sheet),
            "{sheet}"
        );
    }
    scratch.run("schedule b.ifc --assume size=modelled --previous a.xlsx -o b.xlsx").exits(0);
    scratch.run("schedule b.ifc --assume size=modelled -o fresh.xlsx").exits(0);
    assert_eq!(Grid::of(&scratch.read("b.xlsx"), "Totals"), Grid::of(&scratch.read("fresh.xlsx"), "Totals"));
}

#[test]
fn a_new_workbook_starts_with_the_number_and_ends_with_the_sign_off() {
    let scratch = Scratch::with("in", beam(&[("z", 4)]));
    scratch.run("schedule in -o a.xlsx").exits(0);
    let (grid, sheet) = (Grid::of(&scratch.read("a.xlsx"), "Welds"), member(&scratch.read("a.xlsx"), SHEET));
    assert_eq!(grid.headings()[..2], [NUMBER, "Piece"]);
    assert_eq!(grid.headings()[58..], ["Welder", "Date", "Inspection"]);
    assert!(sheet.contains("xSplit=\"2\""));
    let hidden =
        sheet.split("<col ").filter(|run| run.split('>').next().unwrap().contains("hidden")).map(|run| {
            let bounds: Vec<usize> =
                run.split('"').skip(1).step_by(2).take(2).map(|bound| bound.parse().unwrap()).collect();
            bounds[0] - 1..bounds[1]
        });
    let expected =
        (0..58).filter(|&column| grid.0[1][column].is_empty() || grid.0[0][column].starts_with("reweld"));
    assert_eq!(Vec::from_iter(hidden.flatten()), Vec::from_iter(expected));
}

#[test]
fn a_backup_sheet_is_not_read_and_gets_a_warning_only_for_welds_that_the_register_lacks() {
    let scratch = Scratch::with("in", beam(&[("z", 4), ("z", 5)]));
    let rows = scratch.sheet("in");
    for (kept, code) in [(2, "note[sheet-not-read]"), (1, "warning[sheet-has-other-welds]")] {
        let book = workbook_of(&rows[..kept], |book| {
            let backup = book
                .add_worksheet()
                .set_name("Backup")
                .unwrap()
                .write_row(0, 0, ["GlobalId", LEG, "Welder"])
                .unwrap();
            backup.write_row(1, 0, [&rows[1]["GlobalId"], "9", "K1"]).unwrap();
        });
        scratch.write("a.xlsx", book);
        assert!(scratch.run("diff in --previous a.xlsx").exits(0).out.contains(code), "{code}");
        let csv = scratch.run("schedule in --previous a.xlsx --format csv").exits(0);
        assert!(
            !csv.out.contains("K1") && csv.err.contains("rows above the headings, formats, sheet Backup"),
            "{}",
            csv.err
        );
    }
}

#[test]
fn a_workbook_gets_the_history_and_the_deleted_columns_that_a_csv_gets() {
    let whole = project(&[piece("B1", 1, 10, &[100]), piece("B2", 2002, 20, &[100])]);
    let shop = Shop::starts(whole, "").types(0, &[(LEG, "8.25")]).deletes_columns(&["Type1"]);
    let shop = shop.gets(project(&[piece("B1", 1, 10, &[100])]));
    shop.scratch.write("a.xlsx", workbook_of(&shop.rows, |_| ()));
    shop.scratch.run("schedule in --previous a.xlsx --partial --revision B -o b.xlsx").exits(0);
    let next = Grid::of(&shop.scratch.read("b.xlsx"), "Welds");
    assert_eq!(next.column("History"), ["B: WeldLegLength read \"8.25\" mm", ""]);
    assert_eq!([next.column(LEG), next.column("Type1")], [["6", "6"], ["Fillet", "Fillet"]]);
}
