//! What is known of a row that an earlier release wrote, or that has lost its hidden cells.

use super::count_totals_notes;
use crate::finding::Datum;
use crate::migrate::answers::Register;
use crate::shop::columns::Column;
use crate::shop::register::{LastRows, RowRecord};
use crate::weld::{Assumption, Detail, Field, Listed, Target};

fn rows(csv: &str) -> LastRows {
    LastRows::read(&Register::parse(csv.as_bytes()).unwrap().0)
}

fn record(csv: &str) -> RowRecord {
    rows(csv).row(0).record().unwrap().clone()
}

/// A row of the release `7911256`. `cells` are those of the seam, the throat, the leg and the spacing.
fn first_version(cells: &str, question: &str, trace: &str) -> String {
    format!(
        "GlobalId,Type1,NominalThroatThickness [mm],WeldLegLength [mm],WeldElementSpacing [mm],reweld question,reweld trace\n\
         A,{cells},reweld=1&{question}&end,reweld=1&{trace}&end\n"
    )
}

const NO_LETTER: &str = "NominalThroatThickness=open:+6&WeldLegLength=open:+6";

#[test]
fn a_value_that_a_flag_can_have_given_is_carried_as_that_flag_and_never_as_a_decision() {
    let from_solid = "NominalThroatThickness=open:+4.24&WeldLegLength=open:+6";
    let pattern = "WeldElementSpacing=open:+100&WeldElementLength=60";
    for (cells, question, issued, flag) in [
        (",6,,", NO_LETTER, "NominalThroatThickness=6", Some(Assumption::SizeIsThroat)),
        (",,6,", NO_LETTER, "WeldLegLength=6", Some(Assumption::SizeIsLeg)),
        (",5,,", NO_LETTER, "NominalThroatThickness=5", None),
        (",,5,", NO_LETTER, "WeldLegLength=5", None),
        (",4.24,,", from_solid, "NominalThroatThickness=4.24", Some(Assumption::UnsizedAsModelled)),
        (",,6,", from_solid, "WeldLegLength=6", Some(Assumption::UnsizedAsModelled)),
        (",,,100", pattern, "WeldElementSpacing=100", Some(Assumption::SpacingIsPitch)),
        (",,,160", pattern, "WeldElementSpacing=160", Some(Assumption::SpacingIsGap)),
        ("Fillet,,,", pattern, "Type1=Fillet", Some(Assumption::BarsAreFillets)),
        ("Fillet,,,", "Type1=open:+Odd", "Type1=Fillet", None),
        // A person has cleared the cell.
        (",,,", NO_LETTER, "WeldLegLength=6", None),
    ] {
        let last = rows(&first_version(cells, question, &format!("issued.{issued}&assumed=true")));
        let (row, record) = (last.row(0), last.row(0).record().unwrap());
        assert_eq!((record.assumptions.iter().next(), record.answers.len()), (flag, 0), "{cells} {issued}");
        // A value that no flag accounts for is read from its cell, as a person's.
        assert_eq!(
            row.edited().iter().count(),
            usize::from(flag.is_none() && cells != ",,,"),
            "{cells} {issued}"
        );
    }
}

#[test]
fn without_a_flag_what_was_settled_is_a_persons_answer() {
    let answers = |cells, trace| {
        let record = record(&first_version(cells, NO_LETTER, trace));
        Vec::from_iter(record.answers.into_iter().map(|answer| (answer.field, answer.value)))
    };
    let [throat, leg] = [Target::Throat, Target::Leg].map(Field::Value);
    let lettered = "issued.NominalThroatThickness=&issued.WeldLegLength=6";
    assert_eq!(answers(",,6,", lettered), [(leg, Some(Datum::Real(6.0)))]);
    assert_eq!(answers(",,,", lettered), [], "the answer was withdrawn");
    assert_eq!(
        answers(",,,", "issued.NominalThroatThickness=&issued.WeldLegLength="),
        [(throat, None), (leg, None)]
    );
    assert_eq!(answers(",,,", "issued.WeldWidth=&issued.WeldLegLength%2C+side+1=6&issued.Angle+1=45"), []);
}

#[test]
fn the_values_in_the_first_hidden_cells_get_their_types_back() {
    let record = record(&first_version(",,,", "Staggered=true&ProcessName=135&WeldLegLength=6", "mark=B1"));
    let value = |target| record.weld.values.get(Field::Value(target)).and_then(Listed::certain).cloned();
    assert_eq!(
        [Target::Staggered, Target::ProcessName, Target::Leg].map(value),
        [Datum::Boolean(true), Datum::Text("135".into()), Datum::Real(6.0)].map(Some)
    );
}

#[test]
fn a_heading_is_ours_only_if_a_release_can_have_written_that_column() {
    for (csv, column, is_ours) in [
        ("File,GlobalId,Name,WPS\nhall.IFC,A,W,\nstandard input,B,W,\n", Column::File, true),
        ("File,GlobalId,Name,WPS\nhall.ifc,A,W,\nUT-17.pdf,B,W,\n", Column::File, false),
        ("GlobalId,WPS,Piece,Recheck,History,Changed in\nA\n", Column::Piece, true),
        ("GlobalId,WPS,Piece,Recheck,History,Changed in,reweld trace\nA\n", Column::Piece, false),
        ("GlobalId,WPS,Piece\nA\n", Column::Piece, false),
        ("GlobalId,WPS,Reference\nA\n", Column::detail(Detail::Reference), false),
        ("GlobalId,WPS,Reference,Changed in\nA\n", Column::detail(Detail::Reference), true),
    ] {
        assert_eq!(rows(csv).table.has(column), is_ours, "{csv}");
    }
}

#[test]
fn cells_alone_tell_nothing_of_what_an_earlier_release_left_out() {
    let is_unknown = |cells: &str, field| {
        let csv = format!("GlobalId,Staggered,Type2,Total length [mm],Description\nA,{cells}\n");
        record(&csv).gaps.unknown.contains(&field)
    };
    let second_seam = Field::Value(Target::Type2);
    assert_eq!(["yes,", "yes,V", "no,"].map(|cells| is_unknown(cells, second_seam)), [true, false, false]);
    assert_eq!([",,", ",,50"].map(|cells| is_unknown(cells, Field::LENGTH)), [true, false]);
    assert!(is_unknown(",,,CJP", Field::Detail(Detail::Description, 0)));
    assert!(is_unknown("", Field::Value(Target::Leg)) && is_unknown("", Field::OfSide(Target::Leg, 0)));
}

#[test]
fn a_cell_is_taken_for_ours_only_where_the_rest_of_its_row_shows_that() {
    let edited = |cells: &str| {
        let csv = format!(
            "GlobalId,Map number,Revision status,X [in],Total length [in],Type1,WeldLegLength [in],reweld question,reweld trace\n\
             A,{cells},reweld=1&Type1=open:+Odd&WeldLegLength=4.23333&end,reweld=1&centre=254+0+0&Length=508&end\n"
        );
        Vec::from_iter(rows(&csv).row(0).edited().iter())
    };
    assert_eq!(edited("B1/1,new,10,20,open: Odd,0.166667"), []);
    let mut typed = edited("see plan,welded,10.1,20.1,open: ask,0.25");
    typed.retain(|column| !matches!(column, Column::MapNumber | Column::Status));
    assert_eq!(
        typed,
        [Column::value(Target::Type1), Column::value(Target::Leg), Column::Length, Column::Axis(0)]
    );
}

#[test]
fn a_persons_lines_below_the_old_totals_are_not_counted_as_ours() {
    let lines = [
        "Masses are of steel.",
        "Element spacing is centre to centre.",
        "Use --assume size=leg.",
        "Ask the detailer.",
        "Priced on 3 May",
        "Check the price",
    ];
    assert_eq!([&lines[..], &lines[..2], &lines[2..]].map(count_totals_notes), [4, 2, 0]);
}

#[test]
fn a_persons_answer_beside_a_flags_value_is_not_taken_for_ours() {
    let question = format!("{NO_LETTER}&WeldElementSpacing=open:+100");
    let issued = "issued.WeldLegLength=6&issued.WeldElementSpacing=170&assumed=true";
    let last = rows(&first_version(",,6,170", &question, issued));
    assert_eq!(Vec::from_iter(last.row(0).edited().iter()), [Column::value(Target::Spacing)]);
}
