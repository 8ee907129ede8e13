//! What the commands that read models have in common: their inputs, and the options for each.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::args::{Looks, SharedArgs};
use super::failure::{Failure, Result};
use super::inputs::{self, Input, Outputs};
use super::project_file::{ProjectFile, ProjectFiles};
use super::{mappings, paths, terminal};
use crate::migrate::{Decisions, Options, Register};
use crate::render::{Layout, Units};
use crate::report::{Purpose, ReportedFile, Run};

/// The inputs of one command, each with the options that its flags and its project file give.
pub struct Job {
    pub inputs: Vec<Input>,
    /// The options for each input. An input whose project file cannot be used fails alone.
    options: Vec<Result<Arc<Options>>>,
    /// The options that the flags alone give.
    pub flags: Options,
    /// A run has one report, so it takes its looks from the first input that has a project file.
    looks: Looks,
    units: Option<Units>,
    /// The files that the run reads besides its inputs, each with its role.
    other_files: Vec<(PathBuf, &'static str)>,
}

/// Finds the inputs of a command, without those that are excluded.
pub struct InputFinder<'a> {
    shared: &'a SharedArgs,
    project_files: ProjectFiles,
    excluded: Gitignore,
}

impl SharedArgs {
    pub fn finder(&self) -> Result<InputFinder<'_>> {
        let mut excluded = GitignoreBuilder::new("");
        let is_bad = |error| Failure::about("--exclude", error);
        self.exclude.iter().try_for_each(|line| excluded.add_line(None, line).map(drop).map_err(is_bad))?;
        let excluded = excluded.build().map_err(is_bad)?;
        Ok(InputFinder { shared: self, project_files: ProjectFiles::new(&self.project)?, excluded })
    }

    /// The job for files and folders. `skipped` is a folder that is not walked.
    pub fn job(&self, arguments: &[PathBuf], outputs: Outputs, skipped: Option<&Path>) -> Result<Job> {
        let mut finder = self.finder()?;
        let inputs = inputs::collect(arguments, outputs, skipped, &mut |folder, input| {
            finder.excludes(folder, input)
        })?;
        finder.job(inputs)
    }

    fn options(&self) -> Result<Options> {
        let mut options = options_with(&self.mapping, &self.assume)?;
        options.keep_schema = self.keep_schema;
        options.drop_unsupported = self.drop_unsupported;
        options.modernise = self.modernise;
        options.partial = self.partial;
        options.revision.clone_from(&self.revision);
        options.view.clone_from(&self.view);
        if let Some(sheet) = self.decisions.as_deref().map(Input::named) {
            options.decisions = Some(sheet.using(Decisions::parse)?.named(&sheet.name));
        }
        if let Some(sheet) = self.previous.as_deref().map(Input::named) {
            options.previous = Some(sheet.using(Register::parse)?.named(&sheet.name));
        }
        Ok(options)
    }
}

impl InputFinder<'_> {
    /// Whether a file that was found in `folder` is left out, by `--exclude` or by the project file of either.
    pub fn excludes(&mut self, folder: &Path, input: &Input) -> bool {
        let files = [self.project_files.of_input(input), self.project_files.of_folder(&paths::real(folder))];
        self.excluded.matched_path_or_any_parents(&input.relative, false).is_ignore()
            || files.into_iter().flatten().flatten().any(|file| file.excludes(&input.path))
    }

    pub fn job(mut self, inputs: Vec<Input>) -> Result<Job> {
        let (shared, flags) = (self.shared, self.shared.options()?);
        let without_file = Arc::new(flags.clone());
        let mut in_use = Vec::<(Arc<ProjectFile>, Result<Arc<Options>>)>::new();
        let mut options_for = |input: &Input| {
            let Some(file) = self.project_files.of_input(input)? else { return Ok(without_file.clone()) };
            if let Some((_, options)) = in_use.iter().find(|(known, _)| Arc::ptr_eq(known, &file)) {
                return options.clone();
            }
            let options = with_project_file(&flags, &file).map(Arc::new);
            in_use.push((file, options.clone()));
            options
        };
        let options = inputs.iter().map(&mut options_for).collect();
        let files = || in_use.iter().map(|(file, _)| file);
        let mappings = shared.mapping.iter().chain(files().flat_map(|file| &file.mappings));
        let other_files = (mappings.map(|path| (path.clone(), "the mapping")))
            .chain(files().map(|file| (file.path.clone(), "the project file")))
            .chain(shared.decisions.iter().map(|path| (path.clone(), "the decisions")))
            .chain(shared.previous.iter().map(|path| (path.clone(), "the last schedule")));
        Ok(Job {
            looks: files().next().map_or(shared.looks, |file| shared.looks.or(file.looks)),
            units: files().next().and_then(|file| file.units),
            other_files: other_files.collect(),
            inputs,
            options,
            flags,
        })
    }
}

/// The options that `--mapping` and `--assume` give.
pub fn options_with(mappings: &[PathBuf], assumptions: &[String]) -> Result<Options> {
    let mut options = mappings::load(mappings)?;
    for assumption in assumptions.iter().flat_map(|list| list.split(',')) {
        options.assume(assumption).map_err(|error| Failure::about("--assume", error))?;
    }
    Ok(options)
}

/// The options of the flags, and of a project file where the flags say nothing.
pub fn with_project_file(flags: &Options, file: &ProjectFile) -> Result<Options> {
    let mut options = flags.clone();
    options.project_file = Some(file.path.display().to_string());
    options.assumptions = flags.assumptions.iter().chain(file.assumptions.iter()).collect();
    options.keep_schema |= file.keep_schema && !flags.modernise;
    options.modernise |= file.modernise && !flags.keep_schema;
    options.view = flags.view.clone().or_else(|| file.view.clone());
    for path in &file.mappings {
        let named_here = |failure: Failure| Failure::about(file.path.display(), failure.message);
        options.add_mapping(mappings::read(path).map_err(named_here)?);
    }
    Ok(options)
}

impl Job {
    /// The options for the input of this index.
    pub fn options(&self, input: usize) -> Result<&Options> {
        self.options[input].as_deref().map_err(Clone::clone)
    }

    /// `units` are those of the flag, for a command that has it.
    pub fn layout(&self, units: Option<Units>) -> Layout {
        Layout { units: units.or(self.units), ..self.looks.layout() }
    }

    /// The files that no output may land on.
    pub fn claims(&self) -> paths::Claims {
        let mut claims = paths::Claims::default();
        self.inputs.iter().for_each(|input| claims.read(&input.path, "the input"));
        self.other_files.iter().for_each(|(path, role)| claims.read(path, role));
        claims
    }

    /// The run, from what became of each input. Failures are printed.
    /// It is never freed: the process ends with it, and freeing a large one takes as long as a report.
    pub fn conclude(&self, purpose: Purpose, files: Vec<Result<ReportedFile>>) -> ManuallyDrop<Run> {
        let files = files.into_iter().zip(&self.inputs).zip(&self.options).map(|((file, input), options)| {
            let mut file = file.unwrap_or_else(|failure| failure.into_file(&input.name));
            file.settings = options.as_deref().map(Options::settings).unwrap_or_default();
            file
        });
        let files: Vec<_> = files.collect();
        let failures = files.iter().filter(|file| file.report.is_none()).flat_map(ReportedFile::findings);
        // Inputs that share a bad project file fail with the same words.
        let causes: indexmap::IndexSet<_> = failures.map(|failure| failure.message()).collect();
        causes.into_iter().for_each(terminal::error);
        ManuallyDrop::new(Run::new(purpose, files))
    }
}
