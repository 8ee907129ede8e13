//! One weld, picked out on the parts that it joins, for the snapshot of a BCF viewpoint.

use glam::{DAffine3, DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::edges::outline;
use super::scene::{Line, Scene, Stage};
use super::view::{Frame, View, Visibility, eyes};
use crate::error::Result;
use crate::finding::Id;
use crate::ifc::shape::{Shapes, bounds};
use crate::migrate::Options;
use crate::render::bcf::{Camera, Picture};
use crate::render::snapshot::{Canvas, Colour, HEIGHT, INK, WIDTH};
use crate::shop::revision::RevisedWeld;
use crate::shop::survey::Survey;

/// A view is laid out on paper. These are the pixels in a millimetre of that.
const PIXELS: f64 = 4.0;
const WELD: Colour = [214, 32, 24];
const HIDDEN_WELD: Colour = [240, 160, 150];

/// Opens the model `input` again, and draws those of its `welds` that have a place and a shape.
pub fn pictures(input: &[u8], options: &Options, welds: &[RevisedWeld]) -> Result<FxHashMap<Id, Picture>> {
    Survey::read_and("", input, options, |_, structure| {
        let Some(structure) = structure else { return Ok(FxHashMap::default()) };
        let shapes = structure.unit.map(|unit| Shapes::of(structure.model, unit));
        let stage = Stage::new(structure, shapes.as_ref(), &|_, make_shape| make_shape());
        let picture = |weld: &RevisedWeld| {
            let scene = stage.scene_of(&weld.located.parts, &[*weld], DAffine3::IDENTITY);
            Some((weld.located.record, draw(&scene, weld.located.camera()?)?))
        };
        Ok(welds.par_iter().filter_map(picture).collect())
    })
}

/// `usual` is the camera that faces the weld's own solid. If its parts hide the weld from there, another is taken.
fn draw(scene: &Scene, usual: Camera) -> Option<Picture> {
    let weld = &scene.welds.first()?.lines;
    let (low, high) = bounds(weld.iter().flatten().copied())?;
    let margin = 0.2 * low.distance(high) + 40.0;
    let framed: Vec<_> = weld
        .iter()
        .flatten()
        .flat_map(|&end| {
            DVec3::AXES.into_iter().flat_map(move |axis| [end - axis * margin, end + axis * margin])
        })
        .collect();
    let (parts, paper) =
        (Vec::from_iter(0..scene.parts.len()), DVec2::new(WIDTH.into(), HEIGHT.into()) / PIXELS);
    let view_from =
        |eye, density| View::new(scene, &parts, eye, &framed, Frame { size: paper, margin: 2.0 }, density);
    let share_seen = |eye: &DVec3| (100.0 * view_from(*eye, 1.5).share_seen(weld)) as u32;
    let facing =
        (usual.eye - usual.target).try_normalize().filter(|eye| eye.z.abs() < 0.99 && share_seen(eye) >= 40);
    let eye = facing.or_else(|| Vec::from_iter(eyes()).into_iter().rev().max_by_key(share_seen))?;

    let (view, mut canvas) = (view_from(eye, PIXELS), Canvas::white()?);
    for (x, y) in (0..HEIGHT).flat_map(|y| (0..WIDTH).map(move |x| (x, y))) {
        if let Some(light) = view.light_at((DVec2::new(x.into(), y.into()) + 0.5) / PIXELS) {
            canvas.set_pixel(x, y, [150.0, 160.0, 172.0].map(|dark: f64| (dark + 80.0 * light) as u8));
        }
    }
    let in_pixels = |lines: &[Line], wanted: Visibility| {
        let stretches = lines
            .iter()
            .flat_map(|&line| view.stretches(line))
            .filter(|stretch| stretch.visibility == wanted);
        stretches.map(|stretch| stretch.ends.map(|end| end * PIXELS)).collect::<Vec<_>>().into_iter()
    };
    let edges: Vec<_> =
        scene.parts.iter().flat_map(outline).filter(|edge| edge.shows(eye)).map(|edge| edge.line).collect();
    canvas.lines(in_pixels(&edges, Visibility::Seen), INK, 1.0);
    canvas.lines(in_pixels(weld, Visibility::Hidden), HIDDEN_WELD, 1.5);
    canvas.lines(in_pixels(weld, Visibility::Seen), WELD, 3.0);
    Some(Picture {
        canvas,
        camera: Camera { eye: usual.target + eye * usual.eye.distance(usual.target), ..usual },
    })
}
