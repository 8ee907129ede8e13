//! Standard output and standard error.

use std::io::{self, IsTerminal, Write};

use anstream::AutoStream;
use anstyle::AnsiColor;
use tracing_subscriber::fmt::format::FmtSpan;

use super::failure::{Failure, Result};
use crate::finding::safe;
use crate::render::Layout;
use crate::report::{ReviewFormat, Run};

/// Where something is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Output,
    Error,
}

impl Stream {
    pub fn is_terminal(self) -> bool {
        match self {
            Self::Output => io::stdout().is_terminal(),
            Self::Error => io::stderr().is_terminal(),
        }
    }
}

pub fn start_logging(verbosity: u8) {
    if verbosity > 0 {
        let logger = tracing_subscriber::fmt().with_writer(io::stderr).with_max_level(tracing::Level::DEBUG);
        logger
            // Otherwise a standard error that cannot be written would end in a panic.
            .log_internal_errors(false)
            .with_span_events(FmtSpan::CLOSE)
            .with_target(false)
            .with_timer(tracing_subscriber::fmt::time::uptime())
            .init();
    }
}

pub fn error(message: &str) {
    let style = AnsiColor::Red.on_default().bold();
    // If standard error is closed, there is nobody to tell.
    let _ = writeln!(anstream::stderr(), "{style}error{style:#}: {}", safe::lines(message));
}

pub fn remark(message: &str) {
    let _ = writeln!(io::stderr(), "{}", safe::lines(message));
}

pub fn is_closed_pipe(error: &io::Error) -> bool {
    /// Windows has this code too for a pipe whose other end is gone.
    const PIPE_NOT_CONNECTED: i32 = 233;
    error.kind() == io::ErrorKind::BrokenPipe
        || cfg!(windows) && error.raw_os_error() == Some(PIPE_NOT_CONNECTED)
}

/// A reader that has seen enough, as `head` has, is no failure.
pub fn unless_closed(result: io::Result<()>) -> Result<()> {
    match result {
        Err(error) if !is_closed_pipe(&error) => Err(Failure::about("standard output", error)),
        _ => Ok(()),
    }
}

/// Prints what `fill` writes: byte for byte to a pipe or a file, and made harmless on a terminal.
pub fn print(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
    unless_closed(guarded(Stream::Output, &mut out, fill))
}

pub fn print_text(text: &str) -> Result<()> {
    print(|out| out.write_all(text.as_bytes()))
}

fn guarded(
    stream: Stream,
    out: &mut dyn Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if stream.is_terminal() {
        let mut bytes = Vec::new();
        fill(&mut bytes)?;
        out.write_all(
            safe::lines(String::from_utf8_lossy(&bytes).trim_start_matches('\u{FEFF}')).as_bytes(),
        )?;
    } else {
        fill(out)?;
    }
    out.flush()
}

pub fn print_report(run: &Run, format: ReviewFormat, layout: &Layout, stream: Stream) -> Result<()> {
    // The stream takes the colours out again where they are not wanted.
    let colour = format == ReviewFormat::Text || format == ReviewFormat::Unified && stream.is_terminal();
    let write = |out: &mut dyn Write| run.write(format, &Layout { colour, ..*layout }, out);
    match stream {
        // The errors, which are printed, say all that there is to say.
        _ if format == ReviewFormat::Text && run.has_only_failures() => Ok(()),
        Stream::Output if colour => unless_closed(write(&mut AutoStream::auto(io::stdout()))),
        Stream::Error if colour => unless_closed(write(&mut AutoStream::auto(io::stderr()))),
        Stream::Output => print(write),
        Stream::Error => unless_closed(guarded(stream, &mut io::stderr(), write)),
    }
}
