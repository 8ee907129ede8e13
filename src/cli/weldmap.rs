//! `reweld weldmap`.

use super::args::WeldmapArgs;
use super::failure::{Exit, Result};
use super::inputs::Input;
use super::staging::{Existing, Staged};
use super::{each_input, paths, terminal};
use crate::finding::Code;
use crate::render::words::counted;
use crate::shop::map::WeldMap;
use crate::shop::schedule::ScheduleRows;

pub fn run(args: &WeldmapArgs) -> Result<Exit> {
    let job = args.shared.finder()?.job(vec![Input::named(&args.input)])?;
    let (input, options) = (&job.inputs[0], job.options(0)?);
    let beside = || {
        let is_gzip = input.path.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz"));
        if is_gzip { input.path.with_extension("") } else { input.path.clone() }
            .with_extension("weldmap.html")
    };
    let output = args.output.clone().unwrap_or_else(|| if input.is_stream { "-".into() } else { beside() });
    job.claims().write(&output, "the weld map")?;
    let staged = Staged::new(&output, Existing::by_force_flag(args.force))?;

    let bar = each_input::bar(1);
    bar.set_message("reading the welds");
    let map = input.using(|bytes| {
        WeldMap::read(&input.name, bytes, options, |sheets| {
            bar.set_length(sheets as u64);
            bar.set_message("drawing the sheets");
            bar.inc(1);
        })
    });
    bar.finish_and_clear();
    let (map, layout) = (map?, job.layout(args.units));
    let findings = map.revision.findings();
    for finding in findings.filter(|finding| finding.fact.code == Code::MarkDiffers) {
        terminal::remark(&format!("warning[{}]: {}", finding.code(), finding.message()));
    }
    if args.shared.strict && map.revision.has_warnings() {
        terminal::remark(
            "No weld map was written: --strict met a warning. `reweld check` lists those on welds.",
        );
        return Ok(Exit::Work);
    }
    staged.fill(|out| map.write(&layout, out))?;
    staged.commit()?;

    let schedule = ScheduleRows::of(&map.revision, &layout);
    if !paths::is_standard(&output) {
        let (welds, sheets) =
            (counted(map.revision.welds().len(), "weld"), counted(map.sheets.len(), "sheet"));
        let open = Some(schedule.in_doubt())
            .filter(|&open| open > 0)
            .map(|open| format!(", {open} not to be welded yet"));
        terminal::print_text(&format!(
            "{}: {welds} on {sheets}{}\n",
            output.display(),
            open.unwrap_or_default()
        ))?;
    }
    schedule.news().iter().chain(&schedule.advice()).for_each(|advice| terminal::remark(advice));
    Ok(Exit::Done)
}
