//! `reweld migrate`: settles every name, then plans, writes, reads back and renames each input.

mod names;
mod scan_while_writing;

use std::fs;
use std::path::{Path, PathBuf};

use super::args::MigrateArgs;
use super::bytes::Bytes;
use super::each_input::{self, Progress};
use super::failure::{Exit, Failure, Result};
use super::inputs::{self, BACKUP_END, Input, Outputs};
use super::job::Job;
use super::staging::{self, Existing, Staged};
use super::terminal::Stream;
use super::{memory, output, paths, sheets, terminal};
use crate::finding::{Finding, Place, Severity, sentences};
use crate::format::sniff;
use crate::migrate::{Answers, Options, plan};
use crate::render::Layout;
use crate::report::{Purpose, ReportedFile, ReviewFormat, Run};

pub fn run(args: &MigrateArgs) -> Result<Exit> {
    let job = args.shared.job(&args.inputs.paths, Outputs::None, args.out_dir.as_deref())?;
    let (inputs, layout) = (&job.inputs, job.layout(None));
    if args.output.is_some() && inputs.len() > 1 {
        return Err(Failure::new(format!(
            "-o names one file, and there are {} inputs; use --out-dir",
            inputs.len()
        )));
    }
    let outputs = inputs.iter().map(|input| names::output(input, args)).collect::<Result<Vec<_>>>()?;
    let clashes = names::clashes(inputs, &outputs);
    refuse_overwriting(args, &job, &outputs, &clashes)?;
    let reports = args.report.iter().map(|path| stage_report(path, args)).collect::<Result<Vec<_>>>()?;

    // A model that goes to standard output leaves only standard error for the report.
    let stream =
        if outputs.iter().any(|output| paths::is_standard(output)) { Stream::Error } else { Stream::Output };
    output::check_printable(&args.format, stream, "--report")?;
    let migration = MigrateCommand {
        args,
        formats: reports.iter().map(|(format, _)| *format).chain([args.format]).collect(),
    };
    let answers = sheets::answers(&job);
    let files = each_input::run(inputs, |index, input, progress| {
        clashes[index].clone().map_or(Ok(()), Err)?;
        migration.migrate(
            input,
            job.options(index)?,
            answers[index].as_ref().map_err(Clone::clone)?,
            &outputs[index],
            progress,
        )
    });
    let run = job.conclude(Purpose::Migrate, files);

    let mut exit = Exit::of(&run, &args.shared);
    for (format, staged) in reports {
        if let Err(failure) = write_report(&run, format, staged, &layout) {
            terminal::error(&failure.message);
            exit = Exit::Failed;
        }
    }
    terminal::print_report(&run, args.format, &layout, stream)?;
    Ok(exit)
}

/// Stops the run if it would write over a file that it reads. Inputs that clash write nothing.
fn refuse_overwriting(
    args: &MigrateArgs,
    job: &Job,
    outputs: &[PathBuf],
    clashes: &[Option<Failure>],
) -> Result<()> {
    let mut claims = job.claims();
    for ((input, output), _) in
        job.inputs.iter().zip(outputs).zip(clashes).filter(|(_, clash)| clash.is_none())
    {
        if !args.in_place {
            claims.write(output, &format!("the output of {}", input.name))?;
        } else if !args.no_backup {
            claims.read(&paths::appended(output, BACKUP_END), "the backup");
        }
        // Only the content tells whether there will be leftovers, and a pipe cannot be asked twice.
        if let Some(leftovers) = inputs::leftovers_beside(output)
            .filter(|_| input.format == Some(sniff::InputFormat::Psd) || input.is_stream)
        {
            claims.write(&leftovers, &format!("the leftovers of {}", input.name))?;
        }
    }
    args.report.iter().try_for_each(|report| claims.write(report, "a report"))
}

/// A report that cannot be written must stop the run before a model is.
fn stage_report(path: &Path, args: &MigrateArgs) -> Result<(ReviewFormat, Staged)> {
    let format = output::format_of(path)?;
    if args.out_dir.as_ref().is_some_and(|folder| paths::real(path).starts_with(paths::real(folder))) {
        make_folder_for(path)?;
    }
    Ok((format, Staged::new(path, Existing::by_force_flag(args.force))?))
}

fn write_report(run: &Run, format: ReviewFormat, staged: Staged, layout: &Layout) -> Result<()> {
    staged.fill(|out| run.write(format, layout, out))?;
    staged.commit()
}

fn make_folder_for(path: &Path) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)
        .map_err(|error| Failure::about(folder.display(), format_args!("cannot be made: {error}")))
}

struct MigrateCommand<'a> {
    args: &'a MigrateArgs,
    formats: Vec<ReviewFormat>,
}

impl MigrateCommand<'_> {
    fn migrate(
        &self,
        input: &Input,
        options: &Options,
        answers: &Answers,
        output: &Path,
        progress: &mut Progress,
    ) -> Result<ReportedFile> {
        let args = self.args;
        let bytes = input.read()?;
        let existing = if args.in_place { Existing::Replaced } else { Existing::by_force_flag(args.force) };
        staging::check(output, existing)?;
        let plan = plan(&bytes, options, answers);
        input.confirm()?;
        let mut plan = plan.map_err(|error| Failure::within(&input.name, &error))?;
        if args.in_place && plan.report.format.is_translated() {
            let why = match plan.report.format {
                sniff::InputFormat::Cis2 => {
                    "a weld model has only a part of a CIS/2 file, so it cannot replace that"
                }
                _ => "ifcXML is written as STEP, so it cannot be replaced",
            };
            return Err(Failure::about(&input.name, format_args!("{why}; leave out --in-place")));
        }
        if plan.leftovers().is_some() && inputs::leftovers_beside(output).is_none() {
            let fact = sentences::value_dropped_leftovers_without_file();
            plan.report.add(Finding::new(Place::default(), fact));
        }
        let mut file = each_input::describe(input, &plan, &self.formats);
        file.withheld = args.shared.strict
            && plan.findings().iter().any(|finding| finding.severity() == Severity::Warning);
        if file.withheld || args.in_place && !file.changed {
            file.report = Some(plan.into_report());
            return Ok(file);
        }

        progress.stage("writing");
        let is_wasteful = memory::is_wasteful(&plan);
        is_wasteful.then(memory::give_back);
        if args.out_dir.is_some() {
            make_folder_for(output)?;
        }
        let leftovers = inputs::leftovers_beside(output).zip(plan.leftovers()).map(|(path, definition)| {
            let staged = Staged::new(&path, Existing::by_force_flag(args.force))?;
            staged.fill(|out| out.write_all(definition)).map(|()| (path, staged))
        });
        let (leftovers, staged) = (leftovers.transpose()?, Staged::new(output, existing)?);
        let mut sync = staged.sync_early();
        let guesses =
            scan_while_writing::write(&plan, staged.file()).map_err(|error| staged.failure(&error))?;

        sync.written();

        progress.stage("checking");
        let (report, expected) = plan.into_parts();
        // The input goes first, so that only one model is in memory.
        drop(bytes);
        is_wasteful.then(memory::give_back);
        let written = Bytes::of(staged.file()).map_err(|error| staged.failure(&error))?;
        expected.verify(&report, &written, guesses).map_err(|error| Failure::within(&input.name, &error))?;
        drop(written);
        sync.wait()?;
        input.confirm()?;
        file.report = Some(report);
        file.outputs = [output]
            .into_iter()
            .chain(leftovers.iter().map(|(path, _)| &**path))
            .map(|path| path.display().to_string())
            .collect();
        file.backup = self.commit(output, staged, leftovers)?.map(|backup| backup.display().to_string());
        progress.stage("written");
        Ok(file)
    }

    /// The output is named last, so that it never stands without its backup and its leftovers.
    fn commit(
        &self,
        output: &Path,
        staged: Staged,
        leftovers: Option<(PathBuf, Staged)>,
    ) -> Result<Option<PathBuf>> {
        let backup =
            (self.args.in_place && !self.args.no_backup).then(|| staging::back_up(output)).transpose()?;
        let (beside, leftovers) = leftovers.unzip();
        let is_new = beside.filter(|path| !path.exists());
        leftovers.map_or(Ok(()), Staged::commit).and_then(|()| staged.commit()).inspect_err(|_| {
            // The input is as it was, so these would only mislead.
            backup.iter().chain(&is_new).for_each(|path| drop(fs::remove_file(path)));
        })?;
        Ok(backup)
    }
}
