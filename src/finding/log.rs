//! What planners leave behind apart from edits.

use std::borrow::{Borrow, Cow};

use rustc_hash::FxHashMap;

use super::catalogue::Fact;
use super::change::{Action, Change, NamedValue};
use super::found::Finding;
use super::location::{Id, Place};

/// An entity, and what the upgrade did to records of it.
pub type Upgrade = (Cow<'static, str>, Cow<'static, str>);

/// The places of the records under one line of the upgrade summary, in runs as they were found.
#[derive(Debug, Clone, Default)]
pub struct Places(Vec<Vec<Place>>);

impl Places {
    pub fn count(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = Place> {
        self.0.iter().flatten().copied()
    }
}

/// The upgrades in the order in which reports list them.
pub fn most_frequent_first<U: Ord, P: Borrow<Places>>(
    upgrades: impl IntoIterator<Item = (U, P)>,
) -> Vec<(U, P)> {
    let mut upgrades: Vec<_> = upgrades.into_iter().collect();
    upgrades.sort_by(|(one, one_places), (other, other_places)| {
        other_places.borrow().count().cmp(&one_places.borrow().count()).then_with(|| one.cmp(other))
    });
    upgrades
}

/// Everything that planners leave behind apart from edits.
#[derive(Debug, Default)]
pub struct Log {
    pub findings: Vec<Finding>,
    /// Changes other than weld values, which their welds hold. Each stands for as many as it has places.
    pub changes: Vec<(Change, Vec<Place>)>,
    pub upgrades: FxHashMap<Upgrade, Places>,
    /// Removed records that something may still refer to.
    pub removed: Vec<Id>,

    /// Records that may have lost their last reference.
    pub released: Vec<Id>,
    /// Copies of records that were invalid in the input, and so are too.
    pub invalid_copies: Vec<Id>,
}

impl Log {
    pub fn report(&mut self, place: Place, fact: Fact) {
        self.findings.push(Finding::new(place, fact));
    }

    pub fn change(&mut self, action: Action, place: Place, old: NamedValue, new: NamedValue) {
        match self.changes.last_mut() {
            Some((last, places)) if (last.action, &last.old, &last.new) == (action, &old, &new) => {
                places.push(place)
            }
            _ => self.changes.push((Change { action, place, subject: None, old, new }, vec![place])),
        }
    }

    pub fn count(&mut self, entity: Cow<'static, str>, what: Cow<'static, str>, place: Place) {
        let Places(runs) = self.upgrades.entry((entity, what)).or_default();
        match runs.last_mut() {
            Some(run) => run.push(place),
            None => runs.push(vec![place]),
        }
    }

    pub fn append(&mut self, other: Self) {
        self.findings.extend(other.findings);
        self.changes.extend(other.changes);
        for (upgrade, places) in other.upgrades {
            self.upgrades.entry(upgrade).or_default().0.extend(places.0);
        }
        self.removed.extend(other.removed);

        self.released.extend(other.released);
        self.invalid_copies.extend(other.invalid_copies);
    }
}
