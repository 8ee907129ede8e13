//! Turns ifcXML into STEP text of the same schema, so that one pipeline serves both.
//!
//! IFC2X3 writes every attribute as a child element. IFC4 writes simple ones as XML attributes,
//! lets an attribute's element be the instance itself, and nests relationships under inverse
//! attributes. The schema tables tell which is which.

mod instances;
mod text;

use self::instances::XmlInstance;
use super::schema::{Release, Version};
use super::translation::Translation;
use crate::error::Result;
use crate::finding::{Finding, Place};
use crate::format::step::{record, spell};
use crate::format::xml::{self, Element, Tree};

pub fn translate(text: &str) -> Result<Translation> {
    let tree = Tree::parse(text)?;
    let root = tree.root();
    if let Some(include) = tree.elements().find(|element| element.name() == "include") {
        let file = include.value("href").unwrap_or_default();
        return Err(include.error(format!(
            "<{}> would include `{file}`, and other files are not read; merge them into one",
            include.full_name()
        )));
    }
    let units: Vec<_> = root.children().filter(|child| child.name() == "uos").collect();
    let units = if units.is_empty() { vec![root] } else { units };
    let name = schema_name(&[root, units[0]])
        // The older wrapper names its schema in an element.
        .or_else(|| schema_name(&Vec::from_iter(root.child("express"))))
        .ok_or_else(|| root.error("unknown schema: no namespace names IFC2X3, IFC4 or IFC4X3"))?;
    let is_header = |child: &Element| matches!(child.name(), "header" | "iso_10303_28_header");
    let schema = Release::named(name).map_or(Version::Ifc4, Release::version).schema();
    let elements = units.iter().flat_map(|unit| unit.children()).filter(|child| !is_header(child));
    let (instances, facts) = instances::read(&tree, elements, schema)?;

    let mut step = header(root.children().find(is_header), name);
    let mut offsets = vec![0; memchr::memchr_iter(b'\n', &step).count()];
    for (id, XmlInstance { entity, values, offset }) in instances {
        let values = entity.attributes.iter().zip(&values).map(|(attribute, value)| match value {
            _ if attribute.derived => &b"*"[..],
            Some(value) => value,
            None => b"$",
        });
        record::create(&mut step, id, "", entity.name, values);
        step.push(b'\n');
        offsets.push(offset);
    }
    step.extend(b"ENDSEC;\nEND-ISO-10303-21;\n");
    let (places, facts): (Vec<_>, Vec<_>) = facts.into_iter().unzip();
    let places = xml::lines(text, &places).into_iter().map(|line| Place::new(None, Some(line)));
    let findings = places.zip(facts).map(|(place, fact)| Finding::new(place, fact)).collect();
    Ok(Translation { step, source_lines: xml::lines(text, &offsets), findings, source_schema: None })
}

fn schema_name(elements: &[Element]) -> Option<&'static str> {
    let hints =
        elements.iter().flat_map(|element| element.attributes()).filter(|attribute| attribute.name != "id");
    let hints: String = hints.map(|attribute| attribute.value.to_ascii_uppercase() + " ").collect();
    let names = [
        ("IFC4X3", Version::TARGET_NAME),
        ("IFC4_3", Version::TARGET_NAME),
        ("IFC4X2", "IFC4X2"),
        ("IFC4X1", "IFC4X1"),
        ("IFC4", "IFC4"),
    ];
    let older = [("IFCXML4", "IFC4"), ("IFC2X3", "IFC2X3"), ("IFC2X2", "IFC2X2_FINAL")];
    names.into_iter().chain(older).find(|(hint, _)| hints.contains(hint)).map(|(_, name)| name)
}

fn header(element: Option<Element>, schema: &str) -> Vec<u8> {
    let field =
        |name| spell::text(element.and_then(|header| header.child(name)).map_or("", Element::text).trim());
    let [description, author, organization] =
        ["documentation", "author", "organization"].map(|name| spell::list([field(name)]));
    let [name, time, preprocessor, system, authorization] =
        ["name", "time_stamp", "preprocessor_version", "originating_system", "authorization"].map(field);
    let file_name = spell::list([name, time, author, organization, preprocessor, system, authorization]);
    let parts: [&[u8]; 7] = [
        b"ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(",
        &description,
        b",'2;1');\nFILE_NAME",
        &file_name,
        b";\nFILE_SCHEMA(('",
        schema.as_bytes(),
        b"'));\nENDSEC;\nDATA;\n",
    ];
    parts.concat()
}
