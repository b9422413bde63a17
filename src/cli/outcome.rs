//! How a command ends, and the exit status that says so.

use std::sync::Mutex;

use super::Context;
use super::advice::CommandLine;
use super::console::eprint;
use crate::budget::LimitError;
use crate::diagnostic::{Diagnose, Diagnostic, Located};
use crate::file::{self, InputError};
use crate::model::ReadError;

const BAD_INPUT: i32 = 2;
const NO_ANSWER: i32 = 3;
const BUG: i32 = 4;

pub type Outcome = Result<Answer, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    /// The command asks no question.
    Done,
}

impl From<bool> for Answer {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

#[derive(Debug)]
pub enum Failure {
    /// Bad input or usage.
    Refused(Diagnostic),
    /// A file could not be opened or read.
    Input(InputError),
    /// A limit was reached. Each open question is then answered with null.
    Exhausted(LimitError),
    /// A self-check failed. The text says which.
    Bug(String),
}

impl From<Diagnostic> for Failure {
    fn from(report: Diagnostic) -> Self {
        Self::Refused(report)
    }
}

impl<P: Diagnose> From<Located<P>> for Failure {
    fn from(problem: Located<P>) -> Self {
        Self::Refused(problem.into())
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

impl From<LimitError> for Failure {
    fn from(limit: LimitError) -> Self {
        Self::Exhausted(limit)
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::Input(error) => error.into(),
            ReadError::Invalid(problem) => problem.into(),
            ReadError::Exhausted(limit) => limit.into(),
        }
    }
}

/// Reports the outcome and ends the process. Of the command and the watchdog, the first to come
/// here is the only one that is heard.
pub fn exit(context: &Context, outcome: Outcome) -> ! {
    static ENDING: Mutex<()> = Mutex::new(());
    let _only_one = ENDING.lock();
    let status = match outcome.and_then(|answer| context.heed_warnings().map(|()| answer)) {
        Ok(Answer::Yes | Answer::Done) => 0,
        Ok(Answer::No) => 1,
        Err(Failure::Refused(report)) => {
            let source = report.labels.first().map(|(place, _)| &place.source);
            refuse(source.and_then(|source| CommandLine::of_process().for_text(source)), report)
        }
        Err(Failure::Input(error)) => {
            refuse(CommandLine::of_process().for_input(&error), error.into())
        }
        Err(Failure::Exhausted(limit)) => {
            context.give_up(limit);
            NO_ANSWER
        }
        Err(Failure::Bug(what)) => complain(&bug(&format!("a self-check failed: {what}")), BUG),
    };
    end(status)
}

/// Ends with clap's help or complaint, unless the arguments show which command is missing.
pub fn usage(error: &clap::Error) -> ! {
    if error.kind() == clap::error::ErrorKind::InvalidSubcommand
        && let Some(advice) = CommandLine::of_process().for_missing_command()
    {
        end(refuse(Some(advice), Diagnostic::error("a command must come before the files")));
    }
    error.exit()
}

fn refuse(advice: Option<String>, mut report: Diagnostic) -> i32 {
    report.help = advice.or(report.help);
    complain(&report, BAD_INPUT)
}

/// Makes a panic on any thread end the process with a report and the status of a bug.
pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let mut what = panic.to_string().replace('\n', " ");
        let trace = std::backtrace::Backtrace::capture();
        if trace.status() == std::backtrace::BacktraceStatus::Captured {
            eprintln!("{trace}");
        }
        what.insert_str(0, "musaic ");
        end(complain(&bug(&what), BUG))
    }));
}

fn bug(what: &str) -> Diagnostic {
    Diagnostic::error(format!("internal error: {what}"))
        .help("this is a bug in musaic, not in your input; please report it with the input")
}

fn complain(report: &Diagnostic, status: i32) -> i32 {
    eprint(report);
    status
}

fn end(status: i32) -> ! {
    file::abandon_writes();
    std::process::exit(status)
}
