//! The welds of a model: read once, for every command, and then placed in sets.
//!
//! `sources` reads the sets, `holders` finds whose they are, and `read` has `mapping` and `weld`
//! interpret each weld with its type's values. Only then does `place` decide which set gets which
//! value, and `write` turn that into records. Welds whose sets read the same share all of this.

mod holders;
mod interpretation;
mod occurrence;
pub mod overrides;
mod owners;
mod place;
mod placement;
mod property_outcome;
mod read;
#[cfg(feature = "report")]
mod rereading;
mod set_faults;
mod sources;
mod stored_property;
pub mod verify;
mod weld_list;
mod write;

pub use self::occurrence::{Occurrence, Welds};
pub use self::owners::{WeldOwners, set_predefined_types};
pub use self::read::read;
pub use self::sources::Notes;
pub use self::stored_property::read_value;
pub use self::weld_list::{WeldList, list, outcomes};
pub use self::write::write;
#[cfg(feature = "report")]
pub use self::{occurrence::Outcome, owners::ObjectTypes, read::Reading, rereading::WeldSources};
