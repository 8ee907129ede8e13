//! Reads the welds, places their values, upgrades the schema, and makes the plan.

mod account;
mod decisions;
mod definition;
mod examples;
mod invalid;
mod options;
mod pipeline;
mod plan;
pub mod sheet;
mod standard;
pub mod survey;
mod unique;
mod upgrade;
mod verify;
pub mod welds;
pub mod work;

pub use self::account::Report;
pub use self::decisions::Decisions;
pub use self::options::Options;
pub use self::plan::{Plan, plan};
