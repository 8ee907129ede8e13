//! Native CIS/2 files, which become weld models.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::scratch::{CORBEL, Scratch, migrate};

/// The sample with one text replaced, which it must have.
#[track_caller]
fn corbel_with(old: &str, new: &str) -> String {
    assert!(CORBEL.contains(old), "{old}");
    CORBEL.replace(old, new)
}

fn rows(file: &str) -> Vec<std::collections::BTreeMap<String, String>> {
    let csv = Scratch::with("a.stp", file).run("schedule a.stp --format csv").exits(0).bytes;
    csv::Reader::from_reader(&csv[..]).deserialize().map(Result::unwrap).collect()
}

#[test]
fn each_welded_system_becomes_a_weld_with_its_values() {
    let migrated = migrate(CORBEL, "--assume size=leg");
    let web = json!({"Type1": "Fillet", "Type2": "Fillet", "Surface1": "plane", "Surface2": "plane", "Intermittent": false, "NominalThroatThickness": 5.0});
    let (lug, stud) =
        (json!({"Type1": "Fillet", "WeldLegLength": 6.35}), json!({"Type1": "Stud", "WeldDiameter": 16.0}));
    assert_eq!(migrated.welds(), [web, json!({"Type1": "Bevel"}), lug, stud]);
    assert_eq!(migrated.warnings(), [""; 0]);
    assert_eq!(
        migrated.report["welds"][0]["global_id"], "1RBmmUVKHAQvmr3eqVQdkG",
        "the UUID of its managed_data_item"
    );
    assert!(migrated.report["verdict"].as_str().unwrap().contains("weld model"));
    assert!(migrated.report["findings"].to_string().contains("1 section_profile"));
}

#[test]
fn a_weld_is_placed_through_every_coordinate_system() {
    let rows = rows(CORBEL);
    let cells = |seam: &str, headings: &[&str]| {
        let row = rows.iter().find(|row| row["Type1"] == seam && row["Type2"].is_empty()).unwrap();
        headings.iter().map(|heading| row[*heading].clone()).collect::<Vec<_>>()
    };
    assert_eq!(
        cells("Stud", &["X [mm]", "Y [mm]", "Z [mm]", "Shop or field"]),
        ["6620", "0", "1320", "Field"]
    );
    assert_eq!(cells("Fillet", &["Total length [mm]", "WeldLegLength [mm]"]), ["157.08", "open: 6.35"]);
    assert_eq!(
        cells("Bevel", &["Map number", "Angle 1 [°]", "Root opening 1 [mm]", "Reference"])[1..],
        ["45", "3", "CJP"]
    );
    let numbers: std::collections::BTreeSet<_> = rows.iter().map(|row| &*row["Map number"]).collect();
    assert_eq!(numbers, ["K7/1", "K7/2", "K7/3", "K7/4"].into());
}

#[test]
fn what_cis2_leaves_uncertain_is_held() {
    let open = |file: String, name: &str| {
        let migrated = migrate(file, "--assume size=leg");
        let weld = migrated.report["welds"]
            .as_array()
            .unwrap()
            .iter()
            .find(|weld| weld["name"] == name)
            .unwrap()
            .clone();
        weld["open"].as_object().map(|open| open.keys().cloned().collect::<Vec<_>>()).unwrap_or_default()
    };
    let (throat, leg) = ("NominalThroatThickness", "WeldLegLength");
    assert_eq!(
        open(corbel_with(".FILLET_WELD.,.UNDEFINED.,#30", ".FILLET_WELD.,.DEEP_PENETRATION.,#30"), "Web"),
        [throat]
    );
    assert_eq!(open(corbel_with("'throat'", "'throat or leg'"), "Web"), [throat, leg]);
    assert_eq!(open(corbel_with(".TEE_JOINT.,$,$);", ".TEE_JOINT.,#30,#40);"), "Web"), [leg]);
    assert_eq!(open(corbel_with(".TEE_JOINT.,$,$);", ".TEE_JOINT.,#30,$);"), "Web"), [leg]);
    assert_eq!(open(corbel_with("MEASURE(5.),#1", "MEASURE(5.),$"), "Web"), [throat]);
    assert_eq!(open(corbel_with("'INCH'", "'CUBIT'"), "Fittings"), [throat, leg]);
    assert_eq!(open(corbel_with(".SINGLE_BEVEL.", ".DOUBLE_BEVEL."), "Flange"), ["Type2"]);
    assert_eq!(open(corbel_with(".ONE_SIDE.", ".BOTH_SIDES."), "Flange"), ["Type2"]);
}

#[test]
fn a_circle_a_missing_unit_and_a_dangling_reference_are_errors() {
    for (old, new, cause) in [
        ("CHILD(#24)", "CHILD(#28)", "circle of coordinate systems"),
        ("(#58,#63)", "(#58,#64)", "circle of joint systems"),
        ("$,#13,#6)", "$,#13,#14)", "circle of assemblies"),
        (".T.,#34)", ".T.,#36)", "circle of curves"),
        ("CONTEXT((#1,#2))", "CONTEXT((#2))", "length unit"),
        (
            ".UNDEFINED.,#30,",
            ".UNDEFINED.,#930,",
            "line 40: #31 (weld_mechanism_fillet_continuous) refers to #930",
        ),
        (",.TEE_JOINT.,$,$);", ");", "ends before its joint_configuration"),
    ] {
        let scratch = Scratch::with("a.stp", corbel_with(old, new));
        let error = scratch.run("migrate a.stp").exits(2).err;
        assert!(error.contains(cause) && scratch.files() == ["a.stp"], "{error}");
    }
}

#[test]
fn every_command_takes_the_file_and_none_replaces_it() {
    let scratch = Scratch::with("job/a.stp", CORBEL);
    assert!(scratch.run("migrate job --in-place").exits(2).err.contains("--in-place"));
    scratch.run("migrate job --assume size=leg").exits(0);
    scratch.run("check job/a.stp --assume size=leg").exits(1);
    scratch.run("check job/a.ifc4x3.ifc").exits(0);
    scratch.run("compare job/a.stp job/a.ifc4x3.ifc --assume size=leg").exits(0);
    scratch.run("verify job/a.stp job/a.ifc4x3.ifc --assume size=leg").exits(0);
    assert_eq!(scratch.text("job/a.stp"), CORBEL);
    if cfg!(feature = "map") {
        assert_eq!(scratch.run("weldmap job/a.stp -o -").exits(0).out.matches("data-weld=").count(), 4);
    }
}

/// The sample with two more welds that share their mark, name and place with the flange's.
fn with_namesakes() -> String {
    let more = "#70=LOCATED_JOINT_SYSTEM(21,'Flange',$,#28,#58,#14);\n#71=LOCATED_JOINT_SYSTEM(21,'Flange',$,#28,#37,#14);\n#68=";
    corbel_with("#68=", more)
}

/// The records in this order, and the record `#n` renumbered to `numbers[n]`.
fn rewritten(file: &str, order: &[usize], numbers: &[usize]) -> String {
    let records: Vec<_> = file.lines().filter(|line| line.starts_with('#')).collect();
    let text = order.iter().filter_map(|&place| records.get(place).copied()).collect::<Vec<_>>().join("\n");
    let renumbered = text.split('#').skip(1).map(|rest| {
        let digits = rest.find(|sign: char| !sign.is_ascii_digit()).unwrap();
        format!("#{}{}", numbers[rest[..digits].parse::<usize>().unwrap()], &rest[digits..])
    });
    format!(
        "{}DATA;\n{}\nENDSEC;\nEND-ISO-10303-21;\n",
        file.split_once("DATA;").unwrap().0,
        renumbered.collect::<String>()
    )
}

fn output(file: &str) -> (std::collections::BTreeMap<String, Value>, String) {
    let (plan, mut bytes) = (reweld::plan(file.as_bytes(), &reweld::Options::default()).unwrap(), Vec::new());
    plan.write(&mut bytes).unwrap();
    let welds = plan
        .welds()
        .iter()
        .map(|weld| (weld.global_id().to_owned(), json!(weld.properties().collect::<Vec<_>>())));
    (welds.collect(), String::from_utf8(bytes).unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn record_numbers_and_their_order_change_no_byte_of_the_weld_model(
        order in Just(Vec::from_iter(0..80)).prop_shuffle(),
        numbers in Just(Vec::from_iter(1..200)).prop_shuffle(),
    ) {
        let expected = output(&with_namesakes());
        prop_assert_eq!(expected.0.len(), 6);
        prop_assert_eq!(output(&rewritten(&with_namesakes(), &order, &numbers)), expected);
    }
}
