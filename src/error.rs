//! The one error type: a cause and, where it has one, its place in the input.

use std::fmt::Write;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Where the user works, and so whether advice speaks of flags or of controls.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interface {
    /// The `reweld` command.
    #[default]
    CommandLine,
    /// The offline page, whose user has no terminal.
    Page,
}

/// What to do next, worded for each interface.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Advice {
    pub command_line: &'static str,
    pub page: &'static str,
}

impl Advice {
    pub fn text(self, interface: Interface) -> &'static str {
        match interface {
            Interface::CommandLine => self.command_line,
            Interface::Page => self.page,
        }
    }
}

/// What an [`Error`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is damaged, or is no model or definition.
    Input,
    /// The model can be read, but not upgraded with these options.
    Upgrade,
    /// A mapping is not valid.
    Mapping,
    /// An assumption is unknown, or contradicts another.
    Assumption,
    /// A schedule that has come back cannot be read.
    Sheet,
    /// A sheet of decisions does not fit the model.
    Decisions,
    /// An output is not what was planned, and must be thrown away.
    ReadBack,
}

/// Why an input or a mapping was refused.
///
/// It displays as `line 12: the cause`. The caller knows the file's name and puts it in front.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{}", self.place(), self.message)]
#[non_exhaustive]
pub struct Error {
    kind: ErrorKind,
    /// The cause, and then the advice for the command line.
    message: String,
    advice: Option<&'static Advice>,
    line: Option<u64>,
    column: Option<u64>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, message: message.into(), advice: None, line: None, column: None }
    }

    /// An error is about the input unless this says otherwise.
    pub(crate) fn about(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// The same error, with a last line that says what to do.
    pub(crate) fn advising(self, advice: &'static Advice) -> Self {
        Self { message: format!("{}\n{}", self.message, advice.command_line), advice: Some(advice), ..self }
    }

    /// What the error is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The whole message of the error, with its advice worded for `interface`.
    pub fn worded_for(&self, interface: Interface) -> String {
        match self.advice.and_then(|advice| Some((self.message.strip_suffix(advice.command_line)?, advice))) {
            Some((cause, advice)) => format!("{}{cause}{}", self.place(), advice.text(interface)),
            None => self.to_string(),
        }
    }

    pub(crate) fn on_line(line: u64, message: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(message) }
    }

    /// An error on the line that holds byte `offset` of `text`.
    pub(crate) fn at(text: &[u8], offset: usize, message: impl Into<String>) -> Self {
        Self::on_line(1 + count_lines(&text[..offset.min(text.len())]), message)
    }

    /// An error that shows its line of `text`, with a caret under byte `offset`.
    pub(crate) fn pointing(text: &str, offset: usize, message: impl Into<String>) -> Self {
        let (before, after) = text.split_at(text.floor_char_boundary(offset));
        let head = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let tail = after.split(['\n', '\r']).next().unwrap_or_default();
        let indent = head.chars().count();
        let mut error = Self::at(text.as_bytes(), offset, message);
        error.column = Some(indent as u64 + 1);
        if head.len() + tail.len() < 400 {
            let line = format!("{head}{tail}").replace('\t', " ");
            let _ = write!(error.message, "\n  | {line}\n  | {}^", " ".repeat(indent));
        }
        error
    }

    /// The same error with the name of its file, for a caller that has passed several.
    #[cfg(feature = "report")]
    pub(crate) fn in_file(self, name: &str) -> Self {
        Self { message: format!("in {name}: {}", self.message), ..self }
    }

    /// The cause, without its place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line of the input, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The column in that line, counted from 1.
    pub fn column(&self) -> Option<u64> {
        self.column
    }

    fn place(&self) -> String {
        match (self.line, self.column) {
            (Some(line), Some(column)) => format!("line {line}, column {column}: "),
            (Some(line), None) => format!("line {line}: "),
            _ => String::new(),
        }
    }
}

/// How many line ends `text` holds, whether LF, CRLF or CR.
pub(crate) fn count_lines(text: &[u8]) -> u64 {
    let ends = |&at: &usize| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n');
    memchr::memchr2_iter(b'\n', b'\r', text).filter(ends).count() as u64
}

/// The end of a message that offers the nearest of `known`, or else lists a few.
pub(crate) fn suggestion<'k>(word: &str, known: impl IntoIterator<Item = &'k str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let word = word.to_lowercase();
    let likeness = |name: &str| strsim::jaro_winkler(&word, &name.to_lowercase());
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(best) if likeness(best) > 0.8 => format!("; did you mean `{best}`?"),
        Some(_) if known.len() <= 40 => format!("; use one of: {}", known.join(", ")),
        _ => String::new(),
    }
}
