//! How a BCF topic shows a weld: its camera, the parts that stay visible, and its snapshot.

use rustc_hash::FxHashMap;

use super::revision::RevisedWeld;
use crate::finding::{Id, safe};
use crate::migrate::Options;
use crate::render::bcf::{Object, Picture};
use crate::render::snapshot::Canvas;
use crate::render::symbol::Symbol;
use crate::render::words::{seams, sizes};
use crate::render::{Layout, Style};

/// The pictures of some welds of one model, by their records.
#[derive(Default)]
pub struct Pictures(FxHashMap<Id, Picture>);

impl Pictures {
    /// Draws these welds of the model `input`. That needs the geometry kernel of the weld map.
    #[cfg(feature = "map")]
    pub fn draw(input: &[u8], options: &Options, welds: &[RevisedWeld], layout: &Layout) -> Self {
        /// Each takes some memory and a few milliseconds. Any further weld is shown by its symbol.
        const MOST: usize = 300;
        let welds = &welds[..welds.len().min(MOST)];
        if !layout.draws_parts || welds.is_empty() {
            return Self::default();
        }
        Self(super::map::pictures(input, options, welds).unwrap_or_default())
    }

    #[cfg(not(feature = "map"))]
    pub fn draw(_input: &[u8], _options: &Options, _welds: &[RevisedWeld], _layout: &Layout) -> Self {
        Self::default()
    }

    /// A weld as an object of a topic. One that has no picture is shown by its symbol.
    pub fn object<'r>(&'r self, weld: RevisedWeld<'r>, style: Style) -> Object<'r> {
        let picture = self.0.get(&weld.located.record);
        let snapshot = move || {
            let mut canvas = picture.map_or_else(Canvas::white, |picture| Some(picture.canvas.clone()))?;
            if picture.is_none() {
                canvas.symbol(&Symbol::of(weld.weld(), style));
            }
            let name = safe::clipped(weld.located.subject.name().unwrap_or("Weld"), 20);
            canvas.caption(&format!("{name}: {} {}", seams(weld.weld()), sizes(weld.weld(), style.units)));
            canvas.png()
        };
        Object {
            global_id: weld.located.subject.global_id(),
            parts: weld.located.state.parts.iter().flat_map(|parts| parts.each_global_id()).collect(),
            camera: picture.map(|picture| picture.camera).or_else(|| weld.located.camera()),
            snapshot: Box::new(snapshot),
        }
    }
}

/// An object that is no weld has no camera, and its snapshot only names it.
pub fn other_object<'o>(global_id: &'o str, name: Option<&'o str>) -> Object<'o> {
    let snapshot = move || {
        let mut canvas = Canvas::white()?;
        canvas.caption(&format!("{} {global_id}", safe::clipped(name.unwrap_or_default(), 26)));
        canvas.png()
    };
    Object { global_id, parts: Vec::new(), camera: None, snapshot: Box::new(snapshot) }
}
