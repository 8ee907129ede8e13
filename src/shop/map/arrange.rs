//! Lays an assembly down as a shop does, and shortens its long members.

use glam::{DMat3, DVec3};

use super::scene::Scene;
use crate::ifc::shape::bounds;
use crate::shop::pieces::PieceKind;

fn corners(scene: &mut Scene) -> impl Iterator<Item = &mut DVec3> {
    let parts = scene
        .parts
        .iter_mut()
        .flat_map(|part| part.triangles.iter_mut().flatten().chain(part.axis.iter_mut().flatten()));
    parts.chain(scene.welds.iter_mut().flat_map(|weld| &mut weld.lines).flatten())
}

/// Turns the scene by right angles, so that it is longest along x and z is as near to up as can be.
/// A piece that is no assembly is welded on site, and stays upright. Says whether the scene was shortened too.
pub fn arrange(scene: &mut Scene, kind: PieceKind) -> bool {
    let Some((low, high)) = bounds(corners(scene).map(|corner| *corner)) else { return false };
    let (size, up) = (high - low, scene.up);
    let longest = size.max_position();
    let [one, other] = [1, 2].map(|step| (longest + step) % 3);
    let upright = if up[one].abs() > up[other].abs() + 1e-6 { one } else { other };
    let z = DVec3::AXES[upright] * if up[upright] < -1e-6 { -1.0 } else { 1.0 };
    let x = DVec3::AXES[longest];
    let turn = DMat3::from_cols(x, z.cross(x), z).transpose();
    corners(scene).for_each(|corner| *corner = turn * (*corner - low));
    let is_shortened = shorten(scene, size[one].max(size[other]));
    if kind != PieceKind::Assembly && up.abs().max_position() == longest {
        let sense = up[longest].signum();
        corners(scene).for_each(|corner| *corner = DVec3::new(-corner.z * sense, corner.y, corner.x * sense));
    }
    is_shortened
}

/// Takes length out of each stretch of x where nothing happens: no corner lies in it, and all that
/// crosses it runs straight along x.
fn shorten(scene: &mut Scene, width: f64) -> bool {
    // The ranges of x in which something happens.
    let mut busy = Vec::new();
    for [a, b, c] in scene.parts.iter().flat_map(|part| &part.triangles) {
        let normal = (b - a).cross(c - a);
        if normal.x.abs() <= 1e-4 * normal.length() + 1e-3 {
            busy.extend([a, b, c].map(|corner| corner.x..corner.x));
        } else {
            busy.push(a.x.min(b.x).min(c.x)..a.x.max(b.x).max(c.x));
        }
    }
    busy.extend(scene.welds.iter().flat_map(|weld| &weld.lines).flatten().map(|end| end.x..end.x));
    for [from, to] in scene.parts.iter().flat_map(|part| &part.axis) {
        let runs_along_x = (to - from).reject_from_normalized(DVec3::X).length() < 1.0;
        busy.extend(if runs_along_x {
            vec![from.x..from.x, to.x..to.x]
        } else {
            Vec::from([from.x.min(to.x)..from.x.max(to.x)])
        });
    }
    busy.sort_unstable_by(|one, other| one.start.total_cmp(&other.start));
    let (kept, mut reach) = (1.6 * width.max(100.0), busy.first().map_or(0.0, |first| first.end));
    let (mut cuts, mut taken_out) = (Vec::new(), 0.0);
    for range in busy {
        if range.start - reach > 1.5 * kept {
            taken_out = taken_out + range.start - reach - kept;
            cuts.push(Cut { gap_end: range.start, taken_out });
        }
        reach = reach.max(range.end);
    }
    corners(scene).for_each(|corner| {
        let before = &cuts[..cuts.partition_point(|cut| cut.gap_end <= corner.x)];
        corner.x -= before.last().map_or(0.0, |cut| cut.taken_out);
    });
    !cuts.is_empty()
}

/// One place where a scene is shortened.
struct Cut {
    gap_end: f64,
    /// How much is taken out up to there, by this cut and all before it.
    taken_out: f64,
}
