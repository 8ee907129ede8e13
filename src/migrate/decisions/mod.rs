//! Decisions: a person answers weld by weld, in the schedule, what a flag answers for a whole model.

mod entries;
mod judge;
#[cfg(feature = "report")]
mod parse;

pub use self::entries::{Decision, Decisions};
