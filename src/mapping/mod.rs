//! TOML in, checked rules out; and those rules applied to the properties of a weld. Nothing here knows a model's file format.
//!
//! `docs/mappings.md` describes the format.

mod apply;
mod compile;
mod conditions;
mod lookup;
mod rule;
mod source;
mod source_property;
#[cfg(test)]
mod tests;
pub mod toml_value;
mod unmatched;

pub use self::apply::apply;
#[cfg(feature = "cli")]
pub use self::lookup::BUILT_IN;
#[cfg(feature = "report")]
pub use self::lookup::Marked;
pub use self::lookup::{Mappings, Rules, SchemaChange, leftover_name};
pub use self::rule::{Destination, Effect, Mapping, RuleRow};
pub use self::source::Source;
pub use self::source_property::{
    ASSUMED, DECIDED, DECIDED_NONE, INHERITED, MEASURED, RawValue, SourceProperty, UNCONFIRMED,
};
pub use self::unmatched::{RuleName, RuleSearch};
