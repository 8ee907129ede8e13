//! Where the parts of a symbol go. The arrow leaves the reference line at the origin.

use indexmap::IndexSet;
use serde::Serialize;

use super::signs;
use super::wording::{self, SideTexts};
use crate::finding::safe;
use crate::render::layout::{Style, Symbols};
use crate::render::words::seams;
use crate::weld::{Detail, Seam, Target, Weld, WeldSide};

/// About the width of a character, at the size of figures and at that of words.
const FIGURE: i32 = 9;
const WORD: i32 = 7;
const LINE: i32 = 14;
/// The distance from the middle of a sign to its sides.
const HALF_SIGN: i32 = 12;
/// The distance from the solid reference line to ISO's dashed one.
const DASHED: i32 = 6;
/// The distance by which AWS shifts the signs of a staggered weld.
const STAGGER: i32 = 14;

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Symbol {
    /// The symbol in words, for those who cannot see it.
    title: String,
    /// The left, top, width and height of the symbol's frame.
    pub frame: [i32; 4],
    pub paths: Vec<SvgPath>,
    pub texts: Vec<SvgText>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
pub struct SvgPath {
    pub class: &'static str,
    pub transform: String,
    pub outline: String,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
pub struct SvgText {
    pub class: &'static str,
    pub x: i32,
    pub y: i32,
    pub text: String,
}

/// Where the sign of one side stands.
#[derive(Clone, Copy)]
struct SignPlace {
    x: i32,
    /// The y of the reference line that it stands on.
    line: i32,
    /// The x at which the second part of its pattern, the spacing, starts.
    second: i32,
    is_below: bool,
}

fn width(text: &str, each: i32) -> i32 {
    text.chars().count() as i32 * each
}

/// By how much the sign of a groove is widened on each side, to hold its root opening.
fn widening(figures: &SideTexts) -> i32 {
    if figures.root_opening.is_empty() { 0 } else { width(&figures.root_opening, WORD) + 1 }
}

impl Symbol {
    pub fn of(weld: &Weld, style: Style) -> Self {
        let is_aws = style.symbols == Symbols::Aws;
        let sides: Vec<_> =
            weld.weld_sides().map(|weld_side| (weld_side, wording::of(weld_side, style))).collect();
        let (tail, signs) = (tail(weld, &sides, style), |weld_side: WeldSide| {
            weld_side.labels().map(|target| signs::of(weld, target))
        });
        let is_staggered = weld.is_true(Target::Staggered) && sides.len() == 2;
        // A symmetrical weld has no dashed line.
        let is_dashed = !is_aws
            && !matches!(&sides[..], [(one, one_texts), (other, other_texts)] if signs(*one)[0].is_some() && signs(*one) == signs(*other) && one_texts == other_texts);
        let widest = |text: fn(&SideTexts) -> &str| {
            sides.iter().map(|(_, figures)| width(text(figures), FIGURE)).max().unwrap_or(0)
        };
        let widening = sides.iter().map(|(_, figures)| widening(figures)).max().unwrap_or(0);
        let x = 42 + widening + widest(|figures| &figures.size).max(10);
        let shift = if is_staggered && is_aws { STAGGER } else { 0 };
        let second = x
            + shift
            + 26
            + widening
            + widest(|figures| &figures.pattern[0])
            + if is_staggered && !is_aws { 22 } else { 0 };
        let end = (second + widest(|figures| &figures.pattern[1]) + 6).max(130);

        let title = sides.iter().flat_map(|(_, figures)| {
            [&figures.size, &figures.inside, &figures.root_opening]
                .into_iter()
                .chain(&figures.stacked)
                .chain(&figures.pattern)
        });

        let title = [seams(weld)]
            .into_iter()
            .chain(title.chain(&tail).cloned())
            .filter(|text| !text.is_empty())
            .map(|text| safe::clipped(&text, 60))
            .collect::<Vec<_>>()
            .join(", ");
        let mut symbol = Self { title, ..Self::default() };
        symbol.lines(weld, end);
        if is_dashed {
            symbol.path("dashed", format!("M10 {DASHED}H{end}"));
        }
        let mut reach = [30, 34];
        for (weld_side, figures) in &sides {
            // The arrow side is below an AWS line, and on the solid line of ISO.
            let is_below = (weld_side.side == 0) == is_aws;
            let place = SignPlace {
                x: x + if is_below { 0 } else { shift },
                line: if is_below && is_dashed { DASHED } else { 0 },
                second,
                is_below,
            };
            let height = symbol.side(weld_side.seam(), signs(*weld_side), figures, place);
            reach[usize::from(is_below)] = reach[usize::from(is_below)].max(height + place.line + 4);
        }
        if is_staggered && !is_aws {
            symbol.path("", format!("M{} -18h14l-14 40h14", second - 22));
        }
        if !tail.is_empty() {
            symbol.path("", format!("M{} -12L{end} 0l12 12", end + 12));
        }
        let half = tail.len() as i32 * LINE / 2;
        (0..)
            .zip(&tail)
            .for_each(|(line, text)| symbol.text("words", end + 15, line * LINE - half + 11, text));
        let right = end + 18 + tail.iter().map(|text| width(text, WORD)).max().unwrap_or(-14);
        let [above, below] = reach.map(|reach| reach.max(half + 2));
        symbol.frame = [-22, -above, right + 22, above + below];
        symbol
    }

    fn lines(&mut self, weld: &Weld, end: i32) {
        self.path("", format!("M-18 32L0 0H{end}"));
        self.path("solid", "M-18 32l3-13 6.500 3.700z".to_owned());
        if weld.details.is_all_round() {
            self.path("all-round", "M-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0".to_owned());
        }
        if weld.details.is_on_site() {
            self.path("solid site", "M0 0v-28l16 5-16 5".to_owned());
        }
    }

    /// Draws one side, and gives how far it reaches from its line.
    fn side(
        &mut self,
        seam: Seam,
        [sign, contour]: [Option<&str>; 2],
        figures: &SideTexts,
        SignPlace { x, line, second, is_below }: SignPlace,
    ) -> i32 {
        let flipped = format!("translate({x} {line}) scale(1 {})", if is_below { -1 } else { 1 });
        // The baseline of a text that is so high and so far from the line.
        let y = |distance: i32, height: i32| if is_below { line + distance + height } else { -distance };
        let widening = widening(figures);
        match sign {
            Some(sign) if widening > 0 => {
                let scale = f64::from(HALF_SIGN + widening) / f64::from(HALF_SIGN);
                self.transformed("widened", format!("{flipped} scale({scale:.2} 1.15)"), sign);
                // These signs have their upright stroke on the left, and open to the right of it.
                let is_lopsided = matches!(
                    seam,
                    Seam::Known(
                        "Bevel"
                            | "Bevel with broad root face"
                            | "J"
                            | "Bevel with fillet"
                            | "Square with fillet"
                    )
                );
                let middle = x - if is_lopsided { (3.0 * scale) as i32 } else { 0 };
                self.text("middle words", middle, y(13, 9), &figures.root_opening);
            }
            Some(sign) => self.transformed("", flipped.clone(), sign),
            None => self.text("middle", x, y(5, 12), "?"),
        }
        self.text("end", x - 17 - widening, y(5, 12), &figures.size);
        self.text("middle words", x, y(3, 10), &figures.inside);
        self.text("", x + 19 + widening, y(5, 12), &figures.pattern[0]);
        self.text("", second, y(5, 12), &figures.pattern[1]);
        let mut reach = if widening > 0 {
            24
        } else if seam.is_groove() {
            19
        } else {
            22
        };
        for text in &figures.stacked {
            self.text("middle words", x, y(reach + 2, 9), text);
            reach += LINE - 1;
        }
        if let Some(contour) = contour {
            let place = if seam.is_fillet() {
                "translate(5 -14) rotate(45)".to_owned()
            } else {
                format!("translate(0 {})", -reach - 6)
            };
            self.transformed("", format!("{flipped} {place}"), contour);
            reach += 10;
        }
        // A fillet's contour lies along its face, and the letter of the finish beyond that.
        if seam.is_fillet() {
            self.text("middle words", x + 15, y(21, 9), figures.finish);
        } else {
            self.text("middle words", x, y(reach + 3, 9), figures.finish);
        }
        reach + if figures.finish.is_empty() { 0 } else { LINE }
    }

    fn path(&mut self, class: &'static str, outline: String) {
        self.paths.push(SvgPath { class, transform: String::new(), outline });
    }

    fn transformed(&mut self, class: &'static str, transform: String, outline: &str) {
        self.paths.push(SvgPath { class, transform, outline: outline.to_owned() });
    }

    fn text(&mut self, class: &'static str, x: i32, y: i32, text: &str) {
        self.texts.extend((!text.is_empty()).then(|| SvgText { class, x, y, text: text.to_owned() }));
    }
}

/// The lines of the tail.
fn tail(weld: &Weld, sides: &[(WeldSide, SideTexts)], style: Style) -> Vec<String> {
    let process =
        [Target::Process, Target::ProcessName].map(|target| style.units.value(weld, target).to_string());
    // AWS names a process by its letters, and ISO by its number.
    let first = usize::from(style.symbols == Symbols::Aws);
    let process = [&process[first], &process[1 - first]]
        .into_iter()
        .find(|text| !text.is_empty())
        .map(|text| safe::clipped(text, 18));
    let reference =
        weld.details.get(Detail::Reference).map(|text| safe::clipped(&text.datum.to_string(), 40));
    let mut tail: IndexSet<_> = process.into_iter().chain(reference).collect();
    for ((_, own), name) in sides.iter().zip(["arrow side", "other side"]) {
        let is_shared = |text: &String| sides.iter().all(|(_, other)| other.tail.contains(text));
        tail.extend(
            own.tail
                .iter()
                .map(|text| if is_shared(text) { text.clone() } else { format!("{name}: {text}") }),
        );
    }
    Vec::from_iter(tail)
}
