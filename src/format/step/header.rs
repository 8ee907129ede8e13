//! The HEADER section, and the statements that open and close sections.

use std::ops::Range;

use super::lex::{self, Fault};
use super::value::{Items, Value};
use crate::error::{Error, Result};

/// What a migration needs to know of the header.
pub struct Header {
    /// The first name in FILE_SCHEMA.
    pub schema: String,
    /// Where that name is spelled.
    pub schema_span: Range<usize>,
    /// Where FILE_DESCRIPTION's list of texts is.
    pub description_span: Option<Range<usize>>,
    /// The time stamp of FILE_NAME, as it is written.
    pub date: String,
    /// Where the first section after the header starts.
    pub end: usize,
}

/// `KEYWORD;` or `KEYWORD(...);`
pub struct SectionStatement {
    pub keyword: String,
    pub start: usize,
    pub open: Option<usize>,
    pub end: usize,
}

pub(super) fn statement(text: &[u8], at: usize) -> std::result::Result<SectionStatement, Fault> {
    let start = lex::skip_blank(text, at)?;
    let lex::Word { text: keyword, end } = lex::word(text, start);
    if keyword.is_empty() {
        return Err(match text[start..].iter().all(|&byte| byte <= b' ' || byte == b'/') {
            true => Fault::new(text[..start].trim_ascii_end().len(), lex::TRUNCATED),
            false => Fault::new(start, "a record or a keyword should start here"),
        });
    }
    let next = lex::skip_blank(text, end)?;
    let open = (text.get(next) == Some(&b'(')).then_some(next);
    let end = open.map_or(Ok(end), |open| lex::list(text, open, &mut |_| ()).map(|(end, _)| end))?;
    let end = lex::expect(text, end, b';', "`;` is missing, or this is not STEP text")?;
    Ok(SectionStatement { keyword: String::from_utf8_lossy(&keyword).to_ascii_uppercase(), start, open, end })
}

pub fn read(text: &[u8]) -> Result<Header> {
    let next = |at| statement(text, at).map_err(|fault| fault.into_error(text));
    let mut current = next(next(0)?.end)?;
    if current.keyword != "HEADER" {
        return Err(Error::at(text, current.start, "`HEADER;` is missing"));
    }
    let (mut schema, mut description_span, mut date) = (None, None, String::new());
    while current.keyword != "ENDSEC" {
        current = next(current.end)?;
        let first = current.open.and_then(|open| Items::new(text, open).next_span());
        match (current.keyword.as_str(), first) {
            ("FILE_DESCRIPTION", first) => description_span = first,
            ("FILE_NAME", _) => {
                let stamp = current.open.and_then(|open| Items::new(text, open).nth(1)?.text());
                date = stamp.unwrap_or_default().trim().to_owned();
            }
            ("FILE_SCHEMA", Some(names)) if text[names.start] == b'(' => {
                schema = Items::new(text, names.start).next_span();
            }
            ("FILE_SCHEMA", name) => schema = name,
            ("DATA", _) => {
                return Err(Error::at(text, current.start, "`ENDSEC;` is missing after the header"));
            }
            _ => {}
        }
    }
    let named = schema.and_then(|span| Some((Value(&text[span.clone()]).label()?.trim().to_owned(), span)));
    let (schema, schema_span) =
        named.ok_or_else(|| Error::at(text, current.start, "the header names no schema in FILE_SCHEMA"))?;
    Ok(Header { schema, schema_span, description_span, date, end: current.end })
}

/// Where the `DATA(name, schemas)` with its bracket at `open` lists its schema.
pub fn section_schema(text: &[u8], open: usize) -> Option<Range<usize>> {
    let mut values = Items::new(text, open);
    values.next().and_then(|_| values.next_span())
}

/// The signatures after the end marker, whether sections of their own or wrapped in comments.
/// The last section's `ENDSEC` is at `data_end`.
pub fn signatures(text: &[u8], data_end: usize) -> Vec<Range<usize>> {
    let marker = statement(text, data_end).and_then(|close| statement(text, close.end));
    let (mut at, mut found) = (marker.map_or(text.len(), |marker| marker.end), Vec::new());
    loop {
        at = text.len() - text[at..].trim_ascii_start().len();
        let (inside, end) = match lex::comment_end(text, at) {
            Ok(Some(end)) => (text[at + 2..].trim_ascii_start(), end),
            _ => match memchr::memmem::find(&text[at..], b"ENDSEC;") {
                Some(length) => (&text[at..], at + length + "ENDSEC;".len()),
                None => return found,
            },
        };
        if inside.get(..9).is_some_and(|word| word.eq_ignore_ascii_case(b"SIGNATURE")) {
            found.push(at..end);
        }
        at = end;
    }
}
