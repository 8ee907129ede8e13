//! A STEP model as the planners see it: the input's records, with the edits so far laid over them.
//!
//! A planner reads the model, collects record edits in a [`Batch`] and applies that; the next
//! planner sees the result. The input's bytes are never changed.

mod apply;
mod batch;
mod id_set;
mod record;
mod records;
pub mod references;
mod splices;

pub use self::batch::{Batch, Changes};
pub use self::id_set::IdSet;
pub use self::record::Record;
pub use self::records::Model;
