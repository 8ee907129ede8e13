//! A firm's own mapping, and `reweld mapping`.

use serde_json::json;

use crate::model::Model;
use crate::scratch::{SHOP, SHOP_MAPPING, Scratch};

const OWN: &str = "format = 1\n\n[[set]]\nfrom = [\"Pset_Weld\"]\nto = \"Pset_FastenerWeld\"\n\n[set.properties]\na = \"WeldLegLength\"\n";

#[test]
fn a_mapping_has_value_tables_and_units_however_it_is_saved() {
    let scratch = Scratch::with("in", SHOP);
    let windows = format!("\u{FEFF}{}", SHOP_MAPPING.replace('\n', "\r\n"));
    for form in [
        SHOP_MAPPING.into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into_bytes(),
    ] {
        scratch.write("shop.toml", form);
        let weld = scratch.migrate("--mapping shop.toml").weld("W2");
        assert_eq!(weld, json!({"Type1": "Fillet", "Type2": "Fillet", "WeldLegLength": 6.35}));
    }
}

#[test]
fn a_mapping_may_be_in_shift_jis() {
    let scratch = Scratch::with("in", Model::of_weld(&[("脚長の表", "6.")]));
    scratch.write("own.toml", encoding_rs::SHIFT_JIS.encode(&OWN.replace("\na =", "\n\"脚長の表\" =")).0);
    assert_eq!(scratch.migrate("--mapping own.toml").weld("W"), json!({"WeldLegLength": 6.0}));
}

#[test]
fn the_examples_in_the_manual_work() {
    let mut model = Model::new("IFC2X3");
    model.weld(
        "A",
        "Acme_Weld",
        &[("Seam", "'x'"), ("Contour", "'plane'"), ("Size", "9."), ("throat", "4.")],
    );
    model.weld("B", "Acme_Weld", &[("Joint", "'No weld'"), ("Measured", "'Leg'"), ("Size", "0.25")]);
    let scratch = Scratch::with("in", model.text());
    let examples = include_str!("../../docs/mappings.md").split("```toml").skip(1);
    for (name, example) in ["short.toml", "long.toml"].into_iter().zip(examples) {
        scratch.write(name, example.split("```").next().unwrap());
    }
    let both_sides = json!({"Type1": "V", "Type2": "V", "Surface1": "plane", "Surface2": "plane", "NominalThroatThickness": 4.0});
    assert_eq!(
        scratch.migrate("--mapping short.toml --mapping long.toml").welds(),
        [both_sides, json!({"WeldLegLength": 6.35})]
    );
}

#[test]
fn a_users_rule_goes_before_the_built_in_one() {
    let scratch = Scratch::with("in", Model::of_weld(&[("a", "6."), ("l", "50.")]));
    scratch.write("own.toml", OWN);
    assert_eq!(
        scratch.migrate("--mapping own.toml").weld("W"),
        json!({"WeldLegLength": 6.0, "WeldElementLength": 50.0})
    );
    assert_eq!(scratch.migrate("--mapping em11 --mapping own.toml").weld("W")["NominalThroatThickness"], 6.0);
}

#[test]
fn a_broken_mapping_is_refused_with_its_place_and_a_suggestion() {
    let scratch = Scratch::bracket();
    for (broken, expected) in [
        (OWN.replace("WeldLegLength", "WeldLegLenght"), ["line 8, column 5", "did you mean `WeldLegLength`"]),
        (OWN.replace("from", "form"), ["line 4, column 1", "`from`"]),
        (format!("{OWN}A = \"WeldWidth\"\n"), ["line 9", "two rules"]),
        (OWN.replace("= 1", "= 2"), ["line 1", "format = 1"]),
        (OWN.replace("\"]", "\""), ["line 5", "|"]),
    ] {
        scratch.write("own.toml", broken);
        for command in ["mapping check own.toml", "migrate a.ifc --mapping own.toml"] {
            let error = scratch.run(command).exits(2).err;
            assert!(
                error.contains("own.toml") && expected.iter().all(|part| error.contains(part)),
                "{error}"
            );
        }
    }
    assert_eq!(scratch.files(), ["a.ifc", "own.toml"]);
}

#[test]
fn each_listed_mapping_can_be_shown_and_loads() {
    let scratch = Scratch::bracket();
    let list = scratch.run("mapping list").exits(0).out;
    let names: Vec<_> = list.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(names, ["ifc4", "em11", "tekla", "cis2", "standard-sets", "fasteners"]);
    for name in names {
        scratch.write("copy.toml", scratch.run(&format!("mapping show {name}")).exits(0).out);
        assert!(scratch.run("mapping check copy.toml").exits(0).out.starts_with("copy.toml: ok"));
    }
    assert!(scratch.run("mapping show tekal").exits(2).err.contains("did you mean `tekla`"));
}

#[test]
fn a_draft_loads_as_it_is_and_works_once_uncommented() {
    let mut model = Model::new("IFC2X3");
    model.weld("W", "Acme \"weld\"", &[("Throat size", "4."), ("Inspector", "'QA\\X\\0A[x]'")]);
    let scratch = Scratch::with("in", model.text());
    assert!(scratch.run("diff in").exits(0).out.contains("reweld mapping draft"));

    let draft = scratch.run("mapping draft in").exits(0).out;
    assert!(draft.contains("# \"Throat size\" = \"NominalThroatThickness\"  # e.g. 4"), "{draft}");
    scratch.write("my.toml", &draft);
    let untouched =
        json!({"Throat size": "IFCPOSITIVELENGTHMEASURE(4.)", "Inspector": "IFCLABEL('QA\\X\\0A[x]')"});
    assert_eq!(scratch.migrate("--mapping my.toml").sets("W"), json!({"Acme \"weld\"": untouched}));
    scratch.write("my.toml", draft.replace("# \"Throat", "\"Throat"));
    assert_eq!(scratch.migrate("--mapping my.toml").weld("W"), json!({"NominalThroatThickness": 4.0}));
}
