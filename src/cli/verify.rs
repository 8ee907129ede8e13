//! `reweld verify`: pairs the old files with the new ones, and writes their proof.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::args::VerifyArgs;
use super::failure::{Exit, Failure, Result};
use super::inputs::{self, Input, Outputs};
use super::output::Output;
use super::{each_input, paths, sheets, terminal};
use crate::migrate::{Answers, Options};
use crate::report::proof::{FilePair, NamedFile, PairProof, Proof};

pub fn run(args: &VerifyArgs) -> Result<Exit> {
    let are_folders = args.old.is_dir();
    if are_folders != args.new.is_dir() {
        return Err(Failure::new(
            "give two files or two folders: the input of the migration, and its output",
        ));
    } else if paths::is_standard(&args.old) && paths::is_standard(&args.new) {
        return Err(Failure::new("only one of the two files can come from standard input"));
    }
    let job = args.shared.job(std::slice::from_ref(&args.old), Outputs::None, Some(&args.new))?;
    let new_path = |old: &Input| match are_folders {
        true => paths::renamed(&args.new.join(&old.relative), old.format, ""),
        false => args.new.clone(),
    };
    let new_paths: Vec<_> = job.inputs.iter().map(new_path).collect();
    let mut claims = job.claims();
    new_paths.iter().for_each(|path| claims.read(path, "the new file"));
    let output = Output::open(&args.destination, args.format, claims, "the proof")?;

    let answers = sheets::answers(&job);
    let results = each_input::run(&job.inputs, |index, old, _| {
        let new = &new_paths[index];
        if are_folders && !new.exists() {
            return Ok(FilePair::NotMigrated { old: old.name.clone(), new: new.display().to_string() });
        }
        prove(old, &Input::named(new), job.options(index)?, answers[index].as_ref().map_err(Clone::clone)?)
    });
    let has_failure = results.iter().any(Result::is_err);
    let pairs = results.into_iter().zip(&job.inputs).map(|(result, old)| {
        result.unwrap_or_else(|failure| {
            terminal::error(&failure.message);
            FilePair::Failed { old: old.name.clone(), cause: failure.message }
        })
    });
    let mut proof = Proof { pairs: pairs.collect() };
    if are_folders {
        proof.pairs.extend(without_source(args, &new_paths)?);
    }
    let format = output.format;
    output.write(|out| proof.write(format, &job.layout(None), out), || proof.verdict())?;
    let is_warned = args.shared.strict && proof.compared().any(|pair| pair.warnings > 0);
    Ok(match () {
        () if has_failure => Exit::Failed,
        () if is_warned || !proof.holds() => Exit::Work,
        () => Exit::Done,
    })
}

fn prove(old: &Input, new: &Input, options: &Options, answers: &Answers) -> Result<FilePair> {
    let (old_bytes, new_bytes) = (old.read()?, new.read()?);
    let proof = PairProof::of(
        NamedFile::new(&old.name, &old_bytes),
        NamedFile::new(&new.name, &new_bytes),
        options,
        answers,
    );
    old.confirm().and_then(|()| new.confirm())?;
    let mut proof = proof.map_err(|unreadable| Failure::within(unreadable.name, &unreadable.error))?;
    if let Some(leftovers) = inputs::leftovers_beside(&new.path) {
        let name = leftovers.display().to_string();
        proof
            .check_leftovers(&name, || std::fs::read(&leftovers).ok())
            .map_err(|error| Failure::within(&name, &error))?;
    }
    Ok(FilePair::Compared(proof.into()))
}

/// The models in the new folder that no old file gives. What is excluded from the old folder is left out here too.
fn without_source(args: &VerifyArgs, paired: &[PathBuf]) -> Result<Vec<FilePair>> {
    let paired: FxHashSet<_> = paired.iter().map(|path| paths::Claims::key(path)).collect();
    let mut finder = args.shared.finder()?;
    let mut is_excluded = |relative: &Path| {
        let mut twin = Input::named(&args.old.join(relative));
        twin.relative = relative.to_owned();
        finder.excludes(&args.old, &twin)
    };
    let found = inputs::walk(&args.new, Some(&paths::real(&args.old))).into_iter();
    let strays =
        found.filter(|new| !paired.contains(&paths::Claims::key(&new.path)) && !is_excluded(&new.relative));
    Ok(strays.map(|new| FilePair::WithoutSource { new: new.name }).collect())
}
