//! `reweld compare`.

use super::args::CompareArgs;
use super::failure::{Exit, Failure, Result};
use super::inputs::Input;
use super::output::Output;
use super::{paths, terminal};
use crate::format::sniff;
use crate::shop::{Comparison, ComparisonFormat, Survey};

pub fn run(args: &CompareArgs) -> Result<Exit> {
    let job = args.shared.finder()?.job(vec![Input::named(&args.old), Input::named(&args.new)])?;
    let (inputs, old_options, new_options) = (&job.inputs, job.options(0)?, job.options(1)?);
    if inputs.iter().all(|input| paths::is_standard(&input.path)) {
        return Err(Failure::new("only one of the two models can come from standard input"));
    }
    let output = Output::open(&args.destination, args.format, job.claims(), "the comparison")?;
    let (old_bytes, new_bytes) = (inputs[0].read()?, inputs[1].read()?);
    let (old, new) = rayon::join(
        || Survey::read(&inputs[0].name, &old_bytes, old_options),
        || Survey::read(&inputs[1].name, &new_bytes, new_options),
    );
    let surveys = [(&inputs[0], old), (&inputs[1], new)].map(|(input, survey)| {
        let survey =
            input.confirm().and_then(|()| survey.map_err(|error| Failure::within(&input.name, &error)));
        let survey = survey.and_then(|survey| match survey.files[0].format {
            sniff::InputFormat::Psd => {
                Err(Failure::about(&input.name, "a PSD-XML definition has no welds to compare"))
            }
            _ => Ok(survey),
        });
        survey.inspect_err(|failure| terminal::error(&failure.message))
    });
    let [Ok(old), Ok(new)] = surveys else { return Ok(Exit::Failed) };
    let comparison =
        Comparison::of(old, new, new_options).map_err(|error| Failure::within(&inputs[1].name, &error))?;
    let format = output.format;
    let comparison = if format == ComparisonFormat::Bcf {
        comparison.with_inputs([&old_bytes, &new_bytes])
    } else {
        comparison
    };
    let comparison = std::mem::ManuallyDrop::new(comparison);
    output.write(|out| comparison.write(format, &job.layout(None), out), || comparison.verdict())?;
    let is_warned = args.shared.strict && (comparison.old.has_warnings() || comparison.new.has_warnings());
    Ok(if comparison.differs() || is_warned { Exit::Work } else { Exit::Done })
}
