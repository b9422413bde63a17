//! Inputs that are easy to misread, and slips that must not pass in silence.

mod fairness;
#[cfg(unix)]
mod files;
mod games;
mod labels;
mod limits;
mod members;
mod names;
mod quantifiers;
mod slips;
mod terminal;

use std::process::{Command, Stdio};

use crate::support::{Run, Scratch, finish};

/// An `.aut` model that has these labels on transitions from its initial state to a dead end.
fn fan(labels: &[&str]) -> String {
    let lines: String = labels.iter().map(|label| format!("(0,\"{label}\",1)\n")).collect();
    format!("des (0,{},2)\n{lines}", labels.len())
}

/// Checks a formula on a model of any format.
fn check(model: &str, formula: &str) -> Run {
    Scratch::new().with("model", model).musaic(&["check", "model", "-e", formula])
}

/// Runs a line of the shell in the folder.
fn shell(folder: &Scratch, line: &str) -> Run {
    let mut command = Command::new("sh");
    command.args(["-c", &line.replace("musaic", "\"$0\""), env!("CARGO_BIN_EXE_musaic")]);
    command.current_dir(folder.path("")).stdin(Stdio::piped());
    finish(command.stdout(Stdio::piped()).stderr(Stdio::piped()), b"")
}

#[track_caller]
fn assert_no_warning(run: Run) {
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
}
