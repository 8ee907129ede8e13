//! The same model gives the same result, however it was saved.

use std::io::{Cursor, Read, Write};

use serde_json::json;

use crate::model::Model;
use crate::scratch::{BINARY, BRACKET, Ran, SHOP, Scratch, migrate};

/// A way to save a text.
pub type Form<'f> = &'f dyn Fn(&str) -> Vec<u8>;

pub fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn gzipped(content: &[u8]) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzip.write_all(content).unwrap();
    gzip.finish().unwrap()
}

pub fn member(zip: &[u8], name: &str) -> String {
    std::io::read_to_string(zip::ZipArchive::new(Cursor::new(zip)).unwrap().by_name(name).unwrap()).unwrap()
}

#[test]
fn the_output_keeps_the_encoding_and_the_line_ends() {
    let expected = migrate(BRACKET, "").text;
    let forms: [Form; 6] = [
        &|text| text.replace('\n', "\r\n").into_bytes(),
        &|text| text.replace('\n', "\r").into_bytes(),
        &|text| text.replace('\n', "").into_bytes(),
        &|text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        &|text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        &|text| format!("/* ; ' #12= */\n{text}\0\0\x1a  ").into_bytes(),
    ];
    for (number, form) in forms.into_iter().enumerate() {
        assert!(migrate(form(BRACKET), "").bytes == form(&expected), "form {number}");
    }
}

#[test]
fn spelling_does_not_change_the_weld_values() {
    let expected = migrate(BRACKET, "").welds();
    let wrapped = |width| {
        BRACKET
            .replace("/* Synthetic", "\n/* Synthetic")
            .lines()
            .flat_map(|line| {
                let pieces = line.as_bytes().chunks(if line.starts_with('#') { width } else { 999 });
                pieces.map(|piece| format!("{}\r\n", String::from_utf8_lossy(piece)))
            })
            .collect::<String>()
    };
    let mut backwards: Vec<_> = BRACKET.lines().collect();
    let data = backwards.iter().position(|line| line.starts_with('#')).unwrap()..backwards.len() - 2;
    backwards[data].reverse();
    for (number, form) in [
        wrapped(7),
        wrapped(31),
        BRACKET.replace("=IFC", " =\tifc").replace(",$", " , $ ").replace(");", " ) ;"),
        BRACKET.replace(",#", ",/* ;'#12= */#"),
        BRACKET.replace('#', "#7000000000"),
        BRACKET.replace("\n#100=", "\nENDSEC;\nDATA;\n#100="),
        BRACKET.replace("'IFC2X3'", "'IFC2x3_TC1'"),
        BRACKET.replace("'Steel'", "'it''s; #12=X(); /* C:\\dir\\'"),
    ]
    .into_iter()
    .enumerate()
    {
        assert_eq!(migrate(form, "").welds(), expected, "form {number}");
    }
    assert!(migrate(backwards.join("\n"), "").welds().iter().rev().eq(&expected));
}

#[test]
fn names_keep_their_bytes_and_are_shown_readably() {
    let names: [(&[u8], &str); 11] = [
        ("Stütze".as_bytes(), "Stütze"),
        (b"St\xFCtze \x80", "Stütze €"),
        (b"\x97\x6E\x90\xDA\x95\x94", "溶接部"),
        (br"St\X\FCtze", "Stütze"),
        (br"\X2\00FC6EB6\X0\", "ü溶"),
        (br"\X4\0001F525\X0\", "🔥"),
        (br"St\S\|tze", "Stütze"),
        (br"\PE\\S\0", "А"),
        (br"\S\'1", "§1"),
        (br"\S\''1", "§1"),
        (br"C:\welds\X2\zz", r"C:\welds\X2\zz"),
    ];
    let model = Model::of_weld(&[("a", "4.")]);
    let (before, after) = model.split_once("'W'").unwrap();
    for (stored, shown) in names {
        let migrated = migrate([before.as_bytes(), b"'", stored, b"'", after.as_bytes()].concat(), "");
        assert_eq!(migrated.weld(shown), json!({"NominalThroatThickness": 4.0}));
        assert!(migrated.bytes.windows(stored.len()).any(|window| window == stored), "{shown}");
    }
}

#[test]
fn an_archive_comes_out_as_the_same_kind_with_its_other_members() {
    let expected = migrate(BRACKET, "").text;
    let others = [("__MACOSX/._a.ifc", "\0\x05\x16\x07"), ("notes/readme.txt", "Rev B")];
    let members = [
        (others[0].0, others[0].1.as_bytes()),
        ("a.ifc", BRACKET.as_bytes()),
        (others[1].0, others[1].1.as_bytes()),
    ];
    let output = migrate(zipped(&members), "").bytes;
    assert_eq!(member(&output, "a.ifc"), expected);
    assert!(others.iter().all(|&(name, content)| member(&output, name) == content));

    let (output, mut text) = (migrate(gzipped(BRACKET.as_bytes()), "").bytes, String::new());
    flate2::read::GzDecoder::new(&output[..]).read_to_string(&mut text).unwrap();
    assert_eq!(text, expected);
}

#[test]
fn ifcxml_of_ifc4_is_written_as_step() {
    let scratch = Scratch::with("shop.ifcXML", SHOP);
    assert!(scratch.run("migrate shop.ifcXML").exits(0).out.contains("the output is STEP"));
    let migrated = migrate(scratch.read("shop.ifc4x3.ifc"), "");
    assert_eq!(migrated.weld("W1 Stütze"), json!({"Type1": "Fillet", "NominalThroatThickness": 4.5}));
    assert!(scratch.run("migrate shop.ifcXML --in-place").exits(2).err.contains("STEP"));
    assert_eq!(
        member(&migrate(zipped(&[("shop.ifcxml", SHOP.as_bytes())]), "").bytes, "shop.ifc"),
        migrated.text
    );
}

#[test]
fn ifcxml_in_a_code_page_warns_unless_it_declares_that() {
    let latin = |xml: &str| xml.chars().map(|character| character as u8).collect::<Vec<_>>();
    for (xml, warnings) in [
        (SHOP, &["weld-unmapped", "encoding-guessed"][..]),
        (&SHOP.replace("UTF-8", "ISO-8859-1"), &["weld-unmapped"]),
    ] {
        let migrated = migrate(latin(xml), "");
        assert_eq!(migrated.weld("W1 Stütze")["Type1"], "Fillet");
        assert_eq!(migrated.warnings(), warnings);
    }
}

#[test]
fn a_comma_in_ifcxml_is_read_only_where_it_can_be_nothing_but_a_decimal_sign() {
    let with = |record: &str| SHOP.replacen("</ifcXML>", &format!("{record}</ifcXML>"), 1);
    let circle =
        |radius| with(&format!(r#"<IfcCircleProfileDef id="i900" ProfileType="area" Radius="{radius}"/>"#));
    for (radius, read) in [("0,125", "0.125"), ("12,5", "12.5"), ("1250,125", "1250.125")] {
        let migrated = migrate(circle(radius), "");
        assert!(migrated.text.contains(&format!("#900=IFCCIRCLEPROFILEDEF(.AREA.,$,$,{read});")), "{radius}");
        assert!(migrated.warnings().contains(&"decimal-comma".into()));
    }
    let point = with(r#"<IfcCartesianPoint id="i900" Coordinates="0,5 1,5"/>"#);
    for xml in [circle("1,250"), circle("-100,250"), circle("1,2,5"), circle("1.250,5"), point] {
        assert!(Scratch::with("a.ifcxml", xml).run("diff a.ifcxml").exits(2).err.contains("is no value of"));
    }
}

#[test]
fn ifcxml_of_ifc2x3_gives_what_its_step_twin_does() {
    let history = "<OwnerHistory><IfcOwnerHistory xsi:nil='true' ref='i5'/></OwnerHistory>";
    let xml = format!(
        "<ex:iso_10303_28 xmlns:ex='urn:iso.org:standard:10303:part(28):version(2):xmlschema:common'
           xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'><uos xmlns='http://www.iai-tech.org/ifcXML/IFC2x3/FINAL'>
         <IfcFastener id='i20'><GlobalId>0000000000000000000020</GlobalId>{history}<Name>W</Name></IfcFastener>
         <IfcPropertySet id='i22'><GlobalId>0000000000000000000022</GlobalId>{history}<Name>Pset_Weld</Name>
           <HasProperties ex:cType='set'><IfcPropertySingleValue id='i21'><Name>a</Name>
             <NominalValue><IfcPositiveLengthMeasure>4</IfcPositiveLengthMeasure></NominalValue>
           </IfcPropertySingleValue></HasProperties></IfcPropertySet>
         <IfcRelDefinesByProperties id='i23'><GlobalId>0000000000000000000023</GlobalId>{history}
           <RelatedObjects ex:cType='set'><IfcFastener xsi:nil='true' ref='i20'/></RelatedObjects>
           <RelatingPropertyDefinition><IfcPropertySet xsi:nil='true' ref='i22'/></RelatingPropertyDefinition>
         </IfcRelDefinesByProperties></uos></ex:iso_10303_28>"
    );
    let own = |text: String| text[text.find("#20=").unwrap()..].to_owned();
    assert_eq!(own(migrate(xml, "").text), own(migrate(Model::of_weld(&[("a", "4.")]), "").text));
}

#[test]
fn any_name_will_do_and_the_input_may_be_read_only() {
    let scratch = Scratch::with("Проект 1/梁 A.IFC", BRACKET);
    let mut permissions = scratch.path("Проект 1/梁 A.IFC").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(scratch.path("Проект 1/梁 A.IFC"), permissions).unwrap();
    Ran::of(scratch.command(BINARY).args(["migrate", "Проект 1/梁 A.IFC"])).exits(0);
    assert!(!scratch.path("Проект 1/梁 A.ifc4x3.IFC").metadata().unwrap().permissions().readonly());
}

#[cfg(unix)]
#[test]
fn named_pipes_are_read_and_written() {
    let scratch = Scratch::bracket();
    scratch
        .shell("mkfifo from to; cat a.ifc > from & cat to > b.ifc & reweld migrate from -o to; wait")
        .exits(0);
    assert_eq!(scratch.text("b.ifc"), migrate(BRACKET, "").text);
}

#[test]
fn a_closed_pipe_is_quiet() {
    let scratch = Scratch::bracket();
    for arguments in [
        "diff a.ifc",
        "diff a.ifc --format json",
        "diff a.ifc --format csv",
        "explain",
        "completions bash",
        "man",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(
            Ran::of(scratch.command(BINARY).args(arguments.split(' ')).stdout(writer)).exits(0).err,
            "",
            "{arguments}"
        );
    }
}
