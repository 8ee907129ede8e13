//! The quick way through a plainly spelled record, 32 bytes at a time. Without it, the benchmark's Tekla
//! model takes twice as long to migrate.
//!
//! It answers only where it is sure to agree with `lex`: a comment, `\S\`, a line end or
//! anything malformed makes it give up, and the caller asks `lex`.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, mask8x32, u8x32, u8x64};

use super::lex::{self, Fault};
use crate::finding::Id;
use crate::limits::STEP_DEPTH;

const WINDOW: usize = 32;

/// Where the bytes of each class are in a window: one bit a byte.
struct Delimiters {
    /// One bit for each apostrophe.
    quote: u32,
    /// One bit for each byte from an opening apostrophe up to its closing one.
    quoted: u32,
    /// Brackets and commas count only outside strings.
    open: u32,
    close: u32,
    comma: u32,
}

/// `in_string` is all ones if the window starts inside a string.
#[inline(always)]
fn delimiters<S: Simd>(window: u8x32<S>, in_string: u32) -> Delimiters {
    let quote = bits(window.simd_eq(b'\''));
    let parity = || [1, 2, 4, 8, 16].iter().fold(quote, |bits, shift| bits ^ bits << shift);
    let quoted = if quote == 0 { in_string } else { parity() ^ in_string };
    Delimiters {
        quote,
        quoted,
        open: bits(window.simd_eq(b'(')) & !quoted,
        close: bits(window.simd_eq(b')')) & !quoted,
        comma: bits(window.simd_eq(b',')) & !quoted,
    }
}

#[inline(always)]
fn bits<S: Simd>(mask: mask8x32<S>) -> u32 {
    mask.to_bitmask() as u32
}

impl Delimiters {
    /// Follows the brackets from `depth` on. Gives the commas of the outermost list, and the bit
    /// of its closing bracket if that is in the window.
    #[inline(always)]
    fn outermost(&self, depth: &mut usize) -> (u32, u32) {
        let mut brackets = self.open | self.close;
        let mut outermost = if *depth == 1 { u32::MAX } else { 0 };
        while brackets != 0 {
            let bit = brackets & brackets.wrapping_neg();
            if self.open & bit != 0 {
                (*depth, outermost) = (*depth + 1, outermost & (bit - 1));
            } else if *depth == 1 {
                return (self.comma & outermost & (bit - 1), bit);
            } else {
                *depth -= 1;
                outermost |= if *depth == 1 { bit.wrapping_neg() } else { 0 };
            }
            brackets ^= bit;
        }
        (self.comma & outermost, 0)
    }

    #[inline(always)]
    fn ends_in_string(&self) -> u32 {
        (self.quoted >> 31).wrapping_neg()
    }
}

/// The number whose digits start at `at`, and where they end.
#[inline(always)]
pub fn number(text: &[u8], at: usize) -> Option<(u64, usize)> {
    let digits = u64::from_le_bytes(*text.get(at..)?.first_chunk()?) ^ 0x3030_3030_3030_3030;
    let others = (digits.wrapping_add(0x7676_7676_7676_7676) | digits) & 0x8080_8080_8080_8080;
    let length = others.trailing_zeros() as usize / 8;
    if length == 0 {
        return None;
    }
    // Adds up neighbours: digits to pairs, pairs to fours, fours to the whole.
    let pairs = (digits << (64 - 8 * length)).wrapping_mul(10 << 8 | 1) >> 8 & 0x00FF_00FF_00FF_00FF;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_FFFF_0000_FFFF;
    let mut value = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
    let mut end = at + length;
    while length == 8 && text.get(end)?.is_ascii_digit() {
        value = value.checked_mul(10)?.checked_add(u64::from(text[end] - b'0'))?;
        end += 1;
    }
    Some((value, end))
}

/// Reads a reference as `lex::reference` does.
#[inline(always)]
pub fn reference(text: &[u8], at: usize) -> Result<Option<Id>, Fault> {
    match number(text, at + 1) {
        Some((number, end)) if text.get(end).is_some_and(|&next| next >= b' ') => Ok(Some(Id(number))),
        _ => lex::reference(text, at),
    }
}

/// The offset of the first `;` from `at` on.
#[inline(always)]
pub fn semicolon<S: Simd>(simd: S, text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        for half in text.get(at..)?.first_chunk::<128>()?.as_chunks::<64>().0 {
            let ends = u8x64::from_slice(simd, half).simd_eq(b';').to_bitmask();
            if ends != 0 {
                return Some(at + ends.trailing_zeros() as usize);
            }
            at += 64;
        }
    }
}

/// Does what `lex::list` does, but `refer` gets the offset of each `#` unread, which [`reference`] then
/// reads. `refer` may have got some offsets by the time that this gives up.
#[inline(always)]
pub fn list_with<S: Simd>(
    simd: S,
    text: &[u8],
    open: usize,
    refer: &mut impl FnMut(usize),
) -> Option<(usize, usize)> {
    if matches!(text.get(open + 1)?, b')' | ..=b' ') {
        return None;
    }
    let (mut at, mut depth, mut commas) = (open + 1, 1, 0);
    let (mut in_string, mut string_just_closed) = (0, 0);
    loop {
        let window = u8x32::from_slice(simd, text.get(at..)?.first_chunk::<WINDOW>()?);
        let delimiters = delimiters(window, in_string);
        let closing = delimiters.quote & !delimiters.quoted;
        let stray =
            (closing << 1 | string_just_closed) & !(delimiters.quote | delimiters.comma | delimiters.close);
        let rare =
            bits(window.simd_eq(b'/') | window.simd_eq(b'\\') | window.simd_eq(b';') | window.simd_lt(b' '));
        let (separators, end) = delimiters.outermost(&mut depth);
        let inside = end.wrapping_sub(1);
        if (rare | stray) & inside != 0 {
            // Of the escapes, only `\S\` can hide the end of a string.
            let follows_shift =
                bits(u8x32::from_slice(simd, text.get(at - 1..at + WINDOW - 1)?).simd_eq(b'S'));
            let harmless =
                bits(window.simd_eq(b'/')) & delimiters.quoted | bits(window.simd_eq(b'\\')) & !follows_shift;
            if (rare & !harmless | stray) & inside != 0 {
                return None;
            }
        }
        if depth + WINDOW > STEP_DEPTH {
            return None;
        }
        commas += separators.count_ones() as usize;
        let mut references = bits(window.simd_eq(b'#')) & !delimiters.quoted & inside;
        while references != 0 {
            refer(at + references.trailing_zeros() as usize);
            references &= references - 1;
        }
        if end != 0 {
            return Some((at + end.trailing_zeros() as usize + 1, commas + 1));
        }
        in_string = delimiters.ends_in_string();
        string_just_closed = closing >> 31;
        at += WINDOW;
    }
}

/// Calls [`list_with`] with the best instructions that the processor has.
#[inline]
pub fn list(text: &[u8], open: usize, refer: &mut impl FnMut(usize)) -> Option<(usize, usize)> {
    dispatch!(Level::new(), simd => list_with(simd, text, open, refer))
}

/// The commas and closing brackets that end the next few values of a list.
#[derive(Clone, Copy, Default)]
pub struct Separators {
    /// The offset that the lowest bit stands for.
    pub base: usize,
    pub bits: u32,
}

/// Finds where the values from `at` on end, in a list that the scanner has checked. It stops at a blank or an
/// escape, and finds nothing if the first value has one.
#[inline(always)]
pub fn separators<S: Simd>(simd: S, text: &[u8], mut at: usize) -> Separators {
    let (mut depth, mut in_string) = (1, 0);
    while let Some(rest) = text.get(at..).filter(|rest| !rest.is_empty()) {
        let window = match rest.first_chunk::<WINDOW>() {
            Some(window) => u8x32::from_slice(simd, window),
            None => {
                let mut padded = [b'\\'; WINDOW];
                padded[..rest.len()].copy_from_slice(rest);
                u8x32::from_slice(simd, &padded)
            }
        };
        let delimiters = delimiters(window, in_string);
        let blank = bits(window.simd_eq(b'/') | window.simd_le(b' ')) & !delimiters.quoted;
        let rare = blank | bits(window.simd_eq(b'\\'));
        let (commas, end) = delimiters.outermost(&mut depth);
        let plain = (rare & rare.wrapping_neg()).wrapping_sub(1);
        if commas | end | rare != 0 {
            return Separators { base: at, bits: (commas | end) & plain };
        }
        (at, in_string) = (at + WINDOW, delimiters.ends_in_string());
    }
    Separators { base: at, bits: 0 }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::format::step::value::Items;

    const PIECES: [&str; 24] = [
        "(((",
        ")))",
        "';/'",
        r"'\X0\'",
        r"'\S\'",
        r"'\S\''",
        "(",
        ")",
        ",",
        ",",
        ",",
        "#7",
        "#123456789012",
        "'a,(#1'",
        "'it''s'",
        "''",
        "$",
        "-1.5E-3",
        "IFCLABEL(",
        " ",
        "'",
        "\n",
        "/*)*/",
        "0123456789012345678901234567890123456789",
    ];

    proptest! {
        #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn skimming_agrees_with_the_lexer(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..14)) {
            let text = format!("({}));{}", pieces.concat(), " ".repeat(80));
            let (text, mut quick, mut exact) = (text.as_bytes(), Vec::new(), Vec::new());
            if let Some(answer) = list(text, 0, &mut |at| quick.push(reference(text, at).ok())) {
                let lexed = lex::list(text, 0, &mut |at| exact.push(lex::reference(text, at).ok()));
                prop_assert_eq!(lexed.ok(), Some(answer).filter(|_| !quick.contains(&None)));
                prop_assert!(quick.contains(&None) || quick == exact);
            }
        }

        #[test]
        fn values_are_split_where_the_lexer_splits_them(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..14)) {
            let text = format!("({})", pieces.concat());
            if let Ok((end, count)) = lex::list(text.as_bytes(), 0, &mut |_| ()) {
                let values = Items::new(text.as_bytes(), 0);
                prop_assert_eq!((values.clone().end(), values.count()), (end, count));
            }
        }
    }

    #[test]
    fn numbers_of_every_length_are_read() {
        for length in 1..=20 {
            let digits = &"18446744073709551615"[..length];
            let text = format!("{digits},         ");
            assert_eq!(number(text.as_bytes(), 0), Some((digits.parse().unwrap(), length)));
        }
        assert_eq!(number(b"18446744073709551616,", 0), None);
    }
}
