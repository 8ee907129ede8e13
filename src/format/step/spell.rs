//! Spells new values. All of it is ASCII, so it fits into a file of any encoding.

use std::borrow::Cow;
use std::io::Write;

use sha1::{Digest, Sha1};
use uuid::Uuid;

use super::Value;
use crate::finding::{Datum, Id};

/// The text of one value.
pub type Spelled = Vec<u8>;

pub fn null() -> Spelled {
    b"$".to_vec()
}

pub fn id(id: Id) -> Spelled {
    [b"#", itoa::Buffer::new().format(id.0).as_bytes()].concat()
}

pub fn ids(ids: impl IntoIterator<Item = Id>) -> Spelled {
    let mut out = Vec::with_capacity(56);
    for id in ids {
        out.extend_from_slice(if out.is_empty() { b"(#" } else { b",#" });
        out.extend_from_slice(itoa::Buffer::new().format(id.0).as_bytes());
    }
    out.extend_from_slice(if out.is_empty() { b"()" } else { b")" });
    out
}

pub fn item(name: &str) -> Spelled {
    [b".", name.as_bytes(), b"."].concat()
}

pub fn boolean(truth: bool) -> Spelled {
    item(if truth { "T" } else { "F" })
}

pub fn integer(number: i64) -> Spelled {
    itoa::Buffer::new().format(number).into()
}

pub fn real(number: f64) -> Spelled {
    let plain = number == 0.0 || (1e-6..1e15).contains(&number.abs());
    let mut text = if plain { number.to_string() } else { format!("{number:E}") };
    if !text.contains('.') {
        text.insert(text.find('E').unwrap_or(text.len()), '.');
    }
    text.into_bytes()
}

pub fn text(text: &str) -> Spelled {
    let mut out = Vec::with_capacity(text.len() + 2);
    out.push(b'\'');
    if text
        .bytes()
        .fold(true, |plain, byte| plain & matches!(byte, b' '..=b'~') & !matches!(byte, b'\'' | b'\\'))
    {
        out.extend_from_slice(text.as_bytes());
        out.push(b'\'');
        return out;
    }
    let mut run = None;
    for character in text.chars() {
        let width = match character {
            ' '..='~' => None,
            ..='\u{FFFF}' => Some(2),
            _ => Some(4),
        };
        if run.is_some() && run != width {
            out.extend(b"\\X0\\");
        }
        match width {
            Some(width) => {
                if run != Some(width) {
                    let _ = write!(out, "\\X{width}\\");
                }
                let _ = write!(out, "{:01$X}", u32::from(character), width * 2);
            }
            None if matches!(character, '\'' | '\\') => out.extend([character as u8; 2]),
            None => out.push(character as u8),
        }
        run = width;
    }
    out.extend(if run.is_some() { &b"\\X0\\'"[..] } else { b"'" });
    out
}

/// Spells `new` as [`text`] does, but keeps the spelling of `old` if that says the same.
pub fn text_like<'t>(old: Value<'t>, new: &str) -> Cow<'t, [u8]> {
    let is_same = old.text().is_some_and(|old| old == new);
    if is_same { old.0.into() } else { text(new).into() }
}

/// `IFCLABEL('x')` from `IfcLabel` and `'x'`.
pub fn typed(name: &str, value: &[u8]) -> Spelled {
    let mut out = [name.as_bytes(), b"(", value, b")"].concat();
    out[..name.len()].make_ascii_uppercase();
    out
}

pub fn list<T: AsRef<[u8]>>(items: impl IntoIterator<Item = T>) -> Spelled {
    let mut out = Vec::with_capacity(56);
    out.push(b'(');
    for (place, item) in items.into_iter().enumerate() {
        if place > 0 {
            out.push(b',');
        }
        out.extend_from_slice(item.as_ref());
    }
    out.push(b')');
    out
}

/// A name-based UUID (RFC 9562, version 5) of these words, so the same input gives the same id.
pub fn uuid(namespace: Uuid, words: &[&str]) -> Uuid {
    let mut hash = Sha1::new_with_prefix(namespace).chain_update(words.first().unwrap_or(&""));
    words.iter().skip(1).flat_map(|word| [" ", word]).for_each(|part| hash.update(part));
    let digest = hash.finalize();
    uuid::Builder::from_sha1_bytes(std::array::from_fn(|at| digest[at])).into_uuid()
}

/// A GlobalId with its apostrophes.
pub type GlobalId = [u8; 24];

/// The GlobalId of a new record. `words` has the GlobalId of the record that it is made from, and its
/// purpose. The namespace must never change: a later run finds a set's twin by deriving its id again.
pub fn global_id(words: &[&str]) -> GlobalId {
    const NAMESPACE: Uuid = Uuid::from_u128(0x7265_7765_6c64_4000_8000_4946_4334_5833);
    compressed(uuid(NAMESPACE, words))
}

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

/// Whether a text has the 22 digits of a GlobalId.
pub fn is_global_id(text: &str) -> bool {
    text.len() == 22 && text.bytes().all(|digit| DIGITS.contains(&digit))
}

/// A UUID as IFC writes it.
pub fn compressed(uuid: Uuid) -> GlobalId {
    let (mut bits, mut id) = (uuid.as_u128(), [b'\''; 24]);
    for digit in id[1..23].iter_mut().rev() {
        (*digit, bits) = (DIGITS[bits as usize & 63], bits >> 6);
    }
    id
}

pub fn datum(datum: &Datum) -> Spelled {
    match datum {
        Datum::Text(words) => text(words),
        Datum::Boolean(truth) => boolean(*truth),
        Datum::Integer(number) => integer(*number),
        Datum::Real(number) => real(*number),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_have_a_point_and_a_capital_exponent() {
        for (number, spelled) in [(3.0, "3."), (0.004, "0.004"), (1e-9, "1.E-9"), (-2.5e20, "-2.5E20")] {
            assert_eq!(real(number), spelled.as_bytes());
        }
    }

    #[test]
    fn text_is_escaped_to_ascii() {
        assert_eq!(text("it's a\\ä溶🔥"), br"'it''s a\\\X2\00E46EB6\X0\\X4\0001F525\X0\'");
    }
}
