//! Running the binary, in the project or in a scratch folder.

use assert_cmd::Command;
use serde_json::Value;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

pub const PAPER: [&str; 8] = [
    "set",
    "multiset",
    "simple-row",
    "scoped-row",
    "erasable-set",
    "erasable-multiset",
    "erasable-simple-row",
    "erasable-scoped-row",
];

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn read(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

/// The files of a folder of the project, as paths from its root.
pub fn files(folder: &str) -> Vec<String> {
    let paths = std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut names: Vec<String> = paths
        .filter(|path| path.is_file())
        .map(|path| format!("{folder}/{}", path.file_name().unwrap().display()))
        .collect();
    names.sort();
    names
}

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Ran {
        assert!(
            self.out.contains(text) || self.err.contains(text),
            "no {text:?} in:\n{}{}",
            self.out,
            self.err
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("no JSON in:\n{}{}", self.out, self.err))
    }

    /// The first report.
    #[track_caller]
    pub fn report(&self) -> Value {
        self.json()["reports"][0].take()
    }
}

fn run_in(folder: &Path, line: &str, input: &[u8]) -> Ran {
    let mut command = Command::new(env!("CARGO_BIN_EXE_eacheck"));
    let command =
        command.current_dir(folder).env_remove("CLICOLOR_FORCE").args(shlex::split(line).unwrap());
    let output = command.write_stdin(input).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { code: output.status.code().unwrap_or(-1), out, err }
}

/// Runs `eacheck` with the arguments of a shell line, in the root of the project.
pub fn eacheck(line: &str) -> Ran {
    run_in(root(), line, b"")
}

pub fn piped(input: impl AsRef<[u8]>, line: &str) -> Ran {
    run_in(root(), line, input.as_ref())
}

/// The verdict on a law, condition or setting in a JSON report.
pub fn verdict<'a>(report: &'a Value, subject: &str) -> &'a str {
    ["laws", "conditions", "settings"]
        .iter()
        .find_map(|group| report[group][subject]["verdict"].as_str())
        .unwrap()
}

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Scratch {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn eacheck(&self, line: &str) -> Ran {
        run_in(self.0.path(), line, b"")
    }
}
