//! Whether a record's values are of the types that a schema declares. Unset values and the lengths
//! of lists are not judged.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::model::{Model, Record};
use super::schema::{Attribute, Schema, Type};
use crate::finding::Id;
use crate::format::step::{self, Kind, Kinds, Value};

/// A type, in the form that is quickest to hold a value against.
enum Form {
    Text,
    Number,
    /// A whole number, however it is spelled.
    Integer,
    Binary,
    Items(&'static [&'static str]),
    List(Arc<Form>),
    /// A record of one of these kinds, or a value that names one of these types.
    Choice(Box<Kinds>, FxHashMap<Box<[u8]>, Arc<Form>>),
}

pub struct Checker<'m> {
    model: &'m Model<'m>,
    schema: &'static Schema,
    /// By kind and attribute.
    forms: Vec<Vec<Arc<Form>>>,
}

impl<'m> Checker<'m> {
    /// For the records of these kinds.
    pub fn new(model: &'m Model<'m>, schema: &'static Schema, kinds: &Kinds) -> Self {
        let (mut forms, mut known) = (vec![Vec::new(); Kind::LIMIT], FxHashMap::default());
        for entity in schema.entities().filter(|entity| kinds.contains(entity.kind)) {
            let of = |attribute: &Attribute| form(schema, attribute.type_name, &mut known);
            forms[entity.kind.index()] = entity.attributes.iter().map(of).collect();
        }
        Self { model, schema, forms }
    }

    /// Whether a record is plainly spelled, with sound tokens that fit. Nearly all are.
    #[inline]
    pub fn is_plain(&self, record: Record) -> bool {
        let rest = self.forms[record.kind.index()].iter().try_fold(
            (b'(', record.after_bracket()),
            |(mark, text), form| {
                self.pass(form, text)
                    .filter(|_| mark != b')')?
                    .split_first()
                    .map(|(&mark, rest)| (mark, rest))
            },
        );
        matches!(rest, Some((b')', _)))
    }

    /// The first attribute that does not fit, and the value or list item at fault.
    pub fn fault(&self, record: Record<'m>) -> Option<(&'static Attribute, Value<'m>)> {
        let mut values = self.forms[record.kind.index()].iter().zip(record.values()).enumerate();
        let (position, value) =
            values.find_map(|(at, (form, value))| Some((at, self.misfit(form, value)?)))?;
        Some((self.schema.of_kind(record.kind)?.attributes.get(position)?, value))
    }

    /// The shortcut for a value that is plainly spelled and fits: the text from the comma or
    /// bracket after it on. For anything else it gives up, and [`Checker::misfit`] decides.
    #[inline]
    fn pass<'t>(&self, form: &Form, text: &'t [u8]) -> Option<&'t [u8]> {
        let digits = |text: &'t [u8]| {
            Some(&text[text.iter().position(|byte| !byte.is_ascii_digit()).filter(|&count| count > 0)?..])
        };
        let signed = |text: &'t [u8]| digits(text.strip_prefix(b"-").unwrap_or(text));
        let rest = match (form, text.first()?) {
            (_, b'$' | b'*') => &text[1..],
            (Form::Text, b'\'') => {
                text[1 + memchr::memchr2(b'\'', b'\\', &text[1..])?..].strip_prefix(b"'")?
            }
            (Form::Integer, _) => signed(text)?,
            (Form::Number, _) => {
                let rest = signed(text)?.strip_prefix(b".")?;
                let rest = digits(rest).unwrap_or(rest);
                rest.strip_prefix(b"E").map_or(Some(rest), signed)?
            }
            (Form::Items(items), b'.') => {
                items.iter().find_map(|item| text[1..].strip_prefix(item.as_bytes())?.strip_prefix(b"."))?
            }
            (Form::List(of), b'(') => {
                let mut rest = text;
                while rest.first()? != &b')' {
                    rest = self.pass(of, &rest[1..])?;
                }
                &rest[1..]
            }
            (Form::Choice(kinds, _), b'#') => {
                let (number, end) = step::number(text, 1)?;
                Some(&text[end..])
                    .filter(|_| self.model.kind_of(Id(number)).is_some_and(|kind| kinds.contains(kind)))?
            }
            (Form::Choice(_, types), _) => {
                let (name, rest) = text.split_at(memchr::memchr(b'(', text)?);
                self.pass(types.get(name)?, &rest[1..])?.strip_prefix(b")")?
            }
            _ => return None,
        };
        matches!(rest.first()?, b',' | b')').then_some(rest)
    }

    fn misfit(&self, form: &Form, value: Value<'m>) -> Option<Value<'m>> {
        let fits = match (form, value.0) {
            (_, b"$" | b"*" | b"") | (Form::Text, [b'\'', ..]) | (Form::Binary, [b'"', ..]) => true,
            (Form::Number, [b'0'..=b'9' | b'-' | b'+' | b'.', rest @ ..]) => {
                rest.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.')) || value.number().is_some()
            }
            (Form::Integer, _) => value.number().is_some_and(|number| number.fract() == 0.0),
            (Form::Items(items), _) => value.item().is_some_and(|item| items.contains(&&*item)),
            (Form::List(of), [b'(', ..]) => return value.items().find_map(|item| self.misfit(of, item)),
            // A missing record, or one of no entity, is reported as that.
            (Form::Choice(kinds, _), [b'#', ..]) => (value.id().and_then(|id| self.model.kind_of(id)))
                .is_none_or(|kind| kinds.contains(kind) || self.schema.of_kind(kind).is_none()),
            (Form::Choice(_, types), _) => value.typed().is_some_and(|(name, inner)| {
                types.get(name.as_bytes()).is_some_and(|form| self.misfit(form, inner).is_none())
            }),
            _ => false,
        };
        (!fits).then_some(value)
    }
}

fn form(schema: &'static Schema, name: &'static str, known: &mut FxHashMap<&str, Arc<Form>>) -> Arc<Form> {
    if let Some(form) = known.get(name) {
        return form.clone();
    }
    let new = Arc::new(match schema.resolve(name) {
        Type::Simple("string") => Form::Text,
        Type::Simple("integer") => Form::Integer,
        Type::Simple("binary") => Form::Binary,
        Type::Simple("boolean") => Form::Items(&["T", "F"]),
        Type::Simple("logical") => Form::Items(&["T", "F", "U"]),
        Type::Simple(_) => Form::Number,
        Type::Enumeration(items) => Form::Items(items),
        Type::List { of, .. } => Form::List(form(schema, of, known)),
        Type::Entity(entity) => Form::Choice(schema.kinds(&[entity.name]).into(), FxHashMap::default()),
        Type::Select(members) => {
            let types = members.iter().filter(|member| schema.entity(member).is_none());
            let named = |name: &&'static str| {
                (name.to_ascii_uppercase().into_bytes().into(), form(schema, name, known))
            };
            Form::Choice(schema.kinds(members).into(), types.map(named).collect())
        }
    });
    known.insert(name, new.clone());
    new
}
