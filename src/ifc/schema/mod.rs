//! The IFC schemas and standard property sets, from generated tables, and queries on them.

mod declarations;
mod parse;
pub mod templates;
mod version;

pub use self::declarations::{Attribute, Entity, Schema, Type};
pub use self::version::{Release, Version, kind_of};
