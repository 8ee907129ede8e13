//! Self-contained HTML pages.

mod cards;
pub mod list;
pub mod page;
pub mod review;
