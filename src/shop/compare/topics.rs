//! A comparison as BCF topics, one for each kind of difference.

use super::differences::{Comparison, DifferenceKind, Group};
use crate::render::Units;
use crate::render::bcf::Topic;
use crate::render::words::{Groups, counted};
use crate::shop::revision::map_numbers;

pub fn of<'c>(comparison: &'c Comparison, units: Units) -> Vec<Topic<'c>> {
    let mut kinds = Groups::<_, Vec<&Group>>::default();
    for group in &comparison.groups {
        kinds.entry((group.kind, comparison.what(group, Units::Mm))).or_default().push(group);
    }
    let topic = |((kind, question), groups): ((DifferenceKind, String), Vec<&'c Group>)| {
        let ([old, new], what) = (comparison.files(), comparison.what(groups[0], units));
        let welds: Vec<_> = groups.iter().flat_map(|group| comparison.latest(group)).collect();
        let advice = match kind {
            DifferenceKind::Changed => {
                "Confirm that the change is meant. Tell the shop, which may have welded to the old model."
            }
            DifferenceKind::Added => {
                "Confirm that they are meant, and have the shop print their sheets again."
            }
            DifferenceKind::Removed => {
                "Confirm that they are meant to go, and tell the shop. Only the old model has them."
            }
        };
        let numbers = comparison
            .new
            .last
            .as_ref()
            .map(|_| format!("Map numbers: {}", map_numbers(welds.iter().copied())));
        Topic {
            question: format!("{}\n{question}", kind.name()),
            project: &new.project_name,
            file: if kind == DifferenceKind::Removed { &old.name } else { &new.name },
            date: &new.stamp,
            kind: "Issue",
            label: kind.name(),
            title: format!("{} {}: {what}", counted(welds.len(), "weld"), kind.name()),
            description: [what].into_iter().chain(numbers).chain([advice.to_owned()]).collect(),
            objects: welds
                .iter()
                .map(|weld| (weld.located.subject.global_id(), weld.located.camera()))
                .collect(),
        }
    };
    kinds.into_iter().map(topic).collect()
}
