//! The git recipes, run as the guide prints them.
#![cfg(unix)]

use crate::scratch::{BRACKET, Scratch, has};

const GUIDE: &str = include_str!("../../docs/guides/preview.md");

const PROJECT_FILE: &str = "## One project file";
const RAW_HOOK: &str = "## A hook for a team that commits raw exports";

/// A repository with one model, in which the first `sh` block under each of these headings has run.
fn repository(headings: &[&str]) -> Option<Scratch> {
    has("git").then_some(())?;
    let recipe = |heading: &&str| {
        GUIDE.split_once(heading).unwrap().1.split("```").nth(1).unwrap().strip_prefix("sh").unwrap()
    };
    let recipes: String = headings.iter().map(recipe).collect();
    let scratch = Scratch::with("bay 1/my model.ifc", BRACKET);
    let settings =
        "git config user.name Test; git config user.email test@example.com; git config commit.gpgsign false";
    scratch
        .shell(&format!(
            "git init -q; {settings}; git config core.hooksPath .git/hooks; mkdir -p .git/hooks\n{recipes}"
        ))
        .exits(0);
    Some(scratch)
}

#[test]
fn git_diff_shows_a_changed_weld_in_words_and_any_other_change_as_a_digest() {
    let Some(scratch) = repository(&[PROJECT_FILE, "## Readable diffs in git"]) else { return };
    scratch.shell("git add -A; git commit -qm one").exits(0);
    let added_lines = |model: String| {
        scratch.write("bay 1/my model.ifc", model);
        let diff = scratch.shell("cd 'bay 1'; git diff").exits(0).out;
        diff.lines().skip(4).filter_map(|line| line.strip_prefix('+')).map(String::from).collect::<Vec<_>>()
    };
    let resized = added_lines(BRACKET.replace("MEASURE(5.)", "MEASURE(8.)"));
    assert!(resized[0].contains("'W1'") && resized[0].contains("throat?=8"), "{resized:?}");
    let moved = added_lines(BRACKET.replacen("IFCCARTESIANPOINT((0.", "IFCCARTESIANPOINT((9.", 1));
    assert!(matches!(&moved[..], [only] if only.starts_with("IfcCartesianPoint ")), "{moved:?}");
}

#[test]
fn the_hook_for_raw_exports_reads_a_model_by_its_nearest_project_file() {
    let Some(scratch) = repository(&[PROJECT_FILE, RAW_HOOK]) else { return };
    scratch.write("bay 1/reweld.toml", "");
    assert!(
        scratch
            .shell("git add -A; git commit -qm open")
            .exits(1)
            .err
            .contains("reweld refuses bay 1/my model.ifc")
    );
    scratch.shell("rm 'bay 1/reweld.toml'; git add -A; git commit -qm settled").exits(0);
}

#[test]
fn the_hook_for_migrated_models_checks_what_is_staged() {
    let Some(scratch) = repository(&[PROJECT_FILE, RAW_HOOK, "## A hook for a team that commits migrated"])
    else {
        return;
    };
    scratch.shell("git add -A; git commit -qm legacy").exits(1);
    scratch.shell("reweld migrate 'bay 1' --in-place --no-backup").exits(0);
    scratch.shell("git commit -qm 'not staged yet'").exits(1);
    scratch.shell("git add -A; git commit -qm migrated").exits(0);
}
