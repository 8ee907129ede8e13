//! Checks a mapping file and compiles it, so that no rule can fail halfway through a model.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rule::{
    Destination, DetailRule, Effect, Mapping, MarkProperties, PropertyRule, RuleRow, SetRule, Spelling,
    UNKNOWN_SEAM, ValueTable, words,
};
use super::toml_value::{self, Fields, KeyValue, TomlValue};
use crate::error::{Error, ErrorKind, Result, suggestion};
use crate::finding::{Datum, fold};
use crate::ifc::schema::templates::CURRENT;
use crate::ifc::schema::{Type, Version};
use crate::weld::conversion::{self, Scale};
use crate::weld::{DataType, Detail, Target, WELD_SET};

const ROW_KEYS: [&str; 12] = [
    "to", "aliases", "values", "unit", "when", "seam", "without", "equals", "assume", "hold", "open", "leave",
];

/// The named value tables of the file.
type Tables<'t> = &'t [KeyValue<'t>];

pub fn mapping(text: &str) -> Result<Mapping> {
    let document = toml_value::parse(text)?;
    let root = TomlValue::new(text, &document);
    let fields = root.fields(&[
        "format",
        "description",
        "stage",
        "set",
        "values",
        "seams",
        "marks",
        "fasteners",
        "welds_left_out",
    ])?;
    let format = fields.get("format").ok_or_else(|| root.error("`format = 1` is missing at the top"))?;
    if format.datum()? != Datum::Integer(1) {
        return Err(format.error("this release reads only `format = 1`"));
    }
    let (tables, mut named) = (fields.pairs("values")?, FxHashMap::default());
    let sets = fields.each("set").into_iter().map(|set| set_rule(set, &tables, &mut named));
    Ok(Mapping {
        name: "a mapping without a name".to_owned(),
        description: fields.get("description").map_or(Ok(""), TomlValue::string)?.to_owned(),
        upgrade_only: maybe(&fields, "stage", [("always", false), ("upgrade", true)])?.unwrap_or_default(),
        sets: sets.collect::<Result<_>>()?,
        fasteners: fasteners(&fields.pairs("fasteners")?)?,
        seams: seams(&fields.pairs("seams")?)?.into(),
        welds_left_out: folded(fields.each("welds_left_out"))?,
        marks: fields.get("marks").map(marks).transpose()?.unwrap_or_default(),
    })
}

fn maybe<T>(
    fields: &Fields,
    key: &str,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> Result<Option<T>> {
    fields.get(key).map(|node| node.choice(key, choices)).transpose()
}

/// Files `rule` under `name`, which no other rule may have.
fn claim<T>(
    rules: &mut FxHashMap<String, T>,
    name: &str,
    rule: T,
    error: impl Fn(String) -> Error,
) -> Result<()> {
    match rules.entry(fold(name)) {
        Entry::Vacant(free) => {
            free.insert(rule);
            Ok(())
        }
        Entry::Occupied(_) => Err(error(format!(
            "two rules for `{name}` (letter case and spaces do not count); keep one of them"
        ))),
    }
}

fn folded(nodes: Vec<TomlValue>) -> Result<Vec<String>> {
    nodes.into_iter().map(|node| Ok(fold(&node.datum()?.to_string()))).collect()
}

fn set_rule(set: TomlValue, tables: Tables, named: &mut FxHashMap<String, ()>) -> Result<SetRule> {
    let fields = set.fields(&["from", "to", "mode", "side", "unset", "properties", "schedule"])?;
    let sources = fields.each("from");
    let first =
        sources.first().ok_or_else(|| set.error("`from` is missing: name the property sets to read"))?;
    for source in &sources {
        claim(named, source.string()?, (), |message| source.error(message))?;
    }
    let to = match fields.get("to") {
        Some(to) => destination(to)?,
        None if sources
            .iter()
            .all(|name| name.string().is_ok_and(|name| name != WELD_SET && CURRENT.contains(name))) =>
        {
            Destination::Same
        }
        None => return Err(set.error(format!("`to` is missing; for weld data it is \"{WELD_SET}\""))),
    };
    let mut rule = SetRule {
        from: folded(sources.clone())?,
        spelling: Spelling { set: first.string()?.to_owned(), properties: Vec::new() },
        to,
        own_name: fields.get("to").filter(|_| to == Destination::Own).map(new_name).transpose()?,
        copy: maybe(&fields, "mode", [("move", false), ("copy", true)])?,
        side: maybe(&fields, "side", [("1", 0), ("2", 1)])?,
        unset: fields.get("unset").map(|values| folded(values.each())).transpose()?,
        properties: FxHashMap::default(),
        renames: FxHashMap::default(),
        details: FxHashMap::default(),
    };
    let properties = fields.pairs("properties")?;
    if to == Destination::Weld {
        properties.iter().try_for_each(|&property| add_property(&mut rule, property, tables))?;
        fields.pairs("schedule")?.into_iter().try_for_each(|column| add_column(&mut rule, column, tables))?;
        return Ok(rule);
    }
    if let Some(node) = ["mode", "side", "unset", "schedule"].into_iter().find_map(|key| fields.get(key)) {
        return Err(node.error(format!("this key is only for sets that go to {WELD_SET}")));
    }
    let home = if let Destination::Standard(name) = to { name } else { first.string()? };
    for &property in &properties {
        let name = match to {
            Destination::Own | Destination::Legacy => new_name(property.value)?,
            _ => {
                let names = CURRENT.properties(home).map(|(name, _)| (name, name.to_owned()));
                property.value.choice(&format!("property of {home}"), names)?
            }
        };
        let is_renamed_again = |other: &KeyValue| other.key != property.key && fold(other.key) == fold(&name);
        if rule.own_name.as_ref().is_some_and(|set| rule.reads(&fold(set)))
            && properties.iter().any(is_renamed_again)
        {
            return Err(property
                .error(format!("a second run would rename `{name}` again; give the set a new name too")));
        }
        claim(&mut rule.renames, property.key, name, |message| property.error(message))?;
        rule.spelling.properties.push(vec![property.key.to_owned()]);
    }
    Ok(rule)
}

/// The prefixes `Pset_` and `Qto_` are reserved for standard sets. Any other name is a firm's own.
fn destination(to: TomlValue) -> Result<Destination> {
    let name = fold(to.string()?);
    if !name.starts_with("pset_") && !name.starts_with("qto_") && !name.contains('*') {
        return Ok(Destination::Own);
    }
    let standard = CURRENT.names().map(|name| (name, Destination::Standard(name)));
    let special = [(WELD_SET, Destination::Weld), ("Legacy_*", Destination::Legacy)];
    to.choice("IFC 4.3 property set", special.into_iter().chain(standard))
}

/// A name that a firm gives to its own set or property.
fn new_name(node: TomlValue) -> Result<String> {
    let name = node.string()?.trim();
    match name.chars().count() {
        1..=255 => Ok(name.to_owned()),
        _ => Err(node.error("a name in IFC has 1 to 255 characters")),
    }
}

fn target_names() -> impl Iterator<Item = (&'static str, Target)> {
    Target::all().map(|target| (target.name(), target))
}

fn targets(nodes: Vec<TomlValue>) -> Result<Vec<Target>> {
    nodes.into_iter().map(|node| node.choice("target", target_names())).collect()
}

fn add_property(rule: &mut SetRule, property: KeyValue, tables: Tables) -> Result<()> {
    let rows = property.value.each();
    let (mut rule_rows, mut aliases) = (Vec::<RuleRow>::new(), Vec::new());
    if rows.iter().any(|row| row.is_table()) {
        for row in rows {
            if rule_rows.last().is_some_and(|last| !last.is_conditional()) {
                return Err(row.error("this row is never reached; give the one before it a condition"));
            }
            let fields = row.fields(&ROW_KEYS)?;
            aliases.extend(fields.each("aliases"));
            rule_rows.push(rule_row(row, &fields, tables)?);
        }
    } else if !rows.is_empty() {
        rule_rows.push(RuleRow { to: targets(rows)?, ..RuleRow::default() });
    }
    let names = aliases.iter().map(|alias| alias.string().map(String::from));
    rule.spelling
        .properties
        .push([Ok(property.key.to_owned())].into_iter().chain(names).collect::<Result<_>>()?);
    let rule_rows = PropertyRule { name: fold(property.key), rule_rows: rule_rows.into() };
    claim(&mut rule.properties, property.key, rule_rows.clone(), |message| property.error(message))?;
    (aliases.iter()).try_for_each(|alias| {
        claim(&mut rule.properties, alias.string()?, rule_rows.clone(), |message| alias.error(message))
    })
}

fn rule_row(row: TomlValue, fields: &Fields, tables: Tables) -> Result<RuleRow> {
    let to = targets(fields.each("to"))?;
    let effects = [
        maybe(fields, "assume", [("size", Effect::AssumeSize), ("spacing", Effect::AssumeSpacing)])?,
        fields.get("hold").map(TomlValue::string).transpose()?.map(|why| Effect::Hold(why.to_owned())),
        fields.get("leave").map(TomlValue::string).transpose()?.map(|why| Effect::Leave(why.to_owned())),
    ];
    let mut effects = effects.into_iter().flatten();
    let (effect, second) = (effects.next().unwrap_or_default(), effects.next());
    let translated = fields.get("values").is_some();
    let complaint = match effect {
        _ if second.is_some() => Some("use only one of `assume`, `hold` and `leave`"),
        _ if fields.get("open").is_some() && !matches!(effect, Effect::Hold(_)) => {
            Some("`open` goes with `hold`")
        }
        Effect::Convert => to.is_empty().then_some("`to` is missing: name a property of Pset_FastenerWeld"),
        Effect::AssumeSpacing => (to != [Target::Spacing] || translated)
            .then_some("`assume = \"spacing\"` goes with `to = \"WeldElementSpacing\"` and no `values`"),
        _ => (!to.is_empty() || translated).then_some("this row takes no `to` and no `values`"),
    };
    if let Some(complaint) = complaint {
        return Err(row.error(complaint));
    }
    let seams =
        || Target::Type1.vocabulary().iter().chain(&["", UNKNOWN_SEAM]).map(|&seam| (seam, fold(seam)));
    let when = |pair: KeyValue| Ok((fold(pair.key), folded(pair.value.each())?));
    Ok(RuleRow {
        when: fields.pairs("when")?.into_iter().map(when).collect::<Result<_>>()?,
        seams: (fields.get("seam"))
            .map(|list| list.each().into_iter().map(|seam| seam.choice("seam", seams())).collect())
            .transpose()?,
        open: targets(fields.each("open"))?,
        without: targets(fields.each("without"))?,
        equals: maybe(fields, "equals", target_names())?,
        unit: maybe(
            fields,
            "unit",
            conversion::unit_names().map(|name| (name, conversion::unit_named(name))),
        )?
        .flatten(),
        values: value_table(&table(fields.get("values"), tables)?, &to)?,
        effect,
        to,
    })
}

/// The entries of a table that is written in place or named.
fn table<'t>(node: Option<TomlValue<'t>>, tables: Tables<'t>) -> Result<Vec<KeyValue<'t>>> {
    match node {
        None => Ok(Vec::new()),
        Some(node) if node.is_table() => node.pairs(),
        Some(node) => {
            let name = node.string()?;
            let unknown = || {
                node.error(format!(
                    "no [values.{name}] table{}",
                    suggestion(name, tables.iter().map(|t| t.key))
                ))
            };
            tables.iter().find(|table| table.key == name).ok_or_else(unknown)?.value.pairs()
        }
    }
}

fn value_table(entries: &[KeyValue], to: &[Target]) -> Result<ValueTable> {
    let mut table = ValueTable::default();
    for entry in entries {
        let results: Vec<_> = match entry.value.is_table() {
            true => (entry.value.pairs()?.into_iter())
                .map(|pair| Ok((pair.choice("target", target_names())?, pair.value)))
                .collect::<Result<_>>()?,
            false => to.iter().map(|&target| (target, entry.value)).collect(),
        };
        let checked = results.into_iter().map(|(target, node)| {
            let value = node.datum()?;
            match conversion::convert(&value, target, Scale { bare: None, result: Some(1.0) }) {
                // A length may carry a unit, so it is converted once the model's unit is known.
                Ok(converted) => {
                    Ok((target, if target.data_type() == DataType::Length { value } else { converted }))
                }
                Err(why) => Err(node.error(format!("`{value}` {why}, so it cannot be a {}", target.name()))),
            }
        });
        claim(&mut table, entry.key, checked.collect::<Result<_>>()?, |message| entry.error(message))?;
    }
    Ok(table)
}

fn add_column(rule: &mut SetRule, entry: KeyValue, tables: Tables) -> Result<()> {
    let detail = entry.choice("schedule column", Detail::ALL.map(|detail| (detail.mapping_key(), detail)))?;
    let (sources, values) = match entry.value.is_table() {
        true => entry
            .value
            .fields(&["from", "values"])
            .map(|fields| (fields.each("from"), fields.get("values")))?,
        false => (entry.value.each(), None),
    };
    let shown = |pair: KeyValue| Ok((fold(pair.key), pair.value.string()?.to_owned()));
    let shown =
        DetailRule { detail, values: table(values, tables)?.into_iter().map(shown).collect::<Result<_>>()? };
    let names = sources.iter().map(|name| name.string().map(String::from)).collect::<Result<Vec<_>>>()?;
    rule.spelling.properties.extend(Some(names).filter(|names| !names.is_empty()));
    (sources.iter()).try_for_each(|name| {
        claim(&mut rule.details, name.string()?, shown.clone(), |message| name.error(message))
    })
}

fn fasteners(entries: &[KeyValue]) -> Result<Arc<[(String, &'static str)]>> {
    let mut names = FxHashMap::default();
    for entry in entries {
        let Type::Enumeration(items) = Version::Ifc4x3.schema().resolve("IfcMechanicalFastenerTypeEnum")
        else {
            continue;
        };
        let item = entry.choice(
            "fastener type",
            items.iter().filter(|&&item| item != "USERDEFINED").map(|&item| (item, item)),
        )?;
        for name in entry.value.each() {
            claim(&mut names, &words(name.string()?), item, |message| name.error(message))?;
        }
    }
    Ok(names.into_iter().collect())
}

impl Mapping {
    /// Reads a TOML mapping, in UTF-8, UTF-16, Windows-1252 or Shift-JIS.
    ///
    /// # Errors
    /// On bad TOML, an unknown key, a misspelt target or two rules for one source.
    pub fn parse(toml: &[u8]) -> Result<Self> {
        toml_value::decode(toml)
            .and_then(|text| mapping(&text))
            .map_err(|error| error.about(ErrorKind::Mapping))
    }
}

fn seams(entries: &[KeyValue]) -> Result<FxHashMap<String, Vec<&'static str>>> {
    let (terms, mut table) = (Target::Type1.vocabulary(), FxHashMap::default());
    for entry in entries {
        let seams = entry.value.each().into_iter().map(|seam| {
            Target::Type1
                .term(seam.string()?)
                .map_or_else(|| seam.choice("seam", terms.iter().map(|&term| (term, term))), Ok)
        });
        let seams: Vec<_> = seams.collect::<Result<_>>()?;
        // The terms after "Backing" were plain labels when format 1 was released, so a table may still have them.
        let mut fixed = terms.split_inclusive(|&term| term == "Backing").take(1).flatten();
        if seams.len() > 2 || fixed.any(|&term| fold(term) == fold(entry.key) && seams != [term]) {
            return Err(entry.error("a label stands for one seam, a list of two, or [] for none; and a seam's own name for itself"));
        }
        claim(&mut table, entry.key, seams, |message| entry.error(message))?;
    }
    Ok(table)
}

fn marks(table: TomlValue) -> Result<MarkProperties> {
    let fields = table.fields(&["part", "assembly"])?;
    Ok(MarkProperties {
        of_parts: folded(fields.each("part"))?,
        of_assemblies: folded(fields.each("assembly"))?,
    })
}
