//! `reweld schedule`.

use std::io::IsTerminal;

use super::failure::{Exit, Failure, Result};
use super::inputs::{self, Outputs};
use super::staging::Staged;
use super::{args, batch, paths, terminal};
use crate::migrate::survey::survey;
use crate::report::schedule::{Format, Schedule};
use crate::report::{File, Layout, Purpose, counted};

pub fn run(args: &args::Schedule) -> Result<Exit> {
    let output = args.output.as_deref().filter(|path| !paths::is_standard(path));
    let format = match (args.format, output) {
        (Some(Format::Xlsx), None) if std::io::stdout().is_terminal() => {
            Err(Failure::new("name the workbook with -o FILE.xlsx"))
        }
        (Some(format), _) => Ok(format),
        (None, None) => Ok(Format::Table),
        (None, Some(path)) => Format::of_path(path).ok_or_else(|| {
            Failure::about(
                path.display(),
                format_args!("the name must end in {}, or give --format", Format::EXTENSIONS),
            )
        }),
    }?;
    let inputs = inputs::collect(&args.inputs.paths, Outputs::Lone, None)?;
    let options = args.shared.options_for(&inputs)?;
    let mut claims = args.shared.claims(&inputs);
    let staged = output
        .map(|path| claims.write(path, "the schedule").and_then(|()| Staged::new(path, args.force)))
        .transpose()?;

    let files = batch::run(&inputs, |_, input, _| {
        let (report, _) = input.using(|bytes| survey(bytes, &options(input), |_| ()))?;
        Ok(File::new(&input.name, Some(report)))
    });
    let run = args.shared.conclude(Purpose::Preview, files);
    if run.has_only_failures() {
        return Ok(Exit::Failed);
    }
    if args.shared.strict && run.files.iter().any(File::has_warnings) {
        terminal::remark(
            "No schedule was written: --strict met a warning. `reweld check` lists the warnings.",
        );
        return Ok(Exit::of(&run, true));
    }
    let layout = Layout { units: args.units, ..args.shared.layout() };
    let schedule = Schedule::of(&run, &layout);
    let write = |out: &mut dyn std::io::Write| schedule.write(format, &layout, args.totals, out);
    match staged.zip(output) {
        Some((staged, path)) => {
            staged.fill(write)?;
            staged.commit()?;
            let (count, notes) = (counted(schedule.entries.len(), "weld"), schedule.notes().join("\n"));
            terminal::print_text(&format!("{}: {count}\n{notes}\n", path.display()))?;
        }
        None => terminal::print(write)?,
    }
    schedule.advice().iter().for_each(|advice| terminal::remark(advice));
    Ok(Exit::of(&run, false))
}
