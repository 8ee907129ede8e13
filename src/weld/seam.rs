//! The seam on one side of a joint, and which sizes it can have.

use super::target::{FILLET, Target};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Seam {
    /// This side is not welded, or nothing says how.
    #[default]
    None,
    /// A term of the vocabulary.
    Known(&'static str),
    /// A label that no table knows, or a value that is open.
    Unknown,
}

impl Seam {
    pub fn labelled(label: &str) -> Self {
        Target::Type1.term(label).map_or(Self::Unknown, Self::Known)
    }

    /// Only a fillet has a throat and legs.
    pub fn is_fillet(self) -> bool {
        self == Self::Known(FILLET)
    }

    /// A backing run supports the other side's weld, and has no size of its own.
    pub fn is_backing(self) -> bool {
        self == Self::Known("Backing")
    }

    /// Whether the side has a weld that could have a size.
    pub fn is_welded(self) -> bool {
        self != Self::None && !self.is_backing()
    }

    pub fn is_groove(self) -> bool {
        matches!(
            self,
            Self::Known(
                "Square"
                    | "V"
                    | "V with broad root face"
                    | "Bevel"
                    | "Bevel with broad root face"
                    | "U"
                    | "J"
                    | "Flare V"
                    | "Flare bevel"
                    | "Bevel with fillet"
                    | "Square with fillet"
                    | "Steep V"
                    | "Steep bevel"
            )
        )
    }

    pub fn has_diameter(self) -> bool {
        self.is_point() || self.is_hole()
    }

    /// Whether the weld fills a hole, round or long.
    pub fn is_hole(self) -> bool {
        matches!(self, Self::Known("Plug" | "Slot" | "Plug/Slot"))
    }

    /// Whether each element of such a weld is a point, and so has no length.
    pub fn is_point(self) -> bool {
        matches!(self, Self::Known("Plug" | "Spot" | "Stud"))
    }
}
