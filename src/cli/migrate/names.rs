//! Where each input's output goes.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::cli::args::MigrateArgs;
use crate::cli::failure::{Failure, Result};
use crate::cli::inputs::{Input, OUTPUT_SUFFIX};
use crate::cli::paths;

pub fn output(input: &Input, args: &MigrateArgs) -> Result<PathBuf> {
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
        _ => Ok(paths::renamed(&input.path, input.format, OUTPUT_SUFFIX)),
    }
}

/// For each input, why it cannot be written: another input would get the same output.
pub fn clashes(inputs: &[Input], outputs: &[PathBuf]) -> Vec<Option<Failure>> {
    let keys: Vec<_> = outputs.iter().map(|output| paths::Claims::key(output)).collect();
    let mut by_output = FxHashMap::<&Path, Vec<&str>>::default();
    keys.iter().zip(inputs).for_each(|(key, input)| by_output.entry(key).or_default().push(&input.name));
    let clash = |(key, output): (&PathBuf, &PathBuf)| {
        let names = by_output.get(key.as_path()).filter(|names| names.len() > 1)?;
        Some(Failure::new(format!(
            "the outputs of {} would overwrite each other at {}, so none of them is written; rename one, or leave it out with --exclude",
            names.join(" and "),
            output.display()
        )))
    };
    keys.iter().zip(outputs).map(clash).collect()
}
