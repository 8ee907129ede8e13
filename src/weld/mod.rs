//! What a weld is. Nothing here knows a record.

pub mod loose;
mod target;

pub use self::target::{DataType, FILLET, Target, WELD_CLASSES, WELD_SET};
