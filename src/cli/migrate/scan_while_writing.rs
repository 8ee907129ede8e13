//! Writes an output, while the other cores read back each block that has arrived in the file.

use std::fs::File;
use std::io::{self, Write};
use std::sync::mpsc;

use rayon::prelude::*;

use crate::cli::bytes::Bytes;
use crate::format::container::Container;
use crate::format::step::scan::{self, GuessedChunk};
use crate::ifc::schema::Release;
use crate::migrate::Plan;

/// Below this size there is nothing to gain.
const FOLLOWED_FROM: usize = 1 << 22;

/// Gives the chunks that it has scanned, in their order.
pub fn write(plan: &Plan, file: &File) -> io::Result<Vec<GuessedChunk>> {
    // Offsets in the file are those in the text only without a container and a byte order mark.
    let is_plain = matches!(plan.container, Container::Bare) && plan.content.starts_with(b"ISO-10303-21");
    let release =
        Release::named(&plan.report.schemas[1]).filter(|_| is_plain && plan.expected.size > FOLLOWED_FROM);
    let Some(release) = release else { return plan.write(file).map(|()| Vec::new()) };
    let (schema, size) = (&release.version().schema().vocabulary(), scan::chunk_size(plan.expected.size));
    let (sender, arrivals) = mpsc::channel();
    std::thread::scope(|scope| {
        // The writer often waits for the disk, so it takes no core from the pool.
        let writing = std::thread::Builder::new()
            .spawn_scoped(scope, move || plan.write(ArrivalReporter { file, size, written: 0, sender }))?;
        // A chunk's last record runs on into the next.
        let starts = (0..).step_by(size).zip(arrivals.into_iter().skip(1)).map(|(from, ())| from);
        let guess =
            |from| (from, Bytes::mapped(file).and_then(|text| scan::guess(&text, from, size, schema)));
        let mut guesses: Vec<_> = starts.par_bridge().map(guess).collect();
        writing.join().map_err(|_| io::Error::other("the writer has stopped"))??;
        guesses.sort_unstable_by_key(|&(from, _)| from);
        Ok(guesses.into_iter().map(|(_, guess)| guess).collect())
    })
}

/// Sends a word for each `size` bytes that have arrived in the file.
struct ArrivalReporter<'f> {
    file: &'f File,
    size: usize,
    written: usize,
    sender: mpsc::Sender<()>,
}

impl Write for ArrivalReporter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (count, before) = (self.file.write(bytes)?, self.written / self.size);
        self.written += count;
        (before..self.written / self.size)
            .try_for_each(|_| self.sender.send(()))
            .map_err(io::Error::other)?;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
