//! The reports, as the library offers them. `name` is what a report calls its input.

use std::io::{self, Write};

use super::formats::Format;
use super::layout::Layout;
use super::questions::{self, Question};
use super::run::{File, Purpose, Run};
use super::verdict::verdict;
use super::{compare, schedule, unified};
use crate::error::Result;
use crate::migrate::survey::{survey, survey_both};
use crate::migrate::{Options, Plan, Report};

pub(super) fn preview(name: &str, report: Report, assumed: &[String]) -> Run {
    Run {
        purpose: Purpose::Preview,
        files: vec![File::new(name, Some(report))],
        assumptions: assumed.to_vec(),
    }
}

/// The report on a plan, as `reweld diff` prints it.
#[non_exhaustive]
pub struct Review<'p> {
    plan: &'p Plan<'p>,
    run: Run,
}

impl<'p> Review<'p> {
    /// The report on `plan`, whose input is called `name`.
    pub fn of(name: &str, plan: &'p Plan<'p>) -> Self {
        let mut run = preview(name, plan.report.clone(), &plan.assumed);
        run.files[0].changed = plan.changes_input();
        Self { plan, run }
    }

    /// Its first line.
    pub fn verdict(&self) -> String {
        verdict(&self.run).1
    }

    /// What one answer would settle for the whole model.
    pub fn questions(&self) -> Vec<Question> {
        questions::of(self.plan.findings())
    }

    /// Writes all of it.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, format: Format, layout: &Layout, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Unified => out.write_all(&unified::render(
                &self.run.files[0].name,
                &self.plan.content,
                self.plan.patch.splices(),
            )),
            _ => self.run.write(format, layout, &mut out),
        }
    }
}

/// The welds of a model, one row each, as `reweld schedule` lists them.
#[non_exhaustive]
pub struct Schedule(Run);

impl Schedule {
    /// Reads the welds of `input`, which is called `name`.
    ///
    /// # Errors
    /// If it is no model, is damaged, or does not fit the decisions.
    pub fn read(name: &str, input: &[u8], options: &Options) -> Result<Self> {
        Ok(Self(preview(name, survey(input, options, |_| ())?.0, &options.assumed)))
    }

    /// Writes all of it.
    ///
    /// # Errors
    /// Those of `out`, or if a workbook cannot hold so many rows.
    pub fn write(&self, format: schedule::Format, layout: &Layout, mut out: impl Write) -> io::Result<()> {
        schedule::Schedule::of(&self.0, layout).write(format, layout, false, &mut out)
    }
}

/// Which welds differ between two models, as `reweld compare` shows it.
#[non_exhaustive]
pub struct Comparison(Run);

impl Comparison {
    /// Reads the old and the new model, each with its name.
    ///
    /// # Errors
    /// As [`Schedule::read`], for either.
    pub fn read(old: (&str, &[u8]), new: (&str, &[u8]), options: &Options) -> Result<Self> {
        let [before, after] = survey_both([old.1, new.1], options);
        let mut run = preview(old.0, before?, &options.assumed);
        run.files.push(File::new(new.0, Some(after?)));
        Ok(Self(run))
    }

    /// Whether any weld was added, removed or changed.
    pub fn differs(&self) -> bool {
        !compare::Comparison::of(&self.0).groups.is_empty()
    }

    /// Writes all of it.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, format: compare::Format, layout: &Layout, mut out: impl Write) -> io::Result<()> {
        compare::Comparison::of(&self.0).write(format, layout, &mut out)
    }
}
