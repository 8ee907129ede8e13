//! What a path really names, and the refusal to write over an input or another output.

use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::failure::{Failure, Result};
use crate::format::sniff::InputFormat;
use crate::limits::REFERENCE_DEPTH;

pub fn is_standard(path: &Path) -> bool {
    ["-", "/dev/stdin", "/dev/stdout"].iter().any(|name| path.as_os_str() == *name)
}

/// Standard input or output, a pipe or a device: it is read or written as it is, and never replaced.
pub fn is_stream(path: &Path) -> bool {
    // Windows has no metadata for a device.
    let is_device = cfg!(windows)
        && path.to_str().is_some_and(|name| name.eq_ignore_ascii_case("NUL") || name.starts_with(r"\\.\"));
    is_standard(path)
        || is_device
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// The absolute path without links or `..`, whether or not the file exists yet.
pub fn real(path: &Path) -> PathBuf {
    fn resolve(path: &Path, links_left: usize) -> PathBuf {
        if let Ok(real) = path.canonicalize() {
            return real;
        }
        let (Some(parent), Some(last)) = (path.parent(), path.components().next_back()) else {
            return path.to_owned();
        };
        let mut parent = resolve(parent, links_left);
        if last == Component::ParentDir {
            parent.pop();
            return parent;
        }
        match (fs::read_link(parent.join(last)), links_left.checked_sub(1)) {
            (Ok(target), Some(left)) => resolve(&parent.join(target), left),
            _ => parent.join(last),
        }
    }
    resolve(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()), REFERENCE_DEPTH)
}

/// The real path of the folder that holds `file`. A link to a file stays in the folder of the link.
pub fn real_folder(file: &Path) -> PathBuf {
    real(&file.parent().unwrap_or(file).join("."))
}

/// A real path as seen from the working folder, so that a report reads the same on each colleague's machine.
pub fn from_working_folder(path: &Path) -> PathBuf {
    let here = real(Path::new("."));
    let relative = |(steps, folder): (usize, &Path)| {
        let rest = path.strip_prefix(folder).ok().filter(|_| folder.parent().is_some())?;
        Some(std::iter::repeat_n("..", steps).collect::<PathBuf>().join(rest))
    };
    here.ancestors().enumerate().find_map(relative).unwrap_or_else(|| path.to_owned())
}

/// `path` with more text after its name.
pub fn appended(path: &Path, end: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(end);
    name.into()
}

/// The files that a run reads or will write, each with its role in words.
#[derive(Default)]
pub struct Claims {
    by_path: FxHashMap<PathBuf, String>,
    /// The claimed files that exist, by their size, which helps to find a second name for one of them.
    by_size: FxHashMap<u64, Vec<(PathBuf, String)>>,
}

impl Claims {
    /// What two names of one file have in common.
    pub fn key(path: &Path) -> PathBuf {
        let real = real(path);
        // These systems ignore letter case by default.
        if cfg!(any(windows, target_os = "macos")) {
            real.to_string_lossy().to_lowercase().into()
        } else {
            real
        }
    }

    pub fn read(&mut self, path: &Path, role: &str) {
        if is_stream(path) {
            return;
        }
        let role = format!("{role} {}", path.display());
        if let Ok(found) = fs::metadata(path) {
            self.by_size.entry(found.len()).or_default().push((path.to_owned(), role.clone()));
        }
        self.by_path.insert(Self::key(path), role);
    }

    pub fn write(&mut self, path: &Path, role: &str) -> Result<()> {
        if is_stream(path) {
            return Ok(());
        }
        let same_size = fs::metadata(path).ok().and_then(|found| self.by_size.get(&found.len()));
        let linked = same_size
            .into_iter()
            .flatten()
            .find(|(other, _)| same_file::is_same_file(path, other).unwrap_or(false));
        if let Some(other) = self.by_path.get(&Self::key(path)).or(linked.map(|(_, role)| role)) {
            return Err(Failure::new(format!(
                "{role} would overwrite {other}, at {}; nothing was written",
                path.display()
            )));
        }
        self.by_path.insert(Self::key(path), role.to_owned());
        Ok(())
    }
}

/// `path` with `suffix` before its extension. ifcXML and CIS/2 come out as IFC in STEP text, and are named so.
pub fn renamed(path: &Path, format: Option<InputFormat>, suffix: &str) -> PathBuf {
    let is = |extension: Option<&OsStr>, name: &str| {
        extension.is_some_and(|found| found.eq_ignore_ascii_case(name))
    };
    if is(path.extension(), "gz") && format.is_none() {
        let inner = path.with_extension("");
        let by_extension = [("ifcxml", InputFormat::IfcXml), ("stp", InputFormat::Cis2)];
        let format =
            by_extension.into_iter().find(|(name, _)| is(inner.extension(), name)).map(|(_, format)| format);
        return renamed(&inner, format, suffix).with_added_extension(path.extension().unwrap_or_default());
    }
    let extension = if format.is_some_and(InputFormat::is_translated) {
        OsStr::new("ifc")
    } else {
        path.extension().unwrap_or_default()
    };
    appended(&path.with_extension(""), suffix).with_added_extension(extension)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_suffix_goes_before_the_extension() {
        for (name, format, expected) in [
            ("a.ifc", Some(InputFormat::Step), "a.ifc4x3.ifc"),
            ("v1.2/rev 1.5.IFC", Some(InputFormat::Step), "v1.2/rev 1.5.ifc4x3.IFC"),
            ("a", Some(InputFormat::Step), "a.ifc4x3"),
            ("a.ifc.gz", None, "a.ifc4x3.ifc.gz"),
            ("a.ifcXML.gz", None, "a.ifc4x3.ifc.gz"),
            ("a.xml", Some(InputFormat::IfcXml), "a.ifc4x3.ifc"),
        ] {
            assert_eq!(renamed(Path::new(name), format, ".ifc4x3"), Path::new(expected));
        }
    }
}
