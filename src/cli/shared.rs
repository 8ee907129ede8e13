//! What the commands that read models have in common.

use std::mem::ManuallyDrop;

use super::args::Shared;
use super::failure::{Failure, Result};
use super::inputs::Input;
use super::{mappings, paths, terminal};
use crate::migrate::{Decisions, Options, Register};
use crate::report::{File, Purpose, Run};

impl Shared {
    pub fn options(&self) -> Result<Options> {
        let mut options = mappings::load(&self.mapping)?;
        (options.keep_schema, options.drop_unsupported) = (self.keep_schema, self.drop_unsupported);
        if self.view.as_ref().is_some_and(|view| {
            view.trim().is_empty()
                || !view.chars().all(|sign| sign.is_ascii_alphanumeric() || " _.-,".contains(sign))
        }) {
            return Err(Failure::new(
                "--view takes a name of letters, digits and _ . -, such as ReferenceView",
            ));
        }
        (options.modernise, options.partial, options.revision) =
            (self.modernise, self.partial, self.revision.clone());
        options.view = self.view.as_deref().map(|view| view.trim().to_owned());
        for assumption in self.assume.iter().flat_map(|list| list.split(',')) {
            options.assume(assumption).map_err(|error| Failure::about("--assume", error))?;
        }
        if let Some(sheet) = self.decisions.as_deref().map(Input::named) {
            options.decisions = Some(sheet.using(Decisions::parse)?.named(&sheet.name));
        }
        if let Some(sheet) = self.previous.as_deref().map(Input::named) {
            options.previous = Some(sheet.using(Register::parse)?.named(&sheet.name));
        }
        Ok(options)
    }

    /// The files that no output may land on.
    pub fn claims(&self, inputs: &[Input]) -> paths::Claims {
        let mut claims = paths::Claims::default();
        inputs.iter().for_each(|input| claims.read(&input.path, "the input"));
        self.mapping.iter().for_each(|mapping| claims.read(mapping, "the mapping"));
        self.decisions.iter().for_each(|sheet| claims.read(sheet, "the decisions"));
        self.previous.iter().for_each(|sheet| claims.read(sheet, "the last schedule"));
        claims
    }

    /// The run. Failures are printed.
    /// It is never freed: the process ends with it, and freeing a large one takes as long as a report.
    pub fn conclude(
        &self,
        purpose: Purpose,
        inputs: &[Input],
        files: Vec<Result<File>>,
    ) -> ManuallyDrop<Run> {
        let files = files
            .into_iter()
            .zip(inputs)
            .map(|(file, input)| file.unwrap_or_else(|failure| failure.into_file(&input.name)));
        let files: Vec<_> = files.collect();
        let failures = files.iter().filter(|file| file.report.is_none()).flat_map(File::findings);
        failures.for_each(|failure| terminal::error(failure.message()));
        ManuallyDrop::new(Run { purpose, files, assumptions: self.assume.clone() })
    }
}
