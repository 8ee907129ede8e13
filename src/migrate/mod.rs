//! Reads the welds, places their values, upgrades the schema, and makes the plan.

mod account;
mod definition;
mod options;
mod pipeline;
mod plan;
mod standard;
mod unique;
mod upgrade;
mod verify;
pub mod welds;

pub use self::account::Report;
pub use self::options::Options;
pub use self::plan::{Plan, plan};
