//! What the page's worker calls. It uses only the public API of `reweld`, and has no rule of its own.
//!
//! `job` has a model with all that is in force for it, and makes the files. `overview` gives the page what it shows.

mod job;
mod overview;

use reweld::{ErrorKind, Interface, Mapping, Options, Register};
use wasm_bindgen::prelude::*;

/// An error for the page, which reads its `name` to tell what it is about.
fn failure(file: &str, error: &reweld::Error) -> JsValue {
    let separator = if error.line().is_some() { ',' } else { ':' };
    let failure = js_sys::Error::new(&format!("{file}{separator} {}", error.worded_for(Interface::Page)));
    failure.set_name(match error.kind() {
        ErrorKind::Decisions => "decisions",
        ErrorKind::Upgrade => "upgrade",
        _ => "other",
    });
    failure.into()
}

/// Reads a file that was dropped, and says what it is by its content: `model`, `mapping`, `previous`,
/// `decisions`, or `sheet` for one that may be either of the last two.
///
/// # Errors
/// If it is none of them. The cause is that for the `likely` role, which the page takes from its name or control.
#[wasm_bindgen]
pub fn role_of(name: &str, bytes: &[u8], likely: &str) -> Result<String, JsValue> {
    let as_model = || {
        let mut options = Options::default();
        // A model that cannot be upgraded is still a model, and the page has controls for that.
        options.keep_schema = true;
        reweld::plan(bytes, &options).map(|_| "model")
    };
    let as_mapping = || Mapping::parse(bytes).map(|_| "mapping");
    let as_sheet = || {
        Register::parse(bytes).map(|sheet| match (sheet.has_numbers(), sheet.is_kept()) {
            (false, _) => "decisions",
            (true, true) => "previous",
            (true, false) => "sheet",
        })
    };
    let readers: [&dyn Fn() -> Result<&'static str, reweld::Error>; 3] = match likely {
        "mapping" => [&as_mapping, &as_sheet, &as_model],
        "sheet" => [&as_sheet, &as_mapping, &as_model],
        _ => [&as_model, &as_sheet, &as_mapping],
    };
    // A damaged model of hundreds of megabytes is not worth reading as text twice more.
    let others = readers[1..].iter().filter(|_| bytes.len() < 100_000_000);
    let role = readers[0]().or_else(|error| others.into_iter().find_map(|read| read().ok()).ok_or(error));
    role.map(String::from).map_err(|error| failure(name, &error))
}
