//! The order and the GlobalIds of the elements. Neither depends on a `#number` or on the order of the records,
//! since the next export gives those to other welds.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use uuid::Uuid;

use super::items::{Element, Role};
use crate::finding::Id;
use crate::format::step::spell::{self, GlobalId};

pub struct Identified<'e> {
    pub element: &'e Element<'e>,
    pub global_id: GlobalId,
}

/// What an element's GlobalId follows from, together with its turn among the elements that share this.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key<'e> {
    role: &'static str,
    basis: Basis<'e>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Basis<'e> {
    Managed(&'e str),
    Described {
        /// A weld has the mark of its assembly.
        mark: &'e str,
        name: &'e str,
        /// The item's place, in tenths of a millimetre.
        place: Option<[i64; 3]>,
    },
}

/// The assemblies, then the parts, then the welds.
pub fn identify<'e>(elements: &'e [Element<'e>]) -> Vec<Identified<'e>> {
    let assemblies: FxHashMap<Id, &Element> = elements
        .iter()
        .filter(|element| matches!(element.role, Role::Assembly))
        .map(|element| (element.source, element))
        .collect();
    let assembly_of = |element: &Element| assemblies.get(&element.assembly?).copied();
    let mut keyed: Vec<_> =
        elements.par_iter().map(|element| (key(element, assembly_of(element)), element)).collect();
    keyed.par_sort_unstable_by(|one, other| one.0.cmp(&other.0));
    let namesakes = keyed.par_chunk_by_mut(|one, next| one.0 == next.0);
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

fn key<'e>(element: &'e Element, assembly: Option<&'e Element>) -> Key<'e> {
    let (role, marked) = match element.role {
        Role::Assembly => ("assembly", Some(element)),
        Role::Part { .. } => ("part", Some(element)),
        Role::Weld { .. } => ("weld", assembly),
    };
    let described = || Basis::Described {
        mark: marked.and_then(|marked| marked.mark.as_deref()).unwrap_or_default(),
        name: &element.name,
        place: element
            .placement
            .map(|placement| (placement.translation * 10.0).round().to_array().map(|tenths| tenths as i64)),
    };
    Key { role, basis: element.managed_id.as_deref().map_or_else(described, Basis::Managed) }
}

/// Orders the elements that share a key: by where they lie, and only then by their values, so that a
/// changed size seldom changes a turn.
fn tie_break(element: &Element) -> impl Ord + use<> {
    let (turn, shape, properties) = match &element.role {
        Role::Weld { system, turn } => (*turn, format!("{:?}", system.shape), system.properties.clone()),
        Role::Part { ifc_entity, length } => (0, format!("{ifc_entity} {length:?}"), Vec::new()),
        Role::Assembly => (0, String::new(), Vec::new()),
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

fn global_id(key: &Key, turn: usize) -> GlobalId {
    match key.basis {
        Basis::Managed(id) => as_it_is(id.trim())
            .filter(|_| turn == 0)
            .unwrap_or_else(|| spell::global_id(&["CIS/2", key.role, id, &turn.to_string()])),
        Basis::Described { mark, name, place } => {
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
