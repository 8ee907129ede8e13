//! The weld schedule.

mod formats;
mod grid;
mod page;
mod quantity;
mod rows;
mod table;
mod totals;
mod xlsx;

pub use self::formats::Format;
pub use self::rows::Schedule;
pub use super::welds::Units;
