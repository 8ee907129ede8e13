//! Applies the mappings' plain renames: standard sets other than the weld set.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::welds::read_value;
use crate::finding::{Action, Cell, Code, Datum, Id, Place, fact};
use crate::ifc::model::Model;
use crate::ifc::schema::templates::CURRENT;
use crate::ifc::sets::graph::{SetIndex, members};
use crate::ifc::sets::rewrite::{Fate, Member, Revision, Rewrite};
use crate::mapping::Rules;

/// What one set needs.
struct Renames {
    set: SetIndex,
    /// Every property, with its new name if it gets one.
    properties: Vec<(Id, Option<&'static str>)>,
    /// The properties that stay although 4.3 does not list them.
    unlisted: Vec<String>,
}

/// `rules` has the rules for each name of the graph.
pub fn rename(rewrite: &mut Rewrite, rules: &[Option<&Rules>]) {
    let (graph, model) = (rewrite.graph, rewrite.batch.model);
    let homes: Vec<_> = (graph.names.iter().zip(rules))
        .map(|(name, rules)| {
            let home: Arc<str> = rules.as_ref()?.set_name(name).into();
            let listed: FxHashSet<_> = CURRENT.properties(&home).map(|(name, _)| name).collect();
            Some((home, listed))
        })
        .collect();
    let needs: Vec<_> = (graph.sets.par_iter().enumerate())
        .filter_map(|(index, set)| {
            let (home, listed) = homes[set.name].as_ref()?;
            let renames = inspect(model, index, set.id, rules[set.name]?, listed);
            let same =
                *home == graph.names[set.name] && renames.properties.iter().all(|(_, new)| new.is_none());
            (!same || !renames.unlisted.is_empty()).then_some((home, renames, same))
        })
        .collect();

    let mut fates = vec![Fate::Stays; if needs.is_empty() { 0 } else { graph.sets.len() }];
    let mut unlisted = BTreeSet::new();
    for (home, renames, same) in needs {
        unlisted.extend(renames.unlisted.iter().map(|name| format!("{home}.{name}")));
        if !same {
            fates[renames.set] = apply(rewrite, &renames, home);
        }
    }
    for (link, fate) in graph.links.iter().zip(&mut rewrite.fates) {
        *fate = fates.get(link.set).copied().filter(|&new| new != Fate::Stays).unwrap_or(*fate);
    }
    if !unlisted.is_empty() {
        let names = unlisted.into_iter().collect::<Vec<_>>().join(", ");
        rewrite.batch.log.report(
            Place::default(),
            fact!(Code::PropertyNotStandard, "these stay where they are: {names}", names),
        );
    }
}

fn inspect(model: &Model, set: SetIndex, id: Id, rules: &Rules, listed: &FxHashSet<&str>) -> Renames {
    let name = |id| model.get(id).and_then(|property| property.first::<1>()[0].text()).unwrap_or_default();
    let names: Vec<_> = members(model, id).into_iter().map(|id| (id, name(id))).collect();
    let mut taken: FxHashSet<&str> =
        names.iter().filter_map(|(_, name)| listed.get(&**name).copied()).collect();
    let mut renames = Renames { set, properties: Vec::new(), unlisted: Vec::new() };
    for (id, name) in names {
        let is_listed = listed.is_empty() || listed.contains(&*name);
        let new = if is_listed { None } else { rules.renamed(&name).filter(|new| taken.insert(new)) };
        if new.is_none() && !is_listed {
            renames.unlisted.push(name.into_owned());
        }
        renames.properties.push((id, new));
    }
    renames
}

fn apply(rewrite: &mut Rewrite, renames: &Renames, home: &Arc<str>) -> Fate {
    let (model, old_set) = (rewrite.batch.model, rewrite.graph.name(renames.set));
    let place = |id| model.get(id).map(|record| model.place(record)).unwrap_or_default();
    if home != old_set {
        let at = place(rewrite.graph.sets[renames.set].id);
        rewrite.batch.log.change(Action::Renamed, at, Cell::new(old_set, None), Cell::new(home, None));
    }
    let members = renames.properties.iter().map(|&(id, new)| {
        let Some((name, property)) = new.zip(model.get(id)) else { return Member::Kept(id) };
        let value: Option<Datum> = read_value(property).value().cloned();
        let old = Cell { value: value.clone(), ..Cell::new(old_set, Some(&property.text("Name"))) };
        rewrite.batch.log.change(
            Action::Renamed,
            place(id),
            old,
            Cell { value, ..Cell::new(home, Some(name)) },
        );
        Member::New(
            Some(id),
            rewrite.revision(Revision { name: name.into(), value: None, description: None }),
        )
    });
    let members = members.collect();
    rewrite.version(renames.set, home.clone(), members)
}
