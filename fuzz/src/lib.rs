//! What must hold for any input: an error, or an output that passes its read-back and is final.

use reweld::{Options, Plan};

/// Takes the options from the input's length, so that seeds stay ordinary files.
pub fn options(input: &[u8]) -> Options {
    let mut options = Options::default();
    options.drop_unsupported = input.len() % 2 == 1;
    options.modernise = input.len() % 4 < 2;
    options.keep_schema = input.len().is_multiple_of(7);
    for (every, assumption) in [
        (3, if input.len().is_multiple_of(9) { "size=modelled" } else { "size=throat" }),
        (5, "spacing=gap"),
        (11, "owner=any"),
        (4, "unsized=modelled"),
        (8, "seam=fillet"),
    ] {
        if input.len().is_multiple_of(every) {
            options.assume(assumption).expect("a known assumption");
        }
    }
    options
}

pub fn migrate<'i>(input: &'i [u8], options: &Options) -> Option<Plan<'i>> {
    let plan = reweld::plan(input, options)
        .inspect_err(|error| assert!(!error.message().contains("internal error"), "{error}"))
        .ok()?;
    let mut output = Vec::new();
    plan.write(&mut output).expect("writing to memory");
    plan.verify(&output).expect("the read-back");
    let again = reweld::plan(&output, options).expect("the output as an input");
    // A sheet that records no questions may answer what its own answers have opened: see `docs/weld-rules.md`.
    // That is the only change that a second run may make, and without the sheet it makes none.
    let is_answered =
        options.decisions.is_some() && again.changes().any(|change| change.action() == "decided");
    assert!(!again.changes_input() || is_answered, "a second migration changes the output");
    let mut without_sheet = options.clone();
    without_sheet.decisions = None;
    let plain = reweld::plan(&output, &without_sheet).expect("the output as an input");
    assert!(!plain.changes_input(), "a second migration without the sheet changes the output");
    Some(plan)
}
