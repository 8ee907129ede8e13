//! `reweld compare`.

use super::args::Compare;
use super::failure::{Exit, Failure, Result};
use super::inputs::Input;
use super::{paths, terminal};
use crate::error::Error;
use crate::format::sniff;
use crate::migrate::Report;
use crate::migrate::survey::survey_both;
use crate::report::compare::Comparison;
use crate::report::{File, Purpose};

pub fn run(args: &Compare) -> Result<Exit> {
    let (options, inputs) = (args.shared.options()?, [&args.old, &args.new].map(|path| Input::named(path)));
    if inputs.iter().all(|input| paths::is_standard(&input.path)) {
        return Err(Failure::new("only one of the two models can come from standard input"));
    }
    let (old, new) = (inputs[0].read()?, inputs[1].read()?);
    let file = |(input, report): (&Input, std::result::Result<Report, Error>)| {
        let report =
            input.confirm().and_then(|()| report.map_err(|error| Failure::within(&input.name, &error)));
        match report {
            Ok(report) if report.format == sniff::Format::Psd => {
                Failure::about(&input.name, "a PSD-XML definition has no welds to compare")
                    .into_file(&input.name)
            }
            Ok(report) => File::new(&input.name, Some(report)),
            Err(failure) => failure.into_file(&input.name),
        }
    };
    let run = args.shared.conclude(
        Purpose::Preview,
        inputs.iter().zip(survey_both([&old, &new], &options)).map(file).collect(),
    );
    if run.files.iter().any(|file| file.report.is_none()) {
        return Ok(Exit::Failed);
    }
    let comparison = Comparison::of(&run);
    terminal::print(|out| comparison.write(args.format, &args.shared.layout(), out))?;
    Ok(if comparison.groups.is_empty() { Exit::of(&run, args.shared.strict) } else { Exit::Work })
}
