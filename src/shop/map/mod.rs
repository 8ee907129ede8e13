//! The weld map: a sheet for each assembly mark, with a drawing of its parts and a table of its welds.
//!
//! `arrange` lays a scene out and `edges` finds its lines. `view` hides what is behind a part,
//! `callouts` finds room for balloons, `figure` puts these together, and `page` writes the sheets.

mod arrange;
mod callouts;
mod drawing;
mod edges;
mod figure;
mod page;
mod picture;
mod scene;
mod sheets;
mod view;

pub use self::drawing::WeldMap;
pub use self::picture::pictures;
