//! A view of one record, with its attributes by name.

use std::borrow::Cow;

use crate::finding::Id;
use crate::format::step::block::Entry;
use crate::format::step::index::Slot;
use crate::format::step::{EntityKind, Items, Value, record};
use crate::ifc::schema::Entity;

#[derive(Clone, Copy)]
pub struct Record<'m> {
    pub id: Id,
    pub kind: EntityKind,
    /// The record's entity, if the schema has one of that name.
    pub entity: Option<&'static Entity>,
    pub(super) slot: Slot,
    /// The text starts with the record, and may run on past its end.
    pub(super) text: &'m [u8],
    pub(super) open: usize,
}

impl<'m> Record<'m> {
    #[inline]
    pub(super) fn new(entry: Entry, slot: Slot, entity: Option<&'static Entity>, text: &'m [u8]) -> Self {
        let open = match entry.head {
            0 => record::open(text).unwrap_or(0),
            known => known,
        };
        Self { id: entry.id, kind: entry.kind, entity, slot, text, open }
    }

    /// Whether the record is of exactly this entity.
    pub fn is(self, entity: &str) -> bool {
        self.entity.is_some_and(|known| known.name == entity)
    }

    /// Whether the record is of this entity or of a subtype.
    pub fn is_a(self, entity: &str) -> bool {
        self.entity.is_some_and(|known| known.is_a(entity))
    }

    /// The entity's name, or else the keyword as written.
    pub fn class(self) -> Cow<'static, str> {
        match self.entity {
            Some(entity) => entity.name.into(),
            None if self.kind == EntityKind::COMPLEX => "complex instance".into(),
            None => record::head(self.text, 0)
                .map_or("".into(), |head| String::from_utf8_lossy(&head.keyword).to_ascii_uppercase().into()),
        }
    }

    #[inline]
    pub fn values(self) -> Items<'m> {
        Items::new(self.text, self.open)
    }

    /// The record's text from its first attribute on, which may run on past its end.
    #[inline]
    pub fn after_bracket(self) -> &'m [u8] {
        &self.text[self.open + 1..]
    }

    /// The parts of a complex instance.
    pub fn parts(self) -> Vec<(String, Items<'m>)> {
        record::parts(self.text, self.open)
    }

    /// An attribute. It is null if the entity or the record does not have it.
    pub fn get(self, attribute: &str) -> Value<'m> {
        let (position, mut values) =
            (self.entity.and_then(|entity| entity.position(attribute)), self.values());
        let span = position.and_then(|position| (0..=position).try_fold(0..0, |_, _| values.next_span()));
        span.map_or(Value::NULL, |span| Value(&self.text[span]))
    }

    /// The first `N` attributes, in one pass.
    #[inline]
    pub fn first<const N: usize>(self) -> [Value<'m>; N] {
        let mut values = [Value::NULL; N];
        Items::fill(self.text, self.open, &mut values);
        values
    }

    /// A text attribute, or the empty string.
    pub fn text(self, attribute: &str) -> Cow<'m, str> {
        self.get(attribute).text().unwrap_or_default()
    }

    /// Appends every reference that the record makes.
    #[inline]
    pub fn references(self, found: &mut Vec<Id>) {
        record::references(self.text, self.open, found);
    }

    /// The record's text, through its semicolon.
    pub fn spelling(self) -> &'m [u8] {
        &self.text[..record::length(self.text, self.open)]
    }

    /// The record's text from its `=` on, which equal records have in common.
    pub fn without_number(self) -> &'m [u8] {
        let spelling = self.spelling();
        &spelling[spelling.iter().take_while(|&&byte| byte == b'#' || byte.is_ascii_digit()).count()..]
    }

    /// What the GlobalIds of records that are made from this one are derived from.
    pub fn origin(self) -> Cow<'m, str> {
        let is_rooted = self.entity.is_some_and(|entity| entity.position("GlobalId") == Some(0));
        let usual = self.after_bracket().first_chunk::<25>().filter(|start| is_rooted && start[24] == b',');
        let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() | matches!(byte, b'_' | b'$');
        if let Some([b'\'', digits @ .., b'\'', _]) = usual
            && digits.iter().fold(true, |all, byte| all & is_digit(byte))
            && let Ok(global_id) = str::from_utf8(digits)
        {
            return global_id.into();
        }
        self.get("GlobalId").label().unwrap_or_else(|| self.id.to_string().into())
    }
}
