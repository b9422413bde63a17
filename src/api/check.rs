//! Model checking: verdicts, evidence and certificates.

use std::fmt;
use std::path::Path;

use fixedbitset::FixedBitSet;

use super::error::plain;
use super::{Error, ErrorKind, Limits, Model, Property, State, read_text};
use crate::automaton::{Query, Setting};
use crate::budget::Budget;
use crate::diagnostic::Source;
use crate::file::{Role, write_atomically};
use crate::render::{Palette, Report, cautions};
use crate::{certificate, check, formula};

impl Model {
    /// Whether the property holds in every initial state, and why. A [`Checker`] has more options.
    ///
    /// ```
    /// use musaic::{Model, Property};
    ///
    /// let model = Model::parse("init idle \n idle -> waiting \n waiting -> waiting, busy \n busy -> idle \n waiting: req \n busy: grant")?;
    /// assert!(model.check(&Property::parse("AG (req -> EF grant)")?)?.holds());
    ///
    /// let verdict = model.check(&Property::parse("AG (req -> AF grant)")?)?;
    /// assert!(!verdict.holds());
    /// assert!(verdict.to_string().contains("from here, `AF grant` never comes true"));
    /// # Ok::<(), musaic::Error>(())
    /// ```
    pub fn check(&self, property: &Property) -> Result<Verdict<'_>, Error> {
        Checker::new(self).check(property)
    }
}

/// Puts questions to one model, under fairness constraints and limits.
///
/// ```
/// use musaic::{Checker, Model, Property};
///
/// let model = Model::parse("init wait \n wait -> wait, done \n done -> done \n done: ok")?;
/// let ends = Property::parse("AF ok")?;
/// assert!(Checker::new(&model).fair(&Property::parse("ok")?).check(&ends)?.holds());
///
/// let checker = Checker::new(&model);
/// assert_eq!(checker.evidence(&ends)?.states().len(), 1);
/// assert!(!checker.verify(&checker.certify(&ends)?, &ends)?);
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Checker<'a> {
    model: &'a Model,
    fair: Vec<formula::Property>,
    limits: Limits,
}

impl<'a> Checker<'a> {
    /// A checker without constraints or limits.
    pub fn new(model: &'a Model) -> Self {
        Self { model, fair: Vec::new(), limits: Limits::default() }
    }

    /// Lets CTL's quantifiers range only over the infinite paths that meet `constraint` infinitely
    /// often, beside any earlier constraint. A state with no such path is left out of the answer.
    #[must_use]
    pub fn fair(mut self, constraint: &Property) -> Self {
        self.fair.push(constraint.0.clone());
        self
    }

    /// Sets the limits of each question.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Whether the property holds in every initial state, and why.
    pub fn check(&self, property: &Property) -> Result<Verdict<'a>, Error> {
        self.solve(property, |verdict, budget| {
            let (model, query) = (&self.model.0, verdict.query);
            let mut warnings = query.notes.clone();
            warnings.extend(cautions::on_paths(
                model,
                [&property.0],
                !self.fair.is_empty(),
                budget,
            )?);
            warnings.extend(cautions::on_unfair_states(&verdict));
            warnings.extend(cautions::on_vacuity(&verdict, budget)?);
            let (name, explanation) = (query.place.text(), verdict.explain(budget)?);
            Ok(Verdict {
                model: self.model,
                holds: verdict.holds(),
                satisfying: verdict.satisfying().map(|s| s.index()).collect(),
                warnings: warnings.iter().map(plain).collect(),
                text: Report { name, verdict: &verdict, explanation, states: false }
                    .text(Palette::PLAIN),
            })
        })
    }

    /// The part of the model that proves the answer, whichever it is, under the model's own names.
    pub fn evidence(&self, property: &Property) -> Result<Model, Error> {
        self.solve(property, |verdict, budget| {
            Ok(Model(check::SolvedQuery::evidence(&[verdict], budget)?.0))
        })
    }

    /// A proof of the answer, whichever it is.
    pub fn certify(&self, property: &Property) -> Result<Certificate, Error> {
        self.solve(property, |verdict, budget| {
            let fair = self.fair.iter().map(|it| it.place().text().to_owned()).collect();
            Ok(Certificate(certificate::Certificate::new(
                &self.model.0,
                fair,
                vec![verdict.proof(budget)?],
            )))
        })
    }

    /// The answer that the certificate proves: whether the property holds. No solver is used. A
    /// certificate that proves nothing about this model and property is an [`ErrorKind::Invalid`].
    pub fn verify(&self, certificate: &Certificate, property: &Property) -> Result<bool, Error> {
        let (budget, query) = (self.limits.budget(), self.query(property)?);
        let mut findings = certificate.0.verify(&self.model.0, [&query.automaton], &budget)?;
        findings.remove(0).map_err(|flaw| Error::new(ErrorKind::Invalid, flaw))
    }

    fn query(&self, property: &Property) -> Result<Query, Error> {
        let model = &self.model.0;
        let setting = Setting::new(model.labels(), model.proposition_names(), &self.fair)?;
        let mut query = setting.query(&property.0)?;
        query.notes.extend(setting.notes);
        Ok(query)
    }

    fn solve<T>(
        &self,
        property: &Property,
        read: impl FnOnce(check::SolvedQuery, &Budget) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (budget, query) = (self.limits.budget(), self.query(property)?);
        read(check::SolvedQuery::new(&query, &self.model.0, &budget)?, &budget)
    }
}

/// The answer for one property. It displays as `musaic check --explain` prints it.
#[derive(Clone, Debug)]
pub struct Verdict<'a> {
    model: &'a Model,
    holds: bool,
    satisfying: FixedBitSet,
    warnings: Vec<String>,
    text: String,
}

impl<'a> Verdict<'a> {
    /// Whether the property holds in every initial state.
    pub fn holds(&self) -> bool {
        self.holds
    }

    /// Every state that satisfies the property, reachable or not.
    pub fn states(&self) -> impl Iterator<Item = State<'a>> {
        self.satisfying.ones().map(|index| self.model.state(index.into()))
    }

    /// Reasons to doubt that the answer means what it seems to, such as a name that the model
    /// lacks, a dead end, or vacuity.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter().map(String::as_str)
    }
}

impl fmt::Display for Verdict<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A saved proof of an answer. It displays as the JSON of its file.
#[derive(Clone, Debug)]
pub struct Certificate(certificate::Certificate);

impl Certificate {
    /// Reads a file that [`Certificate::write`] or `musaic check --certificate` wrote.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self(certificate::Certificate::parse(&read_text(path.as_ref(), Role::Certificate)?.0)?))
    }

    /// Reads the text of such a file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self(certificate::Certificate::parse(&Source::new("<certificate>", text))?))
    }

    /// Writes the file, whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        write_atomically(path, |out| self.0.write(out)).map_err(|why| {
            Error::new(ErrorKind::Io, format!("cannot write `{}`: {why}", path.display()))
        })
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(&self.0).map_err(|_| fmt::Error)?)
    }
}
