//! The welds of a model: read once, for every command, and then placed in sets.
//!
//! `sources` reads the sets, `holders` finds whose they are, and `read` has `mapping` and `weld`
//! interpret each weld with its type's values. Only then does `place` decide which set gets which
//! value, and `write` turn that into records. Welds whose sets read the same share all of this.

mod collect;
mod holders;
mod inspect;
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
mod sources;
mod stored;
pub mod verify;
mod write;

pub use self::collect::{list, outcomes};
pub use self::occurrence::{Occurrence, Welds};
pub use self::owners::{Marks, mark};
pub use self::read::read;
pub use self::stored::read_value;
pub use self::write::write;
#[cfg(feature = "report")]
pub use self::{occurrence::Outcome, owners::Types, read::Reading, rereading::WeldSources};
