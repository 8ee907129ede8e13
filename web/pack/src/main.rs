//! Puts the WebAssembly module, the scripts and the sample into one page: `pack MODULE PAGE`.

use std::error::Error;
use std::io::Write;
use std::{env, fs};

use base64::Engine;
use flate2::Compression;
use flate2::write::GzEncoder;

const LIMIT: usize = 8_000_000;
/// Each uses only those before it.
const SCRIPTS: [&str; 5] = [
    "\"use strict\";",
    include_str!("../../script/state.js"),
    include_str!("../../script/engine.js"),
    include_str!("../../script/draw.js"),
    include_str!("../../script/actions.js"),
];

fn packed(bytes: &[u8]) -> std::io::Result<String> {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
    gzip.write_all(bytes)?;
    Ok(base64::engine::general_purpose::STANDARD.encode(gzip.finish()?))
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, destination] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: pack MODULE PAGE".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    let mut bound =
        bindgen.input_path(module).no_modules(true)?.remove_name_section(true).generate_output()?;
    let parts = [
        ("{style}", include_str!("../../page.css").to_owned()),
        ("{script}", SCRIPTS.join("\n")),
        ("{worker}", packed(format!("{}\n{}", bound.js(), include_str!("../../worker.js")).as_bytes())?),
        ("{sample}", packed(include_bytes!("../../../samples/frame.ifc"))?),
        ("{module}", packed(&bound.wasm_mut().emit_wasm())?),
    ];
    let page = parts
        .iter()
        .fold(include_str!("../../page.html").to_owned(), |page, (name, part)| page.replacen(name, part, 1));
    // A build without optimisation is only for trying the page, and is larger than the one that is passed on.
    let is_optimised = env::var("CARGO_PROFILE_RELEASE_OPT_LEVEL").as_deref() != Ok("0");
    if is_optimised && page.len() > LIMIT {
        return Err(format!("the page has {} bytes, and may have {LIMIT}", page.len()).into());
    }
    println!("{destination}: {:.1} MB", page.len() as f64 / 1e6);
    Ok(fs::write(destination, page)?)
}
