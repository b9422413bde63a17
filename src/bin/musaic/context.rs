//! What a command is handed: the shared options, the limits, and the ways to speak to the user.
//!
//! The context knows which questions are still open, so that each gets its line of JSON even when
//! a limit ends the run.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use musaic::{Decision, Diagnostic, Error, Event, Limits, OpenQuestion, Progress, Severity, Style};

use crate::console::{self, refusal};
use crate::meter::Meter;
use crate::options::Options;

pub struct Context {
    pub options: Options,
    pub limits: Limits,
    record: Mutex<Record>,
}

/// The answer to give if a limit ends the run, and its warnings.
type WaitingAnswer = (String, Vec<Diagnostic>);

/// What has happened so far.
#[derive(Default)]
pub struct Record {
    pub inputs: Vec<PathBuf>,
    pub data: Option<musaic::Data>,
    open_questions: VecDeque<(OpenQuestion, Option<WaitingAnswer>)>,
    /// The answer to give when the run ends, even at a limit, and whether `-o` has its evidence.
    pub provisional: Option<(Box<Decision>, bool)>,
    /// Whether the run is a failure without a certificate that is not yet saved.
    pub owes_certificate: bool,
    answered: bool,
    /// Whether a specification of the model fails, which counts for more than one without an answer.
    pub is_refuted: bool,
    /// Whether standard output may be in the middle of a line.
    printing: bool,
    given_up: bool,
    warnings: usize,
    progress: Option<Progress>,
    meter: Option<Meter>,
}

impl Context {
    pub fn new(options: Options) -> Self {
        let mut limits = Limits::default().available_memory();
        if let Some(end) = options.timeout.and_then(|time| Instant::now().checked_add(time)) {
            limits = limits.deadline(end);
        }
        if let Some(megabytes) = options.memory {
            limits = limits.megabytes(megabytes.get());
        }
        Self { options, limits, record: Mutex::default() }
    }

    pub fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How answers are reported on standard output.
    pub fn style(&self) -> Style {
        let style = if self.options.json { Style::json() } else { Style::text() };
        style.colour(console::stdout_has_colour())
    }

    /// Shows warnings and notes on standard error. Under `--strict`, a warning makes the exit
    /// status 2 once the command has ended.
    pub fn warn(&self, reports: &[Diagnostic]) {
        for report in reports {
            self.clear_meter();
            self.record().warnings += usize::from(report.severity() != Severity::Note);
            console::eprint(report);
        }
    }

    /// Fails if there were warnings under `--strict`.
    pub fn heed_warnings(&self) -> Result<(), Error> {
        if self.options.strict && self.record().warnings > 0 {
            let help = "mend what they point at, or leave out `--strict`";
            return Err(refusal("there were warnings, and `--strict` is set", help));
        }
        Ok(())
    }

    /// Says which questions are open. A command with one question need not.
    pub fn ask(&self, questions: impl IntoIterator<Item = OpenQuestion>) {
        self.record().open_questions = questions.into_iter().map(|it| (it, None)).collect();
    }

    /// Passes on to the user what the library says while it works.
    pub fn hear(&self, event: Event) -> Result<(), Error> {
        match event {
            Event::Diagnostic(report) => self.warn(&[report]),
            Event::Started(questions) => {
                self.ask(questions);
                self.record().meter = Some(Meter::new());
            }
            Event::Progress(progress) => {
                let mut record = self.record();
                record.meter.get_or_insert_with(Meter::new).show(|| progress.to_string());
                record.progress = Some(progress);
            }
            Event::Provisional(decision) => self.record().provisional = Some((decision, false)),
            Event::Ahead(place, verdict) => {
                if let Some((_, answer)) = self.record().open_questions.get_mut(place) {
                    *answer = Some((verdict.to_string(), verdict.diagnostics().to_vec()));
                }
            }
            Event::Verdict(verdict) => {
                self.warn(verdict.diagnostics());
                self.answer(|out| write!(out, "{verdict}"))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Takes the line of progress off the terminal.
    pub fn clear_meter(&self) {
        self.record().meter = None;
    }

    /// Writes to standard output.
    pub fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        self.printing(false, write)
    }

    /// Prints the answer to the oldest open question.
    pub fn answer(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.printing(true, write)
    }

    fn printing(
        &self,
        answers: bool,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        {
            let mut record = self.record();
            if record.given_up {
                return Ok(());
            }
            (record.printing, record.meter) = (true, None);
            if answers {
                record.answered = true;
                record.open_questions.pop_front();
            }
        }
        let result = console::print(write);
        self.record().printing = false;
        result.map_err(|why| console::error(format!("cannot write the output: {why}")).into())
    }

    /// Says that there is no answer, to each open question that has none waiting.
    pub fn give_up(&self, limit: &Error) {
        let record = &mut *self.record();
        record.given_up = true;
        if !record.printing {
            if record.open_questions.is_empty() && !record.answered {
                record.open_questions.push_back(Default::default());
            }
            for (question, answer) in record.open_questions.drain(..) {
                let text = match answer {
                    Some((text, warnings)) => {
                        warnings.iter().for_each(console::eprint);
                        text
                    }
                    None if self.options.json => {
                        question.unanswered(limit, record.progress.as_ref()) + "\n"
                    }
                    None => continue,
                };
                // The status says the same, should the line be lost.
                let _ = console::print(|out| write!(out, "{text}"));
            }
        }
        let help = match limit.limit() {
            Some("timeout") => "raise `--timeout`, or leave it out",
            Some("memory") => "raise `--memory`, or leave it out",
            _ => "`musaic automaton from` gives an equivalent of linear size",
        };
        let (cause, help) =
            (limit.diagnostic().message(), limit.diagnostic().help().unwrap_or(help));
        let after = record.progress.as_ref().map(|it| format!(", after {it}")).unwrap_or_default();
        console::eprint(&console::error(format!("no answer: {cause}{after}")).with_help(help));
    }
}
