//! Inputs that are easy to misread, and slips that must not pass in silence.

mod fairness;
mod labels;
mod names;
mod quantifiers;
mod slips;

use crate::support::{Run, Scratch};

/// An `.aut` model that has these labels on transitions from its initial state to a dead end.
fn fan(labels: &[&str]) -> String {
    let lines: String = labels.iter().map(|label| format!("(0,\"{label}\",1)\n")).collect();
    format!("des (0,{},2)\n{lines}", labels.len())
}

/// Checks a formula on a model of any format.
fn check(model: &str, formula: &str) -> Run {
    Scratch::new().with("model", model).musaic(&["check", "model", "-e", formula])
}

#[track_caller]
fn assert_no_warning(run: Run) {
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
}
