//! What is to be made on each side of a joint. The symbol, the quantities, the totals and the
//! comparison are all views of this.

use std::slice::from_ref;

use smallvec::SmallVec;

use super::details::Detail;
use super::measure::Measure;
use super::seam::Seam;
use super::target::{Target, Targets};
use super::value::{ValueState, Weld};
use crate::finding::Code;

/// One side of a weld.
#[derive(Clone, Copy)]
pub struct WeldSide<'w> {
    pub weld: &'w Weld,
    /// Which side of the joint this is, 0 or 1.
    pub side: usize,
    /// The side whose values this one has. That is the other, where only one side of a staggered weld is stated.
    stated: usize,
}

/// A size, length, spacing or count as a symbol can show it.
#[derive(Clone, Copy, PartialEq)]
pub enum Dimension<'w> {
    Known(&'w Measure),
    /// The meaning of the number is known, but something speaks against its value.
    Doubted(&'w [Measure]),
    /// The meaning of the number is unknown too, as for a size with no letter.
    Open(&'w [Measure]),
}

/// What a size measures. A symbol has its sizes in the order of these variants.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Size {
    /// A size that has no letter, such as the depth of a groove.
    Plain,
    Penetration,
    Throat,
    Leg,
    Width,
    Diameter,
    /// How deep a plug or a slot is filled.
    Filling,
    EffectiveThroat,
}

impl<'w> Dimension<'w> {
    pub fn measures(self) -> &'w [Measure] {
        match self {
            Self::Known(measure) => from_ref(measure),
            Self::Doubted(all) | Self::Open(all) => all,
        }
    }

    /// The size in millimetres, or the count, if nothing puts it in doubt.
    pub fn known(self) -> Option<f64> {
        let Self::Known(measure) = self else { return None };
        if let crate::finding::Datum::Integer(count) = measure.datum {
            Some(count as f64)
        } else {
            measure.millimetres()
        }
    }
}

impl Weld {
    /// Each side that has a seam, or else the first. A staggered weld is on both.
    pub fn weld_sides(&self) -> impl Iterator<Item = WeldSide<'_>> + Clone {
        let has_seam = self.sides.each_ref().map(|side| side.seam != Seam::None);
        (0..2).filter_map(move |side| {
            let is_mirrored =
                !has_seam[side] && self.sides[1 - side].seam.is_welded() && self.is_true(Target::Staggered);
            let is_there = has_seam[side] || is_mirrored || side == 0 && !has_seam[1];
            is_there.then_some(WeldSide {
                weld: self,
                side,
                stated: if is_mirrored { 1 - side } else { side },
            })
        })
    }
}

impl<'w> WeldSide<'w> {
    pub fn seam(self) -> Seam {
        self.weld.sides[self.stated].seam
    }

    /// The properties that have this side's seam and its contour.
    pub fn labels(self) -> [Target; 2] {
        let has_contour = !self.weld.value(Target::SURFACES[self.side]).is_unset();
        [Target::SEAMS[self.stated], Target::SURFACES[if has_contour { self.side } else { self.stated }]]
    }

    pub fn detail(self, detail: Detail) -> Option<&'w Measure> {
        self.weld.details.on_side(detail, self.stated)
    }

    /// What this side's own set states, whether or not the other agrees.
    pub fn own(self, target: Target) -> Option<&'w Measure> {
        self.weld.sides[self.stated].value(target)
    }

    /// A size, or a part of the pattern. Where the sides differ, IFC has no value for the weld, but each
    /// side still has its own.
    pub fn dimension(self, target: Target) -> Option<Dimension<'w>> {
        let is_size = Targets::SIZES.contains(target);
        let unclear = self.weld.sides[self.stated].unclear_size.as_ref().filter(|_| is_size);
        Some(match self.weld.value(target) {
            ValueState::Unset => return None,
            ValueState::Certain(known) => Dimension::Known(&known.measure),
            ValueState::Open(doubt) => match (&doubt.written, doubt.why.code, self.own(target), unclear) {
                (Some(known), ..) => Dimension::Doubted(from_ref(&known.measure)),
                (_, Code::SidesDiffer, Some(own), _) => Dimension::Known(own),
                (_, _, _, Some(size)) => Dimension::Open(from_ref(size)),
                (_, Code::SidesDiffer, ..)
                    if is_size && Targets::SIZES.iter().any(|size| self.own(size).is_some()) =>
                {
                    return None;
                }
                (_, Code::SidesDiffer, ..) => Dimension::Open(&[]),
                (_, Code::SizeMissing, ..) if !doubt.candidates.is_empty() => {
                    Dimension::Doubted(&doubt.candidates)
                }
                _ => Dimension::Open(&doubt.candidates),
            },
        })
    }

    /// A size of the whole weld is that of the side whose seam can have it, or else of each.
    fn has(self, target: Target) -> bool {
        let fits = |weld_side: WeldSide| match (target, weld_side.seam()) {
            (Target::Throat | Target::Leg, seam) => seam.is_fillet(),
            (Target::Diameter, seam) => seam.has_diameter(),
            (_, seam) => seam.is_welded() && !seam.is_fillet(),
        };
        !self.seam().is_backing()
            && (self.own(target).is_some() || fits(self) || !self.weld.weld_sides().any(fits))
    }

    pub fn sizes(self) -> SmallVec<[(Size, Dimension<'w>); 3]> {
        let seam = self.seam();
        let lettered = [
            (Target::Penetration, if seam.is_hole() { Size::Filling } else { Size::Penetration }),
            (Target::Throat, Size::Throat),
            (Target::Leg, Size::Leg),
            (Target::Width, Size::Width),
            (Target::Diameter, Size::Diameter),
        ];
        let lettered = lettered.into_iter().filter(|&(target, _)| self.has(target));
        let mut all: SmallVec<[_; 3]> =
            lettered.filter_map(|(target, size)| Some((size, self.dimension(target)?))).collect();
        // An exporter has one size for any seam. With a prefix, it has its letter already.
        let is_new = |size: &&Measure| {
            !all.iter().flat_map(|(_, dimension)| dimension.measures()).any(|other| other.agrees_with(size))
        };
        let own = self.detail(Detail::SeamSize).filter(is_new).map(|size| match seam {
            _ if seam.is_point() => (Size::Diameter, size),
            Seam::Known("Slot" | "Seam") => (Size::Width, size),
            _ => (Size::Plain, size),
        });
        let effective = self.detail(Detail::EffectiveThroat).map(|throat| (Size::EffectiveThroat, throat));
        all.extend(own.into_iter().chain(effective).map(|(size, measure)| (size, Dimension::Known(measure))));
        all.sort_by_key(|&(size, _)| size);
        all
    }

    /// Whether each element of this side is a point, and so has no length.
    pub fn is_points(self) -> bool {
        self.seam().is_point()
            || self.seam() == Seam::Known("Plug/Slot") && self.dimension(Target::ElementLength).is_none()
    }

    /// Whether the weld is intermittent, or may be.
    pub fn has_gaps(self) -> bool {
        let weld = self.weld;
        [Target::Intermittent, Target::Staggered]
            .iter()
            .any(|&target| weld.is_true(target) || weld.is_open(target))
            || self.dimension(Target::Spacing).is_some()
    }
}
