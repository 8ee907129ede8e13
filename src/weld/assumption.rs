//! What a user says of a whole model, where its own data has two readings.

use std::fmt;
use std::str::FromStr;

use super::target::Target;
use crate::error::{Error, ErrorKind, suggestion};

/// An answer for a whole model, as `--assume` gives one.
///
/// It displays and parses as the flag spells it, such as `size=throat`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assumption {
    /// `size=throat`: a fillet size with no letter is the throat.
    SizeIsThroat,
    /// `size=leg`: a fillet size with no letter is the leg.
    SizeIsLeg,
    /// `size=modelled`: a fillet size with no letter is whichever of the two the weld's solid shows.
    SizeAsModelled,
    /// `spacing=gap`: a legacy spacing is the clear gap between weld elements.
    SpacingIsGap,
    /// `spacing=pitch`: a legacy spacing is centre to centre.
    SpacingIsPitch,
    /// `owner=any`: weld data is migrated on objects that are no welds, too.
    AnyOwner,
    /// `unsized=modelled`: a fillet that states no size has that of its solid.
    UnsizedAsModelled,
    /// `unsized=none`: a fillet that states no size needs none in the model.
    UnsizedHasNone,
    /// `seam=fillet`: a weld that states no seam, and is made of bars, is a fillet.
    BarsAreFillets,
    /// `solids=nominal`: the exporter's solids are not to size.
    SolidsAreNominal,
}

impl Assumption {
    const ALL: [Self; 10] = [
        Self::SizeIsThroat,
        Self::SizeIsLeg,
        Self::SizeAsModelled,
        Self::SpacingIsGap,
        Self::SpacingIsPitch,
        Self::AnyOwner,
        Self::UnsizedAsModelled,
        Self::UnsizedHasNone,
        Self::BarsAreFillets,
        Self::SolidsAreNominal,
    ];

    /// How `--assume` spells the assumption.
    pub fn name(self) -> &'static str {
        match self {
            Self::SizeIsThroat => "size=throat",
            Self::SizeIsLeg => "size=leg",
            Self::SizeAsModelled => "size=modelled",
            Self::SpacingIsGap => "spacing=gap",
            Self::SpacingIsPitch => "spacing=pitch",
            Self::AnyOwner => "owner=any",
            Self::UnsizedAsModelled => "unsized=modelled",
            Self::UnsizedHasNone => "unsized=none",
            Self::BarsAreFillets => "seam=fillet",
            Self::SolidsAreNominal => "solids=nominal",
        }
    }

    /// The question that the assumption answers, which is the word before the `=`. Two answers to one question
    /// contradict each other.
    pub fn key(self) -> &'static str {
        self.name().split('=').next().unwrap_or_default()
    }

    /// Whether the assumption can give `target` a value. Some assumptions only silence a warning.
    #[cfg(feature = "report")]
    pub(crate) fn gives(self, target: Target) -> bool {
        match self {
            Self::SizeIsThroat | Self::SizeIsLeg | Self::SizeAsModelled | Self::UnsizedAsModelled => {
                matches!(target, Target::Throat | Target::Leg)
            }
            Self::SpacingIsGap | Self::SpacingIsPitch => target == Target::Spacing,
            Self::BarsAreFillets => target == Target::Type1,
            Self::AnyOwner | Self::UnsizedHasNone | Self::SolidsAreNominal => false,
        }
    }

    /// Each assumption has a bit of its own. Which one it has is stored nowhere, so the variants may have any order.
    fn bit(self) -> u16 {
        1 << self as u16
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name().fmt(out)
    }
}

impl FromStr for Assumption {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.to_lowercase().replace(' ', "").replace("modeled", "modelled");
        Self::ALL.into_iter().find(|known| known.name() == name).ok_or_else(|| {
            Error::new(format!("unknown assumption `{text}`{}", suggestion("", Self::ALL.map(Self::name))))
                .about(ErrorKind::Assumption)
        })
    }
}

/// A set of assumptions, with at most one for each question.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Assumptions(u16);

impl Assumptions {
    pub fn has(self, assumption: Assumption) -> bool {
        self.0 & assumption.bit() != 0
    }

    #[cfg(feature = "report")]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Assumption> {
        Assumption::ALL.into_iter().filter(move |&assumption| self.has(assumption))
    }

    /// These assumptions, with `fallback` added unless one of them answers its question already.
    #[must_use]
    pub fn or(self, fallback: Assumption) -> Self {
        let is_answered = self.iter().any(|own| own.key() == fallback.key());
        if is_answered { self } else { Self(self.0 | fallback.bit()) }
    }

    /// The letter that all fillet sizes without one are assumed to have.
    pub fn letter(self) -> Option<Target> {
        let letters = [(Assumption::SizeIsThroat, Target::Throat), (Assumption::SizeIsLeg, Target::Leg)];
        letters.into_iter().find(|&(assumption, _)| self.has(assumption)).map(|(_, letter)| letter)
    }
}

/// Of two assumptions that answer one question, the first counts.
impl FromIterator<Assumption> for Assumptions {
    fn from_iter<I: IntoIterator<Item = Assumption>>(assumptions: I) -> Self {
        assumptions.into_iter().fold(Self::default(), Self::or)
    }
}

#[cfg(all(test, feature = "report"))]
mod tests {
    use super::*;

    #[test]
    fn an_assumption_gives_only_the_values_that_its_question_is_about() {
        let given =
            |assumption: Assumption| Vec::from_iter(Target::all().filter(|&target| assumption.gives(target)));
        assert_eq!(given(Assumption::SizeIsLeg), [Target::Throat, Target::Leg]);
        assert_eq!(given(Assumption::SpacingIsGap), [Target::Spacing]);
        assert_eq!(given(Assumption::BarsAreFillets), [Target::Type1]);
        assert_eq!(given(Assumption::UnsizedHasNone), []);
    }
}
