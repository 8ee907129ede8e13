//! A short report for a pull request.

use std::fmt::{Result, Write};

use super::run::Run;
use super::summary::Summary;
use super::verdict::Verdict;
use crate::error::Interface;
use crate::render::markdown::{plain, table, whole_table};
use crate::render::words::counted;

pub fn render(run: &Run) -> String {
    let mut out = String::new();
    // Writing to a string cannot fail.
    let _ = write(run, &Summary::of(run, Interface::CommandLine), &mut out);
    out
}

fn write(run: &Run, summary: &Summary, out: &mut String) -> Result {
    writeln!(out, "## {}", summary.verdict.headline)?;
    summary.verdict.remarks.iter().try_for_each(|remark| writeln!(out, "\n{remark}."))?;
    let files = run.files.iter().map(|file| {
        let records = file.records();
        [
            file.name.clone(),
            file.schemas(),
            Verdict::of_file(run, file).text(),
            file.warning_count().to_string(),
            records.unwrap_or_default(),
            file.settings.sentence().unwrap_or_default(),
        ]
    });
    whole_table(
        out,
        ["File", "Schema", "Verdict", "Warnings", "Records", "Read with"],
        &files.collect::<Vec<_>>(),
    )?;
    if !summary.problems.is_empty() {
        writeln!(out, "\n### Open\n")?;
    }
    for group in &summary.problems {
        writeln!(out, "- **{} `{}`** ({}): {}", group.severity, group.code, group.count, plain(group.title))?;
        for (message, places) in group.examples.iter().take(1) {
            writeln!(
                out,
                "  - {} {}",
                plain(message),
                plain(&if places.is_empty() { String::new() } else { format!("(at {places})") })
            )?;
        }
    }
    let changes: Vec<_> = (summary.weld_changes.iter().chain(&summary.other_changes))
        .map(|group| {
            let old = format!("{}: {}", group.set, group.old);
            [group.count.to_string(), group.action.to_owned(), old, group.new.clone(), group.examples.clone()]
        })
        .collect();
    if !changes.is_empty() || !summary.upgrades.is_empty() {
        writeln!(out, "\n### Changes")?;
    }
    table(out, ["Count", "Action", "Before", "After", "Values"], changes)?;
    if !summary.upgrades.is_empty() {
        writeln!(
            out,
            "\n<details><summary>Schema: {}</summary>",
            counted(summary.upgraded_records(), "record change")
        )?;
        table(
            out,
            ["Count", "Change"],
            summary.upgrades.iter().map(|(count, what)| [count.to_string(), what.clone()]).collect(),
        )?;
        writeln!(out, "\n</details>")?;
    }
    if !summary.notes.is_empty() {
        let notes: Vec<_> =
            summary.notes.iter().map(|group| format!("`{}` ({})", group.code, group.count)).collect();
        writeln!(out, "\nNotes: {}.", notes.join(", "))?;
    }
    writeln!(out, "\n### Next\n")?;
    summary.next.iter().try_for_each(|step| writeln!(out, "- {step}"))
}
