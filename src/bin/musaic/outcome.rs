//! How a command ends, and the exit status that says so.

use std::sync::Mutex;

use musaic::{Diagnostic, Document, Error, ErrorKind};

use crate::advice::CommandLine;
use crate::console::{eprint, error};
use crate::context::Context;
use crate::{allocator, signals};

const BAD_INPUT: i32 = 2;
const NO_ANSWER: i32 = 3;
const BUG: i32 = 4;
/// How the panics of `stacker`, `rayon` and `std` say that memory for a stack was refused.
const NO_STACK: [&str; 4] = ["failed to allocate", "mprotect", "ThreadPoolBuildError", "to spawn"];

pub type Outcome = Result<Answer, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    /// Nothing fails, but some question has no answer.
    Unknown,
    /// The command asks no question.
    Done,
}

impl From<bool> for Answer {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

/// Reports the outcome and ends the process. Of the command and the watchdog, the first to come
/// here is the only one that is heard.
pub fn exit(context: &Context, outcome: Outcome) -> ! {
    static ENDING: Mutex<()> = Mutex::new(());
    let _only_one = ENDING.lock();
    context.clear_meter();
    let outcome = settle(context, outcome);
    let status = match outcome.and_then(|answer| context.heed_warnings().map(|()| answer)) {
        Ok(Answer::Yes | Answer::Done) => 0,
        Ok(Answer::No) => 1,
        Ok(Answer::Unknown) => NO_ANSWER,
        Err(limit) if limit.limit().is_some() => {
            context.give_up(&limit);
            let is_refuted = context.record().is_refuted && limit.limit() != Some("size");
            if is_refuted { 1 } else { NO_ANSWER }
        }
        Err(fault) if fault.kind() == ErrorKind::Bug => {
            complain(&bug(&format!("a self-check failed: {}", fault.diagnostic().message())), BUG)
        }
        Err(fault) => {
            refuse(CommandLine::of_process().for_error(&fault), fault.diagnostic().clone())
        }
    };
    end(status)
}

/// An answer that was being refined stands at any limit. It is printed here, where the watchdog
/// cannot cut it short.
fn settle(context: &Context, outcome: Outcome) -> Outcome {
    let stands = outcome.as_ref().err().is_none_or(|error| error.limit().is_some());
    let Some((decision, is_saved)) = context.record().provisional.take().filter(|_| stands) else {
        return outcome;
    };
    context.report(&*decision, is_saved)?;
    match outcome {
        Err(limit) if context.record().owes_certificate => {
            let why = format!(
                "the answer stands, but has no certificate: {}",
                limit.diagnostic().message()
            );
            eprint(&error(why).with_help("raise `--timeout` or `--memory`"));
            Ok(Answer::Unknown)
        }
        _ => Ok(decision.answer().into()),
    }
}

/// Ends with clap's help or complaint, unless the arguments show which command is missing.
pub fn usage(complaint: &clap::Error) -> ! {
    if complaint.kind() == clap::error::ErrorKind::InvalidSubcommand
        && let Some((fault, advice)) = CommandLine::of_process().for_missing_command()
    {
        end(refuse(Some(advice), error(fault)));
    }
    complaint.exit()
}

fn refuse(advice: Option<String>, report: Diagnostic) -> i32 {
    complain(&advice.into_iter().fold(report, Diagnostic::with_help), BAD_INPUT)
}

/// Makes a panic on any thread end the process with a report and the status of a bug.
pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let mut what = panic.to_string().replace('\n', " ");
        // Stacks do not come from the allocator, and whoever cannot get one panics.
        if NO_STACK.iter().any(|words| what.contains(words)) {
            allocator::fail();
        }
        let trace = std::backtrace::Backtrace::capture();
        if trace.status() == std::backtrace::BacktraceStatus::Captured {
            eprintln!("{trace}");
        }
        what.insert_str(0, "musaic ");
        end(complain(&bug(&what), BUG))
    }));
}

fn bug(what: &str) -> Diagnostic {
    error(format!("internal error: {what}"))
        .with_help("this is a bug in musaic, not in your input; please report it with the input")
}

fn complain(report: &Diagnostic, status: i32) -> i32 {
    eprint(report);
    status
}

fn end(status: i32) -> ! {
    signals::obey();
    Document::abandon_saves();
    std::process::exit(status)
}
