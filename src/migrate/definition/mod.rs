//! Definitions of property sets, in PSD-XML or as `IfcPropertySetTemplate`.

pub mod psd;
pub mod template;
mod verdict;
