//! Standard output, standard error, and progress bars.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use indicatif::{ProgressBar, ProgressStyle};
use musaic::{Diagnostic, Error, Input, Severity};

/// Reading that takes less than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(200);

/// Whether answers may be coloured, by the terminal and by `NO_COLOR` and `CLICOLOR_FORCE`.
pub fn stdout_has_colour() -> bool {
    AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

/// Writes to standard output. A closed pipe is no error: its reader has all that it wants.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

pub fn error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Error, message)
}

/// Bad usage, and its mend.
pub fn refusal(message: impl Into<String>, help: &str) -> Error {
    error(message).with_help(help).into()
}

pub fn eprint(report: &Diagnostic) {
    let colour = AutoStream::choice(&io::stderr()) != ColorChoice::Never;
    // There is nowhere left to report that standard error is closed.
    let _ = anstream::stderr().write_all(report.render(colour).as_bytes());
}

/// Runs `read`, showing how far it has come if standard error is a terminal.
pub fn with_progress<T>(input: Input, read: impl FnOnce(Input) -> T) -> T {
    if !io::stderr().is_terminal() {
        return read(input);
    }
    let (name, total, done) = (input.name().to_owned(), input.size(), input.counter());
    let (working, finished) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut bar = None;
            while finished.recv_timeout(BAR_DELAY) == Err(RecvTimeoutError::Timeout) {
                if done() > 0 {
                    bar.get_or_insert_with(|| new_bar(&name, total)).set_position(done());
                }
            }
            bar.inspect(ProgressBar::finish_and_clear);
        });
        let result = read(input);
        drop(working);
        result
    })
}

fn new_bar(name: &str, total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "reading {msg} {wide_bar} {bytes}/{total_bytes}"),
        None => (ProgressBar::no_length(), "reading {msg} {bytes}"),
    };
    let style = ProgressStyle::with_template(template).expect("the template is well formed");
    bar.with_style(style).with_message(name.escape_debug().to_string())
}

/// Writes a piece of a dialogue to standard error, without characters that a terminal would obey.
pub fn prompt(text: &str) {
    let text = text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
    // Nobody is left to tell if standard error is closed.
    let _ = std::io::Write::write_all(&mut std::io::stderr(), text.as_bytes());
}
