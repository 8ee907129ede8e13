//! Symbols claim only what is known.

use crate::model::Model;
use crate::scratch::{FRAME, Scratch};

/// The texts of the first symbol, and its markup.
fn symbol(model: &str, flags: &str) -> (String, String) {
    let html =
        Scratch::with("a.ifc", model).run(&format!("schedule a.ifc --format html {flags}")).exits(0).out;
    assert!(html.contains("take the side from the drawing"));
    let svg = html.split_once("<svg").unwrap().1.split_once("</svg>").unwrap().0;
    let texts =
        svg.split("<text").skip(1).map(|text| text.split(['>', '<']).nth(1).unwrap().replace("&#x2f;", "/"));
    (texts.collect::<Vec<_>>().join("|"), svg.to_owned())
}

fn both(properties: &[(&str, &str)]) -> [String; 2] {
    ["iso", "aws"].map(|style| {
        symbol(&Model::of_weld(properties), &format!("--symbols {style} --assume spacing=pitch")).0
    })
}

const FILLET: (&str, &str) = ("Type1", "'Fillet Weld'");

#[test]
fn a_throat_is_never_relabelled_as_a_leg_and_a_fillet_has_one_letter() {
    assert_eq!(both(&[FILLET, ("a", "5.")]), ["a5", "throat 5"]);
    assert_eq!(both(&[FILLET, ("a", "5."), ("z", "7.")]), ["a5", "7"]);
    assert_eq!(both(&[FILLET, ("d", "6.")]), ["6?", "6?"]);
}

#[test]
fn iso_shows_the_gap_and_aws_the_pitch_and_a_plug_has_no_length() {
    assert_eq!(
        both(&[FILLET, ("z", "6."), ("l", "50."), ("e", "200."), ("n", "3.")]),
        ["z6|3 × 50|(150)", "6|50-200|number of welds 3"]
    );
    assert_eq!(
        both(&[("Type1", "'Plug Weld'"), ("d", "20."), ("l", "50."), ("e", "200."), ("n", "3.")]),
        ["d20|3|(200)", "Ø20|200|(3)"]
    );
}

#[test]
fn each_side_has_its_own_size_and_a_groove_its_figures() {
    let mut model = Model::new("IFC2X3");
    let weld = model.weld(
        "W",
        "Tekla Weld Above Line",
        &[("Type1", "'W10'"), ("Size1", "5."), ("Size prefix1", "'a'")],
    );
    model.give(
        &weld,
        "Tekla Weld Below Line",
        &[("Type2", "'W10'"), ("Size2", "8."), ("Size prefix2", "'z'")],
    );
    assert_eq!(symbol(&model.text(), "").0, "a5|z8");
    let html = Scratch::with("a.ifc", FRAME).run("schedule a.ifc --format html").out;
    assert!(
        [">6 (5)</text>", ">45°</text>", "\"all-round\"", "\"solid site\""]
            .iter()
            .all(|part| html.contains(part))
    );
}

#[test]
fn a_model_in_inches_gets_aws_with_one_line_and_fractions() {
    let inch = "IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'inch',#12);\n#12=IFCMEASUREWITHUNIT(IFCRATIOMEASURE(25.4),#13);\n#13=IFCSIUNIT";
    let model = Model::of_weld(&[FILLET, ("z", "0.3125")]).replace("IFCSIUNIT", inch);
    let (texts, svg) = symbol(&model, "");
    assert!(
        texts == "5/16" && !svg.contains("dashed") && symbol(&model, "--symbols iso").1.contains("dashed"),
        "{texts}"
    );
}
