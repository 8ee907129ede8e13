//! The findings that one answer settles for a whole model, as plain questions.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::finding::{Fact, Finding, safe};
use crate::render::words::Groups;

const EVIDENCE: usize = 4;

/// Something that the model leaves open, and that [`Options::assume`](crate::Options::assume) settles.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Question {
    /// `size`, `spacing`, `owner`, `seam`, `unsized` or `solids`.
    pub key: &'static str,
    /// The question, as a sentence for a person.
    pub text: &'static str,
    /// What the model says, each with how often it does.
    pub evidence: Vec<(String, usize)>,
    /// Each possible answer, as an assumption and in words.
    pub answers: Vec<(&'static str, &'static str)>,
}

const QUESTIONS: [(&str, &str); 6] = [
    ("size", "Some fillet sizes have no letter. Are they throats or legs?"),
    ("spacing", "Is the spacing of intermittent welds the gap, or centre to centre?"),
    ("owner", "Some weld data is on objects that are no welds. Do they stand for welds?"),
    ("seam", "Some welds have a solid of bars, but no seam. Are they fillets?"),
    ("unsized", "Some fillets state no size. Where are their sizes?"),
    ("solids", "Some values differ from the weld's own solid. Are the solids to size?"),
];

const ANSWERS: [(&str, &str); 10] = [
    ("size=modelled", "Whichever each weld's own solid shows"),
    ("size=throat", "The throat (a), as is usual in Europe"),
    ("size=leg", "The leg (z), as is usual in the US"),
    ("spacing=gap", "The clear gap between elements, as in ISO 2553"),
    ("spacing=pitch", "Centre to centre"),
    ("owner=any", "Yes, migrate their weld data too"),
    ("seam=fillet", "Yes, they are fillets"),
    ("unsized=modelled", "In the solids: measure them, and write that"),
    ("unsized=none", "Elsewhere, such as on the drawings: leave them without"),
    ("solids=nominal", "No, the solids are only a picture: go by the values"),
];

pub fn of(findings: &[Finding]) -> Vec<Question> {
    let question = |(key, text): (&'static str, _)| {
        let (mut evidence, mut offered) =
            (Groups::<&str, (&Fact, usize)>::default(), FxHashSet::<&str>::default());
        for finding in findings
            .iter()
            .filter(|finding| finding.assumptions().iter().any(|answer| answer.starts_with(key)))
        {
            let (_, count) = evidence.entry(finding.message()).or_insert((&finding.fact, 0));
            *count += 1;
            offered.extend(finding.assumptions());
        }
        evidence.sort_by_cached_key(|_, (_, count)| Reverse(*count));
        let evidence = evidence
            .into_values()
            .take(EVIDENCE)
            .map(|(fact, count)| (safe::clipped(&fact.statement(), 300), count))
            .collect();
        let answers = ANSWERS.into_iter().filter(|(answer, _)| offered.contains(answer)).collect();
        (!offered.is_empty()).then_some(Question { key, text, evidence, answers })
    };
    QUESTIONS.into_iter().filter_map(question).collect()
}
