//! The warnings and errors of a run as BCF topics, one for each question.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::run::{File, Run, whereabouts};
use crate::finding::{Code, Fact, Finding, Quoted, Remedy, Severity};
use crate::render::bcf::Topic;
use crate::render::words::{Groups, counted};
use crate::shop::{RevisedWeld, Revision, map_numbers};

const EVIDENCE: usize = 10;

pub fn of(run: &Run) -> Vec<Topic<'_>> {
    let mut questions = Groups::<_, Vec<(&File, &Finding, Option<RevisedWeld>)>>::default();
    for file in &run.files {
        let welds = file.revision.iter().flat_map(Revision::welds);
        let welds: FxHashMap<_, _> = welds.map(|weld| (weld.located.record, weld)).collect();
        for finding in file.findings().iter().filter(|finding| finding.severity() != Severity::Note) {
            // Faults of the file are one topic for each kind, however many records have them.
            let values = finding.fact.values.iter().filter(|_| finding.subject.is_some());
            let question =
                values.fold(finding.code().to_owned(), |all, (name, value)| format!("{all}\n{name}={value}"));
            let project =
                file.revision.as_ref().map_or("", |revision| &revision.survey.files[0].project_name);
            let weld = finding
                .place
                .record()
                .filter(|_| finding.subject.is_some())
                .and_then(|id| welds.get(&id).copied());
            questions.entry((project, question)).or_default().push((file, finding, weld));
        }
    }
    questions.into_iter().map(|((project, question), all)| topic(project, question, &all)).collect()
}

/// Each finding comes with its file, and its index among the welds of that.
fn topic<'r>(
    project: &'r str,
    question: String,
    all: &[(&'r File, &'r Finding, Option<RevisedWeld<'r>>)],
) -> Topic<'r> {
    let (first, Finding { fact, subject, .. }, _) = all[0];
    let evidence =
        all.iter().map(|(_, finding, weld)| match (finding.fact.statement(), whereabouts(finding.place)) {
            (said, place) if weld.is_some() || place.is_empty() => format!("{said}."),
            (said, place) => format!("{place}: {said}."),
        });
    let mut description =
        Vec::from_iter(evidence.take(1000).collect::<IndexSet<_>>().into_iter().take(EVIDENCE));
    for own in all.chunk_by(|one, next| std::ptr::eq(one.0, next.0)) {
        let numbers = Some(map_numbers(own.iter().filter_map(|found| found.2)));
        let file = if own.len() < all.len() { format!(" in {}", own[0].0.name) } else { String::new() };
        description
            .extend(numbers.filter(|text| !text.is_empty()).map(|text| format!("Map numbers{file}: {text}")));
    }
    description.extend(fact.remedy.as_ref().map(Remedy::advice));
    let objects = all.iter().filter_map(|&(_, finding, weld)| {
        let camera = weld.and_then(|weld| weld.located.camera());
        Some((finding.global_id()?, camera))
    });
    let objects = Vec::from_iter(objects.collect::<Groups<_, _>>());
    let (kind, title) = match subject {
        Some(_) => {
            ("Request", title(fact, objects.len(), if all[0].2.is_some() { "weld" } else { "object" }))
        }
        None if fact.code.severity() == Severity::Error => {
            ("Error", format!("The file fails: {}", fact.code.title()))
        }
        None => ("Issue", format!("{} in the file: {}", counted(all.len(), "fault"), fact.code.title())),
    };
    let date = first.revision.as_ref().map_or("", |revision| &revision.survey.files[0].stamp);
    Topic {
        question,
        project,
        file: &first.name,
        date,
        kind,
        label: fact.code.name(),
        title,
        description,
        objects,
    }
}

fn title(fact: &Fact, count: usize, noun: &str) -> String {
    let value = |name| match fact.value(name) {
        Some(Quoted::Properties(all)) => {
            all.iter().find_map(|cell| cell.value.as_ref()).map(ToString::to_string)
        }
        other => other.map(ToString::to_string),
    };
    let [size, stated, measured, property] =
        ["sources", "stated", "measured", "property"].map(|name| value(name).unwrap_or_default());
    let all = counted(count, noun);
    match fact.code {
        Code::SizeNoPrefix => format!("{} of size {size}: throat or leg?", counted(count, "fillet")),
        Code::SpacingAmbiguous => format!("{all} with a spacing of {size}: gap, or centre to centre?"),
        Code::SizeAgainstSolid | Code::PatternAgainstSolid => {
            format!("{all}: is {property} {stated} mm as stated, or {measured} mm as modelled?")
        }
        Code::SizeMissing => format!("{all} without a size: which is it?"),
        Code::SeamUnknown => {
            format!("{all} of type {}: which seam is that?", value("label").unwrap_or_default())
        }
        Code::SidesDiffer => format!("{all} whose sides differ: which value holds?"),
        code => format!("{all}: {}", code.title()),
    }
}
