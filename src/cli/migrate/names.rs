//! Where each input's output goes.

use std::path::{Path, PathBuf};

use crate::cli::args::Migrate;
use crate::cli::failure::{Failure, Result};
use crate::cli::inputs::{Input, LEFTOVERS_END, OUTPUT_MARK};
use crate::cli::paths;

pub fn output(input: &Input, args: &Migrate) -> Result<PathBuf> {
    match (&args.output, &args.out_dir) {
        (Some(path), _) => Ok(path.clone()),
        _ if input.is_stream && (args.in_place || args.out_dir.is_some() || args.inputs.paths.len() > 1) => {
            Err(Failure::about(
                &input.name,
                "a pipe has no name for its output; migrate it alone, with -o FILE",
            ))
        }
        _ if input.is_stream => Ok("-".into()),
        _ if args.in_place => Ok(input.path.clone()),
        (_, Some(folder)) => Ok(paths::renamed(&folder.join(&input.relative), input.format, "")),
        _ => Ok(paths::renamed(&input.path, input.format, OUTPUT_MARK)),
    }
}

/// Nothing for an output that is a stream, which has no place beside it.
pub fn leftovers(output: &Path) -> Option<PathBuf> {
    (!paths::is_stream(output)).then(|| paths::appended(&output.with_extension(""), LEFTOVERS_END))
}
