//! The weld schedule, which is also the project's weld register.

mod edited_workbook;
mod formats;
mod library;
mod new_workbook;
mod notes;
mod page;
mod row;
mod rows;
mod table;
mod totals;
mod totals_sheet;

pub use self::formats::{Schedule, ScheduleFormat};
pub use self::library::ScheduledWeld;
#[cfg(feature = "map")]
pub use self::row::ScheduleRow;
#[cfg(any(feature = "cli", feature = "map"))]
pub use self::rows::ScheduleRows;
