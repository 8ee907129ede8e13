//! What becomes of a file that is not IFC in STEP text, before a migration reads it.

use crate::finding::Finding;

pub struct Translation {
    /// The IFC model, in STEP text.
    pub step: Vec<u8>,
    /// For each line of `step`, the line of the source that it comes from.
    pub source_lines: Vec<u64>,
    pub findings: Vec<Finding>,
    /// The schema of the source, if that is not the one of `step`.
    pub source_schema: Option<String>,
}
