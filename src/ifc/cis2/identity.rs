//! The order and the GlobalIds of the elements. Neither depends on a `#number` or on the order of the records,
//! since the next export gives those to other welds.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use uuid::Uuid;

use super::items::{FrameItem, ItemRole};
use crate::finding::Id;
use crate::format::step::spell::{self, GlobalId};

pub struct Identified<'e> {
    pub element: &'e FrameItem<'e>,
    pub global_id: GlobalId,
}

/// What an element's GlobalId follows from, together with its turn among the elements that share this.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ElementKey<'e> {
    role: &'static str,
    identity: Identity<'e>,
}

/// Items are written in the order of their keys, so another order of these variants or fields would change the output.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Identity<'e> {
    Managed(&'e str),
    Described {
        /// A weld has the mark of its assembly.
        mark: &'e str,
        name: &'e str,
        /// The item's place, in tenths of a millimetre.
        place: Option<[i64; 3]>,
    },
}

/// Gives each item its GlobalId, and sorts them: the assemblies, then the parts, then the welds.
pub fn identify<'e>(elements: &'e [FrameItem<'e>]) -> Vec<Identified<'e>> {
    let assemblies: FxHashMap<Id, &FrameItem> = elements
        .iter()
        .filter(|element| matches!(element.role, ItemRole::Assembly))
        .map(|element| (element.source, element))
        .collect();
    let assembly_of = |element: &FrameItem| assemblies.get(&element.assembly?).copied();
    let mut keyed: Vec<_> =
        elements.par_iter().map(|element| (key(element, assembly_of(element)), element)).collect();
    keyed.par_sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
    let namesakes = keyed.par_chunk_by_mut(|(one, _), (next, _)| one == next);
    let identified = namesakes.flat_map_iter(|namesakes| {
        if namesakes.len() > 1 {
            namesakes
                .sort_by_cached_key(|(_, element)| (tie_break(element), assembly_of(element).map(tie_break)));
        }
        namesakes
            .iter()
            .enumerate()
            .map(|(turn, (key, element))| Identified { element, global_id: global_id(key, turn) })
    });
    identified.collect()
}

fn key<'e>(element: &'e FrameItem, assembly: Option<&'e FrameItem>) -> ElementKey<'e> {
    let (role, marked) = match element.role {
        ItemRole::Assembly => ("assembly", Some(element)),
        ItemRole::Part { .. } => ("part", Some(element)),
        ItemRole::Weld { .. } => ("weld", assembly),
    };
    let described = || Identity::Described {
        mark: marked.and_then(|marked| marked.mark.as_deref()).unwrap_or_default(),
        name: &element.name,
        place: element
            .placement
            .map(|placement| (placement.translation * 10.0).round().to_array().map(|tenths| tenths as i64)),
    };
    ElementKey { role, identity: element.managed_id.as_deref().map_or_else(described, Identity::Managed) }
}

/// Orders the elements that share a key: by where they lie, and only then by their values, so that a
/// changed size seldom changes a turn.
fn tie_break(element: &FrameItem) -> impl Ord + use<> {
    let (turn, shape, properties) = match &element.role {
        ItemRole::Weld { system, turn } => (*turn, format!("{:?}", system.shape), system.properties.clone()),
        ItemRole::Part { ifc_entity, length } => (0, format!("{ifc_entity} {length:?}"), Vec::new()),
        ItemRole::Assembly => (0, String::new(), Vec::new()),
    };
    (
        turn,
        format!("{:?}", element.placement),
        shape,
        properties,
        element.name.to_string(),
        element.item_number,
    )
}

fn global_id(key: &ElementKey, turn: usize) -> GlobalId {
    match key.identity {
        Identity::Managed(id) => as_it_is(id.trim())
            .filter(|_| turn == 0)
            .unwrap_or_else(|| spell::global_id(&["CIS/2", key.role, id, &turn.to_string()])),
        Identity::Described { mark, name, place } => {
            spell::global_id(&["CIS/2", key.role, &format!("{mark:?} {name:?} {place:?} {turn}")])
        }
    }
}

/// An identifier that is a GlobalId or a UUID stays that, so that it matches an IFC export of the same model.
fn as_it_is(id: &str) -> Option<GlobalId> {
    // The first digit holds only two of the 128 bits.
    match spell::is_global_id(id) && id.starts_with(['0', '1', '2', '3']) {
        true => format!("'{id}'").as_bytes().try_into().ok(),
        false => Uuid::try_parse(id).ok().map(spell::compressed),
    }
}
