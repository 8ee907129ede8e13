//! Seeded property tests: every command tells the same story of a weld, wherever its values are stored.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;
use reweld::{
    Comparison, Decisions, Layout, Mapping, Options, Review, ReviewFormat, Schedule, ScheduleFormat, Severity,
};

use crate::model::{Model, sets_of};
use crate::scratch::Scratch;

const MAPPING: &str = r#"format = 1
[seams]
Kehle = "Fillet"
[[set]]
from = ["Acme"]
to = "Pset_FastenerWeld"
[set.properties]
Joint = "Type1"
Gauge = [{ when = { Joint = "Plug" }, to = "WeldDiameter" }, { seam = "Fillet", assume = "size" }, { hold = "is odd" }]
"#;
const SEAMS: &[&str] =
    &["'Fillet Weld'", "'W10'", "'Kehle'", "'Plug'", "'Double V Groove Weld'", "'Odd'", "'None'"];
const SIZES: &[&str] = &["4.", "4.", "6.", "'6 mm'", "'see drawing'", "IFCREAL(0.)"];
const PREFIXES: &[&str] = &["'a'", "'z'", "'s'", "' '"];
/// A set, a property, and the values that it may have.
const SOURCES: [(&str, &str, &[&str]); 17] = [
    ("Pset_Weld", "Type1", SEAMS),
    ("Pset_Weld", "a", SIZES),
    ("Pset_Weld", "d", SIZES),
    ("Pset_Weld", "e", &["50.", "80."]),
    ("Pset_Weld", "l", &["30.", "'x'"]),
    ("Pset_Weld", "n", &["3.", "2.5"]),
    ("Pset_Weld", "Intermittent", &[".T.", ".F."]),
    ("Pset_FastenerWeld", "z", SIZES),
    ("Tekla Weld Above Line", "Type1", SEAMS),
    ("Tekla Weld Above Line", "Size1", SIZES),
    ("Tekla Weld Above Line", "Size prefix1", PREFIXES),
    ("Tekla Weld Above Line", "Length1", &["30.", "40."]),
    ("Tekla Weld Below Line", "Type2", SEAMS),
    ("Tekla Weld Below Line", "Size2", SIZES),
    ("Tekla Weld Below Line", "Size prefix2", PREFIXES),
    ("Acme", "Joint", SEAMS),
    ("Acme", "Gauge", SIZES),
];

/// An index into [`SOURCES`], and a value.
type Values = BTreeMap<usize, &'static str>;

/// What two welds have in common, and what each has of its own, which goes before that.
#[derive(Debug, Clone)]
struct Design {
    common: Values,
    own: [Values; 2],
    assumptions: Vec<&'static str>,
}

#[derive(Debug, Clone, Copy)]
enum Storage {
    Own,
    Type,
    Override,
}

fn designs() -> impl Strategy<Value = Design> {
    let values = |most| {
        let picks =
            (subsequence(Vec::from_iter(0..SOURCES.len()), 0..most), prop::array::uniform8(0..420usize));
        picks.prop_map(|(sources, picks)| {
            sources
                .into_iter()
                .zip(picks)
                .map(|(at, pick)| (at, SOURCES[at].2[pick % SOURCES[at].2.len()]))
                .collect()
        })
    };
    let assumptions = (
        subsequence(vec!["size=leg", "size=throat"], 0..=1),
        subsequence(vec!["spacing=gap", "spacing=pitch"], 0..=1),
    );
    (values(8), values(4), values(4), assumptions).prop_map(
        |(mut common, one, other, (size, spacing)): (Values, _, _, _)| {
            common.entry(6).or_insert(".F.");
            Design { common, own: [one, other], assumptions: [size, spacing].concat() }
        },
    )
}

fn storages() -> impl Strategy<Value = Storage> {
    select(&[Storage::Own, Storage::Type, Storage::Override][..])
}

fn by_set(values: &Values) -> BTreeMap<&'static str, Vec<(&'static str, &'static str)>> {
    let mut sets = BTreeMap::<_, Vec<_>>::new();
    values
        .iter()
        .for_each(|(&at, &value)| sets.entry(SOURCES[at].0).or_default().push((SOURCES[at].1, value)));
    sets
}

impl Design {
    fn text(&self, storage: Storage) -> String {
        let mut model = Model::new("IFC2X3");
        let welds = ["W0", "W1"].map(|name| model.fastener(name));
        let common = if let Storage::Own = storage { BTreeMap::new() } else { by_set(&self.common) };
        let common: BTreeMap<_, _> =
            common.iter().map(|(&name, values)| (name, model.set(name, values))).collect();
        for (weld, own) in welds.iter().zip(&self.own) {
            let all = self.common.iter().chain(own).map(|(&at, &value)| (at, value)).collect();
            let mut own = by_set(if let Storage::Own = storage { &all } else { own });
            for (name, set) in common.iter().filter(|_| matches!(storage, Storage::Override)) {
                let new: Vec<_> = own
                    .remove(name)
                    .unwrap_or_default()
                    .iter()
                    .map(|(name, value)| model.property(name, value))
                    .collect();
                match new[..] {
                    [] => model.attach(weld, set),
                    _ => drop(model.add(&format!(
                        "IFCRELOVERRIDESPROPERTIES('@',#5,$,$,({weld}),{set},({}))",
                        new.join(",")
                    ))),
                }
            }
            own.iter().for_each(|(name, values)| model.give(weld, name, values));
        }
        if let Storage::Type = storage {
            model.fastener_type(&welds.join(","), &common.into_values().collect::<Vec<_>>());
        }
        model.text()
    }

    fn options(&self) -> Options {
        let mut options = plain();
        self.assumptions.iter().for_each(|assumption| assert!(options.assume(assumption).is_ok()));
        options
    }

    /// Whether a weld says something of its own that its type says under another name. On a type that
    /// is replaced, where in one set it would be a conflict.
    fn has_rival_sources(&self) -> bool {
        const RIVALS: [&[usize]; 3] = [&[0, 8, 12, 15], &[1, 2, 7, 9, 13, 16], &[4, 11]];
        let has = |values: &Values, at: &usize| values.contains_key(at);
        self.own.iter().any(|own| {
            RIVALS.iter().any(|all| {
                all.iter().any(|at| has(own, at))
                    && all.iter().any(|at| has(&self.common, at) && !has(own, at))
            })
        })
    }
}

/// `PROPTEST_CASES` asks for a longer search.
fn cases(usual: u32) -> u32 {
    std::env::var("PROPTEST_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

fn plain() -> Options {
    let mut options = Options::default();
    options.add_mapping(Mapping::parse(MAPPING.as_bytes()).unwrap());
    options
}

/// What a run says of one weld.
#[derive(Debug, PartialEq)]
struct Story {
    written: BTreeMap<&'static str, String>,
    /// The names of the values that are open.
    open: Vec<&'static str>,
}

#[derive(Debug, PartialEq)]
struct Migrated {
    stories: Vec<Story>,
    output: String,
}

fn run(input: &str, options: &Options) -> Migrated {
    let (plan, mut output) = (reweld::plan(input.as_bytes(), options).unwrap(), Vec::new());
    plan.write(&mut output).unwrap();
    plan.verify(&output).unwrap();
    let story = |weld: &reweld::Weld| Story {
        written: weld.properties().map(|(name, value)| (name, value.to_string())).collect(),
        open: weld.open_values().map(|(name, ..)| name).collect(),
    };
    Migrated { stories: plan.welds().iter().map(story).collect(), output: String::from_utf8(output).unwrap() }
}

fn schedule(input: &str, options: &Options, format: ScheduleFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    Schedule::read("a.ifc", input.as_bytes(), options)
        .unwrap()
        .write(format, &Layout::default(), &mut bytes)
        .unwrap();
    bytes
}

/// The story of each weld. It asserts that no second run changes that.
fn stable_story(design: &Design, storage: Storage) -> Vec<Story> {
    let (input, options, mut keeping) = (design.text(storage), design.options(), plain());
    keeping.keep_schema = true;
    let Migrated { stories, output } = run(&input, &options);
    let again = run(&output, &options);
    assert_eq!(&again.output, &output);
    let in_two = [plain(), keeping].map(|first| run(&run(&input, &first).output, &options).stories);
    let told = |stories: &Vec<Story>| {
        stories.iter().map(|story| (story.written.clone(), story.open.is_empty())).collect::<Vec<_>>()
    };
    assert_eq!([&again.stories, &in_two[0], &in_two[1]].map(told), [&stories; 3].map(told));
    let compared = Comparison::read(("old", input.as_bytes()), ("new", output.as_bytes()), &options).unwrap();
    assert!(!compared.differs());
    stories
}

fn design(
    common: &[(usize, &'static str)],
    own: [&[(usize, &'static str)]; 2],
    assumptions: &[&'static str],
) -> Design {
    let values = |values: &[_]| values.iter().copied().collect();
    Design {
        common: values(&[common, &[(6, ".F.")]].concat()),
        own: own.map(values),
        assumptions: assumptions.into(),
    }
}

#[test]
fn a_value_from_the_type_does_not_override_its_rival_there_in_a_later_run() {
    let seams = design(&[(0, "'Double V Groove Weld'"), (12, "'W10'")], [&[(0, "'None'")], &[]], &[]);
    assert_eq!(stable_story(&seams, Storage::Type)[1].open, ["Type2"]);
    let sizes = design(&[(0, "'W10'"), (7, "6."), (13, "4.")], [&[(12, "'W10'")], &[]], &["size=throat"]);
    assert_eq!(stable_story(&sizes, Storage::Type)[0].open, ["NominalThroatThickness"]);
    let condition = design(&[(8, "'Plug'"), (15, "'None'")], [&[(16, "4.")], &[(8, "'None'")]], &[]);
    let Story { written, open } = &stable_story(&condition, Storage::Type)[0];
    assert_eq!((written.get("WeldDiameter"), &open[..]), (None, &["WeldDiameter"][..]));
}

#[test]
fn a_size_that_got_its_letter_still_overrides_the_other_letter_of_its_type() {
    let sizes = design(&[(0, "'W10'"), (7, "4.")], [&[(7, "5.")], &[(16, "6.")]], &["size=throat"]);
    let Story { written, .. } = &stable_story(&sizes, Storage::Type)[1];
    assert!(written["NominalThroatThickness"] == "6" && !written.contains_key("WeldLegLength"));
}

#[test]
fn a_size_that_equals_both_letters_reads_the_same_after_the_migration() {
    let sizes = design(&[(1, "4."), (7, "4."), (9, "4."), (12, "'W10'"), (13, "4.")], [&[], &[]], &[]);
    assert_eq!(stable_story(&sizes, Storage::Own)[0].open, ["NominalThroatThickness", "WeldLegLength"]);
}

#[test]
fn a_side_that_the_weld_overrides_stays_overridden_where_a_double_groove_goes_down() {
    let seams = design(&[(15, "'Double V Groove Weld'"), (16, "4.")], [&[(12, "'Fillet Weld'")], &[]], &[]);
    let Story { written, .. } = &stable_story(&seams, Storage::Type)[0];
    assert_eq!([&written["Type1"], &written["Type2"]], ["V", "Fillet"]);
}

#[test]
fn a_size_that_equals_a_lettered_one_of_a_side_has_that_letter_in_every_run() {
    let sizes =
        design(&[(1, "6."), (9, "4."), (10, "'z'"), (15, "'W10'"), (16, "4.")], [&[], &[]], &["size=throat"]);
    let Story { written, .. } = &stable_story(&sizes, Storage::Type)[0];
    assert_eq!([&written["NominalThroatThickness"], &written["WeldLegLength"]], ["6", "4"]);
}

#[test]
fn a_size_with_one_side_from_the_type_stays_settled() {
    let sizes = design(&[(8, "'W10'"), (12, "'W10'"), (13, "6.")], [&[], &[(9, "6.")]], &["size=throat"]);
    let Story { written, open } = &stable_story(&sizes, Storage::Type)[1];
    assert!(written["NominalThroatThickness"] == "6" && open.is_empty());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: cases(300), rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_global_rejects: 100_000, ..Default::default() })]

    #[test]
    fn a_weld_gets_the_same_values_wherever_they_are_stored(design in designs()) {
        let story = |storage| run(&design.text(storage), &design.options()).stories;
        prop_assert_eq!(story(Storage::Own), story(Storage::Override));
        prop_assume!(!design.has_rival_sources());
        prop_assert_eq!(story(Storage::Own), story(Storage::Type));
    }

    #[test]
    fn one_run_or_two_with_or_without_the_upgrade_give_the_same_values(design in designs(), storage in storages()) {
        stable_story(&design, storage);
    }

    #[test]
    fn the_schedule_the_json_and_the_written_model_agree(design in designs(), storage in storages()) {
        let (input, options, mut json) = (design.text(storage), design.options(), Vec::new());
        let plan = reweld::plan(input.as_bytes(), &options).unwrap();
        Review::of("a.ifc", &plan).write(ReviewFormat::Json, &Layout::default(), &mut json).unwrap();
        let json: serde_json::Value = serde_json::from_slice(&json).unwrap();
        let (csv, output) = (schedule(&input, &options, ScheduleFormat::Csv), run(&input, &options).output);
        let rows: Vec<BTreeMap<String, String>> = csv::Reader::from_reader(&csv[..]).deserialize().map(Result::unwrap).collect();
        for (row, weld) in rows.iter().zip(json["files"][0]["welds"].as_array().unwrap()) {
            let owners = [&*row["Name"]].into_iter().chain(matches!(storage, Storage::Type).then_some("T"));
            let sets: Vec<_> = owners.map(|owner| sets_of(&output, owner)["Pset_FastenerWeld"].clone()).collect();
            for name in ["NominalThroatThickness", "WeldLegLength", "DeepPenetrationThroatThickness", "WeldDiameter", "WeldElementSpacing", "WeldElementLength"] {
                let written = sets.iter().find_map(|set| set[name].as_str()?.split(['(', ')']).nth(1)?.parse::<f64>().ok());
                prop_assert_eq!(written, weld["properties"][name].as_f64());
                let cell = &row[&format!("{name} [mm]")];
                prop_assert_eq!(cell.contains("open:"), !weld["open"][name].is_null());
                prop_assert!(cell.contains("open:") || cell.parse().ok() == written, "{} is {}", name, cell);
            }
        }
    }

    #[test]
    fn an_unedited_schedule_changes_nothing(design in designs(), storage in storages(), is_workbook: bool) {
        let (input, mut options) = (design.text(storage), design.options());
        let expected = run(&input, &options);
        let sheet = schedule(&input, &options, if is_workbook { ScheduleFormat::Xlsx } else { ScheduleFormat::Csv });
        options.decisions = Some(Decisions::parse(&sheet).unwrap());
        prop_assert_eq!(run(&input, &options), expected);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: cases(120), rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn strict_fails_whenever_check_would_fail_on_the_output(design in designs(), storage in storages()) {
        let (input, options) = (design.text(storage), design.options());
        let plan = reweld::plan(input.as_bytes(), &options).unwrap();
        if plan.findings().iter().all(|finding| finding.severity() == Severity::Note) {
            let scratch = Scratch::with("out.ifc", run(&input, &options).output);
            scratch.write("m.toml", MAPPING);
            let checked = scratch.run("check out.ifc --mapping m.toml");
            prop_assert_eq!(checked.code, Some(0), "{}", checked.out);
        }
    }
}
