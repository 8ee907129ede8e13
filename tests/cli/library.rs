//! What a program can read from the library without parsing any text.

use reweld::{
    Assumption, Comparison, Datum, DifferenceKind, ErrorKind, Options, Register, Schedule, ScheduledWeld,
    WeldValue,
};

const FRAME: &[u8] = include_bytes!("../../samples/frame.ifc");
const REVISED_FRAME: &[u8] = include_bytes!("../../samples/frame-b.ifc");

fn scheduled_welds(options: &Options) -> Vec<ScheduledWeld> {
    Schedule::read("frame.ifc", FRAME, options).unwrap().welds()
}

fn has_open_value(weld: &&ScheduledWeld) -> bool {
    weld.values.values().any(|value| matches!(value, WeldValue::Open(_)))
}

fn millimetres(length: f64) -> WeldValue {
    WeldValue::Certain(Datum::Real(length))
}

#[test]
fn a_schedule_gives_its_welds_in_the_order_of_their_numbers() {
    let welds = scheduled_welds(&Options::default());
    let base_plate = welds.iter().find(|weld| weld.global_id == "0CkgWuqVshwhLYScGD85Gb").unwrap();
    assert_eq!(base_plate.map_number.as_deref(), Some("C1/1"));
    assert_eq!(base_plate.values["NominalThroatThickness"], millimetres(6.0));
    assert_eq!(welds[0].map_number.as_deref(), Some("B1/1"));
}

#[test]
fn a_typed_assumption_settles_what_its_text_settles() {
    assert_eq!(scheduled_welds(&Options::default()).iter().filter(has_open_value).count(), 2);
    let (mut typed, mut spelled) = (Options::default(), Options::default());
    typed.add_assumption(Assumption::SizeAsModelled).unwrap();
    spelled.assume("size=modelled").unwrap();
    assert_eq!(scheduled_welds(&typed).iter().filter(has_open_value).count(), 0);
    assert_eq!(scheduled_welds(&typed), scheduled_welds(&spelled));
}

#[test]
fn a_comparison_gives_each_weld_that_differs_with_its_values() {
    let comparison = Comparison::read(("a", FRAME), ("b", REVISED_FRAME), &Options::default()).unwrap();
    let count = |kind| comparison.welds().filter(|weld| weld.kind == kind).count();
    assert_eq!(
        [DifferenceKind::Added, DifferenceKind::Removed, DifferenceKind::Changed].map(count),
        [2, 2, 4]
    );
    let enlarged = comparison.welds().find(|weld| weld.global_id == "2keaQQEV9Nu9Ykj2_7d65g").unwrap();
    let values: Vec<_> = enlarged.values().map(|value| (value.name, value.old, value.new)).collect();
    assert_eq!(values, [("WeldLegLength".to_owned(), Some(millimetres(8.0)), Some(millimetres(10.0)))]);
}

#[test]
fn an_error_says_what_kind_it_is() {
    let mut options = Options::default();
    assert_eq!(reweld::plan(b"no model", &options).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(options.assume("size=large").unwrap_err().kind(), ErrorKind::Assumption);
    assert_eq!(Register::parse(b"Part,Weight\nB1,40\n").unwrap_err().kind(), ErrorKind::Sheet);
}

#[test]
fn an_assumption_displays_as_the_flag_spells_it() {
    assert_eq!(Assumption::SpacingIsGap.to_string(), "spacing=gap");
}

#[test]
fn a_sheet_says_whether_it_can_be_a_register_and_whether_a_shop_keeps_it() {
    for (csv, has_numbers, is_kept) in [
        ("GlobalId,WPS\nA,7\n", false, false),
        ("GlobalId,Map number,Welder\nA,B1/1,\n", true, false),
        ("GlobalId,Map number,Welder\nA,B1/1,K7\n", true, true),
        ("GlobalId,Map number,Changed in\nA,B1/1,B\n", true, true),
    ] {
        let sheet = Register::parse(csv.as_bytes()).unwrap();
        assert_eq!((sheet.has_numbers(), sheet.is_kept()), (has_numbers, is_kept), "{csv}");
    }
}
