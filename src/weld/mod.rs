//! What a weld is, and the rules that read one. Nothing here knows a record or a source's names.
//!
//! A mapping turns each property that applies to a weld into a [`Statement`]. [`read`] settles
//! those together and gives the [`Weld`]: each of its values certain, open or unset. Start in
//! `read.rs`, which has the order of the rules.

mod assumption;
mod details;
mod plausibility;
#[cfg(feature = "report")]
mod weld_side;

mod builder;
pub mod conversion;
#[cfg(feature = "report")]
mod listing;
mod measure;
pub mod process;
#[cfg(feature = "report")]
mod quantity;
mod read;
mod seam;
mod sides;
mod size;
mod solid;
mod spacing;
mod statement;
mod target;
mod value;
mod witness;

pub use self::assumption::{Assumption, Assumptions};
pub use self::details::{Detail, DetailValue, Details, Field};
#[cfg(feature = "report")]
pub use self::listing::{Listed, Listing, OpenValue, WeldValue, are_same};
pub use self::measure::Measure;
#[cfg(feature = "report")]
pub use self::quantity::{DENSITY, Quantity, WeldShape};
pub use self::read::read;
pub use self::seam::Seam;
pub use self::solid::Bars;
#[cfg(feature = "report")]
pub use self::solid::INCH_ROUNDING;
pub use self::statement::{Circumstances, Claim, Rank, Statement};
pub use self::target::{DataType, Target, Targets, WELD_CLASSES, WELD_SET};
pub use self::value::{Basis, Weld};
#[cfg(feature = "report")]
pub use self::weld_side::{Dimension, Size, WeldSide};
pub use self::witness::taken_from_solid;
#[cfg(feature = "report")]
pub use self::{target::FILLET, value::ValueState};
