//! Text in any encoding: planners work on UTF-8, and their splices go back into the stored form.

use std::borrow::Cow;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::edit::{Patch, Splice};
use crate::error::{Error, Result, count_lines};

/// The encoding that a text is stored in, and its byte order mark (BOM).
#[derive(Debug, Clone, Copy)]
pub struct TextEncoding {
    encoding: &'static Encoding,
    pub bom_length: usize,
}

pub struct Decoded<'b> {
    pub text: Cow<'b, str>,
    pub stored_as: TextEncoding,
    /// This is set if the text is not UTF-8, and does not say what else it is.
    pub guess: Option<GuessedEncoding>,
}

pub struct GuessedEncoding {
    pub name: &'static str,
    /// The first line that is not UTF-8.
    pub line: u64,
}

impl TextEncoding {
    /// The encoding that the first bytes show. Every format that we read starts with ASCII, so UTF-16 shows
    /// without a byte order mark too.
    pub fn of(bytes: &[u8]) -> Self {
        let (encoding, bom_length) = Encoding::for_bom(bytes).unwrap_or(match bytes {
            [1..=127, 0, 1..=127, 0, ..] => (UTF_16LE, 0),
            [0, 1..=127, 0, 1..=127, ..] => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
        Self { encoding, bom_length }
    }

    pub fn is_utf8_with_bom(self) -> bool {
        self.encoding == UTF_8 && self.bom_length > 0
    }

    pub fn is_wide(self) -> bool {
        self.encoding == UTF_16LE || self.encoding == UTF_16BE
    }

    /// The start of a text, well enough to tell its format.
    pub fn preview(self, bytes: &[u8]) -> String {
        self.encoding
            .decode_without_bom_handling(&bytes[self.bom_length..bytes.len().min(1 << 16)])
            .0
            .into_owned()
    }

    fn encode(self, text: &[u8]) -> Cow<'_, [u8]> {
        match std::str::from_utf8(text) {
            Ok(text) if self.encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Ok(text) if self.encoding == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Ok(text) => self.encoding.encode(text).0,
            Err(_) => text.into(),
        }
    }

    /// Turns splices in the decoded `text` into splices in the stored bytes.
    pub fn store(self, text: &[u8], splices: Vec<Vec<Splice>>) -> Result<Patch> {
        let patch = Patch::new(splices)?;
        if self.encoding == UTF_8 && self.bom_length == 0 {
            return Ok(patch);
        }
        let (mut decoded, mut stored) = (0, self.bom_length);
        let mut offset = |to: usize| {
            stored +=
                if self.encoding == UTF_8 { to - decoded } else { self.encode(&text[decoded..to]).len() };
            decoded = to;
            stored
        };
        let splice = |splice: &Splice| {
            Splice::new(offset(splice.span.start)..offset(splice.span.end), self.encode(&splice.text))
        };
        Patch::new(vec![patch.splices().map(splice).collect()])
    }
}

/// Decodes by the byte order mark, else by what the text `declared`, else as UTF-8, else by
/// the likeliest code page.
pub fn decode<'b>(bytes: &'b [u8], declared: Option<&str>) -> Result<Decoded<'b>> {
    let mut stored_as = TextEncoding::of(bytes);
    let mut body = &bytes[stored_as.bom_length..];
    if stored_as.is_wide() {
        // A tool that knows no UTF-16 may have appended one byte of padding.
        if let [rest @ .., 0..=b' '] = body
            && body.len() % 2 == 1
        {
            body = rest;
        }
    } else if let Some(label) = declared.filter(|_| stored_as.bom_length == 0) {
        let known = Encoding::for_label(label.as_bytes())
            .ok_or_else(|| Error::on_line(1, format!("unknown encoding `{label}`")))?;
        // A declaration that can be read as ASCII is wrong if it says UTF-16.
        stored_as.encoding = known.output_encoding();
    }
    let mut guess = None;
    if stored_as.encoding == UTF_8
        && let Err(error) = std::str::from_utf8(body)
    {
        stored_as.encoding = code_page(body);
        guess = Some(GuessedEncoding {
            name: stored_as.encoding.name(),
            line: 1 + count_lines(&body[..error.valid_up_to()]),
        });
    }
    let (text, malformed) = stored_as.encoding.decode_without_bom_handling(body);
    if malformed || !stored_as.is_wide() && stored_as.encode(text.as_bytes()).len() != body.len() {
        let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        return Err(Error::at(
            text.as_bytes(),
            at,
            format!("the text is not valid {}: it is damaged or truncated", stored_as.encoding.name()),
        ));
    }
    Ok(Decoded { text, stored_as, guess })
}

/// The likeliest code page of a text that is not UTF-8, and declares nothing. Every byte is valid in
/// Windows-1252.
pub fn code_page(raw: &[u8]) -> &'static Encoding {
    let decoded = || SHIFT_JIS.decode_without_bom_handling_and_without_replacement(raw);
    // Edits are placed by encoding the text again, which must not change its length.
    if looks_japanese(raw) && decoded().is_some_and(|text| SHIFT_JIS.encode(&text).0.len() == raw.len()) {
        SHIFT_JIS
    } else {
        WINDOWS_1252
    }
}

/// Kana and common kanji lead with a byte from 0x81 to 0x9F. In Windows-1252 those are dashes and
/// curly quotes, which stand alone, before a plain letter.
fn looks_japanese(raw: &[u8]) -> bool {
    let leads = |byte: &u8| (0x81..=0x9F).contains(byte);
    let mut rest = raw;
    while let [first, second, tail @ ..] = rest {
        if leads(first) && (*first <= 0x83 || !second.is_ascii() || tail.first().is_some_and(leads)) {
            return true;
        }
        rest = if leads(first) || *first >= 0xE0 { tail } else { &rest[1..] };
    }
    false
}
