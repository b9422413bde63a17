//! The answers of a checker: a verdict for each property, and a summary of them all.

use std::fmt;

use fixedbitset::FixedBitSet;

use super::model_output::Exhibit;
use super::{Certificate, Diagnostic, Document, Error, ErrorKind, Export, Limits, Model, State};
use crate::diagnostic;
use crate::file::Format;

/// The answer for one property. It displays as `musaic check --explain` prints it, or in the
/// [`Style`](crate::Style) that its checker was given.
#[derive(Clone, Debug)]
pub struct Verdict<'a> {
    model: &'a Model,
    holds: bool,
    satisfying: FixedBitSet,
    diagnostics: Vec<Diagnostic>,
    /// The diagnostics as text, which is made when it is first asked for.
    warnings: std::sync::OnceLock<Vec<String>>,
    text: String,
}

impl<'a> Verdict<'a> {
    pub(super) fn new(
        model: &'a Model,
        holds: bool,
        satisfying: impl Iterator<Item = usize>,
        warnings: Vec<diagnostic::Diagnostic>,
        text: String,
    ) -> Self {
        let mut states = FixedBitSet::with_capacity(model.states().len());
        satisfying.for_each(|index| states.insert(index));
        let diagnostics = Diagnostic::cautions(warnings);
        Self { model, holds, satisfying: states, diagnostics, warnings: Default::default(), text }
    }

    /// The same, with these diagnostics before its own.
    pub(super) fn after(mut self, earlier: Vec<Diagnostic>) -> Self {
        self.diagnostics.splice(..0, earlier);
        self
    }

    /// Whether the property holds in every initial state.
    pub fn holds(&self) -> bool {
        self.holds
    }

    /// Every state that satisfies the property, reachable or not.
    pub fn states(&self) -> impl Iterator<Item = State<'a>> {
        self.satisfying.ones().map(|index| self.model.state(index.into()))
    }

    /// Reasons to doubt that the answer means what it seems to, such as a name that the model
    /// lacks, a dead end, or vacuity. Those that came as events before it are not repeated.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The text of each of [`Verdict::diagnostics`].
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        let texts = || self.diagnostics.iter().map(Diagnostic::plain).collect();
        self.warnings.get_or_init(texts).iter().map(String::as_str)
    }
}

impl fmt::Display for Verdict<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// What remains once several properties are checked. It exports its evidence: as a model, as a
/// picture, or as the page that tells why.
///
/// ```
/// use musaic::{Checker, Export, Format, Limits, Model, Property};
///
/// let model = Model::parse("init a \n a -> a, b \n b -> b \n b: done")?;
/// let properties = [Property::parse("EF done")?, Property::parse("AF done")?];
/// let checker = Checker::new(&model).keep_evidence(true).keep_certificate(true);
/// let summary = checker.check_all(&properties, |_| Ok(()))?;
/// assert!(!summary.holds());
/// assert!(checker.verify(summary.certificate().unwrap(), &properties[0])?);
/// assert!(summary.export(Format::Html, Limits::default())?.to_string().contains("AF done"));
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Summary<'a> {
    pub(super) model: &'a Model,
    pub(super) holds: bool,
    pub(super) certificate: Option<Certificate>,
    pub(super) evidence: Option<Exhibit>,
}

impl Summary<'_> {
    /// Whether every property holds.
    pub fn holds(&self) -> bool {
        self.holds
    }

    /// A proof of each answer, if the checker was told to keep one.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// The part of the model that proves the first failure, or else every answer, if the checker
    /// was told to keep it.
    pub fn evidence(&self) -> Option<&Model> {
        self.evidence.as_ref().map(|it| &it.model)
    }
}

impl Export for Summary<'_> {
    const FORMATS: &'static [Format] = Model::FORMATS;

    fn export(&self, format: Format, limits: Limits) -> Result<Document<'_>, Error> {
        let none = || Error::new(ErrorKind::Invalid, "the checker was not told to keep evidence");
        self.evidence.as_ref().ok_or_else(none)?.export(Some(self.model), format, limits)
    }
}
