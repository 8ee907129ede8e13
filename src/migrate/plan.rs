//! A plan: the edits that migrate one input, and everything that there is to say about them.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use super::answers::{Answers, WeldLabels};
use super::definition::psd;
use super::options::Options;
use super::pipeline::{self, Faults};
use super::results::Report;
use super::verify::Expected;
use super::welds::{Occurrence, Welds};
use crate::error::Result;
use crate::finding::{Change, Finding, Place, sentences};
use crate::format::container::{self, Container};
use crate::format::edit::{Patch, Splice, pieces};
use crate::format::sniff::InputFormat;
use crate::ifc::document::{self, Document};
use crate::ifc::model::RecordCounts;
use crate::ifc::schema::Version;

/// See [`crate::plan`].
pub fn plan<'i>(input: &'i [u8], options: &Options, answers: &Answers) -> Result<Plan<'i>> {
    let (content, container) = container::unpack(input)?;
    let (mut leftovers, mut inherited) = (None, Faults::default());
    let (patch, report) = match document::open(&content)? {
        Document::Definition(decoded) => {
            let psd::DefinitionEdits { splices, leftovers: rest, log, version, records, unmatched_rules } =
                psd::migrate(&decoded.text, options)?;
            let store = |splices| decoded.stored_as.store(decoded.text.as_bytes(), vec![splices]);
            leftovers = rest.map(store).transpose()?.map(|patch| patch.apply(&content));
            let welds = Welds { pending: !splices.is_empty(), ..Welds::default() };
            let to = if welds.pending { Version::TARGET_NAME } else { &version }.to_owned();
            (
                store(splices)?,
                Report {
                    records,
                    unmatched_rules,
                    ..Report::new(InputFormat::Psd, [version, to], welds, log)
                },
            )
        }
        Document::Model(text) => {
            let model = text.model(Vec::new())?;
            let from = text.source_schema.clone().unwrap_or_else(|| model.header.schema.clone());
            let mut planned = pipeline::run(model, options, answers)?;
            let (mut patch, format) = (text.stored_as.store(&text.bytes, planned.splices)?, text.format);
            let is_upgraded = from != planned.schema;
            if is_upgraded
                && text.stored_as.is_utf8_with_bom()
                && is_ascii(&content[text.stored_as.bom_length..], &patch)
            {
                let fact = sentences::byte_order_mark_removed();
                planned.log.report(Place::default(), fact);
                patch = patch.after(Splice::new(0..text.stored_as.bom_length, []));
            }
            if format == InputFormat::IfcXml {
                planned.log.report(Place::default(), sentences::converted_from_xml());
            }
            if format.is_translated() {
                patch = Patch::new(vec![vec![Splice::new(0..content.len(), patch.apply(&text.bytes))]])?;
            }
            inherited = planned.inherited;
            (
                patch,
                Report {
                    examples: planned.examples,
                    records: planned.records,
                    unmatched_rules: planned.unmatched_rules,
                    ..Report::new(format, [from, planned.schema], planned.welds, planned.log)
                },
            )
        }
    };
    let expected = Expected { size: patch.size(content.len()), inherited };
    Ok(Plan {
        input,
        content,
        container,
        patch,
        leftovers,
        expected,
        report,
        options: options.clone(),
        labels: answers.labels.clone(),
    })
}

/// Whether a text is ASCII, and stays so under a patch. Any other needs its mark to tell its encoding.
fn is_ascii(text: &[u8], patch: &Patch) -> bool {
    text.is_ascii() && patch.splices().all(|splice| splice.text.is_ascii())
}

/// The migration of one input. See [`plan`](crate::plan).
#[derive(Debug)]
#[non_exhaustive]
pub struct Plan<'i> {
    pub(crate) input: &'i [u8],
    /// The input without its container.
    pub(crate) content: Cow<'i, [u8]>,
    pub(crate) container: Container,
    pub(crate) patch: Patch,
    leftovers: Option<Vec<u8>>,
    pub(crate) expected: Expected,
    pub(crate) report: Report,
    #[cfg_attr(not(feature = "report"), expect(dead_code))]
    pub(crate) options: Options,
    #[cfg_attr(not(feature = "report"), expect(dead_code))]
    pub(crate) labels: Option<Arc<WeldLabels>>,
}

impl Plan<'_> {
    /// The kind of the plan's input, inside any zip or gzip.
    pub fn input_format(&self) -> InputFormat {
        self.report.format
    }

    /// Whether the output differs from the input.
    pub fn changes_input(&self) -> bool {
        self.patch.splices().next().is_some()
    }

    /// Every weld of the model, changed or not, in file order.
    pub fn welds(&self) -> &[Occurrence] {
        &self.report.welds.occurrences
    }

    /// Warnings and notes, grouped by code.
    pub fn findings(&self) -> &[Finding] {
        &self.report.findings
    }

    /// What happens to each property and set: weld data first, weld by weld.
    pub fn changes(&self) -> impl Iterator<Item = Change> {
        self.report.all_changes()
    }

    /// What becomes of the input's records. Those of a definition are its properties.
    pub fn records(&self) -> RecordCounts {
        self.report.records
    }

    /// Millimetres in the project's length unit, if the model has one.
    pub fn length_unit_mm(&self) -> Option<f64> {
        self.report.welds.unit
    }

    /// For PSD-XML: a second definition, of the properties that have no place in the first.
    pub fn leftovers(&self) -> Option<&[u8]> {
        self.leftovers.as_deref()
    }

    /// Streams the output, in the input's encoding and container. It buffers its own writes.
    ///
    /// # Errors
    /// Fails only if `out` cannot be written.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        if !self.changes_input() {
            return out.write_all(self.input);
        }
        let size = self.expected.size as u64;
        container::pack(&self.container, self.input, self.report.format, size, &mut out, |out| {
            // The system caches a whole, aligned block in one piece. Larger ones are slower to find room for.
            const BLOCK: usize = 1 << 17;
            let mut block = Vec::with_capacity(BLOCK.min(self.expected.size));
            for mut piece in pieces(&self.content, 0..self.content.len(), self.patch.splices()) {
                while let Some((start, rest)) = piece.split_at_checked(BLOCK - block.len()) {
                    block.extend_from_slice(start);
                    out.write_all(&block)?;
                    block.clear();
                    piece = rest;
                }
                block.extend_from_slice(piece);
            }
            out.write_all(&block)?;
            out.flush()
        })
    }

    /// Reads back what [`Plan::write`] wrote: its references resolve, its attribute counts fit
    /// and every weld has its planned values. Faults that the input had are allowed.
    ///
    /// # Errors
    /// If `output` is not what was planned. It must then be thrown away.
    pub fn verify(&self, output: &[u8]) -> Result<()> {
        self.expected.verify(&self.report, output, Vec::new())
    }

    /// All that a report needs, for a plan that will not be written.
    #[cfg(feature = "cli")]
    pub(crate) fn into_report(self) -> Report {
        self.report
    }

    /// What is still needed once the output is written. It no longer borrows the input.
    #[cfg(feature = "cli")]
    pub(crate) fn into_parts(self) -> (Report, Expected) {
        (self.report, self.expected)
    }
}
