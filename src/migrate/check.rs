//! What `check` counts as work.

use super::answers::Answers;
use super::options::Options;
use super::plan::{self, Plan};
use crate::error::Result;
use crate::finding::{Finding, Place, sentences};
use crate::format::sniff::InputFormat;
use crate::ifc::schema::{Release, Version};

pub struct Checked<'i> {
    pub plan: Plan<'i>,
    /// Whether anything is left to do: legacy weld data, a weld with a warning, or an older schema.
    pub has_work: bool,
}

/// Plans an input for `check`.
pub fn check<'i>(input: &'i [u8], options: &Options, answers: &Answers) -> Result<Checked<'i>> {
    let options = Options { inspect: true, ..options.clone() };
    let (mut plan, obstacle) = match plan::plan(input, &options, answers) {
        // A model that cannot be upgraded still has welds to check.
        Err(error) if !options.keep_schema => {
            (plan::plan(input, &Options { keep_schema: true, ..options.clone() }, answers)?, Some(error))
        }
        planned => (planned?, None),
    };
    let report = &mut plan.report;
    let schema = &report.schemas[0];
    let is_older = !options.keep_schema
        && Release::named(schema) != Some(Release::Known(Version::Ifc4x3))
        && report.format != InputFormat::Psd;
    if is_older {
        let fact = match obstacle {
            None => sentences::older_schema_upgradable(&schema),
            Some(cause) => sentences::older_schema_not_upgradable(&schema, &cause.to_string()),
        };
        report.add(Finding::new(Place::default(), fact));
    }
    let has_work = is_older
        || report.welds.pending
        || report.findings.iter().any(|finding| finding.fact.code.is_about_welds());
    Ok(Checked { plan, has_work })
}
