//! A one-off upgrade of one model.

use serde_json::json;

use crate::model::{Model, records};
use crate::scratch::{BINARY, BRACKET, Ran, Scratch, migrate};

#[test]
fn a_model_is_written_beside_its_input_with_a_report() {
    let scratch = Scratch::bracket();
    let ran = scratch.run("migrate a.ifc").exits(0);
    assert_eq!(scratch.files(), ["a.ifc", "a.ifc4x3.ifc"]);
    assert_eq!(scratch.text("a.ifc"), BRACKET);
    let output = scratch.text("a.ifc4x3.ifc");
    assert!(output.contains("FILE_SCHEMA(('IFC4X3_ADD2'));"));
    assert!(
        output.contains(
            "(('ViewDefinition [NotAssigned]','Comment [Former view CoordinationView_V2.0]'),'2;1')"
        )
    );
    assert_eq!(output.matches(",.WELD.);").count(), 7);
    assert!(ran.out.contains("3 of 7 welds need a decision"), "{}", ran.out);
    assert_eq!(ran.out.matches("warning[size-no-prefix]").count(), 1);
    assert!(ran.out.split_once("\nNext\n").unwrap().1.contains("--assume size=modelled"));
    assert_eq!(ran.err, "");
}

#[test]
fn every_kind_of_weld_in_the_sample_gets_its_values() {
    let migrated = migrate(BRACKET, "--assume size=modelled --assume spacing=gap");
    let unlettered = json!({"Type1": "Fillet", "NominalThroatThickness": 6.0, "Intermittent": false});
    let expected = [
        json!({"Type1": "Fillet", "Type2": "Fillet", "Process": 135, "NominalThroatThickness": 5.0}),
        json!({"Type1": "Bevel", "Surface1": "plane", "Process": 135, "DeepPenetrationThroatThickness": 16.0}),
        json!({"Type1": "Fillet", "Process": 135, "NominalThroatThickness": 4.0, "WeldElementSpacing": 160.0,
               "WeldElementLength": 60.0, "NumberOfWeldElements": 3, "Intermittent": true}),
        json!({"Type1": "Plug", "Process": 111, "WeldDiameter": 22.0}),
        unlettered.clone(),
        unlettered,
        json!({"Type1": "Fillet", "Surface1": "hollow", "WeldLegLength": 7.0, "Intermittent": false}),
    ];
    assert_eq!(migrated.welds(), expected);
    assert_eq!(migrated.warnings(), [""; 0]);
    assert_eq!(
        migrated.sets("W4")["Legacy_Pset_Weld"],
        json!({"WeldID": "IFCLABEL('W-04')", "FieldWeld": "IFCBOOLEAN(.T.)"})
    );
    assert_eq!(migrated.sets("W3")["Pset_FastenerWeld"]["NumberOfWeldElements"], "IFCCOUNTMEASURE(3)");
}

#[test]
fn an_assumption_finishes_the_job_on_the_output_too() {
    for flags in
        ["--assume size=throat --assume spacing=gap", "--assume size=leg,spacing=pitch,solids=nominal"]
    {
        let (at_once, later) = (migrate(BRACKET, flags), migrate(migrate(BRACKET, "").bytes, flags));
        assert_eq!(later.warnings(), [""; 0]);
        for name in ["W3", "W5", "W6"] {
            assert_eq!(later.sets(name), at_once.sets(name), "{name} {flags}");
        }
    }
}

#[test]
fn geometry_and_comments_keep_their_bytes_and_order() {
    let output = migrate(BRACKET, "").text;
    let untouched = |line: &&str| {
        ["=IFCCARTESIANPOINT(", "=IFCPOLYLINE(", "=IFCEXTRUDED", "/*"].iter().any(|part| line.contains(part))
    };
    assert!(BRACKET.lines().filter(untouched).eq(output.lines().filter(untouched)));
    let (old, new) = (records(BRACKET), records(&output));
    let welds = old.iter().filter(|(_, record)| record.starts_with("IFCFASTENER("));
    let with_same_global_id = welds.filter(|(id, record)| new[*id][..36] == record[..36]);
    assert_eq!(with_same_global_id.count(), 7);
}

#[test]
fn keep_schema_moves_only_the_weld_data() {
    let migrated = migrate(BRACKET, "--keep-schema");
    assert_eq!(migrated.text.split("DATA;").next(), BRACKET.split("DATA;").next());
    assert!(migrated.text.contains("IFCPRESENTATIONSTYLEASSIGNMENT") && !migrated.text.contains(".WELD."));
    assert_eq!(
        migrated.sets("W1")["Pset_FastenerWeld"]["NominalThroatThickness"],
        "IFCPOSITIVELENGTHMEASURE(5.)"
    );
}

#[test]
fn strict_writes_the_report_but_no_model_on_a_warning() {
    let scratch = Scratch::bracket();
    scratch.run("migrate a.ifc --strict --report r.json").exits(1);
    assert_eq!(scratch.files(), ["a.ifc", "r.json"]);
    scratch.run("migrate a.ifc --strict --assume size=throat --assume spacing=gap").exits(0);
    assert_eq!(scratch.files(), ["a.ifc", "a.ifc4x3.ifc", "r.json"]);
}

#[test]
fn diff_writes_nothing() {
    let scratch = Scratch::bracket();
    for format in ["text", "unified", "json", "csv", "markdown", "html"] {
        assert!(
            scratch
                .run(&format!("diff a.ifc --format {format}"))
                .exits(0)
                .out
                .contains("NominalThroatThickness"),
            "{format}"
        );
    }
    assert_eq!(scratch.files(), ["a.ifc"]);
}

#[test]
fn a_dash_is_standard_input_and_output() {
    let scratch = Scratch::bracket();
    let input = std::fs::File::open(scratch.path("a.ifc")).unwrap();
    let ran = Ran::of(scratch.command(BINARY).args(["migrate", "-"]).stdin(input)).exits(0);
    assert_eq!(ran.out, migrate(BRACKET, "").text);
    assert!(ran.err.contains("warning[size-no-prefix]"));
    assert_eq!(scratch.files(), ["a.ifc"]);
}

#[test]
fn contradicting_or_unknown_assumptions_are_refused() {
    let scratch = Scratch::with("a.ifc", Model::of_weld(&[("a", "4.")]));
    assert!(
        scratch
            .run("migrate a.ifc --assume size=throat --assume size=leg")
            .exits(2)
            .err
            .contains("contradicts")
    );
    assert!(scratch.run("migrate a.ifc --assume size=big").exits(2).err.contains("size=throat"));
    assert_eq!(scratch.files(), ["a.ifc"]);
}
