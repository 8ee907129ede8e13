//! The reader of filled-in schedules, with the sample's migration behind it.
#![no_main]

libfuzzer_sys::fuzz_target!(|sheet: &[u8]| {
    let mut options = reweld_fuzz::options(sheet);
    if let Ok(decisions) = reweld::Decisions::parse(sheet) {
        options.decisions = Some(decisions);
        reweld_fuzz::migrate(include_bytes!("../../../samples/bracket.ifc"), &options);
    }
});
