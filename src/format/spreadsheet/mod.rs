//! Spreadsheets as people save them: an XLSX workbook, or text with separators in any usual encoding.
//!
//! Both are read into the same [`Sheet`]s. A workbook can also be edited in place, by [`xlsx::edit`].

mod address;
mod file;
mod separated;
mod sheet;
pub mod xlsx;

pub use self::address::{Address, column_letters};
pub use self::file::{Spreadsheet, Storage};
pub use self::sheet::{Cell, Content, Note, Row, Sheet};
