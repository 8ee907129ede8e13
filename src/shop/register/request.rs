//! What a merge is asked for, besides the sheets and the welds.

use std::sync::Arc;

use super::pairing::Coverage;
use crate::render::Units;

pub struct Request {
    pub coverage: Coverage,
    pub revision: Arc<str>,
    /// The units of the lengths in the revision's columns.
    pub units: Units,
    /// Whether each row names its weld's file.
    pub names_files: bool,
    pub first_rows: FirstRows,
}

/// Whether to make the rows of a first register. No finding depends on them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FirstRows {
    Wanted,
    NotWanted,
}
