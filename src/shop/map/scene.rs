//! What a sheet of the weld map shows: the parts and the welds of its first assembly.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::finding::Id;
use crate::ifc::shape::mesh::{Mesher, Triangle};
use crate::ifc::shape::{self, Shapes};
use crate::shop::pieces::{Piece, PieceKind};
use crate::shop::revision::RevisedWeld;
use crate::shop::structure::Structure;

pub type Line = [DVec3; 2];
type Guard<'g> = &'g (dyn Fn(u64, &mut dyn FnMut()) + Sync);

/// The millimetres from the middle of the cross that stands for a point to its ends.
const CROSS: f64 = 12.0;

/// What is in an assembly, but would only hide its welds.
const NOT_DRAWN: [&str; 5] =
    ["IfcFastener", "IfcMechanicalFastener", "IfcCovering", "IfcFeatureElement", "IfcReinforcingElement"];

/// The parts and welds to draw, in the axes of the main part and in millimetres.
#[derive(Default)]
pub struct Scene {
    pub parts: Vec<ScenePart>,
    /// The names of the parts that have no triangles.
    pub missing: Vec<Arc<str>>,
    /// The welds stand in the order of their numbers.
    pub welds: Vec<SceneWeld>,
    /// The direction of the world's vertical.
    pub up: DVec3,
}

pub struct ScenePart {
    pub mark: Arc<str>,
    pub triangles: Vec<Triangle>,
    /// A part that has no solid, as in a weld model, is drawn as its axis.
    pub axis: Vec<Line>,
}

impl ScenePart {
    pub fn corners(&self) -> impl Iterator<Item = DVec3> {
        self.triangles.iter().flatten().chain(self.axis.iter().flatten()).copied()
    }
}

pub struct SceneWeld {
    pub number: u32,
    /// The weld's edges, or its path. A weld with no shape has no lines.
    pub lines: Vec<Line>,
    /// The indices of the parts that it joins.
    pub parts: Vec<usize>,
}

pub struct Stage<'l> {
    structure: &'l Structure<'l>,
    shapes: Option<&'l Shapes<'l>>,
    mesher: Option<Mesher<'l>>,
    guard: Guard<'l>,
    parts: FxHashMap<Id, Vec<Id>>,
}

impl<'l> Stage<'l> {
    pub fn new(structure: &'l Structure<'l>, shapes: Option<&'l Shapes<'l>>, guard: Guard<'l>) -> Self {
        let mut parts = FxHashMap::<_, Vec<_>>::default();
        structure.parts().for_each(|(part, whole)| parts.entry(whole).or_default().push(part));
        parts.values_mut().for_each(|parts| parts.sort_unstable());
        Self { structure, shapes, mesher: shapes.map(Mesher::new), guard, parts }
    }

    /// A piece with all its parts, and these `welds` of it.
    pub fn scene(&self, piece: &Piece, welds: &[RevisedWeld]) -> Scene {
        self.scene_of(&self.members(piece, welds), welds, piece.axes)
    }

    /// The scene of these parts and welds. `axes` takes them from the world's axes to the scene's.
    pub fn scene_of(&self, parts: &[Id], welds: &[RevisedWeld], axes: DAffine3) -> Scene {
        let (mut scene, mut places) =
            (Scene { up: axes.transform_vector3(DVec3::Z), ..Scene::default() }, FxHashMap::default());
        let meshes: Vec<_> = parts.par_iter().map(|&part| self.mesh(part)).collect();
        for (&part, mesh) in parts.iter().zip(meshes) {
            let axis = if mesh.is_none() { self.axis(part).unwrap_or_default() } else { Vec::new() };
            if mesh.is_none() && axis.is_empty() {
                scene.missing.push(self.structure.label(part));
                continue;
            }
            let (triangles, axis) = (
                mesh.unwrap_or_default(),
                axis.iter().map(|line| line.map(|end| axes.transform_point3(end))),
            );
            places.insert(part, scene.parts.len());
            let triangles =
                triangles.into_iter().map(|corners| corners.map(|corner| axes.transform_point3(corner)));
            scene.parts.push(ScenePart {
                mark: self.structure.short_name(part),
                triangles: triangles.collect(),
                axis: axis.collect(),
            });
        }
        let weld = |weld: &RevisedWeld| {
            let lines =
                self.shapes.and_then(|shapes| self.lines(shapes, weld.located.record)).into_iter().flatten();
            let lines = lines.map(|line| line.map(|end| axes.transform_point3(end)));
            SceneWeld {
                number: weld.merged.label.number.joint,
                lines: lines.filter(|line| line.iter().all(|end| end.is_finite())).collect(),
                parts: weld.located.parts.iter().filter_map(|part| places.get(part)).copied().collect(),
            }
        };
        scene.welds = welds.iter().map(weld).collect();
        scene
    }

    fn mesh(&self, part: Id) -> Option<Vec<Triangle>> {
        let (mesher, mut triangles) = (self.mesher.as_ref()?, None);
        (self.guard)(part.0, &mut || triangles = mesher.mesh(part));
        triangles
    }

    /// The axis of a part, in the world's axes and in millimetres.
    fn axis(&self, part: Id) -> Option<Vec<Line>> {
        let (shapes, record) = (self.shapes?, self.structure.model.get(part)?);
        Some(in_world(shapes, shape::placement(shapes.model, record)?, shapes.path(record)?.lines))
    }

    /// The parts that the welds join, and the others of their assembly.
    fn members(&self, piece: &Piece, welds: &[RevisedWeld]) -> Vec<Id> {
        let (model, mut next) = (self.structure.model, 0);
        let mut inside: IndexSet<Id> =
            piece.owners.iter().copied().filter(|_| piece.kind == PieceKind::Assembly).collect();
        while let Some(&whole) = inside.get_index(next) {
            inside.extend(self.parts.get(&whole).into_iter().flatten());
            next += 1;
        }
        inside
            .retain(|&id| model.get(id).is_some_and(|part| !NOT_DRAWN.iter().any(|class| part.is_a(class))));
        inside.extend(welds.iter().flat_map(|weld| &weld.located.parts));
        let is_only_a_whole = |id: &Id| {
            self.parts.contains_key(id)
                && model.get(*id).is_some_and(|whole| {
                    whole.is("IfcElementAssembly") && whole.get("Representation").is_null()
                })
        };
        inside.into_iter().filter(|id| !is_only_a_whole(id)).collect()
    }

    /// The lines of a weld, in the world's axes and in millimetres.
    fn lines(&self, shapes: &Shapes, weld: Id) -> Option<Vec<Line>> {
        let record = shapes.model.get(weld)?;
        let sides = |ring: &[DVec3]| {
            ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to]).collect::<Vec<_>>()
        };
        let edges = shapes.solid(record).map(|solid| {
            solid.lines().map(|line| line.map(|end| end / shapes.millimetres_per_unit)).collect()
        });
        let placed = shape::placement(shapes.model, record);
        if let Some((lines, placed)) = edges.or_else(|| Some(shapes.path(record)?.lines)).zip(placed) {
            return Some(in_world(shapes, placed, lines));
        }
        let of_mesh = self.mesh(weld).map(|mesh| mesh.iter().flat_map(|corners| sides(corners)).collect());
        // A weld that is only a point is drawn as a small cross.
        let cross = DVec3::AXES.map(|axis| {
            [axis * -CROSS / shapes.millimetres_per_unit, axis * CROSS / shapes.millimetres_per_unit]
        });
        of_mesh.or_else(|| Some(in_world(shapes, placed.filter(|_| shapes.is_point(record))?, cross.into())))
    }
}

/// Takes lines from a product's own axes and unit to the world's axes and millimetres.
fn in_world(shapes: &Shapes, placed: DAffine3, lines: Vec<Line>) -> Vec<Line> {
    lines
        .into_iter()
        .map(|line| line.map(|end| placed.transform_point3(end) * shapes.millimetres_per_unit))
        .collect()
}
