//! The edges of the rules that give a size its letter, and a spacing its reading.

use serde_json::json;

use crate::model::{Model, THROAT_ABOVE};
use crate::schedule::rows;
use crate::scratch::{Scratch, codes, migrate};
use crate::solids::brep;
use crate::witnesses::{FILLET, LEG, THROAT, bars, shaped};

fn with_legs_of(leg: f64, values: &[(&str, &str)]) -> String {
    shaped(values, "Body", |model| brep(model, leg, 90.0))
}

/// A fillet whose size of 6 has no letter, with these values in a second set.
fn unlettered_beside(values: &[(&str, &str)]) -> String {
    let mut model = Model::new("IFC2X3");
    let weld = model.weld("W", "Tekla Weld Above Line", &[("Type1", "'W10'"), ("Size1", "6.")]);
    model.give(&weld, "Pset_Weld", values);
    model.text()
}

#[test]
fn only_a_throat_or_a_leg_gives_an_equal_size_its_letter() {
    let migrated = migrate(unlettered_beside(&[("s", "6.")]), "");
    assert_eq!(migrated.weld("W"), json!({"Type1": "Fillet", "DeepPenetrationThroatThickness": 6.0}));
    assert_eq!(migrated.warnings(), ["size-no-prefix"]);
}

#[test]
fn a_stated_letter_goes_before_a_flag_with_a_warning_unless_the_size_has_both() {
    let throat = migrate(unlettered_beside(&[("a", "6.")]), "--assume size=leg");
    assert_eq!(
        (throat.weld("W"), throat.warnings()),
        (json!({"Type1": "Fillet", THROAT: 6.0}), vec!["value-conflict".into()])
    );
    let both = migrate(unlettered_beside(&[("a", "6."), ("z", "6.")]), "--assume size=throat");
    assert_eq!(both.warnings(), [""; 0]);
}

#[test]
fn a_warning_on_a_size_says_what_the_solid_shows() {
    let said = |model: String| migrate(model, "").report["findings"].to_string();
    for (model, words) in [
        (with_legs_of(9.0, &[FILLET, ("d", "5.")]), "is neither the throat nor the leg"),
        (Model::of_weld(&[FILLET, ("d", "5.")]), "no solid tells which"),
        (with_legs_of(6.0, &[FILLET]), "this fillet states no size; its solid shows a throat of 4.24 mm"),
        (with_legs_of(6.0, &[]), "states no seam and no size; its solid shows a throat of 4.24 mm"),
    ] {
        let said = said(model);
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn a_size_is_that_of_its_solid_within_half_a_percent() {
    let leg = |size| {
        migrate(with_legs_of(20.0, &[FILLET, ("d", size)]), "--assume size=modelled").weld("W")[LEG].as_f64()
    };
    assert_eq!(["20.09", "20.11"].map(leg), [Some(20.09), None]);
    assert_eq!(
        migrate(with_legs_of(1.5, &[FILLET, ("d", "1.7")]), "--assume size=modelled").weld("W"),
        json!({"Type1": "Fillet"})
    );
}

#[test]
fn bars_agree_on_a_size_within_one_percent_and_a_scrap_has_no_say() {
    let leg_of = |model: String| rows(&model, "--assume unsized=modelled")[0]["WeldLegLength [mm]"].clone();
    let two_bars = |other| {
        shaped(&[FILLET], "Body", |model| [brep(model, 10.0, 90.0), brep(model, other, 90.0)].join(","))
    };
    assert_eq!([10.08, 10.12].map(|other| leg_of(two_bars(other))), ["10.04", "open: 10 or 10.12"]);
    let with_scrap = shaped(&[FILLET], "Body", |model| {
        [brep(model, 10.0, 90.0), bars(model, &[[50.0, 0.0, 2.0]])].join(",")
    });
    assert_eq!(leg_of(with_scrap), "10");
    assert_eq!(leg_of(shaped(&[FILLET], "Body", |model| bars(model, &[[50.0, 0.0, 2.0]]))), "6");
}

#[test]
fn a_size_from_the_solid_is_written_in_the_unit_of_the_model() {
    let in_centimetres = with_legs_of(0.6, &[FILLET]).replace(".MILLI.", ".CENTI.");
    let migrated = migrate(in_centimetres, "--assume unsized=modelled");
    assert_eq!(migrated.sets("W")["Pset_FastenerWeld"][LEG], "IFCPOSITIVELENGTHMEASURE(0.6)");
}

#[test]
fn a_solid_speaks_against_a_size_only_where_every_side_is_a_fillet() {
    let warnings = |values: &[_]| migrate(with_legs_of(6.0, values), "").warnings();
    assert_eq!(warnings(&[FILLET, ("z", "9.")]), ["size-against-solid"]);
    assert_eq!(warnings(&[FILLET, ("Type2", "'V'"), ("z", "9.")]), [""; 0]);
    assert_eq!(warnings(&[("z", "9.")]), [""; 0]);
    assert_eq!(warnings(&[FILLET, ("z", "6.3")]), [""; 0], "5 % is still within the tolerance");
}

#[test]
fn a_spacing_that_is_certain_goes_before_a_flag_and_before_a_legacy_one() {
    let model = |written| {
        let mut model = Model::new("IFC2X3");
        let weld = model.weld("W", "Pset_Weld", &[("l", "50."), ("e", "100.")]);
        model.give(&weld, "Pset_FastenerWeld", &[("WeldElementSpacing", written)]);
        model.text()
    };
    for (written, flag, warnings) in
        [("150.", "gap", ""), ("150.", "pitch", "value-conflict"), ("100.", "gap", "value-conflict")]
    {
        let report = Scratch::with("in", model(written))
            .run(&format!("diff in --format json --assume spacing={flag}"))
            .exits(0)
            .json();
        let file = &report["files"][0];
        assert_eq!(file["welds"][0]["properties"]["WeldElementSpacing"], written.parse::<f64>().unwrap());
        assert_eq!(codes(file, "warning").join(" "), warnings, "{written} {flag}");
    }
}

#[test]
fn the_spacing_of_plugs_has_one_reading_and_one_above_a_metre_is_held() {
    let plugs =
        |spacing| migrate(Model::of_weld(&[("Type1", "'Plug'"), ("e", spacing)]), "--assume spacing=gap");
    assert_eq!(
        (&plugs("1000.").weld("W")["WeldElementSpacing"], plugs("1000.").warnings()),
        (&json!(1000.0), vec![])
    );
    let far = plugs("2500.");
    assert_eq!(far.weld("W"), json!({"Type1": "Plug"}));
    assert!(far.report["findings"].to_string().contains("2.5 m"), "{}", far.report["findings"]);
}

#[test]
fn a_written_spacing_above_a_metre_is_open_beside_any_other_warning() {
    let mut model = Model::new("IFC4");
    model.weld("W", "Pset_FastenerWeld", &[("Type1", "'Fillet'"), ("WeldElementSpacing", "1500.")]);
    assert_eq!(migrate(model.text(), "").warnings(), ["size-missing", "spacing-implausible"]);
}

#[test]
fn a_size_with_no_letter_overrides_the_lettered_size_of_the_type_in_every_run() {
    let mut model = Model::new("IFC2X3");
    let weld = model.weld("W", "Tekla Weld Above Line", &[("Type1", "'W10'"), ("Size1", "6.")]);
    let set = model.set("Pset_Weld", &[FILLET, ("a", "4.")]);
    model.fastener_type(&weld, &[set]);
    let first = migrate(model.text(), "--assume size=leg");
    let expected = json!({"Type1": "Fillet", LEG: 6.0});
    assert_eq!([first.weld("W"), migrate(&first.bytes, "").weld("W")], [expected.clone(), expected]);
}

#[test]
fn the_figures_of_a_side_that_is_not_welded_are_not_listed() {
    let mut model = Model::new("IFC2X3");
    let weld = model.weld("W", "Tekla Weld Above Line", &[("Type1", "'W3'"), ("Root opening1", "2.")]);
    model.give(&weld, "Tekla Weld Below Line", &[("Type2", "'W0'"), ("Root opening2", "3.")]);
    let row = &rows(&model.text(), "")[0];
    assert_eq!([&row["Root opening 1 [mm]"], &row["Root opening 2 [mm]"]], ["2", ""]);
}

#[test]
fn a_warning_says_whether_the_sides_differ_or_one_lacks_its_size() {
    let said = |below: &[(&str, &str)]| {
        let model = Model::of_double_fillet(THROAT_ABOVE, &[&[("Size prefix2", "'a'")], below].concat());
        migrate(model.text(), "").report["findings"][0]["message"].as_str().unwrap().to_owned()
    };
    assert!(said(&[]).contains("is on only one of two welded sides"), "{}", said(&[]));
    assert!(said(&[("Size2", "8.")]).contains("differ; IFC 4.3 has one value"));
}

#[test]
fn a_size_with_no_letter_stays_for_as_long_as_it_overrides_a_set_that_the_type_keeps() {
    const MAPPING: &str = "format = 1\n[[set]]\nfrom = ['Acme']\nto = 'Pset_FastenerWeld'\nproperties.Gauge = { assume = 'size' }";
    let mut model = Model::new("IFC2X3");
    let weld = model.weld("W", "Acme", &[("Gauge", "6.")]);
    let set =
        model.set("Tekla Weld Above Line", &[("Type1", "'W10'"), ("Size1", "4."), ("Size prefix1", "'z'")]);
    model.fastener_type(&weld, &[set]);
    let scratch = Scratch::with("in", model.text());
    scratch.write("m.toml", MAPPING);
    for (flag, letter, stays) in [("throat", THROAT, true), ("leg", LEG, false)] {
        let first = scratch.migrate(&format!("--mapping m.toml --assume size={flag}"));
        let later = scratch.run("diff out --mapping m.toml --format json").exits(0).json();
        assert_eq!(later["files"][0]["welds"][0]["properties"], json!({"Type1": "Fillet", letter: 6.0}));
        assert_eq!(!first.sets("W")["Acme"].is_null(), stays, "{flag}");
    }
}
