//! Checks the answers in one weld's rows against that weld. Each changes nothing, decides a value, or is
//! refused. An answer counts only for the question that it was given to.

use std::sync::Arc;

use super::changes::{Shown, question_changes};
use super::checked_answers::{CheckedAnswers, DoubtfulAnswer, Reason, Refusal};
use super::last_rows::SheetRow;
use super::proposals::{Proposal, SheetRole, proposals, retypes};
use super::record::{Answer, RowRecord};
use super::written_value::NONE;
use crate::finding::{Datum, decimal, safe, sentences, tidy};
use crate::mapping::Mappings;
use crate::migrate::answers::Decision;
use crate::render::Units;
use crate::shop::columns::Column;
use crate::shop::identity::in_words;
use crate::shop::located_weld::LocatedWeld;
use crate::shop::survey::SurveyedFile;
use crate::weld::conversion::{self, Scale};
use crate::weld::{
    Assumptions, Basis, Detail, Field, Listed, Measure, Target, Targets, ValueState, Weld, are_same,
};

/// A proposal that fits.
struct Accepted<'r> {
    proposal: Proposal<'r>,
    /// The answer's value, with a length in the project's unit.
    value: Option<Datum>,
    effect: AnswerEffect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum AnswerEffect {
    /// The answer goes into the model.
    Decides,
    /// The model has the answer already, or has its own value.
    Nothing,
}

/// What a row shows of the question that it answers.
enum QuestionState {
    /// The same is asked now of these values.
    Same(Targets),
    /// The question is another now. This says in words what has changed.
    Changed(String),
}

/// Checks the rows of one weld. Each row must have a record.
pub fn check_answers(
    located: &LocatedWeld,
    file: &SurveyedFile,
    rows: &[SheetRow],
    role: SheetRole,
) -> CheckedAnswers {
    let has_news = |row: &SheetRow| {
        row.edited().iter().any(Column::takes_answers)
            || row.rows.table.like_ours.len() > row.rows.table.ours().count() && role == SheetRole::Decisions
            || row.record().is_some_and(|record| !record.answers.is_empty() || !record.assumptions.is_empty())
    };
    if !rows.iter().any(has_news) {
        return CheckedAnswers::default();
    }
    let notes = located.notes(&located.values.weld);
    let shown = Shown { values: &located.values.listing, notes: &notes };
    let mut checker = AnswerChecker {
        located,
        weld: &located.values.weld,
        shown,
        unit: file.unit,
        mappings: &file.options.mappings,
        role,
        result: CheckedAnswers::default(),
    };
    let mut accepted = Vec::new();
    for (row, record) in rows.iter().filter_map(|row| Some((*row, row.record()?))) {
        let question = checker.question(row, record);
        checker.carry_assumptions(row, record, &question);
        for proposal in proposals(row, record, role) {
            let is_overtaken =
                proposal.is_carried && rows.len() > 1 && rows.iter().any(|other| retypes(*other, &proposal));
            if !is_overtaken {
                checker.consider(proposal, row, &question, &mut accepted);
            }
        }
    }
    checker.finish(accepted)
}

struct AnswerChecker<'c> {
    located: &'c LocatedWeld,
    /// The weld with this run's flags, before any sheet's answers.
    weld: &'c Weld,
    shown: Shown<'c>,
    /// Millimetres in the project's length unit.
    unit: Option<f64>,
    mappings: &'c Mappings,
    role: SheetRole,
    result: CheckedAnswers,
}

impl AnswerChecker<'_> {
    fn question(&self, row: SheetRow, record: &RowRecord) -> QuestionState {
        let stated = &self.located.state.values;
        if !record.gaps.values_are_from_cells {
            let changes = question_changes(row, record, stated, self.shown);
            return if changes.is_empty() {
                QuestionState::Same(Targets::ALL)
            } else {
                QuestionState::Changed(in_words(&changes, Units::Mm))
            };
        }
        // A cell that is left open speaks for the values that are open for the same reason.
        let mut same = Targets::default();
        for (field, then) in record.weld.values.iter().filter(|(_, value)| value.is_open()) {
            let Field::Value(target) = field else { continue };
            let is_settled = |other| {
                self.weld
                    .millimetres(other)
                    .is_some_and(|size| then.numbers().contains(&conversion::rounded(size, 6)))
            };
            let reason = |target| self.weld.value(target).doubt().map(|doubt| Arc::as_ptr(&doubt.why));
            if [stated, self.shown.values].iter().any(|now| are_same(field, Some(then), now.get(field))) {
                same |= Targets::settled_with(target)
                    | Target::all()
                        .filter(|&other| reason(other).is_some() && reason(other) == reason(target))
                        .collect();
            } else if field.is_in_question()
                && !Targets::settled_with(target).iter().any(is_settled)
                && !self.is_witnessed(target)
            {
                let now = stated.get(field).map_or_else(|| NONE.to_owned(), Listed::to_string);
                return QuestionState::Changed(safe::clipped(
                    &format!("{} {then} -> {now}", target.name()),
                    120,
                ));
            }
        }
        QuestionState::Same(same)
    }

    /// An assumption is carried while its question stands, unless a person has cleared its value.
    fn carry_assumptions(&mut self, row: SheetRow, record: &RowRecord, question: &QuestionState) {
        if let QuestionState::Same(_) = question {
            let standing = record.assumptions.iter().filter(|assumption| {
                !Target::all().any(|target| assumption.gives(target) && row.is_cleared(Column::value(target)))
            });
            let carried = &mut self.result.for_model.carried;
            *carried = carried.iter().chain(standing).collect::<Assumptions>();
        }
    }

    fn consider<'r>(
        &mut self,
        proposal: Proposal<'r>,
        row: SheetRow,
        question: &QuestionState,
        accepted: &mut Vec<Accepted<'r>>,
    ) {
        let (field, is_entry) = (proposal.field, !proposal.field.is_in_question());
        if is_entry && self.has_lapsed(&proposal, row, question) {
            return self.result.entries.push(Answer { field, value: proposal.listed, is_lapsed: true });
        }
        let verdict = match field {
            Field::Value(target) => self.check_value(&proposal, target, row, question),
            _ => self.check_note(&proposal, question),
        };
        match (verdict, accepted.iter_mut().find(|first| first.proposal.field == field)) {
            (Err(reason), _) => self.refuse(&proposal, reason),
            (Ok((value, effect)), None) => accepted.push(Accepted { proposal, value, effect }),
            // A repair may well have another procedure than the weld.
            (Ok(_), Some(_)) if is_entry && self.role == SheetRole::Register => {}
            (Ok((value, _)), Some(first)) if value != first.value => {
                first.effect = AnswerEffect::Nothing;
                self.refuse(
                    &proposal,
                    Reason::Unfit(format!(
                        "disagrees with {}, which is for the same weld",
                        first.proposal.address
                    )),
                );
            }
            (Ok(_), Some(_)) => {}
        }
    }

    /// An entry such as a WPS stays in the register when its weld changes, but is not for the new weld
    /// until a person has signed the recheck.
    fn has_lapsed(&self, proposal: &Proposal, row: SheetRow, question: &QuestionState) -> bool {
        let was_lapsed = proposal.is_carried
            && proposal.record.answer(proposal.field).is_some_and(|answer| answer.is_lapsed);
        let is_the_models = self.shown.get(proposal.field).and_then(Listed::certain).is_some();
        !is_the_models
            && (was_lapsed && !row.is_recheck_signed()
                || self.role == SheetRole::Register && matches!(question, QuestionState::Changed(_)))
    }

    fn finish(mut self, mut accepted: Vec<Accepted>) -> CheckedAnswers {
        // A decision on one letter sets an assumed one aside. A cell that shows that is then decided too.
        let letter = |answer: &Accepted| {
            Targets::LETTERS.iter().find(|&letter| answer.proposal.field == Field::Value(letter))
        };
        let has_letter =
            accepted.iter().any(|answer| answer.effect == AnswerEffect::Decides && letter(answer).is_some());
        accepted.sort_by_key(|answer| answer.proposal.field);
        for answer in accepted {
            let field = answer.proposal.field;
            let decides = answer.effect == AnswerEffect::Decides
                || has_letter && letter(&answer).is_some_and(|letter| self.is_assumed(letter));
            if !field.is_in_question() && (decides || answer.proposal.is_by_a_person()) {
                let value = if decides { answer.value.clone() } else { answer.proposal.listed };
                self.result.entries.push(Answer { field, value, is_lapsed: false });
            }
            self.result
                .for_model
                .decisions
                .extend(decides.then_some(Decision { field, value: answer.value }));
        }
        self.result
    }

    fn refuse(&mut self, proposal: &Proposal, reason: Reason) {
        if self.role == SheetRole::Register && !proposal.field.is_in_question() {
            self.result.entries.push(Answer {
                field: proposal.field,
                value: proposal.listed.clone(),
                is_lapsed: false,
            });
            return self.doubt(proposal, &format!("{reason}, so it does not go into the model"));
        }
        let text = proposal.value().is_ok().then(|| safe::clipped(&proposal.text, 40));
        self.result.refused.push(Refusal { field: proposal.field, text, address: proposal.address, reason });
    }

    fn doubt(&mut self, proposal: &Proposal, why: &str) {
        let (property, answer) = (proposal.field.name(), safe::clipped(&proposal.text, 40));
        let fact = sentences::answer_doubtful(&property, &answer, &why);
        self.result.doubts.push(DoubtfulAnswer { field: proposal.field, warning: fact.into() });
    }

    fn check_value(
        &mut self,
        proposal: &Proposal,
        target: Target,
        row: SheetRow,
        question: &QuestionState,
    ) -> Result<(Option<Datum>, AnswerEffect), Reason> {
        let value = self.weld.value(target);
        if let Some(known) = value.written().filter(|known| proposal.says(&known.measure.listed())) {
            let in_own_unit = known.measure.own_unit.and(known.measure.millimetres()).zip(self.unit);
            let datum = in_own_unit.map_or_else(
                || known.measure.datum.clone(),
                |(length, unit)| Datum::Real(tidy(length / unit)),
            );
            let is_open =
                value.doubt().is_some() && known.basis != Basis::Decided && !self.is_witnessed(target);
            let confirms_a_flag = known.basis == Basis::Assumed && proposal.is_by_a_person();
            let decides = (is_open || confirms_a_flag) && matches!(question, QuestionState::Same(_));
            return Ok((Some(datum), if decides { AnswerEffect::Decides } else { AnswerEffect::Nothing }));
        }
        let new =
            proposal.value()?.map(|typed| self.convert(proposal, target, &typed)).transpose()?.flatten();
        // Without the flag both letters would be open, and either cell would settle the size.
        let is_assumed = Targets::settled_with(target).iter().any(|letter| self.is_assumed(letter));
        let is_asked = match (value, question) {
            (ValueState::Certain(known), _) if new.as_ref() == Some(&known.measure.datum) => {
                return Ok((new, AnswerEffect::Nothing));
            }
            (ValueState::Unset, _) if new.is_none() && !is_assumed => {
                return Ok((new, AnswerEffect::Nothing));
            }
            (_, QuestionState::Changed(changes)) => return Err(Reason::Outdated(changes.clone())),
            (ValueState::Certain(known), _) if known.basis != Basis::Assumed => {
                return Err(Reason::Unfit(self.contradiction(&known.measure)));
            }
            (ValueState::Unset, _) if let Some(other) = self.decided_otherwise(target, row) => {
                return Err(Reason::Unfit(format!(
                    "is for a size that the model has decided as {}",
                    other.name()
                )));
            }
            (_, QuestionState::Same(asked)) => asked.contains(target),
        };
        let open = self.open_values(target);
        if is_asked || open.iter().any(|candidate| proposal.says(candidate)) {
            self.doubt_a_slip(proposal, &open);
            return Ok((new, AnswerEffect::Decides));
        }
        let why = match &open[..] {
            [] => "is for a value that the model leaves empty".to_owned(),
            all => format!(
                "is not among the open values ({})",
                all.iter().map(Datum::to_string).collect::<Vec<_>>().join(", ")
            ),
        };
        // The cell of a register may hold a size that the model has dropped since.
        if self.role == SheetRole::Register && proposal.field.is_in_question() {
            return Err(Reason::Unfit(why));
        }
        new.iter().for_each(|_| self.doubt(proposal, &why));
        Ok((new, AnswerEffect::Decides))
    }

    fn contradiction(&self, certain: &Measure) -> String {
        let shown =
            certain.millimetres().map_or_else(|| certain.datum.to_string(), |length| format!("{length} mm"));
        let advice = if self.role == SheetRole::Register { "" } else { "; change that in the source model" };
        format!("differs from {}, which the model states for certain{advice}", safe::clipped(&shown, 40))
    }

    /// Warns of a number far from all the `open` ones, such as 60 for 6.
    fn doubt_a_slip(&mut self, proposal: &Proposal, open: &[Datum]) {
        let answer = proposal
            .listed
            .as_ref()
            .and_then(Datum::number)
            .filter(|_| proposal.field != Field::Value(Target::Process));
        let sizes = || open.iter().filter_map(Datum::number).filter(|&size| size > 0.0);
        match (answer, sizes().reduce(f64::min), sizes().reduce(f64::max)) {
            (Some(answer), _, Some(most)) if answer > 2.0 * most => {
                self.doubt(proposal, &format!("is more than twice the open value, {most}"))
            }
            (Some(answer), Some(least), _) if answer < least / 2.0 => {
                self.doubt(proposal, &format!("is less than half of the open value, {least}"))
            }
            _ => {}
        }
    }

    /// What the model offers for a value before any flag, with lengths in millimetres.
    fn open_values(&self, target: Target) -> Vec<Datum> {
        let stated = self.located.state.values.get(Field::Value(target)).filter(|value| value.is_open());
        let mut all: Vec<_> = stated.iter().flat_map(|value| value.numbers()).map(Datum::Real).collect();
        let candidates = self.weld.value(target).doubt().into_iter().flat_map(|doubt| &doubt.candidates);
        for candidate in candidates.map(Measure::listed) {
            all.extend((!all.contains(&candidate)).then_some(candidate));
        }
        all
    }

    /// Checks a weld id, a WPS or the like.
    fn check_note(
        &mut self,
        proposal: &Proposal,
        question: &QuestionState,
    ) -> Result<(Option<Datum>, AnswerEffect), Reason> {
        let known = self.shown.get(proposal.field).and_then(Listed::certain).cloned();
        if known.as_ref().is_some_and(|known| proposal.says(known)) {
            return Ok((known, AnswerEffect::Nothing));
        }
        let typed = proposal.value()?.map(|typed| typed.to_string());
        let new = match (proposal.field, typed.as_deref()) {
            (_, None) => None,
            (Field::Detail(Detail::Location, _), Some(place)) => match &*place.to_lowercase() {
                "shop" | "workshop" => Some("Shop"),
                "field" | "site" => Some("Field"),
                _ => return Err("is neither Shop nor Field".into()),
            },
            (_, Some(text)) if text.chars().count() > 255 => return Err("is too long for a label".into()),
            (_, text) => text,
        };
        let new = new.map(|text| Datum::Text(text.into()));
        match (known, question) {
            (known, _) if new == known => Ok((new, AnswerEffect::Nothing)),
            (Some(known), _) => {
                self.doubt(
                    proposal,
                    &format!(
                        "differs from the model's '{}', which the model keeps",
                        safe::clipped(&known.to_string(), 40)
                    ),
                );
                Ok((new, AnswerEffect::Nothing))
            }
            (None, QuestionState::Changed(changes)) => Err(Reason::Outdated(changes.clone())),
            (None, QuestionState::Same(_)) => Ok((new, AnswerEffect::Decides)),
        }
    }

    /// The other letter of an open size, if the model records that a person chose it and the row does not.
    fn decided_otherwise(&self, target: Target, row: SheetRow) -> Option<Target> {
        self.located.state.values.get(Field::Value(target)).filter(|stated| stated.is_open())?;
        Targets::settled_with(target).iter().find(|&other| {
            let is_in_row = row.cell(Column::value(other)).is_some_and(|cell| cell.is_answer());
            !is_in_row && self.weld.value(other).written().is_some_and(|known| known.basis == Basis::Decided)
        })
    }

    fn is_assumed(&self, target: Target) -> bool {
        self.weld.value(target).written().is_some_and(|known| known.basis == Basis::Assumed)
    }

    /// Whether only the rest of its weld speaks against a value. To repeat it then settles nothing.
    fn is_witnessed(&self, target: Target) -> bool {
        self.weld.is_open(target) && !self.shown.values.get(Field::Value(target)).is_some_and(Listed::is_open)
    }

    /// `typed` as the type of `target`, in the project's unit. A label that stands for no seam gives nothing.
    fn convert(&self, proposal: &Proposal, target: Target, typed: &Datum) -> Result<Option<Datum>, Reason> {
        let text = typed.to_string();
        let bare = proposal.typed.map_or(Some(1.0), |cell| cell.unit());
        if proposal.typed.is_some_and(|cell| cell.has_two_readings()) {
            return Err("may have a sign for thousands or for decimals; write it with no sign for thousands, and not with exactly three decimals".into());
        } else if proposal.field.is_length() && bare.is_none() && decimal(&text).is_some() {
            return Err(
                "has no unit; type one after the number, or add one such as [mm] to the heading".into()
            );
        }
        match (
            self.mappings.seams(&text).filter(|_| Target::SEAMS.contains(&target)).as_deref(),
            target.vocabulary(),
        ) {
            (Some([]), _) => Ok(None),
            (Some([seam]), _) => Ok(Some(Datum::Text((*seam).into()))),
            (_, terms) if !terms.is_empty() && target.term(&text).is_none() => {
                Err(Reason::Unfit(format!("is not one of: {}", terms.join(", "))))
            }
            _ => Ok(Some(conversion::convert(typed, target, Scale { bare, result: self.unit })?)),
        }
    }
}
