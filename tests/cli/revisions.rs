//! Numbers and answers from one revision to the next.

use std::collections::BTreeMap;

use serde_json::json;

use crate::forms::member;
use crate::model::Model;
use crate::scratch::{FRAME, Scratch};

pub const LEG: &str = "WeldLegLength [mm]";
pub const NUMBER: &str = "Map number";
pub const STATUS: &str = "Revision status";
const REVISED: &str = include_str!("../../samples/frame-b.ifc");

pub type Row = BTreeMap<String, String>;

/// A weld on a beam: its name, the number in its GlobalId, where it lies, and a size with or without its letter.
#[derive(Debug, Clone)]
pub struct Joint {
    pub name: String,
    pub id: usize,
    pub at: usize,
    pub size: (&'static str, usize),
}

/// A beam with a plate welded to it.
#[derive(Debug, Clone)]
pub struct Piece {
    pub mark: String,
    /// How far from the origin it stands. The last three digits also make its GlobalIds.
    pub y: usize,
    pub joints: Vec<Joint>,
}

pub fn project(pieces: &[Piece]) -> String {
    let mut model = Model::new("IFC2X3");
    let placed = |model: &mut Model, parent: &str, x: usize, y: usize| {
        let point = model.add(&format!("IFCCARTESIANPOINT(({x}.,{y}.,0.))"));
        let axes = model.add(&format!("IFCAXIS2PLACEMENT3D({point},$,$)"));
        model.add(&format!("IFCLOCALPLACEMENT({parent},{axes})"))
    };
    let ends = [0, 50].map(|z| model.add(&format!("IFCCARTESIANPOINT((0.,0.,{z}.))")));
    let line = model.add(&format!("IFCPOLYLINE(({}))", ends.join(",")));
    let axis = model.add(&format!("IFCSHAPEREPRESENTATION(#8,'Axis','Curve3D',({line}))"));
    let shape = model.add(&format!("IFCPRODUCTDEFINITIONSHAPE($,$,({axis}))"));
    for Piece { mark, y, joints } in pieces {
        let own = placed(&mut model, "$", 0, *y);
        let beam = model.add(&format!("IFCBEAM('1Beam{:017}',#5,'Beam',$,$,{own},$,'b')", y % 1000));
        let plate = model.add(&format!("IFCPLATE('1Plate{:016}',#5,'Plate',$,$,{own},$,'p')", y % 1000));
        let whole = model.add(&format!(
            "IFCELEMENTASSEMBLY('1Whole{:016}',#5,'A',$,$,$,$,'{mark}',.FACTORY.,.RIGID_FRAME.)",
            y % 1000
        ));
        model.add(&format!("IFCRELAGGREGATES('@',#5,$,$,{whole},({beam},{plate}))"));
        for Joint { name, id, at, size: (letter, size) } in joints {
            let place = placed(&mut model, &own, *at, 0);
            let weld = model.add(&format!("IFCFASTENER('1Weld{id:017}',#5,'{name}',$,$,{place},{shape},$)"));
            model.give(&weld, "Pset_Weld", &[("Type1", "'Fillet Weld'"), (letter, &format!("{size}."))]);
            model
                .add(&format!("IFCRELCONNECTSWITHREALIZINGELEMENTS('@',#5,$,$,$,{beam},{plate},({weld}),$)"));
        }
    }
    model.text()
}

/// One beam, whose welds are called W0, W1 and so on.
pub fn beam(sizes: &[(&'static str, usize)]) -> String {
    let joints =
        sizes.iter().enumerate().map(|(id, &size)| Joint { name: format!("W{id}"), id, at: 100 * id, size });
    project(&[Piece { mark: "B1".into(), y: 0, joints: joints.collect() }])
}

impl Scratch {
    pub fn sheet(&self, arguments: &str) -> Vec<Row> {
        let csv = self.run(&format!("schedule {arguments} --format csv")).exits(0).out;
        csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
    }

    /// With its columns in another order than they came.
    pub fn save(&self, name: &str, rows: &[Row]) {
        let headings: std::collections::BTreeSet<_> = rows.iter().flat_map(Row::keys).collect();
        let mut out = csv::Writer::from_path(self.path(name)).unwrap();
        out.write_record(&headings).unwrap();
        for row in rows {
            out.write_record(headings.iter().map(|&heading| row.get(heading).map_or("", |cell| cell)))
                .unwrap();
        }
    }

    /// The schedule of `in`, with these cells typed into its first row, as `s.csv`.
    fn answer(&self, cells: &[(&str, &str)]) {
        let mut rows = self.sheet("in");
        rows[0].extend(cells.iter().map(|&(heading, cell)| (heading.into(), cell.into())));
        self.save("s.csv", &rows);
    }
}

pub fn column<'r>(rows: &'r [Row], heading: &str) -> Vec<&'r str> {
    rows.iter().map(|row| &*row[heading]).collect()
}

#[test]
fn an_answer_to_another_question_is_an_error_as_a_decision_and_dropped_from_a_register() {
    let scratch = Scratch::with("in", beam(&[("d", 6)]));
    scratch.answer(&[(LEG, "z6"), ("WPS", "7"), ("Shop or field", "site")]);
    let decided = scratch.migrate("--decisions s.csv --strict");
    assert_eq!(decided.sets("W0")["Legacy_Pset_FastenerWeld"]["WPS"], "IFCLABEL('7')");
    let row = &scratch.sheet("out")[0];
    assert_eq!([LEG, "WPS", "Shop or field"].map(|heading| &*row[heading]), ["6", "7", "Field"]);

    scratch.write("in", beam(&[("d", 10)]));
    let error = scratch.run("check in --decisions s.csv").exits(2).err;
    assert!(
        ["s.csv", "size open: 6 mm -> open: 10 mm", "--previous"].iter().all(|part| error.contains(part)),
        "{error}"
    );
    let carried = scratch.migrate("--previous s.csv");
    assert_eq!(carried.warnings(), ["size-no-prefix", "answer-dropped", "changed-after-welding"]);
    assert_eq!(carried.weld("W0"), json!({"Type1": "Fillet"}));
}

#[test]
fn a_value_that_the_model_has_dropped_does_not_come_back() {
    let scratch = Scratch::with("in", beam(&[("z", 6)]));
    scratch.answer(&[]);
    scratch.write("in", beam(&[("a", 5)]));
    for flag in ["--decisions", "--previous"] {
        let weld = scratch.migrate(&format!("{flag} s.csv --strict")).weld("W0");
        assert_eq!(weld, json!({"Type1": "Fillet", "NominalThroatThickness": 5.0}), "{flag}");
    }
}

#[test]
fn slips_of_the_hand_are_warned_of_or_refused() {
    let scratch = Scratch::with("in", beam(&[("d", 6)]));
    for (typed, code) in [("12", 0), ("3", 0), ("60", 1), ("2", 1), ("a6", 2), ("6,250", 2), ("6.250", 0)] {
        scratch.answer(&[(LEG, typed)]);
        scratch.run("diff in --decisions s.csv --strict").exits(code);
    }
    let bare =
        |cell: &str| format!("GlobalId;{LEG}\n;mm\n1Weld{:017};{cell}\nTotal;6\n;see the drawing\n", 0);
    for (typed, code) in [("6", 0), ("7", 1), ("6,000", 0), ("6.000", 2)] {
        scratch.write("s.csv", bare(typed));
        scratch.run("diff in --decisions s.csv --strict").exits(code);
    }
}

#[test]
fn a_note_that_differs_from_the_models_is_warned_of_and_not_written() {
    let scratch = Scratch::with("in", Model::of_weld(&[("a", "4."), ("WPSCode", "'1'")]));
    scratch.answer(&[("WPS", "2")]);
    assert_eq!(scratch.migrate("--decisions s.csv").warnings(), ["answer-doubtful"]);
    assert_eq!(scratch.sheet("out")[0]["WPS"], "1");
}

#[test]
fn decisions_win_over_the_register_and_a_flag_over_what_a_flag_gave() {
    let scratch = Scratch::with("in", beam(&[("d", 6)]));
    scratch.answer(&[(LEG, "6")]);
    scratch.write("d.csv", format!("GlobalId,NominalThroatThickness [mm]\n1Weld{:017},6\n", 0));
    let throat = json!({"Type1": "Fillet", "NominalThroatThickness": 6.0});
    assert_eq!(scratch.migrate("--previous s.csv --decisions d.csv").weld("W0"), throat);
    scratch.save("s.csv", &scratch.sheet("in --assume size=leg"));
    assert_eq!(scratch.migrate("--previous s.csv --assume size=throat").weld("W0"), throat);
}

#[test]
fn a_removed_weld_keeps_its_row_and_its_number_even_if_the_row_is_deleted() {
    let scratch = Scratch::with("in", beam(&[("z", 4), ("z", 5)]));
    let mut rows = scratch.sheet("in");
    rows[1].insert("Welder".into(), "K7".into());
    scratch.save("a.csv", &rows);
    scratch.write("in", beam(&[("z", 4)]));
    assert_eq!(scratch.migrate("--previous a.csv").warnings(), ["changed-after-welding"]);
    let rows = scratch.sheet("in --previous a.csv");
    assert_eq!(
        [STATUS, "Welder", "Total length [mm]"].map(|name| column(&rows, name)),
        [["", "removed"], ["", "K7"], ["50", ""]]
    );
    assert_eq!(scratch.sheet("in --previous a.csv --totals").last().unwrap()["Welds"], "1");

    scratch.save("b.csv", &rows);
    scratch.save("cut.csv", &rows[..1]);
    let report = scratch.run("diff in --previous b.csv --decisions b.csv --strict").exits(1).out;
    assert!(report.contains("B1/2 on piece 1 must be rechecked"), "{report}");
    let back = beam(&[("z", 4), ("z", 5)]);
    scratch.write("in", &back);
    assert_eq!(column(&scratch.sheet("in --previous b.csv"), NUMBER), ["B1/1", "B1/2"]);
    scratch.write("in", back.replace(&format!("1Weld{:017}", 1), &format!("2Weld{:017}", 1)));
    assert_eq!(column(&scratch.sheet("in --previous b.csv"), NUMBER), ["B1/1", "B1/2"]);
    assert_eq!(column(&scratch.sheet("in --previous cut.csv"), NUMBER), ["B1/1", "B1/3"]);
}

#[test]
fn the_twin_that_changed_keeps_its_numbers_and_a_new_twin_takes_them() {
    let piece = |y: usize, size| {
        let joint = |at, size| Joint { name: format!("{y} {at}"), id: y + at, at, size: ("z", size) };
        Piece { mark: "B1".to_owned(), y, joints: vec![joint(100, 4), joint(200, size)] }
    };
    let scratch = Scratch::with("in", project(&[piece(1, 5), piece(2, 5)]));
    scratch.answer(&[]);
    scratch.write("in", project(&[piece(1, 8), piece(2, 5), piece(3, 5)]));
    let rows = scratch.sheet("in --previous s.csv");
    assert_eq!(column(&rows, NUMBER), ["B1/1", "B1/2"].repeat(3));
    assert_eq!(column(&rows, STATUS), ["", "changed", "", "", "new", "new"]);
    assert_eq!(column(&rows, "Piece"), ["1", "1", "2", "2", "3", "3"]);
    #[cfg(feature = "map")]
    {
        let page = scratch.run("weldmap in --previous s.csv --strict -o -").exits(0).out;
        assert_eq!(page.matches(" data-sheet=\"B1\"").count(), 2);
        assert!(page.contains("only for piece 1.") && page.contains("only for pieces 2–3."));
    }
}

#[test]
fn two_welds_in_one_place_are_not_told_apart_by_it() {
    let model = |first| {
        project(&[Piece {
            mark: "B1".into(),
            y: 0,
            joints: [first, first + 1].map(|id| Joint { name: "W".into(), id, at: 0, size: ("z", 4) }).into(),
        }])
    };
    let scratch = Scratch::with("a", model(0));
    scratch.write("b", model(2));
    assert!(scratch.run("compare a b").exits(1).out.contains("2 added, 2 removed"));
}

#[test]
fn the_revised_frame_keeps_its_numbers_through_a_workbook_and_another_unit() {
    let scratch = Scratch::with("a.ifc", FRAME);
    scratch.write("b.ifc", REVISED);
    scratch.run("schedule a.ifc -o a.xlsx --units in").exits(0);
    scratch.run("schedule b.ifc --previous a.xlsx -o b.xlsx").exits(0);
    let sheet = member(&scratch.read("b.xlsx"), "xl/worksheets/sheet1.xml");
    assert!(
        sheet.contains("hidden=\"1\"")
            && member(&scratch.read("b.xlsx"), "xl/sharedStrings.xml").contains("Inspection")
    );
    let seen = |rows: Vec<Row>| -> std::collections::BTreeSet<_> {
        let told = rows.iter().filter(|row| !row["Changed in"].is_empty());
        told.map(|row| format!("{} {} {}", row[NUMBER], row[STATUS], &row["Changed in"][..10])).collect()
    };
    let news =
        ["B1/2 changed", "B1/3 removed", "B1/5 changed", "B1/7 new"].map(|what| format!("{what} 2020-02-03"));
    assert_eq!(seen(scratch.sheet("b.ifc --previous a.xlsx")), news.clone().into());
    assert_eq!(seen(scratch.sheet("b.ifc --previous b.xlsx")), news.clone().into());
    let later = news.map(|line| line.replace("changed", "").replace("new", ""));
    assert_eq!(seen(scratch.sheet("b.ifc --previous b.xlsx --revision C")), later.into());
    let page = scratch.run("schedule b.ifc --previous a.xlsx --format html").exits(0).out;
    assert!(page.contains("B1&#x2f;7") && !page.contains("reweld="));
    assert!(
        scratch
            .run("compare a.ifc b.ifc")
            .exits(1)
            .out
            .contains("Welds differ: 4 changed, 2 added, 2 removed\n")
    );
}

#[cfg(feature = "map")]
#[test]
fn the_map_says_which_sheets_to_print_again() {
    let scratch = Scratch::with("a.ifc", FRAME);
    scratch.write("b.ifc", REVISED);
    scratch.run("schedule a.ifc -o a.csv").exits(0);
    let page = scratch.run("weldmap b.ifc --previous a.csv -o -").exits(0).out;
    let count = |text| page.matches(text).count();
    assert_eq!(
        [" data-reprint=", " data-reprint=\"B1\"", " data-status=\"new\"", " data-status=\"changed\""]
            .map(count),
        [1, 1, 1, 2]
    );
    assert!(page.contains("is removed from 2 pieces") && page.contains("2020-02-03"));
    assert_eq!(count("<table class=\"sign-off\">"), 3);
}

#[cfg(feature = "map")]
#[test]
fn a_sheet_of_the_map_is_printed_again_once_an_answer_has_settled_one_of_its_sizes() {
    let scratch = Scratch::with("in", beam(&[("d", 6)]));
    for (typed, sheets) in [(("Welder", "K7"), 0), ((LEG, "6"), 1)] {
        scratch.answer(&[typed]);
        let page = scratch.run("weldmap in --previous s.csv -o -").exits(0).out;
        assert_eq!(page.matches(" data-reprint=\"B1\"").count(), sheets, "{typed:?}");
    }
}
