//! What the commands that read models have in common.

use std::mem::ManuallyDrop;

use rustc_hash::FxHashSet;

use super::args::Shared;
use super::failure::{Failure, Result};
use super::inputs::Input;
use super::{batch, mappings, paths, terminal};
use crate::migrate::survey::survey;
use crate::migrate::{Decisions, Options};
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
        options.modernise = self.modernise;
        options.view = self.view.as_deref().map(|view| view.trim().to_owned());
        for assumption in self.assume.iter().flat_map(|list| list.split(',')) {
            options.assume(assumption).map_err(|error| Failure::about("--assume", error))?;
        }
        if let Some(sheet) = self.decisions.as_deref().map(Input::named) {
            options.decisions = Some(sheet.using(Decisions::parse)?);
        }
        Ok(options)
    }

    /// The options for each of these inputs. One sheet of decisions may cover several, and each of
    /// its rows must then be for some weld of theirs.
    pub fn options_for(&self, inputs: &[Input]) -> Result<impl Fn(&Input) -> Options + Sync + use<>> {
        let options = self.options()?;
        let shared = options.decisions.clone().filter(|_| inputs.len() > 1);
        if let Some((decisions, path)) = shared.as_ref().zip(self.decisions.as_ref()) {
            let plain = Options { decisions: None, ..options.clone() };
            let files = batch::run(inputs, |_, input, _| match input.is_stream {
                true => Err(Failure::new("a pipe can be read only once")),
                false => {
                    Ok(File::new(&input.name, Some(input.using(|bytes| survey(bytes, &plain, |_| ()))?.0)))
                }
            });
            // An input that fails does so again, and says why.
            if files.iter().all(|file| file.report.is_some()) {
                let ids: FxHashSet<_> =
                    files.iter().flat_map(File::welds).map(|weld| weld.global_id().trim()).collect();
                Decisions::refuse(&decisions.unknown(|id| ids.contains(id)))
                    .map_err(|error| Failure::within(path.display(), &error))?;
            }
        }
        Ok(move |input: &Input| {
            let decisions = shared
                .as_ref()
                .map(|sheet| sheet.for_one_of_several(&input.name))
                .or_else(|| options.decisions.clone());
            Options { decisions, ..options.clone() }
        })
    }

    /// The files that no output may land on.
    pub fn claims(&self, inputs: &[Input]) -> paths::Claims {
        let mut claims = paths::Claims::default();
        inputs.iter().for_each(|input| claims.read(&input.path, "the input"));
        self.mapping.iter().for_each(|mapping| claims.read(mapping, "the mapping"));
        self.decisions.iter().for_each(|sheet| claims.read(sheet, "the decisions"));
        claims
    }

    /// The run. Failures are printed.
    /// It is never freed: the process ends with it, and freeing a large one takes as long as a report.
    pub fn conclude(&self, purpose: Purpose, files: Vec<File>) -> ManuallyDrop<Run> {
        let failures = files.iter().filter(|file| file.report.is_none()).flat_map(File::findings);
        failures.for_each(|failure| terminal::error(failure.message()));
        ManuallyDrop::new(Run { purpose, files, assumptions: self.assume.clone() })
    }
}
