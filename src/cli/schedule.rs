//! `reweld schedule`.

use std::io::IsTerminal;

use super::failure::{Exit, Failure, Result};
use super::staging::Staged;
use super::{args, batch, inputs, paths, terminal};
use crate::migrate::Options;
use crate::report::schedule::{Format, Schedule};
use crate::report::{File, Purpose, counted};

pub fn run(args: &args::Schedule) -> Result<Exit> {
    // The weld values are the same in every schema, and no record may stand in the way.
    let options = Options { keep_schema: true, inspect: true, joints: true, ..args.shared.options()? };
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
    let inputs = inputs::collect(&args.shared.inputs, None)?;
    let mut claims = args.shared.claims(&inputs);
    let staged = output
        .map(|path| claims.write(path, "the schedule").and_then(|()| Staged::new(path, args.force)))
        .transpose()?;

    let files = batch::run(&inputs, |_, input, _| {
        let (report, _) = batch::plan(input, &input.read()?, &options)?.into_parts();
        Ok(File::new(&input.name, Some(report)))
    });
    let Some(run) = args.shared.conclude(Purpose::Preview, files) else { return Ok(Exit::Failed) };
    if args.shared.strict && run.files.iter().any(File::has_warnings) {
        terminal::remark(
            "No schedule was written: --strict met a warning. `reweld check` lists the warnings.",
        );
        return Ok(Exit::of(&run, true));
    }
    let schedule = Schedule::of(&run, args.units);
    let write =
        |out: &mut dyn std::io::Write| schedule.write(format, args.shared.dialect(), args.totals, out);
    match staged.zip(output) {
        Some((staged, path)) => {
            staged.fill(write)?;
            staged.commit()?;
            let (count, notes) = (counted(schedule.welds.len(), "weld"), schedule.notes.join("\n"));
            terminal::print_text(&format!("{}: {count}\n{notes}\n", path.display()))?;
        }
        None => terminal::print(write)?,
    }
    schedule.advice().into_iter().for_each(terminal::remark);
    Ok(Exit::of(&run, false))
}
