//! Kinds of trouble that were met in public files and bug reports.

use crate::model::{Model, framed};
use crate::scratch::{BRACKET, DEFINITION, SHOP, Scratch, migrate};

#[test]
fn both_draft_forms_of_a_face_set_are_mended() {
    for (tail, codes) in
        [("((1,1,1))", &["value-dropped"][..]), ("((1,1,1)),$", &["record-invalid", "value-dropped"])]
    {
        let records = format!(
            "#20=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.)));\n#21=IFCTRIANGULATEDFACESET(#20,((0.,0.,1.)),$,((1,2,3)),{tail});\n"
        );
        let migrated = migrate(framed("IFC4", &records), "");
        assert!(migrated.text.contains("#21=IFCTRIANGULATEDFACESET(#20,$,$,((1,2,3)),$);"));
        assert_eq!(migrated.warnings(), codes);
    }
}

#[test]
fn a_list_of_the_wrong_size_and_a_star_that_is_not_derived_get_a_warning() {
    for (record, cause) in
        [("IFCMATERIALLIST(())", "at least 1 IfcMaterial"), ("IFCMATERIAL('S355',*,$)", "Description has *")]
    {
        let migrated = migrate(framed("IFC4", &format!("#20={record};\n")), "");
        assert!(
            migrated.warnings() == ["record-invalid"] && migrated.report.to_string().contains(cause),
            "{}",
            migrated.report
        );
    }
}

#[test]
fn two_slashes_are_called_a_comment() {
    for place in ["DATA;", "HEADER;"] {
        let scratch = Scratch::with("a.ifc", BRACKET.replacen(place, &format!("{place}\n// checked"), 1));
        assert!(scratch.run("diff a.ifc").exits(2).err.contains("no comment that starts with `//`"));
    }
}

#[test]
fn a_byte_order_mark_goes_only_with_an_upgrade_of_ascii() {
    let has_mark =
        |model: &str, flags| migrate(format!("\u{FEFF}{model}"), flags).bytes.starts_with(b"\xEF\xBB\xBF");
    assert!(
        !has_mark(BRACKET, "")
            && has_mark(BRACKET, "--keep-schema")
            && has_mark(&BRACKET.replace("'W1'", "'Wé'"), "")
    );
    assert!(
        migrate(format!("\u{FEFF}{BRACKET}"), "")
            .codes("note")
            .contains(&"byte-order-mark-removed".to_owned())
    );
    assert!(migrate(SHOP, "").text.starts_with("ISO-10303-21;"));
}

#[test]
fn two_standard_sets_that_became_one_are_merged() {
    let mut model = Model::new("IFC4");
    let owner = model.element("IFCBEAM", "B", "$");
    model.give(&owner, "Pset_ThermalLoadAggregate", &[("TotalCoolingLoad", "IFCPOWERMEASURE(2.)")]);
    model.give(
        &owner,
        "Pset_ThermalLoadDesignCriteria",
        &[("OccupancyDiversity", "IFCPOSITIVERATIOMEASURE(1.)")],
    );
    let sets = migrate(model.text(), "").sets("B");
    assert_eq!(
        (sets.as_object().unwrap().len(), sets["Pset_ThermalLoad"].as_object().unwrap().len()),
        (1, 2)
    );
}

#[test]
fn a_template_gets_the_classes_and_types_of_its_stamp() {
    let records = "#20=IFCSIMPLEPROPERTYTEMPLATE('0000000000000000000020',$,'NumberOfGangs',$,.P_SINGLEVALUE.,'IfcInteger',$,$,$,$,$,$);\n\
        #21=IFCPROPERTYSETTEMPLATE('0000000000000000000021',$,'Pset_JunctionBoxTypeCommon',$,$,'IfcWindowStyle, IfcBuildingElement,IfcNoSuchThing',(#20));\n";
    let migrated = migrate(framed("IFC4", records), "");
    assert!(
        migrated.text.contains("'IfcCountMeasure'")
            && migrated.text.contains("'IfcWindowType, IfcBuiltElement,IfcNoSuchThing'")
    );
    assert_eq!(migrated.warnings(), ["definition-outdated"]);
}

#[test]
fn a_definition_gets_the_classes_and_types_of_its_stamp() {
    let definition = "<PropertySetDef><IfcVersion version=\"IFC4\"/><Name>Pset_Acme</Name><ApplicableClasses><ClassName>IfcBeamStandardCase</ClassName></ApplicableClasses>\
        <PropertyDefs><PropertyDef><Name>Gangs</Name><PropertyType><TypePropertySingleValue><DataType type=\"IfcInteger\"/></TypePropertySingleValue></PropertyType></PropertyDef></PropertyDefs></PropertySetDef>";
    let scratch = Scratch::with("d.xml", definition);
    scratch.write("m.toml", "format = 1\n[[set]]\nfrom = 'Pset_Acme'\nto = 'Pset_JunctionBoxTypeCommon'\nproperties.Gangs = 'NumberOfGangs'\n");
    scratch.run("migrate d.xml -o e.xml --mapping m.toml").exits(0);
    assert!(
        scratch.text("e.xml").contains("<ClassName>IfcBeam</ClassName>")
            && scratch.text("e.xml").contains("\"IfcCountMeasure\"")
    );
}

#[test]
fn a_text_that_describes_the_gap_is_named() {
    let gap = "<PropertyDef><Name>e</Name><Definition>The gap between elements.</Definition></PropertyDef></PropertyDefs>";
    let definition = DEFINITION.replace("</PropertyDefs>", gap);
    assert!(
        Scratch::with("d.xml", definition).run("diff d.xml").exits(0).out.contains("note[text-outdated]")
    );
}

#[test]
fn objects_that_share_a_global_id_get_sets_that_do_not() {
    let twin = |number| {
        format!(
            "#{number}=IFCREINFORCINGBAR('0000000000000000000020',#5,'R',$,$,$,$,$,$,12.,113.,$,.MAIN.,$);\n#{number}0=IFCRAMP('0000000000000000000020',#5,'R',$,'Own',$,$,$,.SPIRAL_RAMP.);\n#{number}1=IFCCHAMFEREDGEFEATURE('0000000000000000000020',#5,'C',$,$,$,$,$,10.,2.,3.);\n"
        )
    };
    let text = migrate(framed("IFC2X3", &(twin(20) + &twin(21))), "").text;
    let ids: Vec<_> = text
        .lines()
        .filter_map(|line| line.split_once("IFCPROPERTYSET('"))
        .map(|(_, rest)| &rest[..22])
        .collect();
    assert!(
        ids.len() >= 2 && ids.iter().collect::<std::collections::BTreeSet<_>>().len() == ids.len(),
        "{text}"
    );
}
