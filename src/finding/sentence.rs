//! The sentence of a finding, kept as its wording and its named values until somebody reads it.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::sync::Arc;

use super::change::NamedValue;
use super::datum::Datum;
use super::location::Id;

#[derive(Debug)]
pub struct Sentence {
    /// The text, with `{name}` in the place of each value.
    pub wording: &'static str,
    pub values: Vec<(&'static str, Quoted)>,
}

impl Sentence {
    pub fn value(&self, name: &str) -> Option<&Quoted> {
        self.values.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    pub fn text(&self) -> String {
        let mut parts = self.wording.split('{');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for (name, rest) in parts.filter_map(|part| part.split_once('}')) {
            let _ = self.value(name).map(|value| write!(text, "{value}"));
            text.push_str(rest);
        }
        text
    }
}

/// A value that a fact is about.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum Quoted {
    One(Datum),
    /// Properties of the model, each with its set and value.
    Properties(Vec<NamedValue>),
}

impl fmt::Display for Quoted {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let properties = match self {
            Self::One(datum) => return datum.fmt(out),
            Self::Properties(properties) => properties,
        };
        for (place, NamedValue { set, name, value }) in properties.iter().enumerate() {
            let (joint, name) = (if place > 0 { " and " } else { "" }, name.as_deref().unwrap_or_default());
            match value {
                Some(Datum::Text(text)) => write!(out, "{joint}{name} = '{text}' in {set}")?,
                Some(value) => write!(out, "{joint}{name} = {value} in {set}")?,
                None => write!(out, "{joint}the empty {name} in {set}")?,
            }
        }
        Ok(())
    }
}

/// What a sentence takes as a value.
pub trait Quotable {
    fn quoted(&self) -> Quoted;
}

macro_rules! quotable {
    ($($kind:ty: $quote:expr;)*) => {$(
        impl Quotable for $kind {
            fn quoted(&self) -> Quoted {
                let quote: fn(&Self) -> Datum = $quote;
                Quoted::One(quote(self))
            }
        }
    )*};
}

quotable! {
    str: |text| Datum::Text(text.into());
    String: |text| Datum::Text(text.as_str().into());
    Cow<'_, str>: |text| Datum::Text(text.as_ref().into());
    Arc<str>: |text| Datum::Text(text.clone());
    Id: |id| Datum::Text(id.to_string().into());
    usize: |&count| Datum::Integer(count as i64);
    f64: |&number| Datum::Real(number);
    Datum: Datum::clone;
}

impl Quotable for Vec<NamedValue> {
    fn quoted(&self) -> Quoted {
        Quoted::Properties(self.clone())
    }
}

impl<T: Quotable + ?Sized> Quotable for &T {
    fn quoted(&self) -> Quoted {
        (**self).quoted()
    }
}
