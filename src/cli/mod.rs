//! The command line: arguments, files, terminal and progress. No other module does I/O.

mod args;
mod bytes;
mod compare;
mod each_input;
mod failure;
mod inputs;
mod job;
mod manual;
mod mappings;
mod memory;
mod migrate;
mod output;
mod paths;
mod project_file;
mod review;
mod schedule;
mod sheets;
mod staging;
mod terminal;
mod textconv;
mod verify;
#[cfg(feature = "map")]
mod weldmap;

use std::process::ExitCode;

use clap::Parser;

use self::args::{Cli, Command};
use self::failure::Exit;
use crate::report::Purpose;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    memory::prepare();
    // The shells of Windows leave wildcards to the program; elsewhere this changes nothing.
    let cli = Cli::parse_from(wild::args_os());
    terminal::start_logging(cli.verbose);
    let exit = match cli.command {
        Command::Migrate(args) => migrate::run(&args),
        Command::Diff(args) => review::run(&args, Purpose::Preview),
        Command::Check(args) => review::run(&args, Purpose::Check),
        Command::Schedule(args) => schedule::run(&args),
        #[cfg(feature = "map")]
        Command::Weldmap(args) => weldmap::run(&args),
        #[cfg(not(feature = "map"))]
        Command::Weldmap(_) => Err(failure::Failure::new(
            "this build has no weld map, whose geometry kernel takes minutes to compile. Use the wheel or a release archive, or build with `cargo install --path . --features map`",
        )),
        Command::Compare(args) => compare::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Textconv(args) => textconv::run(&args),
        Command::Mapping(command) => mappings::run(&command),
        Command::Explain { code } => manual::explain(code.as_deref()),
        Command::Ids { require } => manual::ids(&require),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man_page(),
    };
    let exit = exit.unwrap_or_else(|failure| {
        terminal::error(&failure.message);
        Exit::Failed
    });
    ExitCode::from(exit as u8)
}
