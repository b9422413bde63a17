//! The one error type of the library.

use std::fmt;

use crate::budget::LimitError;
use crate::diagnostic::{Diagnose, Diagnostic, Located};
use crate::file::{InputError, InputErrorKind};
use crate::formula::ParseError;
use crate::model::ReadError;

/// Why there is no result. It displays as the command line's report, with the place and the advice.
///
/// ```
/// let error = musaic::Property::parse("mu X. !X").unwrap_err();
/// assert_eq!(error.kind(), musaic::ErrorKind::Invalid);
/// assert_eq!(error.line_and_column(), Some((1, 8)));
/// ```
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    report: Diagnostic,
}

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is wrong, or is not supported.
    Invalid,
    /// A file could not be read or written.
    Io,
    /// The time of the [`Limits`](crate::Limits) ran out.
    Timeout,
    /// The memory of the [`Limits`](crate::Limits) ran out, or a result grew too large to build.
    Memory,
    /// A self-check failed, which is a bug in musaic.
    Bug,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, report: Diagnostic::error(message.to_string()) }
    }

    /// The cause, for a program to act on.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the fault is in its text, both counted from 1.
    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        let (place, _) = self.report.labels.first()?;
        Some(place.source.line_and_column(place.span.start as usize))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&plain(&self.report))
    }
}

/// `unwrap` and `main` show this form, so it is the readable one too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind)
    }
}

impl std::error::Error for Error {}

/// A report without its first word and its last newline, which are the caller's to add.
pub(super) fn plain(report: &Diagnostic) -> String {
    let text = report.render(false);
    text.split_once(": ").map_or(&*text, |parts| parts.1).trim_end().to_owned()
}

impl From<Diagnostic> for Error {
    fn from(report: Diagnostic) -> Self {
        Self { kind: ErrorKind::Invalid, report }
    }
}

impl<P: Diagnose> From<Located<P>> for Error {
    fn from(problem: Located<P>) -> Self {
        Diagnostic::from(problem).into()
    }
}

impl From<ParseError> for Error {
    fn from(refusal: ParseError) -> Self {
        (*refusal).into()
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        use InputErrorKind::{Folder, FormulaAsName, Io, Missing};
        let is_io = matches!(error.fault, Missing { .. } | FormulaAsName(_) | Folder(_) | Io(_));
        Self { kind: if is_io { ErrorKind::Io } else { ErrorKind::Invalid }, report: error.into() }
    }
}

impl From<LimitError> for Error {
    fn from(limit: LimitError) -> Self {
        match limit {
            LimitError::Time => Self::new(ErrorKind::Timeout, limit),
            LimitError::Memory | LimitError::Size => Self::new(ErrorKind::Memory, limit),
        }
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::Input(error) => error.into(),
            ReadError::Invalid(problem) => problem.into(),
            ReadError::Exhausted(limit) => limit.into(),
        }
    }
}
