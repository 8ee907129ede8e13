//! Views of plans. Nothing here decides anything about a model, or opens a file.

mod csv;
mod formats;
mod html;
pub mod ids;
mod json;
mod markdown;
mod run;
pub mod safe;
pub mod schedule;
pub mod sheet;
mod summary;
mod text;
pub mod unified;
mod verdict;
mod welds;

pub use self::formats::Format;
pub use self::run::{File, Purpose, Run, counted};
