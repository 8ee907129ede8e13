//! The weld schedule.

mod columns;
mod formats;
mod grid;
mod page;
mod rows;
mod table;
mod totals;
mod xlsx;

#[cfg(feature = "map")]
pub use self::columns::Entry;
pub use self::formats::Format;
pub use self::rows::Schedule;
