//! Definitions of property sets, in PSD-XML or as `IfcPropertySetTemplate`.

pub mod psd;
mod ruling;
pub mod template;
mod restamp;
