//! The one error type of the library.

use std::fmt;

use super::Diagnostic;
use crate::budget::LimitError;
use crate::diagnostic::{self, Diagnose, Located};
use crate::file::{Format, InputError, InputErrorKind, Role};
use crate::formula::{FormulaError, ParseError};
use crate::model::ReadError;
use crate::sat::SatError;
use crate::tree::TreeError;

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
    report: Box<Diagnostic>,
    limit: Option<LimitError>,
    misuse: Option<Box<(String, Misuse)>>,
}

/// A sign that an input which could not be opened was meant as something else.
///
/// ```
/// let error = musaic::Property::read("AG (p -> q)").unwrap_err();
/// assert_eq!(error.misuse(), Some(("AG (p -> q)", musaic::Misuse::FormulaAsName)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Misuse {
    /// A file of this format stands where that role is wanted.
    WrongRole(Format, Role),
    /// There is no such file, and the name looks like a formula.
    FormulaAsName,
    /// There is no such file for this role, nor one with a like name.
    Missing(Role),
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
        Self { kind, ..diagnostic::Diagnostic::error(message.to_string()).into() }
    }

    /// The error of a process that can get no more memory, for a caller that notices this itself.
    pub fn out_of_memory() -> Self {
        LimitError::OutOfMemory.into()
    }

    /// The same cause, in other words.
    pub(super) fn worded(self, report: diagnostic::Diagnostic) -> Self {
        Self { report: Box::new(Diagnostic(report)), ..self }
    }

    /// The cause, for a program to act on.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the fault is in its text, both counted from 1.
    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        Some(self.report.locations().next()?.line_and_column())
    }

    /// The message, the places and the advice.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.report
    }

    /// The limit that was reached, as the `reason` of a JSON report: `timeout`, `memory` or `size`.
    pub fn limit(&self) -> Option<&'static str> {
        Some(match self.limit? {
            LimitError::Time => "timeout",
            LimitError::Memory | LimitError::OutOfMemory => "memory",
            LimitError::Size => "size",
        })
    }

    /// The name of the input that could not be opened, if it seems to be misplaced, and how.
    pub fn misuse(&self) -> Option<(&str, Misuse)> {
        self.misuse.as_deref().map(|(name, misuse)| (name.as_str(), *misuse))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report.plain())
    }
}

/// `unwrap` and `main` show this form, so it is the readable one too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind)
    }
}

impl std::error::Error for Error {}

/// A refusal of the caller's own, which is [`ErrorKind::Invalid`].
impl From<Diagnostic> for Error {
    fn from(report: Diagnostic) -> Self {
        Self { kind: ErrorKind::Invalid, report: Box::new(report), limit: None, misuse: None }
    }
}

impl From<diagnostic::Diagnostic> for Error {
    fn from(report: diagnostic::Diagnostic) -> Self {
        Diagnostic(report).into()
    }
}

impl<P: Diagnose> From<Located<P>> for Error {
    fn from(problem: Located<P>) -> Self {
        diagnostic::Diagnostic::from(problem).into()
    }
}

impl From<ParseError> for Error {
    fn from(refusal: ParseError) -> Self {
        match (&refusal.problem, refusal.problem.limit()) {
            (&FormulaError::Limit(limit), _) => limit.into(),
            (_, Some(limit)) => Self::from(limit).worded((*refusal).into()),
            _ => (*refusal).into(),
        }
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        use InputErrorKind::{Folder, FormulaAsName, Io, Missing, WrongRole};
        let is_io = matches!(error.fault, Missing { .. } | FormulaAsName(_) | Folder(_) | Io(_));
        let kind = if is_io { ErrorKind::Io } else { ErrorKind::Invalid };
        let misuse = match error.fault {
            WrongRole { found, role } => Some(Misuse::WrongRole(found, role)),
            FormulaAsName(_) => Some(Misuse::FormulaAsName),
            Missing { near: None, role } => Some(Misuse::Missing(role)),
            _ => None,
        };
        let misuse = misuse.map(|it| Box::new((error.name.clone(), it)));
        Self { kind, misuse, ..diagnostic::Diagnostic::from(error).into() }
    }
}

impl From<LimitError> for Error {
    fn from(limit: LimitError) -> Self {
        let kind = if limit == LimitError::Time { ErrorKind::Timeout } else { ErrorKind::Memory };
        let mut report = diagnostic::Diagnostic::error(limit.to_string());
        if limit == LimitError::OutOfMemory {
            report =
                report.help("the machine, its container or `ulimit` allows the process no more");
        }
        Self { kind, limit: Some(limit), ..report.into() }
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

impl From<SatError> for Error {
    fn from(error: SatError) -> Self {
        match error {
            SatError::Exhausted(limit) => limit.into(),
            SatError::Unsound | SatError::Unproved => Self::new(ErrorKind::Bug, error),
        }
    }
}

impl From<TreeError> for Error {
    fn from(error: TreeError) -> Self {
        match error {
            TreeError::Text(error) => (*error).into(),
            TreeError::Refused(problem, place) => problem.report(place).into(),
            TreeError::Exhausted(limit) => limit.into(),
            TreeError::Bug(what) => Self::new(ErrorKind::Bug, what),
        }
    }
}
