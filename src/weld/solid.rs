//! What a fillet's own solid says of its size.

use super::target::Target;
use crate::ifc::shape::Bar;

/// How closely a bar must have the size.
const TOLERANCE: f64 = 0.005;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Shows {
    /// There is no solid, or none that is understood.
    #[default]
    Nothing,
    /// The size is this of every bar.
    Letter(Target),
    /// The size is neither, or the bars disagree.
    Neither,
}

impl Shows {
    /// `size` is in millimetres, as the bars are.
    pub fn of(bars: &[Bar], size: f64) -> Self {
        let equals = |length: f64| (length - size).abs() <= TOLERANCE * size;
        // The height of the triangle is the throat, and its two equal sides are the legs.
        let mut letters = bars.iter().map(|bar| {
            match bar.height_and_side.map(|(height, side)| (equals(height), equals(side))) {
                Some((true, false)) => Self::Letter(Target::Throat),
                Some((false, true)) => Self::Letter(Target::Leg),
                _ => Self::Neither,
            }
        });
        letters.next().map_or(Self::Nothing, |first| {
            if letters.all(|other| other == first) { first } else { Self::Neither }
        })
    }

    pub fn letter(self) -> Option<Target> {
        if let Self::Letter(letter) = self { Some(letter) } else { None }
    }
}
