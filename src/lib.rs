//! Moves weld data from legacy IFC models and PSD-XML to IFC 4.3's `Pset_FastenerWeld`.
//!
//! [`plan`] takes bytes and [`Options`], and gives a [`Plan`]: the welds, the findings, and a way
//! to write the output. The library does no I/O of its own. Turn off the default feature `cli` to
//! leave out the command line's dependencies.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let input = std::fs::read("samples/bracket.ifc")?;
//! let mut options = reweld::Options::default();
//! options.assume("size=throat")?.assume("spacing=gap")?;
//!
//! let plan = reweld::plan(&input, &options)?;
//! let first = &plan.welds()[0];
//! assert!(first.properties().any(|(name, value)| name == "NominalThroatThickness" && value.to_string() == "5"));
//!
//! let mut output = Vec::new();
//! plan.write(&mut output)?;
//! plan.verify(&output)?;
//! # Ok(())
//! # }
//! ```

#![warn(missing_debug_implementations)]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod finding;
mod format;
mod ifc;
mod limits;
mod mapping;
mod migrate;
#[cfg(feature = "report")]
mod render;
#[cfg(feature = "report")]
mod report;
#[cfg(feature = "report")]
mod shop;
mod upgrade;
mod weld;

pub use self::error::{Error, ErrorKind, Interface};
pub use self::finding::{Change, Datum, Finding, Severity};
pub use self::format::sniff::InputFormat;
pub use self::ifc::model::RecordCounts;
pub use self::mapping::Mapping;
#[cfg(feature = "report")]
pub use self::migrate::draft_mapping;
pub use self::migrate::welds::Occurrence as Weld;
pub use self::migrate::{Decisions, Options, Plan, Register};
#[cfg(feature = "report")]
pub use self::render::{Layout, Symbols, Units};
#[cfg(feature = "report")]
pub use self::report::proof::{NamedFile, Proof, ProofFormat};
#[cfg(feature = "report")]
pub use self::report::{Question, Review, ReviewFormat};
#[cfg(feature = "map")]
pub use self::shop::map::WeldMap;
#[cfg(feature = "report")]
pub use self::shop::{
    Comparison, ComparisonFormat, DifferenceKind, DifferingValue, DifferingWeld, RevisionStatus, Schedule,
    ScheduleFormat, ScheduledWeld,
};
pub use self::weld::Assumption;
#[cfg(feature = "report")]
pub use self::weld::WeldValue;

/// The seams that a mapping's `[seams]` may name, such as `Fillet` and `V`.
pub fn seams() -> &'static [&'static str] {
    weld::Target::Type1.vocabulary()
}

/// Works out the migration of an IFC model (STEP or ifcXML, bare or in zip or gzip) or a PSD-XML
/// definition. Nothing is written.
///
/// # Errors
/// If the input is none of these, is damaged, has records that cannot be upgraded, or does not fit
/// the decisions.
pub fn plan<'i>(input: &'i [u8], options: &Options) -> Result<Plan<'i>, Error> {
    #[cfg(feature = "report")]
    let answers = shop::answers_for(input, options)?;
    #[cfg(not(feature = "report"))]
    let answers = migrate::Answers::default();
    migrate::plan(input, options, &answers)
}
