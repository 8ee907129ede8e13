//! What users do with the command, tried on the real binary in a scratch folder.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod bad_input;
mod check;
mod conventions;
mod definitions;
mod folders;
mod forms;
mod mappings;
mod migrate;
mod model;
mod properties;
mod recipes;
mod reports;
mod scale;
mod schedule;
mod scratch;
mod snapshots;
mod upgrade;
mod welds;
mod writes;
