//! `--assume size=modelled`, and lengths and volumes from a weld's own shape.

use serde_json::json;

use crate::model::Model;
use crate::schedule::rows;
use crate::scratch::{FRAME, Scratch, migrate};

/// The corners of a bar 100 long at its root, with mitred ends, whose legs meet at this angle.
fn corners(leg: f64, degrees: f64) -> Vec<String> {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let section = [(0.0, 0.0, 0.0), (leg, 0.0, 5.0), (leg * cos, leg * sin, 0.0)];
    let end = |at: f64, sense: f64| {
        section.map(|(x, y, mitre)| format!("({x:.6},{y:.6},{:.1})", at + sense * mitre))
    };
    [end(0.0, -1.0), end(100.0, 1.0)].concat()
}

const FACES: [&[usize]; 5] = [&[1, 3, 2], &[4, 5, 6], &[1, 2, 5, 4], &[2, 3, 6, 5], &[3, 1, 4, 6]];

pub fn brep(model: &mut Model, leg: f64, degrees: f64) -> String {
    let points: Vec<_> = corners(leg, degrees)
        .iter()
        .map(|corner| model.add(&format!("IFCCARTESIANPOINT({corner})")))
        .collect();
    let faces = FACES.map(|face| {
        let ring = model.add(&format!(
            "IFCPOLYLOOP(({}))",
            face.iter().map(|at| &*points[at - 1]).collect::<Vec<_>>().join(",")
        ));
        let bound = model.add(&format!("IFCFACEOUTERBOUND({ring},.T.)"));
        model.add(&format!("IFCFACE(({bound}))"))
    });
    let shell = model.add(&format!("IFCCLOSEDSHELL(({}))", faces.join(",")));
    model.add(&format!("IFCFACETEDBREP({shell})"))
}

fn face_set(model: &mut Model, leg: f64) -> String {
    let points = model.add(&format!("IFCCARTESIANPOINTLIST3D(({}))", corners(leg, 90.0).join(",")));
    let triangles = FACES
        .iter()
        .flat_map(|face| face[1..].windows(2).map(|pair| format!("({},{},{})", face[0], pair[0], pair[1])));
    model.add(&format!(
        "IFCTRIANGULATEDFACESET({points},$,.T.,({}),$)",
        triangles.collect::<Vec<_>>().join(",")
    ))
}

pub fn doubled(model: &mut Model, item: &str) -> String {
    let shape = model.add(&format!("IFCSHAPEREPRESENTATION(#8,'Body','Brep',({item}))"));
    let map = model.add(&format!("IFCREPRESENTATIONMAP(#7,{shape})"));
    let operator = model.add("IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#6,2.,$)");
    model.add(&format!("IFCMAPPEDITEM({map},{operator})"))
}

/// A fillet of size 6 with no letter, whose shape has these items.
fn weld(identifier: &str, items: impl Fn(&mut Model) -> String) -> String {
    let mut model = Model::new("IFC4");
    let items = items(&mut model);
    let body = model.add(&format!("IFCSHAPEREPRESENTATION(#8,'{identifier}','Brep',({items}))"));
    let shape = model.add(&format!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"));
    let weld = model.add(&format!("IFCFASTENER('@',#5,'W',$,$,$,{shape},$,$)"));
    model.give(&weld, "Pset_Weld", &[("Type1", "'Fillet Weld'"), ("d", "6.")]);
    model.text()
}

#[test]
fn the_solid_says_whether_a_size_is_the_throat_or_the_leg() {
    let [throat, leg] =
        ["NominalThroatThickness", "WeldLegLength"].map(|letter| json!({"Type1": "Fillet", letter: 6.0}));
    let (open, root_two) = (json!({"Type1": "Fillet"}), 2f64.sqrt());
    for (number, (model, expected)) in [
        (weld("Body", |model| brep(model, 6.0 * root_two, 90.0)), &throat),
        (weld("Body", |model| brep(model, 6.0, 90.0)), &leg),
        // At 120° the throat is half the leg.
        (weld("Body", |model| brep(model, 12.0, 120.0)), &throat),
        (weld("Body", |model| face_set(model, 6.0)), &leg),
        (
            weld("Body", |model| {
                let half = face_set(model, 3.0);
                doubled(model, &half)
            }),
            &leg,
        ),
        (weld("Body", |model| brep(model, 6.1, 90.0)), &open),
        (weld("Body", |model| [brep(model, 6.0, 90.0), face_set(model, 6.0 * root_two)].join(",")), &open),
        (weld("Body", |model| [brep(model, 6.0, 90.0), model.add("IFCSPHERE(#7,6.)")].join(",")), &open),
    ]
    .into_iter()
    .enumerate()
    {
        let migrated = migrate(model, "--assume size=modelled");
        assert_eq!(
            (&migrated.weld("W"), migrated.warnings().is_empty()),
            (expected, *expected != open),
            "{number}"
        );
    }
}

#[test]
fn the_warning_says_what_the_solids_show_and_a_contrary_flag_is_obeyed_with_one() {
    let scratch = Scratch::with("in", FRAME);
    let report = scratch.run("diff in").exits(0).out;
    assert!(report.contains("solid shows a throat") && report.contains("--assume size=modelled"), "{report}");
    scratch.run("migrate in -o good --assume size=modelled --strict").exits(0);
    scratch.run("check good").exits(0);
    let contrary = scratch.migrate("--assume size=leg");
    assert!(contrary.welds().iter().any(|weld| weld["WeldLegLength"] == 4.0));
    assert!(
        contrary.warnings() == ["size-contradicted"]
            && scratch.run("check out").exits(1).out.contains("size-contradicted")
    );
}

#[test]
fn quantities_come_from_what_can_be_measured_and_from_nothing_else() {
    let cells = |model: String| {
        let row = rows(&model, "").remove(0);
        [row["Total length [mm]"].clone(), row["Volume [mm³]"].clone()]
    };
    assert_eq!(cells(weld("Body", |model| brep(model, 6.0, 90.0))), ["100", "1800"]);
    let line = |corner: &'static str| {
        move |model: &mut Model| {
            let end = model.add(&format!("IFCCARTESIANPOINT({corner})"));
            model.add(&format!("IFCPOLYLINE((#6,{end}))"))
        }
    };
    assert_eq!(cells(weld("Axis", line("(70.,0.,0.)")))[0], "70");
    assert_eq!(cells(weld("Annotation", line("(70.,0.,0.)")))[0], "");
    assert_eq!(cells(weld("Axis", line("(1,070.5,0.,0.)")))[0], "");
    let turn = weld("Axis", |model| {
        let circle = model.add("IFCCIRCLE(#7,50.)");
        model.add(&format!(
            "IFCTRIMMEDCURVE({circle},(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(6.2832)),.T.,.PARAMETER.)"
        ))
    });
    assert_eq!(cells(turn)[0], "314.159");
}
