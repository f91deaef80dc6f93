//! One small builder for tests of the command. Include it with `#[path = "../support/mod.rs"] mod support;`.

#![allow(dead_code, reason = "each test binary uses its own part")]

#[cfg(feature = "cli")]
pub mod cases;
pub mod decisions;
#[cfg(feature = "cli")]
pub mod outcomes;
#[cfg(feature = "cli")]
pub mod random_specs;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A temporary folder to run `fairc` in.
pub struct Sandbox {
    folder: tempfile::TempDir,
}

/// What a finished command printed.
#[derive(Debug)]
pub struct Output {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// A path from the crate's root, such as `examples/specs/lending.fair`.
pub fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A public decision log. These are kept beside the project, so tests that need one are ignored by default.
pub fn public_data(name: &str) -> PathBuf {
    in_crate("../shared/data").join(name)
}

impl Sandbox {
    pub fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
        }
    }

    pub fn file(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        self.write(name, contents);
        self
    }

    /// Copies a file in under its own name.
    pub fn copy(self, source: impl AsRef<Path>) -> Self {
        let source = source.as_ref();
        let contents =
            std::fs::read(source).unwrap_or_else(|cause| panic!("{}: {cause}", source.display()));
        self.file(source.file_name().unwrap().to_str().unwrap(), contents)
    }

    /// Copies in an example spec or model, such as `lending.fair` or `lending_biased.toml`.
    pub fn example(self, name: &str) -> Self {
        let folder = if name.ends_with(".fair") {
            "examples/specs"
        } else {
            "examples/models"
        };
        self.copy(in_crate(folder).join(name))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// `fairc` with arguments that are split at spaces, not yet started.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fairc"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.folder.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        self.run_with_input(arguments, "")
    }

    pub fn run_with_input(&self, arguments: &str, input: impl AsRef<[u8]>) -> Output {
        let mut command = self.command(arguments);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
        // The command may stop before it has read everything.
        let feeder = std::thread::spawn(move || drop(stdin.write_all(&input)));
        let output = child.wait_with_output().unwrap();
        feeder.join().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Output {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Output {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(
            self.status,
            Some(status),
            "stdout:\n{}\nstderr:\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// Checks that standard error holds this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stderr.contains(text),
            "no {text:?} in stderr:\n{}",
            self.stderr
        );
        self
    }

    /// The last line of standard output, as JSON.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        let line = self
            .stdout
            .lines()
            .last()
            .unwrap_or_else(|| panic!("no output; stderr:\n{}", self.stderr));
        serde_json::from_str(line).unwrap()
    }

    /// A measure's entry in a JSON report.
    #[track_caller]
    pub fn measure(&self, name: &str) -> serde_json::Value {
        self.entry("measures", name)
    }

    /// A requirement's verdict in a JSON report.
    #[track_caller]
    pub fn verdict(&self, name: &str) -> String {
        self.entry("requirements", name)["verdict"]
            .as_str()
            .unwrap()
            .to_owned()
    }

    #[track_caller]
    fn entry(&self, list: &str, name: &str) -> serde_json::Value {
        let report = self.json();
        let entry = report[list]
            .as_array()
            .unwrap()
            .iter()
            .find(|entry| entry["name"] == name);
        entry
            .unwrap_or_else(|| panic!("no {name} in {report}"))
            .clone()
    }
}
