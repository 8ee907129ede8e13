//! The one error type: a cause and, where it has one, its place in the input.

use std::fmt::Write;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why an input or a mapping was refused.
///
/// It displays as `line 12: the cause`. The caller knows the file's name and puts it in front.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{}", self.place(), self.message)]
#[non_exhaustive]
pub struct Error {
    message: String,
    line: Option<u64>,
    column: Option<u64>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), line: None, column: None }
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
        Self { message: format!("{} (in {name})", self.message), ..self }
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
