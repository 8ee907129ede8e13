//! `Pset_FastenerWeld` as IFC 4.3 defines it: its properties, their types and its vocabulary.

pub const WELD_SET: &str = "Pset_FastenerWeld";

/// The classes that the set applies to.
pub const WELD_CLASSES: [&str; 2] = ["IfcFastener/WELD", "IfcFastenerType/WELD"];

pub const FILLET: &str = "Fillet";

const SEAMS: [&str; 28] = [
    "Square",
    "V",
    "V with broad root face",
    "Bevel",
    "Bevel with broad root face",
    "U",
    "J",
    "Flare V",
    "Flare bevel",
    FILLET,
    "Plug",
    "Slot",
    "Plug/Slot",
    "Spot",
    "Seam",
    "Stud",
    "Edge",
    "Surfacing",
    "Backing",
    "Edge flange",
    "Corner flange",
    "Bevel with fillet",
    "Square with fillet",
    "Melt-through",
    "Steep V",
    "Steep bevel",
    "Fold",
    "Inclined",
];

/// A property of the set. The variants are in the order of the standard, which must never change:
/// `target as usize` indexes a weld's values, and gives the column's place in the registers that users keep.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    Type1,
    Type2,
    Surface1,
    Surface2,
    Process,
    ProcessName,
    Throat,
    Width,
    Diameter,
    Spacing,
    ElementLength,
    Count,
    Penetration,
    Leg,
    Intermittent,
    Staggered,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DataType {
    Label,
    Boolean,
    Integer,
    Count,
    Length,
}

impl Target {
    /// The ways to give the size of a fillet.
    pub const FILLET_SIZES: [Self; 3] = [Self::Throat, Self::Leg, Self::Penetration];
    pub const SEAMS: [Self; 2] = [Self::Type1, Self::Type2];
    pub const SURFACES: [Self; 2] = [Self::Surface1, Self::Surface2];
    const ALL: [Self; 16] = [
        Self::Type1,
        Self::Type2,
        Self::Surface1,
        Self::Surface2,
        Self::Process,
        Self::ProcessName,
        Self::Throat,
        Self::Width,
        Self::Diameter,
        Self::Spacing,
        Self::ElementLength,
        Self::Count,
        Self::Penetration,
        Self::Leg,
        Self::Intermittent,
        Self::Staggered,
    ];
    pub const COUNT: usize = Self::ALL.len();

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter()
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|target| target.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Type1 => "Type1",
            Self::Type2 => "Type2",
            Self::Surface1 => "Surface1",
            Self::Surface2 => "Surface2",
            Self::Process => "Process",
            Self::ProcessName => "ProcessName",
            Self::Throat => "NominalThroatThickness",
            Self::Width => "WeldWidth",
            Self::Diameter => "WeldDiameter",
            Self::Spacing => "WeldElementSpacing",
            Self::ElementLength => "WeldElementLength",
            Self::Count => "NumberOfWeldElements",
            Self::Penetration => "DeepPenetrationThroatThickness",
            Self::Leg => "WeldLegLength",
            Self::Intermittent => "Intermittent",
            Self::Staggered => "Staggered",
        }
    }

    /// The property's address in the buildingSMART Data Dictionary.
    #[cfg(feature = "report")]
    pub fn uri(self) -> String {
        format!("https://identifier.buildingsmart.org/uri/buildingsmart/ifc/4.3/prop/{}", self.name())
    }

    pub fn data_type(self) -> DataType {
        match self {
            Self::Type1 | Self::Type2 | Self::Surface1 | Self::Surface2 | Self::ProcessName => {
                DataType::Label
            }
            Self::Process => DataType::Integer,
            Self::Count => DataType::Count,
            Self::Intermittent | Self::Staggered => DataType::Boolean,
            Self::Throat
            | Self::Width
            | Self::Diameter
            | Self::Spacing
            | Self::ElementLength
            | Self::Penetration
            | Self::Leg => DataType::Length,
        }
    }

    /// The labels that this property should have. Empty if any will do.
    pub fn vocabulary(self) -> &'static [&'static str] {
        match self {
            Self::Type1 | Self::Type2 => &SEAMS,
            Self::Surface1 | Self::Surface2 => &["plane", "curved", "hollow"],
            _ => &[],
        }
    }

    /// The vocabulary's spelling of `label`.
    pub fn term(self, label: &str) -> Option<&'static str> {
        let label = crate::finding::with_plain_spaces(label);
        self.vocabulary().iter().copied().find(|term| term.eq_ignore_ascii_case(&label))
    }
}

impl DataType {
    pub fn name(self) -> &'static str {
        match self {
            Self::Label => "IfcLabel",
            Self::Boolean => "IfcBoolean",
            Self::Integer => "IfcInteger",
            Self::Count => "IfcCountMeasure",
            Self::Length => "IfcPositiveLengthMeasure",
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Targets(u16);

impl Targets {
    pub const ALL: Self = Self(u16::MAX);
    /// What a fillet size with no letter may be.
    pub const LETTERS: Self = Self::of(&[Target::Throat, Target::Leg]);
    pub const SIZES: Self =
        Self::of(&[Target::Throat, Target::Leg, Target::Penetration, Target::Width, Target::Diameter]);

    pub const fn of(targets: &[Target]) -> Self {
        match targets {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u16 | Self::of(rest).0),
        }
    }

    /// The values that an answer for `target` settles. Either letter settles a fillet's size.
    #[cfg(feature = "report")]
    pub fn settled_with(target: Target) -> Self {
        if Self::LETTERS.contains(target) { Self::LETTERS } else { Self::of(&[target]) }
    }

    pub fn contains(self, target: Target) -> bool {
        self.0 >> target as u16 & 1 == 1
    }

    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Target> {
        Target::all().filter(move |&target| self.contains(target))
    }
}

impl std::ops::BitAnd for Targets {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl std::ops::BitOr for Targets {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl std::ops::BitOrAssign for Targets {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl FromIterator<Target> for Targets {
    fn from_iter<I: IntoIterator<Item = Target>>(targets: I) -> Self {
        Self(targets.into_iter().fold(0, |bits, target| bits | 1 << target as u16))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ifc::schema::templates::CURRENT;

    #[test]
    fn the_targets_are_those_of_the_official_template() {
        let mut ours: Vec<_> =
            Target::all().map(|target| (target.name(), target.data_type().name())).collect();
        ours.sort_unstable();
        assert_eq!(ours, CURRENT.properties(WELD_SET).collect::<Vec<_>>());
        assert!(Target::all().enumerate().all(|(place, target)| target as usize == place));
    }
}
