//! PSD-XML: one `PropertySetDef`. Whatever does not change keeps its bytes.

use std::ops::Range;

use quick_xml::escape::escape;

use super::outcome::{DefinitionOutcome, PropertyChange, decide};
use super::restamp::Restamp;
use crate::error::Result;
use crate::finding::{Log, Place, sentences};
use crate::format::edit::{Patch, Splice};
use crate::format::xml::{self, Element, Tree};
use crate::ifc::model::RecordCounts;
use crate::ifc::schema::{Release, Version};
use crate::mapping::{RuleName, RuleSearch, SchemaChange, leftover_name};
use crate::migrate::options::Options;
use crate::weld::{Target, WELD_CLASSES};

#[derive(Default)]
pub struct DefinitionEdits {
    pub splices: Vec<Splice>,
    /// What turns the same input into the definition of the leftover set.
    pub leftovers: Option<Vec<Splice>>,
    pub log: Log,
    pub version: String,
    pub records: RecordCounts,
    pub unmatched_rules: Vec<RuleName>,
}

/// One `PropertyDef`, as it is written.
pub struct PropertyText {
    #[cfg_attr(not(feature = "report"), expect(dead_code))]
    pub name: String,
    pub xml: String,
}

fn property_definitions(root: Element<'_>) -> Vec<Element<'_>> {
    let children = root.child("PropertyDefs").into_iter().flat_map(Element::children);
    children.filter(|child| child.name() == "PropertyDef").collect()
}

fn name_of(element: Element) -> String {
    element.child("Name").map_or("", Element::text).trim().to_owned()
}

#[cfg(feature = "report")]
pub fn set_name(text: &str) -> Result<String> {
    Ok(name_of(Tree::parse(text)?.root()))
}

pub fn property_texts(text: &str) -> Result<Vec<PropertyText>> {
    let tree = Tree::parse(text)?;
    let definitions = property_definitions(tree.root()).into_iter();
    Ok(definitions
        .map(|found| PropertyText { name: name_of(found), xml: text[found.span()].to_owned() })
        .collect())
}

/// The records of a definition are its properties. They have no numbers, so of those that are not
/// the same byte for byte, as many as both files have count as changed.
pub fn count_properties(old: &str, new: &str) -> Result<RecordCounts> {
    let (old, mut new) = (property_texts(old)?, property_texts(new)?);
    let mut is_in_new = |property: &&PropertyText| {
        new.iter().position(|other| other.xml == property.xml).map(|place| new.remove(place)).is_some()
    };
    let unchanged = old.iter().filter(&mut is_in_new).count();
    let changed = new.len().min(old.len() - unchanged);
    Ok(RecordCounts::of(unchanged, changed, old.len() - unchanged - changed, new.len() - changed))
}

struct Editor<'t> {
    text: &'t str,
    /// The root's namespace prefix, with its colon.
    prefix: &'t str,
    splices: Vec<Splice>,
}

pub fn migrate(text: &str, options: &Options) -> Result<DefinitionEdits> {
    let mut migration = edit(text, options)?;
    let patch = Patch::new(vec![migration.splices.clone()])?;
    migration.records = count_properties(text, &String::from_utf8_lossy(&patch.apply(text.as_bytes())))?;
    Ok(migration)
}

fn edit(text: &str, options: &Options) -> Result<DefinitionEdits> {
    let tree = Tree::parse(text)?;
    let root = tree.root();
    let name = root.child("Name").ok_or_else(|| root.error("the PropertySetDef has no <Name>"))?;
    let definitions = property_definitions(root);
    let names: Vec<_> = definitions.iter().copied().map(name_of).collect();
    let version = root.child("IfcVersion").and_then(|found| found.value("version")).unwrap_or("unstated");
    let is_current = [version, &format!("IFC{version}")]
        .into_iter()
        .any(|name| Release::named(name) == Some(Release::Known(Version::Ifc4x3)));
    let mut migration = DefinitionEdits { version: version.to_owned(), ..DefinitionEdits::default() };
    let set = name.text().trim();
    let mut search = RuleSearch::new(&options.mappings);
    options
        .mappings
        .rules(set, SchemaChange::Upgraded)
        .iter()
        .for_each(|rules| search.see_set(rules, || names.clone()));
    migration.unmatched_rules = search.unmatched();
    let schema = if is_current || options.keep_schema { SchemaChange::Kept } else { SchemaChange::Upgraded };
    let Some(outcome) = decide(set, &names, &options.mappings, schema) else {
        migration.log.report(Place::default(), sentences::definition_unchanged(&set));
        return Ok(migration);
    };
    let offsets: Vec<_> = [name].iter().chain(&definitions).map(|element| element.span().start).collect();
    let places: Vec<_> =
        xml::lines(text, &offsets).into_iter().map(|line| Place::new(None, Some(line))).collect();
    outcome.report(set, &names, &places, &mut migration.log);

    for ((definition, property_change), (name, &place)) in
        definitions.iter().zip(&outcome.changes_by_property).zip(names.iter().zip(&places[1..]))
    {
        if let (PropertyChange::Defines(_), Some(list)) = (property_change, replaced_content(*definition)) {
            migration.log.report(place, sentences::value_dropped_definition_content(&name, &list));
        }
    }
    let editor = || Editor {
        text,
        prefix: root.full_name().strip_suffix(root.name()).unwrap_or_default(),
        splices: Vec::new(),
    };
    let mut main = editor();
    main.set_text(name, &outcome.name);
    main.properties(&definitions, &outcome);
    if outcome.is_weld || !options.keep_schema {
        main.version(root, name);
    }
    if !outcome.is_weld && !options.keep_schema {
        let mut restamp = Restamp { set: &outcome.name, log: &mut migration.log };
        main.classes(root, &mut restamp, places[0]);
        for (index, &definition) in definitions.iter().enumerate() {
            let name = outcome.plain_name(index, &names[index]).unwrap_or_default();
            main.data_types(definition, |old| restamp.data_type(name, old, places[index + 1]));
        }
    }
    for (index, definition) in definitions.iter().enumerate() {
        let translations = definition.child("DefinitionAliases").into_iter().flat_map(Element::children);
        for text in definition.child("Definition").into_iter().chain(translations) {
            if let Some(note) = outcome.note_on_text(index, &names[index], text.text()) {
                migration.log.report(places[index + 1], note);
            }
        }
    }
    if outcome.is_weld {
        main.applicability(root, name);
    }
    migration.splices = main.splices;
    migration.leftovers = outcome.changes_by_property.contains(&PropertyChange::Leftover).then(|| {
        let mut rest = editor();
        rest.set_text(name, &leftover_name(set));
        // It is another set, so it may not have the identifier of this one.
        rest.remove_attribute(root, "ifdguid");
        definitions
            .iter()
            .zip(&outcome.changes_by_property)
            .filter(|&(_, &property_change)| property_change != PropertyChange::Leftover)
            .for_each(|(&moved, _)| rest.remove(moved));
        rest.splices
    });
    Ok(migration)
}

/// What a property's type says besides its data type, if it is not a single value: the items of an enumeration.
fn replaced_content(definition: Element) -> Option<String> {
    let kind =
        definition.child("PropertyType").filter(|kind| kind.child("TypePropertySingleValue").is_none())?;
    let (mut todo, mut texts) = (vec![kind], indexmap::IndexSet::new());
    while let Some(element) = todo.pop() {
        texts.extend(Some(element.text().trim()).filter(|text| !text.is_empty()));
        todo.extend(element.children().collect::<Vec<_>>().into_iter().rev());
    }
    (!texts.is_empty()).then(|| texts.iter().map(|text| format!("'{text}'")).collect::<Vec<_>>().join(", "))
}

impl Editor<'_> {
    fn replace(&mut self, span: Range<usize>, new: &str) {
        if self.text.get(span.clone()) != Some(new) {
            self.splices.push(Splice::new(span, new));
        }
    }

    fn remove(&mut self, element: Element) {
        self.splices.push(Splice::removing_line(self.text.as_bytes(), element.span()));
    }

    /// The line end and indentation before an element, if it starts a line.
    fn lead(&self, element: Element) -> &str {
        let before = &self.text[..element.span().start];
        let rest = before.trim_end_matches([' ', '\t']);
        let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| rest.ends_with(end));
        line_end.map_or("", |end| &before[rest.len() - end.len()..])
    }

    fn insert_before(&mut self, element: Element, xml: &str) {
        self.replace(element.span().start..element.span().start, &format!("{xml}{}", self.lead(element)));
    }

    fn insert_after(&mut self, element: Element, xml: &str) {
        self.replace(element.span().end..element.span().end, &format!("{}{xml}", self.lead(element)));
    }

    /// Where a start tag's name and attributes end.
    fn tag_end(&self, element: Element) -> usize {
        let tag = &self.text[element.start_tag()];
        element.span().start + tag.trim_end_matches('>').trim_end_matches('/').trim_end().len()
    }

    /// Replaces what is inside an element. Its comments stay.
    fn set_inner(&mut self, element: Element, xml: &str) {
        let Some(inner) = element.inner() else {
            return self.replace(
                self.tag_end(element)..element.span().end,
                &format!(">{xml}</{}>", element.full_name()),
            );
        };
        let comments =
            self.text[inner.clone()].split("<!--").skip(1).filter_map(|rest| rest.split_once("-->"));
        let comments: String = comments.map(|(comment, _)| format!("<!--{comment}-->")).collect();
        self.replace(inner, &format!("{comments}{xml}"));
    }

    fn set_text(&mut self, element: Element, text: &str) {
        if element.text().trim() != text {
            self.set_inner(element, &escape(text));
        }
    }

    fn set_attribute(&mut self, element: Element, name: &str, value: &str) {
        match element.attribute(name) {
            Some(attribute) => self.replace(attribute.span.clone(), value),
            None => {
                self.replace(self.tag_end(element)..self.tag_end(element), &format!(" {name}=\"{value}\""))
            }
        }
    }

    fn remove_attribute(&mut self, element: Element, name: &str) {
        let Some(attribute) = element.attribute(name) else { return };
        let start = self.text[..attribute.span.start].rfind(attribute.name).unwrap_or(attribute.span.start);
        self.replace(self.text[..start].trim_end().len()..attribute.span.end + 1, "");
    }

    fn element(&self, name: &str, inner: &str) -> String {
        format!("<{0}{name}>{inner}</{0}{name}>", self.prefix)
    }

    fn single_value(&self, target: Target) -> String {
        self.element(
            "TypePropertySingleValue",
            &format!("<{}DataType type=\"{}\" />", self.prefix, target.data_type().name()),
        )
    }

    fn properties(&mut self, definitions: &[Element], outcome: &DefinitionOutcome) {
        for (&definition, &property_change) in definitions.iter().zip(&outcome.changes_by_property) {
            match (property_change, definition.child("Name")) {
                (PropertyChange::Leftover, _) => self.remove(definition),
                (PropertyChange::Renamed(new), Some(name)) => self.set_text(name, new),
                (PropertyChange::Defines(target), Some(name)) => {
                    self.set_text(name, target.name());
                    self.data_type(definition, name, target);
                }
                _ => {}
            }
        }
        for &(source, target) in &outcome.added {
            let outer = self.lead(definitions[source]);
            let inner = definitions[source].children().next().map_or("", |child| self.lead(child));
            let parts = [
                self.element("Name", target.name()),
                self.element("Definition", ""),
                self.element("PropertyType", &self.single_value(target)),
            ];
            self.insert_after(
                definitions[source],
                &self.element("PropertyDef", &format!("{inner}{}{outer}", parts.join(inner))),
            );
        }
    }

    fn data_type(&mut self, definition: Element, name: Element, target: Target) {
        let Some(kind) = definition.child("PropertyType") else {
            return self.insert_after(name, &self.element("PropertyType", &self.single_value(target)));
        };
        match kind.child("TypePropertySingleValue").and_then(|single| single.child("DataType")) {
            Some(data_type) => self.set_attribute(data_type, "type", target.data_type().name()),
            None => self.set_inner(kind, &self.single_value(target)),
        }
    }

    fn classes(&mut self, root: Element, restamp: &mut Restamp, place: Place) {
        let classes = root.child("ApplicableClasses").into_iter().flat_map(Element::children);
        for element in classes.chain(root.child("ApplicableTypeValue")) {
            if let Some(new) = restamp.classes(element.text().trim(), place) {
                self.set_text(element, &new);
            }
        }
    }

    /// Gives each data type of a property the name that `new_name` has for it, if any.
    fn data_types(&mut self, definition: Element, mut new_name: impl FnMut(&str) -> Option<String>) {
        let kinds = definition.child("PropertyType").into_iter().flat_map(Element::children);
        for kind in kinds {
            // A list and a table have their data types one level further down.
            let elements = kind.children().flat_map(|child| [child].into_iter().chain(child.children()));
            let data_types =
                elements.filter(|element| element.name() == "DataType").map(|element| (element, "type"));
            for (element, attribute) in data_types.chain([(kind, "reftype")]) {
                if let Some(new) = element.value(attribute).and_then(&mut new_name) {
                    self.set_attribute(element, attribute, &new);
                }
            }
        }
    }

    fn version(&mut self, root: Element, name: Element) {
        match root.child("IfcVersion") {
            Some(element) => self.set_attribute(element, "version", Version::TARGET_NAME),
            None => self.insert_before(
                name,
                &format!("<{}IfcVersion version=\"{}\" />", self.prefix, Version::TARGET_NAME),
            ),
        }
    }

    fn applicability(&mut self, root: Element, name: Element) {
        self.set_attribute(root, "templatetype", "PSET_TYPEDRIVENOVERRIDE");
        let outer = self.lead(name).to_owned();
        let inner = format!("{outer}{}", outer.trim_start_matches(['\r', '\n']));
        let classes =
            WELD_CLASSES.map(|class| format!("{inner}{}", self.element("ClassName", class))).concat()
                + &outer;
        match root.child("ApplicableClasses") {
            Some(element) if element.children().map(|class| class.text().trim()).eq(WELD_CLASSES) => {}
            Some(element) => self.set_inner(element, &classes),
            None => self.insert_before(
                root.child("PropertyDefs").unwrap_or(name),
                &self.element("ApplicableClasses", &classes),
            ),
        }
        if let Some(element) = root.child("ApplicableTypeValue") {
            self.set_text(element, &WELD_CLASSES.join(","));
        }
    }
}
