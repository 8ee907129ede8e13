//! A comparison as BCF topics, one for each kind of difference.

use std::io::{self, Write};

use sha2::{Digest, Sha256};

use super::differences::{ComparedWeld, Comparison, DifferenceGroup, DifferenceKind};
use crate::render::bcf::{self, NUMBERS_IN_TOPIC, Topic, with_viewpoints};
use crate::render::words::{Groups, counted};
use crate::render::{Layout, Units};
use crate::shop::revision::numbers_in_words;
use crate::shop::viewpoints::Pictures;

/// The welds that differ in one way, of whatever mark.
struct Alike<'c> {
    kind: DifferenceKind,
    /// The difference in words and millimetres.
    what: String,
    first_group: &'c DifferenceGroup,
    welds: Vec<ComparedWeld<'c>>,
}

/// `inputs` are the files of the old and the new model.
pub fn write(
    comparison: &Comparison,
    inputs: [&[u8]; 2],
    layout: &Layout,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut kinds = Groups::<_, Vec<&DifferenceGroup>>::default();
    for group in &comparison.groups {
        kinds.entry((group.kind, comparison.what(group, Units::Mm))).or_default().push(group);
    }
    let alike = kinds.into_iter().map(|((kind, what), groups)| Alike {
        kind,
        what,
        first_group: groups[0],
        welds: groups.iter().flat_map(|group| comparison.latest(group)).collect(),
    });
    let alike: Vec<_> = alike.collect();
    let (files, style) = (comparison.files(), layout.style(comparison.files().map(|file| file.unit)));
    // Only the old model has a weld that was removed.
    let model_of = |kind| usize::from(kind != DifferenceKind::Removed);
    let pictures = [0, 1].map(|model| {
        let own = alike.iter().filter(|alike| model_of(alike.kind) == model);
        let shown = own.flat_map(|alike| {
            with_viewpoints(alike.welds.iter().map(|compared| compared.weld), |weld| {
                weld.located.camera().is_some()
            })
        });
        Pictures::draw(inputs[model], &files[model].options, &shown.collect::<Vec<_>>(), layout)
    });
    // Each pair of models makes topics of its own, so that no comparison replaces another on a server.
    let sums = inputs.map(|input| format!("{:x?}", &Sha256::digest(input)[..]));
    let topic = |Alike { kind, what, first_group, welds }| {
        let in_words = comparison.what(first_group, style.units);
        let numbers = numbers_in_words(welds.iter().map(|weld| &weld.label.number), NUMBERS_IN_TOPIC);
        Topic {
            identity: sums.iter().cloned().chain([kind.name().to_owned(), what]).collect(),
            file: &files[model_of(kind)].name,
            date: &files[1].stamp,
            kind: "Issue",
            label: kind.name(),
            title: format!("{} {}: {in_words}", counted(welds.len(), "weld"), kind.name()),
            description: vec![in_words, format!("Map numbers: {numbers}"), advice(kind).to_owned()],
            objects: welds
                .iter()
                .map(|compared| pictures[model_of(kind)].object(compared.weld, style))
                .collect(),
        }
    };
    bcf::write(&alike.into_iter().map(topic).collect::<Vec<_>>(), out)
}

fn advice(kind: DifferenceKind) -> &'static str {
    match kind {
        DifferenceKind::Changed => {
            "Confirm that the change is meant. Tell the shop, which may have welded to the old model."
        }
        DifferenceKind::Added => "Confirm that they are meant, and have the shop print their sheets again.",
        DifferenceKind::Removed => {
            "Confirm that they are meant to go, and tell the shop. Only the old model has them."
        }
    }
}
