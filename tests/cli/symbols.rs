//! Symbols claim only what is known.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reweld::{Layout, Options, Schedule, ScheduleFormat, Symbols};

use crate::model::{Model, THROAT_ABOVE};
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
    let model = Model::of_double_fillet(THROAT_ABOVE, &[("Size2", "8."), ("Size prefix2", "'z'")]);
    assert_eq!(symbol(&model.text(), "").0, "a5|z8");
    let html = Scratch::with("a.ifc", FRAME).run("schedule a.ifc --format html").exits(0).out;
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

fn tekla(above: &[(&str, &str)]) -> [String; 2] {
    let mut model = Model::new("IFC2X3");
    let weld = model.weld("W", "Tekla Weld Above Line", above);
    model.give(&weld, "Tekla Weld Common", &[("Reference text", "'CJP'")]);
    ["iso", "aws"].map(|style| symbol(&model.text(), &format!("--symbols {style}")).0)
}

#[test]
fn a_throat_and_a_leg_that_say_the_same_show_as_the_rounder() {
    assert_eq!(both(&[FILLET, ("a", "4."), ("z", "8.")]), ["a4 z8", "8|throat 4"]);
    assert_eq!(both(&[FILLET, ("a", "4.24"), ("z", "6.")]), ["z6", "6"]);
    assert_eq!(both(&[FILLET, ("a", "4."), ("z", "5.66")]), ["a4", "throat 4"]);
}

#[test]
fn staggered_is_on_both_sides_and_s_is_where_its_seam_has_it() {
    let staggered =
        [FILLET, ("z", "6."), ("l", "50."), ("e", "200."), ("Intermittent", ".T."), ("Staggered", ".T.")];
    assert_eq!(both(&staggered), ["z6|50|(150)|z6|50|(150)", "6|50-200|6|50-200"]);
    assert_eq!(both(&[("Type1", "'Plug'"), ("d", "20."), ("s", "6.")]), ["d20|6", "Ø20|6"]);
    assert_eq!(both(&[("Type1", "'Surfacing'"), ("s", "3.")]), ["s3", "3"]);
    assert_eq!(
        both(&[("Type1", "'V'"), ("Type2", "'Fillet'"), ("s", "9."), ("z", "6.")]),
        ["s9|z6", "(9)|6"]
    );
}

#[test]
fn a_tekla_weld_has_its_finish_its_reference_and_its_angle_in_degrees() {
    assert_eq!(tekla(&[("Type1", "'W11'"), ("Size1", "20.")]), ["d20|CJP", "Ø20|CJP"]);
    assert_eq!(tekla(&[("Type1", "'W14'"), ("Size1", "20.")]), ["c20|CJP", "20|CJP|Slot"]);
    assert_eq!(tekla(&[("Type1", "'W18'"), ("Size1", "8.")])[1], "8|CJP|Bevel with fillet");
    let groove = [
        ("Type1", "'W3'"),
        ("Size1", "8."),
        ("Finish1", "'Grind'"),
        ("Weld angle1", "IFCPLANEANGLEMEASURE(1.047)"),
    ];
    assert_eq!(tekla(&groove), ["8|60°|CJP|finish: grind", "8|60°|G|CJP"]);
}

/// Each set's properties that a welder needs, with the values that they may have.
const NEEDED: [(&str, &str, &[&str]); 14] = [
    (ABOVE, "Type1", &["'W10'", "'W3'", "'W4'", "'W14'", "'W11'", "'W18'", "'W23'", "'W24'", "'W25'"]),
    (ABOVE, "Size1", &["4.", "8."]),
    (ABOVE, "Fill type1", &["'None'", "'Flush'", "'Convex'", "'Concave'"]),
    (ABOVE, "Finish1", &["'None'", "'Grind'", "'Machine'", "'Chip'", "'Smooth transition'"]),
    (ABOVE, "Weld angle1", &["0.", "45.", "60."]),
    (ABOVE, "Root opening1", &["0.", "2.", "3."]),
    (ABOVE, "Root face thickness1", &["0.", "2.", "3."]),
    (ABOVE, "Effective throat1", &["0.", "3.", "5."]),
    (ABOVE, "Pitch1", &["0.", "150.", "200."]),
    (ABOVE, "Increment count1", &["0.", "2.", "3."]),
    ("Tekla Weld Common", "Edge/Around", &["'Edge'", "'Around'"]),
    ("Tekla Weld Common", "Assembly type", &["'Workshop'", "'Site'"]),
    ("Tekla Weld Common", "Reference text", &["''", "'CJP'", "'PJP'"]),
    ("Pset_Weld", "s", &["$", "5.", "6."]),
];
const ABOVE: &str = "Tekla Weld Above Line";

/// The drawing alone, without its title.
fn drawn(picks: [usize; 14], symbols: Symbols) -> String {
    let mut model = Model::new("IFC2X3");
    let weld = model.fastener("W");
    let all: Vec<_> = NEEDED
        .iter()
        .zip(picks)
        .map(|(&(set, name, values), pick)| (set, (name, values[pick % values.len()])))
        .collect();
    for own in all.chunk_by(|one, next| one.0 == next.0) {
        let more = [("Size prefix1", "'z'"), ("Length1", "50.")].into_iter().filter(|_| own[0].0 == ABOVE);
        model.give(&weld, own[0].0, &own.iter().map(|(_, value)| *value).chain(more).collect::<Vec<_>>());
    }
    let (mut layout, mut html) = (Layout::default(), Vec::new());
    layout.symbols = Some(symbols);
    let schedule = Schedule::read("a.ifc", model.text().as_bytes(), &Options::default()).unwrap();
    schedule.write(ScheduleFormat::Html, &layout, &mut html).unwrap();
    let html = String::from_utf8(html).unwrap();
    html.split_once("<svg")
        .unwrap()
        .1
        .split_once("</svg>")
        .unwrap()
        .0
        .split_once("</title>")
        .unwrap()
        .1
        .to_owned()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn welds_that_differ_never_get_one_symbol(one in prop::array::uniform14(0..180usize), changes in prop::collection::btree_map(0..14usize, 0..180usize, 1..3), is_aws: bool) {
        let (mut other, symbols) = (one, if is_aws { Symbols::Aws } else { Symbols::Iso });
        changes.iter().for_each(|(&at, step)| other[at] += 1 + step % (NEEDED[at].2.len() - 1));
        prop_assert_ne!(drawn(one, symbols), drawn(other, symbols));
    }
}

#[test]
fn a_size_stays_on_its_own_side_and_in_its_own_place_whatever_is_in_doubt() {
    let sides = |below: &[_]| symbol(&Model::of_double_fillet(THROAT_ABOVE, below).text(), "").0;
    assert_eq!(sides(&[("Size2", "8.")]), "a5|8?");
    assert_eq!(sides(&[]), "a5|?|other side: no size given");
    // The letter of these sizes is known, and only their value is in doubt.
    let with_bar = |values: &[_]| {
        symbol(&crate::witnesses::shaped(values, "Body", |model| crate::solids::brep(model, 6.0, 90.0)), "").0
    };
    assert_eq!([with_bar(&[FILLET, ("z", "9.")]), with_bar(&[FILLET])], ["z9?", "z6?"]);
    assert_eq!(both(&[FILLET]), ["?|no size given"; 2]);
}

#[test]
fn the_one_size_of_a_stud_is_its_diameter_and_that_of_a_seam_weld_its_width() {
    let first_text =
        |seam| tekla(&[("Type1", seam), ("Size1", "12.")])[0].split('|').next().unwrap().to_owned();
    assert_eq!(["'Stud'", "'Seam'"].map(first_text), ["d12", "c12"]);
}
