//! Finds values that are no token of ISO 10303-21, such as `-1.#IND` or a string with a broken escape.
//!
//! [`first_fault`] is the definition. [`next_doubt`] passes over plainly sound text, 64 bytes at a time.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

use super::skim::running_parity;
use super::value::{Items, Value};
use super::{lex, text};

/// The first malformed value in a list that the scanner has checked.
pub fn first_fault(mut values: Items<'_>) -> Option<Value<'_>> {
    values.find_map(|value| match value.typed() {
        Some((name, _)) if !name.starts_with("IFC") && !name.starts_with('!') => Some(value),
        Some((_, inner)) if inner.is_list() => first_fault(inner.items()),
        Some((_, inner)) => (!is_token(inner)).then_some(value),
        None if value.is_list() => first_fault(value.items()),
        None => (!is_token(value)).then_some(value),
    })
}

/// A number may be spelled in any way that has one reading, such as `1e-5`.
fn is_token(value: Value) -> bool {
    match &*lex::unwrapped(value.0) {
        b"$" | b"*" => true,
        [b'#', digits @ ..] => digits.iter().all(u8::is_ascii_digit),
        [b'\'', inside @ .., b'\''] => value.text().is_some() && text::has_sound_escapes(inside),
        [b'"', b'0'..=b'3', digits @ .., b'"'] => digits.iter().all(u8::is_ascii_hexdigit),
        [b'.', first, rest @ .., b'.'] if first.is_ascii_alphabetic() || *first == b'_' => {
            rest.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
        }
        _ => value.number().is_some(),
    }
}

/// An offset in or before the first record of `text[at..end]` that may have a fault. A record starts at `at`.
pub fn next_doubt(text: &[u8], at: usize, end: usize) -> Option<usize> {
    dispatch!(Level::new(), simd => next_doubt_with(simd, text, at, end))
}

#[inline(always)]
fn next_doubt_with<S: Simd>(simd: S, text: &[u8], mut at: usize, end: usize) -> Option<usize> {
    let mut in_string = 0;
    while at < end {
        let Some(bytes) = text[at..].first_chunk::<64>() else { return Some(at) };
        let window = u8x64::from_slice(simd, bytes);
        let is = |byte: u8| window.simd_eq(byte);
        let quote = is(b'\'').to_bitmask();
        let string = running_parity(quote) ^ in_string;
        let outside = !(string | quote);
        let [comma, open, close, dot, exponent] =
            [is(b','), is(b'('), is(b')'), is(b'.'), is(b'E')].map(|mask| mask.to_bitmask() & outside);
        let sign = (is(b'-') | is(b'+')).to_bitmask() & outside;
        let letter = ((window - b'A').simd_lt(26) | is(b'_')).to_bitmask() & outside;
        let prefix = (is(b'#') | is(b'$') | is(b'*')).to_bitmask() & outside;
        let blank = window.simd_le(b' ').to_bitmask() & outside;
        let word = (window - b'0').simd_lt(10).to_bitmask() & outside | letter | dot | sign | prefix;
        let known = word | blank | comma | open | close | (is(b'=') | is(b';')).to_bitmask();

        // Adding the first bit of a run of bits carries to the byte after that run.
        let starts = word & !(word << 1);
        let numbers = word & !word.wrapping_add(starts & !(letter | dot));
        let after_name = word.wrapping_add(starts & letter) & !word;
        let after_item = word.wrapping_add(starts & dot) & !word;
        let doubts = outside & !known
            | is(b'\\').to_bitmask()
            | numbers & (letter & !exponent | word.wrapping_add(dot) & dot)
            | (prefix | sign & !(exponent << 1)) & !starts
            | (numbers & (letter | sign)) << 1 & !word
            | after_name & !open
            | after_item & !(dot << 1)
            | blank.wrapping_add(word << 1 & blank) & !blank & word
            | blank.wrapping_add((comma | open) << 1) & !blank & comma
            | blank.wrapping_add(comma << 1) & !blank & close;
        // The next window starts at the last bracket or comma, so that no token is cut in two.
        let step = match (comma | open | close) >> 1 {
            0 if string >> 63 == 1 => 64,
            0 => return Some(at),
            marks => 64 - marks.leading_zeros(),
        };
        if doubts.trailing_zeros() <= step.min(63) {
            return Some(at + doubts.trailing_zeros() as usize).filter(|&doubt| doubt < end);
        }
        (at, in_string) = (at + step as usize, if step == 64 { u64::MAX } else { 0 });
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The token at every place in a window.
    fn records(token: &str) -> impl Iterator<Item = (Vec<u8>, usize)> {
        (0..140).map(move |pad| {
            let record = format!("#1=IFCX('{}',{token},#2);", "x".repeat(pad));
            (format!("{record}{}", "\n#2=IFCX($);".repeat(8)).into_bytes(), record.len())
        })
    }

    #[test]
    fn a_malformed_token_is_doubted_and_found_wherever_it_stands() {
        let escapes = [r"'\X2\00F6p'", r"'\X\G1'", r"'C:\temp'"];
        let numbers =
            ["-1.#IND", "-nan(ind)", "NAN", "inf", "1.2.3", "1-2", "1 2", "1.E", "-", "12AB", "1.QNAN"];
        for token in numbers.into_iter().chain(escapes).chain([".OPEN", "", " ", "$$", "#3A", "\"XY\""]) {
            for (text, end) in records(token) {
                assert!(next_doubt(&text, 0, end).is_some(), "{token} at {end}");
                assert_eq!(first_fault(Items::new(&text, 7)), Some(Value(token.trim().as_bytes())));
            }
        }
    }

    #[test]
    fn plain_tokens_raise_no_doubt() {
        for token in
            ["-1.5E-3", "(0.,1.,-2)", ".T.", ".NOT_DEFINED.", "IFCLABEL('it''s (1,,2)')", "$", "*", "()"]
        {
            assert!(records(token).all(|(text, _)| first_fault(Items::new(&text, 7)).is_none()), "{token}");
            // A window that holds nothing but the end of a string cannot be judged.
            assert!(
                records(token).filter(|(text, end)| next_doubt(text, 0, *end).is_some()).count() <= 2,
                "{token}"
            );
        }
    }
}
