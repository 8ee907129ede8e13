//! Upgrades an IFC2X3 or IFC4 model to IFC4X3_ADD2, in two passes. `schema_upgrade` has their order.
//!
//! The first gives each record its 4.3 entity and attributes: by name and by type from the schema
//! tables, with `renames` for renames and `rules` for what needs more. The second, `conform`, deals
//! with the where rules that 4.3 added. `docs/upgrade.md` lists both for users.

mod carry_over;
mod conform;
mod context;
mod convert;
mod dates;
mod georeference;
mod header;
mod inlined;
mod leftover_values;
mod modernise;
mod releases;
mod renames;
mod rules;
mod schema_differences;
mod schema_upgrade;
#[cfg(test)]
mod tests;
mod unsupported;
mod upgraded_record;
mod validator_rules;

pub use self::renames::class_in_text;
pub use self::schema_upgrade::{SchemaStep, SchemaUpgrade};
