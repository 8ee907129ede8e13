//! A TOML value that knows its place, so that every complaint can point at it.

use std::ops::Range;

use toml::Spanned;
use toml::de::DeValue;

use crate::error::{Error, Result, suggestion};
use crate::finding::Datum;
use crate::format::encoding;

#[derive(Clone, Copy)]
pub struct TomlValue<'t> {
    text: &'t str,
    value: &'t DeValue<'t>,
    start: usize,
}

/// One `key = value` of a table.
#[derive(Clone, Copy)]
pub struct KeyValue<'t> {
    pub key: &'t str,
    key_start: usize,
    pub value: TomlValue<'t>,
}

/// A table whose keys are all known.
pub struct Fields<'t>(Vec<KeyValue<'t>>);

/// The text of a TOML file, however it was saved.
pub fn decode(bytes: &[u8]) -> Result<String> {
    // TOML knows no lone CR, and this keeps lines and columns as they are.
    Ok(encoding::decode(bytes, None)?.text.replace("\r\n", "\n").replace('\r', "\n"))
}

pub fn parse(text: &str) -> Result<Spanned<DeValue<'_>>> {
    let table = toml::de::DeTable::parse(text).map_err(|error| {
        let span = error.span().unwrap_or_default();
        let message = match error.message() {
            "duplicate key" => format!("duplicate key `{}`; keep one of the two", spelled(text, &span)),
            message => format!("not valid TOML: {message}"),
        };
        Error::pointing(text, span.start, message)
    })?;
    Ok(Spanned::new(table.span(), DeValue::Table(table.into_inner())))
}

fn spelled<'t>(text: &'t str, span: &Range<usize>) -> &'t str {
    text.get(span.clone()).unwrap_or_default()
}

impl<'t> TomlValue<'t> {
    pub fn new(text: &'t str, value: &'t Spanned<DeValue<'t>>) -> Self {
        Self { text, value: value.get_ref(), start: value.span().start }
    }

    pub fn error(self, message: impl Into<String>) -> Error {
        Error::pointing(self.text, self.start, message)
    }

    pub fn is_table(self) -> bool {
        matches!(self.value, DeValue::Table(_))
    }

    /// The items of an array, or else this one value.
    pub fn each(self) -> Vec<Self> {
        match self.value {
            DeValue::Array(items) => items.iter().map(|item| Self::new(self.text, item)).collect(),
            _ => vec![self],
        }
    }

    /// The pairs of a table, as the file orders them.
    pub fn pairs(self) -> Result<Vec<KeyValue<'t>>> {
        let DeValue::Table(table) = self.value else { return Err(self.error("a table should stand here")) };
        let mut pairs: Vec<_> = (table.iter())
            .map(|(key, value)| KeyValue {
                key: key.get_ref(),
                key_start: key.span().start,
                value: Self::new(self.text, value),
            })
            .collect();
        pairs.sort_by_key(|pair| pair.key_start);
        Ok(pairs)
    }

    pub fn fields(self, known: &[&str]) -> Result<Fields<'t>> {
        let pairs = self.pairs()?;
        match pairs.iter().find(|pair| !known.contains(&pair.key)) {
            Some(pair) => Err(pair.error(format!(
                "unknown key `{}`{}",
                pair.key,
                suggestion(pair.key, known.iter().copied())
            ))),
            None => Ok(Fields(pairs)),
        }
    }

    pub fn string(self) -> Result<&'t str> {
        match self.value {
            DeValue::String(text) => Ok(text),
            _ => Err(self.error("a text in quotes should stand here")),
        }
    }

    pub fn datum(self) -> Result<Datum> {
        let datum = match self.value {
            DeValue::String(text) => Some(Datum::Text(text.as_ref().into())),
            DeValue::Boolean(truth) => Some(Datum::Boolean(*truth)),
            DeValue::Integer(number) => {
                i64::from_str_radix(number.as_str(), number.radix()).ok().map(Datum::Integer)
            }
            DeValue::Float(number) => number.as_str().parse().ok().map(Datum::Real),
            _ => None,
        };
        datum.ok_or_else(|| self.error("a text, a number, true or false should stand here"))
    }

    /// The meaning of this word, which must be one of `choices`.
    pub fn choice<T>(self, what: &str, choices: impl IntoIterator<Item = (&'static str, T)>) -> Result<T> {
        choose(&self.datum()?.to_string(), what, choices).map_err(|message| self.error(message))
    }
}

impl KeyValue<'_> {
    pub fn error(self, message: impl Into<String>) -> Error {
        Error::pointing(self.value.text, self.key_start, message)
    }

    /// Reads the key as one of the choices, as [`TomlValue::choice`] reads a value.
    pub fn choice<T>(self, what: &str, choices: impl IntoIterator<Item = (&'static str, T)>) -> Result<T> {
        choose(self.key, what, choices).map_err(|message| self.error(message))
    }
}

fn choose<T>(
    word: &str,
    what: &str,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> std::result::Result<T, String> {
    let mut others = Vec::new();
    for (name, meaning) in choices {
        if name == word {
            return Ok(meaning);
        }
        others.push(name);
    }
    Err(format!("unknown {what} `{word}`{}", suggestion(word, others)))
}

impl<'t> Fields<'t> {
    pub fn get(&self, key: &str) -> Option<TomlValue<'t>> {
        self.0.iter().find(|pair| pair.key == key).map(|pair| pair.value)
    }

    /// The items under `key`: none, one or an array of them.
    pub fn each(&self, key: &str) -> Vec<TomlValue<'t>> {
        self.get(key).map_or_else(Vec::new, TomlValue::each)
    }

    /// The pairs of the table under `key`, if there is one.
    pub fn pairs(&self, key: &str) -> Result<Vec<KeyValue<'t>>> {
        self.get(key).map_or(Ok(Vec::new()), TomlValue::pairs)
    }
}
