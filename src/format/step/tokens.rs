//! Finds values that are no token of ISO 10303-21, such as `-1.#IND` or a string with a broken escape.
//!
//! [`first_fault`] is the definition. [`next_doubt`] passes over plainly sound text, 64 bytes at a time.
//! Without it, the benchmark's Tekla model takes 36 % longer to migrate.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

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
        [b'\'', inside @ .., b'\''] => {
            (!inside.contains(&b'\'') || value.text().is_some()) && text::has_sound_escapes(inside)
        }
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

/// What each shift or sum of a window's bits carries over into the next window.
#[derive(Default)]
struct Carries([u64; 13]);

impl Carries {
    /// The bytes that follow those of `bits`.
    #[inline(always)]
    fn after(&mut self, slot: usize, bits: u64) -> u64 {
        bits << 1 | std::mem::replace(&mut self.0[slot], bits >> 63)
    }

    /// Adding a bit to a run of bits clears the run from there on, and sets the bit after it.
    #[inline(always)]
    fn sum(&mut self, slot: usize, runs: u64, bits: u64) -> u64 {
        let (sum, carry) = runs.carrying_add(bits, self.0[slot] != 0);
        self.0[slot] = carry.into();
        sum
    }
}

#[inline(always)]
fn next_doubt_with<S: Simd>(simd: S, text: &[u8], start: usize, end: usize) -> Option<usize> {
    let (mut in_string, mut carry) = (0, Carries::default());
    for at in (start..end).step_by(64) {
        let Some(bytes) = text[at..].first_chunk::<64>() else { return Some(at) };
        let window = u8x64::from_slice(simd, bytes);
        let is = |byte: u8| window.simd_eq(byte);
        let quote = is(b'\'').to_bitmask();
        let string = [1, 2, 4, 8, 16, 32].iter().fold(quote, |bits, shift| bits ^ bits << shift) ^ in_string;
        in_string = (string >> 63).wrapping_neg();
        let outside = !(string | quote);
        let [comma, open, close, dot, exponent] =
            [is(b','), is(b'('), is(b')'), is(b'.'), is(b'E')].map(|mask| mask.to_bitmask() & outside);
        let sign = (is(b'-') | is(b'+')).to_bitmask() & outside;
        let letter = ((window - b'A').simd_lt(26) | is(b'_')).to_bitmask() & outside;
        let prefix = (is(b'#') | is(b'$') | is(b'*')).to_bitmask() & outside;
        let blank = window.simd_le(b' ').to_bitmask() & outside;
        let word = (window - b'0').simd_lt(10).to_bitmask() & outside | letter | dot | sign | prefix;
        let known = word | blank | comma | open | close | (is(b'=') | is(b';')).to_bitmask();

        let after_word = carry.after(0, word);
        let starts = word & !after_word;
        let numbers = word & !carry.sum(1, word, starts & !(letter | dot));
        let [after_comma, after_open] = [carry.after(2, comma), carry.after(3, open)];
        let doubts = outside & !known
            | is(b'\\').to_bitmask()
            // A number has no letter but E, one point, a sign only before its digits, and a digit or point last.
            | numbers & (letter & !exponent | carry.sum(4, word, dot) & dot)
            | (prefix | sign & !carry.after(5, exponent)) & !starts
            | carry.after(6, numbers & (letter | sign)) & !word
            // A name is followed by a bracket, and an item ends in a point.
            | carry.sum(7, word, starts & letter) & !word & !open
            | carry.sum(8, word, starts & dot) & !word & !carry.after(9, dot)
            // Between two words stands more than blanks, and before a comma or after one more than nothing.
            | carry.sum(10, blank, after_word & blank) & word
            | carry.sum(11, blank, after_open) & comma
            | carry.sum(12, blank, after_comma) & (comma | close);
        if doubts != 0 {
            return Some(at + doubts.trailing_zeros() as usize).filter(|&doubt| doubt < end);
        }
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
            for (text, end) in records(token) {
                assert_eq!(
                    (next_doubt(&text, 0, end), first_fault(Items::new(&text, 7))),
                    (None, None),
                    "{token} at {end}"
                );
            }
        }
    }
}
