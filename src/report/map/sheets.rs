//! Reads a model and draws its sheets.

use std::io::{self, Write};
use std::sync::Arc;

use rayon::prelude::*;

use super::page::{self, Drawn};
use super::{arrange, figure};
use crate::error::{Error, Result};
use crate::finding::{Code, Finding, Place, fact};
use crate::migrate::Options;
use crate::migrate::sheet::{Kind, Sheet};
use crate::migrate::survey::scene::Stage;
use crate::migrate::survey::survey;
use crate::report::layout::Layout;
use crate::report::library::preview;
use crate::report::run::Run;

/// A drawing of each assembly with its welds numbered, as `reweld weldmap` writes it.
#[non_exhaustive]
pub struct WeldMap {
    pub(crate) run: Run,
    project: String,
    drawings: Vec<Drawn>,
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
        let (mut report, drawn) = survey(input, options, |located| {
            let (_phase, stage) = (tracing::debug_span!("draw the sheets").entered(), Stage::new(located));
            let sheets = located.sheets.par_iter().with_max_len(1).map(|sheet| draw(&stage, sheet));
            (stage.project(), sheets.inspect(|_| progress(located.sheets.len())).collect())
        })?;
        let (project, drawings) =
            drawn.ok_or_else(|| Error::new("a PSD-XML definition has no welds to draw"))?;
        let marks = report
            .sheets
            .chunk_by(|one, next| one.mark == next.mark && one.kind == next.kind)
            .filter(|sheets| sheets[0].differs);
        let warning = |sheets: &[Sheet]| {
            let (mark, names) = (
                &sheets[0].mark,
                sheets.iter().map(|sheet| sheet.name.clone()).collect::<Vec<Arc<str>>>().join(", "),
            );
            fact!(
                Code::MarkDiffers,
                "the assemblies marked {mark} have different welds, and so the sheets {names}",
                mark,
                names
            )
        };
        for fact in marks.map(warning).collect::<Vec<_>>() {
            report.add(Finding::new(Place::default(), fact));
        }
        Ok(Self { run: preview(name, report, &options.assumed), project, drawings })
    }

    /// Writes the page.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, layout: &Layout, mut out: impl Write) -> io::Result<()> {
        page::write(&self.run, &self.project, &self.drawings, layout, &mut out)
    }
}

fn draw(stage: &Stage, sheet: &Sheet) -> Drawn {
    let mut scene = sheet.groups.first().map(|group| stage.scene(sheet.kind, group)).unwrap_or_default();
    let is_shortened = arrange::arrange(&mut scene, sheet.kind != Kind::Assembly);
    Drawn { figures: figure::figures(&scene), is_shortened, missing: scene.missing }
}
