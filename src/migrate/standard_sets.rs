//! Sets that hold no weld data: the mappings' plain renames, and the types that 4.3 changed in standard sets.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::welds::read_value;
use crate::finding::{Action, Id, NamedValue, Place, sentences};
use crate::format::step::spell::Spelled;
use crate::format::step::{Value, spell};
use crate::ifc::model::Model;
use crate::ifc::schema::templates::{CURRENT, EARLIER, Templates};
use crate::ifc::sets::graph::{SetIndex, members};
use crate::ifc::sets::rewrite::{LinkEdit, Member, NewProperty, Rewrite, SingleValue};
use crate::mapping::{Rules, SchemaChange};
use crate::weld::WELD_SET;

/// What one set needs.
struct Renames {
    set: SetIndex,
    /// Every property, with what it becomes if it changes.
    properties: Vec<(Id, Option<NewProperty>)>,
    /// The properties that stay although 4.3 does not list them.
    unlisted: Vec<String>,
}

/// What 4.3 has for the sets of one name.
struct Home<'r> {
    name: Arc<str>,
    rules: Option<&'r Rules<'r>>,
    listed: FxHashSet<&'static str>,
    /// The properties whose type changed, with the new one.
    retyped: FxHashMap<&'r str, &'static str>,
}

impl<'r> Home<'r> {
    fn of(old: &str, rules: Option<&'r Rules<'r>>, earlier: Option<&Templates>) -> Option<Self> {
        let name: Arc<str> = rules.map_or(old.into(), |rules| rules.set_name(old).into());
        let types: FxHashMap<_, _> = CURRENT.properties(&name).collect();
        let retyped =
            earlier.into_iter().flat_map(|sets| sets.properties(old)).filter_map(|(property, was)| {
                let property = rules.and_then(|rules| rules.renamed(property)).unwrap_or(property);
                Some((property, *types.get(property).filter(|&&new| new != was)?))
            });
        let retyped: FxHashMap<_, _> = retyped.collect();
        let listed = types.into_keys().filter(|_| rules.is_some()).collect();
        (rules.is_some() || !retyped.is_empty()).then_some(Self { name, rules, listed, retyped })
    }
}

/// `rules` has the rules for each name of the graph.
pub fn rename(rewrite: &mut Rewrite, rules: &[Option<&Rules>], schema: SchemaChange) {
    let (graph, model) = (rewrite.graph, rewrite.batch.model);
    let earlier = |name: &str| {
        // The templates stand in the order of the versions.
        EARLIER
            .get(model.schema.version as usize)
            .filter(|_| schema == SchemaChange::Upgraded && name != WELD_SET)
            .map(|sets| &**sets)
    };
    let homes: Vec<_> =
        graph.names.iter().zip(rules).map(|(name, &rules)| Home::of(name, rules, earlier(name))).collect();
    let to_rename: Vec<_> = (graph.sets.par_iter().enumerate())
        .filter_map(|(index, set)| {
            let home = homes[set.name].as_ref()?;
            let (renames, home) = (inspect(model, index, set.id, home), &home.name);
            let same =
                *home == graph.names[set.name] && renames.properties.iter().all(|(_, new)| new.is_none());
            (!same || !renames.unlisted.is_empty()).then_some((home, renames, same))
        })
        .collect();

    let mut link_edits = vec![LinkEdit::Stays; if to_rename.is_empty() { 0 } else { graph.sets.len() }];
    let mut unlisted = BTreeSet::new();
    for (home, renames, same) in to_rename {
        unlisted.extend(renames.unlisted.iter().map(|name| format!("{home}.{name}")));
        if !same {
            link_edits[renames.set] = apply(rewrite, &renames, home);
        }
    }
    for (link, link_edit) in graph.links.iter().zip(&mut rewrite.link_edits) {
        *link_edit =
            link_edits.get(link.set).copied().filter(|&new| new != LinkEdit::Stays).unwrap_or(*link_edit);
    }
    if !unlisted.is_empty() {
        let names = unlisted.into_iter().collect::<Vec<_>>().join(", ");
        rewrite.batch.log.report(Place::default(), sentences::property_not_standard(&names));
    }
}

fn inspect(model: &Model, set: SetIndex, id: Id, home: &Home) -> Renames {
    let name = |id| model.get(id).and_then(|property| property.first::<1>()[0].text()).unwrap_or_default();
    let names: Vec<_> = members(model, id).map(|id| (id, name(id))).collect();
    // No property is renamed to the name that another one keeps.
    let is_kept = |name: &&str| {
        home.listed.contains(name) || home.rules.and_then(|rules| rules.renamed(name)).is_none()
    };
    let mut taken: FxHashSet<String> =
        names.iter().map(|(_, name)| &**name).filter(is_kept).map(String::from).collect();
    let mut renames = Renames { set, properties: Vec::new(), unlisted: Vec::new() };
    for (id, name) in names {
        let is_listed = home.listed.contains(&*name);
        let new = home
            .rules
            .filter(|_| !is_listed)
            .and_then(|rules| rules.renamed(&name))
            .filter(|&new| taken.insert(new.to_owned()));
        let value = home.retyped.get(new.unwrap_or(&name)).and_then(|data_type| {
            let [_, _, value, unit] =
                model.get(id).filter(|property| property.is("IfcPropertySingleValue"))?.first();
            Some(SingleValue { spelled: retyped(value, data_type)?, unit: unit.id() })
        });
        let new_property = (new.is_some() || value.is_some()).then(|| NewProperty {
            name: new.unwrap_or(&name).to_owned().into(),
            value,
            description: None,
        });
        if new.is_none() && !is_listed && !home.listed.is_empty() {
            renames.unlisted.push(name.into_owned());
        }
        renames.properties.push((id, new_property));
    }
    renames
}

/// Types that measure the same, and differ only in the values that they allow.
const FAMILIES: [&[&str]; 5] = [
    &["IfcLabel", "IfcText", "IfcIdentifier"],
    &["IfcBoolean", "IfcLogical"],
    &["IfcLengthMeasure", "IfcPositiveLengthMeasure", "IfcNonNegativeLengthMeasure"],
    &["IfcPlaneAngleMeasure", "IfcPositivePlaneAngleMeasure"],
    &[
        "IfcInteger",
        "IfcCountMeasure",
        "IfcReal",
        "IfcNumericMeasure",
        "IfcRatioMeasure",
        "IfcPositiveRatioMeasure",
        "IfcNormalisedRatioMeasure",
    ],
];

pub fn measure_the_same(old: &str, new: &str) -> bool {
    FAMILIES
        .iter()
        .any(|family| family.contains(&new) && family.iter().any(|name| name.eq_ignore_ascii_case(old)))
}

/// The same value under a new type, if it is exactly one of that.
fn retyped(value: Value, new: &str) -> Option<Spelled> {
    let (_, inner) =
        value.typed().filter(|(old, _)| !old.eq_ignore_ascii_case(new) && measure_the_same(old, new))?;
    let number = |fits: fn(f64) -> bool| inner.number().filter(|&number| fits(number));
    let real = |number: f64| if inner.0.contains(&b'.') { inner.0.to_vec() } else { spell::real(number) };
    let spelled = match new {
        "IfcText" | "IfcLogical" => inner.0.to_vec(),
        "IfcLabel" | "IfcIdentifier" => {
            inner.text().filter(|text| text.chars().count() <= 255).map(|_| inner.0.to_vec())?
        }
        "IfcBoolean" => (inner.is_item("T") || inner.is_item("F")).then(|| inner.0.to_vec())?,
        "IfcInteger" => spell::integer(number(|number| number.fract() == 0.0 && number.abs() < 1e15)? as i64),
        "IfcCountMeasure" => {
            spell::integer(number(|number| number.fract() == 0.0 && (0.0..1e15).contains(&number))? as i64)
        }
        "IfcNormalisedRatioMeasure" => real(number(|number| (0.0..=1.0).contains(&number))?),
        "IfcNonNegativeLengthMeasure" => real(number(|number| number >= 0.0)?),
        _ if new.contains("Positive") => real(number(|number| number > 0.0)?),
        _ => real(inner.number()?),
    };
    Some(spell::typed(new, &spelled))
}

fn apply(rewrite: &mut Rewrite, renames: &Renames, home: &Arc<str>) -> LinkEdit {
    let (model, old_set) = (rewrite.batch.model, rewrite.graph.name(renames.set));
    let place = |id| model.place_of(id).unwrap_or_default();
    if home != old_set {
        let at = place(rewrite.graph.sets[renames.set].id);
        rewrite.batch.log.change(
            Action::Renamed,
            at,
            NamedValue::new(old_set, None),
            NamedValue::new(home, None),
        );
    }
    let members = renames.properties.iter().map(|(id, new)| {
        let Some((new_property, property)) = new.clone().zip(model.get(*id)) else {
            return Member::Kept(*id);
        };
        let (name, value) = (property.text("Name"), read_value(property).value().cloned());
        let action = if name == new_property.name { Action::Corrected } else { Action::Renamed };
        let old = NamedValue { value: value.clone(), ..NamedValue::new(old_set, Some(&name)) };
        rewrite.batch.log.change(
            action,
            place(*id),
            old,
            NamedValue { value, ..NamedValue::new(home, Some(&new_property.name)) },
        );
        Member::Revised(*id, rewrite.new_property(new_property))
    });
    let members = members.collect();
    rewrite.version(renames.set, home.clone(), members)
}
