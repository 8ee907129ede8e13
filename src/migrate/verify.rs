//! The read-back: an output is opened as if it were an input, and checked against its plan.

use super::pipeline::Faults;
use super::results::Report;
use super::welds;
use crate::error::{Error, ErrorKind, Result};
use crate::format::step::scan::GuessedChunk;
use crate::format::{container, xml};
use crate::ifc::document::{self, Document};

/// What a plan promises of its output, besides what its report says.
#[derive(Debug)]
pub struct Expected {
    /// The size of the text, without its container.
    pub size: usize,
    pub inherited: Faults,
}

impl Expected {
    /// `guesses` has the chunks of the output that were scanned while it was written, if any.
    pub fn verify(&self, report: &Report, output: &[u8], guesses: Vec<GuessedChunk>) -> Result<()> {
        self.read_back(report, output, guesses).map_err(|error| {
            Error::new(format!("the output failed its read-back check, and is not kept: {error}"))
                .about(ErrorKind::ReadBack)
        })
    }

    fn read_back(&self, report: &Report, output: &[u8], guesses: Vec<GuessedChunk>) -> Result<()> {
        let (content, _) = container::unpack(output)?;
        if content.len() != self.size {
            return Err(Error::new("it does not have the planned size"));
        }
        let text = match document::open(&content)? {
            Document::Definition(decoded) => return xml::Tree::parse(&decoded.text).map(drop),
            Document::Model(text) => text,
        };
        let model = text.model(guesses)?;
        let is_new = |id: &&_, inherited: &[_]| inherited.binary_search(*id).is_err();
        let fault = if model.header.schema != report.schemas[1] {
            format!("its schema is {}", model.header.schema)
        } else if let Some(id) = model.dangling.iter().find(|id| is_new(id, &self.inherited.dangling)) {
            format!("{id} is referred to, but missing")
        } else if let Some(id) = model.misfits.iter().find(|id| is_new(id, &self.inherited.misfits)) {
            format!("{id} does not fit its entity")
        } else if let Some(weld) = welds::verify::first_mismatch(&model, &report.welds) {
            format!("weld {} does not have its planned values", weld.global_id())
        } else {
            return Ok(());
        };
        Err(Error::new(fault))
    }
}
