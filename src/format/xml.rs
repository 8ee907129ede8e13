//! An XML document as a flat tree whose elements know their byte spans. Namespace prefixes are
//! ignored, and nothing outside the document is ever read.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::escape::{resolve_predefined_entity, unescape};
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;
use rustc_hash::FxHashMap;

#[cfg(feature = "report")]
use super::edit::Splice;
use crate::error::{Error, Result};
use crate::limits::{REFERENCE_DEPTH, XML_DEPTH, XML_EXPANSION};

pub struct Tree<'t> {
    pub text: &'t str,
    /// The nodes stand in document order.
    nodes: Vec<Node<'t>>,
}

struct Node<'t> {
    span: Range<usize>,
    /// The bytes between the element's tags. For `<a/>` the range is empty, and lies at the element's end.
    inner: Range<usize>,
    /// The index of the node after this one's last descendant.
    after: usize,
    name: &'t str,
    attributes: Box<[XmlAttribute<'t>]>,
    text: Cow<'t, str>,
}

pub struct XmlAttribute<'t> {
    /// The name includes its prefix.
    pub name: &'t str,
    pub value: Cow<'t, str>,
    /// The bytes of the attribute's value, between its quotes.
    pub span: Range<usize>,
}

#[derive(Clone, Copy)]
pub struct Element<'t> {
    tree: &'t Tree<'t>,
    pub index: usize,
}

pub fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

/// The root's name without its prefix, from as little as the start of a document.
pub fn root_name(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(Some(text.trim_start()).filter(|text| text.starts_with('<'))?);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some(local(tag.name().0).to_owned()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

pub fn declared_encoding(text: &str) -> Option<String> {
    let Event::Decl(declaration) = Reader::from_str(text.trim_start()).read_event().ok()? else {
        return None;
    };
    Some(declaration.encoding()?.ok()?.into_owned())
}

/// The entities that the DOCTYPE gives a text, and how much more they may expand to.
struct Entities {
    texts: FxHashMap<String, String>,
    budget: Cell<usize>,
}

impl Entities {
    fn declare(&mut self, doctype: &str) {
        for declaration in doctype.split("<!ENTITY").skip(1) {
            let Some((name, rest)) = declaration.trim_start().split_once(char::is_whitespace) else {
                continue;
            };
            let quoted = |quote| {
                rest.trim_start().strip_prefix(quote)?.split_once(quote).map(|(text, _)| text.to_owned())
            };
            self.texts.extend(quoted('"').or_else(|| quoted('\'')).map(|text| (name.to_owned(), text)));
        }
    }

    fn expand(&self, raw: &str, depth: usize, out: &mut String) -> std::result::Result<(), String> {
        let mut rest = raw;
        while let Some(start) = rest.find('&') {
            let end = start + rest[start..].find(';').ok_or("`&` starts no reference; write it as &amp;")?;
            out.push_str(&rest[..start]);
            let name = &rest[start + 1..end];
            if name.starts_with('#') || resolve_predefined_entity(name).is_some() {
                out.push_str(&unescape(&rest[start..=end]).map_err(|error| error.to_string())?);
            } else {
                let text = self.texts.get(name).ok_or_else(|| {
                    format!("the entity &{name}; is undefined or external, and is not read")
                })?;
                let left = self.budget.get().checked_sub(text.len() + 1).filter(|_| depth < REFERENCE_DEPTH);
                self.budget.set(left.ok_or("entities expand past the limit of 1 MiB or 16 levels")?);
                self.expand(text, depth + 1, out)?;
            }
            rest = &rest[end + 1..];
        }
        out.push_str(rest);
        Ok(())
    }
}

impl<'t> Tree<'t> {
    pub fn parse(text: &'t str) -> Result<Self> {
        let mut reader = Reader::from_str(text);
        let mut entities = Entities { texts: FxHashMap::default(), budget: Cell::new(XML_EXPANSION) };
        let (mut nodes, mut open) = (Vec::<Node>::new(), Vec::<usize>::new());
        // The reader does not count a second byte order mark.
        let skipped = text.len() - text.strip_prefix('\u{FEFF}').unwrap_or(text).len();
        loop {
            let start = reader.buffer_position() as usize + skipped;
            let fault = |cause: String| Error::at(text.as_bytes(), start, format!("bad XML: {cause}"));
            let event =
                reader.read_event().map_err(|error| fault(format!("{error} (the file may be truncated)")))?;
            let end = reader.buffer_position() as usize + skipped;
            let has_root = !nodes.is_empty();
            let parent = open.last().and_then(|&index| nodes.get_mut(index));
            match (event, parent) {
                (Event::Start(_) | Event::Empty(_), None) if has_root => {
                    return Err(fault("a second root element".into()));
                }
                (Event::Start(_), _) if open.len() == XML_DEPTH => {
                    return Err(fault(format!(
                        "elements are nested deeper than the limit of {XML_DEPTH} levels"
                    )));
                }
                (event @ (Event::Start(_) | Event::Empty(_)), _) => {
                    open.extend(matches!(event, Event::Start(_)).then_some(nodes.len()));
                    nodes.push(node(text, start..end, nodes.len() + 1, &entities).map_err(fault)?);
                }
                (Event::End(_), _) => {
                    let after = nodes.len();
                    if let Some(node) = open.pop().and_then(|index| nodes.get_mut(index)) {
                        (node.inner.end, node.span.end, node.after) = (start, end, after);
                    }
                }
                (Event::Text(content), Some(node)) => match node.inner.start == start {
                    true => node.text = content.xml10_content(),
                    false => node.add_text(&content.xml10_content()),
                },
                (Event::CData(content), Some(node)) => node.add_text(&content.xml10_content()),
                (Event::GeneralRef(name), Some(node)) => {
                    entities.expand(&format!("&{};", &*name), 0, node.text.to_mut()).map_err(fault)?
                }
                (Event::DocType(doctype), _) => entities.declare(&doctype),
                (Event::Eof, Some(node)) => {
                    return Err(fault(format!("the file ends inside <{}>: it is truncated", node.name)));
                }
                (Event::Eof, None) if !has_root => {
                    return Err(fault("there is no root element (the file may be truncated)".into()));
                }
                (Event::Eof, None) => return Ok(Self { text, nodes }),
                _ => {}
            }
        }
    }

    pub fn root(&self) -> Element<'_> {
        Element { tree: self, index: 0 }
    }

    pub fn elements(&self) -> impl Iterator<Item = Element<'_>> {
        (0..self.nodes.len()).map(|index| Element { tree: self, index })
    }
}

impl Node<'_> {
    /// Appends to the element's text. Mere indentation between child elements is left out, which spares a
    /// copy.
    fn add_text(&mut self, more: &str) {
        if !more.trim_ascii().is_empty() || !self.text.trim_ascii().is_empty() {
            self.text.to_mut().push_str(more);
        }
    }
}

fn node<'t>(
    text: &'t str,
    span: Range<usize>,
    after: usize,
    entities: &Entities,
) -> std::result::Result<Node<'t>, String> {
    let tag = text.get(span.start + 1..span.end - 1).unwrap_or_default();
    let tag = tag.strip_suffix('/').unwrap_or(tag);
    let name = tag.split(|character: char| character.is_ascii_whitespace()).next().unwrap_or_default();
    let mut all = Attributes::new(tag, name.len());
    let attributes = all.with_checks(false).map(|attribute| {
        let attribute = attribute.map_err(|error| error.to_string())?;
        let start = (attribute.value.as_ptr() as usize).saturating_sub(text.as_ptr() as usize);
        let span = start..start + attribute.value.len();
        let mut value = attribute.value;
        if value.contains(['&', '\n', '\r', '\t']) {
            let mut expanded = String::new();
            entities.expand(
                &value.replace("\r\n", " ").replace(['\n', '\r', '\t'], " "),
                0,
                &mut expanded,
            )?;
            value = expanded.into();
        }
        Ok(XmlAttribute { name: attribute.key.0, value, span })
    });
    let attributes = attributes.collect::<std::result::Result<_, String>>()?;
    Ok(Node { inner: span.end..span.end, span, after, name, attributes, text: "".into() })
}

impl<'t> Element<'t> {
    fn node(self) -> &'t Node<'t> {
        &self.tree.nodes[self.index]
    }

    /// The element's name without its prefix.
    pub fn name(self) -> &'t str {
        local(self.node().name)
    }

    /// The element's name with its prefix.
    pub fn full_name(self) -> &'t str {
        self.node().name
    }

    pub fn span(self) -> Range<usize> {
        self.node().span.clone()
    }

    /// What lies between the element's tags, unless it is written `<a/>`.
    pub fn inner(self) -> Option<Range<usize>> {
        Some(self.node().inner.clone()).filter(|inner| inner.end < self.node().span.end)
    }

    pub fn start_tag(self) -> Range<usize> {
        self.node().span.start..self.node().inner.start
    }

    pub fn text(self) -> &'t str {
        &self.node().text
    }

    pub fn attributes(self) -> &'t [XmlAttribute<'t>] {
        &self.node().attributes
    }

    /// The attribute of this name, with or without a prefix.
    pub fn attribute(self, name: &str) -> Option<&'t XmlAttribute<'t>> {
        self.attributes()
            .iter()
            .find(|attribute| local(attribute.name) == name && !attribute.name.starts_with("xmlns:"))
    }

    pub fn value(self, attribute: &str) -> Option<&'t str> {
        self.attribute(attribute).map(|found| &*found.value)
    }

    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let within = move |index: usize| (index < self.node().after).then_some(Self { index, ..self });
        std::iter::successors(within(self.index + 1), move |child| within(child.node().after))
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.name() == name)
    }

    pub fn error(self, message: impl Into<String>) -> Error {
        Error::at(self.tree.text.as_bytes(), self.node().span.start, message)
    }
}

/// What an edit of an element needs.
impl<'t> Element<'t> {
    /// The whole text that the element's spans count in.
    #[cfg(feature = "report")]
    pub fn document(self) -> &'t str {
        self.tree.text
    }

    /// The element's namespace prefix with its colon, which a new child needs too. Usually there is none.
    #[cfg(feature = "report")]
    pub fn prefix(self) -> &'t str {
        &self.full_name()[..self.full_name().len() - self.name().len()]
    }

    /// The splice that gives the element an attribute. `value` must need no escaping.
    #[cfg(feature = "report")]
    pub fn setting(self, attribute: &str, value: &str) -> Splice {
        let after_name = self.span().start + 1 + self.full_name().len();
        match self.attribute(attribute) {
            Some(existing) => Splice::new(existing.span.clone(), value),
            None => Splice::new(after_name..after_name, format!(r#" {attribute}="{value}""#)),
        }
    }

    /// The splice that puts `children` after those that it has.
    #[cfg(feature = "report")]
    pub fn appending(self, children: &str) -> Splice {
        let end = self.span().end;
        match self.inner() {
            Some(inner) => Splice::new(inner.end..inner.end, children),
            None => Splice::new(end - "/>".len()..end, format!(">{children}</{}>", self.full_name())),
        }
    }
}

/// The line that each of these offsets is on, in one pass over the text.
pub fn lines(text: &str, offsets: &[usize]) -> Vec<u64> {
    let mut order: Vec<usize> = (0..offsets.len()).collect();
    order.sort_by_key(|&place| offsets[place]);
    let (mut lines, mut from, mut line) = (vec![0; offsets.len()], 0, 1);
    for place in order {
        line += crate::error::count_lines(&text.as_bytes()[from..offsets[place]]);
        (lines[place], from) = (line, offsets[place]);
    }
    lines
}
