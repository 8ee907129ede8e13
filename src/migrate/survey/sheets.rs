//! The sheets of the weld map, and each weld's number on its sheet.
//!
//! Numbers follow the welds' positions in the axes of the main part, so they depend neither on the
//! order of records nor on where an assembly stands.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::structure::Structure;
use crate::finding::{Id, natural};
use crate::ifc::shape;
use crate::migrate::sheet::{Group, Kind, Sheet};
use crate::migrate::welds::Occurrence;

/// Welds that are nearer than this along an axis, in millimetres, are level in it.
const LEVEL: f64 = 1.0;

/// `unit` is the project's, in millimetres.
pub fn number(welds: &mut [Occurrence], structure: &Structure, unit: f64) -> Vec<Sheet> {
    let mut groups = IndexMap::<_, Vec<usize>, FxBuildHasher>::default();
    for (index, owners) in
        welds.par_iter().map(|weld| owners(weld, structure)).collect::<Vec<_>>().into_iter().enumerate()
    {
        groups.entry(owners).or_default().push(index);
    }
    let numberer = Numberer { welds, structure, unit, kinds: kinds_of_weld(welds) };
    let numbered = Vec::from_iter(groups).into_par_iter().map(|((kind, owners), members)| {
        let group = numberer.group(owners, members);
        let mut names: Vec<_> = group.owners.iter().map(|&owner| structure.short_name(owner)).collect();
        names.sort_by_cached_key(|name| natural(name));

        let first = group.welds.iter().map(|&weld| welds[weld].global_id()).min().unwrap_or_default();
        let signature: Vec<_> =
            group.welds.iter().map(|&weld| numberer.kinds[&welds[weld].outcome.number]).collect();
        let mark: Arc<str> = if kind == Kind::Loose { "Other".into() } else { names.join(" + ").into() };
        (
            (kind, natural(&mark), mark),
            (signature, (!group.is_marked).then(|| first.to_owned())),
            (first.to_owned(), group),
        )
    });
    let mut marks = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
    for (mark, signature, group) in numbered.collect::<Vec<_>>() {
        marks.entry(mark).or_default().entry(signature).or_default().push(group);
    }

    let mut unwelded = assemblies_by_mark(structure);
    let (mut sheets, mut taken) =
        (Vec::new(), marks.keys().map(|(.., mark)| mark.clone()).collect::<FxHashSet<_>>());
    let mut plain = FxHashSet::default();
    for ((kind, _, mark), variants) in marks {
        let differs =
            kind == Kind::Assembly && variants.keys().filter(|(_, unmarked)| unmarked.is_none()).count() > 1;
        let mut variants: Vec<_> = variants.into_values().collect();
        variants.sort_by_key(|groups| Reverse(groups.len()));
        let all = unwelded.remove(&mark).filter(|_| kind == Kind::Assembly).unwrap_or(0);
        let unwelded = all.saturating_sub(variants.iter().map(Vec::len).sum());
        let mut numbered = (2..).map(|count| Arc::<str>::from(format!("{mark} ({count})")));
        for mut groups in variants {
            groups.sort_by(|one, other| one.0.cmp(&other.0));
            let name = if plain.insert(mark.clone()) {
                Some(mark.clone())
            } else {
                numbered.find(|name| taken.insert(name.clone()))
            };
            sheets.push(Sheet {
                name: name.unwrap_or_default(),
                mark: mark.clone(),
                groups: groups.into_iter().map(|(_, group)| group).collect(),
                kind,
                differs,
                unwelded,
            });
        }
    }
    for (index, group) in sheets
        .iter()
        .enumerate()
        .flat_map(|(index, sheet)| sheet.groups.iter().map(move |group| (index, group)))
    {
        for (number, &weld) in (1..).zip(&group.welds) {
            welds[weld].site.iter_mut().for_each(|site| (site.sheet, site.number) = (index, number));
        }
    }
    sheets
}

/// The innermost assembly that holds all that a weld joins, or else the outermost of each.
fn owners(weld: &Occurrence, structure: &Structure) -> (Kind, SmallVec<[Id; 2]>) {
    let joined = weld.site.as_ref().map_or(&[][..], |site| &site.parts);
    let parts = if joined.is_empty() { weld.place.record.as_slice() } else { joined };
    let holds_all =
        |assembly: &Id| parts.iter().all(|&part| structure.assemblies(part).any(|own| own == *assembly));
    if let Some(assembly) = parts.first().and_then(|&first| structure.assemblies(first).find(holds_all)) {
        return (Kind::Assembly, [assembly].into_iter().collect());
    }
    let mut outermost: SmallVec<_> =
        joined.iter().map(|&part| structure.assemblies(part).last().unwrap_or(part)).collect();
    outermost.sort_unstable();
    outermost.dedup();
    (if joined.is_empty() { Kind::Loose } else { Kind::Between }, outermost)
}

/// For each outcome, a number that it shares with those that tell a welder the same.
fn kinds_of_weld(welds: &[Occurrence]) -> FxHashMap<usize, usize> {
    let outcomes: FxHashMap<_, _> = welds.iter().map(|weld| (weld.outcome.number, weld.weld())).collect();
    let mut listed: Vec<_> =
        outcomes.into_par_iter().map(|(number, weld)| (format!("{:?}", weld.listing()), number)).collect();
    listed.par_sort_unstable();
    let equal = listed.chunk_by(|one, next| one.0 == next.0).enumerate();
    equal.flat_map(|(kind, all)| all.iter().map(move |(_, number)| (*number, kind))).collect()
}

fn assemblies_by_mark(structure: &Structure) -> FxHashMap<Arc<str>, usize> {
    let mut counts = FxHashMap::default();
    structure
        .model
        .pick(&["IfcElementAssembly"], |assembly| structure.mark(assembly.id))
        .into_iter()
        .for_each(|mark| *counts.entry(mark).or_default() += 1);
    counts
}

struct Numberer<'n> {
    welds: &'n [Occurrence],
    structure: &'n Structure<'n>,
    unit: f64,
    kinds: FxHashMap<usize, usize>,
}

impl Numberer<'_> {
    fn group(&self, owners: SmallVec<[Id; 2]>, members: Vec<usize>) -> Group {
        // Of parts that are alike, the one that puts the welds first is the main one.
        let candidates = self
            .main_parts(&members)
            .into_iter()
            .filter_map(|part| shape::placement(self.structure.model, self.structure.model.get(part)?));
        let orders = candidates.map(|placed| {
            let axes = DAffine3 { translation: placed.translation * self.unit, ..placed }.inverse();
            let order = self.order(&members, axes);
            let key = |&weld: &usize| {
                (
                    self.kinds[&self.welds[weld].outcome.number],
                    self.position(weld, axes).map(|at| at.round().to_array().map(|part| part as i64)),
                )
            };
            (order.iter().map(key).collect::<Vec<_>>(), order, axes)
        });
        let best = orders.min_by(|one, other| one.0.cmp(&other.0)).map(|(_, order, axes)| (order, axes));
        #[cfg_attr(not(feature = "map"), expect(unused_variables))]
        let (welds, axes) =
            best.unwrap_or_else(|| (self.order(&members, DAffine3::IDENTITY), DAffine3::IDENTITY));
        Group {
            is_marked: !owners.is_empty() && owners.iter().all(|&owner| self.structure.mark(owner).is_some()),
            owners,
            welds,
            #[cfg(feature = "map")]
            axes,
        }
    }

    /// The parts that most of these welds join: a member before a plate, and then by mark.
    fn main_parts(&self, members: &[usize]) -> Vec<Id> {
        const ALIKE: usize = 16;
        let mut counts = FxHashMap::<Id, usize>::default();
        members
            .iter()
            .flat_map(|&weld| &self.welds[weld].site)
            .flat_map(|site| &site.parts)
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
            .chunk_by(|one, next| one.0 == next.0)
            .next()
            .unwrap_or_default()
            .iter()
            .take(ALIKE)
            .map(|(.., part)| *part)
            .collect()
    }

    fn position(&self, weld: usize, axes: DAffine3) -> Option<DVec3> {
        Some(axes.transform_point3(self.welds[weld].site.as_ref()?.centre?))
    }

    /// Along the axis in which the welds lie farthest apart, then along the others.
    fn order(&self, members: &[usize], axes: DAffine3) -> Vec<usize> {
        let mut all: Vec<_> = members.iter().map(|&weld| (self.position(weld, axes), weld)).collect();
        // Welds in one place, or in none, go by what they are and then by their names.
        all.sort_by_cached_key(|&(at, weld)| {
            let weld = &self.welds[weld];
            let parts = weld
                .site
                .as_ref()
                .map(|site| site.part_names.iter().cloned().collect::<std::collections::BTreeSet<_>>());
            (at.is_none(), self.kinds[&weld.outcome.number], parts, weld.global_id())
        });
        let mut placed: Vec<_> =
            all.iter().enumerate().filter_map(|(rank, &(at, weld))| Some((at?, rank, weld))).collect();
        let spread =
            shape::bounds(placed.iter().map(|(at, ..)| *at)).map_or(DVec3::ZERO, |(low, high)| high - low);
        let longest = (0..3).find(|&axis| spread[axis] + LEVEL >= spread.max_element()).unwrap_or(0);
        let rest = all[placed.len()..].iter().map(|&(_, weld)| weld);
        sort_level(&mut placed, &[longest, (longest + 1) % 3, (longest + 2) % 3]);
        placed.iter().map(|&(.., weld)| weld).chain(rest).collect()
    }
}

fn sort_level(welds: &mut [(DVec3, usize, usize)], axes: &[usize]) {
    let Some((&axis, others)) = axes.split_first() else {
        return welds.sort_unstable_by_key(|&(_, rank, _)| rank);
    };
    welds.sort_unstable_by(|one, other| one.0[axis].total_cmp(&other.0[axis]));
    welds
        .chunk_by_mut(|one, next| next.0[axis] - one.0[axis] < LEVEL)
        .for_each(|level| sort_level(level, others));
}
