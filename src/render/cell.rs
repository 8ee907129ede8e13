//! Cells of a spreadsheet, and CSV that Excel opens correctly.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};

use rayon::prelude::*;

use super::layout::Layout;
use super::units::Rounding;
use crate::finding::{Datum, safe};

#[derive(Debug, Clone, Default, PartialEq)]
pub enum OutputCell<'t> {
    #[default]
    Empty,
    Text(Cow<'t, str>),
    Number(f64, Rounding),
    /// A value that waits for a decision, in words.
    Open(String),
    /// Text that keeps its line breaks, and is never cut short.
    Lines(Cow<'t, str>),
    /// Text that keeps its line breaks, and goes into CSV exactly as it is: a record, or what came from a person's CSV.
    Verbatim(Cow<'t, str>),
}

impl<'t> OutputCell<'t> {
    pub fn text(text: impl Into<Cow<'t, str>>) -> Self {
        Some(text.into()).filter(|text| !text.is_empty()).map_or(Self::Empty, Self::Text)
    }

    pub fn number(number: f64) -> Self {
        Self::Number(number, Rounding::None)
    }

    /// The value, rounded as a shop writes it.
    pub fn rounded(&self) -> String {
        if let Self::Number(number, rounding) = self { rounding.text(*number) } else { self.to_string() }
    }

    pub fn of(datum: &Datum) -> Self {
        datum.number().map_or_else(|| Self::text(datum.to_string()), Self::number)
    }
}

impl fmt::Display for OutputCell<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) | Self::Lines(text) | Self::Verbatim(text) => safe::line(text).fmt(out),
            Self::Open(text) => safe::line(text).fmt(out),
            Self::Number(number, _) => number.fmt(out),
        }
    }
}

pub struct Csv<'o> {
    out: &'o mut dyn Write,
    layout: Layout,
    /// The rows that are not written yet.
    pending: csv::Writer<Vec<u8>>,
}

fn writer(layout: &Layout) -> csv::Writer<Vec<u8>> {
    csv::WriterBuilder::new()
        .delimiter(layout.separator)
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::new())
}

fn write_row<'c>(
    writer: &mut csv::Writer<Vec<u8>>,
    cells: impl IntoIterator<Item = OutputCell<'c>>,
    layout: &Layout,
) -> io::Result<()> {
    // A spreadsheet would run these as formulas.
    let guarded = |text: Cow<'c, str>| {
        if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}").into() } else { text }
    };
    for cell in cells {
        let field = match cell {
            OutputCell::Empty => "".into(),
            OutputCell::Number(number, _) if layout.decimal_comma => {
                number.to_string().replace('.', ",").into()
            }
            OutputCell::Number(number, _) => number.to_string().into(),
            OutputCell::Verbatim(text) => text,
            OutputCell::Lines(text) => guarded(text),
            other => guarded(other.to_string().into()),
        };
        writer.write_field(field.as_bytes())?;
    }
    Ok(writer.write_record(None::<&[u8]>)?)
}

fn bytes_of(writer: csv::Writer<Vec<u8>>) -> io::Result<Vec<u8>> {
    writer.into_inner().map_err(|error| error.into_error())
}

impl<'o> Csv<'o> {
    pub fn new(layout: &Layout, out: &'o mut dyn Write) -> io::Result<Self> {
        // Without the mark, Excel reads UTF-8 as the local code page.
        out.write_all("\u{FEFF}".as_bytes())?;
        Ok(Self { out, layout: *layout, pending: writer(layout) })
    }

    pub fn row<'c>(&mut self, cells: impl IntoIterator<Item = OutputCell<'c>>) -> io::Result<()> {
        write_row(&mut self.pending, cells, &self.layout)?;
        if self.pending.get_ref().len() > 1 << 16 { self.write_pending() } else { Ok(()) }
    }

    /// Writes `count` rows, which `row` makes on all cores.
    pub fn rows<'c>(
        &mut self,
        count: usize,
        row: &(dyn Fn(usize) -> Vec<OutputCell<'c>> + Sync),
    ) -> io::Result<()> {
        const RUN: usize = 256;
        self.write_pending()?;
        let (starts, layout) = (Vec::from_iter((0..count).step_by(RUN)), self.layout);
        for starts in starts.chunks(32) {
            let runs = starts.par_iter().map(|&start| {
                let mut run = writer(&layout);
                (start..count.min(start + RUN))
                    .try_for_each(|index| write_row(&mut run, row(index), &layout))?;
                bytes_of(run)
            });
            runs.collect::<io::Result<Vec<_>>>()?.iter().try_for_each(|run| self.out.write_all(run))?;
        }
        Ok(())
    }

    fn write_pending(&mut self) -> io::Result<()> {
        self.out.write_all(&bytes_of(std::mem::replace(&mut self.pending, writer(&self.layout)))?)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_pending()?;
        self.out.flush()
    }
}
