//! What a migration does, as views of its plan. Nothing here decides anything about a model.

mod cards;
mod csv;
mod formats;
mod html;
mod json;
mod library;
mod markdown;
mod marks;
pub mod proof;
mod questions;
mod run;
mod summary;
mod text;
#[cfg(feature = "cli")]
pub mod textconv;
pub mod topics;
pub mod unified;
mod verdict;

pub use self::formats::Format;
pub use self::library::Review;
pub use self::questions::Question;
#[cfg(feature = "cli")]
pub use self::run::{File, Purpose, Run};
#[cfg(feature = "cli")]
pub use self::verdict::Verdict;
