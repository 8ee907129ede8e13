//! Opens an input: as a model in STEP text, or as a definition.

use crate::format::step::scan::GuessedChunk;
use std::borrow::Cow;

use super::model::Model;
use super::translation::Translation;
use super::{cis2, ifcxml};
use crate::error::{Error, Result};
use crate::finding::{Finding, Place, sentences};
use crate::format::encoding::{self, Decoded, GuessedEncoding, TextEncoding};
use crate::format::sniff::{self, InputFormat};
use crate::format::{step, xml};

pub enum Document<'b> {
    Model(ModelText<'b>),
    Definition(Decoded<'b>),
}

/// An IFC model in STEP text: the input itself, or its translation from ifcXML or CIS/2.
pub struct ModelText<'b> {
    pub bytes: Cow<'b, [u8]>,
    pub stored_as: TextEncoding,
    pub format: InputFormat,
    /// The schema of the input, if that is not the model's.
    pub source_schema: Option<String>,
    /// For each line of `bytes`, the line of the input that it was translated from.
    source_lines: Option<Vec<u64>>,
    findings: Vec<Finding>,
}

impl ModelText<'_> {
    fn translated(format: InputFormat, translation: Translation) -> Self {
        let Translation { step, source_lines, findings, source_schema } = translation;
        Self {
            bytes: step.into(),
            stored_as: TextEncoding::of(b""),
            format,
            source_schema,
            source_lines: Some(source_lines),
            findings,
        }
    }

    pub fn model(&self, guesses: Vec<GuessedChunk>) -> Result<Model<'_>> {
        let _phase = tracing::debug_span!("scan", bytes = self.bytes.len()).entered();
        let mut model = Model::read(&self.bytes, guesses)?;
        model.source_lines.clone_from(&self.source_lines);
        model.log.findings.clone_from(&self.findings);
        Ok(model)
    }
}

pub fn open(bytes: &[u8]) -> Result<Document<'_>> {
    let stored_as = TextEncoding::of(bytes);
    let preview = stored_as.preview(bytes);
    if preview.trim_start().starts_with('<') {
        let decoded = encoding::decode(bytes, xml::declared_encoding(&preview).as_deref())?;
        let Some(root) = xml::root_name(&decoded.text) else {
            return Err(xml::Tree::parse(&decoded.text)
                .err()
                .unwrap_or_else(|| Error::on_line(1, "the XML has no root element")));
        };
        return match InputFormat::of(format!("<{root}>").as_bytes()) {
            Some(InputFormat::Psd) => Ok(Document::Definition(decoded)),
            Some(_) => {
                let mut translation = ifcxml::translate(&decoded.text)?;
                if let Some(GuessedEncoding { name, line }) = decoded.guess {
                    let fact = sentences::encoding_guessed(&name);
                    translation.findings.push(Finding::new(Place::new(None, Some(line)), fact));
                }
                Ok(Document::Model(ModelText::translated(InputFormat::IfcXml, translation)))
            }
            None => Err(Error::on_line(
                1,
                format!("not IFC: this is XML with the root <{root}>, neither ifcXML nor a PropertySetDef"),
            )),
        };
    }
    let text = match stored_as.is_wide() {
        true => Cow::Owned(encoding::decode(bytes, None)?.text.into_owned().into_bytes()),
        false => Cow::Borrowed(&bytes[stored_as.bom_length..]),
    };
    let cause = match text.trim_ascii() {
        _ if step::starts_like_step(&text) && sniff::names_cis2(&text) => {
            return Ok(Document::Model(ModelText::translated(InputFormat::Cis2, cis2::translate(&text)?)));
        }
        _ if step::starts_like_step(&text) => {
            return Ok(Document::Model(ModelText {
                bytes: text,
                stored_as,
                format: InputFormat::Step,
                source_schema: None,
                source_lines: None,
                findings: Vec::new(),
            }));
        }
        [] => "the file is empty",
        start if b"ISO-10303-21".starts_with(start) => "the file is truncated in its first word",
        start if start.starts_with(b"version https://git-lfs") => {
            "not IFC: this is a Git LFS pointer; run `git lfs pull` first"
        }
        _ => "not IFC: it starts neither with `ISO-10303-21;` nor as XML",
    };
    Err(Error::on_line(1, cause))
}
