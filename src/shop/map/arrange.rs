//! Lays an assembly down as a shop does, and shortens its long members.

use glam::{DMat3, DVec3};

use super::scene::Scene;
use crate::ifc::shape::bounds;

fn corners(scene: &mut Scene) -> impl Iterator<Item = &mut DVec3> {
    let parts = scene
        .parts
        .iter_mut()
        .flat_map(|part| part.triangles.iter_mut().flatten().chain(part.axis.iter_mut().flatten()));
    parts.chain(scene.welds.iter_mut().flat_map(|weld| &mut weld.lines).flatten())
}

/// Turns the scene by right angles, so that it is longest along x and z is as near to up as can be.
/// What is welded on site stays upright. Says whether it is shortened too.
pub fn arrange(scene: &mut Scene, is_on_site: bool) -> bool {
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
    if is_on_site && up.abs().max_position() == longest {
        let sense = up[longest].signum();
        corners(scene).for_each(|corner| *corner = DVec3::new(-corner.z * sense, corner.y, corner.x * sense));
    }
    is_shortened
}

/// Takes length out of each stretch of x where nothing happens: no corner lies in it, and all that
/// crosses it runs straight along x.
fn shorten(scene: &mut Scene, width: f64) -> bool {
    let mut busy = Vec::new();
    for [a, b, c] in scene.parts.iter().flat_map(|part| &part.triangles) {
        let normal = (b - a).cross(c - a);
        if normal.x.abs() <= 1e-4 * normal.length() + 1e-3 {
            busy.extend([a, b, c].map(|corner| (corner.x, corner.x)));
        } else {
            busy.push((a.x.min(b.x).min(c.x), a.x.max(b.x).max(c.x)));
        }
    }
    busy.extend(scene.welds.iter().flat_map(|weld| &weld.lines).flatten().map(|end| (end.x, end.x)));
    for [from, to] in scene.parts.iter().flat_map(|part| &part.axis) {
        let runs_along_x = (to - from).reject_from_normalized(DVec3::X).length() < 1.0;
        busy.extend(if runs_along_x {
            [(from.x, from.x), (to.x, to.x)]
        } else {
            [(from.x.min(to.x), from.x.max(to.x)); 2]
        });
    }
    busy.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
    let (kept, mut reach) = (1.6 * width.max(100.0), busy.first().map_or(0.0, |first| first.1));
    // Where each gap ends, and how much is taken out up to there.
    let mut cuts = vec![(f64::NEG_INFINITY, 0.0)];
    for (from, to) in busy {
        if from - reach > 1.5 * kept {
            cuts.push((from, cuts[cuts.len() - 1].1 + from - reach - kept));
        }
        reach = reach.max(to);
    }
    corners(scene).for_each(|corner| {
        corner.x -= cuts[cuts.partition_point(|&(end, _)| end <= corner.x).saturating_sub(1)].1
    });
    cuts.len() > 1
}
