//! Bytes and spans: STEP, XML, encodings, containers, and the one place that splices.

pub mod container;
pub mod edit;
pub mod encoding;
#[cfg(feature = "report")]
pub mod sheet;
pub mod sniff;
pub mod step;
pub mod xml;
