//! `reweld weldmap`. `cargo test --features map` runs all of these.

use crate::scratch::{FRAME, Scratch};

#[cfg(not(feature = "map"))]
#[test]
fn a_build_without_the_map_says_how_to_get_it() {
    assert!(Scratch::with("a.ifc", FRAME).run("weldmap a.ifc").exits(2).err.contains("--features map"));
}

#[cfg(feature = "map")]
mod drawn {
    use super::*;
    use crate::model::Model;
    use crate::schedule::rows;

    fn values<'h>(html: &'h str, attribute: &str) -> Vec<&'h str> {
        html.split(attribute).skip(1).map(|rest| rest.split('"').nth(1).unwrap()).collect()
    }

    fn map(model: &str) -> (String, String) {
        let scratch = Scratch::with("a.ifc", model);
        let ran = scratch.run("weldmap a.ifc").exits(0);
        (scratch.text("a.weldmap.html"), ran.err)
    }

    #[test]
    fn each_mark_has_a_sheet_whose_balloons_have_the_schedules_numbers() {
        let ((html, _), schedule) = (map(FRAME), rows(FRAME, ""));
        assert_eq!(values(&html, " data-sheet="), ["B1", "C1", "B1 + C1"]);
        assert_eq!(values(&html, " data-ids=").join(" ").split(' ').count(), 22);
        let mut balloons = 0;
        for sheet in html.split(" data-sheet=\"").skip(1) {
            for balloon in sheet.split(" data-weld=\"").skip(1) {
                let row = schedule.iter().find(|row| balloon.starts_with(&row["GlobalId"])).unwrap();
                let number = balloon.split("</text>").next().unwrap().rsplit('>').next().unwrap();
                assert_eq!(row["Map number"], format!("{}/{number}", sheet.split('"').next().unwrap()));
                balloons += 1;
            }
        }
        assert_eq!((balloons, html.matches("do not weld yet").count()), (9, 1));
    }

    #[test]
    fn assemblies_of_one_mark_whose_welds_differ_get_sheets_of_their_own() {
        let model = FRAME.replacen("$,'B1',", "$,'C1',", 1);
        let (html, said) = map(&model);
        assert!(values(&html, " data-sheet=").contains(&"C1 (2)") && said.contains("mark-differs"), "{said}");
        Scratch::with("a.ifc", model).run("weldmap a.ifc --assume size=modelled --strict").exits(1);
    }

    #[test]
    fn a_part_that_cannot_be_meshed_is_named_and_a_weld_with_no_shape_has_no_balloon() {
        let (html, _) = map(&FRAME.replace("IFCISHAPEPROFILEDEF", "IFCVENDORPROFILE"));
        assert!(html.contains("can be read: Beam [b1].") && values(&html, " data-weld=").len() == 9);
        let (html, _) = map(&Model::of_weld(&[("a", "4.")]));
        assert!(html.contains("not drawn") && html.contains(">a4</text>") && !html.contains(" data-weld="));
    }
}
