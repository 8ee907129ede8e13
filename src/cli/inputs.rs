//! Turns the arguments into a list of inputs, walking folders.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use rustc_hash::FxHashSet;
use walkdir::WalkDir;

use super::bytes::Bytes;
use super::failure::{Failure, Result};
use super::paths;
use crate::error::Error;
use crate::format::container;
use crate::format::sniff::InputFormat;

/// What the default name of an output has before its extension.
pub const OUTPUT_SUFFIX: &str = ".ifc4x3";
const LEFTOVERS_END: &str = ".leftovers.xml";
pub const BACKUP_END: &str = ".orig";

pub struct Input {
    pub path: PathBuf,
    pub name: String,
    /// The input's place under `--out-dir`.
    pub relative: PathBuf,
    /// Whether the input is standard input or a pipe, which can be read only once.
    pub is_stream: bool,
    /// The input's format, as far as its first bytes tell.
    pub format: Option<InputFormat>,
    /// About how many bytes of memory the input will take.
    pub weight: u64,
    /// What the file was like when the run began. A stream has no stamp.
    stamp: Option<Stamp>,
    /// What a stream gave when it was first read.
    streamed: OnceLock<Result<Arc<Vec<u8>>>>,
}

#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
}

fn stamp(path: &Path) -> Option<Stamp> {
    fs::metadata(path)
        .ok()
        .filter(fs::Metadata::is_file)
        .map(|found| Stamp { size: found.len(), modified: found.modified().ok() })
}

fn first_bytes(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    // What cannot be read fails later, with its cause.
    let _ = File::open(path).and_then(|file| file.take(1 << 16).read_to_end(&mut start));
    start
}

impl Input {
    pub fn named(path: &Path) -> Self {
        let is_standard = paths::is_standard(path);
        let stamp = stamp(path).filter(|_| !is_standard);
        let start = if stamp.is_some() { first_bytes(path) } else { Vec::new() };
        let format = InputFormat::of(&start);
        let growth = if container::is_packed(&start) {
            16
        } else if format == Some(InputFormat::IfcXml) {
            8
        } else {
            2
        };
        Self {
            path: path.to_owned(),
            name: if is_standard { "standard input".to_owned() } else { path.to_string_lossy().into_owned() },
            relative: path.file_name().unwrap_or_default().into(),
            is_stream: paths::is_stream(path),
            weight: stamp.map_or(0, |stamp| stamp.size.saturating_mul(growth)),
            format,
            stamp,
            streamed: OnceLock::new(),
        }
    }

    pub fn read(&self) -> Result<Bytes> {
        match self.is_stream {
            true => self
                .streamed
                .get_or_init(|| self.read_now().map(Bytes::into_shared))
                .clone()
                .map(Bytes::Shared),
            false => self.read_now(),
        }
    }

    fn read_now(&self) -> Result<Bytes> {
        let bytes = match () {
            () if paths::is_standard(&self.path) => Bytes::read(io::stdin().lock()),
            () if self.path.is_dir() => fs::read_dir(&self.path).and(Err(io::Error::other("it is a folder"))),
            () => File::open(&self.path).and_then(|file| Bytes::of(&file)),
        };
        bytes.map_err(|error| Failure::about(&self.name, format_args!("cannot be read: {error}")))
    }

    /// What `read` makes of the file's bytes.
    pub fn using<T>(&self, read: impl FnOnce(&[u8]) -> std::result::Result<T, Error>) -> Result<T> {
        let result = read(&self.read()?);
        self.confirm()?;
        result.map_err(|error| Failure::within(&self.name, &error))
    }

    /// Fails if another program has written the file since the run began.
    pub fn confirm(&self) -> Result<()> {
        match self.is_stream || stamp(&self.path) == self.stamp {
            true => Ok(()),
            false => Err(Failure::about(&self.name, "another program changed it during the run; run again")),
        }
    }
}

/// Which of our own outputs the walk of a folder takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outputs {
    None,
    /// An output is read only if its source is not beside it, so that no weld is listed twice.
    Lone,
    All,
}

/// Where the leftovers of a definition go. An output that is a stream has no place beside it.
pub fn leftovers_beside(output: &Path) -> Option<PathBuf> {
    (!paths::is_stream(output)).then(|| paths::appended(&output.with_extension(""), LEFTOVERS_END))
}

/// The inputs in a stable order, each once. `skipped` is a folder that is not walked. `is_excluded` is
/// asked about each file that is found in a folder; a file that is named is always taken.
pub fn collect(
    arguments: &[PathBuf],
    outputs: Outputs,
    skipped: Option<&Path>,
    is_excluded: &mut dyn FnMut(&Path, &Input) -> bool,
) -> Result<Vec<Input>> {
    let (mut inputs, skipped) = (Vec::new(), skipped.map(paths::real));
    let mut all_excluded = None;
    for argument in arguments {
        if paths::is_standard(argument) || !argument.is_dir() {
            inputs.push(Input::named(argument));
            continue;
        }
        let mut found = walk(argument, skipped.as_deref());
        let count = found.len();
        found.retain(|input| !is_excluded(argument, input));
        if found.is_empty() && count > 0 {
            all_excluded = Some(argument);
            continue;
        }
        let made: FxHashSet<_> =
            found.iter().map(|input| paths::renamed(&input.path, input.format, OUTPUT_SUFFIX)).collect();
        found.retain(|input| match outputs {
            Outputs::None => {
                !format!("{}.", input.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase())
                    .contains(&format!("{OUTPUT_SUFFIX}."))
            }
            Outputs::Lone => !made.contains(&input.path),
            Outputs::All => true,
        });
        if found.is_empty() {
            let skips = format!(
                "backups{} are skipped unless they are named",
                if outputs == Outputs::None { " and our own outputs (*.ifc4x3.*)" } else { "" }
            );
            return Err(Failure::about(
                argument.display(),
                format_args!("the folder holds no IFC or PSD-XML file; {skips}"),
            ));
        }
        inputs.append(&mut found);
    }
    if let Some(folder) = all_excluded.filter(|_| inputs.is_empty()) {
        return Err(Failure::about(
            folder.display(),
            "every model in the folder is excluded, by --exclude or by a project file",
        ));
    }
    let mut seen = FxHashSet::default();
    inputs.retain(|input| seen.insert(paths::real(&input.path)));
    Ok(inputs)
}

/// The models and definitions under a folder. `skipped` must be a real path.
pub fn walk(folder: &Path, skipped: Option<&Path>) -> Vec<Input> {
    let mut inputs = Vec::new();
    let entries = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().filter_entry(|entry| {
        let name = entry.file_name().to_string_lossy();
        let is_skipped = entry.file_type().is_dir() && Some(&*paths::real(entry.path())) == skipped;
        !name.starts_with('.') && name != "__MACOSX" && !is_skipped
    });
    for entry in entries {
        let path = match &entry {
            Ok(entry) if !entry.path().is_file() || !is_wanted(entry.path()) => continue,
            Ok(entry) => entry.path(),
            // A folder that cannot be listed may hold models, so it counts as a failed input.
            Err(error) => error.path().unwrap_or(folder),
        };
        inputs.push(Input {
            relative: path.strip_prefix(folder).unwrap_or(path).to_owned(),
            ..Input::named(path)
        });
    }
    inputs
}

/// A file that is named as a model is taken even if it is damaged, so that it is reported.
fn is_wanted(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_backup =
        name.trim_end_matches(|last: char| last.is_ascii_digit()).trim_end_matches('.').ends_with(BACKUP_END);
    if is_backup || name.ends_with(LEFTOVERS_END) {
        return false;
    }
    let holds_ifc = || {
        let start = first_bytes(path);
        match container::is_packed(&start) {
            true => File::open(path).is_ok_and(container::holds_model),
            false => InputFormat::is_ifc(&start),
        }
    };
    [".ifc", ".ifczip", ".ifcxml", ".ifc.gz"].iter().any(|end| name.ends_with(end)) || holds_ifc()
}
