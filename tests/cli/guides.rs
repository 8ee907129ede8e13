//! The guides show real output: each command of theirs is run, and must print what stands below it.

use crate::scratch::Scratch;

/// The language and the lines of each block of code, without the indentation of its list item.
fn blocks(guide: &str) -> Vec<(&str, Vec<&str>)> {
    let block = |text| {
        let mut lines = str::lines(text).map(str::trim);
        (lines.next().unwrap(), lines.filter(|line| !line.is_empty()).collect())
    };
    guide.split("```").skip(1).step_by(2).map(block).collect()
}

/// Whether `printed` has the lines that are `shown`, in which `...` stands for any number of lines.
fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        [line, rest @ ..] => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}

#[test]
fn each_guide_shows_what_its_commands_print() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    for name in ["upgrade", "preview", "decide", "handoff", "revise"] {
        let guide = std::fs::read_to_string(root.join(format!("docs/guides/{name}.md"))).unwrap();
        let scratch = Scratch::with("guide.md", &guide);
        for sample in
            ["bracket.ifc", "corbel.stp", "frame.ifc", "frame-b.ifc", "shop.ifcxml", "weld-definition.xml"]
        {
            let path = format!("samples/{sample}");
            scratch.write(&path, std::fs::read(root.join(&path)).unwrap());
        }
        let (mut printed, mut checked) = (None, 0);
        for (language, lines) in blocks(&guide) {
            if language == "sh" {
                for arguments in lines.iter().filter_map(|line| line.strip_prefix("reweld ")) {
                    let can_run = cfg!(feature = "map") || !arguments.starts_with("weldmap");
                    let ran = can_run.then(|| scratch.run(arguments.split(" > ").next().unwrap()));
                    assert!(ran.as_ref().is_none_or(|ran| ran.code != Some(2)), "{name}: {ran:?}");
                    printed = ran.map(|ran| ran.out + &ran.err);
                }
            } else if let Some(printed) = printed.take().filter(|_| language == "text") {
                let real: Vec<_> = printed.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
                assert!(fits(&lines, &real), "{name} shows {lines:#?}, but the command prints:\n{printed}");
                checked += 1;
            }
        }
        assert!(checked > 0, "{name} shows no output");
    }
}
