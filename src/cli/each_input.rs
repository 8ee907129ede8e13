//! Runs the inputs in parallel, within a bound on memory, and shows progress.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::failure::Result;
use super::inputs::Input;
use crate::finding::safe;
use crate::format::container::Container;
use crate::migrate::Plan;
use crate::render::Layout;
use crate::report::{ReportedFile, ReviewFormat, map_numbers, unified};

/// Inputs run together while their weights add up to no more than this. A heavier one runs alone.
const MEMORY: u64 = 1 << 30;
/// How many inputs are worked on together. Each of them holds a few files open.
const TOGETHER: usize = 64;
/// Less work than this is over before a bar could be read.
const SHOWN_FROM: u64 = 8 << 20;

/// One input's share of the bar.
pub struct Progress<'b> {
    bar: &'b ProgressBar,
    name: &'b str,
    left: u64,
}

impl Progress<'_> {
    fn say(&self, doing: &str) {
        tracing::debug!(file = ?self.name, "{doing}");
        self.bar.set_message(format!("{doing} {}", safe::line(self.name)));
    }

    /// Says what comes next. The stage that has ended counts as half of what was left.
    pub fn stage(&mut self, doing: &str) {
        self.bar.inc(self.left / 2);
        self.left -= self.left / 2;
        self.say(doing);
    }
}

/// Makes a progress bar, which hides by itself where standard error is no terminal.
pub fn bar(length: u64) -> ProgressBar {
    let bar = ProgressBar::new(length);
    if let Some(Ok(style)) = (!bar.is_hidden())
        .then(|| ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed:>3} {wide_msg}"))
    {
        bar.set_style(style);
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

/// What `work` makes of each input, in their order. A failure stops only its own input.
pub fn run<T: Send>(
    inputs: &[Input],
    work: impl Fn(usize, &Input, &mut Progress) -> Result<T> + Sync,
) -> Vec<Result<T>> {
    let share = |input: &Input| input.weight.saturating_add(1 << 20);
    let total = inputs.iter().map(share).fold(0, u64::saturating_add);
    let bar = if total < SHOWN_FROM { ProgressBar::hidden() } else { bar(total) };
    let mut files = Vec::with_capacity(inputs.len());
    while files.len() < inputs.len() {
        let (done, mut load) = (files.len(), 0u64);
        let fits = inputs[done..].iter().take(TOGETHER).take_while(|input| {
            load = load.saturating_add(input.weight);
            load <= MEMORY
        });
        files.par_extend((done..done + fits.count().max(1)).into_par_iter().with_max_len(1).map(|index| {
            let input = &inputs[index];
            let mut progress = Progress { bar: &bar, name: &input.name, left: share(input) };
            progress.say("reading");
            let file = work(index, input, &mut progress);
            bar.inc(progress.left);
            file
        }));
    }
    bar.finish_and_clear();
    files
}

/// The entry for a plan, with what these formats need, and still without its report.
pub fn describe(input: &Input, plan: &Plan, formats: &[ReviewFormat]) -> ReportedFile {
    let mut file = ReportedFile::new(&input.name, None);
    file.changed = plan.changes_input();
    if formats.contains(&ReviewFormat::Unified) {
        file.diff = unified::render(&diff_name(input, &plan.container), &plan.content, plan.patch.splices());
    }
    map_numbers::locate_welds(&mut file, plan, formats, &Layout::default());
    file
}

/// The path that `patch -p1` finds the file by. A diff of an archive is one of its model.
fn diff_name(input: &Input, container: &Container) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let path = input.path.strip_prefix(here).unwrap_or(&input.path);
    let parts = path
        .components()
        .filter(|part| matches!(part, std::path::Component::Normal(_) | std::path::Component::ParentDir));
    let name = parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/");
    match container {
        Container::Bare => name,
        Container::Gzip => name.strip_suffix(".gz").unwrap_or(&name).to_owned(),
        Container::Zip { model_name, .. } => model_name.clone(),
    }
}
