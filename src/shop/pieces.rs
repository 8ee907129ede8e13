//! The welds of each assembly, in the order of their positions.
//!
//! Positions are in the axes of the main part, so they depend neither on the order of records nor on
//! where an assembly stands.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::located_weld::LocatedWeld;
use super::structure::Structure;
use crate::finding::{Id, natural};
use crate::ifc::shape::{self, Shapes};
use crate::weld::Listing;

/// Welds that are nearer than this along an axis, in millimetres, are level in it.
const LEVEL: f64 = 1.0;

/// Sheets of the map, and rows of the schedule, are in the order of these variants.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PieceKind {
    Assembly,
    /// Welds between assemblies, or between parts that are in none.
    Between,
    /// Welds that join nothing and are in no assembly.
    Loose,
}

/// The welds of one assembly, or between one set of them.
#[derive(Debug, Clone)]
pub struct Piece {
    pub kind: PieceKind,
    pub mark: Arc<str>,
    /// The assembly, or what the welds join.
    pub owners: SmallVec<[Id; 2]>,
    /// Whether each owner has a mark. What has none is not known to be like another of its name.
    pub is_marked: bool,
    /// The indices of the piece's welds in the survey, in the order of their positions.
    pub welds: Vec<usize>,
    /// The transformation from the world's axes to those of the main part, in millimetres.
    pub axes: DAffine3,
    /// Where the middle of the piece's main part is in the world, or else its first weld.
    pub stands_at: Option<DVec3>,
    main_part: Option<Id>,
}

/// Sorts the welds into pieces, and tells each weld its piece, its mark and its position there.
pub fn gather(welds: &mut [LocatedWeld], structure: &Structure, shapes: Option<&Shapes>) -> Vec<Piece> {
    let mut groups = IndexMap::<_, Vec<usize>, FxBuildHasher>::default();
    let all_owners: Vec<_> = welds.par_iter().map(|weld| owners(weld, structure)).collect();
    for (index, owners) in all_owners.into_iter().enumerate() {
        groups.entry(owners).or_default().push(index);
    }
    let values_ranks = ranks(welds.iter().map(|weld| &weld.state.values));
    let sorter = Sorter { welds, structure, unit: structure.unit.unwrap_or(1.0), values_ranks };
    let pieces = Vec::from_iter(groups).into_par_iter().map(|((kind, owners), members)| {
        let piece = sorter.piece(kind, owners, &members);
        let middle = piece.main_part.and_then(|part| shapes?.middle(structure.model.get(part)?));
        (piece, middle.unwrap_or_default())
    });
    let (mut pieces, middles): (Vec<_>, Vec<_>) = pieces.unzip();
    for (index, (piece, middle)) in pieces.iter_mut().zip(middles).enumerate() {
        let main_part = piece.main_part.map(|part| structure.global_id(part)).unwrap_or_default();
        let mut ids: Vec<_> = piece.owners.iter().map(|&owner| structure.global_id(owner)).collect();
        ids.sort_unstable();
        let piece_id: Arc<str> = ids.join(" + ").into();
        for &weld in &piece.welds {
            welds[weld].piece = index;
            let state = &mut welds[weld].state;
            state.in_piece =
                state.centre.map(|centre| piece.axes.transform_point3(centre)).filter(|at| at.is_finite());
            (state.mark, state.piece_id) = (piece.mark.clone(), piece_id.clone());
            (state.main_part, state.main_part_middle) = (main_part.clone(), middle);
        }
        let middle = piece.main_part.map(|_| piece.axes.inverse().transform_point3(middle));
        piece.stands_at = middle.filter(|at| at.is_finite()).or_else(|| welds[piece.welds[0]].state.centre);
    }
    pieces
}

/// The innermost assembly that holds all that a weld joins, or else the outermost of each.
fn owners(weld: &LocatedWeld, structure: &Structure) -> (PieceKind, SmallVec<[Id; 2]>) {
    let joined = &weld.parts[..];
    let parts = if joined.is_empty() { std::slice::from_ref(&weld.record) } else { joined };
    let holds_all =
        |assembly: &Id| parts.iter().all(|&part| structure.assemblies(part).any(|own| own == *assembly));
    if let Some(assembly) = structure.assemblies(parts[0]).find(holds_all) {
        return (PieceKind::Assembly, [assembly].into_iter().collect());
    }
    let mut outermost: SmallVec<_> =
        joined.iter().map(|&part| structure.assemblies(part).last().unwrap_or(part)).collect();
    outermost.sort_unstable();
    outermost.dedup();
    (if joined.is_empty() { PieceKind::Loose } else { PieceKind::Between }, outermost)
}

/// For each listing, a number that it shares with those that read the same. The numbers follow the order
/// of the values, so they do not depend on the order of the welds.
pub fn ranks<'l>(listings: impl Iterator<Item = &'l Arc<Listing>> + Clone) -> Vec<usize> {
    let address = |listing: &Arc<Listing>| Arc::as_ptr(listing).addr();
    let distinct: FxHashMap<_, _> = listings.clone().map(|listing| (address(listing), listing)).collect();
    let mut keys: Vec<_> =
        distinct.into_par_iter().map(|(address, listing)| (listing.key(), address)).collect();
    keys.par_sort_unstable();
    let equal = keys.chunk_by(|(one, _), (next, _)| one == next).enumerate();
    let ranks: FxHashMap<_, _> =
        equal.flat_map(|(rank, all)| all.iter().map(move |&(_, address)| (address, rank))).collect();
    listings.map(|listing| ranks[&address(listing)]).collect()
}

struct Sorter<'n> {
    welds: &'n [LocatedWeld],
    structure: &'n Structure<'n>,
    unit: f64,
    /// For each weld, the rank of what the model states of it.
    values_ranks: Vec<usize>,
}

impl Sorter<'_> {
    fn piece(&self, kind: PieceKind, owners: SmallVec<[Id; 2]>, members: &[usize]) -> Piece {
        let model = self.structure.model;
        // Of parts that are alike, the one that puts the welds first is the main one.
        let orders = self.main_parts(members).into_iter().filter_map(|part| {
            let placed = shape::placement(model, model.get(part)?)?;
            let axes = DAffine3 { translation: placed.translation * self.unit, ..placed }.inverse();
            let order = self.order(members, axes);
            let key = |&weld: &usize| {
                (
                    self.values_ranks[weld],
                    self.position(weld, axes).map(|at| at.round().to_array().map(|part| part as i64)),
                )
            };
            Some((order.iter().map(key).collect::<Vec<_>>(), (order, axes, Some(part))))
        });
        let best = orders.min_by(|(one, _), (other, _)| one.cmp(other)).map(|(_, best)| best);
        let (welds, axes, main_part) =
            best.unwrap_or_else(|| (self.order(members, DAffine3::IDENTITY), DAffine3::IDENTITY, None));
        let mut names: Vec<_> = owners.iter().map(|&owner| self.structure.short_name(owner)).collect();
        names.sort_by_cached_key(|name| natural(name));
        let mark = if kind == PieceKind::Loose { "Other".into() } else { names.join(" + ").into() };
        let is_marked =
            !owners.is_empty() && owners.iter().all(|&owner| self.structure.mark(owner).is_some());
        Piece { kind, mark, owners, is_marked, welds, axes, stands_at: None, main_part }
    }

    /// The parts that most of these welds join: a member before a plate, and then by mark.
    fn main_parts(&self, members: &[usize]) -> Vec<Id> {
        const ALIKE: usize = 16;
        let mut counts = FxHashMap::<Id, usize>::default();
        members
            .iter()
            .flat_map(|&weld| &self.welds[weld].parts)
            .for_each(|&part| *counts.entry(part).or_default() += 1);
        let rank = |(&part, &count): (&Id, &usize)| {
            let record = self.structure.model.get(part)?;
            let class = ["IfcColumn", "IfcBeam", "IfcMember"]
                .iter()
                .position(|class| record.is_a(class))
                .unwrap_or(usize::MAX);
            Some(((Reverse(count), class, self.structure.short_name(part)), record.origin(), part))
        };
        let mut ranked: Vec<_> = counts.iter().filter_map(rank).collect();
        ranked.sort_unstable();
        ranked
            .chunk_by(|(one, ..), (next, ..)| one == next)
            .next()
            .unwrap_or_default()
            .iter()
            .take(ALIKE)
            .map(|(.., part)| *part)
            .collect()
    }

    fn position(&self, weld: usize, axes: DAffine3) -> Option<DVec3> {
        Some(axes.transform_point3(self.welds[weld].state.centre?))
    }

    /// Orders the welds along the axis in which the welds lie farthest apart, then along the others.
    fn order(&self, members: &[usize], axes: DAffine3) -> Vec<usize> {
        let mut all: Vec<_> = members.iter().map(|&weld| (self.position(weld, axes), weld)).collect();
        // Welds in one place, or in none, go by what they are and then by their names.
        all.sort_by_cached_key(|&(at, weld)| {
            let located = &self.welds[weld];
            (
                at.is_none(),
                self.values_ranks[weld],
                located.part_names.iter().collect::<BTreeSet<_>>(),
                &located.state.global_id,
            )
        });
        let mut placed: Vec<_> = all
            .iter()
            .enumerate()
            .filter_map(|(rank, &(at, weld))| Some(PlacedWeld { at: at?, rank, weld }))
            .collect();
        let spread = shape::bounds(placed.iter().map(|placed| placed.at))
            .map_or(DVec3::ZERO, |(low, high)| high - low);
        let longest = (0..3).find(|&axis| spread[axis] + LEVEL >= spread.max_element()).unwrap_or(0);
        let rest = all[placed.len()..].iter().map(|&(_, weld)| weld);
        sort_level(&mut placed, &[longest, (longest + 1) % 3, (longest + 2) % 3]);
        placed.iter().map(|placed| placed.weld).chain(rest).collect()
    }
}

/// A weld that has a position in its piece.
struct PlacedWeld {
    at: DVec3,
    /// The weld's turn among welds that lie in one place.
    rank: usize,
    /// The weld's index in the survey.
    weld: usize,
}

/// Sorts along the first of the `axes`, and welds that are level in that along the next.
fn sort_level(welds: &mut [PlacedWeld], axes: &[usize]) {
    let Some((&axis, others)) = axes.split_first() else {
        return welds.sort_unstable_by_key(|placed| placed.rank);
    };
    welds.sort_unstable_by(|one, other| one.at[axis].total_cmp(&other.at[axis]));
    welds
        .chunk_by_mut(|one, next| next.at[axis] - one.at[axis] < LEVEL)
        .for_each(|level| sort_level(level, others));
}
