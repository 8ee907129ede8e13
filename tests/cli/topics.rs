//! Questions and changes as BCF topics.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use crate::model::Model;
use crate::scratch::{FRAME, Scratch};

fn members(bytes: &[u8]) -> BTreeMap<String, String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let member = |index| {
        let (mut file, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (file.name().unwrap().to_string(), String::from_utf8_lossy(&bytes).into_owned())
    };
    (0..zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(member).collect()
}

fn markups(bytes: &[u8]) -> Vec<(String, String)> {
    members(bytes).into_iter().filter(|(name, _)| name.ends_with("markup.bcf")).collect()
}

fn unlettered(count: usize) -> String {
    let mut model = Model::new("IFC4");
    (0..count).for_each(|_| drop(model.weld("W", "Pset_Weld", &[("Type1", "'Fillet'"), ("d", "3.")])));
    model.text()
}

#[test]
fn a_question_is_one_topic_which_the_next_revision_updates() {
    let [few, many] = [2, 12]
        .map(|count| Scratch::with("a.ifc", unlettered(count)).run("diff a.ifc --format bcf").exits(0).bytes);
    let ([(guid, _)], [(same, markup)]) = (&markups(&few)[..], &markups(&many)[..]) else { panic!() };
    assert!(
        guid == same && markup.contains("<Title>12 fillets of size 3: throat or leg?</Title>"),
        "{markup}"
    );
    assert!(markup.contains("Map numbers: Other/1, ") && markup.contains("--assume size=throat"), "{markup}");
    let views = members(&many).into_iter().filter(|(name, _)| name.ends_with(".bcfv"));
    let selected: Vec<_> = views
        .map(|(_, view)| view.split("</Selection>").next().unwrap().matches("<Component ").count())
        .collect();
    assert_eq!(selected, [1, 1, 1, 1, 1, 1, 1, 1, 1, 12]);
}

#[test]
fn every_command_writes_the_same_archive_and_overwrites_nothing() {
    let scratch = Scratch::with("a.ifc", FRAME);
    scratch.run("diff a.ifc -o d.bcf").exits(0);
    scratch.run("check a.ifc -o c.bcfzip").exits(1);
    scratch.run("migrate a.ifc --report m.bcf").exits(0);
    assert!(
        scratch.read("d.bcf") == scratch.read("c.bcfzip") && scratch.read("d.bcf") == scratch.read("m.bcf")
    );
    for command in [
        "diff a.ifc -o d.bcf",
        "compare a.ifc a.ifc -o d.bcf",
        "check a.ifc -o a.ifc --format json --force",
        "diff a.ifc -o d.pdf",
    ] {
        scratch.run(command).exits(2);
    }
    assert!(scratch.run("compare a.ifc a.ifc -o d.bcf --force").exits(0).out.contains("No weld differs"));
    assert_eq!((markups(&scratch.read("d.bcf")), scratch.text("a.ifc").as_str()), (vec![], FRAME));
}

#[test]
fn a_fault_of_the_file_has_no_viewpoint_and_a_models_text_stays_text() {
    let scratch = Scratch::with("a.ifc", Model::of_weld(&[("a", r"'</Description>\X\01&'")]));
    let markup = markups(&scratch.run("diff a.ifc --format bcf").exits(0).bytes).remove(0).1;
    assert!(markup.contains(r"&lt;/Description&gt;\u{1}&amp;"), "{markup}");
    scratch.write("a.ifc", "not a model");
    let failed = members(&scratch.run("diff a.ifc --format bcf").exits(2).bytes);
    assert!(
        failed.len() == 3 && failed.values().any(|text| text.contains("TopicType=\"Error\"")),
        "{failed:?}"
    );
}

fn guids(scratch: &Scratch, command: &str) -> Vec<String> {
    let ran = scratch.run(&format!("{command} --format bcf"));
    let guids: Vec<_> = markups(&ran.bytes).into_iter().map(|(name, _)| name).collect();
    assert!(!guids.is_empty(), "{}", ran.err);
    guids
}

#[test]
fn each_viewpoint_has_a_snapshot_and_shows_only_its_weld_and_their_parts_on_the_map_too() {
    let all = members(&Scratch::with("a.ifc", FRAME).run("diff a.ifc --format bcf").exits(0).bytes);
    let (name, markup) = all.iter().find(|(name, _)| name.ends_with("markup.bcf")).unwrap();
    let folder = name.strip_suffix("markup.bcf").unwrap();
    let snapshots: Vec<_> =
        markup.split("<Snapshot>").skip(1).map(|rest| rest.split_once('<').unwrap().0).collect();
    assert_eq!((snapshots.len(), snapshots[0], all.contains_key(folder)), (2, "snapshot.png", true));
    assert!(snapshots.iter().all(|snapshot| all[&format!("{folder}{snapshot}")].contains("PNG")));
    let (_, view) =
        all.iter().find(|(name, _)| name.ends_with(".bcfv") && !name.ends_with("viewpoint.bcfv")).unwrap();
    let (_, visible) = view.split_once("<Visibility DefaultVisibility=\"false\">").unwrap();
    assert_eq!(visible.matches("<Component ").count(), 3, "{view}");
}

#[test]
fn a_question_keeps_its_guid_in_another_unit_and_not_in_another_project() {
    let of_model = |model: String| guids(&Scratch::with("a.ifc", model), "diff a.ifc");
    let in_metres = unlettered(1).replace(".MILLI.", "$").replace("(3.)", "(0.003)");
    assert_eq!(of_model(unlettered(1)), of_model(in_metres));
    assert_ne!(of_model(unlettered(1)), of_model(unlettered(1).replace("(3.)", "(4.)")));
    assert_ne!(of_model(unlettered(1)), of_model(unlettered(1).replace("IFCPROJECT('0", "IFCPROJECT('1")));
}

#[test]
fn each_comparison_makes_topics_of_its_own() {
    let scratch = Scratch::with("a.ifc", unlettered(1));
    scratch.write("b.ifc", unlettered(2));
    scratch.write("c.ifc", unlettered(3));
    assert_ne!(guids(&scratch, "compare a.ifc b.ifc"), guids(&scratch, "compare b.ifc c.ifc"));
    assert_eq!(guids(&scratch, "compare a.ifc b.ifc"), guids(&scratch, "compare a.ifc b.ifc"));
}
