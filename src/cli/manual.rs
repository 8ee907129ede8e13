//! The commands that print what the binary knows by itself.

use clap::CommandFactory;

use super::args::Cli;
use super::failure::{Exit, Failure, Result};
use super::terminal;
use crate::error::suggestion;
use crate::finding::Code;
use crate::shop::ids;
use crate::weld::Target;

pub fn explain(name: Option<&str>) -> Result<Exit> {
    let Some(name) = name else {
        let line =
            |code: &Code| format!("{:<27}{:<9}{}\n", code.name(), code.severity().name(), code.title());
        return terminal::print_text(&Code::ALL.iter().map(line).collect::<String>()).map(|()| Exit::Done);
    };
    // A code may be pasted as the report prints it: `warning[size-no-prefix]:`.
    let name = name.rsplit('[').next().unwrap_or(name).trim_end_matches([']', ':']).replace('_', "-");
    let code = Code::ALL.iter().find(|code| code.name().eq_ignore_ascii_case(&name)).ok_or_else(|| {
        Failure::new(format!(
            "no finding has the code `{name}`{}",
            suggestion(&name, Code::ALL.iter().map(|code| code.name()))
        ))
    })?;
    let heading = format!("{}[{}]: {}", code.severity().name(), code.name(), code.title());
    terminal::print_text(&format!("{heading}\n\n{}\n", code.explanation())).map(|()| Exit::Done)
}

pub fn ids(names: &[String]) -> Result<Exit> {
    let target = |name: &String| {
        let unknown = || {
            format!(
                "no weld property is called `{name}`{}",
                suggestion(name, Target::all().map(Target::name))
            )
        };
        Target::named(name).ok_or_else(|| Failure::about("--require", unknown()))
    };
    let required: Vec<_> = names.iter().map(target).collect::<Result<_>>()?;
    terminal::print_text(&ids::render(&required)).map(|()| Exit::Done)
}

pub fn completions(shell: clap_complete::Shell) -> Result<Exit> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "reweld", &mut script);
    terminal::print(|out| out.write_all(&script)).map(|()| Exit::Done)
}

/// One page, with a section for each command.
pub fn man_page() -> Result<Exit> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    terminal::print(|out| {
        let page = clap_mangen::Man::new(root.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        page.render_options_section(out)?;
        let nested = root
            .get_subcommands()
            .flat_map(|command| std::iter::once(command).chain(command.get_subcommands()));
        for command in nested.filter(|command| !command.has_subcommands() && command.get_name() != "help") {
            let (page, mut text) = (clap_mangen::Man::new(command.clone()), Vec::new());
            page.render_synopsis_section(&mut text)?;
            page.render_description_section(&mut text)?;
            page.render_options_section(&mut text)?;
            writeln!(out, ".SH \"{}\"", command.get_bin_name().unwrap_or_default().to_uppercase())?;
            for line in String::from_utf8_lossy(&text).lines() {
                writeln!(out, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
            }
        }
        let examples = root.get_after_help().map(ToString::to_string).unwrap_or_default();
        writeln!(
            out,
            ".SH EXAMPLES\n.nf\n{}\n.fi",
            examples.trim_start_matches("Examples:\n").replace('-', "\\-")
        )
    })?;
    Ok(Exit::Done)
}
