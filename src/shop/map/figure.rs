//! The figures of one sheet. Each weld has its balloon in one of them, where it is seen best.

use std::collections::BTreeSet;
use std::fmt::Write;

use glam::{DVec2, DVec3};
use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;
use serde::Serialize;

use super::callouts::{Callout, Room};
use super::edges::{DrawnEdge, outline};
use super::scene::{Scene, ScenePart};
use super::view::{Frame, LineStretch, View, Visibility, eyes};
use crate::finding::safe;
use crate::ifc::shape::bounds;
use crate::shop::nearby::Nearby;

/// The frames of a figure that takes the whole width of a sheet, and of one that takes half. Each has a margin with
/// room for all its balloons.
const WHOLE: Frame = Frame { size: DVec2::new(186.0, 104.0), margin: 9.0 };
const HALF: Frame = Frame { size: DVec2::new(92.0, 104.0), margin: 9.0 };
/// The most balloons in a figure of each size.
const IN_WHOLE: usize = 24;
const IN_HALF: usize = 8;
const MARKS: usize = 16;
/// A close-up shows the parts that its welds join, and so many of the nearest parts. To draw all parts in
/// each would take a time that grows with the square of the welds.
const BYSTANDERS: usize = 48;

#[derive(Serialize)]
pub struct Figure {
    size: [f64; 2],
    caption: &'static str,
    /// The SVG path of the parts. The next two fields have those of the welds.
    parts: String,
    welds: String,
    hidden_welds: String,
    balloons: Vec<Tag>,
    marks: Vec<Tag>,
}

#[derive(Serialize)]
struct Tag {
    text: String,
    /// The index of the weld or part that this belongs to.
    index: usize,
    centre: [f64; 2],
    half: [f64; 2],
    anchor: [f64; 2],
    is_hidden: bool,
}

impl Figure {
    /// The indices of the welds that have a balloon here.
    pub fn welds(&self) -> impl Iterator<Item = usize> {
        self.balloons.iter().map(|tag| tag.index)
    }
}

/// An assembly with more welds than a figure holds gets close-ups, of welds with neighbouring numbers.
pub fn figures(scene: &Scene) -> Vec<Figure> {
    let edges: Vec<Vec<DrawnEdge>> = scene.parts.par_iter().map(outline).collect();
    let shaped: Vec<_> = (0..scene.welds.len()).filter(|&weld| !scene.welds[weld].lines.is_empty()).collect();
    let ends = |welds: &[usize]| {
        welds.iter().flat_map(|&weld| &scene.welds[weld].lines).flatten().copied().collect::<Vec<_>>()
    };
    let corners = scene.parts.iter().flat_map(ScenePart::corners);
    let all: Vec<_> = corners.chain(ends(&shaped)).collect();
    let whole = Drawing {
        scene,
        edges: &edges,
        parts: &Vec::from_iter(0..scene.parts.len()),
        framed: &all,
        welds: &shaped,
    };
    if shaped.len() <= IN_WHOLE {
        return if all.is_empty() { Vec::new() } else { whole.figures() };
    }
    let overview = eyes()
        .take(1)
        .map(|eye| whole.figure(eye, WHOLE, &[], "The whole. The figures that follow are close-ups."));

    let mut nearby = Nearby::new(BYSTANDERS);
    for (index, part) in scene.parts.iter().enumerate() {
        bounds(part.corners()).into_iter().for_each(|(low, high)| nearby.add(low.midpoint(high), index));
    }
    let nearby = nearby.build();
    let close_ups =
        shaped.par_chunks(shaped.len().div_ceil(shaped.len().div_ceil(IN_WHOLE))).flat_map_iter(|welds| {
            let ends = ends(welds);
            let (low, high) = bounds(ends.iter().copied()).unwrap_or_default();
            let pad = 0.05 * low.distance(high) + 60.0;
            let around = |&end: &DVec3| {
                DVec3::AXES.into_iter().flat_map(move |axis| [end - axis * pad, end + axis * pad])
            };
            let bystanders =
                nearby.within(low.midpoint(high), f64::INFINITY).take(BYSTANDERS).map(|(part, _)| part);
            let parts: BTreeSet<_> = welds
                .iter()
                .flat_map(|&weld| scene.welds[weld].parts.iter().copied())
                .chain(bystanders)
                .collect();
            let (parts, framed) = (Vec::from_iter(parts), Vec::from_iter(ends.iter().flat_map(around)));
            Drawing { scene, edges: &edges, parts: &parts, framed: &framed, welds }.figures()
        });
    overview.chain(close_ups.collect::<Vec<_>>()).collect()
}

struct Drawing<'d> {
    scene: &'d Scene,
    /// The edges of each part of the scene.
    edges: &'d [Vec<DrawnEdge>],
    /// The indices of the parts that are drawn.
    parts: &'d [usize],
    /// The points that must be on the paper.
    framed: &'d [DVec3],
    /// The indices of the welds that are drawn.
    welds: &'d [usize],
}

impl Drawing<'_> {
    /// One view, or two where that shows welds that the first hides.
    fn figures(&self) -> Vec<Figure> {
        let sights: Vec<_> = eyes().map(|eye| (eye, self.seen(eye))).collect();
        // Of equals the first is taken, and a view from below must be clearly better.
        let best = |welds: &[usize]| {
            let score = |(eye, seen): &&(DVec3, Vec<f64>)| {
                (welds.iter().map(|&at| seen[at].sqrt()).sum::<f64>() * (100.0 + 15.0 * eye.z)) as u64
            };
            sights.iter().rev().max_by_key(score).unwrap_or(&sights[0])
        };
        let places: Vec<_> = (0..self.welds.len()).collect();
        let (front, seen) = best(&places);
        let (back, seen_behind) =
            best(&places.iter().copied().filter(|&at| seen[at] < 0.3).collect::<Vec<_>>());
        let (second, first): (Vec<_>, Vec<_>) =
            places.into_iter().partition(|&at| seen[at] < 0.3 && seen_behind[at] > seen[at] + 0.2);
        let frame = if !second.is_empty() && first.len().max(second.len()) <= IN_HALF { HALF } else { WHOLE };
        let figure = |eye: DVec3, places: Vec<usize>, captions: [&'static str; 2]| {
            self.figure(
                eye,
                frame,
                &places.iter().map(|&at| self.welds[at]).collect::<Vec<_>>(),
                captions[usize::from(eye.z < 0.0)],
            )
        };
        let second = (!second.is_empty())
            .then(|| figure(*back, second, ["Another corner, from above", "Another corner, from below"]));
        [figure(*front, first, ["From above", "From below"])].into_iter().chain(second).collect()
    }

    /// With no parts nothing is hidden, and a coarse raster will do.
    fn view(&self, eye: DVec3, frame: Frame, density: f64) -> View {
        View::new(
            self.scene,
            self.parts,
            eye,
            self.framed,
            frame,
            if self.scene.parts.is_empty() { 0.1 } else { density },
        )
    }

    /// The share of each weld that is seen from there.
    fn seen(&self, eye: DVec3) -> Vec<f64> {
        let view = self.view(eye, WHOLE, 2.0);
        self.welds.iter().map(|&weld| view.share_seen(&self.scene.welds[weld].lines)).collect()
    }

    fn figure(&self, eye: DVec3, frame: Frame, numbered: &[usize], caption: &'static str) -> Figure {
        let view = self.view(eye, frame, 5.0);
        let outline = self
            .parts
            .iter()
            .flat_map(|&part| &self.edges[part])
            .filter(|edge| edge.shows(eye))
            .flat_map(|edge| view.stretches(edge.line));
        let of_weld = |weld: usize| {
            self.scene.welds[weld].lines.iter().flat_map(|&line| view.stretches(line)).collect::<Vec<_>>()
        };
        let welds: IndexMap<_, _> = self.welds.iter().map(|&weld| (weld, of_weld(weld))).collect();
        let mut anchors: Vec<Anchor> = Vec::new();
        for &weld in numbered {
            anchors.extend(anchor(weld, &welds[&weld], &anchors));
        }
        let mut room = Room::new(
            &view,
            welds.values().flatten().map(|stretch| stretch.ends),
            anchors.iter().map(|anchor| anchor.at).collect(),
        );
        let balloon = |&Anchor { weld, at, visibility }: &Anchor| {
            let text = self.scene.welds[weld].number.to_string();
            Some(tag(
                room.place(at, DVec2::splat(if text.len() < 3 { 2.9 } else { 3.5 }))?,
                text,
                weld,
                visibility,
            ))
        };
        let balloons = anchors.iter().filter_map(balloon).collect();
        let mark = |(part, at): (usize, DVec2)| {
            let text = safe::clipped(&self.scene.parts[part].mark, 16);
            Some(tag(
                room.place(at, DVec2::new(0.9 * text.chars().count() as f64 + 0.6, 1.8))?,
                text,
                part,
                Visibility::Seen,
            ))
        };
        let marks = self.marked_parts(&view).into_iter().filter_map(mark).collect();
        let of_welds = |visibility| path(welds.values().flatten().copied(), visibility);
        Figure {
            size: view.size.to_array(),
            caption,
            parts: path(outline, Visibility::Seen),
            welds: of_welds(Visibility::Seen),
            hidden_welds: of_welds(Visibility::Hidden),
            balloons,
            marks,
        }
    }

    /// For each mark, the part of which most is seen, and a place well inside that.
    fn marked_parts(&self, view: &View) -> Vec<(usize, DVec2)> {
        let mut places = IndexMap::<usize, Vec<DVec2>>::new();
        for at in (0..view.size.y as u32)
            .flat_map(|y| (0..view.size.x as u32).map(move |x| DVec2::new(x.into(), y.into())))
        {
            view.part_at(at).into_iter().for_each(|part| places.entry(part).or_default().push(at));
        }
        for &part in self.parts {
            let stretches = self.scene.parts[part].axis.iter().flat_map(|&line| view.stretches(line));
            places.extend(
                stretches
                    .take(1)
                    .map(|LineStretch { ends: [from, to], .. }| (part, vec![from.lerp(to, 0.35)])),
            );
        }
        places.sort_by_key(|_, places| std::cmp::Reverse(places.len()));
        let mut marks = IndexSet::new();
        let inside = |(part, places): (usize, Vec<DVec2>)| {
            let middle = places.iter().sum::<DVec2>() / places.len() as f64;
            let depth = |at: DVec2| {
                (1..3)
                    .take_while(|&step| {
                        DVec2::AXES.iter().all(|axis| {
                            [-1.0, 1.0]
                                .iter()
                                .all(|sign| view.part_at(at + axis * sign * f64::from(step)) == Some(part))
                        })
                    })
                    .count()
            };
            Some((
                part,
                places
                    .into_iter()
                    .min_by_key(|&at| (std::cmp::Reverse(depth(at)), at.distance(middle) as u32))?,
            ))
        };
        places
            .into_iter()
            .filter(|(part, _)| marks.insert(&self.scene.parts[*part].mark))
            .take(MARKS)
            .filter_map(inside)
            .collect()
    }
}

/// The point of a weld that its balloon's leader goes to.
#[derive(Clone, Copy)]
struct Anchor {
    /// The index of the weld in the scene.
    weld: usize,
    at: DVec2,
    visibility: Visibility,
}

/// Finds a point on a long stretch of the weld, seen if any is, and clear of the other welds' points.
fn anchor(weld: usize, stretches: &[LineStretch], taken: &[Anchor]) -> Option<Anchor> {
    let candidates = stretches.iter().flat_map(|&LineStretch { ends: [from, to], visibility }| {
        [0.5, 0.3, 0.7]
            .map(|share| (Anchor { weld, at: from.lerp(to, share), visibility }, from.distance(to)))
    });
    let clearance = |at: DVec2| taken.iter().map(|other| other.at.distance(at)).fold(2.5, f64::min);
    let score = |(anchor, length): &(Anchor, f64)| {
        let weight = if anchor.visibility == Visibility::Seen { 400.0 } else { 40.0 };
        (length.min(8.0) * weight * (0.5 + clearance(anchor.at))) as u64
    };
    candidates.rev().max_by_key(score).map(|(anchor, _)| anchor)
}

fn tenths(point: DVec2) -> [f64; 2] {
    point.to_array().map(|part| (part * 10.0).round() / 10.0)
}

fn tag(label: Callout, text: String, index: usize, visibility: Visibility) -> Tag {
    Tag {
        text,
        index,
        centre: tenths(label.centre),
        half: tenths(label.half),
        anchor: tenths(label.anchor),
        is_hidden: visibility == Visibility::Hidden,
    }
}

/// The SVG path of the stretches that have the `wanted` visibility, each once.
fn path(stretches: impl Iterator<Item = LineStretch>, wanted: Visibility) -> String {
    let ends = |line: [DVec2; 2]| {
        let [from, to] = line.map(|end| (end * 20.0).round().to_array().map(|part| part as i32));
        [from.min(to), from.max(to)]
    };
    let lines: IndexSet<_> =
        stretches.filter(|stretch| stretch.visibility == wanted).map(|stretch| ends(stretch.ends)).collect();
    lines.into_iter().fold(String::new(), |mut path, [from, to]| {
        let [x, y, right, down] =
            [from[0], from[1], to[0] - from[0], to[1] - from[1]].map(|part| f64::from(part) / 20.0);
        let _ = write!(path, "M{x} {y}l{right} {down}");
        path
    })
}
