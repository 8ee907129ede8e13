//! The report as a page.

use std::io::{self, Write};

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::run::{Purpose, ReportedFile, Run};
use super::summary::Summary;
use super::verdict::Verdict;
use super::{cards, changed_words};
use crate::error::Interface;
use crate::finding::safe;
use crate::render::Style;
use crate::render::page::{self, TemplateSources, templates};
use crate::render::words::Groups;

const TEMPLATES: TemplateSources = templates!("report.html", "card.html", "detail.html", "example.html");

pub fn write(run: &Run, style: Style, out: &mut dyn Write) -> io::Result<()> {
    page::write(style, TEMPLATES, out, |templates| {
        let mut examples = Groups::default();
        for example in run.reports().flat_map(|report| &report.examples) {
            examples
                .entry(safe::line(&example.what))
                .or_insert_with(|| changed_words::differences(&example.texts[0], &example.texts[1]));
        }
        let title = match run.purpose {
            Purpose::Migrate => "Weld migration",
            // The page saves the model beside its report, so that is no preview.
            Purpose::Preview if style.interface == Interface::Page => "Weld migration",
            Purpose::Preview => "Weld migration preview",
            Purpose::Check => "Weld check",
        };
        let values = context! {
                   title,
                   files => run.files.iter().map(|file| file_row(run, file)).collect::<Value>(),
                   settings => safe::line(&run.settings().sentence().unwrap_or_default()).into_owned(),
        records => run.records(),
                   has_symbols => run.reports().any(|report| report.welds.all().next().is_some()),
                   examples => Serde(Vec::from_iter(examples)),
                   summary => Serde(Summary::of(run, style.interface)),
                   welds => cards::welds(run, style, templates)?.into_value(),
                   details => cards::details(run, templates)?.into_value(),
               };
        templates.render("report.html", values)
    })
}

fn file_row(run: &Run, file: &ReportedFile) -> Value {
    let [name, schemas, outputs] = [file.name.clone(), file.schemas(), file.outputs.join(", ")]
        .map(|text| safe::line(&text).into_owned());
    context! {
        name,
        schemas => schemas.replace("->", "→"),
        outputs,
        verdict => Verdict::of_file(run, file).text(),
        warnings => file.warning_count(),
        records => file.records().unwrap_or_default(),
        settings => safe::line(&file.settings.sentence().unwrap_or_default()).into_owned(),
    }
}
