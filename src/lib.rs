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

// Without the command line, parts of a plan have no reader.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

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
mod report;
mod weld;

pub use self::error::Error;
pub use self::finding::{Change, Datum, Finding, Severity};
pub use self::mapping::Mapping;
pub use self::migrate::welds::Occurrence as Weld;
pub use self::migrate::{Decisions, Options, Plan, plan};
#[cfg(feature = "report")]
pub use self::report::compare::Format as ComparisonFormat;
#[cfg(feature = "report")]
pub use self::report::library::{Comparison, Review, Schedule};
#[cfg(feature = "map")]
pub use self::report::map::WeldMap;
#[cfg(feature = "report")]
pub use self::report::schedule::Format as ScheduleFormat;
#[cfg(feature = "report")]
pub use self::report::{Format as ReviewFormat, Layout, Question, Symbols, Units};
