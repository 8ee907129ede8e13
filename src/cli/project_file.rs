//! `reweld.toml`: the flags that a project always uses.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueEnum;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rustc_hash::FxHashMap;

use super::args::{self, Decimal, Looks, ProjectArgs};
use super::failure::{Failure, Result};
use super::inputs::Input;
use super::paths;
use crate::error::{self, suggestion};
use crate::finding::Datum;
use crate::mapping::toml_value::{self, Fields, TomlValue};
use crate::migrate::Options;
use crate::render::{Symbols, Units};
use crate::weld::Assumptions;

const FILE_NAME: &str = "reweld.toml";
const KEYS: [&str; 10] = [
    "assume",
    "mapping",
    "keep-schema",
    "modernise",
    "view",
    "symbols",
    "units",
    "separator",
    "decimal",
    "exclude",
];

pub struct ProjectFile {
    /// The file's path, relative to the working folder if it is near that.
    pub path: PathBuf,
    pub assumptions: Assumptions,
    pub mappings: Vec<PathBuf>,
    pub keep_schema: bool,
    pub modernise: bool,
    pub view: Option<String>,
    pub units: Option<Units>,
    pub looks: Looks,
    /// The real path of the project file's folder, under which `excluded` matches.
    folder: PathBuf,
    excluded: Gitignore,
}

impl ProjectFile {
    /// Reads a project file. Gives nothing if the file is a mapping, which a user may have given this name.
    fn read(path: &Path) -> Result<Option<Arc<Self>>> {
        Input::named(path).using(|bytes| {
            let text = toml_value::decode(bytes)?;
            let document = toml_value::parse(&text)?;
            let root = TomlValue::new(&text, &document);
            if root.pairs()?.iter().any(|pair| pair.key == "format") {
                return Ok(None);
            }
            Self::of(path, &root.fields(&KEYS)?).map(|file| Some(file.into()))
        })
    }

    fn of(path: &Path, fields: &Fields) -> error::Result<Self> {
        let (folder, mut options) = (path.parent().unwrap_or(path), Options::default());
        for item in fields.each("assume") {
            for assumption in item.string()?.split(',') {
                options.assume(assumption).map_err(|error| item.error(error.message()))?;
            }
        }
        let mapping = |item: TomlValue| {
            let (name, file) = (item.string()?, folder.join(item.string()?.replace('\\', "/")));
            // A bare word that names no file here is a built-in mapping.
            Ok(if file.extension().is_none() && !file.is_file() { name.into() } else { file })
        };
        let mut excluded = GitignoreBuilder::new("");
        for item in fields.each("exclude") {
            excluded.add_line(None, item.string()?).map_err(|error| item.error(error.to_string()))?;
        }
        let (keep_schema, modernise) = (switch(fields, "keep-schema")?, switch(fields, "modernise")?);
        if let Some(node) = fields.get("modernise").filter(|_| keep_schema && modernise) {
            return Err(node.error("`modernise` needs IFC 4.3, so it does not go with `keep-schema`"));
        }
        Ok(Self {
            path: path.to_owned(),
            assumptions: options.assumptions,
            mappings: fields.each("mapping").into_iter().map(mapping).collect::<error::Result<_>>()?,
            keep_schema,
            modernise,
            view: parsed(fields, "view", args::view)?,
            units: parsed(fields, "units", choice::<Units>)?,
            looks: Looks {
                symbols: parsed(fields, "symbols", choice::<Symbols>)?,
                separator: parsed(fields, "separator", args::separator)?,
                decimal: parsed(fields, "decimal", choice::<Decimal>)?,
            },
            folder: paths::real(&folder.join(".")),
            excluded: excluded.build().map_err(|error| error::Error::new(error.to_string()))?,
        })
    }

    pub fn excludes(&self, file: &Path) -> bool {
        let file = paths::real_folder(file).join(file.file_name().unwrap_or_default());
        file.strip_prefix(&self.folder)
            .is_ok_and(|path| self.excluded.matched_path_or_any_parents(path, false).is_ignore())
    }
}

fn switch(fields: &Fields, key: &str) -> error::Result<bool> {
    let Some(node) = fields.get(key) else { return Ok(false) };
    match node.datum()? {
        Datum::Boolean(is_set) => Ok(is_set),
        _ => Err(node.error("true or false should stand here, without quotes")),
    }
}

/// The value of `key`, read as its flag is.
fn parsed<T>(
    fields: &Fields,
    key: &str,
    parse: fn(&str) -> std::result::Result<T, String>,
) -> error::Result<Option<T>> {
    fields.get(key).map(|node| parse(node.string()?).map_err(|message| node.error(message))).transpose()
}

fn choice<T: ValueEnum>(word: &str) -> std::result::Result<T, String> {
    T::from_str(word, true).map_err(|_| {
        let known: Vec<_> = T::value_variants().iter().filter_map(T::to_possible_value).collect();
        format!("unknown value `{word}`{}", suggestion(word, known.iter().map(|value| value.get_name())))
    })
}

/// The project file that applies somewhere, if any does, or why it cannot be read.
pub type ProjectFileLookup = Result<Option<Arc<ProjectFile>>>;

/// Finds the project file of each input, and reads each file once.
pub enum ProjectFiles {
    /// What `--config` or `--no-config` says for all inputs.
    Fixed(Option<Arc<ProjectFile>>),
    /// The nearest one to each folder that has been asked for, by its real path.
    Nearest(FxHashMap<PathBuf, ProjectFileLookup>),
}

impl ProjectFiles {
    pub fn new(flags: &ProjectArgs) -> Result<Self> {
        match &flags.config {
            Some(path) => match ProjectFile::read(path)? {
                None => Err(Failure::about(
                    path.display(),
                    "this is a mapping, since it has `format`; pass it as --mapping",
                )),
                file => Ok(Self::Fixed(file)),
            },
            None if flags.no_config => Ok(Self::Fixed(None)),
            None => Ok(Self::Nearest(FxHashMap::default())),
        }
    }

    pub fn of_input(&mut self, input: &Input) -> ProjectFileLookup {
        self.of_folder(&if input.is_stream {
            paths::real(Path::new("."))
        } else {
            paths::real_folder(&input.path)
        })
    }

    /// `folder` must be a real path.
    pub fn of_folder(&mut self, folder: &Path) -> ProjectFileLookup {
        match self {
            Self::Fixed(file) => return Ok(file.clone()),
            Self::Nearest(known) if known.contains_key(folder) => return known[folder].clone(),
            Self::Nearest(_) => {}
        }
        let path = folder.join(FILE_NAME);
        let own =
            if path.is_file() { ProjectFile::read(&paths::from_working_folder(&path)) } else { Ok(None) };
        let found = match (own, folder.parent()) {
            (Ok(None), Some(parent)) => self.of_folder(parent),
            (own, _) => own,
        };
        if let Self::Nearest(known) = self {
            known.insert(folder.to_owned(), found.clone());
        }
        found
    }
}
