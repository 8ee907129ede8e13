//! A STEP model as the planners see it: the input's records, with the edits so far laid over them.
//!
//! A planner reads the model, collects record edits in a [`Batch`] and applies that; the next
//! planner sees the result. The input's bytes are never changed.

mod batch;
#[cfg(feature = "report")]
pub mod census;
mod id_set;
mod passes;
mod record;
pub mod references;
mod splices;
mod store;

pub use self::batch::{Batch, Changes};
pub use self::id_set::IdSet;
pub use self::record::Record;
pub use self::splices::{RecordCounts, Spliced};
pub use self::store::{AHEAD, Model};
