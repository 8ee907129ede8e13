//! The weld list for a fabricator.

use std::collections::BTreeMap;

use crate::forms::member;
use crate::model::Model;
use crate::scratch::{BRACKET, FRAME, Scratch, migrate};

pub fn rows(model: &str, flags: &str) -> Vec<BTreeMap<String, String>> {
    let csv = Scratch::with("a.ifc", model).run(&format!("schedule a.ifc --format csv {flags}")).exits(0).out;
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[test]
fn a_row_has_the_parts_the_values_and_what_4_3_has_no_place_for() {
    let rows = rows(BRACKET, "");
    assert_eq!((rows.len(), rows[0].len()), (7, 58));
    for (column, value) in [
        ("Name", "W1"),
        ("Parts", "Column [C1] + Gusset [P3]"),
        ("Assembly", "Bracket column [K1]"),
        ("NominalThroatThickness [mm]", "5"),
        ("Total length [mm]", "300"),
        // Two bars of 7²/2 × 300, at 7.85 g/cm³.
        ("Volume [mm³]", "14700"),
        ("Mass [kg]", "0.1154"),
        ("Weld id", "W-01"),
        ("WPS", "WPS-12"),
        ("Test method", "VT"),
        ("Shop or field", "Shop"),
    ] {
        assert_eq!(rows[0][column], value, "{column}");
    }
    // 5.657²/2 × 3 × 60, and 7²/2 × 200.
    assert_eq!(
        [&rows[2]["Volume [mm³]"], &rows[6]["Volume [mm³]"], &rows[1]["Volume [mm³]"]],
        ["2880.1", "4900", ""]
    );
}

#[test]
fn held_values_show_as_open_before_and_after_migration() {
    for model in [BRACKET.to_owned(), migrate(BRACKET, "").text] {
        let rows = rows(&model, "");
        assert_eq!(
            [&rows[4]["NominalThroatThickness [mm]"], &rows[4]["WeldLegLength [mm]"]],
            ["open: 6", "open: 6"]
        );
        assert_eq!(rows[2]["WeldElementSpacing [mm]"], "open: 100");
    }
    assert_eq!(
        rows(&Model::of_weld(&[("a", "'see drawing'")]), "")[0]["NominalThroatThickness [mm]"],
        "open: see drawing"
    );
}

#[test]
fn a_size_of_zero_shows_as_open() {
    let model = Model::of_weld(&[("a", "IFCREAL(0.)")]);
    assert_eq!(rows(&model, "")[0]["NominalThroatThickness [mm]"], "open: 0");
}

#[test]
fn a_migrated_model_gives_the_schedule_of_its_input() {
    let flags = "--assume size=throat --assume spacing=gap";
    // What a flag has settled, the migrated model states.
    let seen = |model: &str| {
        let mut all = rows(model, flags);
        all.iter_mut().for_each(|row| row.retain(|heading, _| !heading.starts_with("reweld ")));
        all
    };
    assert_eq!(seen(&migrate(BRACKET, flags).text), seen(BRACKET));
}

#[test]
fn a_size_that_a_migration_settled_needs_no_flag_afterwards() {
    let row = &rows(&migrate(BRACKET, "--assume size=throat").text, "")[4];
    assert_eq!(
        [&row["NominalThroatThickness [mm]"], &row["WeldLegLength [mm]"], &row["Remarks"]],
        ["6", "", ""]
    );
}

#[test]
fn totals_go_by_seam_and_size_and_say_what_is_left_out() {
    let totals = rows(BRACKET, "--totals --assume size=throat");
    let columns = ["Seam", "Size [mm]", "Welds", "Total length [mm]", "Volume [mm³]", "Without mass"];
    let lines: Vec<_> =
        totals.iter().map(|row| columns.map(|column| row[column].as_str()).join("|")).collect();
    assert!(lines.contains(&"Fillet|a6|2|400|14399|0".to_owned()), "{lines:?}");
    assert_eq!(lines.last().unwrap(), "Total||7|1460|36879|2");
    assert!(
        Scratch::bracket()
            .run("schedule a.ifc --format html")
            .exits(0)
            .out
            .contains("Volume = section × welded length")
    );
    let table = Scratch::bracket().run("schedule a.ifc").exits(0).out;
    assert!(
        table.contains("Without mass") && table.ends_with("Do not weld these yet: K1/2, K1/3, K1/5.\n"),
        "{table}"
    );
}

#[test]
fn units_convert_whatever_the_model_has() {
    let metres = Model::of_weld(&[("z", "0.00635")]).replace(".MILLI.", "$");
    assert_eq!(rows(&metres, "")[0]["WeldLegLength [mm]"], "6.35");
    assert_eq!(rows(&metres, "--units in")[0]["WeldLegLength [in]"], "0.25");
    let unknown = metres.replace(".LENGTHUNIT.", ".AREAUNIT.");
    assert_eq!(rows(&unknown, "")[0]["WeldLegLength [mm]"], "0.00635 (unit unknown)");
}

#[test]
fn a_curved_path_is_measured() {
    let mut model = Model::new("IFC4");
    let circle = model.add("IFCCIRCLE(#7,100.)");
    let points = model.add("IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(50.,50.,0.),(100.,0.,0.),(100.,0.,30.)))");
    let bent =
        model.add(&format!("IFCINDEXEDPOLYCURVE({points},(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,4))),$)"));
    let arc = model.add(&format!(
        "IFCTRIMMEDCURVE({circle},(IFCPARAMETERVALUE(1.)),(IFCPARAMETERVALUE(1.5)),.T.,.PARAMETER.)"
    ));
    for curve in [circle, bent, arc] {
        let axis = model.add(&format!("IFCSHAPEREPRESENTATION(#8,'Axis','Curve3D',({curve}))"));
        let shape = model.add(&format!("IFCPRODUCTDEFINITIONSHAPE($,$,({axis}))"));
        model.add(&format!("IFCFASTENER('@',#5,'W',$,$,$,{shape},$,.WELD.)"));
    }
    let lengths: Vec<_> =
        rows(&model.text(), "").iter().map(|row| row["Total length [mm]"].clone()).collect();
    // 200π, 50π + 30, and half a radian.
    assert_eq!(lengths, ["628.319", "187.08", "50"]);
}

#[test]
fn in_a_spreadsheet_text_stays_text_and_numbers_stay_numbers() {
    let scratch =
        Scratch::with("a.ifc", Model::of_weld(&[("a", "4.5"), ("WeldID", "'=1+1'"), ("WPSCode", "'007'")]));
    scratch.run("schedule a.ifc -o s.csv --separator ;").exits(0);
    assert!(scratch.text("s.csv").contains(";4,5;") && scratch.text("s.csv").contains(";'=1+1;"));
    scratch.run("schedule a.ifc -o s.xlsx").exits(0);
    let [sheet, strings] = ["xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"]
        .map(|name| member(&scratch.read("s.xlsx"), name));
    assert!(
        sheet.contains("<v>4.5</v></c>")
            && sheet.contains("<autoFilter")
            && sheet.contains("state=\"frozen\"")
            && !sheet.contains("<f>"),
        "{sheet}"
    );
    assert!(strings.contains("<t>=1+1</t>") && strings.contains("<t>007</t>"));
}

#[test]
fn new_columns_follow_those_of_the_first_release() {
    let header = |csv: &str| csv.lines().next().unwrap().trim_start_matches('\u{FEFF}').to_owned();
    let now = header(&Scratch::bracket().run("schedule a.ifc --format csv").exits(0).out);
    assert!(now.starts_with(&header(include_str!("../released/8a023bb/bracket.csv"))), "{now}");
    assert!(now.starts_with(&header(include_str!("../released/6f0b11f/frame-answered.csv"))), "{now}");
}

#[test]
fn map_numbers_follow_position_and_not_the_order_of_records() {
    let numbers = |model: &str| {
        rows(model, "")
            .into_iter()
            .map(|row| (row["GlobalId"].clone(), row["Map number"].clone()))
            .collect::<BTreeMap<_, _>>()
    };
    let mut lines: Vec<_> = FRAME.lines().collect();
    let data = 7..lines.len() - 2;
    lines[data].reverse();
    assert_eq!(numbers(&lines.join("\n")), numbers(FRAME));
    let all = rows(FRAME, "");
    let xs = |number: &str| {
        all.iter()
            .filter(|row| row["Map number"] == number)
            .map(|row| row["X [mm]"].parse::<f64>().unwrap().round())
            .collect::<Vec<_>>()
    };
    // Three columns at 5 m, and each beam's stiffener at its middle.
    assert_eq!(
        (xs("C1/1"), xs("B1/4"), xs("B1 + C1/1").len()),
        (vec![0.0, 5000.0, 10000.0], vec![2508.0, 7508.0], 4)
    );
}

#[test]
fn a_groove_has_its_figures_and_a_table_rounds_as_a_shop_does() {
    let all = rows(FRAME, "");
    let groove = all.iter().find(|row| row["Type1"] == "Bevel").unwrap();
    let columns = [
        "Seam size 1 [mm]",
        "Effective throat 1 [mm]",
        "Angle 1 [°]",
        "Root opening 1 [mm]",
        "All round",
        "NominalThroatThickness [mm]",
    ];
    assert_eq!(columns.map(|column| groove[column].as_str()), ["6", "5", "45", "2", "yes", ""]);
    let scratch = Scratch::with("a.ifc", Model::of_weld(&[("z", "7.9375"), ("WeldLength", "10.8158")]));
    assert!(
        scratch.run("schedule a.ifc").exits(0).out.contains(" 11 ")
            && scratch.run("schedule a.ifc --units in").exits(0).out.contains("5/16")
    );
}
