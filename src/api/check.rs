//! Model checking, from the translation of the properties to the verdicts.
//!
//! Properties are solved side by side. Each yields its whole report, and those are handed over in
//! the order of the properties, so the number of threads never shows.

use std::slice;
use std::sync::OnceLock;

use fixedbitset::FixedBitSet;

use super::model_output::Exhibit;
use super::verdict::no_evidence;
use super::{
    Certificate, Diagnostic, Engine, Error, ErrorKind, Event, Limits, Model, OpenQuestion,
    Property, SmvModel, Style, Summary, Trace, Verdict, workers,
};
use crate::automaton::{Query, Setting, System};
use crate::budget::Budget;
use crate::certificate::Proof;
use crate::check::SolvedQuery;
use crate::explain::idle_subformulas;
use crate::render::{self, Palette, cautions};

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
    pub(super) subject: Subject<'a>,
    pub(super) fair: Vec<Property>,
    pub(super) limits: Limits,
    pub(super) style: Style,
    pub(super) engine: Engine,
    pub(super) explains: bool,
    pub(super) lists_states: bool,
    pub(super) tests_vacuity: bool,
    pub(super) reports_work: bool,
    pub(super) keeps_certificate: bool,
    pub(super) keeps_evidence: bool,
    pub(super) keeps_trace: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Subject<'a> {
    Listed(&'a Model),
    Smv(&'a SmvModel),
}

/// The handler of a call's events.
pub(super) type Handler<'h, 'a> = &'h mut dyn FnMut(Event<'a>) -> Result<(), Error>;

/// All that is found about one property.
struct Checked<'a, 'q> {
    verdict: Verdict<'a>,
    proof: Option<Proof>,
    trace: Option<Trace>,
    /// Kept only if evidence is wanted.
    solved: Option<SolvedQuery<'q>>,
}

impl<'a> Checker<'a> {
    /// A checker without constraints or limits.
    pub fn new(model: &'a Model) -> Self {
        Self::of(Subject::Listed(model))
    }

    /// The same for a model with variables. Its paths are infinite, and obey its fairness.
    pub fn of_smv(model: &'a SmvModel) -> Self {
        Self::of(Subject::Smv(model))
    }

    fn of(subject: Subject<'a>) -> Self {
        Self {
            subject,
            engine: Engine::Auto,
            reports_work: false,
            keeps_trace: false,
            fair: Vec::new(),
            limits: Limits::default(),
            style: Style::text(),
            explains: true,
            lists_states: false,
            tests_vacuity: false,
            keeps_certificate: false,
            keeps_evidence: false,
        }
    }

    /// Lets path quantifiers range only over the infinite paths that meet `constraint`, beside any
    /// earlier one: a state or step formula infinitely often, or a Boolean combination of `G F` and
    /// `F G` of such. A state with no such path is left out of the answer.
    #[must_use]
    pub fn fair(mut self, constraint: &Property) -> Self {
        self.fair.push(constraint.clone());
        self
    }

    /// Sets the limits of each call.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets how a verdict displays. It is written once, while the solved game is at hand.
    #[must_use]
    pub fn style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// Sets whether a property that holds is explained too. By default it is.
    #[must_use]
    pub fn explain(self, explains: bool) -> Self {
        Self { explains, ..self }
    }

    /// Sets whether a verdict displays every state that satisfies the property.
    #[must_use]
    pub fn list_states(self, lists_states: bool) -> Self {
        Self { lists_states, ..self }
    }

    /// Sets whether to warn of every subformula that does not affect the answer, at the cost of a
    /// check for each. Otherwise only premises that never hold are looked for.
    #[must_use]
    pub fn vacuity(self, tests_vacuity: bool) -> Self {
        Self { tests_vacuity, ..self }
    }

    /// Sets whether a [`Summary`] has a certificate.
    #[must_use]
    pub fn keep_certificate(self, keeps_certificate: bool) -> Self {
        Self { keeps_certificate, ..self }
    }

    /// Sets whether a [`Summary`] has evidence. Every solved game is then kept until the last.
    #[must_use]
    pub fn keep_evidence(self, keeps_evidence: bool) -> Self {
        Self { keeps_evidence, ..self }
    }

    /// Sets whether a [`Summary`] has a trace with every step, however long it is.
    #[must_use]
    pub fn keep_trace(self, keeps_trace: bool) -> Self {
        Self { keeps_trace, ..self }
    }

    /// Sets the engine for a model with variables.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Sets whether a verdict on a model with variables displays the work of the engine.
    #[must_use]
    pub fn statistics(self, reports_work: bool) -> Self {
        Self { reports_work, ..self }
    }

    /// Whether the property holds in every initial state, and why.
    pub fn check(&self, property: &Property) -> Result<Verdict<'a>, Error> {
        Self::only_verdict(|on| self.run(slice::from_ref(property), on))
    }

    /// The verdict of a run with one question, with all the diagnostics of that run.
    pub(super) fn only_verdict(
        run: impl FnOnce(Handler<'_, 'a>) -> Result<Summary<'a>, Error>,
    ) -> Result<Verdict<'a>, Error> {
        let (mut general, mut answer) = (Vec::new(), None);
        run(&mut |event| {
            match event {
                Event::Diagnostic(report) => general.push(report),
                Event::Verdict(verdict) => answer = Some(verdict),
                _ => {}
            }
            Ok(())
        })?;
        Ok(answer.expect("each property gets a verdict").after(general))
    }

    /// Checks each member of each property, side by side, on the threads of rayon's current pool.
    /// The verdicts come as [`Event`]s, in order, each as soon as it can. If one property is refused,
    /// none is answered.
    pub fn check_all(
        &self,
        properties: &[Property],
        mut on: impl FnMut(Event<'a>) -> Result<(), Error>,
    ) -> Result<Summary<'a>, Error> {
        self.run(&properties.iter().flat_map(Property::members).collect::<Vec<_>>(), &mut on)
    }

    /// The part of the model that proves the answer, whichever it is, under the model's own names.
    pub fn evidence(&self, property: &Property) -> Result<Model, Error> {
        let checker = self.clone().explain(false).keep_evidence(true);
        let summary = checker.run(slice::from_ref(property), &mut |_| Ok(()))?;
        summary.evidence.map(|it| it.model).ok_or_else(no_evidence)
    }

    /// A proof of the answer, whichever it is.
    pub fn certify(&self, property: &Property) -> Result<Certificate, Error> {
        let checker = self.clone().explain(false).keep_certificate(true);
        let summary = checker.run(slice::from_ref(property), &mut |_| Ok(()))?;
        Ok(summary.certificate.expect("a certificate is kept"))
    }

    fn run(&self, properties: &[Property], on: Handler<'_, 'a>) -> Result<Summary<'a>, Error> {
        if let Subject::Smv(model) = self.subject {
            return self.check_smv(model, properties, on);
        }
        let (model, budget) = (&self.model()?.inner, &self.limits.budget());
        on(Event::Started(properties.iter().map(OpenQuestion::about).collect()))?;
        let (setting, queries) = self.queries(properties, properties.len() > 1, budget, on)?;
        let formulas = properties.iter().map(|it| &it.inner);
        for warning in cautions::on_paths(model, formulas, setting.is_fair(), budget)? {
            on(Event::Diagnostic(Diagnostic::caution(warning)))?;
        }

        let (mut holds, mut proofs, mut solved, mut trace) = (true, Vec::new(), Vec::new(), None);
        let examine = |index: usize| {
            self.examine(&setting, &properties[index], &queries[index], index == 0, budget)
        };
        workers::in_order(queries.len(), examine, |checked| {
            let checked = checked?;
            if holds && (trace.is_none() || !checked.verdict.holds()) {
                trace = checked.trace;
            }
            holds &= checked.verdict.holds();
            proofs.extend(checked.proof);
            solved.extend(checked.solved);
            on(Event::Verdict(checked.verdict))
        })?;

        let certificate =
            self.keeps_certificate.then(|| Certificate::new(model, &self.fair, proofs));
        let mut summary =
            Summary { holds, certificate, trace, ..Summary::new(Some(self.model()?)) };
        if !solved.is_empty() {
            let (evidence, proved) = SolvedQuery::evidence(&solved, budget)?;
            let claim = |query: &Query| (query.place.clone(), query.automaton.clone());
            let fairly = if setting.is_fair() { " under fairness" } else { "" };
            summary.evidence = Some(Exhibit {
                title: Palette::PLAIN.answer(holds) + fairly,
                model: Model::new(evidence),
                claims: proved
                    .iter()
                    .filter(|it| !it.query.is_partial)
                    .map(|it| claim(it.query))
                    .collect(),
            });
        }
        Ok(summary)
    }

    pub(super) fn model(&self) -> Result<&'a Model, Error> {
        let Subject::Listed(model) = self.subject else {
            let message = "this needs the listed states of the model, which `Model::read` gives";
            return Err(Error::new(ErrorKind::Invalid, message));
        };
        Ok(model)
    }

    /// Translates all the properties at once, so that none is answered if another is refused. If it
    /// `may_wait`, one that takes long is left for later.
    pub(super) fn queries(
        &self,
        properties: &[Property],
        may_wait: bool,
        budget: &Budget,
        on: Handler<'_, 'a>,
    ) -> Result<(Setting<'a>, Vec<OnceLock<Query>>), Error> {
        let model = &self.model()?.inner;
        let constraints: Vec<_> = self.fair.iter().map(|it| it.inner.clone()).collect();
        let mut setting =
            Setting::new(model.labels(), model.proposition_names(), &constraints, budget)?;
        setting.labels = Some(model.labels());
        setting.system = model
            .valuations()
            .is_none()
            .then_some(System { model, is_everywhere: self.lists_states });
        let queries = properties.iter().map(|property| match may_wait {
            true => setting.quick_query(&property.inner, budget),
            false => setting.query(&property.inner, budget).map(Some),
        });
        let queries = queries.collect::<Result<Vec<_>, _>>()?;
        for note in
            setting.notes.iter().chain(queries.iter().flatten().flat_map(|query| &query.notes))
        {
            on(Event::Diagnostic(Diagnostic::caution(note.clone())))?;
        }
        Ok((
            setting,
            queries.into_iter().map(|it| it.map(OnceLock::from).unwrap_or_default()).collect(),
        ))
    }

    fn examine<'q>(
        &'q self,
        setting: &Setting,
        property: &Property,
        query: &'q OnceLock<Query>,
        is_first: bool,
        budget: &Budget,
    ) -> Result<Checked<'a, 'q>, Error> {
        let model = &self.model()?.inner;
        let mut warnings = Vec::new();
        let query = match query.get() {
            Some(query) => query,
            None => {
                let late = setting.query(&property.inner, budget)?;
                warnings.clone_from(&late.notes);
                query.get_or_init(|| late)
            }
        };
        let solved = SolvedQuery::new(query, model, budget)?;
        let holds = solved.holds();

        warnings.extend(cautions::on_unfair_states(&solved).filter(|_| is_first));
        if query.is_partial {
            // Without a guard or a premise, plays could reach instances that were never built.
            let note = || {
                crate::diagnostic::Diagnostic::note(
                    "vacuity is not tested where only the model bounds a parameter",
                )
            };
            warnings.extend(self.tests_vacuity.then(note));
        } else if self.tests_vacuity {
            let idle = idle_subformulas(setting, &property.inner, model, holds, budget)?;
            warnings.extend(idle.into_iter().map(|place| cautions::idle(place, holds)));
        } else {
            warnings.extend(cautions::on_vacuity(&solved, budget)?);
        }

        let explanation = if self.explains || !holds { solved.explain(budget)? } else { None };
        let shown = explanation.as_ref().map(|it| Trace::of_explanation(&solved, it));
        let (name, states) = (&property.title(), self.lists_states);
        let report = render::Report { name, verdict: &solved, explanation, states };
        let text = match self.style.is_json {
            true => format!("{}\n", property.keyed(report.json())),
            false => report.text(self.style.palette()),
        };
        let text = self.style.escapes().apply(&text).into_owned();
        let initial = FixedBitSet::from_iter(model.initial().iter().map(|s| s.index()));
        let is_known = |s: &usize| states || !query.is_partial || initial.contains(*s);
        let satisfying = solved.satisfying().map(|s| s.index()).filter(is_known);
        let verdict =
            Verdict::new(self.model()?, holds, satisfying, warnings, text).with_trace(shown);
        let proof = match self.keeps_certificate {
            // `verify` builds the instances that the initial states need, and no more.
            true if states && query.is_partial => {
                let query = setting.query_on(
                    &property.inner,
                    Some(System { model, is_everywhere: false }),
                    budget,
                )?;
                Some(SolvedQuery::new(&query, model, budget)?.proof(budget)?)
            }
            keeps => keeps.then(|| solved.proof(budget)).transpose()?,
        };
        let whole =
            self.keeps_trace.then(|| solved.explain_up_to(usize::MAX, budget)).transpose()?;
        let trace = whole.flatten().map(|it| Trace::of_explanation(&solved, &it));
        Ok(Checked { verdict, proof, trace, solved: self.keeps_evidence.then_some(solved) })
    }
}
