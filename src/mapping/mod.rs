//! TOML in, validated rules out. Nothing here knows a model's file format.
//!
//! `docs/mappings.md` describes the format.

mod compile;
mod lookup;
mod node;
mod rule;
#[cfg(test)]
mod tests;

pub use self::lookup::{BUILT_IN, Mappings, Rules, leftover_name};
pub use self::rule::{Case, Column, ColumnRule, Destination, Effect, Mapping, UNKNOWN_SEAM};
