//! IFC: schema tables, records with edits laid over them, units, property sets, shapes, ifcXML and CIS/2.

mod cis2;
pub mod document;
pub mod faults;
mod ifcxml;
pub mod model;
pub mod schema;
pub mod sets;
pub mod shape;
mod translation;
pub mod units;
pub mod validity;
