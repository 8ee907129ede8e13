//! The report as a page.

use std::io::{self, Write};

use minijinja::context;
use minijinja::value::Serde;

use super::cards;
use super::page::{file_rows, write};
use crate::finding::safe;
use crate::report::layout::Style;
use crate::report::marks;
use crate::report::run::{Purpose, Run};
use crate::report::summary::{Groups, Summary};

pub fn write_report(run: &Run, style: Style, out: &mut dyn Write) -> io::Result<()> {
    write(style, out, |templates| {
        let mut examples = Groups::default();
        for example in run.files.iter().flat_map(|file| &file.report).flat_map(|report| &report.examples) {
            examples
                .entry(safe::line(&example.what))
                .or_insert_with(|| marks::differences(&example.texts[0], &example.texts[1]));
        }
        let title = match run.purpose {
            Purpose::Migrate => "Weld migration",
            Purpose::Preview => "Weld migration preview",
            Purpose::Check => "Weld check",
        };
        let values = context! {
                   title,
                   files => file_rows(run),
                   assumptions => run.assumptions.join(", "),
                   has_symbols => run.files.iter().flat_map(|file| &file.report).any(|report| report.welds.all().next().is_some()),
        examples => Serde(Vec::from_iter(examples)),
                   summary => Serde(Summary::of(run)),
                   welds => cards::welds(run, style, templates)?.into_value(),
                   details => cards::details(run, templates)?.into_value(),
               };
        templates.render("report.html", values)
    })
}
