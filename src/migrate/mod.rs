//! Reads the welds, places their values, and makes the plan. `pipeline` has the order.

pub mod answers;
#[cfg(feature = "cli")]
pub mod check;
mod definition;
mod examples;
#[cfg(feature = "report")]
mod mapping_draft;
mod options;
pub mod pipeline;
mod plan;
mod results;
#[cfg(feature = "report")]
mod settings;
mod standard_sets;
mod unique_set_names;
mod verify;
pub mod welds;

pub use self::answers::{Answers, Decisions, Register};
#[cfg(feature = "report")]
pub use self::definition::psd::count_properties;
#[cfg(feature = "cli")]
pub use self::definition::psd::property_texts;
#[cfg(feature = "report")]
pub use self::mapping_draft::draft_mapping;
pub use self::options::Options;
pub use self::plan::{Plan, plan};
#[cfg(feature = "report")]
pub use self::results::Report;
#[cfg(feature = "report")]
pub use self::settings::Settings;
