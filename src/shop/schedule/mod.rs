//! The weld schedule, which is also the project's weld register.

mod edited_workbook;
mod entry;
mod formats;
mod library;
mod new_workbook;
mod notes;
mod page;
mod rows;
mod table;
mod totals;
mod totals_sheet;

#[cfg(feature = "map")]
pub use self::entry::Entry;
pub use self::formats::{Format, Schedule};
pub use self::library::ScheduledWeld;
#[cfg(any(feature = "cli", feature = "map"))]
pub use self::rows::Rows;
