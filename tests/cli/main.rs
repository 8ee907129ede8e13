//! What users do with the command, tried on the real binary in a scratch folder.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod bad_input;
mod check;
mod compare;
mod conventions;
mod decisions;
mod definitions;
mod folders;
mod forms;
mod invalid;
mod mappings;
mod migrate;
mod model;
mod properties;
mod quantities;
mod readings;
mod recipes;
mod register;
mod register_at_random;
mod released;
mod reports;
mod revisions;
mod scale;
mod schedule;
mod scratch;
mod snapshots;
mod solids;
mod stories;
mod symbols;
mod topics;
mod upgrade;
mod weldmap;
mod welds;
mod witnesses;
mod workbooks;
mod writes;
