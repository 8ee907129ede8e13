//! The map numbers by which a report names its welds.
//!
//! A migration does not know them: they follow from where each weld lies in its assembly, so the model has to
//! be read a second time. A sheet has been merged with the model already, and gives its numbers for nothing.

use std::sync::Arc;

use super::formats::ReviewFormat;
use super::run::ReportedFile;
use super::topics;
use crate::migrate::Plan;
use crate::migrate::answers::WeldLabels;
use crate::render::Layout;
use crate::shop::{Revision, Survey};

/// A report for a terminal reads no larger model twice, in bytes and in welds. That bounds the time which the
/// numbers add to a migration.
const MOST_BYTES: usize = 32 << 20;
const MOST_WELDS: usize = 10_000;

/// Gives `file` what the reports in these formats need to say where its welds are. The model is read again at
/// most once for the numbers, since the topics of BCF bring them along.
pub fn locate_welds(file: &mut ReportedFile, plan: &Plan, formats: &[ReviewFormat], layout: &Layout) {
    if formats.contains(&ReviewFormat::Bcf) {
        topics::locate(file, plan, layout);
    }
    file.labels = labels(plan, formats, file.revision.as_ref());
}

/// The labels of a plan's welds, if a report in any of these formats quotes them.
fn labels(plan: &Plan, formats: &[ReviewFormat], known: Option<&Revision>) -> Option<Arc<WeldLabels>> {
    let is_quick = plan.content.len() <= MOST_BYTES && plan.welds().len() <= MOST_WELDS;
    let quotes_them = |format: &ReviewFormat| match format {
        ReviewFormat::Html => !plan.welds().is_empty(),
        ReviewFormat::Text | ReviewFormat::Markdown => is_quick && plan.report.has_weld_warnings(),
        _ => false,
    };
    plan.labels.clone().or_else(|| {
        formats.iter().any(quotes_them).then_some(())?;
        if let Some(revision) = known {
            return Some(revision.labels(0).into());
        }
        let survey = Survey::read("", plan.input, &plan.options).ok()?;
        Some(Revision::without_rows(survey, &plan.options).labels(0).into())
    })
}
