//! The schema upgrade: each family of rules, and the flags.

use std::path::Path;

use crate::model::{Model, framed, records};
use crate::scratch::{BRACKET, Scratch, migrate};

fn with_global_ids(records: &str) -> String {
    let line = |line: &str| {
        line.replace("'@'", &format!("'{:0>22}'", line.split(['#', '=']).nth(1).unwrap_or_default())) + "\n"
    };
    records.lines().map(line).collect()
}

fn matches(pattern: &str, text: &str) -> bool {
    match pattern.split_once('…') {
        None => pattern == text,
        Some((head, rest)) => text
            .strip_prefix(head)
            .is_some_and(|text| text.char_indices().any(|(at, _)| matches(rest, &text[at..]))),
    }
}

/// `tests/upgrade/README.md` describes the cases.
#[test]
fn each_family_of_rules_gives_its_records() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/upgrade");
    let (mut cases, mut faults) = (0, Vec::new());
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        let [_, schema, "txt"] = name.split('.').collect::<Vec<_>>()[..] else { continue };
        let case = with_global_ids(&std::fs::read_to_string(&path).unwrap());
        let (before, after) = case.split_once("---\n").unwrap();
        let flags = after.lines().find_map(|line| line.strip_prefix("flags ")).unwrap_or_default();
        let migrated = migrate(framed(schema, before), flags);
        let holds = |line: &&str| match line.split_once(' ') {
            Some(("flags", _)) => true,
            Some(("gone", id)) => !records(&migrated.text).contains_key(id),
            Some(("finding", code)) => {
                [migrated.warnings(), migrated.codes("note")].concat().contains(&code.to_owned())
            }
            _ => migrated.text.lines().any(|record| matches(line, record)),
        };
        let mut own: Vec<_> = after.lines().filter(|line| !holds(line)).map(String::from).collect();
        own.extend(migrated.warnings().into_iter().filter(|code| !after.contains(code)));
        faults.extend(
            (!own.is_empty()).then(|| format!("{name} fails on:\n{}\n{}", own.join("\n"), migrated.text)),
        );
        cases += 1;
    }
    assert!(cases >= 13 && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_record_without_a_successor_stops_the_file_unless_it_may_be_dropped() {
    let mut model = Model::new("IFC2X3");
    model.weld("W", "Pset_Weld", &[("a", "4.")]);
    let symbol = model.add("IFCPREDEFINEDTERMINATORSYMBOL('open arrow')");
    let scratch = Scratch::with("in", model.text());
    let error = scratch.run("migrate in").exits(2).err;
    assert!(
        ["IfcPreDefinedTerminatorSymbol", &symbol, "line 23", "--drop-unsupported"]
            .iter()
            .all(|part| error.contains(part)),
        "{error}"
    );
    assert_eq!(scratch.files(), ["in"]);

    let dropped = scratch.migrate("--drop-unsupported");
    assert!(!dropped.text.contains("SYMBOL") && dropped.report.to_string().contains("open arrow"));
    assert_eq!(dropped.warnings(), ["record-dropped"]);
}

#[test]
fn the_view_can_be_named() {
    assert!(
        migrate(BRACKET, "--view ReferenceView")
            .text
            .contains("(('ViewDefinition [ReferenceView]','Comment [")
    );
}

#[test]
fn a_model_in_any_spelling_of_4_3_needs_only_its_weld_data_moved() {
    for schema in ["IFC4X3_ADD2", "IFC4X3", "IFC4X3_RC1", "ifc4x3_tc1"] {
        let mut model = Model::new(schema);
        model.weld("W", "Pset_FastenerWeld", &[("a", "4.")]);
        let expected =
            model.text().replace(schema, "IFC4X3_ADD2").replace("('a'", "('NominalThroatThickness'");
        assert_eq!(
            migrate(model.text(), "").text,
            expected.replace("'W',$,$,$,$,$,$)", "'W',$,$,$,$,$,.WELD.)")
        );
    }
}

#[test]
fn ifc2x2_is_refused_but_its_weld_data_can_be_moved() {
    let scratch = Scratch::with("in", Model::of_weld(&[("a", "4.")]).replace("IFC2X3", "IFC2X2_FINAL"));
    assert!(scratch.run("migrate in").exits(2).err.contains("--keep-schema"));
    let migrated = scratch.migrate("--keep-schema");
    assert!(migrated.text.contains("IFC2X2_FINAL") && migrated.weld("W")["NominalThroatThickness"] == 4.0);
}

#[test]
fn invalid_records_are_carried_along_and_reported() {
    let records = "#20=IFCBEAM('0000000000000000000020',#5,'Short');\n#21=IFCVENDORTHING(1.50,#20);\n\
        #22=IFCMATERIAL('S355','a','b','surplus');\n#23=(IFCNAMEDUNIT(*,.AREAUNIT.)IFCSIUNIT($,.SQUARE_METRE.));\n";
    let migrated = migrate(framed("IFC2X3", records), "");
    assert_eq!(migrated.warnings(), ["record-invalid"]);
    assert!(records.lines().skip(1).all(|line| migrated.text.contains(line)), "{}", migrated.text);
    assert!(migrated.text.contains("#5,'Short',$,$,$,$,$,$);"));
}

#[test]
fn malformed_values_neither_stop_the_file_nor_leave_a_reference_dangling() {
    let infinite = "#20=IFCCARTESIANPOINT((1.#INF,-1.#IND));\n";
    let hidden = "#21=IFCCALENDARDATE(1,2,2003);\n#22=IFCCLASSIFICATION('S','1',x#21,'Codes');\n\
#23=IFCPOLYLINE((#6,#21,#6));\n";
    let migrated = migrate(framed("IFC2X3", &[infinite, hidden].concat()), "");
    assert!(migrated.text.contains(infinite) && !migrated.text.contains("#21"), "{}", migrated.text);
}

#[test]
fn deprecated_entities_stay_and_are_counted() {
    let mut model = Model::new("IFC4");
    model.element("IFCWALLSTANDARDCASE", "A", "$");
    model.element("IFCWALLSTANDARDCASE", "B", "$");
    let migrated = migrate(model.text(), "");
    assert_eq!(migrated.text.matches("IFCWALLSTANDARDCASE").count(), 2);
    assert!(migrated.report["findings"].to_string().contains("2 IfcWallStandardCase"));
}

#[test]
fn standard_sets_are_not_renamed_under_keep_schema() {
    let mut model = Model::new("IFC4");
    let fitting = model.element("IFCPIPEFITTING", "F", "$");
    model.give(&fitting, "Pset_PipeFittingTypeBend", &[("BendRadius", "80.")]);
    assert_eq!(migrate(model.text(), "--keep-schema").text, model.text());
}
