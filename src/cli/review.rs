//! `reweld diff` and `reweld check`: a plan and its report, and no file.

use super::args::Review;
use super::failure::{Exit, Result};
use super::{batch, inputs, terminal};
use crate::finding::{Code, Finding, Place};
use crate::format::sniff;
use crate::ifc::schema::{Release, Version};
use crate::migrate::{Options, Report};
use crate::report::{Format, Purpose};

pub fn run(args: &Review, purpose: Purpose) -> Result<Exit> {
    let is_check = purpose == Purpose::Check;
    let options = Options { inspect: is_check, ..args.shared.options()? };
    let files = batch::run(&inputs::collect(&args.shared.inputs, None)?, |_, input, _| {
        let bytes = input.read()?;
        let (plan, obstacle) = match batch::plan(input, &bytes, &options) {
            // A model that cannot be upgraded still has welds to check.
            Err(failure) if is_check && !options.keep_schema => (
                batch::plan(input, &bytes, &Options { keep_schema: true, ..options.clone() })?,
                Some(failure.message),
            ),
            planned => (planned?, None),
        };
        let mut file = batch::describe(input, &plan, args.format == Format::Unified);
        let (mut report, _) = plan.into_parts();
        file.has_work = is_check && has_work(&mut report, options.keep_schema, obstacle);
        file.report = Some(report);
        Ok(file)
    });
    let Some(run) = args.shared.conclude(purpose, files) else { return Ok(Exit::Failed) };
    terminal::print_report(&run, args.format, args.shared.dialect(), false)?;
    Ok(Exit::of(&run, args.shared.strict))
}

fn has_work(report: &mut Report, keep_schema: bool, obstacle: Option<String>) -> bool {
    let is_current = Release::named(&report.schemas[0]) == Some(Release::Known(Version::Ifc4x3));
    let is_older = !keep_schema && !is_current && report.format != sniff::Format::Psd;
    if is_older {
        let upgrade =
            obstacle.map(|cause| format!(". It cannot be upgraded as it is: {cause}")).unwrap_or_default();
        let message = format!(
            "the file is {}, which counts as work unless --keep-schema is given{upgrade}",
            report.schemas[0]
        );
        report.add(Finding::new(Code::OlderSchema, Place::default(), message));
    }
    is_older || report.welds.pending || report.findings.iter().any(|finding| finding.code.is_about_welds())
}
