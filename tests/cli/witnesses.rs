//! A value is checked against the rest of its weld, and a weld with only a solid gets its size from that.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::model::Model;
use crate::schedule::rows;
use crate::scratch::{Scratch, migrate};
use crate::solids::{brep, doubled};

pub const THROAT: &str = "NominalThroatThickness";
pub const LEG: &str = "WeldLegLength";
pub const FILLET: (&str, &str) = ("Type1", "'Fillet Weld'");
const BOTH: &str = "--assume seam=fillet --assume unsized=modelled";

pub fn triangle(model: &mut Model, [one, other]: [f64; 2], degrees: f64) -> String {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let corners = [(0.0, 0.0), (one, 0.0), (other * cos, other * sin)];
    let [a, b, c] = corners.map(|(x, y)| model.add(&format!("IFCCARTESIANPOINT(({x:.9},{y:.9}))")));
    let outline = model.add(&format!("IFCPOLYLINE(({a},{b},{c},{a}))"));
    model.add(&format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})"))
}

/// A bar from `at` along `axis`.
pub fn extruded(model: &mut Model, profile: &str, at: [f64; 3], axis: [f64; 3], length: f64) -> String {
    let [at, axis] = [at, axis].map(|[x, y, z]| format!("({x:.9},{y:.9},{z:.9})"));
    let [at, axis, up] = [
        format!("IFCCARTESIANPOINT({at})"),
        format!("IFCDIRECTION({axis})"),
        "IFCDIRECTION((0.,0.,1.))".into(),
    ]
    .map(|record| model.add(&record));
    let position = model.add(&format!("IFCAXIS2PLACEMENT3D({at},{axis},$)"));
    model.add(&format!("IFCEXTRUDEDAREASOLID({profile},{position},{up},{length:.9})"))
}

/// Upright bars with legs of 6, each by its x, its start and its length.
pub fn bars(model: &mut Model, all: &[[f64; 3]]) -> String {
    let profile = triangle(model, [6.0; 2], 90.0);
    let each = all
        .iter()
        .map(|&[x, start, length]| extruded(model, &profile, [x, 0.0, start], [0.0, 0.0, 1.0], length));
    each.collect::<Vec<_>>().join(",")
}

/// The fastener `W`, with these values and these items as its shape.
pub fn shaped(values: &[(&str, &str)], identifier: &str, items: impl Fn(&mut Model) -> String) -> String {
    let mut model = Model::new("IFC4");
    let items = items(&mut model);
    let body = model.add(&format!("IFCSHAPEREPRESENTATION(#8,'{identifier}','SweptSolid',({items}))"));
    let shape = model.add(&format!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"));
    let weld = model.add(&format!("IFCFASTENER('@',#5,'W',$,$,$,{shape},$,$)"));
    if !values.is_empty() {
        model.give(&weld, "Pset_Weld", values);
    }
    model.text()
}

fn with_bar(values: &[(&str, &str)]) -> String {
    shaped(values, "Body", |model| brep(model, 6.0, 90.0))
}

/// The warnings, which the output must get too.
#[track_caller]
fn warnings(model: &str, flags: &str) -> String {
    let first = migrate(model, flags);
    assert_eq!(migrate(&first.bytes, flags).warnings(), first.warnings());
    first.warnings().join(" ")
}

#[test]
fn a_size_that_its_solid_speaks_against_stays_and_is_open() {
    let model = with_bar(&[FILLET, ("a", "6.")]);
    let migrated = migrate(&model, "");
    assert_eq!(
        (&migrated.weld("W")[THROAT], warnings(&model, "").as_str()),
        (&json!(6.0), "size-against-solid")
    );
    assert_eq!(
        migrated.report["findings"][0]["values"],
        json!({"property": THROAT, "stated": 6.0, "measured": 4.24})
    );
    assert_eq!(rows(&model, "")[0]["NominalThroatThickness [mm]"], "open: 6");
    assert_eq!(warnings(&model, "--assume solids=nominal"), "");
    for (values, expected) in [([FILLET, ("z", "6.29")], ""), ([FILLET, ("z", "6.31")], "size-against-solid")]
    {
        assert_eq!(warnings(&with_bar(&values), ""), expected);
    }
    assert_eq!(warnings(&with_bar(&[("Type1", "'Bevel'"), ("s", "9.")]), ""), "");
}

#[test]
fn a_decision_is_heard_too_and_none_settles_a_missing_size() {
    for (values, cell, answer, expected) in [
        (&[FILLET, ("d", "6.")][..], "open: 6", "6", "size-against-solid"),
        (&[FILLET, ("a", "6.")], "open: 6", "4.2", ""),
        (&[FILLET], "open: 4.24", "none", ""),
    ] {
        let scratch = Scratch::with("in", with_bar(values));
        scratch
            .write("s.csv", scratch.run("schedule in --format csv").exits(0).out.replacen(cell, answer, 1));
        assert_eq!(scratch.migrate("--decisions s.csv").warnings().join(" "), expected);
        scratch.run("check out").exits(i32::from(!expected.is_empty()));
    }
}

#[test]
fn a_pattern_must_be_whole_and_agree_with_itself_and_its_bars() {
    let row = |model: &mut Model| {
        bars(model, &[[0.0, 0.0, 50.0], [0.0, 150.0, 50.0], [0.0, 300.0, 20.0], [0.0, 320.0, 30.0]])
    };
    for (values, expected) in [
        (&[("Intermittent", ".T."), ("l", "50."), ("e", "150.")][..], ""),
        (&[("Intermittent", ".T."), ("l", "50."), ("e", "100.")], "pattern-against-solid"),
        (&[("Intermittent", ".T."), ("l", "60."), ("e", "150.")], "pattern-against-solid"),
        (&[("Intermittent", ".T."), ("l", "50.")], "pattern-unsound"),
        (&[("Intermittent", ".F."), ("l", "50."), ("e", "150.")], "pattern-unsound"),
        (&[("Intermittent", ".T."), ("l", "50."), ("e", "150000.")], "spacing-implausible"),
    ] {
        let model = shaped(&[&[FILLET, ("z", "6.")], values].concat(), "Body", row);
        assert_eq!(warnings(&model, "--assume spacing=pitch"), expected, "{values:?}");
    }
    let far = Model::of_weld(&[("e", "1500.")]);
    assert_eq!(migrate(&far, "").weld("W"), json!({}));
    let written =
        migrate(far.replace("Pset_Weld", "Pset_FastenerWeld").replace("'e'", "'WeldElementSpacing'"), "");
    assert_eq!(
        (written.weld("W"), written.warnings()),
        (json!({"WeldElementSpacing": 1500.0}), vec!["spacing-implausible".into()])
    );
}

#[test]
fn a_size_in_an_unknown_unit_is_no_clean_result() {
    let mut model = Model::new("IFC4");
    model.weld("W", "Pset_Weld", &[FILLET, ("a", "5.")]);
    assert_eq!(warnings(&model.text().replace(".LENGTHUNIT.", ".AREAUNIT."), ""), "unit-unknown");
    let metre = model.add("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)");
    let units = model.add(&format!("IFCUNITASSIGNMENT(({metre}))"));
    model.add(&format!("IFCPROJECTLIBRARY('@',#5,'L',$,$,$,$,$,{units})"));
    assert_eq!(warnings(&model.text(), ""), "unit-unknown");
}

#[test]
fn flags_give_a_weld_the_seam_and_the_sizes_of_its_solid() {
    let (bare, sized) = (with_bar(&[]), json!({"Type1": "Fillet", THROAT: 4.24, LEG: 6.0}));
    assert_eq!(warnings(&bare, "--assume unsized=modelled"), "weld-unmapped size-missing");
    assert_eq!(rows(&bare, "")[0]["WeldLegLength [mm]"], "open: 6");
    let migrated = migrate(&bare, BOTH);
    assert_eq!((migrated.weld("W"), migrated.warnings()), (sized.clone(), vec![]));
    assert!(migrated.text.contains("'WeldLegLength','Measured on the weld''s solid.'"));
    assert_eq!(warnings(&migrated.text, ""), "");
    assert_eq!(migrate(migrate(&bare, "--assume seam=fillet").bytes, BOTH).weld("W"), sized);
    assert_eq!(warnings(&Model::of_weld(&[FILLET]), BOTH), "size-missing");
    assert_eq!(warnings(&Model::of_weld(&[FILLET]), "--assume unsized=none"), "");
}

#[test]
fn only_what_the_bars_agree_on_is_written() {
    let uneven = shaped(&[FILLET], "Body", |model| {
        let profile = triangle(model, [6.0, 9.0], 90.0);
        extruded(model, &profile, [0.0; 3], [0.0, 0.0, 1.0], 100.0)
    });
    assert_eq!(warnings(&uneven, BOTH), "size-missing");
    assert_eq!(rows(&uneven, BOTH)[0]["WeldLegLength [mm]"], "open: 6 or 9");
    // Round a skewed joint the throat is the same, and the legs are not.
    let skewed =
        shaped(&[], "Body", |model| [brep(model, 8.0, 120.0), brep(model, 32f64.sqrt(), 90.0)].join(","));
    assert_eq!(migrate(skewed, BOTH).weld("W"), json!({"Type1": "Fillet", THROAT: 4.0}));
}

#[test]
fn a_triangle_that_is_swept_round_a_tube_is_a_bar() {
    for entity in ["IFCFIXEDREFERENCESWEPTAREASOLID", "IFCSURFACECURVESWEPTAREASOLID"] {
        let model = shaped(&[FILLET], "Body", |model| {
            let (profile, circle) = (triangle(model, [3.0; 2], 90.0), model.add("IFCCIRCLE(#7,25.)"));
            let last =
                model.add(if entity.contains("FIXED") { "IFCDIRECTION((0.,0.,1.))" } else { "IFCPLANE(#7)" });
            let half = model.add(&format!("{entity}({profile},#7,{circle},$,$,{last})"));
            doubled(model, &half)
        });
        let row = &rows(&model, BOTH)[0];
        assert_eq!([&row["WeldLegLength [mm]"], &row["Total length [mm]"]], ["6", "314.159"]);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_solid_made_from_the_stated_figures_never_speaks_against_them(
        (leg, degrees) in (3.0..25.0, 45.0..135.0f64),
        (length, gap, count) in (20.0..200.0, 10.0..400.0, 1..6u32),
        (at, [x, y, z]) in (prop::array::uniform3(-1e4..1e4), prop::array::uniform3(0.05..1.0f64)),
        unit in select(&[1.0, 10.0, 25.4, 304.8, 1000.0][..]),
    ) {
        let axis = [x, y, z].map(|part| part / (x * x + y * y + z * z).sqrt());
        let figures = [leg * (degrees / 2.0).to_radians().cos(), leg, length, length + gap].map(|figure| format!("{:.9}", figure / unit));
        let warnings = |throat: &str| {
            let values = [FILLET, ("Intermittent", ".T."), ("a", throat), ("z", &figures[1]), ("l", &figures[2]), ("e", &figures[3])];
            let model = shaped(&values, "Body", |model| {
                let profile = triangle(model, [leg / unit; 2], degrees);
                let start = |step: u32| [0, 1, 2].map(|part| (at[part] + axis[part] * (length + gap) * f64::from(step)) / unit);
                (0..count).map(|step| extruded(model, &profile, start(step), axis, length / unit)).collect::<Vec<_>>().join(",")
            });
            let own = format!("IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'own',#12);\n#12=IFCMEASUREWITHUNIT(IFCRATIOMEASURE({unit:.1}),#13);\n#13=IFCSIUNIT");
            let (model, mut options) = (model.replace("IFCSIUNIT", &own), reweld::Options::default());
            let plan = reweld::plan(model.as_bytes(), options.assume("spacing=pitch").unwrap()).unwrap();
            plan.findings().iter().map(reweld::Finding::code).filter(|code| code.contains("size") || code.contains("pattern")).collect::<Vec<_>>()
        };
        prop_assert_eq!(warnings(&figures[0]), [""; 0]);
        prop_assert!(warnings(&figures[1]).contains(&"size-against-solid"));
    }
}
