//! What the welds are: where they lie, their identity and numbers, and the documents for the shop.
//!
//! The data flows one way. `survey` reads the welds of the models, and locates them in their `pieces`.
//! `register` merges those with the rows of the last schedule, with the help of `identity` and `numbers`.
//! The result is a `revision`, of which the `schedule`, the `map` and a comparison are views.

mod columns;
pub mod compare;
mod identity;
#[cfg(feature = "cli")]
pub mod ids;
mod located_weld;
#[cfg(feature = "map")]
pub mod map;
mod nearby;
mod numbers;
mod pieces;
mod register;
mod revision;
pub mod schedule;
mod structure;
mod survey;
pub mod viewpoints;

pub use self::compare::{Comparison, ComparisonFormat, DifferenceKind, DifferingValue, DifferingWeld};
pub use self::register::Status as RevisionStatus;
pub use self::revision::{RevisedWeld, Revision, answers_for, map_numbers};
pub use self::schedule::{Schedule, ScheduleFormat, ScheduledWeld};
pub use self::survey::Survey;
