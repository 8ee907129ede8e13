//! Views of plans. Nothing here decides anything about a model, or opens a file.

pub mod compare;
mod csv;
mod formats;
mod html;
pub mod ids;
mod json;
mod layout;
pub mod library;
#[cfg(feature = "map")]
pub mod map;
mod markdown;
mod marks;
mod questions;
mod run;
pub mod schedule;
mod sheet;
mod summary;
mod symbol;
mod text;
pub mod unified;
mod units;
mod verdict;
mod welds;

pub use self::formats::Format;
pub use self::layout::{Layout, Symbols, Units};
pub use self::questions::Question;
pub use self::run::{File, Purpose, Run, counted};
