//! Values that ifcXML writes as text.

use crate::error::Result;
use crate::format::step::spell::{self, Spelled};
use crate::format::xml::Element;
use crate::ifc::schema::{Schema, Type};

/// A value that is written as text. A list is split at white space.
pub fn text_value(
    schema: &Schema,
    at: Element,
    text: &str,
    type_name: &'static str,
) -> Result<Option<Spelled>> {
    let word = text.trim();
    let value = match schema.resolve(type_name) {
        Type::Simple("string") => Some(spell::text(text)),
        Type::List { min: 0, .. } if word.is_empty() => Some(b"()".to_vec()),
        _ if word.is_empty() => return Ok(None),
        Type::List { of, .. } => {
            return words(schema, at, &word.split_whitespace().collect::<Vec<_>>(), of).map(Some);
        }
        Type::Simple("boolean" | "logical") => match word.to_ascii_lowercase().as_str() {
            "true" | "1" => Some(spell::boolean(true)),
            "false" | "0" => Some(spell::boolean(false)),
            "unknown" => Some(spell::item("U")),
            _ => None,
        },
        Type::Simple("binary") => word
            .bytes()
            .all(|byte| byte.is_ascii_hexdigit())
            .then(|| format!("\"0{}\"", word.to_ascii_uppercase()).into()),
        Type::Simple(number) => match word.parse::<i64>() {
            Ok(whole) if number == "integer" => Some(spell::integer(whole)),
            _ => word.parse().ok().filter(|real: &f64| real.is_finite()).map(spell::real),
        },
        Type::Enumeration(_) => word
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            .then(|| spell::item(&word.to_ascii_uppercase())),
        Type::Select(_) | Type::Entity(_) => None,
    };
    value.map(Some).ok_or_else(|| {
        at.error(format!("`{}` is no value of {type_name}", word.chars().take(60).collect::<String>()))
    })
}

fn words(schema: &Schema, at: Element, all: &[&str], of: &'static str) -> Result<Spelled> {
    let items: Result<Vec<_>> = match schema.resolve(of) {
        Type::List { of: inner, min, max } if max == Some(min) && all.len().is_multiple_of(min) => {
            all.chunks(min).map(|row| words(schema, at, row, inner)).collect()
        }
        Type::List { .. } => Err(at.error(format!("a list in <{}> does not divide into rows", at.name()))),
        _ => {
            all.iter().map(|word| Ok(text_value(schema, at, word, of)?.unwrap_or_else(spell::null))).collect()
        }
    };
    Ok(spell::list(items?))
}
