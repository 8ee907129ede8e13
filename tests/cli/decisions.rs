//! Settling open values in a spreadsheet.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};
use serde_json::json;

use crate::model::Model;
use crate::scratch::Scratch;

const A: &str = "0000000000000000000020";
const B: &str = "0000000000000000000021";
const HEADER: &str = "GlobalId,NominalThroatThickness [mm],WeldLegLength [mm]";

/// Two fillets whose size has no letter, on their type, and a third with a certain throat.
fn scratch() -> Scratch {
    let mut model = Model::new("IFC2X3");
    let both = [model.fastener("A"), model.fastener("B")];
    model.weld("C", "Pset_Weld", &[("a", "4.")]);
    let set = model.set("Pset_Weld", &[("Type1", "'Fillet Weld'"), ("d", "6.")]);
    model.fastener_type(&both.join(","), &[set]);
    Scratch::with("in", model.text())
}

fn workbook(fill: impl Fn(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    fill(book.add_worksheet().write_row(0, 0, HEADER.split(',')).unwrap().write(1, 0, A).unwrap());
    book.save_to_buffer().unwrap()
}

#[test]
fn a_decided_value_goes_to_its_weld_alone_and_needs_no_sheet_afterwards() {
    let scratch = scratch();
    let sheet = scratch.run("schedule in --format csv").exits(0).out;
    scratch.write("d.csv", sheet.replacen("open: 6", "5", 1));
    let first = scratch.migrate("--decisions d.csv");
    assert_eq!(
        first.welds()[..2],
        [json!({"Type1": "Fillet", "NominalThroatThickness": 5.0}), json!({"Type1": "Fillet"})]
    );
    assert!(
        first.report["changes"].to_string().contains("\"decided\"")
            && first.text.contains("('d',$,IFCPOSITIVELENGTHMEASURE(6.)")
    );
    scratch.run("check out").exits(1);

    scratch.write("d.csv", format!("{HEADER}\n{B},none,\n"));
    scratch.run("migrate out -o done --decisions d.csv --assume size=leg --strict").exits(0);
    assert_eq!(
        scratch.run("check done --format json").exits(0).json()["files"][0]["welds"][1]["properties"],
        json!({"Type1": "Fillet"})
    );
}

#[test]
fn every_way_to_save_the_sheet_gives_the_same_model() {
    let scratch = scratch();
    let model = |sheet: Vec<u8>| {
        scratch.write("d", sheet);
        scratch.migrate("--decisions d").text
    };
    let expected = model(format!("{HEADER}\n{A},,7.9375\n").into());
    assert!(expected.contains("MEASURE(7.9375)"));
    let moved = format!(
        "Schweißliste\r\n\r\nWeldLegLength [mm];Note;GlobalId\r\n;;{B}\r\n;;\r\n7,9375;geprüft;{A}\r\n"
    );
    for (number, sheet) in [
        moved.chars().map(|sign| sign as u8).collect(),
        format!("\u{FEFF}{}", moved.replace(';', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("{HEADER}\n'{A},open: 6,\"'5/16\"\"\"\n").into_bytes(),
        format!("GlobalId,WeldLegLength [in]\n{A},0.3125\n").into_bytes(),
        format!("GlobalId,WeldLegLength [in]\n{A},7.9375 mm\n").into_bytes(),
        workbook(|sheet| assert!(sheet.write(1, 2, 7.9375).is_ok())),
        workbook(|sheet| assert!(sheet.write(1, 2, Formula::new("=25.4*5/16").set_result("7.9375")).is_ok())),
    ]
    .into_iter()
    .enumerate()
    {
        assert_eq!(model(sheet), expected, "{number}");
    }
}

#[test]
fn errors_name_their_cells_all_at_once_and_nothing_is_written() {
    let scratch = scratch();
    scratch.write(
        "d.csv",
        format!("{HEADER}\n{A},5,\n{A},7,\n{B},big,\n0000000000000000000022,9,\n000000000000000000nope,3,\n"),
    );
    let error = scratch.run("migrate in --decisions d.csv").exits(2).err;
    for part in
        ["B3: NominalThroatThickness '7' disagrees with B2", "B4: ", "B5: ", "for certain", "A6: no weld"]
    {
        assert!(error.contains(part), "{part}: {error}");
    }
    let (date, format) =
        (ExcelDateTime::from_ymd(2020, 5, 16).unwrap(), Format::new().set_num_format("d-mmm"));
    scratch.write("d.xlsx", workbook(|sheet| assert!(sheet.write_with_format(1, 2, &date, &format).is_ok())));
    assert!(
        scratch.run("migrate in --decisions d.xlsx").exits(2).err.contains("C2: WeldLegLength is a date")
    );
    assert_eq!(scratch.files(), ["d.csv", "d.xlsx", "in"]);
}

#[test]
fn a_decided_value_is_checked_like_any_other_and_an_open_cell_carries_its_reason() {
    let scratch = scratch();
    scratch.write("d.csv", format!("{HEADER}\n{A},500,\n{B},4,\n"));
    assert_eq!(scratch.migrate("--decisions d.csv").warnings(), ["answer-doubtful", "size-implausible"]);
    scratch.run("schedule in -o s.xlsx").exits(0);
    let member = |name| crate::forms::member(&scratch.read("s.xlsx"), name);
    assert!(
        member("xl/comments1.xml").contains("has no prefix")
            && member("xl/sharedStrings.xml").contains("over each yellow cell")
    );
}
