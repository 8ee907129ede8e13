//! Tells the format of an input from its first bytes.

use super::encoding::Form;
use super::{step, xml};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Step,
    IfcXml,
    /// STEP text in the schema of CIS/2.
    Cis2,
    Psd,
}

impl Format {
    /// The format that `bytes` start like, if it is one of ours.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let form = Form::of(bytes);
        let preview = form.preview(bytes);
        if step::starts_like_step(preview.as_bytes()) {
            return Some(Self::Step);
        }
        match xml::root_name(&preview)?.to_ascii_lowercase().as_str() {
            "ifcxml" | "iso_10303_28" | "uos" => Some(Self::IfcXml),
            "propertysetdef" => Some(Self::Psd),
            _ => None,
        }
    }

    /// Whether `bytes` start like one of our formats. STEP text of another schema does not count.
    pub fn is_ifc(bytes: &[u8]) -> bool {
        let names_ifc = || {
            let start = Form::of(bytes).preview(bytes).to_ascii_uppercase();
            start
                .split_once("FILE_SCHEMA")
                .is_some_and(|(_, rest)| rest.split(';').next().is_some_and(|names| names.contains("IFC")))
        };
        Self::of(bytes).is_some_and(|format| format != Self::Step || names_ifc())
    }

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
