//! Merges the inputs of a run with the sheets that people have filled in. One sheet may cover them all.

use super::each_input;
use super::failure::{Failure, Result};
use super::inputs::Input;
use super::job::Job;
use crate::migrate::Answers;
use crate::shop::{Revision, Survey};

/// The revision of the inputs that could be read, and for each input its index there, or why it failed.
pub fn revision(job: &Job) -> (Revision, Vec<Result<usize>>) {
    let read = each_input::run(&job.inputs, |index, input, _| {
        let options = job.options(index)?;
        input.using(|bytes| Survey::read(&input.name, bytes, options))
    });
    let (mut surveys, mut failed, mut places) = (Vec::new(), Vec::new(), Vec::new());
    for (input, survey) in job.inputs.iter().zip(read) {
        failed.extend(survey.is_err().then(|| input.name.clone()));
        places.push(survey.map(|survey| {
            surveys.push(survey);
            surveys.len() - 1
        }));
    }
    (Revision::of(Survey::join(surveys), &job.flags, failed), places)
}

/// What the sheets say about each input. Without a sheet, no input is read.
pub fn answers(job: &Job) -> Vec<Result<Answers>> {
    if job.flags.decisions.is_none() && job.flags.previous.is_none() {
        return vec![Ok(Answers::default()); job.inputs.len()];
    }
    let (revision, places) = revision(job);
    let answers = |(input, place): (&Input, Result<usize>)| {
        revision.answers(place?).map_err(|error| Failure::within(&input.name, &error))
    };
    job.inputs.iter().zip(places).map(answers).collect()
}
