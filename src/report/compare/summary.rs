//! A comparison in few words.

use std::io::{self, Write};

use super::differences::{Comparison, Difference, Group, Kind};
use crate::finding::{Datum, safe};
use crate::migrate::welds::Occurrence;
use crate::report::layout::Units;
use crate::report::markdown;
use crate::report::run::{File, counted};
use crate::report::units::Rounding;
use crate::report::welds::{seams, sizes};
use crate::weld::Detail;

const GROUPS: usize = 12;

impl Comparison<'_> {
    pub fn verdict(&self) -> String {
        if self.groups.is_empty() {
            return format!("No weld differs: {} compared", counted(self.unchanged, "weld"));
        }
        let counts = Kind::ALL.map(|kind| {
            format!("{} {}", self.of_kind(kind).map(|group| group.welds.len()).sum::<usize>(), kind.name())
        });
        format!("Welds differ: {}, {} unchanged", counts.join(", "), self.unchanged)
    }

    /// What a reader must know besides.
    pub fn notes(&self) -> Vec<String> {
        let unrelated = "The two share no GlobalId: they seem unrelated, or were exported with new ids.";
        let open = self
            .run
            .files
            .iter()
            .skip(1)
            .flat_map(File::welds)
            .filter(|weld| weld.weld().has_open_values())
            .count();
        let notes = [
            self.is_unrelated.then(|| unrelated.to_owned()),
            (!self.run.assumptions.is_empty())
                .then(|| format!("Assumed for both: {}.", self.run.assumptions.join(", "))),
            (open > 0).then(|| {
                format!(
                    "The new model has open values on {}; `reweld check` says why.",
                    counted(open, "weld")
                )
            }),
        ];
        notes.into_iter().flatten().collect()
    }

    pub fn names(&self) -> String {
        self.run.files.iter().map(|file| safe::line(&file.name)).collect::<Vec<_>>().join(" -> ")
    }
}

impl Difference {
    /// The old value and the new one.
    pub fn shown(&self, units: Units) -> [String; 2] {
        let is_angle = self.name.starts_with(Detail::Angle.heading());
        let rounding = if self.name == "Length" { Rounding::Length(units) } else { Rounding::Size(units) };
        let shown = |rounding: Rounding| {
            [&self.old, &self.new].map(|value| match value {
                None => "none".to_owned(),
                Some(Datum::Real(length)) if !is_angle => {
                    format!("{} {}", rounding.text(units.length(*length)), units.name())
                }
                Some(Datum::Boolean(truth)) => if *truth { "yes" } else { "no" }.to_owned(),
                Some(other) => safe::clipped(&other.to_string(), 80),
            })
        };
        Some(shown(rounding)).filter(|[old, new]| old != new).unwrap_or_else(|| shown(Rounding::None))
    }
}

/// The count, the mark, what differs, and a few of the welds.
fn row(group: &Group, units: Units) -> [String; 4] {
    let change = |value: &Difference| format!("{} {}", value.name, value.shown(units).join(" -> "));
    let what = match group.latest().next().filter(|_| group.values.is_empty()) {
        Some(weld) => format!("{} {}", seams(weld.weld()), sizes(weld.weld(), units)).trim_end().to_owned(),
        None => group.values.iter().map(change).collect::<Vec<_>>().join("; "),
    };
    let examples =
        group.latest().take(2).map(Occurrence::global_id).chain((group.welds.len() > 2).then_some("..."));
    [
        group.welds.len().to_string(),
        safe::clipped(group.mark, 30),
        safe::clipped(&what, 200),
        safe::clipped(&examples.collect::<Vec<_>>().join(", "), 60),
    ]
}

pub fn text(comparison: &Comparison, units: Units, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}\n{}", comparison.names(), comparison.verdict())?;
    comparison.notes().iter().try_for_each(|note| writeln!(out, "{}", safe::line(note)))?;
    for kind in Kind::ALL {
        let rows: Vec<_> = comparison.of_kind(kind).take(GROUPS).map(|group| row(group, units)).collect();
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
    text.extend(comparison.notes().iter().map(|note| format!("\n{}\n", markdown::plain(note))));
    for kind in Kind::ALL.into_iter().filter(|&kind| comparison.of_kind(kind).next().is_some()) {
        text += &format!("\n### Welds {}\n", kind.name());
        let rows = comparison.of_kind(kind).map(|group| row(group, units)).collect();
        markdown::table(&mut text, ["Count", "Assembly", "Welds", "GlobalIds"], rows)
            .map_err(io::Error::other)?;
    }
    out.write_all(text.as_bytes())
}
