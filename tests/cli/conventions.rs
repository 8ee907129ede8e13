//! What users expect of any command.

use crate::scratch::{BINARY, Ran, Scratch};

#[test]
fn help_has_examples_and_the_version_is_the_crates() {
    let scratch = Scratch::bracket();
    for command in ["", "migrate", "diff", "check", "schedule", "weldmap", "compare", "ids", "mapping draft"]
    {
        assert!(scratch.run(&format!("{command} --help")).exits(0).out.contains("Example"), "{command}");
    }
    assert_eq!(scratch.run("--version").exits(0).out, format!("reweld {}\n", env!("CARGO_PKG_VERSION")));
    scratch.run("migrate a.ifc --in-place -o b.ifc").exits(2);
    scratch.run("migrate a.ifc --no-backup").exits(2);
}

#[test]
fn colour_is_for_terminals_and_yields_to_no_color() {
    let scratch = Scratch::bracket();
    let is_coloured = |variables: &[&str]| {
        let variables = variables.iter().map(|name| (name, "1"));
        Ran::of(scratch.command(BINARY).args(["diff", "a.ifc"]).envs(variables)).exits(0).out.contains('\x1b')
    };
    assert_eq!(
        [is_coloured(&[]), is_coloured(&["CLICOLOR_FORCE"]), is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"])],
        [false, true, false]
    );
}

#[test]
fn logs_go_to_standard_error() {
    let scratch = Scratch::bracket();
    let ran = scratch.run("diff a.ifc -v").exits(0);
    assert!(["scan", "read the welds", "upgrade", "time.busy"].iter().all(|phase| ran.err.contains(phase)));
    assert_eq!(ran.out, scratch.run("diff a.ifc").exits(0).out);
}

#[test]
fn completions_and_the_man_page_know_the_flags() {
    let scratch = Scratch::bracket();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(scratch.run(&format!("completions {shell}")).exits(0).out.contains("keep-schema"), "{shell}");
    }
    let page = scratch.run("man").exits(0).out;
    assert!(
        page.contains(".TH reweld 1")
            && page.contains("REWELD MAPPING DRAFT")
            && page.contains(r"keep\-schema")
    );
}

#[test]
fn explain_describes_a_code() {
    let scratch = Scratch::bracket();
    assert!(scratch.run("explain size-no-prefix").exits(0).out.contains("41 %"));
    assert!(scratch.run("explain size-no-prefx").exits(2).err.contains("did you mean `size-no-prefix`"));
}

#[test]
fn ids_types_every_property_and_requires_those_that_are_named() {
    let ids = Scratch::bracket().run("ids --require WeldLegLength").exits(0).out;
    assert_eq!((ids.matches("<property ").count(), ids.matches("\"required\"").count()), (17, 2));
    assert!(
        ids.contains("/ifc/4.3/prop/WeldLegLength\" cardinality=\"required\"") && ids.contains("Type[12]")
    );
}
