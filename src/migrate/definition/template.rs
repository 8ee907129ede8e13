//! `IfcPropertySetTemplate` records in a model.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outcome::{DefinitionOutcome, PropertyChange, decide};
use super::restamp::Restamp;
use crate::finding::Id;
use crate::format::step::spell;
use crate::ifc::model::{Batch, IdSet, Model, Record, references};
use crate::mapping::{RuleSearch, SchemaChange, leftover_name};
use crate::migrate::options::Options;
use crate::weld::{Target, WELD_CLASSES, WELD_SET};

const SIMPLE: &str = "IfcSimplePropertyTemplate";

/// Says whether a template of weld data changed.
pub fn migrate(model: &mut Model, options: &Options, schema: SchemaChange, search: &mut RuleSearch) -> bool {
    for template in model.all("IfcPropertySetTemplate") {
        let names = || {
            model
                .follow_all(template.get("HasPropertyTemplates"))
                .map(|property| property.text("Name").into_owned())
                .collect()
        };
        options
            .mappings
            .rules(&template.text("Name"), schema)
            .iter()
            .for_each(|rules| search.see_set(rules, names));
    }
    let changes_welds = apply_mappings(model, options, schema);
    if schema == SchemaChange::Upgraded {
        model.edit(restamp);
    }
    changes_welds
}

/// Gives every template the classes and data types of IFC 4.3.
fn restamp(batch: &mut Batch) {
    let model = batch.model;
    let mut seen = FxHashSet::default();
    for template in model.all("IfcPropertySetTemplate") {
        let set = template.text("Name");
        let classes = Restamp { set: &set, log: &mut batch.log }
            .classes(&template.text("ApplicableEntity"), model.place(template));
        if let Some(classes) = classes {
            batch.set(template, &[("ApplicableEntity", &spell::text(&classes))]);
        }
        // A property template that several sets share has one data type, which is that of the first.
        for property in
            model.follow_all(template.get("HasPropertyTemplates")).filter(|property| seen.insert(property.id))
        {
            let mut restamp = Restamp { set: &set, log: &mut batch.log };
            // The second type of a table is that of its results, which the standard's list does not give.
            let types = [("PrimaryMeasureType", &*property.text("Name")), ("SecondaryMeasureType", "")].map(
                |(attribute, name)| {
                    Some((
                        attribute,
                        spell::text(&restamp.data_type(
                            name,
                            &property.text(attribute),
                            model.place(property),
                        )?),
                    ))
                },
            );
            let values: Vec<_> =
                types.iter().flatten().map(|(attribute, new)| (*attribute, &new[..])).collect();
            if !values.is_empty() {
                batch.set(property, &values);
            }
        }
    }
}

fn apply_mappings(model: &mut Model, options: &Options, schema: SchemaChange) -> bool {
    let plans = model.pick(&["IfcPropertySetTemplate"], |template| {
        let properties: Vec<_> = model.follow_all(template.get("HasPropertyTemplates")).collect();
        let names: Vec<_> = properties.iter().map(|property| property.text("Name").into_owned()).collect();
        let outcome = decide(&template.text("Name"), &names, &options.mappings, schema)?;
        Some((template, properties, names, outcome))
    });
    if plans.is_empty() {
        return false;
    }
    let members: IdSet =
        plans.iter().flat_map(|(_, properties, ..)| properties).map(|property| property.id).collect();
    let mut writer = TemplateWriter {
        batch: model.batch(),
        users: members.ids().iter().copied().zip(references::count(model, &members)).collect(),
        leftovers: FxHashMap::default(),
    };
    let mut pending = false;
    for (template, properties, names, outcome) in &plans {
        let places: Vec<_> =
            [template].into_iter().chain(properties).map(|&record| model.place(record)).collect();
        outcome.report(&template.text("Name"), names, &places, &mut writer.batch.log);
        for (index, property) in properties.iter().enumerate() {
            if let Some(note) = outcome.note_on_text(index, &names[index], &property.text("Description")) {
                writer.batch.report(*property, note);
            }
        }
        let before = writer.batch.edit_count();
        writer.template(*template, properties, outcome);
        pending |= outcome.is_weld && writer.batch.edit_count() > before;
    }
    writer.relate_leftovers();
    let changes = writer.batch.finish();
    model.apply(changes);
    pending
}

/// Hands `write` the attributes that make a property template the definition of `target`.
fn with_attributes_of(target: Target, write: impl FnOnce(&[(&str, &[u8])]) -> Id) -> Id {
    let (name, data_type) = (spell::text(target.name()), spell::text(target.data_type().name()));
    write(&[("Name", &name), ("TemplateType", b".P_SINGLEVALUE."), ("PrimaryMeasureType", &data_type)])
}

struct TemplateWriter<'m> {
    batch: Batch<'m>,
    /// How many records still refer to each property template.
    users: FxHashMap<Id, usize>,
    /// The template of each migrated template's leftovers.
    leftovers: FxHashMap<Id, Id>,
}

impl TemplateWriter<'_> {
    fn template(&mut self, template: Record, properties: &[Record], outcome: &DefinitionOutcome) {
        let (mut kept, mut left) = (Vec::new(), Vec::new());
        for (place, (&property, &property_change)) in
            properties.iter().zip(&outcome.changes_by_property).enumerate()
        {
            match property_change {
                PropertyChange::Stays => kept.push(property.id),
                PropertyChange::Leftover => left.push(property.id),
                PropertyChange::Renamed(name) => {
                    kept.push(self.change(template, property, &[("Name", &spell::text(name))]))
                }
                PropertyChange::Defines(target) => kept.push(self.define(template, property, target)),
            }
            for &(_, target) in outcome.added.iter().filter(|&&(source, _)| source == place) {
                kept.push(self.add_definition(template, property, target));
            }
        }
        if !left.is_empty() {
            let values = [
                ("Name", &spell::text(&leftover_name(&template.text("Name")))[..]),
                ("HasPropertyTemplates", &spell::ids(left)),
            ];
            self.leftovers.insert(template.id, self.batch.copy(template, "leftovers", &values));
        }
        let old = template.get("HasPropertyTemplates");
        let list = if kept.iter().copied().eq(old.ids()) { old.0.to_vec() } else { spell::ids(kept) };
        let (name, classes) = (spell::text(&outcome.name), spell::text(&WELD_CLASSES.join(",")));
        let values = [
            ("Name", &name[..]),
            ("HasPropertyTemplates", &list),
            ("TemplateType", b".PSET_TYPEDRIVENOVERRIDE."),
            ("ApplicableEntity", &classes),
        ];
        self.batch.set(template, &values[..if outcome.is_weld { 4 } else { 2 }]);
    }

    /// Makes `property` the definition of `target`. Only a simple property template can become that itself.
    fn define(&mut self, template: Record, property: Record, target: Target) -> Id {
        if !property.is(SIMPLE) {
            return self.add_definition(template, property, target);
        }
        with_attributes_of(target, |values| self.change(template, property, values))
    }

    /// Adds a definition of `target`, whose GlobalId follows from those of `template` and `property`.
    fn add_definition(&mut self, template: Record, property: Record, target: Target) -> Id {
        let purpose = format!("{} {}", target.name(), template.origin());
        with_attributes_of(target, |values| self.batch.add_rooted(SIMPLE, property, &purpose, values))
    }

    /// Copy on write: only the last user of a property template may change it in place.
    fn change(&mut self, template: Record, property: Record, values: &[(&str, &[u8])]) -> Id {
        if values.iter().all(|&(name, value)| property.get(name).0 == value) {
            return property.id;
        }
        let users = self.users.entry(property.id).or_insert(1);
        *users = users.saturating_sub(1);
        if *users > 0 {
            return self.batch.copy(property, &format!("{} {users}", template.origin()), values);
        }
        self.batch.set(property, values);
        property.id
    }

    /// A leftover template is declared where its original is, and defines the leftover sets.
    fn relate_leftovers(&mut self) {
        let model = self.batch.model;
        for declaration in model.all("IfcRelDeclares") {
            let old = declaration.get("RelatedDefinitions");
            let more: Vec<Id> = old.ids().filter_map(|id| self.leftovers.get(&id).copied()).collect();
            if !more.is_empty() {
                self.batch.set(declaration, &[("RelatedDefinitions", &spell::ids(old.ids().chain(more)))]);
            }
        }
        for relation in model.all("IfcRelDefinesByTemplate") {
            let Some(&leftover) =
                relation.get("RelatingTemplate").id().and_then(|id| self.leftovers.get(&id))
            else {
                continue;
            };
            let is_weld_set = |id: &Id| model.get(*id).is_some_and(|set| set.text("Name") == WELD_SET);
            let (migrated, others): (Vec<_>, Vec<_>) =
                relation.get("RelatedPropertySets").ids().partition(is_weld_set);
            let values = [
                ("RelatedPropertySets", &spell::ids(others.iter().copied())[..]),
                ("RelatingTemplate", &spell::id(leftover)),
            ];
            if migrated.is_empty() {
                self.batch.set(relation, &values);
            } else if !others.is_empty() {
                self.batch.set(relation, &[("RelatedPropertySets", &spell::ids(migrated))]);
                self.batch.copy(relation, "leftovers", &values);
            }
        }
    }
}
