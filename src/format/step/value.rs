//! A value is the span of text that spells it. It is decoded only when asked.

use std::borrow::Cow;
use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use super::{lex, skim, text};
use crate::finding::Id;

/// One attribute or list item, without the blanks around it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Value<'t>(pub &'t [u8]);

impl<'t> Value<'t> {
    pub const NULL: Value<'static> = Value(b"$");

    pub fn is_null(self) -> bool {
        matches!(self.0, b"$" | b"")
    }

    pub fn is_list(self) -> bool {
        self.0.first() == Some(&b'(')
    }

    #[inline]
    pub fn id(self) -> Option<Id> {
        match short_id(self.0) {
            Some((id, length)) if length == self.0.len() => Some(id),
            _ => self.0.starts_with(b"#").then(|| lex::id(self.0, 0).ok())?.map(|(id, _)| id),
        }
    }

    pub fn text(self) -> Option<Cow<'t, str>> {
        let inside = self.0.strip_prefix(b"'")?.strip_suffix(b"'")?;
        if let Some(plain) = text::plain(inside) {
            return Some(plain.into());
        }
        // Two strings in one typed value start and end like one.
        let is_one = !inside.contains(&b'\'')
            || lex::string_end(&[self.0, b");"].concat(), 0).is_none_or(|end| end == self.0.len());
        is_one.then(|| text::decode(inside).into())
    }

    /// The text, if it is a string with more than white space.
    pub fn label(self) -> Option<Cow<'t, str>> {
        self.text().filter(|text| !text.trim().is_empty())
    }

    /// An enumeration item, in capitals and without its dots.
    pub fn item(self) -> Option<Cow<'t, str>> {
        Some(capitals(self.0.strip_prefix(b".")?.strip_suffix(b".")?))
    }

    pub fn is_item(self, name: &str) -> bool {
        self.item().is_some_and(|item| item == name)
    }

    pub fn number(self) -> Option<f64> {
        let number: f64 = std::str::from_utf8(&lex::unwrapped(self.0)).ok()?.parse().ok()?;
        number.is_finite().then_some(number)
    }

    /// The items of a list. Anything else has none.
    pub fn items(self) -> Items<'t> {
        Items { done: !self.is_list(), ..Items::new(self.0, 0) }
    }

    /// The references among the items of a list.
    #[inline]
    pub fn ids(self) -> impl Iterator<Item = Id> + 't {
        let mut items = self.items();
        std::iter::from_fn(move || items.plain_id().or_else(|| items.by_ref().find_map(Value::id)))
    }

    /// The type's name in capitals and the value inside, for `IFCLABEL('x')`.
    pub fn typed(self) -> Option<(Cow<'t, str>, Value<'t>)> {
        if !self.0.first()?.is_ascii_alphabetic() {
            return None;
        }
        let end = lex::word(self.0, 0).end;
        let open = lex::expect(self.0, end, b'(', "").ok()? - 1;
        let mut items = Items::new(self.0, open);
        let first = items.next_span().unwrap_or(0..0);
        // `IFCREAL(3,5)` holds all of `3,5`, which is no number.
        let inner =
            first.start..std::iter::from_fn(|| items.next_span()).last().map_or(first.end, |last| last.end);
        Some((capitals(&self.0[..end]), Value(&self.0[inner])))
    }

    /// The value inside a typed value, or else this one.
    pub fn bare(self) -> Value<'t> {
        self.typed().map_or(self, |(_, inner)| inner)
    }

    /// The value as a person would read it in a report.
    pub fn readable(self) -> String {
        let value = self.bare();
        if value.is_list() {
            return format!("({})", value.items().map(Value::readable).collect::<Vec<_>>().join(", "));
        }
        let number = || value.number().map(|number| number.to_string().into());
        let text = value.text().or_else(|| value.item()).or_else(number);
        text.unwrap_or_else(|| String::from_utf8_lossy(value.0)).into_owned()
    }
}

fn capitals(token: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(token) {
        Ok(text) if token.iter().all(|byte| (b'0'..=b'_').contains(byte)) => text.into(),
        _ => String::from_utf8_lossy(&lex::unwrapped(token)).to_ascii_uppercase().into(),
    }
}

/// The values of a bracketed list, which the scanner has already checked.
#[derive(Clone)]
pub struct Items<'t> {
    text: &'t [u8],
    at: usize,
    /// The ends of the next values, as far as they have been found.
    ahead: skim::Separators,
    started: bool,
    done: bool,
}

impl<'t> Items<'t> {
    pub fn new(text: &'t [u8], open: usize) -> Self {
        Self { text, at: open + 1, ahead: skim::Separators::default(), started: false, done: false }
    }

    /// The offset past the closing bracket.
    pub fn end(mut self) -> usize {
        while self.next_span().is_some() {}
        self.at
    }

    /// The span of the next value in the text.
    #[inline(always)]
    pub fn next_span(&mut self) -> Option<Range<usize>> {
        self.next_by(separators)
    }

    #[inline(always)]
    fn next_by(&mut self, separators: impl Fn(&[u8], usize) -> skim::Separators) -> Option<Range<usize>> {
        if self.done {
            return None;
        }
        if self.ahead.bits == 0 {
            self.ahead = separators(self.text, self.at);
        }
        let (span, separator) = match self.ahead {
            skim::Separators { bits: 0, .. } => lex_value(self.text, self.at)?,
            skim::Separators { base, bits } => {
                let end = base + bits.trailing_zeros() as usize;
                self.ahead.bits = bits & (bits - 1);
                (self.at..end, end)
            }
        };
        (self.at, self.done) = (separator + 1, self.text[separator] == b')');
        let is_first = !std::mem::replace(&mut self.started, true);
        (!(self.done && is_first && span.is_empty())).then_some(span)
    }

    /// Puts the first values of the list at `open` in `places`, as far as there are any.
    #[inline(never)]
    pub fn fill(text: &'t [u8], open: usize, places: &mut [Value<'t>]) {
        dispatch!(Level::new(), simd => Self::new(text, open).fill_with(simd, places));
    }

    #[inline(always)]
    fn fill_with<S: Simd>(mut self, simd: S, places: &mut [Value<'t>]) {
        for place in places {
            let Some(span) = self.next_by(
                #[inline(always)]
                |text, at| skim::separators(simd, text, at),
            ) else {
                break;
            };
            *place = Value(&self.text[span]);
        }
    }

    /// Passes the next value if it is a reference with nothing around it.
    #[inline]
    fn plain_id(&mut self) -> Option<Id> {
        let rest = self.text.get(self.at..).filter(|_| !self.done && self.ahead.bits == 0)?;
        let (id, length) = short_id(rest)?;
        self.done = *rest.get(length).filter(|delimiter| matches!(delimiter, b',' | b')'))? == b')';
        (self.at, self.started) = (self.at + length + 1, true);
        Some(id)
    }
}

#[inline(never)]
fn separators(text: &[u8], at: usize) -> skim::Separators {
    dispatch!(Level::new(), simd => skim::separators(simd, text, at))
}

/// The `#number` of up to 19 digits that `text` starts with, and its length.
#[inline]
fn short_id(text: &[u8]) -> Option<(Id, usize)> {
    let (mut number, mut length) = (0u64, 1);
    for digit in text.strip_prefix(b"#")?.iter().take_while(|byte| byte.is_ascii_digit()) {
        (number, length) = (number.wrapping_mul(10).wrapping_add(u64::from(digit - b'0')), length + 1);
    }
    (2..21).contains(&length).then_some((Id(number), length))
}

/// The value from `at` on, however it is spelled, and the offset of the comma or bracket after it.
#[inline(never)]
fn lex_value(text: &[u8], at: usize) -> Option<(Range<usize>, usize)> {
    let start = lex::skip_blank(text, at).ok()?;
    let (mut end, mut depth) = (start, 0u32);
    loop {
        let at = lex::skip_blank(text, end).ok()?;
        match text.get(at)? {
            b',' | b')' if depth == 0 => return Some((start..end, at)),
            b'(' => depth += 1,
            b')' => depth -= 1,
            _ => {}
        }
        end = if text[at] == b'\'' { lex::string_end(text, at)? } else { at + 1 };
    }
}

impl<'t> Iterator for Items<'t> {
    type Item = Value<'t>;

    #[inline]
    fn next(&mut self) -> Option<Value<'t>> {
        self.next_span().map(|span| Value(&self.text[span]))
    }
}
