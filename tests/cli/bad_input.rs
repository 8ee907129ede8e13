//! Bad input gets exit 2, its file, line and cause, and no output.

use crate::forms::{gzipped, zipped};
use crate::model::{Model, framed};
use crate::scratch::{BRACKET, DEFINITION, SHOP, Scratch, migrate};

#[track_caller]
fn refused(input: impl AsRef<[u8]>, expected: &[&str]) {
    let scratch = Scratch::with("bad.ifc", &input);
    let ran = scratch.run("migrate bad.ifc --report r.json").exits(2);
    assert!(
        ran.err.starts_with("error: bad.ifc") && expected.iter().all(|part| ran.err.contains(part)),
        "{}",
        ran.err
    );
    assert_eq!((scratch.files().join(" "), ran.out), ("bad.ifc r.json".to_owned(), String::new()));
    assert!(scratch.text("r.json").contains("input-failed"));
    assert!(scratch.read("bad.ifc") == input.as_ref());
}

#[test]
fn what_is_no_model_is_named_for_what_it_is() {
    refused("", &["empty"]);
    refused("%PDF-1.7", &["line 1", "not IFC"]);
    refused("<svg/>", &["<svg>"]);
    refused(framed("STRUCTURAL_FRAME_SCHEMA", ""), &["line 5", "CIS/2", "export"]);
    refused(framed("AUTOMOTIVE_DESIGN", ""), &["line 5", "AUTOMOTIVE_DESIGN"]);
    refused(framed("IFC9", ""), &["line 5", "IFC9"]);
    assert!(
        Scratch::bracket()
            .run("migrate nowhere.ifc")
            .exits(2)
            .err
            .starts_with("error: nowhere.ifc: cannot be read")
    );
}

#[test]
fn broken_syntax_is_refused_at_its_line() {
    refused(framed("IFC2X3", "#20=IFCMATERIAL('open);\n"), &["line 19", "string"]);
    refused(framed("IFC2X3", "\n/* open\n"), &["line 20", "comment"]);
    refused(framed("IFC2X3", "#9=IFCMATERIAL('x');\n"), &["line 19", "#9", "line 16"]);
    refused(framed("IFC2X3", "#20=IFCMATERIAL('x')\n#21=IFCMATERIAL('y');\n"), &["line 19", "`;`"]);
    refused(framed("IFC2X3", "#99999999999999999999=IFCMATERIAL('x');\n"), &["line 19", "64 bits"]);
    refused(&BRACKET[..BRACKET.len() / 2], &["line", "truncated"]);
    refused(DEFINITION.replace("</Name>", "</name>"), &["line 5", "XML"]);
}

#[test]
fn truncation_at_any_byte_is_an_error() {
    let model = Model::of_weld(&[("a", "4.")]);
    let (zip, gzip) = (zipped(&[("a.ifc", model.as_bytes())]), gzipped(model.as_bytes()));
    for whole in [
        model.trim_end().as_bytes(),
        SHOP.trim_end().as_bytes(),
        DEFINITION.trim_end().as_bytes(),
        &zip,
        &gzip,
    ] {
        assert!(reweld::plan(whole, &reweld::Options::default()).is_ok());
        for length in 0..whole.len() {
            assert!(
                reweld::plan(&whole[..length], &reweld::Options::default()).is_err(),
                "{length} of {}",
                whole.len()
            );
        }
    }
}

#[test]
fn a_damaged_or_ambiguous_archive_is_refused() {
    let mut zip = zipped(&[("a.ifc", BRACKET.as_bytes())]);
    zip[3000] ^= 0x55;
    refused(zip, &["damaged"]);
    refused(
        zipped(&[("a.ifc", BRACKET.as_bytes()), ("b.ifc", BRACKET.as_bytes())]),
        &["several models", "a.ifc, b.ifc"],
    );
    refused(zipped(&[("readme.txt", b"hello")]), &["no IFC model"]);
}

#[test]
fn input_past_a_limit_is_refused() {
    refused(
        framed("IFC2X3", &format!("#20=IFCMATERIAL({}{});\n", "(".repeat(200), ")".repeat(200))),
        &["line 19", "128"],
    );
    refused(format!("<ifcXML>{}", "<a>".repeat(20_000)), &["10000"]);
    refused(gzipped(format!("{BRACKET}{}", " ".repeat(40 << 20)).as_bytes()), &["200 times"]);
    let entities: String =
        (1..12).map(|n| format!("<!ENTITY e{n} \"{}\">", format!("&e{};", n - 1).repeat(10))).collect();
    refused(
        format!(
            "<!DOCTYPE x [<!ENTITY e0 \"weld\">{entities}]><PropertySetDef><Name>&e11;</Name></PropertySetDef>"
        ),
        &["1 MiB"],
    );
}

#[test]
fn an_external_entity_is_never_read() {
    let xml = "<!DOCTYPE x [<!ENTITY name SYSTEM \"name.txt\">]><PropertySetDef><Name>&name;</Name></PropertySetDef>";
    let scratch = Scratch::with("a.xml", xml);
    scratch.write("name.txt", "Pset_Weld");
    assert!(scratch.run("migrate a.xml").exits(2).err.contains("external"));
}

#[test]
fn a_dangling_reference_is_a_warning_and_its_number_stays_free() {
    let input = Model::of_weld(&[("a", "4."), ("WeldID", "'1'")]).replace("'W',$,$,$", "'W',$,$,#25");
    let migrated = migrate(input, "");
    assert_eq!(migrated.warnings(), ["dangling-reference"]);
    assert!(migrated.text.contains("\n#26=") && !migrated.text.contains("\n#25="));
}
