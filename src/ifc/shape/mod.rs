//! The little geometry that weld rules read: placements, path curves, and solids with flat faces.
//! What cannot be measured exactly gives nothing.

mod bar;
#[cfg(feature = "map")]
pub mod mesh;
#[cfg(feature = "report")]
mod middle;
mod path;
mod placements;
mod solid;
pub mod strand;

pub use self::bar::Bar;
pub use self::placements::{Shapes, axes_at, point};
#[cfg(feature = "report")]
pub use self::{placements::placement, strand::Strand, strand::bounds};
