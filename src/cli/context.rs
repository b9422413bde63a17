//! What a command is handed: the shared options, the budget, and the ways to speak to the user.
//!
//! The context knows which questions are still open, so that each gets its line of JSON even when
//! a limit ends the run.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde_json::{Value, json};

use super::{Failure, Options, console};
use crate::budget::{Budget, LimitError};
use crate::diagnostic::{Diagnostic, Severity};
use crate::sat::Statistics;

pub struct Context {
    pub options: Options,
    pub budget: Budget,
    record: Mutex<Record>,
}

/// What has happened so far.
#[derive(Default)]
pub(super) struct Record {
    pub inputs: Vec<PathBuf>,
    open_questions: VecDeque<Value>,
    answered: bool,
    /// Whether standard output may be in the middle of a line.
    printing: bool,
    given_up: bool,
    warnings: usize,
    explored: Option<Statistics>,
}

impl Context {
    pub fn new(options: Options) -> Self {
        let bytes = options.memory.map(|megabytes| megabytes.get().saturating_mul(1 << 20));
        Self { budget: Budget::new(options.timeout, bytes), options, record: Mutex::default() }
    }

    /// Sets the number of threads, and refuses an `-o` that cannot be written before any work.
    pub(super) fn prepare(&self) -> Result<(), Failure> {
        if let Some(threads) = self.options.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
            pool.map_err(|error| Diagnostic::error(format!("cannot start the threads: {error}")))?;
        }
        self.options.output.as_deref().map_or(Ok(()), |path| self.check_writable(path))
    }

    pub(super) fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Shows a warning or a note on standard error. Under `--strict`, a warning makes the exit
    /// status 2 once the command has ended.
    pub fn warn(&self, report: impl Into<Diagnostic>) {
        let mut report = report.into();
        if report.severity != Severity::Note {
            report.severity = Severity::Warning;
            self.record().warnings += 1;
        }
        console::eprint(&report);
    }

    /// Fails if there were warnings under `--strict`.
    pub fn heed_warnings(&self) -> Result<(), Failure> {
        if self.options.strict && self.record().warnings > 0 {
            let report = Diagnostic::error("there were warnings, and `--strict` is set");
            return Err(report.help("mend what they point at, or leave out `--strict`").into());
        }
        Ok(())
    }

    /// Writes to standard output.
    pub fn print(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.printing(false, write)
    }

    /// Opens a question, with the JSON keys that name it. A command with one question need not.
    pub fn ask(&self, keys: Value) {
        self.record().open_questions.push_back(keys);
    }

    /// Notes how far a search has come, for the report if a limit ends it.
    pub fn explored(&self, statistics: Statistics) {
        self.record().explored = Some(statistics);
    }

    /// Prints the JSON object that answers the oldest open question.
    pub fn print_json(&self, object: &impl serde::Serialize) -> Result<(), Failure> {
        let line =
            serde_json::to_string(object).map_err(|error| Failure::Bug(error.to_string()))?;
        self.printing(true, |out| writeln!(out, "{line}"))
    }

    fn printing(
        &self,
        answers: bool,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        {
            let mut record = self.record();
            if record.given_up {
                return Ok(());
            }
            record.printing = true;
            if answers {
                record.answered = true;
                record.open_questions.pop_front();
            }
        }
        let result = console::print(write);
        self.record().printing = false;
        Ok(result
            .map_err(|error| Diagnostic::error(format!("cannot write the output: {error}")))?)
    }

    /// Says that there is no answer, to each open question.
    pub(super) fn give_up(&self, limit: LimitError) {
        let mut record = self.record();
        record.given_up = true;
        let (reason, help) = match limit {
            LimitError::Time => ("timeout", "raise `--timeout`, or leave it out"),
            LimitError::Memory => ("memory", "raise `--memory`, or leave it out"),
            LimitError::Size => {
                ("size", "`musaic automaton from` gives an equivalent of linear size")
            }
        };
        let explored = record.explored;
        if self.options.json && !record.printing {
            if record.open_questions.is_empty() && !record.answered {
                record.open_questions.push_back(json!({}));
            }
            for mut question in record.open_questions.drain(..) {
                question["answer"] = Value::Null;
                question["reason"] = reason.into();
                if let Some(statistics) = explored {
                    question["stats"] = json!(statistics);
                }
                // The status says the same, should the line be lost.
                let _ = console::print(|out| writeln!(out, "{question}"));
            }
        }
        let after = explored.map(|it| format!(", after {}", it.explored())).unwrap_or_default();
        let report = Diagnostic::error(format!("no answer: {limit}{after}"));
        console::eprint(&report.help(help));
    }
}
