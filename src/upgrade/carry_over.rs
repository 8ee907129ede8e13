//! How an entity, an attribute and a value carry over to IFC 4.3.

use std::borrow::Cow;

use super::renames;
use crate::format::step::Value;
use crate::format::step::spell::Spelled;
use crate::ifc::schema::{Attribute, Entity};

/// How each attribute of an entity carries over.
#[derive(Debug, Clone)]
pub struct AttributeMapping {
    pub successor: &'static Entity,
    pub meaning: renames::Meaning,
    /// The 4.3 name of each attribute.
    pub names: Vec<&'static str>,
    /// A bit for each attribute whose values may not fit its 4.3 type as they are.
    pub convert: u64,
}

#[derive(Debug, PartialEq)]
pub enum Converted {
    /// The value fits as it is. Or it was invalid already, and is carried along.
    Same,
    New(Spelled),
    /// The new value says less than the old one.
    Partly(Spelled),
    Lost,
}

#[derive(Clone)]
pub struct AttributeValue<'m> {
    /// The attribute's name in IFC 4.3.
    pub name: &'static str,
    /// The attribute that the value is from, unless a rule has set it.
    pub source: Option<&'static Attribute>,
    pub value: Cow<'m, [u8]>,
    /// Whether the value may not fit its 4.3 type as it is.
    pub convert: bool,
}

impl AttributeValue<'_> {
    pub fn value(&self) -> Value<'_> {
        Value(&self.value)
    }
}
