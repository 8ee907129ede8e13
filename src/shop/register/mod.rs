//! The register: the schedule that the shop has filled in, carried from one revision to the next.
//!
//! Each row's hidden cells hold a `record` of what reweld last wrote there. `last_rows` reads a sheet
//! into rows with such records, and `import` makes them for a sheet of an earlier release. `merge` is the
//! one function that takes those rows and this revision's welds, and gives the next rows and the findings.

mod answers;
mod cell_merge;
mod changes;
mod checked_answers;
mod decisions;
mod files;
mod findings;
mod headings;
mod import;
mod last_rows;
mod merge;
mod merged_weld;
mod next_row;
mod next_rows;
mod pairing;
mod proposals;
mod record;
mod record_text;
mod request;
mod table;
mod typed_cell;
mod written_value;

pub use self::decisions::WrongCell;
pub use self::findings::SheetFinding;
pub use self::headings::renamed_heading;
pub use self::import::count_totals_notes;
pub use self::last_rows::{LastRows, SheetRow};
pub use self::merge::{Merged, merge};
pub use self::merged_weld::MergedWeld;
pub use self::next_row::NextRow;
pub use self::pairing::Coverage;
pub use self::record::{RowRecord, Status};
pub use self::record_text::{spell_question, spell_record};
pub use self::request::{FirstRows, Request};
pub use self::written_value::{SheetUnit, WrittenValue, quantity};
