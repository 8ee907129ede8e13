//! Decides by the mappings what becomes of a definition.

use rustc_hash::FxHashSet;

use crate::finding::{Action, Cell, Code, Fact, Log, Place, fact, fold, safe};
use crate::mapping::{Case, Destination, Effect, Mappings, leftover_name};
use crate::weld::{Target, WELD_SET};

/// What becomes of one property's definition.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate<'m> {
    Stays,
    Renamed(&'m str),
    /// It defines this property of the weld set.
    Defines(Target),
    Leftover,
}

pub struct Ruling<'m> {
    pub name: String,
    pub is_weld: bool,
    /// By property.
    pub fates: Vec<Fate<'m>>,
    /// The properties whose texts may describe the clear gap, though they now define the distance centre to centre.
    gaps: Vec<usize>,
    /// Weld properties that the rules can set and that nothing defines, each after this property.
    pub added: Vec<(usize, Target)>,
}

/// Nothing if no mapping changes this definition.
pub fn decide<'m>(
    set: &str,
    properties: &[String],
    mappings: &'m Mappings,
    upgrading: bool,
) -> Option<Ruling<'m>> {
    // A set that is only read stays as it is, and so does its definition.
    let rules = mappings.rules(set, upgrading).filter(|rules| !rules.copy)?;
    let name = rules.set_name(set.trim());
    if rules.to != Destination::Weld {
        let mut taken: FxHashSet<&str> = properties.iter().map(|name| name.trim()).collect();
        let fates: Vec<_> = properties
            .iter()
            .map(|name| {
                rules.renamed(name).filter(|new| taken.insert(new)).map_or(Fate::Stays, Fate::Renamed)
            })
            .collect();
        let changes = name != set.trim() || fates.iter().any(|&fate| fate != Fate::Stays);
        return changes.then_some(Ruling {
            name,
            is_weld: false,
            fates,
            added: Vec::new(),
            gaps: Vec::new(),
        });
    }
    let cases = |name: &str| rules.property(&fold(name)).map_or(&[][..], |rule| &rule.cases);
    // The last row of a rule is what the property means where no exception applies.
    let main = |name: &str| {
        cases(name)
            .iter()
            .rev()
            .find_map(|case| case.to.first().copied())
            .or_else(|| cases(name).iter().flat_map(Case::targets).next())
    };
    let (mut fates, mut defined) = (vec![Fate::Leftover; properties.len()], FxHashSet::default());
    for own_names in [true, false] {
        for (fate, name) in fates.iter_mut().zip(properties).filter(|(fate, _)| **fate == Fate::Leftover) {
            let target = main(name).filter(|target| !own_names || target.name() == name.trim());
            *fate = target.filter(|&target| defined.insert(target)).map_or(Fate::Leftover, Fate::Defines);
        }
    }
    // A leftover definition of an earlier run has only what that run could not place.
    if defined.is_empty() || fold(set).starts_with("legacy_") {
        return None;
    }
    let mut added = Vec::new();
    for (place, name) in properties.iter().enumerate().filter(|&(place, _)| fates[place] != Fate::Leftover) {
        let mut settable: std::collections::BTreeSet<_> =
            cases(name).iter().filter(|case| !case.is_conditional()).flat_map(Case::targets).collect();
        // A label such as a double V names the seams of both sides.
        settable.extend((settable.contains(&Target::Type1) && rules.side.is_none()).then_some(Target::Type2));
        added.extend(
            settable.into_iter().filter(|&target| defined.insert(target)).map(|target| (place, target)),
        );
    }
    let was_gap = |&place: &usize| {
        fates[place] == Fate::Defines(Target::Spacing)
            && cases(&properties[place]).iter().any(|case| case.effect == Effect::AssumeSpacing)
    };
    let gaps = (0..fates.len()).filter(was_gap).collect();
    Some(Ruling { name, is_weld: true, fates, added, gaps })
}

impl Ruling<'_> {
    /// The name that the property at this place has afterwards, unless it leaves the set or is a weld's.
    pub fn plain_name<'n>(&'n self, place: usize, old: &'n str) -> Option<&'n str> {
        match self.fates[place] {
            Fate::Stays => Some(old),
            Fate::Renamed(new) => Some(new),
            Fate::Defines(_) | Fate::Leftover => None,
        }
    }

    /// The note for a text that stays with the property at this place, if that has changed its meaning.
    pub fn note_on_text(&self, place: usize, name: &str, text: &str) -> Option<Fact> {
        let text = Some(safe::clipped(text.trim(), 120))
            .filter(|text| !text.is_empty() && self.gaps.contains(&place))?;
        Some(fact!(
            Code::TextOutdated,
            "WeldElementSpacing is centre to centre, but keeps the text of {name}, which ISO 2553 has as the clear gap: '{text}'",
            name,
            text
        ))
    }

    /// `places` has the set's place, then each property's.
    pub fn report(&self, set: &str, properties: &[String], places: &[Place], log: &mut Log) {
        if self.name != set.trim() {
            log.change(Action::Renamed, places[0], Cell::new(set, None), Cell::new(&self.name, None));
        }
        for ((name, &fate), &place) in properties.iter().zip(&self.fates).zip(&places[1..]) {
            let (action, new) = match fate {
                Fate::Renamed(new) => (Action::Renamed, Cell::new(&self.name, Some(new))),
                Fate::Defines(target) if target.name() != name.trim() => {
                    (Action::Renamed, Cell::new(WELD_SET, Some(target.name())))
                }
                Fate::Leftover => (Action::Left, Cell::new(&leftover_name(set), Some(name))),
                Fate::Stays | Fate::Defines(_) => continue,
            };
            log.change(action, place, Cell::new(set, Some(name)), new);
        }
        for &(source, target) in &self.added {
            log.change(
                Action::Added,
                places[source + 1],
                Cell::new(set, Some(&properties[source])),
                Cell::new(WELD_SET, Some(target.name())),
            );
        }
    }
}
