//! What there is to say about a merge: of the register as a whole, and of each weld's answers and sign-offs.

use rustc_hash::FxHashSet;

use super::checked_answers::{AnswersByWeld, Refusal};
use super::last_rows::LastRows;
use super::merged_weld::MergedWeld;
use super::next_row::NextRow;
use super::pairing::{Coverage, Pairing, Presence, ProjectModel};
use super::record::{RowRecord, Status};
use crate::finding::{Fact, Finding, Place, Subject, safe, sentences};
use crate::format::step::spell::is_global_id;
use crate::render::words::counted;
use crate::shop::columns::Column;
use crate::shop::identity::MatchedBy;
use crate::shop::survey::Survey;
use crate::weld::Field;

/// Something that there is to say about a sheet.
pub struct SheetFinding {
    /// The index in the survey of the file that the finding concerns.
    pub file: usize,
    /// The index in the survey of its weld, if it is about one that is in the model.
    pub weld: Option<usize>,
    pub finding: Finding,
}

pub fn collect(
    last: Option<&LastRows>,
    survey: &Survey,
    pairing: &Pairing,
    coverage: Coverage,
    welds: &[MergedWeld],
    rows: &[NextRow],
    checked_answers: &AnswersByWeld,
) -> Vec<SheetFinding> {
    let of_weld = |index: usize, fact| SheetFinding {
        file: survey.welds[index].file,
        weld: Some(index),
        finding: survey.welds[index].finding(fact),
    };
    let of_file = |file: usize, fact: Fact| SheetFinding {
        file,
        weld: None,
        finding: Finding::new(Place::default(), fact),
    };
    let mut findings = Vec::new();
    for (index, answers) in (0..welds.len()).filter_map(|index| Some((index, checked_answers.get(&index)?))) {
        findings.extend(answers.warnings().map(|fact| of_weld(index, fact)));
        findings.extend(
            answers.refused.iter().map(|refusal| of_weld(index, dropped(&welds[index], refusal).into())),
        );
    }
    let Some(last) = last else { return findings };

    let mut rechecked = FxHashSet::default();
    for (row, record) in rows.iter().filter_map(|row| Some((row, row.record.as_ref()?))) {
        for ((column, text), weld) in row.displaced_sizes.iter().filter_map(|size| Some((size, row.weld?))) {
            let facts =
                column.field().map(|field| gave_way(&welds[weld], field, text, "differs from the model's"));
            findings.extend(facts.map(|fact| of_weld(weld, fact.into())));
        }
        let Some(fact) =
            recheck(record).filter(|_| rechecked.insert((&record.weld.global_id, &record.label)))
        else {
            continue;
        };
        findings.push(match row.weld {
            Some(weld) => of_weld(weld, fact.into()),
            None => {
                let subject = Some(Subject::new(&record.weld.global_id, record.text(Column::Name)));
                SheetFinding {
                    file: 0,
                    weld: None,
                    finding: Finding { subject, ..Finding::new(Place::default(), fact) },
                }
            }
        });
    }
    for model in &pairing.models {
        findings.extend(
            of_model(model, survey, pairing, coverage, welds)
                .into_iter()
                .map(|fact| of_file(model.files[0], fact)),
        );
    }
    findings.extend(of_register(last).into_iter().map(|fact| of_file(0, fact)));
    findings
}

fn dropped(weld: &MergedWeld, refusal: &Refusal) -> Fact {
    gave_way(weld, refusal.field, refusal.text.as_deref().unwrap_or("?"), &refusal.reason.to_string())
}

fn gave_way(weld: &MergedWeld, field: Field, answer: &str, why: &str) -> Fact {
    let now = weld
        .values
        .listing
        .get(field)
        .map_or_else(|| "nothing".to_owned(), |now| safe::clipped(&now.to_string(), 40));
    sentences::answer_dropped(&weld.label.to_string(), &field.name(), &safe::clipped(answer, 40), &why, &now)
}

fn recheck(record: &RowRecord) -> Option<Fact> {
    let what = safe::clipped(record.text(Column::Recheck)?.trim_start_matches("open:").trim_start(), 200);
    let number = record.label.as_ref().map_or_else(|| record.weld.global_id.to_string(), ToString::to_string);
    Some(sentences::changed_after_welding(&number, &what))
}

fn of_model(
    model: &ProjectModel,
    survey: &Survey,
    pairing: &Pairing,
    coverage: Coverage,
    welds: &[MergedWeld],
) -> Vec<Fact> {
    let earlier = || model.earlier.iter().map(|&index| &pairing.earlier[index]);
    let with_status =
        |status| model.welds.iter().filter(|&&weld| welds[weld].news.status == Some(status)).count();
    let matched_by = |by| {
        model.welds.iter().filter(|&&weld| pairing.matches[weld].is_some_and(|found| found.by == by)).count()
    };
    let removed = || earlier().filter(|weld| weld.is_removed_now(coverage));
    let mut facts = vec![sentences::register_matched(
        &with_status(Status::New),
        &with_status(Status::Changed),
        &removed().count(),
        &matched_by(MatchedBy::GlobalId),
        &matched_by(MatchedBy::Place),
    )];
    if let count @ 1.. = removed().filter(|weld| weld.presence == Presence::PieceMissing).count() {
        facts.push(sentences::pieces_removed(&counted(count, "weld")));
    }
    if let Some(shift) = model.shift {
        let shift_mm = shift.in_words();
        facts.push(match shift.is_doubtful {
            false => sentences::model_moved_wholly(&shift_mm),
            true => sentences::model_moved_or_not(&shift_mm),
        });
    }
    let project = &survey.files[model.files[0]].project_name;
    let former = earlier().map(|weld| &weld.record.project).find(|name| !name.is_empty());
    if let Some(former) = former.filter(|_| {
        matched_by(MatchedBy::GlobalId) == 0 && earlier().all(|weld| weld.record.project != *project)
    }) {
        facts.push(sentences::register_of_other_project(&former, &project));
    }
    facts
}

fn of_register(last: &LastRows) -> Vec<Fact> {
    let (mut facts, register) = (Vec::new(), &last.file.name);
    if !last.has_numbers() {
        facts.push(sentences::register_unnumbered(&register));
    }
    let known: FxHashSet<_> = last
        .rows()
        .filter(|_| !last.other_tables.is_empty())
        .filter_map(|row| Some(&row.record()?.weld.global_id))
        .collect();
    let labels: FxHashSet<_> =
        last.rows().filter(|_| !known.is_empty()).filter_map(|row| row.record()?.label.as_ref()).collect();
    for table in &last.other_tables {
        let other = LastRows::of_table(&last.file, table.clone());
        // After a fresh export, an old copy has other GlobalIds for the same welds.
        let is_missing = |record: &&RowRecord| {
            is_global_id(&record.weld.global_id)
                && !known.contains(&record.weld.global_id)
                && !record.label.as_ref().is_some_and(|label| labels.contains(label))
        };
        let missing =
            other.rows().take(table.rows.len()).filter_map(|row| row.record()).filter(is_missing).count();
        let sheet = match &other.sheet().name {
            _ if table.sheet == last.table.sheet => {
                format!("the table from row {}", other.sheet().rows[table.heading_row].number + 1)
            }
            name => format!("the sheet {name}"),
        };
        facts.push(match missing {
            0 => sentences::sheet_not_read(&sheet, &register),
            _ => sentences::sheet_has_other_welds(&sheet, &register, &counted(missing, "weld")),
        });
    }
    facts
}
