//! Where each input's output goes.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::cli::args::Migrate;
use crate::cli::failure::{Failure, Result};
use crate::cli::inputs::{Input, LEFTOVERS_END, OUTPUT_MARK};
use crate::cli::paths;
use crate::format::sniff::Format;

pub fn output(input: &Input, args: &Migrate) -> Result<PathBuf> {
    match (&args.output, &args.out_dir) {
        (Some(path), _) => Ok(path.clone()),
        _ if input.is_stream && (args.in_place || args.out_dir.is_some() || args.shared.inputs.len() > 1) => {
            Err(Failure::about(
                &input.name,
                "a pipe has no name for its output; migrate it alone, with -o FILE",
            ))
        }
        _ if input.is_stream => Ok("-".into()),
        _ if args.in_place => Ok(input.path.clone()),
        (_, Some(folder)) => Ok(renamed(&folder.join(&input.relative), input.format, "")),
        _ => Ok(renamed(&input.path, input.format, OUTPUT_MARK)),
    }
}

/// `path` with `mark` before its extension. ifcXML comes out as STEP, and is named so.
fn renamed(path: &Path, format: Option<Format>, mark: &str) -> PathBuf {
    let is = |extension: Option<&OsStr>, name: &str| {
        extension.is_some_and(|found| found.eq_ignore_ascii_case(name))
    };
    if is(path.extension(), "gz") && format.is_none() {
        let inner = path.with_extension("");
        let format = is(inner.extension(), "ifcxml").then_some(Format::IfcXml);
        return renamed(&inner, format, mark).with_added_extension(path.extension().unwrap_or_default());
    }
    let extension =
        if format == Some(Format::IfcXml) { OsStr::new("ifc") } else { path.extension().unwrap_or_default() };
    paths::appended(&path.with_extension(""), mark).with_added_extension(extension)
}

/// Nothing for an output that is a stream, which has no place beside it.
pub fn leftovers(output: &Path) -> Option<PathBuf> {
    (!paths::is_stream(output)).then(|| paths::appended(&output.with_extension(""), LEFTOVERS_END))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mark_goes_before_the_extension() {
        for (name, format, expected) in [
            ("a.ifc", Some(Format::Step), "a.ifc4x3.ifc"),
            ("v1.2/rev 1.5.IFC", Some(Format::Step), "v1.2/rev 1.5.ifc4x3.IFC"),
            ("a", Some(Format::Step), "a.ifc4x3"),
            ("a.ifc.gz", None, "a.ifc4x3.ifc.gz"),
            ("a.ifcXML.gz", None, "a.ifc4x3.ifc.gz"),
            ("a.xml", Some(Format::IfcXml), "a.ifc4x3.ifc"),
        ] {
            assert_eq!(renamed(Path::new(name), format, OUTPUT_MARK), Path::new(expected));
        }
    }
}
