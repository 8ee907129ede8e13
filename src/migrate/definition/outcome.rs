//! Decides by the mappings what becomes of a definition.

use rustc_hash::FxHashSet;

use crate::finding::{Action, Fact, Log, NamedValue, Place, fold, safe, sentences};
use crate::mapping::{Destination, Effect, Mappings, RuleRow, SchemaChange, leftover_name};
use crate::weld::{Target, WELD_SET};

/// What becomes of one property's definition.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PropertyChange<'m> {
    Stays,
    Renamed(&'m str),
    /// The definition gives this property of the weld set.
    Defines(Target),
    Leftover,
}

pub struct DefinitionOutcome<'m> {
    pub name: String,
    pub is_weld: bool,
    /// The changes stand in the order of the properties.
    pub changes_by_property: Vec<PropertyChange<'m>>,
    /// The properties whose texts may describe the clear gap, though they now define the distance centre to centre.
    gaps: Vec<usize>,
    /// Weld properties that the rules can set and that nothing defines, each after this property.
    pub added: Vec<(usize, Target)>,
}

/// Decides what becomes of a definition. Gives nothing if no mapping changes it.
pub fn decide<'m>(
    set: &str,
    properties: &[String],
    mappings: &'m Mappings,
    schema: SchemaChange,
) -> Option<DefinitionOutcome<'m>> {
    // A set that is only read stays as it is, and so does its definition.
    let rules = mappings.rules(set, schema).filter(|rules| !rules.copy)?;
    let name = rules.set_name(set.trim());
    if rules.to != Destination::Weld {
        let mut taken: FxHashSet<&str> = properties.iter().map(|name| name.trim()).collect();
        let changes_by_property: Vec<_> = properties
            .iter()
            .map(|name| {
                rules
                    .renamed(name)
                    .filter(|new| taken.insert(new))
                    .map_or(PropertyChange::Stays, PropertyChange::Renamed)
            })
            .collect();
        let changes = name != set.trim()
            || changes_by_property.iter().any(|&property_change| property_change != PropertyChange::Stays);
        return changes.then_some(DefinitionOutcome {
            name,
            is_weld: false,
            changes_by_property,
            added: Vec::new(),
            gaps: Vec::new(),
        });
    }
    let rule_rows = |name: &str| rules.property(&fold(name)).map_or(&[][..], |rule| &rule.rule_rows);
    // The last row of a rule is what the property means where no exception applies.
    let main = |name: &str| {
        rule_rows(name)
            .iter()
            .rev()
            .find_map(|rule_row| rule_row.to.first().copied())
            .or_else(|| rule_rows(name).iter().flat_map(RuleRow::targets).next())
    };
    let (mut changes_by_property, mut defined) =
        (vec![PropertyChange::Leftover; properties.len()], FxHashSet::default());
    for own_names in [true, false] {
        for (property_change, name) in changes_by_property
            .iter_mut()
            .zip(properties)
            .filter(|(property_change, _)| **property_change == PropertyChange::Leftover)
        {
            let target = main(name).filter(|target| !own_names || target.name() == name.trim());
            *property_change = target
                .filter(|&target| defined.insert(target))
                .map_or(PropertyChange::Leftover, PropertyChange::Defines);
        }
    }
    // A leftover definition of an earlier run has only what that run could not place.
    if defined.is_empty() || fold(set).starts_with("legacy_") {
        return None;
    }
    let mut added = Vec::new();
    for (place, name) in properties
        .iter()
        .enumerate()
        .filter(|&(place, _)| changes_by_property[place] != PropertyChange::Leftover)
    {
        let mut settable: std::collections::BTreeSet<_> = rule_rows(name)
            .iter()
            .filter(|rule_row| !rule_row.is_conditional())
            .flat_map(RuleRow::targets)
            .collect();
        // A label such as a double V names the seams of both sides.
        settable.extend((settable.contains(&Target::Type1) && rules.side.is_none()).then_some(Target::Type2));
        added.extend(
            settable.into_iter().filter(|&target| defined.insert(target)).map(|target| (place, target)),
        );
    }
    let was_gap = |&place: &usize| {
        changes_by_property[place] == PropertyChange::Defines(Target::Spacing)
            && rule_rows(&properties[place]).iter().any(|rule_row| rule_row.effect == Effect::AssumeSpacing)
    };
    let gaps = (0..changes_by_property.len()).filter(was_gap).collect();
    Some(DefinitionOutcome { name, is_weld: true, changes_by_property, added, gaps })
}

impl DefinitionOutcome<'_> {
    /// The name that the property at this place has afterwards, unless it leaves the set or is a weld's.
    pub fn plain_name<'n>(&'n self, place: usize, old: &'n str) -> Option<&'n str> {
        match self.changes_by_property[place] {
            PropertyChange::Stays => Some(old),
            PropertyChange::Renamed(new) => Some(new),
            PropertyChange::Defines(_) | PropertyChange::Leftover => None,
        }
    }

    /// The note for a text that stays with the property at this place, if that has changed its meaning.
    pub fn note_on_text(&self, place: usize, name: &str, text: &str) -> Option<Fact> {
        let text = Some(safe::clipped(text.trim(), 120))
            .filter(|text| !text.is_empty() && self.gaps.contains(&place))?;
        Some(sentences::text_outdated(&name, &text))
    }

    /// `places` has the set's place, then each property's.
    pub fn report(&self, set: &str, properties: &[String], places: &[Place], log: &mut Log) {
        if self.name != set.trim() {
            log.change(
                Action::Renamed,
                places[0],
                NamedValue::new(set, None),
                NamedValue::new(&self.name, None),
            );
        }
        for ((name, &property_change), &place) in
            properties.iter().zip(&self.changes_by_property).zip(&places[1..])
        {
            let (action, new) = match property_change {
                PropertyChange::Renamed(new) => (Action::Renamed, NamedValue::new(&self.name, Some(new))),
                PropertyChange::Defines(target) if target.name() != name.trim() => {
                    (Action::Renamed, NamedValue::new(WELD_SET, Some(target.name())))
                }
                PropertyChange::Leftover => (Action::Left, NamedValue::new(&leftover_name(set), Some(name))),
                PropertyChange::Stays | PropertyChange::Defines(_) => continue,
            };
            log.change(action, place, NamedValue::new(set, Some(name)), new);
        }
        for &(source, target) in &self.added {
            log.change(
                Action::Added,
                places[source + 1],
                NamedValue::new(set, Some(&properties[source])),
                NamedValue::new(WELD_SET, Some(target.name())),
            );
        }
    }
}
