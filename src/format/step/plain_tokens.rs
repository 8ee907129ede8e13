//! Passes over one plainly spelled token, 32 bytes at a time, for the check of types. Without it, the
//! benchmark's Tekla model takes 61 % longer to migrate.
//!
//! Each function gives the end of the token that starts at `at`. It gives up on a fault, a rare
//! spelling or the end of the text, and so never decides that a token is malformed.

use std::hash::{Hash, Hasher};

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

#[inline(always)]
fn window<S: Simd>(simd: S, text: &[u8], at: usize) -> Option<u8x32<S>> {
    Some(u8x32::from_slice(simd, text.get(at..at + 32)?))
}

/// Passes over a string without an escape, up to its next apostrophe.
#[inline(always)]
pub fn string<S: Simd>(simd: S, text: &[u8], at: usize) -> Option<usize> {
    let mut at = at + 1;
    loop {
        let window = window(simd, text, at)?;
        let stops = (window.simd_eq(b'\'') | window.simd_eq(b'\\')).to_bitmask();
        if stops != 0 {
            at += stops.trailing_zeros() as usize;
            return (text[at] == b'\'').then_some(at + 1);
        }
        at += 32;
    }
}

/// Passes over an enumeration item, up to its second point.
#[inline(always)]
pub fn item<S: Simd>(simd: S, text: &[u8], at: usize) -> Option<usize> {
    let points = window(simd, text, at + 1)?.simd_eq(b'.').to_bitmask();
    (points != 0).then_some(at + 2 + points.trailing_zeros() as usize)
}

pub struct NumberToken {
    pub end: usize,
    /// Whether the number is spelled without a decimal point.
    pub is_whole: bool,
}

/// Passes over a number.
#[inline(always)]
pub fn number<S: Simd>(simd: S, text: &[u8], at: usize) -> Option<NumberToken> {
    let window = window(simd, text, at)?;
    let (digits, points) = ((window - b'0').simd_lt(10).to_bitmask(), window.simd_eq(b'.').to_bitmask());
    let signs = (window.simd_eq(b'-') | window.simd_eq(b'+')).to_bitmask();
    // Adding a bit to a run of digits gives the bit after the run.
    let first = 1 + (signs & 1);
    let whole = (digits + first) & !digits;
    let mut end = (digits + whole + (whole & points)) & !digits;
    if end & !whole & window.simd_eq(b'E').to_bitmask() != 0 {
        let first = (end << 1) + (end << 1 & signs);
        end = (digits + Some(first & digits).filter(|&bit| bit != 0)?) & !digits;
    }
    (first & digits != 0)
        .then_some(NumberToken { end: at + end.trailing_zeros() as usize, is_whole: end == whole })
}

/// The first 32 bytes of a type's name, in capitals and filled up with brackets, and a digest of them.
#[derive(PartialEq, Eq)]
pub struct TypeNameKey {
    bytes: [u8; 32],
    digest: u64,
}

impl TypeNameKey {
    pub fn of(name: &str) -> Self {
        let bytes = std::array::from_fn(|at| name.as_bytes().get(at).map_or(b'(', u8::to_ascii_uppercase));
        Self { bytes, digest: digest(&bytes, name.len().min(32)) }
    }
}

/// Packs a name's length and up to seven of its letters after `IFC` into one number.
#[inline(always)]
fn digest(name: &[u8; 32], length: usize) -> u64 {
    let letters = u64::from_le_bytes(std::array::from_fn(|at| name[at + 3]));
    (letters & ((1 << (8 * (length.clamp(3, 10) - 3))) - 1)) << 8 | length as u64
}

impl Hash for TypeNameKey {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest);
    }
}

/// Passes over the name of a type, up to its bracket.
#[inline(always)]
pub fn name<S: Simd>(simd: S, text: &[u8], at: usize) -> Option<(TypeNameKey, usize)> {
    let bytes = text.get(at..)?.first_chunk()?;
    let window = u8x32::from_slice(simd, bytes);
    let length = (window.simd_eq(b'(').to_bitmask() as u32).trailing_zeros() as usize;
    let inside = u8x32::from_fn(simd, |at| at as u8).simd_lt(length as u8);
    let key = TypeNameKey {
        bytes: inside.select(window, u8x32::splat(simd, b'(')).into(),
        digest: digest(bytes, length),
    };
    (length < 32).then_some((key, at + length))
}
