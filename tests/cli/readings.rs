//! Welds that are easy to misread: a size is written only where its meaning is known.

use serde_json::{Value, json};

use crate::model::Model;
use crate::schedule::rows;
use crate::scratch::{Scratch, migrate};

const THROAT: &str = "NominalThroatThickness";
const ABOVE: &str = "Tekla Weld Above Line";
const FILLET: (&str, &str) = ("Type1", "'Fillet Weld'");

/// The values of `W` and the warnings, which a second run must repeat.
#[track_caller]
fn read(model: &str, flags: &str) -> (Value, String) {
    let first = migrate(model, flags);
    let second = migrate(&first.bytes, flags);
    assert_eq!((second.welds(), second.warnings()), (first.welds(), first.warnings()));
    (first.weld("W"), first.warnings().join(" "))
}

fn above(properties: &[(&str, &str)]) -> String {
    let mut model = Model::new("IFC2X3");
    model.weld("W", ABOVE, properties);
    model.text()
}

#[test]
fn a_types_value_means_what_it_means_on_each_of_its_welds() {
    let mut model = Model::new("IFC4");
    let set = model.set("Pset_Weld", &[("d", "8.")]);
    let welds = [("W", "'Fillet Weld'"), ("P", "'Plug Weld'")]
        .map(|(name, seam)| model.weld(name, "Pset_Weld", &[("Type1", seam)]));
    model.fastener_type(&welds.join(","), &[set]);
    assert_eq!(read(&model.text(), ""), (json!({"Type1": "Fillet"}), "size-no-prefix".into()));
    let settled = migrate(migrate(model.text(), "").bytes, "--assume size=leg");
    assert_eq!(
        settled.welds(),
        [json!({"Type1": "Fillet", "WeldLegLength": 8.0}), json!({"Type1": "Plug", "WeldDiameter": 8.0})]
    );
}

#[test]
fn a_spacing_on_the_type_is_open_beside_a_length_on_the_weld() {
    let mut model = Model::new("IFC2X3");
    let (set, weld) =
        (model.set("Pset_Weld", &[("e", "70.")]), model.weld("W", "Pset_Weld", &[("l", "30.")]));
    model.fastener_type(&weld, &[set]);
    assert_eq!(read(&model.text(), "").1, "spacing-ambiguous");
    for input in [model.text(), migrate(model.text(), "").text] {
        assert_eq!(
            read(&input, "--assume spacing=gap"),
            (json!({"WeldElementSpacing": 100.0, "WeldElementLength": 30.0}), String::new())
        );
    }
}

#[test]
fn a_sealant_that_shares_a_welds_type_does_not_become_a_weld() {
    let mut model = Model::new("IFC4");
    let set = model.set("Pset_Weld", &[("a", "4.")]);
    let both = [model.fastener("W"), model.element("IFCFASTENER", "G", ".GLUE.")];
    model.fastener_type(&both.join(","), &[set]);
    let migrated = migrate(model.text(), "");
    assert_eq!(migrated.welds(), [json!({THROAT: 4.0})]);
    assert!(migrated.sets("T")["Pset_FastenerWeld"].is_null() && migrated.text.contains(".GLUE."));
}

#[test]
fn an_override_counts_in_every_command() {
    let mut model = Model::new("IFC2X3");
    let (weld, set) = (model.fastener("W"), model.set("Pset_Weld", &[FILLET, ("a", "4.")]));
    let own = model.property("a", "9.");
    model.add(&format!("IFCRELOVERRIDESPROPERTIES('@',#5,$,$,({weld}),{set},({own}))"));
    for flags in ["", "--keep-schema"] {
        assert_eq!(read(&model.text(), flags).0[THROAT], 9.0);
    }
    assert_eq!(rows(&model.text(), "")[0]["NominalThroatThickness [mm]"], "9");
}

#[test]
fn only_a_plug_slot_spot_or_stud_has_a_diameter() {
    let unusable = "value-unusable".to_owned();
    assert_eq!(
        read(&Model::of_weld(&[("Type1", "'Single U Groove Weld'"), ("d", "9.")]), ""),
        (json!({"Type1": "U"}), unusable.clone())
    );
    assert_eq!(
        read(&Model::of_weld(&[FILLET, ("a", "4."), ("d", "9.")]), ""),
        (json!({"Type1": "Fillet", THROAT: 4.0}), unusable)
    );
    assert_eq!(read(&Model::of_weld(&[("d", "9.")]), ""), (json!({"WeldDiameter": 9.0}), String::new()));
}

#[test]
fn a_count_in_welds_and_a_decimal_comma_are_no_sizes() {
    assert_eq!(
        read(&Model::of_weld(&[("WeldN", "7."), ("WeldS", "7.")]), "").0,
        json!({"NumberOfWeldElements": 7})
    );
    assert_eq!(
        read(&Model::of_weld(&[("a", "IFCREAL(4,5)")]), ""),
        (json!({}), "value-unusable record-invalid".into())
    );
}

#[test]
fn tekla_type_numbers_are_seams_and_a_groove_has_no_throat() {
    let weld = |seam, prefix| above(&[("Type1", seam), ("Size1", "7."), ("Size prefix1", prefix)]);
    assert_eq!(read(&weld("'W10'", "' '"), ""), (json!({"Type1": "Fillet"}), "size-no-prefix".into()));
    assert_eq!(read(&weld("'W10'", "' '"), "--assume size=leg").0["WeldLegLength"], 7.0);
    assert_eq!(read(&weld("'W3'", "'a'"), "--assume size=throat"), (json!({"Type1": "V"}), String::new()));
}

#[test]
fn an_unknown_seam_holds_its_size_until_the_line_that_the_warning_shows_is_added() {
    let scratch =
        Scratch::with("in", above(&[("Type1", "'Kälsvets'"), ("Size1", "7."), ("Size prefix1", "'a'")]));
    let held = scratch.migrate("");
    assert_eq!(
        (held.weld("W"), held.warnings()),
        (json!({"Type1": "Kälsvets"}), vec!["seam-unknown".into()])
    );
    let line = held.report["findings"][0]["message"].as_str().unwrap().split_once("[seams]: ").unwrap().1;
    scratch.write("own.toml", format!("format = 1\n[seams]\n{line}\n"));
    scratch.write("in", held.bytes.clone());
    assert_eq!(scratch.migrate("--mapping own.toml").weld("W"), json!({"Type1": "Fillet", THROAT: 7.0}));
}

#[test]
fn what_only_one_of_two_welded_sides_has_is_not_written_for_both() {
    let mut model = Model::new("IFC2X3");
    let weld = model.weld(
        "W",
        ABOVE,
        &[("Type1", "'W10'"), ("Size1", "7."), ("Size prefix1", "'a'"), ("Length1", "40.")],
    );
    model.give(
        &weld,
        "Tekla Weld Below Line",
        &[("Type2", "'W10'"), ("Size2", "7."), ("Size prefix2", "'a'")],
    );
    assert_eq!(
        read(&model.text(), ""),
        (json!({"Type1": "Fillet", "Type2": "Fillet", THROAT: 7.0}), "sides-differ".into())
    );
}

#[test]
fn a_condition_still_holds_after_the_property_that_it_names_has_moved() {
    let rules = "Seam = \"Type1\"\nSize = [{ when = { Seam = \"Fillet\" }, assume = \"size\" }, { to = \"WeldWidth\" }]";
    let mut model = Model::new("IFC2X3");
    model.weld("W", "Acme", &[("Seam", "'Fillet'"), ("Size", "6.")]);
    let scratch = Scratch::with("in", model.text());
    scratch.write(
        "m.toml",
        format!(
            "format = 1\n[[set]]\nfrom = [\"Acme\"]\nto = \"Pset_FastenerWeld\"\n[set.properties]\n{rules}"
        ),
    );
    scratch.write("in", scratch.migrate("--mapping m.toml").bytes);
    assert_eq!(
        scratch.migrate("--mapping m.toml --assume size=leg").weld("W"),
        json!({"Type1": "Fillet", "WeldLegLength": 6.0})
    );
}

#[test]
fn what_is_written_already_is_checked_and_its_seam_label_corrected() {
    let mut model = Model::new("IFC4X3_ADD2");
    model.weld("W", "Pset_FastenerWeld", &[("Type1", "'W3'"), (THROAT, "9.")]);
    assert_eq!(read(&model.text(), ""), (json!({"Type1": "V", THROAT: 9.0}), "size-misplaced".into()));
    let scratch = Scratch::with("a.ifc", model.text());
    scratch.run("migrate a.ifc --strict").exits(1);
    assert_eq!(scratch.files(), ["a.ifc"]);
}

#[test]
fn a_fastener_that_calls_itself_a_weld_is_listed_and_the_verdict_counts_sizes() {
    let mut model = Model::new("IFC2X3");
    model.weld("W", "Acme Welding", &[("Size", "6.")]);
    model.weld("X", "Pset_Weld", &[("a", "4.")]);
    model.fastener("Clip");
    assert_eq!(read(&model.text(), ""), (json!({}), "weld-unmapped".into()));
    assert!(
        Scratch::with("a.ifc", model.text())
            .run("diff a.ifc")
            .out
            .contains("1 weld has a size, and 1 has none")
    );
}

#[test]
fn the_description_of_a_merged_property_survives() {
    let text = Model::of_weld(&[("a", "4."), ("WeldA", "4.")]).replace("('WeldA',$", "('WeldA','As tested'");
    assert!(migrate(text, "").text.contains("('NominalThroatThickness','As tested',"));
}

#[test]
fn every_tekla_type_is_a_seam_by_its_number_and_by_its_api_name() {
    let seam =
        |label: &str| read(&above(&[("Type1", &format!("'{label}'")), ("Size1", "7.")]), "--assume size=leg");
    let all: std::collections::BTreeSet<_> = (1..27)
        .map(|number| seam(&format!("W{number}")))
        .map(|(weld, warnings)| format!("{}{warnings}", weld["Type1"]))
        .collect();
    assert!(
        all.len() == 26 && all.iter().all(|name| !name.starts_with("\"W") && name.ends_with('"')),
        "{all:?}"
    );
    assert_eq!(
        seam("WELD_TYPE_PARTIAL_PENETRATION_SINGLE_BEVEL_BUTT_PLUS_FILLET").0,
        json!({"Type1": "Bevel with fillet"})
    );
    assert_eq!(
        [seam("WELD_TYPE_FILLET"), seam("STEEP_FLANKED_BEVEL_GROOVE_SINGLE_V_BUTT")],
        [seam("W10"), seam("W21")]
    );
}

#[test]
fn all_of_a_types_data_goes_down_if_one_weld_would_read_it_wrong() {
    let mut model = Model::new("IFC4");
    let set = model.set("Pset_Weld", &[("d", "8."), ("Process", "'135'"), ("Type1", "'Spot'")]);
    let welds = [("W", "'Fillet Weld'"), ("P", "'Plug Weld'")]
        .map(|(name, seam)| model.weld(name, "Pset_Weld", &[("Type1", seam)]));
    model.fastener_type(&welds.join(","), &[set]);
    let migrated = migrate(model.text(), "");
    assert_eq!(
        (migrated.sets("T"), &migrated.sets("W")["Pset_FastenerWeld"]["Process"]),
        (json!({}), &json!("IFCINTEGER(135)"))
    );
    let replaced =
        migrated.report["changes"].as_array().unwrap().iter().find(|change| change["action"] == "replaced");
    assert_eq!(replaced.unwrap()["old"]["value"], "Spot");
}
