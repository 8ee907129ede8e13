//! One reading, which all welds with equal sets, type, solid and decisions share.

use std::sync::Arc;

use super::stored_property::StoredProperty;
use crate::mapping::{self, ASSUMED, DECIDED, MEASURED, Mappings, Rules, Source};
use crate::migrate::answers::{Decision, WeldAnswers};
use crate::weld::{self, Circumstances, Field, Target, Weld, taken_from_solid};

pub struct Interpretation {
    pub weld: Weld,
    /// The weld's own properties, then its type's, then what this run decides or assumes.
    pub origins: Vec<Origin>,
    /// The index of the first origin that is the type's.
    pub first_inherited: usize,
    /// Whether a mapping knows any of its data.
    pub is_known: bool,
}

/// Where a source property stands among those of a weld.
#[derive(Debug, Clone, Copy)]
pub struct SourcePlace {
    /// The index of the property's set. The weld's own sets come first, and then those of its type.
    pub set: usize,
    /// The property's index among the items of that set.
    pub item: usize,
}

/// One source property of an interpretation.
#[derive(Debug, Clone)]
pub struct Origin {
    pub stored: Arc<StoredProperty>,
    /// Where the property stands. One that this run adds stands nowhere.
    pub at: Option<SourcePlace>,
    /// Whether the property is on the weld's type.
    pub inherited: bool,
    /// Whether the property's set stays as it is.
    pub read_only: bool,
    /// Whether the rules say that it stays, for want of a target or of a value.
    pub is_left: bool,
    /// The rule of a property that stays has a condition on this one, which so must stay too.
    pub is_needed: bool,
    /// The property is held for a size of the weld's own, and so must not stay on the type.
    pub is_bound: bool,
    /// The weld overrides a part of what the property says, as one side of a double groove.
    pub is_partial: bool,
    /// Whether the property's rule has no condition.
    pub is_plain: bool,
}

impl Origin {
    pub fn new(stored: Arc<StoredProperty>, at: Option<SourcePlace>) -> Self {
        Self {
            stored,
            at,
            inherited: false,
            read_only: false,
            is_left: false,
            is_needed: false,
            is_bound: false,
            is_partial: false,
            is_plain: false,
        }
    }
}

impl Interpretation {
    /// The one function that interprets a weld. Each origin comes with the rules of its set.
    pub fn read(
        origins: Vec<(Origin, &Rules)>,
        mut is_known: bool,
        answers: Option<&WeldAnswers>,
        mappings: &Mappings,
        mut circumstances: Circumstances,
    ) -> Self {
        let (no_rules, unit) = (Rules::none(), circumstances.unit);
        let added = |decision, description_end| {
            (Origin::new(Arc::new(StoredProperty::added(decision, unit, description_end)), None), &no_rules)
        };
        let mut origins: Vec<_> = origins;
        if let Some(WeldAnswers { decisions, carried }) = answers {
            origins.extend(decisions.iter().map(|decision| added(decision.clone(), DECIDED)));
            is_known |= !decisions.is_empty();
            circumstances.assumed = circumstances.assumed.iter().chain(carried.iter()).collect();
        }
        let mut interpretation = Self::read_once(&origins, is_known, mappings, circumstances);
        // A flag may give the weld its seam, and another then its sizes. Each is read like any other value.
        for _ in 0..2 {
            let taken = taken_from_solid(&interpretation.weld, circumstances);
            if taken.is_empty() {
                break;
            }
            for (target, value) in taken {
                let description_end = if target == Target::Type1 { ASSUMED } else { MEASURED };
                is_known |= target != Target::Type1;
                origins.push(added(
                    Decision { field: Field::Value(target), value: Some(value) },
                    description_end,
                ));
            }
            interpretation = Self::read_once(&origins, is_known, mappings, circumstances);
        }
        interpretation
    }

    fn read_once(
        all: &[(Origin, &Rules)],
        is_known: bool,
        mappings: &Mappings,
        circumstances: Circumstances,
    ) -> Self {
        let (mut origins, rules): (Vec<_>, Vec<_>) = all.iter().cloned().unzip();
        let sources: Vec<_> = (origins.iter().zip(rules))
            .map(|(Origin { stored, at, inherited, read_only, .. }, rules)| Source {
                given: &stored.given,
                rules,
                set: at.map(|at| at.set),
                inherited: *inherited,
                read_only: *read_only,
            })
            .collect();
        let applied = mapping::apply(&sources, mappings);
        let properties: Vec<_> = sources.iter().map(|source| source.given.named_value()).collect();
        let mut weld = weld::read(&properties, applied.statements, applied.details, circumstances);

        let kinds: Vec<_> = sources
            .iter()
            .map(|source| (!source.rule_rows().is_empty(), source.main_target().is_some()))
            .collect();
        for (index, (result, (has_rule, is_plain))) in applied.results.into_iter().zip(kinds).enumerate() {
            let used = &mut weld.uses[index];
            let is_partly_overridden = used.overridden;
            used.overridden =
                result.is_replaced || used.overridden && used.gave.is_empty() && used.held.is_empty();
            if !used.overridden
                && !origins[index].read_only
                && (used.gave.is_empty() || !used.held.is_empty())
            {
                result.grounds.looked_at.iter().for_each(|&other| origins[other].is_needed = true);
            }
            let origin = &mut origins[index];
            origin.is_left =
                result.note.is_some() || has_rule && !origin.read_only || origin.stored.in_weld_set;
            origin.is_bound = result.grounds.is_bound;
            origin.is_plain = is_plain;
            origin.is_partial = is_partly_overridden;
            weld.facts.extend(result.note.filter(|_| !weld.uses[index].overridden));
        }
        let first_inherited =
            origins.iter().take_while(|origin| !origin.inherited && origin.at.is_some()).count();
        Self { weld, origins, first_inherited, is_known }
    }
}
