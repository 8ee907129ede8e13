//! The weld rules, one at a time.

use serde_json::json;

use crate::model::Model;
use crate::scratch::{Migrated, migrate};

const THROAT: &str = "NominalThroatThickness";
const NONE: [&str; 0] = [];

fn tekla(above: &[(&str, &str)], below: &[(&str, &str)], flags: &str) -> Migrated {
    let mut model = Model::new("IFC2X3");
    let weld = model.weld("W", "Tekla Weld Above Line", above);
    model.give(&weld, "Tekla Weld Below Line", below);
    let migrated = migrate(model.text(), flags);
    for set in ["Tekla Weld Above Line", "Tekla Weld Below Line"] {
        assert_eq!(migrated.sets("W")[set], crate::model::sets_of(&model.text(), "W")[set]);
    }
    migrated
}

#[test]
fn an_emptied_set_leaves_no_record_behind() {
    let input = Model::of_weld(&[("WELDA", "5.0"), (" Type1 ", "'double v groove weld'")]);
    let migrated = migrate(&input, "");
    let expected =
        json!({"Type1": "IFCLABEL('V')", "Type2": "IFCLABEL('V')", THROAT: "IFCPOSITIVELENGTHMEASURE(5.0)"});
    assert_eq!(migrated.sets("W"), json!({"Pset_FastenerWeld": expected}));
    assert_eq!(migrated.text.lines().count(), input.lines().count() + 1);
}

#[test]
fn a_shared_property_or_set_changes_only_for_the_weld() {
    let mut model = Model::new("IFC2X3");
    let (weld, beam, other) =
        (model.fastener("W"), model.element("IFCBEAM", "B", "$"), model.element("IFCPLATE", "P", "$"));
    let length = [model.property("l", "50.")];
    let (legacy, own) = (model.set_of("Pset_Weld", &length), model.set_of("Plate", &length));
    model.attach(&format!("{weld},{beam}"), &legacy);
    model.attach(&other, &own);
    let migrated = migrate(model.text(), "");
    let fifty = "IFCPOSITIVELENGTHMEASURE(50.)";
    assert_eq!(migrated.sets("W"), json!({"Pset_FastenerWeld": {"WeldElementLength": fifty}}));
    assert_eq!(migrated.sets("B"), json!({"Pset_Weld": {"l": fifty}}));
    assert_eq!(migrated.sets("P"), json!({"Plate": {"l": fifty}}));
    assert_eq!(migrated.warnings(), ["wrong-owner"]);
}

#[test]
fn glue_keeps_its_set_unless_any_owner_will_do() {
    let mut model = Model::new("IFC4");
    let glue = model.element("IFCFASTENER", "G", ".GLUE.");
    model.give(&glue, "Pset_Weld", &[("a", "4.")]);
    let kept = migrate(model.text(), "");
    assert_eq!((kept.warnings(), kept.welds()), (vec!["wrong-owner".to_owned()], vec![]));
    assert!(kept.text.contains(".GLUE.") && kept.text.contains("'Pset_Weld'"));
    assert_eq!(migrate(kept.bytes, "--assume owner=any").weld("G"), json!({THROAT: 4.0}));
}

#[test]
fn a_type_keeps_its_sets_and_carries_weld() {
    let mut model = Model::new("IFC2X3");
    let set = model.set("Pset_Weld", &[("Type1", "'Fillet Weld'"), ("a", "4.")]);
    let kind = model.add(&format!("IFCFASTENERTYPE('@',#5,'T',$,$,({set}),$,$,$)"));
    let (plain, own) = (model.fastener("W1"), model.weld("W2", "Pset_Weld", &[("a", "6.")]));
    model.add(&format!("IFCRELDEFINESBYTYPE('@',#5,$,$,({plain},{own}),{kind})"));
    let migrated = migrate(model.text(), "");
    assert_eq!(
        migrated.welds(),
        [json!({"Type1": "Fillet", THROAT: 4.0}), json!({"Type1": "Fillet", THROAT: 6.0})]
    );
    assert_eq!(migrated.sets("W1"), json!({}));
    assert_eq!(migrated.sets("T")["Pset_FastenerWeld"][THROAT], "IFCPOSITIVELENGTHMEASURE(4.)");
    let welds: Vec<_> = migrated.text.lines().filter(|line| line.contains(".WELD.")).collect();
    assert!(matches!(welds[..], [only] if only.contains("IFCFASTENERTYPE")), "{welds:?}");
}

#[test]
fn a_set_without_an_owner_is_migrated_with_a_note() {
    let mut model = Model::new("IFC2X3");
    model.set("Pset_Weld", &[("z", "7."), ("WeldID", "'7'")]);
    let migrated = migrate(model.text(), "");
    assert!(migrated.text.contains("'WeldLegLength'") && migrated.text.contains("'Legacy_Pset_Weld'"));
    assert!(migrated.codes("note").contains(&"set-unattached".into()) && migrated.warnings().is_empty());
}

#[test]
fn a_set_is_no_owner_even_if_a_relationship_says_so() {
    let mut model = Model::new("IFC2X3");
    let set = model.set("Pset_Weld", &[("a", "5."), ("l", "50.")]);
    model.give(&set, "Tekla Weld Above Line", &[("Size1", "6."), ("Size prefix1", "'a'")]);
    let emptied = model.set("Pset_Weld", &[("z", "7.")]);
    let weld = model.weld("W", "Pset_FastenerWeld", &[("WeldLegLength", "7.")]);
    model.attach(&weld, &emptied);
    model.give(&emptied, "Pset_Weld", &[("c", "9.")]);
    let output = migrate(model.text(), "").text;
    assert!(
        output.contains("'NominalThroatThickness',$,IFCPOSITIVELENGTHMEASURE(5.)")
            && output.contains("'WeldWidth'")
    );
}

#[test]
fn only_its_own_other_half_is_read_with_a_set_without_an_owner() {
    let mut model = Model::new("IFC2X3");
    model.set("Pset_Weld", &[("Type1", "'Fillet Weld'"), ("d", "6."), ("WeldID", "'7'")]);
    let split = migrate(model.text(), "").text;
    assert!(migrate(&split, "--assume size=leg").text.contains("'WeldLegLength'"));
    // Without the seam beside it, d is a diameter.
    let renamed = split.replace("'Pset_FastenerWeld'", "'Tekla Weld Above Line'");
    assert!(migrate(renamed, "--assume size=leg").text.contains("'WeldDiameter'"));
}

#[test]
fn a_value_under_its_new_name_wins() {
    let mut model = Model::new("IFC4");
    let weld = model.weld("W", "Pset_FastenerWeld", &[(THROAT, "6."), ("WeldLegLength", "8.")]);
    model.give(&weld, "Pset_Weld", &[("a", "5."), ("z", "'8 mm'")]);
    let migrated = migrate(model.text(), "");
    assert_eq!(migrated.weld("W"), json!({THROAT: 6.0, "WeldLegLength": 8.0}));
    assert_eq!(migrated.sets("W")["Legacy_Pset_Weld"], json!({"a": "IFCPOSITIVELENGTHMEASURE(5.)"}));
    assert_eq!(migrated.warnings(), ["value-conflict"]);
}

#[test]
fn two_legacy_values_that_disagree_are_both_held() {
    let migrated = migrate(Model::of_weld(&[("a", "5."), ("WeldA", "6.")]), "");
    assert_eq!((migrated.weld("W"), migrated.warnings()), (json!({}), vec!["value-conflict".to_owned()]));
    assert_eq!(migrated.sets("W")["Legacy_Pset_Weld"].as_object().unwrap().len(), 2);
}

#[test]
fn loose_values_convert_only_where_that_is_exact() {
    let good = [
        ("a", "'4,5'"),
        ("z", "'1/4\"'"),
        ("Intermittent", "'Yes'"),
        ("Process", "'135'"),
        ("n", "3."),
        ("c", "$"),
    ];
    let migrated = migrate(Model::of_weld(&good), "");
    let expected = json!({THROAT: 4.5, "WeldLegLength": 6.35, "Intermittent": true, "Process": 135, "NumberOfWeldElements": 3});
    assert_eq!((migrated.weld("W"), migrated.warnings()), (expected, vec![]));
    for bad in [
        ("a", "IFCREAL(0.)"),
        ("a", "IFCREAL(-4.)"),
        ("n", "2.5"),
        ("a", "'see drawing'"),
        ("a", "IFCAREAMEASURE(4.)"),
    ] {
        let migrated = migrate(Model::of_weld(&[bad]), "");
        assert_eq!(
            (migrated.weld("W"), migrated.warnings()),
            (json!({}), vec!["value-unusable".to_owned()]),
            "{bad:?}"
        );
        assert!(migrated.sets("W")["Legacy_Pset_Weld"][bad.0].is_string());
    }
}

#[test]
fn lengths_are_in_the_project_unit_unless_they_have_their_own() {
    let mut model = Model::new("IFC2X3");
    let (weld, centimetre) = (model.fastener("W"), model.add("IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.)"));
    let own = model.add(&format!("IFCPROPERTYSINGLEVALUE('z',$,IFCREAL(0.8),{centimetre})"));
    let properties = [model.property("a", "'6 mm'"), model.property("l", "0.05"), own];
    let set = model.set_of("Pset_Weld", &properties);
    model.attach(&weld, &set);
    let migrated = migrate(model.text().replace(".MILLI.", "$"), "");
    assert_eq!(migrated.weld("W"), json!({THROAT: 0.006, "WeldElementLength": 0.05, "WeldLegLength": 0.8}));
    assert!(
        migrated.text.contains(&format!("'WeldLegLength',$,IFCPOSITIVELENGTHMEASURE(0.8),{centimetre})"))
    );
    assert_eq!(migrated.warnings(), NONE);

    let in_metres = migrate(Model::of_weld(&[("a", "5.")]).replace(".MILLI.", "$"), "");
    assert_eq!(
        (in_metres.weld("W"), in_metres.warnings()),
        (json!({THROAT: 5.0}), vec!["size-implausible".to_owned()])
    );
}

#[test]
fn d_is_a_diameter_except_as_the_only_size_of_a_fillet() {
    let fillet = Model::of_weld(&[("Type1", "'Fillet Weld'"), ("d", "6.")]);
    assert_eq!(migrate(&fillet, "").weld("W"), json!({"Type1": "Fillet"}));
    assert_eq!(
        migrate(&fillet, "--assume size=leg").weld("W"),
        json!({"Type1": "Fillet", "WeldLegLength": 6.0})
    );
    assert_eq!(
        migrate(fillet.replace("Fillet", "Spot"), "--assume size=leg").weld("W"),
        json!({"Type1": "Spot", "WeldDiameter": 6.0})
    );
}

#[test]
fn spacing_is_copied_with_a_warning_until_it_is_settled() {
    let input = Model::of_weld(&[("e", "100."), ("l", "50.")]);
    for (flags, spacing, warnings) in [
        ("", 100.0, &["spacing-ambiguous"][..]),
        ("--assume spacing=pitch", 100.0, &[]),
        ("--assume spacing=gap", 150.0, &[]),
    ] {
        let migrated = migrate(&input, flags);
        assert_eq!(migrated.weld("W")["WeldElementSpacing"], spacing);
        assert_eq!(migrated.warnings(), warnings);
    }
    assert_eq!(migrate(Model::of_weld(&[("e", "100.")]), "").warnings(), NONE);
}

#[test]
fn an_unknown_seam_passes_through_with_a_note() {
    let migrated = migrate(Model::of_weld(&[("Type1", "'Peripheral Weld'")]), "");
    assert_eq!(migrated.weld("W"), json!({"Type1": "Peripheral Weld"}));
    assert!(migrated.codes("note").contains(&"label-unknown".into()));
}

#[test]
fn a_tekla_size_goes_by_its_prefix() {
    let unwelded = [("Type2", "'geen'"), ("Size2", "IFCLENGTHMEASURE(0.)")];
    for (prefix, target) in
        [("'a'", THROAT), ("'Z'", "WeldLegLength"), ("'s'", "DeepPenetrationThroatThickness")]
    {
        let migrated =
            tekla(&[("Type1", "'Hoeklas'"), ("Size1", "5."), ("Size prefix1", prefix)], &unwelded, "");
        assert_eq!(
            (migrated.weld("W"), migrated.warnings()),
            (json!({"Type1": "Fillet", target: 5.0}), vec![])
        );
    }
    let foreign = |prefix| {
        tekla(
            &[("Type1", "'Pienahitsi'"), ("Size1", "5."), ("Size prefix1", prefix)],
            &unwelded,
            "--assume size=leg",
        )
    };
    assert_eq!(foreign("'a'").weld("W"), json!({"Type1": "Pienahitsi"}));
    assert_eq!(foreign("''").weld("W"), json!({"Type1": "Pienahitsi"}));
    let groove = tekla(
        &[("Type1", "'V-naad'"), ("Size1", "10."), ("Size prefix1", "''")],
        &unwelded,
        "--assume size=leg",
    );
    assert_eq!((groove.weld("W"), groove.warnings()), (json!({"Type1": "V"}), vec![]));
    assert!(groove.codes("note").contains(&"value-left".into()));
}

#[test]
fn tekla_sides_that_differ_give_no_size() {
    let above = [
        ("Type1", "'Fillet'"),
        ("Size1", "5."),
        ("Size prefix1", "'a'"),
        ("Pitch1", "150."),
        ("Length1", "50."),
    ];
    let below = |size, prefix| {
        [
            ("Type2", "'Fillet'"),
            ("Size2", size),
            ("Size prefix2", prefix),
            ("Pitch2", "150."),
            ("Length2", "50."),
        ]
    };
    let mut expected =
        json!({"Type1": "Fillet", "Type2": "Fillet", "WeldElementSpacing": 150.0, "WeldElementLength": 50.0});
    for different in [below("6.", "'a'"), below("5.", "'z'")] {
        let migrated = tekla(&above, &different, "--assume spacing=gap");
        assert_eq!(
            (migrated.weld("W"), migrated.warnings()),
            (expected.clone(), vec!["sides-differ".to_owned()])
        );
    }
    expected[THROAT] = json!(5.0);
    assert_eq!(tekla(&above, &below("5.", "'a'"), "--assume spacing=gap").weld("W"), expected);
}

#[test]
fn a_set_on_what_is_no_object_is_attached_to_nothing() {
    for record in ["IFCPRESENTATIONSTYLEASSIGNMENT((IFCNULLSTYLE(.NULL.)))", "IFCMATERIAL('S355')"] {
        let mut model = Model::new("IFC2X3");
        let owner = model.add(record);
        model.give(&owner, "Pset_Weld", &[("a", "4.")]);
        for flags in ["", "--assume owner=any"] {
            let migrated = migrate(model.text(), flags);
            assert!(
                migrated.welds().is_empty() && migrated.text.contains("'Pset_FastenerWeld'"),
                "{record} {flags}"
            );
        }
    }
}

#[test]
fn sets_without_a_name_are_merged_without_one() {
    let mut model = Model::new("IFC2X3");
    let weld = model.fastener("W");
    model.give(&weld, "None", &[("One", "1.")]);
    model.give(&weld, "None", &[("Two", "2.")]);
    let text = migrate(model.text().replace("'None'", "$"), "").text;
    let sets: Vec<_> = text.lines().filter(|line| line.contains("IFCPROPERTYSET(")).collect();
    assert!(sets.len() == 1 && !sets[0].contains("''"), "{sets:?}");
}

#[test]
fn a_bolt_is_never_a_weld() {
    let mut model = Model::new("IFC2X3");
    let bolt = model.add("IFCMECHANICALFASTENER('@',#5,'Bolt',$,$,$,$,$,20.,60.)");
    model.give(&bolt, "Pset_Weld", &[("d", "20.")]);
    for flags in ["", "--assume owner=any"] {
        let migrated = migrate(model.text(), flags);
        assert!(migrated.welds().is_empty() && migrated.text.contains("20.,60.,.BOLT.)"), "{flags}");
    }
}
