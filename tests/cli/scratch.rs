//! A scratch folder to run the binary in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_reweld");
pub const BRACKET: &str = include_str!("../../samples/bracket.ifc");
pub const FRAME: &str = include_str!("../../samples/frame.ifc");
pub const CORBEL: &str = include_str!("../../samples/corbel.stp");
pub const DEFINITION: &str = include_str!("../../samples/weld-definition.xml");
pub const SHOP: &str = include_str!("../../samples/shop.ifcxml");
pub const SHOP_MAPPING: &str = include_str!("../../samples/shop.toml");

pub struct Scratch(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        Self { code: output.status.code(), bytes: output.stdout, out, err }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.out, self.err);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.bytes).unwrap()
    }
}

impl Scratch {
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        scratch.write(name, content);
        scratch
    }

    /// With the sample as `a.ifc`.
    pub fn bracket() -> Self {
        Self::with("a.ifc", BRACKET)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Every file, hidden ones too, in order.
    pub fn files(&self) -> Vec<String> {
        let entries =
            walkdir::WalkDir::new(self.0.path()).sort_by_file_name().into_iter().map(Result::unwrap);
        let name =
            |path: &Path| path.strip_prefix(self.0.path()).unwrap().to_string_lossy().replace('\\', "/");
        entries.filter(|entry| !entry.file_type().is_dir()).map(|entry| name(entry.path())).collect()
    }

    /// Any program, with the binary under test first on its path.
    pub fn command(&self, program: &str) -> Command {
        let others = std::env::var_os("PATH").unwrap_or_default();
        let folders =
            Path::new(BINARY).parent().map(Path::to_owned).into_iter().chain(std::env::split_paths(&others));
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("PATH", std::env::join_paths(folders).unwrap());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    /// Runs the binary, and fails if it crashes. The arguments are split at spaces.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> Ran {
        let ran = Ran::of(self.command(BINARY).args(arguments.split_whitespace()));
        assert!(matches!(ran.code, Some(0..=2)), "`reweld {arguments}` has crashed: {}", ran.err);
        ran
    }

    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Ran {
        Ran::of(self.command("sh").args(["-ec", script]))
    }
}

/// Whether a program is installed. A test that needs one is skipped without it; `.ci/run` has them all.
#[cfg(unix)]
pub fn has(program: &str) -> bool {
    let found = Command::new(program).arg("--version").output().is_ok();
    if !found {
        eprintln!("skipped: `{program}` is not installed");
    }
    found
}

/// One migration's output and report.
pub struct Migrated {
    pub bytes: Vec<u8>,
    pub text: String,
    /// The file's entry in the JSON report.
    pub report: Value,
}

/// Migrates `input`, and makes sure that migrating the output changes nothing.
#[track_caller]
pub fn migrate(input: impl AsRef<[u8]>, flags: &str) -> Migrated {
    Scratch::with("in", input).migrate(flags)
}

impl Scratch {
    /// As [`migrate`], for the file `in`.
    #[track_caller]
    pub fn migrate(&self, flags: &str) -> Migrated {
        let report = self.run(&format!("migrate in -o out --force --format json {flags}")).exits(0).json();
        let (bytes, again) = (self.read("out"), self.run(&format!("migrate out -o - {flags}")).exits(0));
        let text = String::from_utf8_lossy(&bytes).into_owned();
        assert!(again.bytes == bytes, "a second run changed the output:\n{text}\n{}", again.out);
        Migrated { bytes, text, report: report["files"][0].clone() }
    }
}

impl Migrated {
    #[track_caller]
    pub fn weld(&self, name: &str) -> Value {
        let found = self.report["welds"].as_array().unwrap().iter().find(|weld| weld["name"] == name);
        found.unwrap_or_else(|| panic!("no weld is called {name}"))["properties"].clone()
    }

    pub fn welds(&self) -> Vec<Value> {
        self.report["welds"].as_array().unwrap().iter().map(|weld| weld["properties"].clone()).collect()
    }

    pub fn codes(&self, severity: &str) -> Vec<String> {
        codes(&self.report, severity)
    }

    pub fn warnings(&self) -> Vec<String> {
        self.codes("warning")
    }

    /// The object's own sets in the output, read without the code under test.
    pub fn sets(&self, object: &str) -> Value {
        crate::model::sets_of(&self.text, object)
    }
}

/// The distinct codes of one severity in a file's entry.
pub fn codes(file: &Value, severity: &str) -> Vec<String> {
    let findings =
        file["findings"].as_array().unwrap().iter().filter(|finding| finding["severity"] == severity);
    let mut codes: Vec<_> = findings.map(|finding| finding["code"].as_str().unwrap().to_owned()).collect();
    codes.dedup();
    codes
}
