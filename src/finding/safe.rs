//! Text from a model, made harmless for a terminal, a cell or a mapping.

use std::borrow::Cow;

/// The characters that a spreadsheet's cell gets. Excel's own limit is 32,767, and an escaped
/// control character takes several.
#[cfg(feature = "report")]
pub const CELL: usize = 4_000;

/// Control characters, and those that reverse the direction of what follows.
fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

fn escaped(text: &str, allowed: impl Fn(char) -> bool) -> Cow<'_, str> {
    let must_escape = |character| is_unsafe(character) && !allowed(character);
    if !text.contains(must_escape) {
        return text.into();
    }
    let mut out = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if must_escape(character) { out.extend(character.escape_default()) } else { out.push(character) }
    }
    out.into()
}

/// `text` on one line, with control characters spelled out.
pub fn line(text: &str) -> Cow<'_, str> {
    escaped(text, |_| false)
}

/// Makes a text safe as [`line`] does, but keeps its line ends and tabs.
#[cfg(feature = "report")]
pub fn lines(text: &str) -> String {
    escaped(&text.replace("\r\n", "\n"), |character| matches!(character, '\n' | '\t')).into_owned()
}

/// Makes a text safe as [`line`] does, and cuts it to `limit` characters.
pub fn clipped(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}...", line(&text[..end])),
        None => line(text).into_owned(),
    }
}

/// A TOML string on one line.
pub fn toml(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => format!("\\u{:04X}", u32::from(character)),
        _ => character.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
