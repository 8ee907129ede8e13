//! The text of one record: its parts, and the same record with some of them respelled.

use std::borrow::Cow;
use std::ops::Range;

use super::lex::{self, Fault};
use super::skim;
use super::value::Items;
use crate::finding::Id;

/// What stands before a record's attributes.
pub struct Head<'t> {
    pub id: Id,
    /// The keyword is empty for a complex instance, such as `#1=(A()B());`.
    pub keyword: Cow<'t, [u8]>,
    pub keyword_span: Range<usize>,
    /// The offset of the opening bracket.
    pub open: usize,
}

pub fn head(text: &[u8], at: usize) -> Result<Head<'_>, Fault> {
    let (id, at) = lex::id(text, at)?;
    let start = lex::skip_blank(text, lex::expect(text, at, b'=', "`=` is missing after a #number")?)?;
    let lex::Word { text: keyword, end } = lex::word(text, start);
    let open = lex::expect(text, end, b'(', "`(` is missing after an entity name")? - 1;
    Ok(Head { id, keyword, keyword_span: start..end, open })
}

/// The offset of the opening bracket of the checked record that `text` starts with, if any does.
pub fn open(text: &[u8]) -> Option<usize> {
    // Only a comment can hide a bracket in a record's head.
    let first = memchr::memchr2(b'(', b'/', text)?;
    if text[first] == b'(' { Some(first) } else { head(text, 0).ok().map(|head| head.open) }
}

/// Appends each reference in the list at `open` to `found`, once for each time that it is written.
pub fn references(text: &[u8], open: usize, found: &mut Vec<Id>) {
    let before = found.len();
    if skim::list(text, open, &mut |at| found.extend(skim::reference(text, at).ok().flatten())).is_none() {
        found.truncate(before);
        let _ = lex::list(text, open, &mut |at| found.extend(skim::reference(text, at).ok().flatten()));
    }
}

/// The length of the checked record that `text` starts with, through its semicolon.
pub fn length(text: &[u8], open: usize) -> usize {
    let close =
        skim::list(text, open, &mut |_| ()).map_or_else(|| Items::new(text, open).end(), |(end, _)| end);
    lex::expect(text, close, b';', "").unwrap_or(close)
}

/// Appends the unset attributes that the record at the start of `text` needs to have `count`, and says
/// where they go. `open` is the offset of its bracket, or 0 if that is not known.
pub fn complete(out: &mut Vec<u8>, text: &[u8], open: usize, count: usize) -> Option<usize> {
    let open = if open == 0 { self::open(text)? } else { open };
    let (close, present) =
        skim::list(text, open, &mut |_| ()).or_else(|| lex::list(text, open, &mut |_| ()).ok())?;
    (present..count).for_each(|place| out.extend(&b",$"[usize::from(place == 0)..]));
    (present < count).then_some(close - 1)
}

/// The names and values of the parts of a complex instance.
pub fn parts(text: &[u8], open: usize) -> Vec<(String, Items<'_>)> {
    each_part(text, open)
        .map(|(name, values)| (String::from_utf8_lossy(&name).into_owned(), values))
        .collect()
}

/// Gives what [`parts`] gives, without copying the names of the parts.
pub fn each_part(text: &[u8], open: usize) -> impl Iterator<Item = (Cow<'_, [u8]>, Items<'_>)> {
    let mut at = open + 1;
    std::iter::from_fn(move || {
        let lex::Word { text: name, end } = lex::word(text, lex::skip_blank(text, at).ok()?);
        let values = Items::new(text, lex::expect(text, end, b'(', "").ok()? - 1);
        at = values.clone().end();
        Some((name, values))
    })
}

/// Appends a new record, and gives the offset of its bracket. `gap` is what the file puts after `=`.
pub fn create<'v>(
    out: &mut Vec<u8>,
    id: Id,
    gap: &str,
    entity: &str,
    values: impl IntoIterator<Item = &'v [u8]>,
) -> usize {
    let start = out.len();
    out.push(b'#');
    out.extend_from_slice(itoa::Buffer::new().format(id.0).as_bytes());
    out.push(b'=');
    out.extend(gap.bytes().chain(entity.bytes().map(|byte| byte.to_ascii_uppercase())));
    out.push(b'(');
    let open = out.len() - 1;
    for (place, value) in values.into_iter().enumerate() {
        if place > 0 {
            out.push(b',');
        }
        match value {
            &[byte] => out.push(byte),
            _ => out.extend_from_slice(value),
        }
    }
    out.extend(b");");
    open - start
}

/// What becomes of the attributes that a record has beyond its new values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Surplus {
    Kept,
    Dropped,
}

/// New values by position.
pub type Sparse<'s, 'v> = &'s mut dyn Iterator<Item = Option<&'v [u8]>>;

/// Appends the record that `text` starts with, given `values` and perhaps a new entity name, and gives its
/// old length. A place without a new value keeps its own. Whatever does not differ keeps its bytes, and
/// comments survive in what does.
pub fn respell(
    out: &mut Vec<u8>,
    text: &[u8],
    open: usize,
    entity: Option<&str>,
    values: Sparse,
    surplus: Surplus,
) -> usize {
    let mut copied = 0;
    if let Some((entity, head)) = entity.and_then(|entity| Some((entity, head(text, 0).ok()?))) {
        out.extend_from_slice(&text[..head.keyword_span.start]);
        out.extend(entity.bytes().map(|byte| byte.to_ascii_uppercase()));
        copied = head.keyword_span.end;
    }
    let mut replace = |span: Range<usize>, separator: &[u8], new: &[u8]| {
        out.extend_from_slice(&text[copied..span.start]);
        out.extend_from_slice(separator);
        out.extend_from_slice(new);
        for old in
            lex::comments(&text[span.clone()]).into_iter().filter(|old| !lex::comments(new).contains(old))
        {
            out.extend(old);
        }
        copied = span.end;
    };
    let before = |place: usize| if place > 0 { &b","[..] } else { b"" };
    let mut old = Items::new(text, open);
    let (mut last, mut present) = (open + 1, 0);
    for (place, new) in values.enumerate() {
        match old.next_span() {
            Some(span) => {
                (last, present) = (span.end, place + 1);
                if let Some(new) = new.filter(|new| text[span.clone()] != **new) {
                    replace(span, b"", new);
                }
            }
            None => {
                let Some(new) = new else { continue };
                (present..place).for_each(|unset| replace(last..last, before(unset), b"$"));
                replace(last..last, before(place), new);
                present = place + 1;
            }
        }
    }
    if let Some(last_old) =
        std::iter::from_fn(|| old.next_span()).last().filter(|_| surplus == Surplus::Dropped)
    {
        replace(last..last_old.end, b"", b"");
    }
    let close = old.end();
    let length = lex::expect(text, close, b';', "").unwrap_or(close);
    out.extend_from_slice(&text[copied..length]);
    length
}

#[cfg(test)]
mod tests {
    use super::{Surplus, respell};

    #[test]
    fn only_what_differs_is_respelled() {
        let text = b"#1 = ifcold ( 1.50E2 , (#2 /*why*/) , 'x' ) ; #2=NEXT();";
        let new = |entity, values: &[&[u8]]| {
            let mut out = Vec::new();
            assert_eq!(
                respell(&mut out, text, 12, entity, &mut values.iter().copied().map(Some), Surplus::Dropped),
                45
            );
            String::from_utf8(out).unwrap()
        };
        assert_eq!(
            new(Some("IfcNew"), &[b"1.50E2", b"$", b"'x'", b"$"]),
            "#1 = IFCNEW ( 1.50E2 , $/*why*/ , 'x',$ ) ;"
        );
        assert_eq!(new(None, &[b"1.50E2"]), "#1 = ifcold ( 1.50E2/*why*/ ) ;");
    }
}
