//! Where a report or a schedule goes, and in which format.

use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;

use super::failure::{Failure, Result};
use super::paths::{self, Claims};
use super::staging::{Existing, Staged};
use super::terminal::Stream;
use super::{args, terminal};

/// The name of each format, and the extensions that stand for it.
const ENDINGS: [(&str, &[&str]); 9] = [
    ("html", &["html", "htm"]),
    ("json", &["json"]),
    ("xlsx", &["xlsx"]),
    ("csv", &["csv"]),
    ("markdown", &["md", "markdown"]),
    ("unified", &["diff", "patch"]),
    ("bcf", &["bcf", "bcfzip"]),
    ("text", &["txt", "text", "log"]),
    ("table", &["txt", "text", "log"]),
];

pub fn format_of<F: ValueEnum>(path: &Path) -> Result<F> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let known =
        || ENDINGS.iter().filter_map(|(name, endings)| Some((F::from_str(name, false).ok()?, endings)));
    known().find(|(_, endings)| endings.contains(&&*extension)).map(|(format, _)| format).ok_or_else(|| {
        let endings: Vec<_> = known().map(|(_, endings)| endings[0]).collect();
        Failure::about(path.display(), format_args!("the name must end in one of .{}", endings.join(", .")))
    })
}

/// An archive is not printed to a terminal.
pub fn check_printable(format: &impl ValueEnum, stream: Stream, flag: &str) -> Result<()> {
    match format.to_possible_value().as_ref().map(|value| value.get_name()) {
        Some(name @ ("bcf" | "xlsx")) if stream.is_terminal() => {
            Err(Failure::new(format!("this format is an archive; name it with {flag} FILE.{name}")))
        }
        _ => Ok(()),
    }
}

pub struct Output<'a, F> {
    pub format: F,
    file: Option<(&'a Path, Staged)>,
}

impl<'a, F: ValueEnum> Output<'a, F> {
    /// What cannot be written is refused now, before any work. The first format is the default.
    pub fn open(
        destination: &'a args::OutputArgs,
        format: Option<F>,
        mut claims: Claims,
        role: &str,
    ) -> Result<Self> {
        let Some(path) = destination.output.as_deref().filter(|path| !paths::is_standard(path)) else {
            let format = format.unwrap_or_else(|| F::value_variants()[0].clone());
            return check_printable(&format, Stream::Output, "-o").map(|()| Self { format, file: None });
        };
        let format = format.map_or_else(|| format_of(path), Ok)?;
        claims.write(path, role)?;
        Ok(Self {
            format,
            file: Some((path, Staged::new(path, Existing::by_force_flag(destination.force))?)),
        })
    }

    pub fn is_file(&self) -> bool {
        self.file.is_some()
    }

    /// Prints the document, or writes the file and prints its name with a `summary`.
    pub fn write(
        self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        summary: impl FnOnce() -> String,
    ) -> Result<()> {
        let Some((path, staged)) = self.file else { return terminal::print(fill) };
        staged.fill(fill)?;
        staged.commit()?;
        terminal::print_text(&format!("{}: {}\n", path.display(), summary()))
    }
}
