//! The figures and words of a symbol. What is open ends in `?`.

use indexmap::IndexSet;

use super::signs;
use crate::finding::safe;
use crate::render::layout::{Style, Symbols};
use crate::render::words::Measured;
use crate::weld::{Detail, Dimension, Field, Seam, Size, Target, WeldSide};

/// How closely a throat and a leg must fit a right angle, for one of them to say both.
const RIGHT_ANGLE: f64 = 0.02;

/// What stands by the sign of one side.
#[derive(Debug, Default, PartialEq)]
pub struct SideTexts {
    pub size: String,
    /// The text inside the sign of a plug or slot weld.
    pub inside: String,
    /// The root opening, which stands inside the sign of a groove weld.
    pub root_opening: String,
    /// The texts beyond the sign, such as an angle or a count. The one nearest to the line comes first.
    pub stacked: Vec<String>,
    /// The letter of the finish, which stands beyond the contour.
    pub finish: &'static str,
    /// The two texts after the sign, on either side of ISO's sign for a staggered weld.
    pub pattern: [String; 2],
    /// What has no place by the sign.
    pub tail: Vec<String>,
}

struct Wording<'w> {
    weld_side: WeldSide<'w>,
    style: Style,
    is_aws: bool,
    figures: SideTexts,
}

pub fn of(weld_side: WeldSide, style: Style) -> SideTexts {
    let mut wording =
        Wording { weld_side, style, is_aws: style.symbols == Symbols::Aws, figures: SideTexts::default() };
    if !weld_side.seam().is_backing() {
        wording.sizes();
        wording.preparation();
        wording.pattern();
    }
    wording.names();
    wording.figures
}

impl<'w> Wording<'w> {
    fn text(&self, target: Target) -> Option<String> {
        Some(
            self.style.units.dimension(Measured::by(Field::Value(target)), self.weld_side.dimension(target)?),
        )
    }

    fn detail(&self, detail: Detail) -> Option<String> {
        Some(self.style.units.dimension(
            Measured::by(Field::Detail(detail, self.weld_side.side)),
            Dimension::Known(self.weld_side.detail(detail)?),
        ))
    }

    /// The size to leave out where a throat and a leg say the same. It is the less round one, or else the one
    /// that the standard does not prefer.
    fn redundant(&self) -> Option<Size> {
        let [throat, leg] =
            [Target::Throat, Target::Leg].map(|target| match self.weld_side.dimension(target)? {
                dimension @ (Dimension::Known(_) | Dimension::Doubted([_])) => {
                    Some((dimension, dimension.measures()[0].millimetres()?))
                }
                _ => None,
            });
        let ((throat_dimension, throat), (leg_dimension, leg)) = throat.zip(leg)?;
        if throat_dimension.known().is_some() != leg_dimension.known().is_some() {
            return None;
        }
        let decimals =
            |size: f64| self.style.units.size(size).split_once('.').map_or(0, |(_, digits)| digits.len());
        let shows_leg = decimals(leg) < decimals(throat) || decimals(leg) == decimals(throat) && self.is_aws;
        let fits = (throat * 2f64.sqrt() / leg - 1.0).abs() <= RIGHT_ANGLE;
        fits.then_some(if shows_leg { Size::Throat } else { Size::Leg })
    }

    fn sizes(&mut self) {
        let (seam, redundant, mut sizes) = (self.weld_side.seam(), self.redundant(), self.weld_side.sizes());
        sizes.retain(|(size, _)| Some(*size) != redundant);
        let count = |wanted: &[Size]| sizes.iter().filter(|(size, _)| wanted.contains(size)).count();
        // Before an AWS sign, a number is what that seam usually has. Any other is named in the tail.
        let usual = match seam {
            _ if seam.is_fillet() => &[Size::Leg][..],
            Seam::Known("Slot" | "Seam") if count(&[Size::Width]) > 0 => &[Size::Width],
            Seam::Known("Plug/Slot") if count(&[Size::Diameter, Size::Plain]) == 0 => &[Size::Width],
            _ if seam.has_diameter() => &[Size::Diameter],
            Seam::Known("Edge" | "Surfacing" | "Edge flange" | "Corner flange")
                if count(&[Size::Plain]) == 0 =>
            {
                &[Size::Penetration]
            }
            _ => &[],
        };
        let mut parts = IndexSet::new();
        for &(size, dimension) in &sizes {
            let text = self.style.units.dimension(Measured::Length, dimension);
            parts.insert(match size {
                Size::Filling => {
                    self.figures.inside = text;
                    continue;
                }
                Size::Plain => text,
                _ if matches!(dimension, Dimension::Open(_)) => text,
                Size::EffectiveThroat if !seam.is_fillet() => format!("({text})"),
                _ if !self.is_aws && size != Size::EffectiveThroat => {
                    self.style.units.lettered(size, dimension)
                }
                Size::Penetration if seam.is_groove() && count(&[Size::EffectiveThroat]) == 0 => {
                    format!("({text})")
                }
                Size::Diameter if matches!(seam, Seam::Known("Plug" | "Plug/Slot")) => format!("Ø{text}"),
                _ if usual.contains(&size) => text,
                _ => {
                    self.figures.tail.push(format!("{} {text}", size.name()));
                    continue;
                }
            });
        }
        self.figures.size = Vec::from_iter(parts).join(" ");
        let needs_size = !(seam.is_groove() && self.weld_side.weld.details.says_complete_penetration());
        if needs_size
            && sizes.iter().all(|(size, dimension)| *size == Size::Filling || dimension.measures().is_empty())
        {
            // Without these words, a groove with no size would read as one of full penetration.
            self.figures.tail.push("no size given".to_owned());
        }
    }

    fn preparation(&mut self) {
        let angle = self.detail(Detail::Angle).map(|angle| format!("{angle}°"));
        let (opening, face) = (self.detail(Detail::RootOpening), self.detail(Detail::RootFace));
        if self.weld_side.seam().is_fillet() {
            self.figures
                .tail
                .extend(opening.map(|gap| format!("root opening {gap}")).into_iter().chain(angle));
        } else if self.weld_side.seam().is_groove() {
            self.figures.root_opening = opening.unwrap_or_default();
            self.figures.stacked.extend(angle);
        } else {
            self.figures.stacked.extend(opening.into_iter().chain(angle));
        }
        self.figures.tail.extend(face.map(|face| format!("root face {face}")));
    }

    /// Adds to the tail what the signs do not say, or not in this standard.
    fn names(&mut self) {
        let (seam, [label, contour]) = (self.weld_side.seam(), self.weld_side.labels());
        let text =
            |target| safe::clipped(&self.style.units.value(self.weld_side.weld, target).to_string(), 24);
        // A plug and a slot have one sign.
        let is_told = self.figures.size.contains(if seam.is_point() { &['Ø', 'd'][..] } else { &['c'] });
        if seam == Seam::Unknown || signs::needs_name(seam) || seam.is_hole() && !is_told {
            self.figures.tail.push(text(label));
        }
        if signs::of(self.weld_side.weld, contour).is_none() && !text(contour).is_empty() {
            self.figures.tail.push(format!("contour {}", text(contour)));
        }
        let Some(finish) = self.weld_side.detail(Detail::Finish).map(|finish| finish.datum.to_string())
        else {
            return;
        };
        match [("grind", "G"), ("machine", "M"), ("chip", "C")]
            .iter()
            .find(|(name, _)| self.is_aws && *name == finish)
        {
            Some((_, letter)) => self.figures.finish = letter,
            None => self.figures.tail.push(format!("finish: {}", safe::clipped(&finish, 24))),
        }
    }

    fn pattern(&mut self) {
        let [count, length, centres] =
            [Target::Count, Target::ElementLength, Target::Spacing].map(|target| self.text(target));
        let (weld_side, figures) = (self.weld_side, &mut self.figures);
        if weld_side.is_points() {
            if self.is_aws {
                figures.stacked.extend(count.map(|count| format!("({count})")));
                figures.pattern[0] = centres.unwrap_or_default();
            } else {
                figures.pattern =
                    [count, centres.map(|centres| format!("({centres})"))].map(Option::unwrap_or_default);
            }
            return;
        }
        if centres.is_some() && weld_side.weld.is_continuous() {
            figures.tail.push("continuous?".to_owned());
        }
        // With nothing after its sign, an intermittent weld would read as a continuous one.
        let (has_gaps, open) = (weld_side.has_gaps(), || "?".to_owned());
        let length = length.or_else(|| has_gaps.then(open));
        if self.is_aws {
            let pitch = has_gaps.then(|| centres.unwrap_or_else(open));
            figures.pattern[0] = Vec::from_iter(length.into_iter().chain(pitch)).join("-");
            figures.tail.extend(count.map(|count| format!("number of welds {count}")));
            return;
        }
        figures.pattern[0] = match (count, length) {
            (Some(count), length) => format!("{count} × {}", length.unwrap_or_else(open)),
            (None, length) => length.unwrap_or_default(),
        };
        // The brackets of ISO 2553 hold the clear gap, where IFC 4.3 has the centre distance.
        figures.pattern[1] = match [Target::Spacing, Target::ElementLength]
            .map(|target| weld_side.dimension(target)?.known())
        {
            [Some(centres), Some(length)] if centres > length => {
                format!("({})", self.style.units.size(centres - length))
            }
            [Some(centres), _] => format!("{} c/c", self.style.units.size(centres)),
            [None, _] if has_gaps => "(?)".to_owned(),
            [None, _] => String::new(),
        };
    }
}
