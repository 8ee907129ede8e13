//! `reweld textconv`.

use super::args::{ProjectArgs, TextconvArgs};
use super::failure::{Exit, Result};
use super::inputs::Input;
use super::project_file::ProjectFiles;
use super::{job, terminal};
use crate::report::textconv;

pub fn run(args: &TextconvArgs) -> Result<Exit> {
    let (input, flags) = (Input::named(&args.file), job::options_with(&args.mapping, &args.assume)?);
    let project = ProjectArgs { config: args.config.clone(), no_config: args.config.is_none() };
    let options = match ProjectFiles::new(&project)?.of_input(&input)? {
        Some(file) => job::with_project_file(&flags, &file)?,
        None => flags,
    };
    terminal::print_text(&textconv::render(&input.read()?, &options)).map(|()| Exit::Done)
}
