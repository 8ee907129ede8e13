//! A comparison in few words.

use std::io::{self, Write};

use super::differences::{ComparedWeld, Comparison, DifferenceGroup, DifferenceKind};
use crate::error::{Advice, Interface};
use crate::finding::safe;
use crate::render::words::{counted, seams, sizes};
use crate::render::{Units, markdown};
use crate::shop::identity::in_words;

const GROUPS: usize = 12;
const NUMBERS_WITHOUT_REGISTER: Advice = Advice {
    command_line: "The map numbers continue those of the old model's first map. If the shop has a later register, pass it with --previous.",
    page: "The map numbers continue those of the old model's first map. If the shop has a later register, drop it on the reweld page.",
};

impl Comparison {
    /// The first line of the comparison, which counts what differs.
    pub fn verdict(&self) -> String {
        if self.groups.is_empty() {
            return format!("No weld differs: {} compared", counted(self.unchanged, "weld"));
        }
        let counts = DifferenceKind::ALL.into_iter().filter_map(|kind| {
            let count: usize = self.of_kind(kind).map(|group| group.welds.len()).sum();
            (count > 0).then(|| format!("{count} {}", kind.name()))
        });
        format!("Welds differ: {}", counts.collect::<Vec<_>>().join(", "))
    }

    /// Every setting that is in force for either model.
    pub(super) fn settings(&self) -> crate::migrate::Settings {
        crate::migrate::Settings::joined(self.files().map(|file| file.options.settings()))
    }

    /// What a reader must know besides.
    pub(super) fn notes(&self, interface: Interface) -> Vec<String> {
        let unrelated =
            "The two models seem unrelated: no weld has the same GlobalId or the same place in both.";
        let open = self.new.welds().filter(|weld| weld.weld().has_open_values()).count();
        let notes = [
            (self.differs() && self.unchanged > 0)
                .then(|| format!("Both models have {} unchanged.", counted(self.unchanged, "weld"))),
            self.is_unrelated.then(|| unrelated.to_owned()),
            (self.by_place > 0).then(|| {
                format!(
                    "A weld with a new GlobalId is recognised by its place ({}).",
                    counted(self.by_place, "weld")
                )
            }),
            self.shift.map(|shift| {
                format!(
                    "The whole model seems to have been moved by ({}) mm, which is not counted as a change.",
                    shift.in_words()
                )
            }),
            self.settings().sentence(),
            (self.differs() && self.new.last.is_none())
                .then(|| NUMBERS_WITHOUT_REGISTER.text(interface).to_owned()),
            (open > 0).then(|| {
                format!("The new model has open values on {}; its schedule says why.", counted(open, "weld"))
            }),
        ];
        self.old
            .notes_on_files()
            .chain(self.new.notes_on_files())
            .chain(notes.into_iter().flatten())
            .collect()
    }

    fn names(&self) -> String {
        self.files().map(|file| safe::line(&file.name)).join(" -> ")
    }
}

impl Comparison {
    /// What differs, or what the welds are that came or went.
    pub(super) fn what(&self, group: &DifferenceGroup, units: Units) -> String {
        match self.latest(group).next().filter(|_| group.values.is_empty()) {
            Some(ComparedWeld { weld, .. }) => {
                format!("{} {}", seams(weld.weld()), sizes(weld.weld(), units)).trim_end().to_owned()
            }
            None => in_words(&group.values, units),
        }
    }
}

/// The count, the mark, what differs, and a few of the welds.
fn row(comparison: &Comparison, group: &DifferenceGroup, units: Units) -> [String; 4] {
    let what = comparison.what(group, units);
    let examples = comparison.latest(group).take(2).map(|weld| weld.label.to_string()).chain(
        (group.welds.len() > 2).then(|| format!("and {}", counted(group.welds.len() - 2, "other weld"))),
    );
    [
        group.welds.len().to_string(),
        safe::clipped(&group.mark, 30),
        safe::clipped(&what, 200),
        safe::clipped(&examples.collect::<Vec<_>>().join(", "), 100),
    ]
}

pub fn text(comparison: &Comparison, units: Units, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}\n{}", comparison.names(), comparison.verdict())?;
    comparison
        .notes(Interface::CommandLine)
        .iter()
        .try_for_each(|note| writeln!(out, "{}", safe::line(note)))?;
    for kind in DifferenceKind::ALL {
        let rows: Vec<_> =
            comparison.of_kind(kind).take(GROUPS).map(|group| row(comparison, group, units)).collect();
        let Some(width) = rows.iter().map(|[_, mark, ..]| mark.chars().count()).max() else { continue };
        writeln!(out, "\nWelds {}", kind.name())?;
        for [count, mark, what, examples] in rows {
            writeln!(
                out,
                "{count:>7}  {mark:width$}{}{what}  ({examples})",
                if width > 0 { "  " } else { "" }
            )?;
        }
        if let rest @ 1.. = comparison.of_kind(kind).count().saturating_sub(GROUPS) {
            writeln!(out, "         and {}; --format html or csv lists all", counted(rest, "more group"))?;
        }
    }
    Ok(())
}

pub fn markdown(comparison: &Comparison, units: Units, out: &mut dyn Write) -> io::Result<()> {
    let mut text = format!("## {}\n\n{}\n", comparison.verdict(), markdown::plain(&comparison.names()));
    text.extend(
        comparison.notes(Interface::CommandLine).iter().map(|note| format!("\n{}\n", markdown::plain(note))),
    );
    for kind in DifferenceKind::ALL.into_iter().filter(|&kind| comparison.of_kind(kind).next().is_some()) {
        text += &format!("\n### Welds {}\n", kind.name());
        let rows = comparison.of_kind(kind).map(|group| row(comparison, group, units)).collect();
        markdown::table(&mut text, ["Count", "Assembly", "Difference", "Welds"], rows)
            .map_err(io::Error::other)?;
    }
    out.write_all(text.as_bytes())
}
