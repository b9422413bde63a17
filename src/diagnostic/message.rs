//! Errors and warnings as the user sees them: a message, its places, and what to do.
//!
//! Each module has its own typed error, a [`Diagnose`]. It becomes a [`Diagnostic`] only on its way
//! to the user.

use std::fmt;

use super::Place;

/// How grave a report is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// There is no result.
    Error,
    /// The answer may not mean what it seems to.
    Warning,
    /// Worth knowing, but no cause for doubt.
    Note,
}

/// A report for the user.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The places at fault, the main one first, each with a few words.
    pub labels: Vec<(Place, String)>,
    pub help: Option<String>,
}

impl Diagnostic {
    fn new(severity: Severity, message: String) -> Self {
        Self { severity, message, labels: Vec::new(), help: None }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message.into())
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message.into())
    }

    pub fn note(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, message.into())
    }

    pub fn at(mut self, place: Place, label: impl Into<String>) -> Self {
        self.labels.push((place, label.into()));
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}

/// A typed fault in the input. `Display` says what is wrong.
pub trait Diagnose: fmt::Display {
    /// A few words to put under the place.
    fn label(&self) -> String {
        "here".into()
    }

    /// A second place that explains the first, such as a variable's binder.
    fn related(&self) -> Option<(Place, String)> {
        None
    }

    /// What to do about it.
    fn help(&self) -> Option<String>;
}

/// A problem at its place.
#[derive(Clone, Debug)]
pub struct Located<P> {
    pub problem: P,
    pub place: Place,
}

impl<P: Diagnose> From<Located<P>> for Diagnostic {
    fn from(Located { problem, place }: Located<P>) -> Self {
        let mut report = Self::error(problem.to_string()).at(place, problem.label());
        report.labels.extend(problem.related());
        report.help = problem.help();
        report
    }
}
