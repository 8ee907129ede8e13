//! Definitions of property sets, in PSD-XML or as `IfcPropertySetTemplate`.

pub mod psd;
mod restamp;
mod ruling;
pub mod template;
