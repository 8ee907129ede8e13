//! No accident may cost a file.

use crate::scratch::{BRACKET, DEFINITION, Scratch, migrate};

#[test]
fn nothing_is_overwritten_without_force() {
    let scratch = Scratch::bracket();
    for (name, command) in [
        ("a.ifc4x3.ifc", "migrate a.ifc"),
        ("r.md", "migrate a.ifc -o b.ifc --report r.md"),
        ("s.csv", "schedule a.ifc -o s.csv"),
    ] {
        scratch.write(name, "mine");
        let before = scratch.files();
        assert!(scratch.run(command).exits(2).err.contains("--force"));
        assert_eq!((scratch.text(name), scratch.files()), ("mine".to_owned(), before));
        scratch.run(&format!("{command} --force")).exits(0);
        assert!(scratch.text(name).contains("NominalThroatThickness"), "{command}");
    }
}

#[test]
fn in_place_never_overwrites_an_earlier_backup() {
    let scratch = Scratch::bracket();
    scratch.run("migrate a.ifc --in-place").exits(0);
    let first = scratch.text("a.ifc");
    scratch.run("migrate a.ifc --in-place").exits(0);
    assert_eq!(scratch.files(), ["a.ifc", "a.ifc.orig"]);
    scratch.run("migrate a.ifc --in-place --force --assume size=leg").exits(0);
    assert_eq!([scratch.text("a.ifc.orig"), scratch.text("a.ifc.orig.1")], [BRACKET.to_owned(), first]);
    scratch.run("migrate a.ifc --in-place --no-backup --assume spacing=gap").exits(0);
    assert_eq!(scratch.files(), ["a.ifc", "a.ifc.orig", "a.ifc.orig.1"]);
}

#[test]
fn an_output_that_would_land_on_another_file_of_the_run_is_refused() {
    let scratch = Scratch::bracket();
    scratch.write("sub/a.ifc", BRACKET);
    scratch.write("model.txt", BRACKET);
    scratch.write("own.toml", "format = 1");
    scratch.write("d.leftovers.xml", DEFINITION);
    let before = scratch.files();
    for command in [
        "migrate a.ifc -o sub/../a.ifc",
        "migrate a.ifc -o new/../a.ifc",
        "migrate a.ifc --out-dir .",
        "migrate a.ifc sub/a.ifc --out-dir out",
        "migrate a.ifc -o r.json --report ./r.json",
        "migrate a.ifc --report r.json --report sub/../r.json",
        "migrate model.txt --report model.txt",
        "migrate a.ifc --mapping own.toml -o own.toml",
        "migrate d.leftovers.xml -o d.xml",
        "schedule model.txt -o model.txt",
    ] {
        assert!(
            scratch.run(&format!("{command} --force")).exits(2).err.contains("would overwrite"),
            "{command}"
        );
        assert_eq!(scratch.files(), before, "{command}");
    }
}

#[test]
fn a_report_that_cannot_be_written_stops_the_run_first() {
    let scratch = Scratch::bracket();
    assert!(
        scratch.run("migrate a.ifc --report nowhere/r.json").exits(2).err.contains("folder does not exist")
    );
    assert!(scratch.run("migrate a.ifc --report r.pdf").exits(2).err.contains(".html"));
    assert_eq!(scratch.files(), ["a.ifc"]);
}

#[test]
fn the_read_back_refuses_what_was_not_planned() {
    let plan = reweld::plan(BRACKET.as_bytes(), &reweld::Options::default()).unwrap();
    let output = migrate(BRACKET, "").text;
    plan.verify(output.as_bytes()).unwrap();
    for (old, new, cause) in [
        ("MEASURE(5.)", "MEASURE(6.)", "planned values"),
        ("'WeldDiameter'", "'WeldDiametre'", "planned values"),
        ("($,#10)", "($,#00)", "missing"),
        (",.WELD.)", "/*WLD*/)", "does not fit"),
        ("IFC4X3_ADD2", "IFC4X3_ADD1", "schema"),
        ("\nENDSEC", "ENDSEC", "size"),
    ] {
        assert!(output.contains(old), "{old}");
        let error = plan.verify(output.replacen(old, new, 1).as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn in_place_keeps_permissions_and_follows_a_link() {
        let scratch = Scratch::with("real/a.ifc", BRACKET);
        scratch
            .shell("chmod 640 real/a.ifc; ln -s real/a.ifc link.ifc; reweld migrate link.ifc --in-place")
            .exits(0);
        assert!(scratch.path("link.ifc").is_symlink() && scratch.text("real/a.ifc").contains("IFC4X3_ADD2"));
        assert_eq!(scratch.text("real/a.ifc.orig"), BRACKET);
        assert_eq!(scratch.path("real/a.ifc").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[test]
    fn a_link_to_the_input_is_the_input() {
        let scratch = Scratch::bracket();
        scratch.shell("ln -s a.ifc soft.ifc; ln a.ifc hard.ifc; ln -s . here").exits(0);
        for name in ["soft.ifc", "hard.ifc", "here/a.ifc"] {
            assert!(
                scratch
                    .run(&format!("migrate a.ifc -o {name} --force"))
                    .exits(2)
                    .err
                    .contains("would overwrite"),
                "{name}"
            );
        }
    }

    #[test]
    fn a_full_disk_or_a_kill_leaves_the_old_file() {
        let scratch = Scratch::bracket();
        let ran = scratch.shell("trap '' XFSZ; ulimit -f 8; reweld migrate a.ifc --in-place").exits(2);
        assert!(ran.err.contains("a.ifc: cannot be written"), "{}", ran.err);
        assert_eq!(scratch.files(), ["a.ifc"]);
        // Without the trap, the limit kills the process in the middle of its write.
        let killed = scratch.shell("ulimit -c 0; ulimit -f 8; reweld migrate a.ifc --in-place || kill -l $?");
        assert_eq!(killed.out, "XFSZ\n");
        assert_eq!(scratch.text("a.ifc"), BRACKET);
    }
}
