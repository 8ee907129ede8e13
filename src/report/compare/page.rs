//! A comparison as a page, with the old and the new symbol side by side.

use std::io::{self, Write};

use minijinja::context;
use minijinja::value::Serde;

use super::differences::Comparison;
use crate::finding::safe;
use crate::migrate::welds::Occurrence;
use crate::report::html::list::{Item, list};
use crate::report::html::page::{file_rows, write};
use crate::report::layout::Style;
use crate::report::symbol::Symbol;

pub fn write_comparison(comparison: &Comparison, style: Style, out: &mut dyn Write) -> io::Result<()> {
    write(style, out, |templates| {
        let groups = list(&comparison.groups, |group| {
            let symbol = |weld: Option<&Occurrence>| {
                weld.map(|weld| templates.symbol(&Symbol::of(weld.weld(), style))).transpose()
            };
            let member = |weld: &Occurrence| {
                let parts = weld.site.as_ref().map(|site| site.part_names.join(" + ")).unwrap_or_default();
                [weld.name().unwrap_or_default(), weld.global_id(), &parts]
                    .map(|text| safe::clipped(text, 200))
            };
            let mark = safe::clipped(group.mark, 80);
            let values = context! {
                kind => group.kind.name(),
                mark => mark.clone(),
                old => symbol(group.welds[0][0])?,
                new => symbol(group.welds[0][1])?,
                values => Serde(group.values.iter().map(|value| (&value.name, value.shown(style.units))).collect::<Vec<_>>()),
                members => Serde(group.latest().map(member).collect::<Vec<_>>()),
            };
            let tags = [("Kind", group.kind.name().to_owned())]
                .into_iter()
                .chain((!mark.is_empty()).then_some(("Assembly", mark)));
            Ok(Item { html: templates.render("difference.html", values)?, tags: tags.collect() })
        })?;
        let values = context! {
            title => "Weld comparison",
            files => file_rows(comparison.run),
            has_symbols => !comparison.groups.is_empty(),
            verdict => comparison.verdict(),
            notes => Serde(comparison.notes()),
            groups => groups.into_value(),
        };
        templates.render("compare.html", values)
    })
}
