//! The assemblies, parts and welds of a CIS/2 file.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{Cis2Record, File};
use super::geometry::Segment;
use super::properties::{self, Property};
use super::units::{ContextUnits, MeasureWithUnit, Unit};
use crate::error::Result;
use crate::finding::{Finding, Id, Place, sentences};
use crate::limits::{PLACEMENT_DEPTH, REFERENCE_DEPTH};

/// A complex joint system may hold others many times over. No real joint has so many.
const MOST_SYSTEMS_IN_A_JOINT: usize = 10_000;

pub struct WeldModel<'f> {
    pub project_name: String,
    pub elements: Vec<FrameItem<'f>>,
    /// The pairs of located parts that each located joint system joins.
    pub joined_parts: FxHashMap<Id, Vec<[Id; 2]>>,
    pub findings: Vec<Finding>,
}

/// What becomes one IFC element.
pub struct FrameItem<'f> {
    pub role: ItemRole,
    /// The located item, or the welded system that nothing locates.
    pub source: Id,
    pub line: u64,
    pub name: Cow<'f, str>,
    pub description: Option<Cow<'f, str>>,
    pub mark: Option<Cow<'f, str>>,
    /// The located assembly that holds the item.
    pub assembly: Option<Id>,
    pub placement: Option<DAffine3>,
    /// The identifier of the item's `managed_data_item`.
    pub managed_id: Option<Cow<'f, str>>,
    pub item_number: i64,
}

pub enum ItemRole {
    Assembly,
    /// A straight prismatic part runs along its x axis, for its `length` in millimetres.
    Part {
        ifc_entity: &'static str,
        length: Option<f64>,
    },
    /// `turn` counts the welded systems of one located joint system from 0.
    Weld {
        system: Arc<WeldedSystem>,
        turn: usize,
    },
}

pub struct WeldedSystem {
    pub source: Id,
    pub line: u64,
    pub description: Option<String>,
    pub properties: Vec<Property>,
    pub shape: SystemShape,
}

#[derive(Debug)]
pub enum SystemShape {
    Path(Vec<Segment>),
    Point(DVec3),
    /// The weld has a curve or surface that is not read, and stands as a point at its place.
    Unread,
}

pub fn read<'f>(file: &'f File<'f>) -> Result<WeldModel<'f>> {
    let [contexts, structures, projects, assemblies, parts, joints, part_joints, welded, managed] =
        file.all([
            "global_unit_assigned_context",
            "structure",
            "project",
            "located_assembly",
            "located_part",
            "located_joint_system",
            "located_part_joint",
            "joint_system_welded",
            "managed_data_item",
        ]);
    let reader = ItemReader { units: ContextUnits::of(&contexts)?, managed_ids: managed_ids(&managed) };
    let mut elements = each(&assemblies, |assembly| reader.assembly(assembly))?;
    elements.extend(each(&parts, |part| reader.part(part))?);
    let mut welds: Vec<_> = reader.located_welds(&joints)?;
    let located: FxHashSet<Id> =
        welds.iter().filter_map(FrameItem::system).map(|system| system.source).collect();
    let unlocated: Vec<_> = welded.into_iter().filter(|system| !located.contains(&system.id)).collect();
    welds.extend(each(&unlocated, |system| {
        let role = ItemRole::Weld { system: reader.welded_system(system, &[])?.into(), turn: 0 };
        Ok(reader.element(system, role))
    })?);
    let findings = welds.iter().filter(|weld| weld.placement.is_some()).filter_map(unread_shape).collect();
    elements.append(&mut welds);
    let name_of = |items: &[Cis2Record]| {
        items.iter().filter_map(|item| item.label("item_name")).min().map(Cow::into_owned)
    };
    let project_name =
        name_of(&projects).or_else(|| name_of(&structures)).unwrap_or_else(|| "Weld model".to_owned());
    Ok(WeldModel { project_name, elements, joined_parts: joined_parts(&part_joints)?, findings })
}

/// Reads on all cores, and fails with the first error in file order.
fn each<'f, T: Send>(
    instances: &[Cis2Record<'f>],
    read: impl Fn(&Cis2Record<'f>) -> Result<T> + Sync + Send,
) -> Result<Vec<T>> {
    instances.par_iter().map(read).collect::<Vec<_>>().into_iter().collect()
}

fn managed_ids<'f>(managed: &[Cis2Record<'f>]) -> FxHashMap<Id, Cow<'f, str>> {
    let mut all: Vec<_> = managed
        .par_iter()
        .filter_map(|item| Some((item.get("data_item").id()?, item.label("instance_id")?)))
        .collect();
    // Of several identifiers for one item the least counts, so that the order of records does not.
    all.par_sort_unstable_by(|one, other| other.cmp(one));
    all.into_iter().collect()
}

fn joined_parts(part_joints: &[Cis2Record]) -> Result<FxHashMap<Id, Vec<[Id; 2]>>> {
    let read = each(part_joints, |joint| {
        let parts = joint.follow_all("logically_joined_parts")?;
        let pairs: Vec<_> = parts.windows(2).map(|pair| [pair[0].id, pair[1].id]).collect();
        Ok((joint.follow_all("required_joints")?.iter().map(|system| system.id).collect::<Vec<_>>(), pairs))
    })?;
    let mut joined = FxHashMap::<Id, Vec<_>>::default();
    for (systems, pairs) in read {
        systems.into_iter().for_each(|system| joined.entry(system).or_default().extend(&pairs));
    }
    Ok(joined)
}

fn unread_shape(weld: &FrameItem) -> Option<Finding> {
    let system = weld.system().filter(|system| matches!(system.shape, SystemShape::Unread))?;
    let fact = sentences::value_dropped_weld_shape(&weld.name.to_string());
    Some(Finding::new(Place::new(None, Some(system.line)), fact))
}

impl FrameItem<'_> {
    pub fn system(&self) -> Option<&Arc<WeldedSystem>> {
        if let ItemRole::Weld { system, .. } = &self.role { Some(system) } else { None }
    }
}

struct ItemReader<'f> {
    units: ContextUnits,
    managed_ids: FxHashMap<Id, Cow<'f, str>>,
}

impl<'f> ItemReader<'f> {
    fn element(&self, item: &Cis2Record<'f>, role: ItemRole) -> FrameItem<'f> {
        FrameItem {
            role,
            source: item.id,
            line: item.line(),
            name: item.label("item_name").unwrap_or_default(),
            description: item.label("item_description"),
            mark: None,
            assembly: None,
            placement: None,
            managed_id: self.managed_ids.get(&item.id).cloned(),
            item_number: item.get("item_number").number().unwrap_or_default() as i64,
        }
    }

    fn located(&self, item: &Cis2Record<'f>, role: ItemRole) -> Result<FrameItem<'f>> {
        Ok(FrameItem {
            placement: Some(self.units.placement(item)?),
            assembly: item.optional("parent_assembly", "located_assembly")?.map(|assembly| assembly.id),
            ..self.element(item, role)
        })
    }

    fn assembly(&self, assembly: &Cis2Record<'f>) -> Result<FrameItem<'f>> {
        let parent = |child: &Cis2Record<'f>| match child.get("parent_structure") {
            unset if unset.is_null() => Ok(None),
            parent => Ok(Some(child.follow(parent)?).filter(|parent| parent.is_a("located_assembly"))),
        };
        let mut outermost: Result<_> = parent(assembly);
        let holder = outermost.clone()?.map(|holder| holder.id);
        for _ in 0..PLACEMENT_DEPTH {
            let Some(outer) = outermost? else {
                let described = assembly.optional("descriptive_assembly", "assembly")?;
                let mark = assembly.label("assembly_mark").or_else(|| described?.label("item_name"));
                return Ok(FrameItem {
                    mark,
                    assembly: holder,
                    ..self.located(assembly, ItemRole::Assembly)?
                });
            };
            outermost = parent(&outer);
        }
        Err(assembly.error("is part of itself, through a circle of assemblies"))
    }

    fn part(&self, located: &Cis2Record<'f>) -> Result<FrameItem<'f>> {
        let part = located.required("descriptive_part", "part")?;
        let is_straight = !part.is_a("part_prismatic_simple_curved");
        let length = match part
            .optional("cut_length", "measure_with_unit")?
            .filter(|_| is_straight)
            .as_ref()
            .map(MeasureWithUnit::read)
            .transpose()?
        {
            Some(MeasureWithUnit { number, unit: Unit::Length(size) }) => {
                Some(number * size).filter(|length| (1e-6..1e14).contains(length))
            }
            _ => None,
        };
        let ifc_entity = match () {
            () if part.is_a("part_prismatic") => "IFCMEMBER",
            () if part.is_a("part_sheet") => "IFCPLATE",
            () => "IFCBUILDINGELEMENTPROXY",
        };
        let mark = located.label("piece_mark").or_else(|| part.label("item_name"));
        Ok(FrameItem { mark, ..self.located(located, ItemRole::Part { ifc_entity, length })? })
    }

    /// Each joint system is read once, however often it is located.
    fn located_welds(&self, joints: &[Cis2Record<'f>]) -> Result<Vec<FrameItem<'f>>> {
        let described = each(joints, |joint| joint.required("descriptive_joint_system", "joint_system"))?;
        let mut seen = FxHashSet::default();
        let distinct: Vec<_> = described.iter().filter(|system| seen.insert(system.id)).cloned().collect();
        let read = each(&distinct, |system| {
            let mut welded = Vec::new();
            self.collect_welded(system, &mut Vec::new(), &mut 0, &mut welded).map(|()| (system.id, welded))
        })?;
        let welded: FxHashMap<Id, Vec<Arc<WeldedSystem>>> = read.into_iter().collect();
        let welds = each(joints, |joint| {
            let systems = joint
                .get("descriptive_joint_system")
                .id()
                .and_then(|id| welded.get(&id))
                .into_iter()
                .flatten();
            systems
                .enumerate()
                .map(|(turn, system)| self.located(joint, ItemRole::Weld { system: system.clone(), turn }))
                .collect::<Result<Vec<_>>>()
        })?;
        Ok(welds.into_iter().flatten().collect())
    }

    /// Adds the welded systems that `system` is or holds. `complexes` are those that hold it, innermost first.
    fn collect_welded(
        &self,
        system: &Cis2Record<'f>,
        complexes: &mut Vec<Cis2Record<'f>>,
        visited: &mut usize,
        welded: &mut Vec<Arc<WeldedSystem>>,
    ) -> Result<()> {
        *visited += 1;
        if complexes.iter().any(|outer| outer.id == system.id) {
            return Err(system.error("is part of itself, through a circle of joint systems"));
        } else if complexes.len() > REFERENCE_DEPTH || *visited > MOST_SYSTEMS_IN_A_JOINT {
            return Err(system.error("is in more joint systems than any joint can have"));
        }
        if system.is_a("joint_system_welded") {
            welded.push(self.welded_system(system, complexes)?.into());
        }
        for inner in system.follow_all("systems")? {
            complexes.insert(0, system.clone());
            self.collect_welded(&inner, complexes, visited, welded)?;
            complexes.remove(0);
        }
        Ok(())
    }

    fn welded_system(&self, system: &Cis2Record<'f>, complexes: &[Cis2Record<'f>]) -> Result<WeldedSystem> {
        let shape = if system.is_a("joint_system_welded_linear") {
            self.units
                .path(&system.follow(system.get("weld_path"))?)?
                .map_or(SystemShape::Unread, SystemShape::Path)
        } else if system.is_a("joint_system_welded_point") {
            match system.follow(system.get("weld_position"))? {
                point if point.is_a("cartesian_point") => SystemShape::Point(self.units.point(&point)?),
                _ => SystemShape::Unread,
            }
        } else if system.is_a("joint_system_welded_surface") || system.is_a("joint_system_welded_with_shape")
        {
            SystemShape::Unread
        } else {
            SystemShape::Point(DVec3::ZERO)
        };
        Ok(WeldedSystem {
            source: system.id,
            line: system.line(),
            description: system.label("item_description").map(Cow::into_owned),
            properties: properties::of_system(system, complexes)?,
            shape,
        })
    }
}
