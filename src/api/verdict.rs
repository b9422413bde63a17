//! The answers of a checker: a verdict for each property, and a summary of them all.

use std::fmt;

use fixedbitset::FixedBitSet;

use super::model_output::Exhibit;
use super::{
    Certificate, Diagnostic, Distance, Document, Error, Export, Limits, Model, State, Trace,
};
use crate::diagnostic;
use crate::file::Format;

/// The answer for one property. It displays as `musaic check --explain` prints it, or in the
/// [`Style`](crate::Style) that its checker was given.
#[derive(Clone, Debug)]
pub struct Verdict<'a> {
    /// `None` for a model with variables.
    model: Option<&'a Model>,
    answer: Option<bool>,
    value: Option<Distance>,
    trace: Option<Trace>,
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
        Self {
            model: Some(model),
            satisfying: states,
            ..Self::of_smv(Some(holds), None, warnings, text)
        }
    }

    pub(super) fn of_smv(
        answer: Option<bool>,
        value: Option<Distance>,
        warnings: Vec<diagnostic::Diagnostic>,
        text: String,
    ) -> Self {
        let diagnostics = Diagnostic::cautions(warnings);
        let (model, trace, satisfying, warnings) = Default::default();
        Self { model, answer, value, trace, satisfying, diagnostics, warnings, text }
    }

    pub(super) fn with_trace(self, trace: Option<Trace>) -> Self {
        Self { trace, ..self }
    }

    /// The same, with these diagnostics before its own.
    pub(super) fn after(mut self, earlier: Vec<Diagnostic>) -> Self {
        self.diagnostics.splice(..0, earlier);
        self
    }

    /// Whether the property holds in every initial state.
    pub fn holds(&self) -> bool {
        self.answer == Some(true)
    }

    /// The same, but `None` for a specification without an answer, such as one in PSL.
    pub fn answer(&self) -> Option<bool> {
        self.answer
    }

    /// The result of a `COMPUTE`.
    pub fn value(&self) -> Option<Distance> {
        self.value
    }

    /// The main line of the explanation, if there is one.
    pub fn trace(&self) -> Option<&Trace> {
        self.trace.as_ref()
    }

    /// Every state that satisfies the property, reachable or not; none of a model with variables.
    pub fn states(&self) -> impl Iterator<Item = State<'a>> {
        self.satisfying.ones().filter_map(|index| Some(self.model?.state(index.into())))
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
    pub(super) model: Option<&'a Model>,
    /// The states of a model with variables, if its evidence is a part of them.
    pub(super) listed: Option<Model>,
    /// Whether none fails.
    pub(super) holds: bool,
    pub(super) is_complete: bool,
    pub(super) trace: Option<Trace>,
    pub(super) certificate: Option<Certificate>,
    pub(super) evidence: Option<Exhibit>,
}

pub(super) fn no_evidence() -> Error {
    let help =
        "the checker must be told to keep it, and some property must have a state to speak of";
    diagnostic::Diagnostic::error("there is no evidence").help(help).into()
}

impl<'a> Summary<'a> {
    pub(super) fn new(model: Option<&'a Model>) -> Self {
        let (listed, trace, certificate, evidence) = Default::default();
        Self { model, listed, holds: true, is_complete: true, trace, certificate, evidence }
    }

    /// Whether every property holds.
    pub fn holds(&self) -> bool {
        self.answer() == Some(true)
    }

    /// The same, but `None` if none fails and some specification has no answer.
    pub fn answer(&self) -> Option<bool> {
        (self.is_complete || !self.holds).then_some(self.holds)
    }

    /// The trace of the first failure, or else of the first answer, if the checker was told to keep it.
    pub fn trace(&self) -> Option<&Trace> {
        self.trace.as_ref()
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
    const FORMATS: &'static [Format] = &[
        Format::Kripke,
        Format::Json,
        Format::Aut,
        Format::Dot,
        Format::Svg,
        Format::Html,
        Format::Csv,
    ];

    fn export(&self, format: Format, limits: Limits) -> Result<Document<'_>, Error> {
        if format == Format::Csv {
            return self.trace.as_ref().ok_or_else(no_evidence)?.export(format, limits);
        }
        self.evidence.as_ref().ok_or_else(no_evidence)?.export(
            self.model.or(self.listed.as_ref()),
            self.trace.as_ref(),
            format,
            limits,
        )
    }
}
