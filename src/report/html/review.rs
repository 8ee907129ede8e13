//! The report as a page.

use std::io::{self, Write};

use minijinja::context;
use minijinja::value::Serde;

use super::cards;
use super::page::{file_rows, write};
use crate::report::run::{Purpose, Run};
use crate::report::summary::Summary;
use crate::report::welds::Units;

pub fn write_report(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    write(out, |templates| {
        let units = Units::natural(&run.files);
        let title = match run.purpose {
            Purpose::Migrate => "Weld migration",
            Purpose::Preview => "Weld migration preview",
            Purpose::Check => "Weld check",
        };
        let values = context! {
            title,
            files => file_rows(run),
            assumptions => run.assumptions.join(", "),
            unit => units.name(),
            summary => Serde(Summary::of(run)),
            welds => cards::welds(run, units, templates)?.into_value(),
            details => cards::details(run, templates)?.into_value(),
        };
        templates.render("report.html", values)
    })
}
