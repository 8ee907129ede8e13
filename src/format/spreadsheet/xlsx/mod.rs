//! XLSX workbooks: read, and edited in place.
//!
//! A workbook is a zip archive of XML parts. `workbook` finds its sheets, and `cells` reads them. `edit`
//! splices changes into the few parts that they touch, and copies every other member as it is.

mod cells;
mod changes;
mod columns;
mod editor;
mod formulas;
mod notes;
mod package;
mod ranges;
mod rows;
mod styles;
mod workbook;

pub use self::changes::{
    CellChange, ColumnChange, Highlight, NewValue, RowChange, SheetChanges, TableGrowth,
};
pub use self::editor::edit;
pub use self::styles::HIGHLIGHT_COLOUR;
pub use self::workbook::Workbook;
