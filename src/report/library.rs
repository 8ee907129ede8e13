//! The report, as the library offers it.

use std::io::{self, Write};

use super::formats::ReviewFormat;
use super::questions::{self, Question};
use super::run::{Purpose, ReportedFile, Run};
use super::verdict::Verdict;
use super::{map_numbers, unified};
use crate::migrate::Plan;
use crate::render::Layout;

/// The report on a plan, as `reweld diff` prints it.
#[non_exhaustive]
pub struct Review<'p> {
    plan: &'p Plan<'p>,
    run: Run,
}

impl<'p> Review<'p> {
    /// The report on `plan`, whose input is called `name`.
    pub fn of(name: &str, plan: &'p Plan<'p>) -> Self {
        let mut file = ReportedFile::new(name, Some(plan.report.clone()));
        file.changed = plan.changes_input();
        file.settings = plan.options.settings();
        Self { plan, run: Run::new(Purpose::Preview, vec![file]) }
    }

    /// The first line of the report, which says how the run went.
    pub fn verdict(&self) -> String {
        Verdict::of_run(&self.run).text()
    }

    /// The findings of the reviewed plan, and the rules of the user's mappings that matched nothing.
    pub fn findings(&self) -> &[crate::finding::Finding] {
        self.run.files[0].findings()
    }

    /// What one answer would settle for the whole model.
    pub fn questions(&self) -> Vec<Question> {
        questions::of(self.plan.findings())
    }

    /// Writes the whole document in `format`.
    ///
    /// # Errors
    /// Fails only if `out` cannot be written.
    pub fn write(&self, format: ReviewFormat, layout: &Layout, mut out: impl Write) -> io::Result<()> {
        match format {
            ReviewFormat::Unified => out.write_all(&unified::render(
                &self.run.files[0].name,
                &self.plan.content,
                self.plan.patch.splices(),
            )),
            _ => {
                let mut run = Self::of(&self.run.files[0].name, self.plan).run;
                map_numbers::locate_welds(&mut run.files[0], self.plan, &[format], layout);
                run.write(format, layout, &mut out)
            }
        }
    }
}

impl std::fmt::Debug for Review<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Review").field("verdict", &self.verdict()).finish_non_exhaustive()
    }
}
