//! Applies the rules to the properties of one weld, which gives the statements that `weld` makes a weld of.

use std::sync::Arc;

use super::conditions::{Conditions, Grounds};
use super::lookup::Mappings;
use super::rule::{Effect, RuleRow};
use super::source::{self, Source};
use super::source_property::{RawValue, UNCONFIRMED};
use crate::finding::{Datum, Fact, Remedy, fold, sentences};
use crate::weld::conversion::{self, Scale};
use crate::weld::process;
use crate::weld::{Claim, DataType, Details, Measure, Rank, Seam, Statement, Target, Targets};

#[derive(Default)]
pub struct Applied {
    pub statements: Vec<Statement>,
    pub details: Details,
    /// The results stand in the order of the sources.
    pub results: Vec<SourceResult>,
}

/// What the rules made of one source, apart from its statements.
#[derive(Default)]
pub struct SourceResult {
    /// Whether the property is the type's, while the weld has one of that name of its own.
    pub is_replaced: bool,
    pub grounds: Grounds,
    pub note: Option<Arc<Fact>>,
}

pub fn apply(sources: &[Source], mappings: &Mappings) -> Applied {
    let replaced = source::replaced(sources);
    let mut context = Conditions::new(sources, &replaced, mappings);
    let results = replaced.iter().map(|&is_replaced| SourceResult { is_replaced, ..SourceResult::default() });
    let mut applied = Applied { results: results.collect(), ..Applied::default() };
    let turns: Vec<_> = sources.iter().map(Turn::of).collect();
    for now in Turn::IN_ORDER {
        let mut new = Vec::new();
        for (index, source) in sources.iter().enumerate().filter(|&(index, _)| turns[index] == now) {
            let claims =
                SourceReader { source, mappings, context: &context, result: &mut applied.results[index] }
                    .claims();
            new.extend(claims.into_iter().map(|claim| {
                // A label that also names the other side's seam is not written under that name.
                let is_own = source.given.written.is_none_or(|target| claim.about().contains(target));
                let rank =
                    if is_own && !matches!((&claim, source.rank()), (Claim::Unclear { .. }, Rank::Written)) {
                        source.rank()
                    } else {
                        Rank::Legacy
                    };
                // The name of a seam property says which side it is of.
                let side = source.side().filter(|_| !claim.about().meets(Targets::of(&Target::SEAMS)));
                let (inherited, overrides) = (source.inherited, source.overrides());
                Statement { source: index, rank, inherited, overrides, side, claim }
            }));
        }
        new.iter().for_each(|statement| context.learn(statement));
        applied.statements.extend(new.into_iter().filter(|statement| !replaced[statement.source]));
    }
    open_fillets_of_size_zero(sources, &replaced, &mut applied.statements);
    applied.statements.sort_by_key(|statement| (statement.side, statement.source));
    let in_force = sources.iter().zip(&replaced).filter(|(_, is_replaced)| !**is_replaced);
    let details = in_force.filter_map(|(Source { rules, given, .. }, _)| {
        given.decided_detail().or_else(|| rules.detail_of(given).filter(|found| found.detail.is_in_symbol()))
    });
    applied.details = Details(details.collect());
    applied
}

/// An exporter that describes each side in a set of its own may draw nothing for a side of size zero. Beside a
/// side that has a size, such a fillet may thus not be there at all, and its seam is open.
fn open_fillets_of_size_zero(sources: &[Source], replaced: &[bool], statements: &mut [Statement]) {
    let size_of = |side: usize| {
        let mut in_force =
            sources.iter().zip(replaced).filter(|(_, is_replaced)| !**is_replaced).map(|(source, _)| source);
        in_force.find(|source| source.side() == Some(side) && source.can_set().meets(Targets::LETTERS))
    };
    for (side, seam) in Target::SEAMS.into_iter().enumerate() {
        let Some(zero) =
            size_of(side).filter(|size| size.given.raw.value().and_then(Datum::number) == Some(0.0))
        else {
            continue;
        };
        if size_of(1 - side).is_none_or(|other| other.value().is_none()) {
            continue;
        }
        for statement in statements.iter_mut().filter(|statement| statement.rank == Rank::Legacy) {
            let is_fillet = |label: &&Measure| Seam::labelled(&label.datum.to_string()).is_fillet();
            let Some(fillet) = statement.claim.value_of(seam).filter(is_fillet).cloned() else { continue };
            let why = sentences::value_unusable_as_fillet_of_size_zero(
                &vec![sources[statement.source].given.named_value(), zero.given.named_value()],
                &seam.name(),
            );
            statement.claim = Claim::Unclear { about: Targets::of(&[seam]), given: fillet, why: why.into() };
        }
    }
}

/// When a source's rule is applied. Its conditions see what the rules of earlier turns gave.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    /// The value is written, assumed or decided, and so needs no legacy rule.
    Settled,
    Seams,
    WithoutConditions,
    ByOtherProperties,
    BySeam,
    /// The rule asks which values the weld lacks, so all others must have had their turn.
    ByMissingValues,
}

impl Turn {
    const IN_ORDER: [Self; 6] = [
        Self::Settled,
        Self::Seams,
        Self::WithoutConditions,
        Self::ByOtherProperties,
        Self::BySeam,
        Self::ByMissingValues,
    ];

    fn of(source: &Source) -> Self {
        let any = |asks: fn(&RuleRow) -> bool| source.rule_rows().iter().any(asks);
        match () {
            () if source.rank() > Rank::Legacy => Self::Settled,
            () if source.can_set().meets(Targets::of(&Target::SEAMS)) => Self::Seams,
            () if any(|rule_row| !rule_row.without.is_empty()) => Self::ByMissingValues,
            () if any(|rule_row| rule_row.seams.is_some()) => Self::BySeam,
            () if any(RuleRow::is_conditional) => Self::ByOtherProperties,
            () => Self::WithoutConditions,
        }
    }
}

/// Reads one source.
struct SourceReader<'r> {
    source: &'r Source<'r>,
    mappings: &'r Mappings,
    context: &'r Conditions<'r>,
    result: &'r mut SourceResult,
}

impl SourceReader<'_> {
    fn claims(mut self) -> Vec<Claim> {
        let (source, given) = (self.source, self.source.given);
        if let Some(target) = given.decided_none() {
            return vec![Claim::Nothing(target)];
        }
        let Some(value) = source.value() else {
            let seam = source.main_target().filter(|target| Target::SEAMS.contains(target));
            return seam
                .filter(|_| given.raw.value().is_some() || source.side().is_some())
                .map(Claim::Nothing)
                .into_iter()
                .collect();
        };
        match given.written {
            Some(target) => self.written(target, value),
            None if source.rule_rows().is_empty() => Vec::new(),
            None if source.side().is_some_and(|side| self.context.is_unwelded(side)) => {
                self.leave("is on a side that has no seam")
            }
            None => self.by_rule(value),
        }
    }

    fn by_rule(&mut self, value: &Datum) -> Vec<Claim> {
        let Self { source, context, .. } = *self;
        let rule_row = source
            .rule_rows()
            .iter()
            .find(|rule_row| context.holds(rule_row, source, &mut self.result.grounds));
        let rule_row = match rule_row {
            _ if self.result.grounds.is_lost => {
                return self.hold("has a rule that needs a property which an earlier release moved", &[]);
            }
            None => return self.hold("fits no row of its rule", &[]),
            Some(rule_row) => rule_row,
        };
        let results = match (&rule_row.effect, rule_row.values.get(&fold(&value.to_string()))) {
            (Effect::Leave(why), _) => return self.leave(why),
            (Effect::Hold(why), _) => return self.hold(why, &rule_row.open),
            (Effect::AssumeSize, _) => {
                let size = self.measure(value, Target::Throat, rule_row.unit);
                return vec![size.map_or_else(|why| self.unusable(Targets::LETTERS, why), Claim::Size)];
            }
            (_, Some(results)) if results.is_empty() => {
                return rule_row.to.iter().copied().map(Claim::Nothing).collect();
            }
            (_, Some(results)) => results.clone(),
            (_, None) => rule_row.to.iter().map(|&target| (target, value.clone())).collect(),
        };
        let mut claims = Vec::new();
        for (target, value) in results {
            match self.measure(&value, target, rule_row.unit) {
                Ok(gap) if rule_row.effect == Effect::AssumeSpacing => claims.push(Claim::Gap(gap)),
                Ok(measure) => claims.extend(self.translated(target, measure)),
                Err(why) => return self.not_converted(target, &value, why),
            }
        }
        let is_unknown = |claim: &Claim| matches!(claim, Claim::Value(target, label) if !target.vocabulary().is_empty() && target.term(&label.datum.to_string()).is_none());
        if claims.iter().any(is_unknown) {
            let sources = vec![source.given.named_value()];
            self.result.note = Some(sentences::label_unknown(&sources).into());
        }
        claims
    }

    /// A label or a process number that is there already wins as it is, and is checked later.
    fn written(&self, target: Target, value: &Datum) -> Vec<Claim> {
        let given = self.source.given;
        let measure = match (target.data_type(), &given.raw) {
            (DataType::Label, RawValue::One(Datum::Text(_)))
            | (DataType::Integer, RawValue::One(Datum::Integer(_))) => Ok(Measure::plain(value.clone())),
            _ => self.measure(value, target, None),
        };
        match measure {
            Ok(gap) if target == Target::Spacing && given.description_ends_with(UNCONFIRMED) => {
                vec![Claim::Gap(gap)]
            }
            Ok(measure) => self.translated(target, measure),
            Err(why) => self.not_converted(target, value, why),
        }
    }

    /// A value that does not convert is held, unless it is a process as a welding engineer writes it: `135-D`
    /// gives the number 135, and any such text is the ProcessName where the weld has no other.
    fn not_converted(&self, target: Target, value: &Datum, why: &str) -> Vec<Claim> {
        let mut claims = Vec::new();
        if let (Target::Process, RawValue::One(_), Some(text)) =
            (target, &self.source.given.raw, value.text().map(str::trim))
            && process::is_designation(text)
        {
            let plain = |target, datum| Claim::Value(target, Measure::plain(datum));
            claims.extend(process::number(text).map(|number| plain(Target::Process, Datum::Integer(number))));
            if self.context.stated_values(Target::ProcessName).all(|name| name.text() == Some(text)) {
                claims.push(plain(Target::ProcessName, Datum::Text(text.into())));
            }
        }
        if claims.is_empty() { vec![self.unusable(Targets::of(&[target]), why)] } else { claims }
    }

    /// A surface label may stand for a term. So may a seam label, or for one on each side, or for no seam.
    fn translated(&self, target: Target, measure: Measure) -> Vec<Claim> {
        let label = measure.datum.text().filter(|_| Target::SURFACES.contains(&target));
        if let Some(surface) = label.and_then(|label| self.mappings.surface(label)) {
            return vec![Claim::Value(target, Measure::plain(Datum::Text(surface.into())))];
        }
        let seams = measure
            .datum
            .text()
            .filter(|_| Target::SEAMS.contains(&target))
            .and_then(|label| self.mappings.seams(label));
        let claim =
            |(target, seam): (Target, &str)| Claim::Value(target, Measure::plain(Datum::Text(seam.into())));
        match seams.as_deref() {
            None => vec![Claim::Value(target, measure)],
            Some([]) => vec![Claim::Nothing(target)],
            Some(&[seam]) => vec![claim((target, seam))],
            Some(both) => Target::SEAMS.into_iter().zip(both.iter().copied()).map(claim).collect(),
        }
    }

    /// `bare` is the unit of a bare number, if the rule names one.
    fn measure(&self, value: &Datum, target: Target, bare: Option<f64>) -> Result<Measure, &'static str> {
        let given = self.source.given;
        match given.raw {
            RawValue::Unusable(_, why) => Err(why),
            _ if target.data_type() != DataType::Length => {
                conversion::convert(value, target, Scale::default()).map(Measure::plain)
            }
            _ if given.own_unit.is_some() && given.unit.is_none() => {
                Err("has a unit that is no known length")
            }
            _ => {
                let scale = Scale { bare: bare.filter(|_| given.own_unit.is_none()), result: given.unit };
                conversion::convert(value, target, scale).map(|length| given.measure(length))
            }
        }
    }

    fn leave(&mut self, why: &str) -> Vec<Claim> {
        let sources = vec![self.source.given.named_value()];
        self.result.note = Some(sentences::value_left(&sources, &why).into());
        Vec::new()
    }

    /// No rule knows what the value means. It shows as `open` under what the rule names, or else under what it most likely is.
    fn hold(&self, why: &str, open: &[Target]) -> Vec<Claim> {
        let (source, possible) = (self.source, self.source.can_set());
        let candidates = [
            Targets::of(open),
            Targets::of(&[Target::Diameter]) & possible,
            Targets::LETTERS & possible,
            possible,
        ];
        let about = candidates.into_iter().find(|targets| !targets.is_empty()).unwrap_or(Targets::LETTERS);
        let goes_by_seam = source.rule_rows().iter().any(|rule_row| rule_row.seams.is_some());
        let unknown = self
            .context
            .seams(source.side())
            .into_iter()
            .find(|(seam, _)| *seam == Seam::Unknown && goes_by_seam);
        let Some((_, label)) = unknown else { return vec![self.unusable(about, why)] };
        let fact = sentences::seam_unknown(&vec![source.given.named_value()], &label);
        vec![self.unclear(about, fact.remedied_by(Remedy::AddSeam(label.trim().into())))]
    }

    fn unusable(&self, about: Targets, why: &str) -> Claim {
        self.unclear(about, sentences::value_unusable_because(&vec![self.source.given.named_value()], &why))
    }

    fn unclear(&self, about: Targets, why: Fact) -> Claim {
        let given = self.source.given;
        let value = given.raw.value().cloned().unwrap_or_else(|| Datum::Text("".into()));
        // The number is in the rule's unit, if that names one.
        let bare = self
            .source
            .rule_rows()
            .iter()
            .find_map(|rule_row| rule_row.unit)
            .filter(|_| given.own_unit.is_none());
        let measure = given.measure(value);
        Claim::Unclear { about, given: Measure { unit: bare.or(measure.unit), ..measure }, why: why.into() }
    }
}
