//! `reweld mapping`, and `--mapping`.

use std::path::{Path, PathBuf};

use super::failure::{Exit, Failure, Result};
use super::inputs::Input;
use super::{args, terminal};
use crate::error::suggestion;
use crate::mapping::{BUILT_IN, Mapping};
use crate::migrate::{Options, draft_mapping};
use crate::render::words::counted;

fn built_in(name: &str) -> Option<&'static str> {
    BUILT_IN
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name.trim_end_matches(".toml")))
        .map(|(_, text)| *text)
}

/// A file, or else a built-in mapping of that name.
pub fn read(path: &Path) -> Result<Mapping> {
    let name = path.to_string_lossy();
    let bytes = match built_in(&name).filter(|_| !path.is_file() && path.extension().is_none()) {
        Some(text) => text.as_bytes().to_vec(),
        None => Input::named(path).read()?.to_vec(),
    };
    Ok(Mapping::parse(&bytes).map_err(|error| Failure::within(&name, &error))?.named(&name))
}

/// Default options with these mappings, the first of which has precedence.
pub fn load(paths: &[PathBuf]) -> Result<Options> {
    let mut options = Options::default();
    for path in paths {
        options.add_mapping(read(path)?);
    }
    Ok(options)
}

pub fn run(command: &args::MappingCommand) -> Result<Exit> {
    let mut exit = Exit::Done;
    let text = match command {
        args::MappingCommand::List => {
            let line = |(name, text): &(&str, &str)| {
                let mapping =
                    Mapping::parse(text.as_bytes()).map_err(|error| Failure::within(name, &error))?;
                Ok(format!("{name:<15}{}\n", mapping.description))
            };
            BUILT_IN.iter().map(line).collect::<Result<_>>()?
        }
        args::MappingCommand::Show { name } => {
            let unknown = || {
                format!(
                    "no built-in mapping is called `{name}`{}",
                    suggestion(name, BUILT_IN.map(|(name, _)| name))
                )
            };
            built_in(name).ok_or_else(|| Failure::new(unknown()))?.to_owned()
        }
        args::MappingCommand::Check { files } => {
            let checked = files.iter().filter_map(|path| {
                let mapping = read(path).inspect_err(|failure| terminal::error(&failure.message));
                exit = if mapping.is_ok() { exit } else { Exit::Failed };
                let sets = mapping.ok()?.sets;
                let names = sets.iter().map(|set| set.properties.len() + set.renames.len()).sum();
                Some(format!(
                    "{}: ok, {} and {}\n",
                    path.display(),
                    counted(sets.len(), "set"),
                    counted(names, "property name")
                ))
            });
            checked.collect()
        }
        args::MappingCommand::Draft { input, mapping } => {
            let (options, input) = (load(mapping)?, Input::named(input));
            input.using(|bytes| draft_mapping(bytes, &options))?
        }
    };
    terminal::print_text(&text).map(|()| exit)
}
