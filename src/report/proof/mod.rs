//! The proof that a file is the migration of another, and no more.

mod evidence;
mod formats;
mod mismatch;
mod verification;

pub use self::verification::{Format, NamedFile, Proof};
#[cfg(feature = "cli")]
pub use self::verification::{Pair, PairProof};
