//! The proof that a file is the migration of another, and no more.

mod evidence;
mod formats;
mod mismatch;
mod verification;

#[cfg(feature = "cli")]
pub use self::verification::{FilePair, PairProof};
pub use self::verification::{NamedFile, Proof, ProofFormat};
