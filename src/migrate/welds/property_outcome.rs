//! What becomes of each source property of one owner, and the placement that these outcomes add up to.

use super::interpretation::{Interpretation, Origin};
use super::placement::{PlacedValue, Placement, Step};
use crate::finding::Action;
use crate::mapping::{DECIDED, INHERITED, UNCONFIRMED};
use crate::weld::{Basis, Measure, Target};

/// What becomes of one source property.
#[derive(Clone, Default)]
pub struct PropertyOutcome {
    /// The values of the weld that this property gives, or agrees with.
    pub values: Vec<AgreedValue>,
    /// Whether the property stays in its set.
    pub stays: bool,
    pub is_held: bool,
    /// Whether the property stays because IFC 4.3 has no place for it.
    pub is_left: bool,
    /// The property comes from the type, and must not override what stays there in a later run.
    pub must_not_override: bool,
}

#[derive(Clone)]
pub struct AgreedValue {
    pub target: Target,
    pub measure: Measure,
    /// The text that ends the value's description, such as [`DECIDED`]. It may be empty.
    pub description_end: &'static str,
    /// Whether this property is the one that gives the value. Another only agrees with it.
    pub is_giver: bool,
}

/// A source property of one owner, with what becomes of it.
pub struct PlacedProperty {
    pub origin: Origin,
    pub outcome: PropertyOutcome,
    /// Whether that happens on the weld's type, so that the weld itself gets nothing.
    pub on_type: bool,
}

impl PropertyOutcome {
    /// Whether two welds would have the same written for a property of their type.
    pub fn is_like(&self, other: &Self) -> bool {
        let [ours, theirs] = [self, other]
            .map(|own| own.values.iter().map(|value| (value.target, &value.measure, value.description_end)));
        self.stays == other.stays && ours.eq(theirs)
    }
}

/// The outcome for one source of a weld. A property of the type that the weld overrides has none.
pub fn property_outcome(interpretation: &Interpretation, source: usize) -> Option<PropertyOutcome> {
    let used = Some(interpretation.weld.uses[source]).filter(|used| !used.overridden)?;
    let origin = &interpretation.origins[source];
    let value = |target| {
        let known = interpretation.weld.value(target).written()?;
        let description_end = match known.basis {
            Basis::Unconfirmed => UNCONFIRMED,
            Basis::Decided => DECIDED,
            Basis::Stated | Basis::Assumed => "",
        };
        // Of a type's set that stays, only what nothing else gives is copied.
        let is_giver = known.source == source;
        (is_giver || !origin.inherited || !origin.read_only).then(|| AgreedValue {
            target,
            measure: known.measure.clone(),
            description_end,
            is_giver,
        })
    };
    let is_held = !used.held.is_empty();
    Some(PropertyOutcome {
        values: used.gave.iter().filter_map(value).collect(),
        stays: origin.read_only
            || is_held
            || used.gave.is_empty()
            || origin.is_needed && origin.stored.given.written.is_none(),
        is_held,
        is_left: used.gave.is_empty() && (origin.is_left || used.set_aside),
        must_not_override: false,
    })
}

/// The owner's `Pset_FastenerWeld`, and a step for each of its source properties.
pub fn assemble(properties: Vec<PlacedProperty>) -> Placement {
    let values: Vec<_> = Target::all().filter_map(|target| written(target, &properties)).collect();
    let steps = properties.into_iter().enumerate().map(|(step, property)| {
        let action = action(&property, values.iter().find(|written| written.step == step));
        let PlacedProperty { origin, outcome, on_type } = property;
        let targets = outcome.values.iter().map(|value| value.target).collect();
        Step {
            origin,
            action,
            targets,
            stays: outcome.stays,
            on_type,
            must_not_override: outcome.must_not_override,
        }
    });
    Placement { steps: steps.collect(), values }
}

/// What is written as `target`, and from which of the properties that agree on it.
fn written(target: Target, properties: &[PlacedProperty]) -> Option<PlacedValue> {
    let own = properties.iter().enumerate().filter(|(_, property)| !property.on_type);
    let agreeing: Vec<_> = own
        .filter_map(|(step, property)| {
            Some((step, property, property.outcome.values.iter().find(|value| value.target == target)?))
        })
        .collect();
    // The giver goes first, and then a property that has the 4.3 name already.
    let &(step, first, value) = agreeing.iter().min_by_key(|(_, property, value)| {
        (!value.is_giver, property.origin.stored.given.written != Some(target))
    })?;
    // The description of a record that goes lives on here.
    let leaving =
        agreeing.iter().map(|&(_, property, _)| property).filter(|property| !property.outcome.stays);
    let described = [first].into_iter().filter(|property| !property.origin.read_only).chain(leaving);
    let texts: indexmap::IndexSet<_> = described
        .map(|property| property.origin.stored.given.own_description())
        .filter(|text| !text.is_empty())
        .collect();
    let says_inherited = texts.last().is_some_and(|text| text.ends_with(INHERITED));
    let inherited = if first.outcome.must_not_override && !says_inherited { INHERITED } else { "" };
    let texts = Vec::from_iter(texts).join("; ");
    let description = Vec::from_iter(
        [&texts, inherited, value.description_end].into_iter().filter(|part| !part.is_empty()),
    )
    .join(" ");
    Some(PlacedValue { target, measure: value.measure.clone(), step, description })
}

/// What a report says of a property. `wrote` is the value that is written from it, if any is.
fn action(
    PlacedProperty { origin, outcome, on_type }: &PlacedProperty,
    wrote: Option<&PlacedValue>,
) -> Action {
    let copied_or_moved = if outcome.stays { Action::Copied } else { Action::Moved };
    match (wrote, origin.stored.given.written) {
        _ if origin.at.is_none() && origin.stored.given.description_ends_with(DECIDED) => Action::Decided,
        _ if origin.at.is_none() => Action::Added,
        _ if outcome.is_held => Action::Held,
        _ if outcome.is_left => Action::Left,
        (Some(written), Some(_))
            if !origin.inherited && is_as_it_was(origin, written) && outcome.values.len() == 1 =>
        {
            Action::Unchanged
        }
        (Some(_), Some(_)) if !origin.inherited => Action::Corrected,
        (Some(_), _) => copied_or_moved,
        (None, None) if *on_type && outcome.values.iter().any(|value| value.is_giver) => copied_or_moved,
        (None, _) if outcome.stays || *on_type => Action::Unchanged,
        (None, _) => Action::Absorbed,
    }
}

/// Whether a source property's record can serve as it is.
pub fn is_as_it_was(origin: &Origin, written: &PlacedValue) -> bool {
    let (given, new) = (&origin.stored.given, &written.measure);
    origin.stored.well_typed_as == Some(written.target)
        && given.raw.value().is_some_and(|old| {
            *old == new.datum || old.number().is_some() && old.number() == new.datum.number()
        })
        && (new.own_unit == given.own_unit || new.unit.is_none())
        && given.description.as_deref().unwrap_or_default() == written.description
}
