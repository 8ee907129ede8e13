//! What any document is made of: units, cells and tables, pages, weld symbols, and their words.

pub mod bcf;
pub mod cell;
pub mod json;
mod layout;
pub mod list;
pub mod markdown;
pub mod page;
pub mod snapshot;
pub mod symbol;
pub mod table;
mod units;
pub mod words;

pub use self::layout::{Layout, Style, Symbols, Units};
pub use self::units::Rounding;
