//! TOML in, checked rules out; and those rules applied to the properties of a weld. Nothing here knows a model's file format.
//!
//! `docs/mappings.md` describes the format.

mod apply;
mod compile;
mod conditions;
mod given;
mod lookup;
pub mod node;
mod rule;
mod source;
#[cfg(test)]
mod tests;
mod unmatched;

pub use self::apply::apply;
pub use self::given::{ASSUMED, DECIDED, DECIDED_NONE, Given, INHERITED, MEASURED, Raw, UNCONFIRMED};
#[cfg(feature = "cli")]
pub use self::lookup::BUILT_IN;
pub use self::lookup::{Mappings, Rules, leftover_name};
pub use self::rule::{Destination, Effect, Mapping, RuleRow};
pub use self::source::Source;
pub use self::unmatched::{RuleName, RuleSearch};
