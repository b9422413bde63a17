//! Runs the `musaic` binary as a user would.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

/// A finished run.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard output contains `text`.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}", self.stdout);
        self
    }

    /// Asserts that standard error contains `text`.
    #[track_caller]
    pub fn reports(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    /// Each line of standard output, as JSON.
    #[track_caller]
    pub fn json_lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }

    /// The only line of standard output, as JSON.
    #[track_caller]
    pub fn json(&self) -> Value {
        let [line] = self.json_lines().try_into().unwrap_or_else(|_| panic!("{self:?}"));
        line
    }
}

/// The binary, set to run in `folder` without colour.
pub fn command(folder: &Path, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_musaic"));
    command.args(args).current_dir(folder).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs a command to its end, with `stdin` as its standard input.
pub fn finish(command: &mut Command, stdin: &[u8]) -> Run {
    let mut child = command.spawn().expect("the binary starts");
    let mut pipe = child.stdin.take().expect("standard input is a pipe");
    let output = std::thread::scope(|scope| {
        // The child may end without reading it all.
        scope.spawn(move || pipe.write_all(stdin).ok());
        child.wait_with_output().expect("the binary ends")
    });
    let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
    let status = output.status.code().unwrap_or(-1);
    Run { status, stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// Runs `musaic` in the root of the repository.
pub fn musaic(args: &[&str]) -> Run {
    musaic_with_stdin(args, "")
}

pub fn musaic_with_stdin(args: &[&str], stdin: impl AsRef<[u8]>) -> Run {
    finish(&mut command(Path::new(env!("CARGO_MANIFEST_DIR")), args), stdin.as_ref())
}

/// A folder for one test's files, removed when it is dropped.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.write(name, content);
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).expect("the file is written");
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).expect(name)
    }

    /// Runs `musaic` in this folder.
    pub fn musaic(&self, args: &[&str]) -> Run {
        finish(&mut command(self.0.path(), args), b"")
    }

    /// Asserts that `musaic ARGS` refuses each text, as the file `name` in this folder. A row is the
    /// text, the place of its fault as `line:column`, and words of the message.
    #[track_caller]
    pub fn refuses(&self, args: &[&str], name: &str, rows: &[(impl AsRef<[u8]>, &str, &str)]) {
        for (text, place, cause) in rows {
            self.write(name, text);
            self.musaic(args).exits(2).reports(&format!("{name}:{place}")).reports(cause);
        }
    }
}

/// A path in the folder that `MUSAIC_CORPUS` names. A test that needs it is marked
/// `#[ignore = "needs the corpus"]`, and `.ci/run` includes it where the corpus is present.
pub fn corpus(path: &str) -> String {
    let folder = std::env::var("MUSAIC_CORPUS").expect("MUSAIC_CORPUS names the corpus");
    format!("{folder}/{path}")
}

/// The rows of a tab-separated table of the corpus, each keyed by the header.
pub fn corpus_table(path: &str) -> Vec<std::collections::HashMap<String, String>> {
    testkit::tsv::read(Path::new(&corpus(path)))
}
