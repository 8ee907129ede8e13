//! `reweld diff` and `reweld check`: a plan and its report, and no model.

use super::args::ReviewArgs;
use super::failure::{Exit, Result};
use super::inputs::Outputs;
use super::output::Output;
use super::terminal::Stream;
use super::{each_input, sheets, terminal};
use crate::migrate::check::{Checked, check};
use crate::migrate::plan;
use crate::report::{Purpose, Verdict};

pub fn run(args: &ReviewArgs, purpose: Purpose) -> Result<Exit> {
    let is_check = purpose == Purpose::Check;
    let job =
        args.shared.job(&args.inputs.paths, if is_check { Outputs::All } else { Outputs::Lone }, None)?;
    let output = Output::open(&args.destination, args.format, job.claims(), "the report")?;
    let (format, layout) = (output.format, job.layout(None));
    let answers = sheets::answers(&job);
    let files = each_input::run(&job.inputs, |index, input, _| {
        let options = job.options(index)?;
        let answers = answers[index].as_ref().map_err(Clone::clone)?;
        input.using(|bytes| {
            let Checked { plan, has_work } = if is_check {
                check(bytes, options, answers)?
            } else {
                Checked { plan: plan(bytes, options, answers)?, has_work: false }
            };
            let mut file = each_input::describe(input, &plan, &[format]);
            file.has_work = has_work;
            file.report = Some(plan.into_report());
            Ok(file)
        })
    });
    let run = job.conclude(purpose, files);
    match output.is_file() {
        true => output.write(|out| run.write(format, &layout, out), || Verdict::of_run(&run).text())?,
        false => terminal::print_report(&run, format, &layout, Stream::Output)?,
    }
    Ok(Exit::of(&run, &args.shared))
}
