//! Property sets, whatever they hold: who owns which, and how to change one for some owners only.

pub mod graph;
pub mod rewrite;
