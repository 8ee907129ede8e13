//! Lengths, volumes and totals say what the symbol says.

use crate::model::Model;
use crate::schedule::rows;
use crate::witnesses::{FILLET, bars, extruded, shaped, triangle};

fn cells(model: &str) -> String {
    let row = &rows(model, "--assume spacing=pitch")[0];
    ["Total length [mm]", "Welded length [mm]", "Volume [mm³]"].map(|column| row[column].as_str()).join("|")
}

/// Lines, each from one x and y to another.
fn with_paths(values: &[(&str, &str)], lines: &[[i32; 4]]) -> String {
    shaped(values, "Axis", |model| {
        let line = |&[a, b, c, d]: &[i32; 4]| {
            let ends =
                [(a, b), (c, d)].map(|(x, y)| model.add(&format!("IFCCARTESIANPOINT(({x}.,{y}.,0.))")));
            model.add(&format!("IFCPOLYLINE(({}))", ends.join(",")))
        };
        lines.iter().map(line).collect::<Vec<_>>().join(",")
    })
}

#[test]
fn the_welded_length_is_what_the_symbol_says() {
    for (values, expected) in [
        (&[][..], "1000|1000|16000"),
        (&[("l", "80.")], "1000|80|1280"),
        (&[("l", "50."), ("e", "150.")], "1000|350|5600"),
        (&[("l", "50."), ("e", "150."), ("n", "3.")], "1000|150|2400"),
        (&[("l", "50."), ("e", "150."), ("Intermittent", ".T."), ("Staggered", ".T.")], "1000|350|11200"),
        (&[("l", "50."), ("Intermittent", ".T.")], "1000||"),
    ] {
        assert_eq!(
            cells(&with_paths(&[&[FILLET, ("a", "4.")], values].concat(), &[[0, 0, 1000, 0]])),
            expected
        );
    }
    assert_eq!(
        cells(&with_paths(&[("Type1", "'Plug'"), ("d", "9."), ("l", "9.")], &[[0, 0, 100, 0]])),
        "100||"
    );
}

#[test]
fn a_path_or_a_bar_for_each_side_counts_once() {
    let double = [FILLET, ("Type2", "'Fillet'"), ("a", "4.")];
    assert_eq!(cells(&with_paths(&double, &[[0, 0, 200, 0], [200, 10, 0, 10]])), "200|200|6400");
    assert_eq!(cells(&with_paths(&double, &[[0, 0, 200, 0], [200, 0, 400, 0]])), "400|400|12800");
    let pair = |model: &mut Model| bars(model, &[[0.0, 0.0, 200.0], [20.0, 0.0, 200.0]]);
    assert_eq!(cells(&shaped(&[("Type1", "'Double Bevel Groove Weld'")], "Body", pair)), "200|200|");
    let row = |model: &mut Model| bars(model, &[[0.0, 0.0, 50.0], [0.0, 150.0, 50.0]]);
    assert_eq!(
        cells(&shaped(&[FILLET, ("z", "6."), ("l", "50."), ("e", "150.")], "Body", row)),
        "200|100|1800"
    );
}

#[test]
fn totals_keep_the_sizes_of_grooves_apart_and_add_all_sides() {
    let mut model = Model::new("IFC2X3");
    for (seam, size) in [("'W3'", "25."), ("'W3'", "8."), ("'W11'", "20.")] {
        model.weld("W", "Tekla Weld Above Line", &[("Type1", seam), ("Size1", size), ("Length1", "100.")]);
    }
    model.weld("D", "Pset_Weld", &[FILLET, ("Type2", "'Fillet'"), ("a", "4."), ("l", "70.")]);
    let columns =
        ["Seam", "Size [mm]", "Welded length [mm]", "Welded length, all sides [mm]", "Without welded length"];
    let lines: Vec<_> = rows(&model.text(), "--totals")
        .iter()
        .map(|row| columns.map(|column| row[column].as_str()).join("|"))
        .collect();
    assert_eq!(
        lines,
        [
            "Fillet / Fillet|a4|70|140|0",
            "Plug|d20|||1",
            "V|8|100|100|0",
            "V|25|100|100|0",
            "Total||270|340|1"
        ]
    );
}

#[test]
fn without_a_shape_only_the_one_element_of_a_continuous_weld_gives_its_length() {
    let continuous = ("Intermittent", ".F.");
    for (values, expected) in [
        (&[FILLET, ("z", "6."), ("l", "80."), continuous][..], "80|80|1440"),
        (&[FILLET, ("z", "6."), ("l", "80."), ("n", "1."), continuous], "80|80|1440"),
        (&[FILLET, ("z", "6."), ("l", "80."), ("n", "2."), continuous], "|160|2880"),
        (&[FILLET, ("z", "6."), ("l", "80.")], "|80|1440"),
        (&[FILLET, ("z", "6."), ("l", "80."), ("Intermittent", ".T."), ("e", "200.")], "||"),
        (&[("Type1", "'Plug'"), ("l", "80."), continuous], "||"),
    ] {
        assert_eq!(cells(&Model::of_weld(values)), expected, "{values:?}");
    }
}

#[test]
fn a_backing_run_adds_no_metal_and_a_weld_that_may_have_gaps_no_welded_length() {
    let line = [[0, 0, 1000, 0]];
    assert_eq!(cells(&with_paths(&[FILLET, ("Type2", "'Backing'"), ("a", "4.")], &line)), "1000|1000|16000");
    assert_eq!(cells(&with_paths(&[("Type1", "'Backing'")], &line)), "1000|1000|");
    for unclear in [("Intermittent", "'maybe'"), ("Staggered", "'maybe'")] {
        assert_eq!(cells(&with_paths(&[FILLET, ("a", "4."), unclear], &line)), "1000||");
    }
}

#[test]
fn the_bars_of_an_intermittent_weld_that_turns_a_corner_give_no_length() {
    let round_a_corner = |model: &mut Model| {
        let profile = triangle(model, [6.0; 2], 90.0);
        [[0.0, 0.0, 1.0], [0.0, 1.0, 0.0]]
            .map(|axis| extruded(model, &profile, axis.map(|part| part * 50.0), axis, 50.0))
            .join(",")
    };
    assert_eq!(cells(&shaped(&[FILLET, ("z", "6.")], "Body", round_a_corner)), "100|100|1800");
    assert_eq!(cells(&shaped(&[FILLET, ("z", "6."), ("Intermittent", ".T.")], "Body", round_a_corner)), "||");
}
