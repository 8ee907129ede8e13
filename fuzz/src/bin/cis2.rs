//! The translation of CIS/2, with the whole pipeline behind it. Only its seeds differ from those of `step`.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    reweld_fuzz::migrate(input, &reweld_fuzz::options(input));
});
