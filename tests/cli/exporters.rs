//! EM.11 and Tekla sets in the forms that real exports have.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::model::Model;
use crate::scratch::{BRACKET, Scratch, migrate};

type Properties<'p> = &'p [(&'p str, &'p str)];

fn tekla(above: Properties, below: Properties) -> String {
    let mut model = Model::new("IFC2X3");
    let weld = model.weld("W", "Tekla Weld Above Line", above);
    if !below.is_empty() {
        model.give(&weld, "Tekla Weld Below Line", below);
    }
    model.text()
}

#[test]
fn the_size_of_a_plug_or_slot_reaches_the_model_unless_it_has_a_prefix() {
    let read = |seam, prefix| {
        migrate(tekla(&[("Type1", seam), ("Size1", "18."), ("Size prefix1", prefix)], &[]), "")
    };
    assert_eq!(read("'W11'", "' '").weld("W"), json!({"Type1": "Plug", "WeldDiameter": 18.0}));
    assert_eq!(read("'W14'", "' '").weld("W"), json!({"Type1": "Slot", "WeldWidth": 18.0}));
    let held = read("'W12'", "'a'");
    assert_eq!(
        (held.weld("W"), &held.report["welds"][0]["open"]),
        (json!({"Type1": "Spot"}), &json!({"WeldDiameter": [18.0]}))
    );
}

#[test]
fn a_fillet_of_size_zero_is_an_open_seam_and_none_settles_it_and_the_size() {
    let model = tekla(
        &[("Type1", "'W10'"), ("Size1", "5."), ("Size prefix1", "'a'")],
        &[("Type2", "'W10'"), ("Size2", "0.")],
    );
    let scratch = Scratch::with("in", &model);
    let open = scratch.migrate("");
    assert_eq!(open.weld("W"), json!({"Type1": "Fillet"}));
    let id = open.report["welds"][0]["global_id"].as_str().unwrap();
    scratch.write("answers.csv", format!("GlobalId,Type2\n{id},none\n"));
    let settled = scratch.migrate("--decisions answers.csv");
    assert_eq!(
        (settled.weld("W"), settled.warnings()),
        (json!({"Type1": "Fillet", "NominalThroatThickness": 5.0}), vec![])
    );
}

#[test]
fn a_process_in_words_gives_its_number_and_a_name_where_there_is_none() {
    let read = |properties: Properties| migrate(Model::of_weld(properties), "").welds().remove(0);
    assert_eq!(read(&[("Process", "'135-D'")]), json!({"Process": 135, "ProcessName": "135-D"}));
    assert_eq!(read(&[("Process", "'141+111'")]), json!({"ProcessName": "141+111"}));
    assert_eq!(
        read(&[("Process", "'135-D'"), ("ProcessName", "'MAG'")]),
        json!({"Process": 135, "ProcessName": "MAG"})
    );
    let held = migrate(Model::of_weld(&[("Process", "'GMAW'"), ("ProcessName", "'MAG'")]), "");
    assert_eq!(
        (held.welds(), held.warnings()),
        (vec![json!({"ProcessName": "MAG"})], vec!["value-unusable".to_owned()])
    );
}

#[test]
fn any_kind_of_space_stands_between_the_words_of_a_label() {
    for label in [r"'Fillet\X\09Weld'", r"'Fillet\X\A0Weld'", "'Fillet  Weld'"] {
        assert_eq!(
            migrate(Model::of_weld(&[("Type1", label), ("a", "4.")]), "").welds()[0]["Type1"],
            "Fillet",
            "{label}"
        );
    }
}

#[test]
fn every_command_says_that_an_export_left_the_welds_out() {
    let model = Model::new("IFC2X3").text().replacen(
        "FILE_DESCRIPTION((",
        "FILE_DESCRIPTION(('Option [Welds:Off]',",
        1,
    );
    let scratch = Scratch::with("a.ifc", model);
    let map = cfg!(feature = "map").then_some("weldmap a.ifc");
    for command in [
        "diff a.ifc",
        "check a.ifc --keep-schema",
        "schedule a.ifc",
        "schedule a.ifc --format csv",
        "compare a.ifc a.ifc",
    ]
    .into_iter()
    .chain(map)
    {
        let ran = scratch.run(command).exits(0);
        assert!((ran.out + &ran.err).contains("'Option [Welds:Off]'"), "{command}");
    }
    let with_welds = BRACKET.replacen("FILE_DESCRIPTION((", "FILE_DESCRIPTION(('Option [Welds:Off]',", 1);
    assert_eq!(migrate(with_welds, "").codes("note"), migrate(BRACKET, "").codes("note"));
}

/// Whether a property of the written model meets its requirement in the IDS.
fn meets_ids(ids: &str, name: &str, value: &str) -> bool {
    let named = format!("<baseName><simpleValue>{name}</simpleValue>");
    let Some(requirement) = ids.split("<property ").find(|requirement| requirement.contains(&named)) else {
        return true;
    };
    let Some((data_type, value)) = value.strip_suffix(')').and_then(|value| value.split_once('(')) else {
        return value == "$";
    };
    requirement.contains(&format!("dataType=\"{data_type}\""))
        && (!requirement.contains("minExclusive") || value.parse::<f64>().is_ok_and(|number| number > 0.0))
        && (!requirement.contains("enumeration")
            || requirement.contains(&format!("value=\"{}\"", value.trim_matches('\''))))
}

const VALUES: [(&str, &[&str]); 6] = [
    ("Surface1", &["'plane'", "'Plane'", "'Convex'", "' hollow'", "'wavy'", "IFCTEXT('plane')", "''"]),
    ("Process", &["IFCINTEGER(135)", "IFCINTEGER(0)", "'135-D'", "IFCREAL(111.)"]),
    (
        "WeldDiameter",
        &["IFCPOSITIVELENGTHMEASURE(20.)", "IFCLENGTHMEASURE(20.)", "IFCPOSITIVELENGTHMEASURE(0.)"],
    ),
    ("NumberOfWeldElements", &["IFCCOUNTMEASURE(2)", "IFCCOUNTMEASURE(0)", "IFCINTEGER(2)"]),
    ("Intermittent", &[".F.", "IFCLOGICAL(.F.)", "'no'"]),
    ("Type2", &["'Plug'", "IFCIDENTIFIER('Plug')", "'W11'"]),
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_model_that_passes_check_passes_our_ids(choices in prop::collection::vec((0..VALUES.len(), any::<prop::sample::Index>()), 1..3)) {
        let chosen = choices.iter().map(|(property, value)| (VALUES[*property].0, *value.get(VALUES[*property].1)));
        let properties: std::collections::BTreeMap<_, _> = chosen.chain([("Type1", "'Plug'")]).collect();
        let mut model = Model::new("IFC4X3_ADD2");
        let weld = model.element("IFCFASTENER", "W", ".WELD.");
        model.give(&weld, "Pset_FastenerWeld", &Vec::from_iter(properties));
        let scratch = Scratch::with("a.ifc", model.text());
        let ids = scratch.run("ids").exits(0).out;
        scratch.run("migrate a.ifc -o b.ifc").exits(0);
        for file in ["a.ifc", "b.ifc"] {
            let (code, sets) = (scratch.run(&format!("check {file}")).code, crate::model::sets_of(&scratch.text(file), "W"));
            let passes = sets["Pset_FastenerWeld"].as_object().unwrap().iter().all(|(name, value)| meets_ids(&ids, name, value.as_str().unwrap()));
            prop_assert!(code == Some(1) || code == Some(0) && passes, "{} passes check with {}", file, sets);
        }
    }
}
