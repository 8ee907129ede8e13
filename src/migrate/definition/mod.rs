//! Definitions of property sets, in PSD-XML or as `IfcPropertySetTemplate`.

mod outcome;
pub mod psd;
mod restamp;
pub mod template;
