//! Copy on write for property sets.
//!
//! Planners say what each owner's set should hold. This module finds the fewest record edits that
//! give it that and change nothing for anyone else: a record is edited in place only where every
//! holder agrees, and is copied otherwise.

mod finish;
mod links;
mod new_global_ids;
mod properties;
mod requested_edits;

pub use self::new_global_ids::twin_id;
pub use self::requested_edits::{
    Addition, Attachment, Base, LinkEdit, Member, Members, NewProperty, RequestedSet, Rewrite, SingleValue,
};
