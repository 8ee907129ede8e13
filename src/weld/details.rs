//! What a shop needs to know of a weld, and `Pset_FastenerWeld` has no place for.

use std::borrow::Cow;

use super::measure::Measure;
use super::target::Target;

/// Listings and comparisons have the details in the order of these variants.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Detail {
    WeldId,
    Wps,
    Grade,
    TestMethod,
    Description,
    Length,
    Location,
    AllRound,
    /// What the detailer has put in the tail of the symbol, such as `CJP`.
    Reference,
    /// How the surface gets its contour: `grind`, `machine` or `chip`.
    Finish,
    /// The size of a seam that is no fillet, which has no letter.
    SeamSize,
    EffectiveThroat,
    Angle,
    RootOpening,
    RootFace,
}

impl Detail {
    pub const ALL: [Self; 15] = [
        Self::WeldId,
        Self::Wps,
        Self::Grade,
        Self::TestMethod,
        Self::Description,
        Self::Length,
        Self::Location,
        Self::AllRound,
        Self::Reference,
        Self::Finish,
        Self::SeamSize,
        Self::EffectiveThroat,
        Self::Angle,
        Self::RootOpening,
        Self::RootFace,
    ];

    /// Each side of a joint has its own value of these details.
    pub const OF_SIDES: [Self; 6] =
        [Self::SeamSize, Self::EffectiveThroat, Self::Angle, Self::RootOpening, Self::RootFace, Self::Finish];

    /// A person may type these into the schedule, where the model has none.
    pub const ANSWERABLE: [Self; 5] =
        [Self::WeldId, Self::Wps, Self::Grade, Self::TestMethod, Self::Location];

    /// The detail that a decided property of this name records.
    pub fn answered_as(name: &str) -> Option<Self> {
        Self::ANSWERABLE.into_iter().find(|detail| detail.heading() == name)
    }

    #[cfg(feature = "report")]
    pub fn of_both_sides() -> impl Iterator<Item = (Self, usize)> {
        (0..2).flat_map(|side| Self::OF_SIDES.map(|detail| (detail, side)))
    }

    /// The detail's key under `[set.schedule]` in a mapping.
    pub fn mapping_key(self) -> &'static str {
        match self {
            Self::WeldId => "weld_id",
            Self::Wps => "wps",
            Self::Grade => "grade",
            Self::TestMethod => "test_method",
            Self::Description => "description",
            Self::Length => "length",
            Self::Location => "location",
            Self::AllRound => "all_round",
            Self::Reference => "reference",
            Self::Finish => "finish",
            Self::SeamSize => "seam_size",
            Self::EffectiveThroat => "effective_throat",
            Self::Angle => "angle",
            Self::RootOpening => "root_opening",
            Self::RootFace => "root_face",
        }
    }

    /// The detail's heading in the schedule.
    pub fn heading(self) -> &'static str {
        match self {
            Self::WeldId => "Weld id",
            Self::Wps => "WPS",
            Self::Grade => "Grade",
            Self::TestMethod => "Test method",
            Self::Description => "Description",
            Self::Length => "Length",
            Self::Location => "Shop or field",
            Self::AllRound => "All round",
            Self::Reference => "Reference",
            Self::Finish => "Finish",
            Self::SeamSize => "Seam size",
            Self::EffectiveThroat => "Effective throat",
            Self::Angle => "Angle",
            Self::RootOpening => "Root opening",
            Self::RootFace => "Root face",
        }
    }

    /// Whether the weld's symbol shows the detail. Such a detail is read with the weld's values. The others
    /// differ from weld to weld, and are read only for a list of welds.
    pub fn is_in_symbol(self) -> bool {
        !matches!(
            self,
            Self::WeldId | Self::Wps | Self::Grade | Self::TestMethod | Self::Description | Self::Length
        )
    }

    pub fn is_length(self) -> bool {
        matches!(
            self,
            Self::Length | Self::SeamSize | Self::EffectiveThroat | Self::RootOpening | Self::RootFace
        )
    }
}

#[derive(Debug, Clone)]
pub struct DetailValue {
    pub detail: Detail,
    /// The side of the joint, 0 or 1. It is 0 for a detail that is not among [`Detail::OF_SIDES`].
    pub side: usize,
    #[cfg_attr(not(feature = "report"), expect(dead_code, reason = "only the reports show a detail"))]
    pub value: Measure,
}

/// The details of a weld. Of two values for one detail, the first counts.
#[derive(Debug, Clone, Default)]
pub struct Details(pub Vec<DetailValue>);

#[cfg(feature = "report")]
impl Details {
    pub fn on_side(&self, detail: Detail, side: usize) -> Option<&Measure> {
        self.0.iter().find(|known| known.detail == detail && known.side == side).map(|known| &known.value)
    }

    pub fn get(&self, detail: Detail) -> Option<&Measure> {
        self.0.iter().find(|known| known.detail == detail).map(|known| &known.value)
    }

    pub fn is_on_site(&self) -> bool {
        self.get(Detail::Location).is_some_and(|place| place.datum.text() == Some("Field"))
    }

    /// Whether the reference says that a groove is welded through, so that it needs no size.
    pub fn says_complete_penetration(&self) -> bool {
        const WORDS: [&str; 5] =
            ["cjp", "fpbw", "full penetration", "complete penetration", "complete joint penetration"];
        let Some(reference) = self.get(Detail::Reference).map(|text| text.datum.to_string().to_lowercase())
        else {
            return false;
        };
        let words: Vec<_> =
            reference.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let is_denied = words.iter().any(|word| matches!(*word, "no" | "not" | "non" | "pjp"));
        let text = format!(" {} ", words.join(" "));
        !is_denied && WORDS.iter().any(|known| text.contains(&format!(" {known} ")))
    }

    pub fn is_all_round(&self) -> bool {
        self.get(Detail::AllRound).is_some_and(|round| round.datum == crate::finding::Datum::Boolean(true))
    }
}

/// Something that is told of a weld. Sides are 0 and 1. A listing has its fields in the order of these variants.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(not(feature = "report"), expect(dead_code))]
pub enum Field {
    Value(Target),
    /// What one side has of a value that is open.
    OfSide(Target, usize),
    Detail(Detail, usize),
}

impl Field {
    /// Schedules and comparisons that users keep have these names, so they must never change.
    pub fn name(self) -> Cow<'static, str> {
        match self {
            Self::Value(target) => target.name().into(),
            Self::OfSide(target, side) => format!("{}, side {}", target.name(), side + 1).into(),
            Self::Detail(detail, side) if Detail::OF_SIDES.contains(&detail) => {
                format!("{} {}", detail.heading(), side + 1).into()
            }
            Self::Detail(detail, _) => detail.heading().into(),
        }
    }
}

#[cfg(all(test, feature = "report"))]
mod tests {
    use super::*;
    use crate::finding::Datum;

    #[test]
    fn only_a_reference_that_plainly_says_so_makes_a_groove_welded_through() {
        let says_so = |text: &str| {
            let value = Measure::plain(Datum::Text(text.into()));
            Details(vec![DetailValue { detail: Detail::Reference, side: 0, value }])
                .says_complete_penetration()
        };
        for text in ["CJP", "typ., cjp", "Full - penetration", "FPBW (UT)"] {
            assert!(says_so(text), "{text}");
        }
        for text in ["PJP", "not CJP", "CJP or PJP", "CJPX", "typical"] {
            assert!(!says_so(text), "{text}");
        }
        assert!(!Details::default().says_complete_penetration());
    }
}
