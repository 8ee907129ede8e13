//! ISO 10303-21 text: scan it to an index of byte spans, decode on demand, spell values.
//!
//! Nothing here knows what a record means.

pub mod block;
mod entity_kind;
pub mod header;
pub mod index;
mod lex;
pub mod plain_tokens;
pub mod record;
mod record_numbers;
pub mod scan;
mod skim;
pub mod spell;
mod text;
pub mod tokens;
mod value;

pub use self::entity_kind::{EntityKind, EntityKinds, Vocabulary};
pub use self::lex::{comments, starts_like_step};
pub use self::skim::number;
pub use self::value::{Items, Value};
