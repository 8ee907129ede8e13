//! Reads a model and draws its sheets.

use std::io::{self, Write};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::page::{self, DrawnSheet};
use super::scene::Stage;
use super::sheets::{MapSheet, sheets};
use super::{arrange, figure};
use crate::error::{Error, Result};
use crate::finding::{Finding, Place, sentences};
use crate::ifc::shape::Shapes;
use crate::migrate::Options;
use crate::render::Layout;
use crate::shop::pieces::PieceKind;
use crate::shop::revision::Revision;
use crate::shop::structure::Structure;
use crate::shop::survey::Survey;

/// A drawing of each assembly with its welds numbered, as `reweld weldmap` writes it.
#[non_exhaustive]
pub struct WeldMap {
    pub(crate) revision: Revision,
    pub(crate) sheets: Vec<DrawnSheet>,
}

impl WeldMap {
    /// Reads and draws `input`, which is called `name`. After each sheet, `progress` gets the
    /// number of sheets that there are.
    ///
    /// # Errors
    /// If it is no model, is damaged, or does not fit the decisions.
    pub fn read(
        name: &str,
        input: &[u8],
        options: &Options,
        progress: impl Fn(usize) + Sync,
    ) -> Result<Self> {
        Self::read_guarded(name, input, options, progress, |_, shape| shape())
    }

    /// Reads and draws as [`WeldMap::read`] does, for a platform where a panic of the geometry kernel cannot be caught. `guard` gets the
    /// `#number` of each part, and the call that has the kernel make its shape. Without that call, the
    /// sheet says that the part is not drawn.
    ///
    /// # Errors
    /// Reads the models as [`WeldMap::read`] does.
    pub fn read_guarded(
        name: &str,
        input: &[u8],
        options: &Options,
        progress: impl Fn(usize) + Sync,
        guard: impl Fn(u64, &mut dyn FnMut()) + Sync,
    ) -> Result<Self> {
        Survey::read_and(name, input, options, |survey, structure| {
            let structure =
                structure.ok_or_else(|| Error::new("a PSD-XML definition has no welds to draw"))?;
            let revision = Revision::of(survey, options, Vec::new()).checked()?;
            let _phase = tracing::debug_span!("draw the sheets").entered();
            let shapes = structure.unit.map(|unit| Shapes::of(structure.model, unit));
            let (stage, sheets) = (Stage::new(structure, shapes.as_ref(), &guard), sheets(&revision));
            let count = sheets.len();
            let drawn = sheets.into_par_iter().with_max_len(1).map(|sheet| draw(&stage, &revision, sheet));
            let sheets = drawn.inspect(|_| progress(count)).collect();
            let mut map = Self { revision, sheets };
            map.compare_marks(structure);
            Ok(map)
        })
    }

    /// Tells each sheet whether other assemblies of its mark have other welds, or none.
    fn compare_marks(&mut self, structure: &Structure) {
        let mut assemblies = FxHashMap::<Arc<str>, usize>::default();
        for mark in structure.model.pick(&["IfcElementAssembly"], |assembly| structure.mark(assembly.id)) {
            *assemblies.entry(mark).or_default() += 1;
        }
        let (revision, mut findings) = (&self.revision, Vec::new());
        let mark_of =
            |drawn: &DrawnSheet| (drawn.sheet.drawn(revision).kind, &drawn.sheet.drawn(revision).mark);
        for sheets in self.sheets.chunk_by_mut(|one, next| mark_of(one) == mark_of(next)) {
            let (kind, mark) = mark_of(&sheets[0]);
            let marked =
                || sheets.iter().map(|drawn| &drawn.sheet).filter(|sheet| sheet.drawn(revision).is_marked);
            let series: indexmap::IndexSet<_> = marked().map(|sheet| &*sheet.series).collect();
            if series.len() > 1 && kind == PieceKind::Assembly {
                let names = Vec::from_iter(series).join(", ");
                let fact = sentences::mark_differs(&mark, &names);
                findings.push(Finding::new(Place::default(), fact));
            }
            let (differs, welded) =
                (marked().count() > 1, sheets.iter().map(|drawn| drawn.sheet.pieces.len()).sum());
            let unwelded = assemblies
                .get(mark)
                .filter(|_| kind == PieceKind::Assembly)
                .map_or(0, |all| all.saturating_sub(welded));
            sheets.iter_mut().for_each(|drawn| (drawn.differs, drawn.unwelded) = (differs, unwelded));
        }
        self.revision.survey.files[0].findings.append(&mut findings);
    }

    /// Writes the page.
    ///
    /// # Errors
    /// Fails only if `out` cannot be written.
    pub fn write(&self, layout: &Layout, mut out: impl Write) -> io::Result<()> {
        page::write(&self.revision, &self.sheets, layout, &mut out)
    }
}

fn draw(stage: &Stage, revision: &Revision, sheet: MapSheet) -> DrawnSheet {
    let (piece, welds) =
        (sheet.drawn(revision), sheet.pieces[0].welds.iter().map(|&weld| revision.weld(weld)));
    let mut scene = stage.scene(piece, &welds.collect::<Vec<_>>());
    let is_shortened = arrange::arrange(&mut scene, piece.kind);
    DrawnSheet {
        sheet,
        figures: figure::figures(&scene),
        is_shortened,
        missing: scene.missing,
        differs: false,
        unwelded: 0,
    }
}

impl std::fmt::Debug for WeldMap {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("WeldMap")
            .field("welds", &self.revision.welds().len())
            .field("sheets", &self.sheets.len())
            .finish_non_exhaustive()
    }
}
