//! Errors, warnings and notes as values.

use std::fmt;

use crate::diagnostic::{self, Severity};

/// An error, a warning or a note, with its places and its advice. It displays as the command
/// prints it.
///
/// ```
/// use musaic::{Model, Property, Severity};
///
/// let model = Model::parse("init s \n s -> s \n s: ready")?;
/// let verdict = model.check(&Property::parse("AG raedy")?)?;
/// let warning = &verdict.diagnostics()[0];
/// assert_eq!(warning.severity(), Severity::Warning);
/// assert_eq!(warning.help(), Some("did you mean `ready`?"));
/// let place = warning.locations().next().unwrap();
/// assert_eq!((place.text(), place.line_and_column()), ("raedy", (1, 4)));
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone)]
pub struct Diagnostic(pub(super) diagnostic::Diagnostic);

impl Diagnostic {
    /// A report of the caller's own, to be shown as the library's are.
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self(diagnostic::Diagnostic { severity, ..diagnostic::Diagnostic::error(message) })
    }

    /// The same with other advice.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self(self.0.help(help))
    }

    /// How grave it is.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// What is the matter.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The places that it is about, the main one first.
    pub fn locations(&self) -> impl ExactSizeIterator<Item = Location<'_>> {
        self.0.labels.iter().map(|(place, label)| Location { place, label })
    }

    /// The report with an excerpt of each place, safe for a terminal. It ends in a newline.
    pub fn render(&self, colour: bool) -> String {
        self.0.render(colour)
    }

    /// A report that does not stop the work, so it is at most a warning.
    pub(super) fn caution(report: impl Into<diagnostic::Diagnostic>) -> Self {
        let mut report = report.into();
        if report.severity == Severity::Error {
            report.severity = Severity::Warning;
        }
        Self(report)
    }

    pub(super) fn cautions(reports: impl IntoIterator<Item = diagnostic::Diagnostic>) -> Vec<Self> {
        reports.into_iter().map(Self::caution).collect()
    }

    /// The report without its first word and its last newline, which are the caller's to add.
    pub(super) fn plain(&self) -> String {
        let text = self.render(false);
        text.split_once(": ").map_or(&*text, |parts| parts.1).trim_end().to_owned()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A place that a [`Diagnostic`] points at.
#[derive(Clone, Copy, Debug)]
pub struct Location<'a> {
    place: &'a diagnostic::Place,
    label: &'a str,
}

impl<'a> Location<'a> {
    /// The name of its file, or of a text such as `<formula>`.
    pub fn file(self) -> &'a str {
        &self.place.source.name
    }

    /// Where it starts, both counted from 1.
    pub fn line_and_column(self) -> (usize, usize) {
        self.place.source.line_and_column(self.place.span.start as usize)
    }

    /// What stands there.
    pub fn text(self) -> &'a str {
        self.place.text()
    }

    /// The few words that the report puts under it.
    pub fn label(self) -> &'a str {
        self.label
    }
}
