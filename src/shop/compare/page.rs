//! A comparison as a page, with the old and the new symbol side by side.

use std::io::{self, Write};

use minijinja::context;
use minijinja::value::Serde;

use super::differences::{ComparedWeld, Comparison};
use crate::finding::safe;
use crate::render::Style;
use crate::render::list::{ListItem, list};
use crate::render::page::{templates, write};
use crate::render::symbol::Symbol;
use crate::shop::revision::Revision;

pub fn write_comparison(comparison: &Comparison, style: Style, out: &mut dyn Write) -> io::Result<()> {
    write(style, templates!("compare.html", "difference.html"), out, |templates| {
        let groups = list(&comparison.groups, |group| {
            let symbol = |revision: &Revision, weld: Option<usize>| {
                weld.map(|weld| templates.symbol(&Symbol::of(revision.weld(weld).weld(), style))).transpose()
            };
            let member = |ComparedWeld { weld, label }| {
                let (subject, parts) = (&weld.located.subject, weld.located.part_names.join(" + "));
                let name =
                    format!("{label}{}", subject.name().map(|name| format!(", {name}")).unwrap_or_default());
                [&name, subject.global_id(), &parts].map(|text| safe::clipped(text, 200))
            };
            let mark = safe::clipped(&group.mark, 80);
            let values = context! {
                kind => group.kind.name(),
                mark => mark.clone(),
                old => symbol(&comparison.old, group.welds[0].old)?,
                new => symbol(&comparison.new, group.welds[0].new)?,
                values => Serde(group.values.iter().map(|value| (value.aspect.name(), value.shown(style.units))).collect::<Vec<_>>()),
                members => Serde(comparison.latest(group).map(member).collect::<Vec<_>>()),
            };
            let tags = [("Kind", group.kind.name().to_owned())]
                .into_iter()
                .chain((!mark.is_empty()).then_some(("Assembly", mark)));
            Ok(ListItem { html: templates.render("difference.html", values)?, tags: tags.collect() })
        })?;
        let values = context! {
            title => "Weld comparison",
            files => comparison.files().into_iter().map(|file| context! { name => safe::line(&file.name).into_owned() }).collect::<minijinja::Value>(),
            has_symbols => !comparison.groups.is_empty(),
            verdict => comparison.verdict(),
            notes => Serde(comparison.notes(style.interface)),
            groups => groups.into_value(),
        };
        templates.render("compare.html", values)
    })
}
