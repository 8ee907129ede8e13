//! `reweld schedule`.

use std::mem::ManuallyDrop;

use super::failure::{Exit, Failure, Result};
use super::inputs::Outputs;
use super::output::Output;
use super::{args, sheets, terminal};
use crate::render::words::counted;
use crate::shop::schedule::{ScheduleFormat, ScheduleRows};

pub fn run(args: &args::ScheduleArgs) -> Result<Exit> {
    let job = args.shared.job(&args.inputs.paths, Outputs::Lone, None)?;
    let output = Output::open(&args.destination, args.format, job.claims(), "the schedule")?;
    let (revision, places) = sheets::revision(&job);
    places
        .iter()
        .filter_map(|place| place.as_ref().err())
        .for_each(|failure| terminal::error(&failure.message));
    if revision.survey.files.is_empty() {
        return Ok(Exit::Failed);
    }
    // It is never freed: the process ends with it.
    let revision = ManuallyDrop::new(revision.checked().map_err(|error| Failure::new(error.to_string()))?);
    let unless_failed = |exit| if revision.failed_inputs.is_empty() { exit } else { Exit::Failed };
    let layout = job.layout(args.units);
    let schedule = ScheduleRows::of(&revision, &layout);
    if args.shared.strict && revision.has_warnings() {
        schedule.news().iter().for_each(|news| terminal::remark(news));
        terminal::remark(
            "No schedule was written: --strict met a warning. `reweld check` lists the warnings.",
        );
        return Ok(unless_failed(Exit::Work));
    }
    let (format, shows_news) = (output.format, output.is_file() || output.format == ScheduleFormat::Table);
    let summary = || {
        [vec![counted(revision.welds().len(), "weld")], schedule.news(), schedule.cautions()]
            .concat()
            .join("\n")
    };
    let write = if args.totals { ScheduleRows::write_totals } else { ScheduleRows::write };
    output.write(|out| write(&schedule, format, &layout, out), summary)?;
    let news = if shows_news { Vec::new() } else { schedule.news() };
    let on_format = if args.totals { Vec::new() } else { schedule.notes_on(format) };
    [news, on_format, schedule.advice()].concat().iter().for_each(|remark| terminal::remark(remark));
    Ok(unless_failed(Exit::Done))
}
