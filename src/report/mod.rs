//! What a migration does, as views of its plan. Nothing here decides anything about a model.

mod cards;
mod changed_words;
mod csv;
mod formats;
mod html;
mod json;
mod library;
pub mod map_numbers;
mod markdown;
pub mod proof;
mod questions;
mod run;
mod summary;
mod text;
#[cfg(feature = "cli")]
pub mod textconv;
mod topics;
pub mod unified;
mod verdict;

pub use self::formats::ReviewFormat;
pub use self::library::Review;
pub use self::questions::Question;
#[cfg(feature = "cli")]
pub use self::run::{Purpose, ReportedFile, Run};
#[cfg(feature = "cli")]
pub use self::verdict::Verdict;
