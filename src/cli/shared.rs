//! What the commands that read models have in common.

use std::mem::ManuallyDrop;

use super::args::Shared;
use super::failure::{Failure, Result};
use super::{inputs, mappings, paths, terminal};
use crate::migrate::Options;
use crate::report::{File, Purpose, Run};

impl Shared {
    pub fn options(&self) -> Result<Options> {
        let mut options = mappings::load(&self.mapping)?;
        (options.keep_schema, options.drop_unsupported) = (self.keep_schema, self.drop_unsupported);
        if self.view.as_ref().is_some_and(|view| view.trim().is_empty() || view.contains(['[', ']'])) {
            return Err(Failure::new("--view takes a name without brackets, such as ReferenceView"));
        }
        options.view = self.view.as_deref().map(|view| view.trim().to_owned());
        for assumption in self.assume.iter().flat_map(|list| list.split(',')) {
            options.assume(assumption).map_err(|error| Failure::about("--assume", error))?;
        }
        Ok(options)
    }

    /// The files that no output may land on.
    pub fn claims(&self, inputs: &[inputs::Input]) -> paths::Claims {
        let mut claims = paths::Claims::default();
        inputs.iter().for_each(|input| claims.read(&input.path, "the input"));
        self.mapping.iter().for_each(|mapping| claims.read(mapping, "the mapping"));
        claims
    }

    /// The run, unless every input failed, which leaves nothing to report. Failures are printed.
    /// It is never freed: the process ends with it, and freeing a large one takes as long as a report.
    pub fn conclude(&self, purpose: Purpose, files: Vec<File>) -> Option<ManuallyDrop<Run>> {
        let failures = files.iter().filter(|file| file.report.is_none()).flat_map(File::findings);
        failures.for_each(|failure| terminal::error(failure.message()));
        files
            .iter()
            .any(|file| file.report.is_some())
            .then(|| ManuallyDrop::new(Run { purpose, files, assumptions: self.assume.clone() }))
    }
}
