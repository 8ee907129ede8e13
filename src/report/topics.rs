//! The warnings and errors of a run as BCF topics, one for each question.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::run::{ReportedFile, Run, whereabouts};
use crate::finding::{Code, Datum, Fact, Finding, Quoted, Severity};
use crate::migrate::Plan;
use crate::render::bcf::{NUMBERS_IN_TOPIC, Topic, with_viewpoints};
use crate::render::words::{Groups, counted};
use crate::render::{Layout, Style};
use crate::shop::viewpoints::{Pictures, other_object};
use crate::shop::{RevisedWeld, Revision, Survey, map_numbers};
use crate::weld::Target;

const EVIDENCE: usize = 10;

/// One finding of a question.
#[derive(Clone, Copy)]
struct Asked<'r> {
    file: &'r ReportedFile,
    finding: &'r Finding,
    weld: Option<RevisedWeld<'r>>,
}

/// Reads the input of `plan` again for what its topics need: a migration knows no map numbers, places or shapes.
pub fn locate(file: &mut ReportedFile, plan: &Plan, layout: &Layout) {
    let survey = plan.report.has_warnings().then(|| Survey::read(&file.name, plan.input, &plan.options));
    file.revision = survey.and_then(Result::ok).map(|survey| Revision::without_rows(survey, &plan.options));
    let mut questions = Groups::default();
    add_questions(&mut questions, file, plan.findings());
    let shown = questions.values().flat_map(|all| {
        with_viewpoints(distinct_objects(all).filter_map(|asked| asked.weld), |weld| {
            weld.located.camera().is_some()
        })
    });
    file.pictures = Pictures::draw(plan.input, &plan.options, &shown.collect::<Vec<_>>(), layout);
}

pub fn of<'r>(run: &'r Run, style: Style) -> Vec<Topic<'r>> {
    let mut questions = Groups::default();
    run.files.iter().for_each(|file| add_questions(&mut questions, file, file.findings()));
    questions.into_iter().map(|(identity, all)| topic(identity, &all, style)).collect()
}

/// Groups findings by the project's name, its GlobalId and the question.
fn add_questions<'r>(
    questions: &mut Groups<Vec<String>, Vec<Asked<'r>>>,
    file: &'r ReportedFile,
    findings: &'r [Finding],
) {
    let welds: FxHashMap<_, _> =
        file.revision.iter().flat_map(Revision::welds).map(|weld| (weld.located.record, weld)).collect();
    let model = file.revision.as_ref().map(|revision| &revision.survey.files[0]);
    let project =
        model.map(|model| [model.project_name.to_string(), model.project_id.clone()]).unwrap_or_default();
    for finding in findings.iter().filter(|finding| finding.severity() != Severity::Note) {
        let weld = finding
            .place
            .record()
            .filter(|_| finding.subject.is_some())
            .and_then(|id| welds.get(&id).copied());
        // Faults of the file are one topic for each kind, however many records have them.
        let values = finding
            .subject
            .as_ref()
            .map(|_| question(&finding.fact, weld, model.and_then(|model| model.unit)));
        let identity =
            project.iter().cloned().chain([finding.code().to_owned()]).chain(values.into_iter().flatten());
        questions.entry(identity.collect()).or_default().push(Asked { file, finding, weld });
    }
}

/// The values of a fact, spelled the same in any length unit. `unit` is the millimetres in the project's.
fn question(fact: &Fact, weld: Option<RevisedWeld>, unit: Option<f64>) -> Vec<String> {
    let millimetres = |length: f64| format!("{length:.2}");
    let doubts = weld
        .into_iter()
        .flat_map(|weld| Target::all().filter_map(move |target| weld.weld().value(target).doubt()));
    let open: Vec<_> =
        doubts.filter(|doubt| doubt.why.code == fact.code).flat_map(|doubt| &doubt.candidates).collect();
    let is_in_millimetres =
        matches!(fact.code, Code::SizeAgainstSolid | Code::PatternAgainstSolid | Code::SizeImplausible);
    let spelled = |value: &Datum| match value {
        // The open values say what a number is, whichever unit its property has.
        Datum::Real(_) if !open.is_empty() && !is_in_millimetres => String::new(),
        Datum::Real(length) => millimetres(length * unit.filter(|_| !is_in_millimetres).unwrap_or(1.0)),
        other => other.to_string(),
    };
    let values = fact.sentence.values.iter().map(|(name, value)| match value {
        Quoted::One(value) => format!("{name}={}", spelled(value)),
        Quoted::Properties(all) => {
            let each = all.iter().map(|own| format!("{:?}={:?}", own.name, own.value.as_ref().map(spelled)));
            each.collect::<Vec<_>>().join(" ")
        }
    });
    values
        .chain(
            open.iter().map(|value| value.millimetres().map_or_else(|| value.datum.to_string(), millimetres)),
        )
        .collect()
}

/// The first finding on each object.
fn distinct_objects<'r>(all: &[Asked<'r>]) -> impl Iterator<Item = Asked<'r>> {
    let mut seen = IndexSet::new();
    all.iter().copied().filter(move |asked| asked.finding.global_id().is_some_and(|id| seen.insert(id)))
}

fn topic<'r>(identity: Vec<String>, all: &[Asked<'r>], style: Style) -> Topic<'r> {
    let Asked { file: first, finding: Finding { fact, subject, .. }, .. } = all[0];
    let evidence = all.iter().map(|Asked { finding, weld, .. }| {
        match (finding.fact.statement(), whereabouts(finding.place)) {
            (said, place) if weld.is_some() || place.is_empty() => format!("{said}."),
            (said, place) => format!("{place}: {said}."),
        }
    });
    let mut description =
        Vec::from_iter(evidence.take(1000).collect::<IndexSet<_>>().into_iter().take(EVIDENCE));
    for own in all.chunk_by(|one, next| std::ptr::eq(one.file, next.file)) {
        let numbers = Some(map_numbers(own.iter().filter_map(|found| found.weld), NUMBERS_IN_TOPIC));
        let file = if own.len() < all.len() { format!(" in {}", own[0].file.name) } else { String::new() };
        description
            .extend(numbers.filter(|text| !text.is_empty()).map(|text| format!("Map numbers{file}: {text}")));
    }
    description.extend(fact.remedy.as_ref().map(|remedy| remedy.advice(style.interface)));
    let object = |Asked { file, finding, weld }: Asked<'r>| match weld {
        Some(weld) => Some(file.pictures.object(weld, style)),
        None => finding.subject.as_ref().map(|subject| other_object(subject.global_id(), subject.name())),
    };
    let objects: Vec<_> = distinct_objects(all).filter_map(object).collect();
    let (kind, title) = match subject {
        Some(_) => {
            ("Request", title(fact, objects.len(), if all[0].weld.is_some() { "weld" } else { "object" }))
        }
        None if fact.code.severity() == Severity::Error => {
            ("Error", format!("The file fails: {}", fact.code.title()))
        }
        None => ("Issue", format!("{} in the file: {}", counted(all.len(), "fault"), fact.code.title())),
    };
    let date = first.revision.as_ref().map_or("", |revision| &revision.survey.files[0].stamp);
    Topic { identity, file: &first.name, date, kind, label: fact.code.name(), title, description, objects }
}

fn title(fact: &Fact, count: usize, noun: &str) -> String {
    let value = |name| match fact.sentence.value(name) {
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
