//! Which welds differ between two revisions.

mod differences;
mod formats;
mod lists;
mod page;
mod summary;
mod topics;

pub use self::differences::Comparison;
pub use self::differences::DifferenceKind;
pub use self::formats::ComparisonFormat;
pub use self::lists::{DifferingValue, DifferingWeld};
