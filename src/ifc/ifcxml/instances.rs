//! The instances of an ifcXML document. Attributes and instances nest in each other.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::text::text_value;
use crate::error::Result;
use crate::finding::{Fact, Id, decimal, safe, sentences};
use crate::format::step::Value;
use crate::format::step::spell::{self, Spelled};
use crate::format::xml::{self, Element, Tree};
use crate::ifc::schema::{Entity, Schema, Type};

/// The findings of the translation, each with its offset in the XML.
type Facts = Vec<(usize, Fact)>;

/// The instances that `elements` are or hold, in the order of their numbers.
pub fn read<'t>(
    tree: &'t Tree<'t>,
    elements: impl Iterator<Item = Element<'t>>,
    schema: &'static Schema,
) -> Result<(Vec<(Id, XmlInstance)>, Facts)> {
    let mut reader = InstanceReader {
        schema,
        ids: FxHashMap::default(),
        highest: 0,
        queue: VecDeque::new(),
        instances: FxHashMap::default(),
        parents: Vec::new(),
        facts: values_on_references(tree),
    };
    reader.number(tree)?;
    for element in elements {
        reader.instance(element, None)?;
        while let Some(PendingInstance { id, entity, element }) = reader.queue.pop_front() {
            reader.define(id, entity, element)?;
        }
    }
    reader.link_parents();
    let mut instances: Vec<_> = reader.instances.into_iter().collect();
    instances.sort_unstable_by_key(|&(id, _)| id);
    reader.facts.sort_by_key(|&(offset, _)| offset);
    Ok((instances, reader.facts))
}

/// The place of a list item: one number for each level of lists.
fn position(element: Element) -> Vec<u64> {
    element.value("pos").map_or_else(Vec::new, |numbers| {
        numbers.split_whitespace().filter_map(|number| number.parse().ok()).collect()
    })
}

fn in_order(list: Element<'_>) -> Vec<Element<'_>> {
    let mut items: Vec<_> = list.children().collect();
    if items.iter().all(|item| item.value("pos").is_some()) {
        items.sort_by_cached_key(|&item| position(item));
    }
    items
}

impl<'t> InstanceReader<'t> {
    /// The value under an attribute's element.
    fn value(&mut self, element: Element<'t>, type_name: &'static str) -> Result<Option<Spelled>> {
        if matches!(element.value("nil"), Some("true" | "1")) && reference(element).is_none() {
            return Ok(None);
        }
        let first = element.children().next();
        match (self.schema.resolve(type_name), first) {
            (Type::Entity(entity), _) => {
                Ok(self.instances_in(element, Some(entity))?.first().map(|&id| spell::id(id)))
            }
            (Type::Select(_), Some(child)) if child.name().starts_with("Ifc") => {
                self.item(child, type_name).map(Some)
            }
            (Type::Select(_), _) => Ok(self.instances_in(element, None)?.first().map(|&id| spell::id(id))),
            (Type::List { of, .. }, Some(_)) => self.list(element, of).map(Some),
            (_, Some(wrapper)) => self.text(wrapper, wrapper.text(), type_name),
            (_, None) => self.text(element, element.text(), type_name),
        }
    }

    /// In a list, a comma may as well part two numbers, so only a single one is read as a decimal sign.
    fn text(&mut self, at: Element, text: &str, type_name: &'static str) -> Result<Option<Spelled>> {
        let has_comma =
            text.contains(',') && matches!(self.schema.resolve(type_name), Type::Simple("real" | "number"));
        let Some(number) =
            has_comma.then(|| decimal(text.trim())).flatten().filter(|number| number.is_finite())
        else {
            return text_value(self.schema, at, text, type_name);
        };
        let fact = sentences::decimal_comma(&text.trim(), &number);
        self.facts.push((at.span().start, fact));
        Ok(Some(spell::real(number)))
    }

    fn list(&mut self, element: Element<'t>, of: &'static str) -> Result<Spelled> {
        let children = in_order(element);
        let is_row = |child: &Element| {
            child.name().starts_with("Seq-") || child.text().split_whitespace().nth(1).is_some()
        };
        let (innermost, width) = match self.schema.resolve(of) {
            Type::List { of: inner, min, max } if !children.iter().any(is_row) => {
                (inner, max.filter(|&max| max == min))
            }
            _ => {
                return Ok(spell::list(
                    children.into_iter().map(|child| self.item(child, of)).collect::<Result<Vec<_>>>()?,
                ));
            }
        };
        // A list of lists, written as one: `pos`, `arraySize` or the schema gives the rows.
        let stated =
            element.value("arraySize").and_then(|sizes| sizes.split_whitespace().nth(1)?.parse().ok());
        let rows: Vec<&[Element]> = match stated.or(width).filter(|&width| width > 0) {
            _ if children.iter().all(|&child| position(child).len() == 2) => {
                children.chunk_by(|&a, &b| position(a)[0] == position(b)[0]).collect()
            }
            Some(width) => children.chunks(width).collect(),
            None => {
                return Err(element.error(format!("<{}> does not say where its rows end", element.name())));
            }
        };
        let mut row = |row: &[Element<'t>]| {
            Ok(spell::list(row.iter().map(|&child| self.item(child, innermost)).collect::<Result<Vec<_>>>()?))
        };
        Ok(spell::list(rows.into_iter().map(&mut row).collect::<Result<Vec<_>>>()?))
    }

    /// A list item or a member of a select, whose element is named for its type.
    fn item(&mut self, element: Element<'t>, declared: &'static str) -> Result<Spelled> {
        let name = element.name().trim_end_matches("-wrapper");
        match (self.schema.resolve(declared), self.schema.type_named(name)) {
            (Type::Select(_), Some(member)) if !matches!(self.schema.resolve(member), Type::Select(_)) => {
                Ok(self
                    .value(element, member)?
                    .map_or_else(spell::null, |value| spell::typed(member, &value)))
            }
            (Type::Select(_) | Type::Entity(_), _) => self.instance(element, None).map(spell::id),
            _ => Ok(self.value(element, declared)?.unwrap_or_else(spell::null)),
        }
    }
}

/// XML attributes that belong to the serialisation, not to the entity.
const SERIALISATION_ATTRIBUTES: [&str; 14] = [
    "id",
    "ref",
    "href",
    "pos",
    "path",
    "proxy",
    "edo",
    "nil",
    "type",
    "cType",
    "itemType",
    "arraySize",
    "schemaLocation",
    "xmlns",
];

pub struct XmlInstance {
    pub entity: &'static Entity,
    pub values: Vec<Option<Spelled>>,
    pub offset: usize,
}

struct InstanceReader<'t> {
    schema: &'static Schema,
    ids: FxHashMap<&'t str, Id>,
    highest: u64,
    /// Nested instances wait here, so that depth costs no stack.
    queue: VecDeque<PendingInstance<'t>>,
    instances: FxHashMap<Id, XmlInstance>,
    parents: Vec<NestedInstance>,
    facts: Facts,
}

struct PendingInstance<'t> {
    id: Id,
    entity: &'static Entity,
    element: Element<'t>,
}

/// An instance that stands under an inverse attribute of its parent.
struct NestedInstance {
    id: Id,
    /// The attribute of the instance that must refer to the parent.
    attribute: &'static str,
    parent: Id,
}

fn reference<'t>(element: Element<'t>) -> Option<&'t str> {
    element.value("ref").or_else(|| element.value("href").map(|link| link.trim_start_matches('#')))
}

impl<'t> InstanceReader<'t> {
    /// `i42` becomes `#42`. Other ids get the numbers above those, as they are met.
    fn number(&mut self, tree: &'t Tree<'t>) -> Result<()> {
        let (mut defined, mut taken) = (FxHashSet::default(), FxHashSet::default());
        for element in tree.elements().skip(1).filter(|element| element.name() != "uos") {
            let Some(name) = reference(element).or(element.value("id")) else { continue };
            if reference(element).is_none() && !defined.insert(name) {
                return Err(element.error(format!("duplicate id `{name}`")));
            }
            let number = name
                .trim_start_matches(|character: char| character.is_ascii_alphabetic())
                .parse::<u64>()
                .ok();
            if let Some(number) = number.filter(|&number| {
                (1..1 << 62).contains(&number) && !self.ids.contains_key(name) && taken.insert(number)
            }) {
                self.ids.insert(name, Id(number));
                self.highest = self.highest.max(number);
            }
        }
        Ok(())
    }

    fn id(&mut self, name: Option<&'t str>) -> Id {
        name.and_then(|name| self.ids.get(name).copied()).unwrap_or_else(|| {
            self.highest += 1;
            self.ids.extend(name.map(|name| (name, Id(self.highest))));
            Id(self.highest)
        })
    }

    /// The instance that `element` is or refers to. `declared` is its entity if it names none.
    fn instance(&mut self, element: Element<'t>, declared: Option<&'static Entity>) -> Result<Id> {
        if let Some(name) = reference(element) {
            return Ok(self.id(Some(name)));
        }
        let name = element.value("type").map_or(element.name(), xml::local);
        let entity = self.schema.entity(name).or(declared.filter(|_| element.value("type").is_none()));
        let entity =
            entity.ok_or_else(|| element.error(format!("<{name}> is no entity of this file's schema")))?;
        let id = self.id(element.value("id"));
        self.queue.push_back(PendingInstance { id, entity, element });
        Ok(id)
    }

    /// The instances under an attribute's element: its children, or the element itself.
    fn instances_in(&mut self, element: Element<'t>, declared: Option<&'static Entity>) -> Result<Vec<Id>> {
        let is_own =
            |name: &str| name.starts_with(char::is_uppercase) || matches!(xml::local(name), "ref" | "href");
        let is_itself = element.attributes().iter().any(|attribute| is_own(attribute.name))
            || element.value("type").is_some_and(|name| self.schema.entity(xml::local(name)).is_some())
            || element.children().any(|child| !child.name().starts_with("Ifc"));
        match is_itself {
            true => Ok(vec![self.instance(element, declared)?]),
            false => in_order(element).into_iter().map(|child| self.instance(child, None)).collect(),
        }
    }

    fn define(&mut self, id: Id, entity: &'static Entity, element: Element<'t>) -> Result<()> {
        let mut values = vec![None; entity.attributes.len()];
        let position = |name: &str| {
            entity.attributes.iter().position(|attribute| attribute.name.eq_ignore_ascii_case(name))
        };
        // Nothing may be lost, so what the schema does not know is refused.
        let unknown = |at: Element, name: &str| {
            at.error(format!("{} has no attribute {name} in this file's schema", entity.name))
        };
        for attribute in element.attributes().iter().filter(|found| is_value(found)) {
            let position = position(attribute.name).ok_or_else(|| unknown(element, attribute.name))?;
            values[position] = self.text(element, &attribute.value, entity.attributes[position].type_name)?;
        }
        for child in element.children() {
            if let Some(position) = position(child.name()) {
                values[position] = self.value(child, entity.attributes[position].type_name)?;
                continue;
            }
            let inverse = entity
                .inverses
                .iter()
                .find(|inverse| inverse.name == child.name())
                .ok_or_else(|| unknown(child, child.name()))?;
            let nested = self.instances_in(child, self.schema.entity(inverse.entity))?;
            self.parents.extend(nested.into_iter().map(|nested| NestedInstance {
                id: nested,
                attribute: inverse.attribute,
                parent: id,
            }));
        }
        self.instances.insert(id, XmlInstance { entity, values, offset: element.span().start });
        Ok(())
    }

    fn link_parents(&mut self) {
        let mut parents = indexmap::IndexMap::<_, Vec<Id>>::new();
        self.parents.drain(..).for_each(|NestedInstance { id, attribute, parent }| {
            parents.entry((id, attribute)).or_default().push(parent)
        });
        for ((id, name), parents) in parents {
            let Some(XmlInstance { entity, values, .. }) = self.instances.get_mut(&id) else { continue };
            let Some(position) = entity.position(name) else { continue };
            let value = &mut values[position];
            if let Type::List { .. } = self.schema.resolve(entity.attributes[position].type_name) {
                let all: indexmap::IndexSet<Id> =
                    Value(value.as_deref().unwrap_or_default()).ids().chain(parents).collect();
                *value = Some(spell::ids(all));
            } else {
                value.get_or_insert_with(|| spell::id(parents[0]));
            }
        }
    }
}

fn is_value(attribute: &xml::XmlAttribute) -> bool {
    !attribute.name.contains(':') && !SERIALISATION_ATTRIBUTES.contains(&attribute.name)
}

/// A reference stands for its target, so values that it has and the target lacks are not read.
fn values_on_references(tree: &Tree) -> Facts {
    let has_values =
        |element: &Element| element.attributes().iter().any(is_value) || element.children().next().is_some();
    let references: Vec<_> = tree
        .elements()
        .filter(has_values)
        .filter_map(|element| Some((element, reference(element)?)))
        .collect();
    if references.is_empty() {
        return Vec::new();
    }
    let defined = tree.elements().filter(|&element| reference(element).is_none());
    let targets: FxHashMap<_, _> =
        defined.filter_map(|element| Some((element.value("id")?, element))).collect();
    let lost = references.into_iter().filter_map(|(element, name)| {
        let is_lost = |own: &&xml::XmlAttribute| {
            targets.get(name).and_then(|target| target.value(own.name)) != Some(&own.value)
        };
        let attributes = element
            .attributes()
            .iter()
            .filter(|own| is_value(own))
            .filter(is_lost)
            .map(|own| format!("{}=\"{}\"", own.name, own.value));
        let values: Vec<_> = attributes
            .chain(element.children().map(|child| safe::clipped(&tree.text[child.span()], 500)))
            .collect();
        let fact = sentences::value_dropped_values_on_reference(&name, &values.join(" "));
        (!values.is_empty()).then_some((element.span().start, fact))
    });
    lost.collect()
}
