//! Reads the cells of a worksheet, and the strings that they share, in one pass each.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::package::damaged;
use super::styles::Styles;
use crate::error::Result;
use crate::format::spreadsheet::address::{Address, Area, MOST_COLUMNS, MOST_ROWS};
use crate::format::spreadsheet::sheet::{Cell, Content, Row, Sheet};
use crate::format::xml::local;

/// Where the rows lie in the XML of a worksheet.
#[derive(Debug, Default)]
pub struct RowSpans {
    /// The bytes between the tags of `sheetData`.
    pub all: Range<usize>,
    /// Every row, also one that has only formats, from top to bottom.
    pub rows: Vec<RowSpan>,
}

#[derive(Debug)]
pub struct RowSpan {
    pub number: u32,
    /// The bytes of the `row` element.
    pub span: Range<usize>,
}

struct Parser<'t> {
    text: &'t str,
    reader: Reader<&'t [u8]>,
    /// The length of a byte order mark, which the reader does not see.
    skipped: usize,
}

impl<'t> Parser<'t> {
    fn new(whole: &'t str) -> Self {
        let text = whole.trim_start_matches('\u{FEFF}');
        Self { text, reader: Reader::from_str(text), skipped: whole.len() - text.len() }
    }

    fn position(&self) -> usize {
        self.reader.buffer_position() as usize + self.skipped
    }

    fn next(&mut self) -> Result<Event<'t>> {
        self.reader.read_event().map_err(damaged)
    }

    /// The text of the element that `tag` has just opened.
    fn text_of(&mut self, tag: &BytesStart) -> Result<Cow<'t, str>> {
        let span = self.reader.read_to_end(tag.name()).map_err(damaged)?;
        let raw = self.text.get(span.start as usize..span.end as usize).unwrap_or_default();
        match raw.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>")) {
            Some(literal) => Ok(literal.into()),
            None => quick_xml::escape::unescape(raw).map_err(damaged),
        }
    }

    /// A string up to the end tag `end`: its runs of text, without the phonetic hints of Japanese.
    fn string(&mut self, end: &str) -> Result<Arc<str>> {
        let mut all = Cow::Borrowed("");
        loop {
            match self.next()? {
                Event::Start(tag) if local(tag.name().0) == "t" && all.is_empty() => {
                    all = self.text_of(&tag)?
                }
                Event::Start(tag) if local(tag.name().0) == "t" => {
                    all.to_mut().push_str(&self.text_of(&tag)?)
                }
                Event::Start(tag) if local(tag.name().0) == "rPh" => {
                    drop(self.reader.read_to_end(tag.name()))
                }
                Event::End(tag) if local(tag.name().0) == end => return Ok(decode_text(&all).into()),
                Event::Eof => return Err(damaged("a string does not end")),
                _ => {}
            }
        }
    }
}

fn attribute<'e>(tag: &'e BytesStart, name: &str) -> Option<Cow<'e, str>> {
    let mut all = tag.attributes();
    all.with_checks(false).flatten().find(|found| found.key.0 == name).map(|found| found.value)
}

/// XLSX spells a character that XML cannot hold as `_x000D_`.
pub fn decode_text(text: &str) -> Cow<'_, str> {
    if !text.contains("_x") && !text.contains('\r') {
        return text.into();
    }
    let (mut decoded, mut rest) = (String::new(), text);
    while let Some(start) = rest.find("_x") {
        let (character, length) = escaped_character(&rest[start..]).map_or(('_', 1), |found| (found, 7));
        decoded.push_str(&rest[..start]);
        decoded.push(character);
        rest = &rest[start + length..];
    }
    (decoded + rest).replace("\r\n", "\n").into()
}

fn escaped_character(text: &str) -> Option<char> {
    let digits = text.get(..7)?.strip_prefix("_x")?.strip_suffix('_')?;
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}

/// The text as it stands between the tags of a string.
pub fn encode_text(text: &str) -> String {
    let mut encoded = String::with_capacity(text.len() + text.len() / 4);
    for (at, character) in text.char_indices() {
        match character {
            '&' => encoded.push_str("&amp;"),
            '<' => encoded.push_str("&lt;"),
            '>' => encoded.push_str("&gt;"),
            '"' => encoded.push_str("&quot;"),
            '_' if escaped_character(&text[at..]).is_some() => encoded.push_str("_x005F_"),
            '\0'..='\x08' | '\x0B'..='\x1F' | '\u{FFFE}' | '\u{FFFF}' => {
                _ = write!(encoded, "_x{:04X}_", u32::from(character))
            }
            _ => encoded.push(character),
        }
    }
    encoded
}

pub fn shared_strings(text: &str) -> Result<Vec<Arc<str>>> {
    let (mut parser, mut strings) = (Parser::new(text), Vec::new());
    loop {
        match parser.next()? {
            Event::Start(tag) if local(tag.name().0) == "si" => strings.push(parser.string("si")?),
            Event::Empty(tag) if local(tag.name().0) == "si" => strings.push("".into()),
            Event::Eof => return Ok(strings),
            _ => {}
        }
    }
}

struct SheetReader<'t, 'w> {
    parser: Parser<'t>,
    strings: &'w [Arc<str>],
    styles: &'w Styles,
    /// The formulas that were filled over several cells, by their `si`. Only the first cell has the text.
    shared_formulas: FxHashMap<String, Arc<String>>,
}

pub fn read_sheet(text: &str, strings: &[Arc<str>], styles: &Styles) -> Result<(Sheet, RowSpans)> {
    let mut reader =
        SheetReader { parser: Parser::new(text), strings, styles, shared_formulas: FxHashMap::default() };
    let (mut sheet, mut spans) = (Sheet::default(), RowSpans::default());
    loop {
        let start = reader.parser.position();
        let event = reader.parser.next()?;
        let end = reader.parser.position();
        match &event {
            Event::Start(tag) | Event::Empty(tag) => match local(tag.name().0) {
                "sheetData" => spans.all = end..end,
                "row" => {
                    let following = spans.rows.last().map_or(0, |row| row.number + 1);
                    let stated =
                        attribute(tag, "r").and_then(|number| number.parse::<u32>().ok()?.checked_sub(1));
                    let number = stated.unwrap_or(following);
                    if number < following || number >= MOST_ROWS {
                        return Err(damaged(format_args!("row {} is out of order", u64::from(number) + 1)));
                    }
                    let cells = if matches!(event, Event::Start(_)) { reader.cells()? } else { Vec::new() };
                    sheet.rows.extend((!cells.is_empty()).then_some(Row { number, cells }));
                    spans.rows.push(RowSpan { number, span: start..reader.parser.position() });
                }
                "mergeCell" => sheet.merged.extend(attribute(tag, "ref").and_then(|area| Area::parse(&area))),
                "hyperlink" => sheet.has_links = true,
                _ => {}
            },
            Event::End(tag) if local(tag.name().0) == "sheetData" => spans.all.end = start,
            Event::Eof => break,
            _ => {}
        }
    }
    repeat_merged_cells(&mut sheet);
    Ok((sheet, spans))
}

/// The column of a cell whose `r` attribute is `address`. A cell without one follows the cell before it.
pub fn column_of(address: Option<&str>, following: u32) -> Result<u32> {
    let column = address.and_then(Address::parse).map_or(following, |address| address.column);
    if (following..MOST_COLUMNS).contains(&column) {
        Ok(column)
    } else {
        Err(damaged("a cell is out of order"))
    }
}

impl SheetReader<'_, '_> {
    /// The cells of the row that has just been opened.
    fn cells(&mut self) -> Result<Vec<Cell>> {
        let (mut cells, mut following) = (Vec::new(), 0);
        loop {
            let event = self.parser.next()?;
            match &event {
                Event::Start(tag) | Event::Empty(tag) if local(tag.name().0) == "c" => {
                    let (mut address, mut kind, mut style) = (None, None, 0);
                    for found in tag.attributes().with_checks(false).flatten() {
                        match found.key.0 {
                            "r" => address = Some(found.value),
                            "t" => kind = Some(found.value),
                            "s" => style = found.value.parse().unwrap_or(0),
                            _ => {}
                        }
                    }
                    let column = column_of(address.as_deref(), following)?;
                    following = column + 1;
                    if matches!(event, Event::Start(_)) {
                        cells.extend(self.cell(column, kind.as_deref().unwrap_or("n"), style)?);
                    }
                }
                Event::End(tag) if local(tag.name().0) == "row" => {
                    cells.shrink_to_fit();
                    return Ok(cells);
                }
                Event::Eof => return Err(damaged("a row does not end")),
                _ => {}
            }
        }
    }

    /// The cell that has just been opened, unless it is blank. `kind` is its `t` attribute.
    fn cell(&mut self, column: u32, kind: &str, style: usize) -> Result<Option<Cell>> {
        let (mut content, mut formula) = (None, None);
        loop {
            match self.parser.next()? {
                Event::Start(tag) => match local(tag.name().0) {
                    "v" => {
                        let stored = self.parser.text_of(&tag)?;
                        content = self.stored_value(&stored, kind, style)?;
                    }
                    "is" => content = Some(Content::Text(self.parser.string("is")?)),
                    "f" => {
                        let text = self.parser.text_of(&tag)?;
                        formula = Some(self.formula(&tag, &text));
                    }
                    _ => {}
                },
                Event::Empty(tag) if local(tag.name().0) == "f" => formula = Some(self.formula(&tag, "")),
                Event::Empty(tag) if local(tag.name().0) == "v" => {
                    content = self.stored_value("", kind, style)?
                }
                Event::End(tag) if local(tag.name().0) == "c" => break,
                Event::Eof => return Err(damaged("a cell does not end")),
                _ => {}
            }
        }
        let is_blank = matches!(&content, Some(Content::Text(text)) if text.trim().is_empty());
        Ok(match (content, &formula) {
            (None, Some(_)) => Some(Cell { column, content: Content::Uncalculated, formula }),
            (Some(content), _) if !is_blank || formula.is_some() => Some(Cell { column, content, formula }),
            _ => None,
        })
    }

    fn stored_value(&self, stored: &str, kind: &str, style: usize) -> Result<Option<Content>> {
        Ok(Some(match kind {
            "str" | "inlineStr" => Content::Text(decode_text(stored).into()),
            _ if stored.is_empty() => return Ok(None),
            "s" => {
                let string = stored.trim().parse().ok().and_then(|index: usize| self.strings.get(index));
                Content::Text(string.ok_or_else(|| damaged("a cell names a string that is missing"))?.clone())
            }
            "b" => Content::Boolean(matches!(stored.trim(), "1" | "true")),
            "e" => Content::Error(stored.into()),
            "d" => Content::Date(stored.trim_end_matches("T00:00:00").into()),
            _ => match stored.trim().parse().ok().filter(|number: &f64| number.is_finite()) {
                Some(number) => self.styles.content(style, number),
                None => Content::Text(stored.into()),
            },
        }))
    }

    fn formula(&mut self, tag: &BytesStart, text: &str) -> Arc<String> {
        let own = || Arc::new(text.to_owned());
        match attribute(tag, "si") {
            Some(group) => self.shared_formulas.entry(group.into_owned()).or_insert_with(own).clone(),
            None => own(),
        }
    }
}

/// A cell that is merged over several rows counts for each of them that holds anything else.
fn repeat_merged_cells(sheet: &mut Sheet) {
    for area in sheet.merged.clone() {
        let Some(cell) = sheet.cell(area.first).cloned() else { continue };
        let start = sheet.rows.partition_point(|row| row.number <= area.first.row);
        for row in sheet.rows[start..].iter_mut().take_while(|row| row.number <= area.last.row) {
            match row.cells.binary_search_by_key(&cell.column, |other| other.column) {
                Err(place) => row.cells.insert(place, cell.clone()),
                // LibreOffice keeps what the merge hides. It is a person's entry, so it is not replaced.
                Ok(_) => break,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_survives_what_xml_cannot_hold() {
        let text = "a\u{1}b _x0041_ <&> line\nbreak";
        let encoded = encode_text(text);
        assert_eq!(encoded, "a_x0001_b _x005F_x0041_ &lt;&amp;&gt; line\nbreak");
        let strings = shared_strings(&format!("<sst><si><t>{encoded}</t></si><si/></sst>")).unwrap();
        assert_eq!(strings, [text.into(), "".into()]);
    }

    #[test]
    fn cells_without_addresses_follow_each_other_under_any_prefix() {
        let xml = "<x:worksheet><x:sheetData><x:row r='3'><x:c r='B3'><x:v>1</x:v></x:c><x:c t='inlineStr'><x:is>\
            <x:r><x:t>K</x:t></x:r><x:r><x:t>7</x:t></x:r><x:rPh><x:t>hint</x:t></x:rPh></x:is></x:c></x:row>\
            <x:row><x:c><x:f>B3</x:f></x:c></x:row></x:sheetData></x:worksheet>";
        let (sheet, _) = read_sheet(xml, &[], &Styles::default()).unwrap();
        let text = |address| sheet.cell(Address::parse(address).unwrap()).unwrap().verbatim();
        assert_eq!(["B3", "C3", "A4"].map(text), ["1", "K7", "=B3"]);
    }
}
