//! The text report. Apart from a line for each file, it fits one screen, however large the run.

use std::fmt::{Result, Write};

use anstyle::{AnsiColor, Style};

use super::run::{Purpose, ReportedFile, Run};
use super::summary::{ChangeGroup, FindingGroup, Summary};
use super::verdict::{Tone, Verdict};
use crate::error::Interface;
use crate::finding::{Code, safe};
use crate::render::Layout;
use crate::render::words::counted;

const CHANGES: usize = 10;
const UPGRADES: usize = 3;
const PROBLEM_LINES: usize = 14;
const NOTES: usize = 4;
const ADVICE: usize = 5;

const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const GOOD: Style = AnsiColor::Green.on_default().bold();
const OPEN: Style = AnsiColor::Yellow.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();
const NOTE: Style = AnsiColor::Cyan.on_default();

pub fn render(run: &Run, layout: &Layout) -> String {
    let mut out = String::new();
    // Writing to a string cannot fail.
    let _ = write(run, &Summary::of(run, Interface::CommandLine), &mut out);
    if layout.colour { out } else { without_colour(&out) }
}

/// Control characters of the model are spelled out, so each escape starts one of our styles.
fn without_colour(text: &str) -> String {
    let mut parts = text.split('\x1B');
    parts
        .next()
        .into_iter()
        .chain(parts.filter_map(|part| part.split_once('m').map(|(_, text)| text)))
        .collect()
}

fn write(run: &Run, summary: &Summary, out: &mut String) -> Result {
    let has_mixed_settings = run.has_mixed_settings();
    for file in &run.files {
        write!(out, "{}", heading(file))?;
        if run.files.len() > 1 {
            let verdict = Verdict::of_file(run, file);
            let (style, text) = (style_of(verdict.tone), verdict.headline);
            write!(out, "  {style}{text}{style:#}")?;
            // A verdict on welds does not say how many warnings there are.
            if file.has_warnings() && !file.welds().is_empty() {
                write!(out, " ({})", counted(file.warning_count(), "warning"))?;
            }
        }
        if let Some(settings) = file.settings.sentence().filter(|_| has_mixed_settings) {
            write!(out, "  {}", safe::line(&settings))?;
        }
        writeln!(out)?;
    }
    let style = style_of(summary.verdict.tone);
    writeln!(out, "{style}{}{style:#}", summary.verdict.headline)?;
    summary.verdict.remarks.iter().try_for_each(|remark| writeln!(out, "{remark}."))?;
    if let Some(records) = run.records().filter(|_| run.purpose != Purpose::Check) {
        writeln!(out, "Records: {records}.")?;
    }
    if let Some(settings) = run.settings().sentence().filter(|_| !has_mixed_settings) {
        writeln!(out, "{}", safe::line(&settings))?;
    }

    let weld_lines = summary.weld_changes.len().min(CHANGES);
    changes(out, "Weld data", &summary.weld_changes, CHANGES)?;
    changes(
        out,
        "Sets and definitions",
        &summary.other_changes,
        if weld_lines > 0 { 2 } else { 2 * CHANGES },
    )?;
    if !summary.upgrades.is_empty() {
        writeln!(out, "\n{BOLD}Schema{BOLD:#} ({})", counted(summary.upgraded_records(), "record change"))?;
        for (count, what) in summary.upgrades.iter().take(UPGRADES) {
            writeln!(out, "{count:>7}  {what}")?;
        }
        more(out, summary.upgrades.len(), UPGRADES, "kind")?;
    }
    findings(out, summary)?;

    writeln!(out, "\n{BOLD}Next{BOLD:#}")?;
    let (advice, last) = summary.next.split_at(summary.next.len().saturating_sub(1));
    advice.iter().take(ADVICE).chain(last).try_for_each(|step| writeln!(out, "  - {step}"))
}

fn style_of(tone: Tone) -> Style {
    match tone {
        Tone::Good => GOOD,
        Tone::Open => OPEN,
        Tone::Bad => BAD,
    }
}

fn heading(file: &ReportedFile) -> String {
    let mut text = file.name.clone();
    if file.outputs.iter().any(|output| *output != file.name) {
        text += &format!(" -> {}", file.outputs.join(" and "));
    }
    let backup = file.backup.as_ref().map(|backup| format!("; the original is {backup}")).unwrap_or_default();
    format!("{BOLD}{}{BOLD:#} ({})", safe::line(&text), safe::line(&(file.schemas() + &backup)))
}

fn more(out: &mut String, all: usize, shown: usize, noun: &str) -> Result {
    match all.saturating_sub(shown) {
        0 => Ok(()),
        rest => writeln!(
            out,
            "{DIM}         and {}; --format html or csv lists all{DIM:#}",
            counted(rest, &format!("more {noun}"))
        ),
    }
}

fn changes(out: &mut String, title: &str, groups: &[ChangeGroup], limit: usize) -> Result {
    if groups.is_empty() {
        return Ok(());
    }
    writeln!(out, "\n{BOLD}{title}{BOLD:#}")?;
    let describe = |group: &ChangeGroup| match group.new.as_str() {
        new if new.is_empty() || new == group.old => format!("{}: {}", group.set, group.old),
        new => format!("{}: {} -> {new}", group.set, group.old),
    };
    let shown = &groups[..limit.min(groups.len())];
    let width = shown.iter().map(|group| describe(group).chars().count()).max().unwrap_or(0);
    for group in shown {
        let ChangeGroup { count, action, examples, .. } = group;
        let style = if *action == "held" { OPEN } else { Style::new() };
        write!(out, "{count:>7}  {style}{action:<9}{style:#} ")?;
        match examples.as_str() {
            "" => writeln!(out, "{}", describe(group))?,
            _ => writeln!(out, "{:width$}  {DIM}{examples}{DIM:#}", describe(group))?,
        }
    }
    more(out, groups.len(), limit, "kind")
}

fn findings(out: &mut String, summary: &Summary) -> Result {
    if !summary.problems.is_empty() || !summary.notes.is_empty() {
        writeln!(out)?;
    }
    let title = |out: &mut String, group: &FindingGroup, style: Style| {
        let FindingGroup { severity, code, title, count, .. } = group;
        let times = if *count > 1 { format!(" ({count} times)") } else { String::new() };
        writeln!(out, "{style}{severity}[{code}]{style:#}: {title}{times}")
    };
    // Every kind gets its title. What lines are left go to examples, two lines each.
    let mut spare = PROBLEM_LINES.saturating_sub(summary.problems.len()) / 2;
    let each = (spare / summary.problems.len().max(1)).max(1);
    for group in summary.problems.iter().take(PROBLEM_LINES) {
        title(out, group, if group.severity == "error" { BAD } else { OPEN })?;
        for (message, places) in group.examples.iter().take(each.min(spare)) {
            spare -= 1;
            writeln!(out, "    {message}")?;
            if !places.is_empty() {
                writeln!(out, "    {DIM}at {places}{DIM:#}")?;
            }
        }
    }
    more(out, summary.problems.len(), PROBLEM_LINES, "kind")?;
    for group in summary.notes.iter().take(NOTES) {
        match &group.examples[..] {
            [(message, _)] if group.count == 1 => {
                writeln!(out, "{NOTE}note[{}]{NOTE:#}: {message}", group.code)?
            }
            examples if group.code == Code::RuleUnmatched.name() => {
                for (message, _) in examples {
                    writeln!(out, "{NOTE}note[{}]{NOTE:#}: {message}", group.code)?;
                }
            }
            _ => title(out, group, NOTE)?,
        }
    }
    more(out, summary.notes.len(), NOTES, "note")
}
