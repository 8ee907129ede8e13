//! Tells the format of an input from its first bytes.

use super::encoding::TextEncoding;
use super::{step, xml};

/// The kinds of input that a migration reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// An IFC model in STEP text.
    Step,
    /// An IFC model in XML.
    IfcXml,
    /// STEP text in the schema of CIS/2.
    Cis2,
    /// A property set definition in PSD-XML.
    Psd,
}

/// Whether STEP text has the schema of CIS/2 in its header.
pub fn names_cis2(text: &[u8]) -> bool {
    step::header::read(text)
        .is_ok_and(|header| header.schema.to_ascii_uppercase().starts_with("STRUCTURAL_FRAME_SCHEMA"))
}

impl InputFormat {
    /// Whether a migration first turns it into IFC in STEP text, which the output then is.
    pub fn is_translated(self) -> bool {
        matches!(self, Self::IfcXml | Self::Cis2)
    }

    /// The format that `bytes` start like, if it is one of ours.
    pub(crate) fn of(bytes: &[u8]) -> Option<Self> {
        let stored_as = TextEncoding::of(bytes);
        let preview = stored_as.preview(bytes);
        if step::starts_like_step(preview.as_bytes()) {
            return Some(if names_cis2(preview.as_bytes()) { Self::Cis2 } else { Self::Step });
        }
        match xml::root_name(&preview)?.to_ascii_lowercase().as_str() {
            "ifcxml" | "iso_10303_28" | "uos" => Some(Self::IfcXml),
            "propertysetdef" => Some(Self::Psd),
            _ => None,
        }
    }

    /// Whether `bytes` start like one of our formats. STEP text of another schema does not count.
    pub(crate) fn is_ifc(bytes: &[u8]) -> bool {
        let names_ifc = || {
            let start = TextEncoding::of(bytes).preview(bytes).to_ascii_uppercase();
            start
                .split_once("FILE_SCHEMA")
                .is_some_and(|(_, rest)| rest.split(';').next().is_some_and(|names| names.contains("IFC")))
        };
        Self::of(bytes).is_some_and(|format| format != Self::Step || names_ifc())
    }

    /// The name that the JSON report has for the format: `step`, `ifcxml`, `cis2` or `psd`.
    #[cfg(feature = "report")]
    pub fn name(self) -> &'static str {
        match self {
            Self::Step => "step",
            Self::IfcXml => "ifcxml",
            Self::Cis2 => "cis2",
            Self::Psd => "psd",
        }
    }
}
