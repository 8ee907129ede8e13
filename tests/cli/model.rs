//! Builds small synthetic models, and reads plainly spelled ones back.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

const FRAME: &str = include_str!("../frame.ifc");

/// The values of a Tekla weld with a throat of 5 above the line.
pub const THROAT_ABOVE: &[(&str, &str)] = &[("Size1", "5."), ("Size prefix1", "'a'")];

pub fn framed(schema: &str, records: &str) -> String {
    FRAME.replace("IFC2X3", schema).replace("/* records */\n", records)
}

/// A model in millimetres, whose own records start at #20.
pub struct Model {
    schema: &'static str,
    records: Vec<String>,
}

impl Model {
    pub fn new(schema: &'static str) -> Self {
        Self { schema, records: Vec::new() }
    }

    /// An IFC2X3 model with one weld, `W`, and one `Pset_Weld`.
    pub fn of_weld(properties: &[(&str, &str)]) -> String {
        let mut model = Self::new("IFC2X3");
        model.weld("W", "Pset_Weld", properties);
        model.text()
    }

    /// An IFC2X3 model whose first record, `#20`, is a Tekla fillet on both sides, with these further values.
    pub fn of_double_fillet(above: &[(&str, &str)], below: &[(&str, &str)]) -> Self {
        let mut model = Self::new("IFC2X3");
        let weld = model.weld("W", "Tekla Weld Above Line", &[&[("Type1", "'W10'")], above].concat());
        model.give(&weld, "Tekla Weld Below Line", &[&[("Type2", "'W10'")], below].concat());
        model
    }

    /// Adds a record, in which `'@'` stands for its GlobalId. Returns its `#number`.
    pub fn add(&mut self, record: &str) -> String {
        let number = self.records.len() + 20;
        self.records.push(format!("#{number}={};\n", record.replace("'@'", &format!("'{number:022}'"))));
        format!("#{number}")
    }

    /// An element whose entity has `PredefinedType` as its only own attribute, from IFC4 on.
    pub fn element(&mut self, entity: &str, name: &str, predefined: &str) -> String {
        let last = if self.schema.starts_with("IFC2") { String::new() } else { format!(",{predefined}") };
        self.add(&format!("{entity}('@',#5,'{name}',$,$,$,$,${last})"))
    }

    pub fn fastener(&mut self, name: &str) -> String {
        self.element("IFCFASTENER", name, "$")
    }

    /// A value is a length if it is a number, a label if it is quoted, and else as it is spelled.
    pub fn property(&mut self, name: &str, value: &str) -> String {
        let value = match value {
            _ if value.parse::<f64>().is_ok() => format!("IFCPOSITIVELENGTHMEASURE({value})"),
            _ if value.starts_with('\'') => format!("IFCLABEL({value})"),
            ".T." | ".F." => format!("IFCBOOLEAN({value})"),
            _ => value.to_owned(),
        };
        self.add(&format!("IFCPROPERTYSINGLEVALUE('{name}',$,{value},$)"))
    }

    pub fn set_of(&mut self, name: &str, properties: &[String]) -> String {
        self.add(&format!("IFCPROPERTYSET('@',#5,'{name}',$,({}))", properties.join(",")))
    }

    pub fn set(&mut self, name: &str, properties: &[(&str, &str)]) -> String {
        let properties: Vec<_> = properties.iter().map(|(name, value)| self.property(name, value)).collect();
        self.set_of(name, &properties)
    }

    /// `objects` is one `#number`, or several with commas.
    pub fn attach(&mut self, objects: &str, set: &str) {
        self.add(&format!("IFCRELDEFINESBYPROPERTIES('@',#5,$,$,({objects}),{set})"));
    }

    pub fn give(&mut self, objects: &str, name: &str, properties: &[(&str, &str)]) {
        let set = self.set(name, properties);
        self.attach(objects, &set);
    }

    pub fn weld(&mut self, name: &str, set: &str, properties: &[(&str, &str)]) -> String {
        let weld = self.fastener(name);
        self.give(&weld, set, properties);
        weld
    }

    /// A fastener type with these sets, for `objects`.
    pub fn fastener_type(&mut self, objects: &str, sets: &[String]) {
        let (sets, last) =
            (sets.join(","), if self.schema.starts_with("IFC2") { "" } else { ",.NOTDEFINED." });
        let kind = self.add(&format!("IFCFASTENERTYPE('@',#5,'T',$,$,({sets}),$,$,${last})"));
        self.add(&format!("IFCRELDEFINESBYTYPE('@',#5,$,$,({objects}),{kind})"));
    }

    pub fn text(&self) -> String {
        framed(self.schema, &self.records.concat())
    }
}

fn attributes(record: &str) -> Vec<&str> {
    let inside = &record[record.find('(').unwrap() + 1..record.rfind(')').unwrap()];
    let (mut depth, mut quoted) = (0, false);
    let values = inside.split(|character| {
        quoted ^= character == '\'';
        depth += if quoted { 0 } else { i32::from(character == '(') - i32::from(character == ')') };
        character == ',' && depth == 0 && !quoted
    });
    values.collect()
}

/// Each record's text after its `=`, by `#number`.
pub fn records(model: &str) -> BTreeMap<&str, &str> {
    model.lines().filter(|line| line.starts_with('#')).filter_map(|line| line.split_once('=')).collect()
}

/// The sets of the object or type with this name: set name to property name to spelled value.
pub fn sets_of(model: &str, object: &str) -> Value {
    let records = records(model);
    let is_it = |(_, record): &(&&str, &&str)| attributes(record).get(2) == Some(&&*format!("'{object}'"));
    let (number, record) =
        records.iter().find(is_it).unwrap_or_else(|| panic!("no object is called {object}"));
    let relations = records
        .values()
        .filter(|record| record.starts_with("IFCRELDEFINESBYPROPERTIES("))
        .map(|record| attributes(record));
    let mut sets: Vec<_> =
        relations.filter(|values| attributes(values[4]).contains(number)).map(|values| values[5]).collect();
    if record.starts_with("IFCFASTENERTYPE(") && attributes(record)[5] != "$" {
        sets = attributes(attributes(record)[5]);
    }
    let mut all = Map::new();
    for set in sets.into_iter().map(|set| attributes(records[set])) {
        let properties = attributes(set[4]).into_iter().map(|property| attributes(records[property]));
        let properties = properties.map(|values| (values[0].trim_matches('\'').to_owned(), values[2].into()));
        let twin = all.insert(set[2].trim_matches('\'').to_owned(), Value::Object(properties.collect()));
        assert!(twin.is_none(), "{object} has two sets called {}", set[2]);
    }
    all.into()
}
