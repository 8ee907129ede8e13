//! `reweld diff` and `reweld check`: a plan and its report, and no model.

use super::args::Review;
use super::failure::{Exit, Result};
use super::inputs::{self, Outputs};
use super::output::Output;
use super::{each_input, sheets, terminal};
use crate::migrate::{check, plan};
use crate::report::{Purpose, verdict};

pub fn run(args: &Review, purpose: Purpose) -> Result<Exit> {
    let is_check = purpose == Purpose::Check;
    let inputs =
        inputs::collect(&args.inputs.paths, if is_check { Outputs::All } else { Outputs::Lone }, None)?;
    let options = args.shared.options()?;
    let output = Output::open(&args.destination, args.format, args.shared.claims(&inputs), "the report")?;
    let (format, layout) = (output.format, args.shared.layout());
    let answers = sheets::answers(&inputs, &options);
    let files = each_input::run(&inputs, |index, input, _| {
        let answers = answers[index].as_ref().map_err(Clone::clone)?;
        input.using(|bytes| {
            let (plan, has_work) = if is_check {
                check::check(bytes, &options, answers)?
            } else {
                (plan(bytes, &options, answers)?, false)
            };
            let mut file = each_input::describe(input, &plan, &[format]);
            (file.has_work, file.report) = (has_work, Some(plan.into_parts().0));
            Ok(file)
        })
    });
    let run = args.shared.conclude(purpose, &inputs, files);
    match output.is_file() {
        true => output.write(|out| run.write(format, &layout, out), || verdict(&run).1)?,
        false => terminal::print_report(&run, format, &layout, false)?,
    }
    Ok(Exit::of(&run, args.shared.strict))
}
