//! What the first release wrote from our samples still opens, whole.

use serde_json::Value;

use crate::scratch::{BRACKET, SHOP, Scratch, migrate};

const OPEN: &str = include_str!("../released/8a023bb/bracket-open.ifc");
const SETTLED: &str = include_str!("../released/8a023bb/bracket-settled.ifc");

#[test]
fn its_models_are_left_as_they_are_and_their_marks_are_still_read() {
    for model in [OPEN, SETTLED] {
        assert_eq!(migrate(model, "").text, model);
    }
    assert_eq!(migrate(OPEN, "").warnings(), ["size-no-prefix", "spacing-ambiguous"]);
    let flags = "--assume size=throat --assume spacing=gap";
    assert_eq!(migrate(OPEN, flags).welds(), migrate(BRACKET, flags).welds());
    Scratch::with("a.ifc", SETTLED).run("check a.ifc").exits(0);
}

#[test]
fn a_flag_mends_the_header_that_it_wrote() {
    assert!(SETTLED.contains("[Former view: "));
    for flag in ["--view ReferenceView", "--modernise"] {
        assert!(
            migrate(SETTLED, flag).text.contains("'Comment [Former view CoordinationView_V2.0]'"),
            "{flag}"
        );
    }
}

#[test]
fn its_mappings_load_and_are_obeyed() {
    let scratch = Scratch::with("in", BRACKET);
    scratch.write("em11.toml", include_str!("../released/8a023bb/em11.toml"));
    scratch.write("tekla.toml", include_str!("../released/8a023bb/tekla.toml"));
    scratch.write("shop.toml", include_str!("../released/8a023bb/shop.toml"));
    assert_eq!(
        scratch.migrate("--mapping em11.toml --mapping tekla.toml").welds(),
        migrate(OPEN, "").welds()
    );
    scratch.write("in", SHOP);
    assert_eq!(scratch.migrate("--mapping shop.toml").weld("W2")["WeldLegLength"], 6.35);
}

fn has_keys_of(new: &Value, old: &Value) -> bool {
    match old {
        Value::Object(old) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| has_keys_of(new, old)))
        }
        Value::Array(old) => old.first().is_none_or(|old| has_keys_of(&new[0], old)),
        _ => true,
    }
}

#[test]
fn its_json_keys_and_weld_values_stay() {
    let old: Value = serde_json::from_str(include_str!("../released/8a023bb/bracket.json")).unwrap();
    let new = Scratch::bracket().run("diff a.ifc --format json").json();
    let values = |report: &Value| {
        report["files"][0]["welds"]
            .as_array()
            .unwrap()
            .iter()
            .map(|weld| weld["properties"].clone())
            .collect::<Vec<_>>()
    };
    assert!(has_keys_of(&new, &old));
    assert_eq!((&new["format"], values(&new)), (&old["format"], values(&old)));
}
