//! The tokens of STEP text, in every spelling. This is the definition; `skim` is a shortcut.
//!
//! Clause 5.2 of ISO 10303-21 has readers ignore line ends everywhere, inside tokens too.

use std::borrow::Cow;

use memchr::{memchr, memmem};

use crate::error::Error;
use crate::finding::Id;
use crate::limits::STEP_DEPTH;

pub const TRUNCATED: &str = "the file ends before `END-ISO-10303-21;`: it is truncated";

pub fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// `token` without the line ends that a wrapping writer put in it.
pub fn unwrapped(token: &[u8]) -> Cow<'_, [u8]> {
    if token.iter().any(|&byte| is_line_end(byte)) {
        token.iter().copied().filter(|&byte| !is_line_end(byte)).collect()
    } else {
        token.into()
    }
}

fn skip_line_ends(text: &[u8], mut at: usize) -> usize {
    while text.get(at).is_some_and(|&byte| is_line_end(byte)) {
        at += 1;
    }
    at
}

/// Where the comment at `at` ends, if one starts there.
pub fn comment_end(text: &[u8], at: usize) -> Result<Option<usize>, Fault> {
    if !text[at..].starts_with(b"/*") {
        return Ok(None);
    }
    match memmem::find(&text[at + 2..], b"*/") {
        Some(length) => Ok(Some(at + length + 4)),
        None => Err(Fault::new(at, "a comment is never closed (the file may be truncated)")),
    }
}

/// The first offset from `at` on that is neither white space nor comment.
#[inline]
pub fn skip_blank(text: &[u8], mut at: usize) -> Result<usize, Fault> {
    loop {
        match text.get(at) {
            Some(b' ' | b'\t'..=b'\r') => at += 1,
            Some(b'/') => match comment_end(text, at)? {
                Some(end) => at = end,
                None => return Ok(at),
            },
            _ => return Ok(at),
        }
    }
}

/// Whether the first token of `text` opens a STEP file.
pub fn starts_like_step(text: &[u8]) -> bool {
    // A comment that is never closed is better explained by the scanner than by "not IFC".
    skip_blank(text, 0).map_or(true, |at| word(text, at).text.eq_ignore_ascii_case(b"ISO-10303-21"))
}

pub struct Word<'t> {
    pub text: Cow<'t, [u8]>,
    /// The offset past the word's last byte.
    pub end: usize,
}

/// The keyword at `at`.
pub fn word(text: &[u8], at: usize) -> Word<'_> {
    let inside = |&&byte: &&u8| byte.is_ascii_alphanumeric() || b"_-!\r\n".contains(&byte);
    let rest = text.get(at..).unwrap_or_default();
    let token = rest[..rest.iter().take_while(inside).count()].trim_ascii_end();
    Word { text: unwrapped(token), end: at + token.len() }
}

/// The `#number` at `at`, and where it ends.
pub fn id(text: &[u8], at: usize) -> Result<(Id, usize), Fault> {
    let (mut number, mut end) = (0u64, at);
    for (place, &byte) in text.iter().enumerate().skip(at + 1) {
        if byte.is_ascii_digit() {
            let grown = number.checked_mul(10).and_then(|tens| tens.checked_add(u64::from(byte - b'0')));
            number = grown.ok_or(Fault::new(at, "a #number does not fit in 64 bits"))?;
            end = place + 1;
        } else if !is_line_end(byte) {
            break;
        }
    }
    match end > at {
        true => Ok((Id(number), end)),
        false if at + 1 == text.len() => Err(Fault::new(at, TRUNCATED)),
        false => Err(Fault::new(at, "`#` is not followed by a number")),
    }
}

/// What the `#` at `at` in a list refers to. Some exporters write a real that is no number as `1.#INF`.
pub fn reference(text: &[u8], at: usize) -> Result<Option<Id>, Fault> {
    let is_real = text[at - 1] == b'.' && text.get(at + 1).is_some_and(u8::is_ascii_alphabetic);
    if is_real { Ok(None) } else { id(text, at).map(|(id, _)| Some(id)) }
}

/// Where the string that opens at `start` ends, past its closing apostrophe.
#[inline]
pub fn string_end(text: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    loop {
        let first = at + memchr(b'\'', &text[at..])?;
        let mut run = 1;
        at = first + 1;
        while let next = skip_line_ends(text, at)
            && text.get(next) == Some(&b'\'')
        {
            (run, at) = (run + 1, next + 1);
        }
        // Writers leave the apostrophe of `\S\'` (the section sign) single or double it, and a
        // path may end in `\S\`. Only what follows tells these apart.
        let closes = if ends_in_shift(&text[start..first]) { record_goes_on(text, at) } else { run % 2 == 1 };
        if closes {
            return Some(at);
        }
    }
}

fn ends_in_shift(text: &[u8]) -> bool {
    text.iter().rev().filter(|&&byte| !is_line_end(byte)).take(3).eq(b"\\S\\")
}

/// Whether the bytes from `at` on read as what follows a value.
fn record_goes_on(text: &[u8], mut at: usize) -> bool {
    let mut closed = false;
    loop {
        let Ok(next) = skip_blank(text, at) else { return false };
        at = next + 1;
        match text.get(next) {
            Some(b')') => closed = true,
            Some(b';') | None => return closed,
            Some(b',') => break,
            _ => return false,
        }
    }
    let Ok(at) = skip_blank(text, at) else { return false };
    let follower = |end| skip_blank(text, end).ok().and_then(|next| text.get(next).copied());
    match text.get(at) {
        Some(b'$' | b'*' | b'\'' | b'"' | b'(' | b'#' | b'.') => true,
        Some(b'0'..=b'9' | b'+' | b'-') => {
            let length = text[at..].iter().take_while(|byte| b"0123456789+-.Ee\r\n".contains(byte)).count();
            matches!(follower(at + length), Some(b',' | b')'))
        }
        _ => follower(word(text, at).end) == Some(b'('),
    }
}

/// Checks the bracketed list that opens at `open` and passes the offset of each reference to `refer`.
/// Returns where it ends and how many values it has.
pub fn list(text: &[u8], open: usize, refer: &mut impl FnMut(usize)) -> Result<(usize, usize), Fault> {
    let (mut at, mut depth, mut commas) = (open, 0, 0);
    let mut spans_records = None;
    loop {
        at = skip_blank(text, at)?;
        match text.get(at) {
            None => return Err(Fault::new(open, "the file ends inside this record: it is truncated")),
            Some(b';') => {
                let unbalanced = Fault::new(at, "a `)` or an apostrophe is missing before `;`");
                return Err(spans_records.unwrap_or(unbalanced));
            }
            Some(b'\'') => {
                let unclosed = Fault::new(at, "a string is never closed (the file may be truncated)");
                let end = string_end(text, at).ok_or(unclosed)?;
                let open_string =
                    || Fault::new(at, "a string is not closed, or holds an apostrophe that is not doubled");
                if !matches!(text.get(skip_blank(text, end)?), None | Some(b',' | b')')) {
                    return Err(open_string());
                }
                if spans_records.is_none() && memmem::find(&text[at..end], b");").is_some() {
                    spans_records = Some(open_string());
                }
                at = end - 1;
            }
            Some(b'#') => reference(text, at)?.into_iter().for_each(|_| refer(at)),
            Some(b'(') if depth == STEP_DEPTH => {
                return Err(Fault::new(at, "lists are nested deeper than the limit of 128 levels"));
            }
            Some(b'(') => depth += 1,
            Some(b')') if depth <= 1 => {
                let empty = skip_blank(text, open + 1)? == at;
                return Ok((at + 1, if empty { 0 } else { commas + 1 }));
            }
            Some(b')') => depth -= 1,
            Some(b',') if depth == 1 => commas += 1,
            Some(_) => {}
        }
        at += 1;
    }
}

/// The offset past `delimiter`, which must be the next token.
pub fn expect(text: &[u8], at: usize, delimiter: u8, cause: &'static str) -> Result<usize, Fault> {
    let next = skip_blank(text, at)?;
    match text.get(next) {
        Some(&byte) if byte == delimiter => Ok(next + 1),
        Some(_) => Err(Fault::new(at, cause)),
        None => Err(Fault::new(at, TRUNCATED)),
    }
}

/// The comments in a run of whole tokens.
pub fn comments(text: &[u8]) -> Vec<&[u8]> {
    let mut found = Vec::new();
    let mut at = if memchr(b'/', text).is_some() { 0 } else { text.len() };
    while at < text.len() {
        if text[at] == b'\'' {
            at = string_end(text, at).unwrap_or(text.len());
        } else if let Ok(Some(end)) = comment_end(text, at) {
            found.push(&text[at..end]);
            at = end;
        } else {
            at += 1;
        }
    }
    found
}

/// A syntax error at a byte offset. Its line is counted only if it reaches the user.
#[derive(Debug)]
pub struct Fault {
    at: usize,
    cause: &'static str,
}

impl Fault {
    pub fn new(at: usize, cause: &'static str) -> Self {
        Self { at, cause }
    }

    pub fn into_error(self, text: &[u8]) -> Error {
        if text.get(self.at..).is_some_and(|rest| rest.trim_ascii_start().starts_with(b"//")) {
            return Error::at(
                text,
                self.at,
                "STEP has no comment that starts with `//`; remove it, or write it as /* ... */",
            );
        }
        Error::at(text, self.at, self.cause)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_ends_where_the_record_goes_on() {
        for (string, rest) in [
            (r"'it''s; #12='", ",$);"),
            (r"'\S\'3'", ",$);"),
            (r"'\S\''3'", ",$);"),
            (r"'see \S\''", ",$);"),
            (r"'see \S\'''", ");"),
            (r"'\S\', and more'", ",#4);"),
            (r"'C:\S\'", ",IFCLABEL('x'));"),
            ("'it'\r\n's'", ",1.);"),
            ("''", ",'');"),
        ] {
            assert_eq!(string_end(format!("{string}{rest}").as_bytes(), 0), Some(string.len()), "{string}");
        }
    }
}
