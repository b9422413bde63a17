//! Satisfiability, validity, implication and equivalence.

use std::cell::{Cell, RefCell};

use super::forms::{Forms, is_about_words, with_forms};
use super::model_output::Exhibit;
use super::proof::{self, Grounds};
use super::{
    Certificate, Decision, Diagnostic, Error, ErrorKind, Event, Limits, Model, OpenQuestion,
    Property, Question, Severity, Verification, reasons,
};
use crate::file::Format;
use crate::sat::{self, Search, Size, Statistics, Structures};

/// Answers questions about all models at once.
///
/// ```
/// use musaic::{Decider, Property};
///
/// let (possible, certain) = (Property::parse("AG EF p")?, Property::parse("AG AF p")?);
/// assert!(Decider::new().implies(&certain, &possible)?.answer());
///
/// let decision = Decider::new().smallest().implies(&possible, &certain)?;
/// assert!(!decision.answer());
/// let model = decision.model().unwrap();
/// assert_eq!(model.states().len(), 2);
/// assert!(model.check(&possible)?.holds() && !model.check(&certain)?.holds());
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Decider {
    structures: Option<Structures>,
    smallest: bool,
    finds_core: bool,
    explains: bool,
    keeps_certificate: bool,
    shows_statistics: bool,
    leaks: bool,
    pub(super) limits: Limits,
}

impl Decider {
    /// A decider without limits. A question with a path operator is about total structures, and any other
    /// allows dead ends.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets whether every state of a model must have a successor, whatever the question.
    #[must_use]
    pub fn total(self, total: bool) -> Self {
        let structures = if total { Structures::Total } else { Structures::WithDeadEnds };
        Self { structures: Some(structures), ..self }
    }

    /// Asks for models with the fewest states, or the best found within the limits.
    #[must_use]
    pub fn smallest(self) -> Self {
        Self { smallest: true, ..self }
    }

    /// Sets whether an unsatisfiable property gets a minimal set of conjuncts that conflict.
    ///
    /// ```
    /// let property = musaic::Property::parse("AG p & EF q & EF !p")?;
    /// let decision = musaic::Decider::new().core(true).sat(&property)?;
    /// assert!(decision.core().unwrap().iter().map(|it| it.title()).eq(["AG p", "EF !p"]));
    /// # Ok::<(), musaic::Error>(())
    /// ```
    #[must_use]
    pub fn core(self, finds_core: bool) -> Self {
        Self { finds_core, ..self }
    }

    /// Sets whether the report of a decision without a model says why there is none.
    ///
    /// ```
    /// use musaic::{Decider, Property, Report, Style};
    ///
    /// let decision = Decider::new().explain(true).sat(&Property::parse("AG p & EF !p")?)?;
    /// assert!(decision.report(&Style::text()).to_string().contains("a contradiction"));
    /// # Ok::<(), musaic::Error>(())
    /// ```
    #[must_use]
    pub fn explain(self, explains: bool) -> Self {
        Self { explains, ..self }
    }

    /// Sets whether a decision has a [`Certificate`]. A limit that ends the making of it is an error,
    /// after an [`Event::Provisional`] with the answer.
    #[must_use]
    pub fn keep_certificate(self, keeps_certificate: bool) -> Self {
        Self { keeps_certificate, ..self }
    }

    /// Sets whether the report of a decision shows the size of the search.
    #[must_use]
    pub fn statistics(self, shows_statistics: bool) -> Self {
        Self { shows_statistics, ..self }
    }

    /// Sets whether the memory of the last search is never freed. Freeing a large game takes
    /// seconds, which a process that is about to end can save.
    #[must_use]
    pub fn leak(self, leaks: bool) -> Self {
        Self { leaks, ..self }
    }

    /// Sets the limits of each question.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Whether the property has a model. If so, the decision holds one.
    ///
    /// ```
    /// let property = musaic::Property::parse("<send>done & [send]!done | <stop>done")?;
    /// let decision = musaic::Decider::new().sat(&property)?;
    /// let start = decision.model().unwrap().initial_states().next().unwrap();
    /// let step = start.transitions().next().unwrap();
    /// assert_eq!(step.action(), Some("stop"));
    /// assert!(step.target().propositions().eq(["done"]));
    /// # Ok::<(), musaic::Error>(())
    /// ```
    pub fn sat(&self, property: &Property) -> Result<Decision, Error> {
        self.decide(Question::Satisfiable(property), |_| Ok(()))
    }

    /// Whether the property holds in every model. If not, the decision holds one where it fails.
    pub fn valid(&self, property: &Property) -> Result<Decision, Error> {
        self.decide(Question::Valid(property), |_| Ok(()))
    }

    /// Whether `conclusion` holds wherever `premise` does. If not, the decision holds a model of
    /// the premise alone.
    pub fn implies(&self, premise: &Property, conclusion: &Property) -> Result<Decision, Error> {
        self.decide(Question::Implies(premise, conclusion), |_| Ok(()))
    }

    /// Whether the two hold in the same models. If not, the decision holds a model of just one.
    pub fn equiv(&self, left: &Property, right: &Property) -> Result<Decision, Error> {
        self.decide(Question::Equivalent(left, right), |_| Ok(()))
    }

    /// Answers any of the four questions, and tells of warnings and progress as [`Event`]s.
    ///
    /// ```
    /// use musaic::{Decider, Event, Property, Question};
    ///
    /// let (property, mut tiles) = (Property::parse("AG EF p & AG EF !p")?, None);
    /// let decision = Decider::new().decide(Question::Satisfiable(&property), |event| {
    ///     if let Event::Progress(so_far) = event {
    ///         tiles = so_far.count("tiles");
    ///     }
    ///     Ok(())
    /// })?;
    /// assert!(decision.answer() && tiles > Some(0));
    /// # Ok::<(), musaic::Error>(())
    /// ```
    pub fn decide(
        &self,
        question: Question,
        mut on: impl FnMut(Event<'static>) -> Result<(), Error>,
    ) -> Result<Decision, Error> {
        let (budget, properties) = (&self.limits.budget(), question.properties());
        properties.iter().try_for_each(|property| property.inner.refuse_regexes())?;
        let structures = self.structures_for(&properties);
        let keys = question.keys(structures);
        on(Event::Started(vec![OpenQuestion(keys.clone())]))?;
        if properties.iter().any(|it| it.inner.formula().format == Format::Ltl) {
            let notes = properties.iter().filter_map(|it| it.inner.note_on_boxes());
            notes.map(|it| Event::Diagnostic(Diagnostic(it))).try_for_each(&mut on)?;
        }
        let is_linear =
            structures == Structures::Total && is_about_words(question.kind(), &properties);
        let forms = Forms::new(&properties, is_linear, budget, &mut on)?;

        let (on, latest, refusal) = (RefCell::new(on), Cell::new(None), Cell::new(None));
        let observer = &|statistics: &Statistics| {
            latest.set(Some(*statistics));
            if !budget.is_stopped()
                && let Err(error) = on.borrow_mut()(Event::Progress(statistics.into()))
            {
                refusal.set(Some(error));
                budget.stop();
            }
        };
        let size = if self.smallest { Size::Smallest } else { Size::Small };
        let (refuted, is_refused) = (RefCell::default(), || refusal.take().map_or(Ok(()), Err));
        let search = Search { observer, ..Search::new(structures, size, budget) };
        let first = Search {
            frees_memory: !self.leaks,
            refuted: self.keeps_certificate.then_some(&refuted),
            ..search
        };
        let found = with_forms!(&forms, all => first.answer(question.about(all)));
        is_refused()?;

        let sat::Answer { answer, example, holds } = found?;
        let word = question.word(answer);
        let mut decision = Decision {
            is_linear,
            answer,
            word,
            keys,
            titles: properties.iter().map(|it| it.title()).collect(),
            structures,
            is_smallest: example.as_ref().is_some_and(|example| example.is_smallest),
            exhibit: example.map(|it| Exhibit {
                title: word.to_owned(),
                model: Model::new(it.model),
                claims: Vec::new(),
            }),
            holds,
            wants_smallest: self.smallest,
            statistics: latest.get(),
            shows_statistics: self.shows_statistics,
            core: None,
            arguments: Vec::new(),
            statement: question.statement(answer),
            certificate: None,
        };
        let announce =
            |decision: &Decision| on.borrow_mut()(Event::Provisional(Box::new(decision.clone())));
        if self.keeps_certificate {
            announce(&decision)?;
            let grounds = match decision.model() {
                Some(model) => Grounds::Model(&model.inner, decision.holds[0]),
                None => Grounds::NoModel(refuted.take()),
            };
            decision.certificate =
                Some(proof::certify(question, &forms, structures, grounds, budget)?);
        }
        if let Some(exhibit) = &mut decision.exhibit {
            let places = properties.iter().map(|it| it.inner.place());
            exhibit.claims = places.zip(forms.on_witness(budget)).collect();
            return Ok(decision);
        }
        if let (Question::Satisfiable(only), true) = (question, self.finds_core) {
            let conjuncts = only.conjuncts();
            decision.core = Some((conjuncts.clone(), false));
            announce(&decision)?;
            decision.core = unless_cut_short(reasons::core(&search, conjuncts, is_linear))?
                .ok()
                .or(decision.core);
            is_refused()?;
        }
        if self.explains {
            announce(&decision)?;
            let tiles = decision.statistics.map_or(0, |it| it.tiles);
            let arguments =
                reasons::arguments(&search, question, decision.core(), is_linear, tiles);
            is_refused()?;
            match unless_cut_short(arguments)? {
                Ok(arguments) => decision.arguments = arguments,
                Err(why) => {
                    let message =
                        format!("the answer has no explanation: {}", why.diagnostic().message());
                    on.borrow_mut()(Event::Diagnostic(Diagnostic::new(Severity::Note, message)))?;
                }
            }
        }
        Ok(decision)
    }

    /// What a certificate of a decision proves about these properties, in this order. No solver is used.
    /// The question and the kind of structure are the certificate's; after [`Decider::total`], one for the
    /// other kind has a flaw.
    ///
    /// ```
    /// use musaic::{Decider, Property};
    ///
    /// let [never, once] = ["G F p & F G !p", "G F p & F !p"].map(|it| Property::parse(it).unwrap());
    /// let decision = Decider::new().keep_certificate(true).sat(&never)?;
    /// let verify = |it| Decider::new().verify(decision.certificate().unwrap(), &[it], |_| Ok(()));
    /// assert_eq!(verify(never)?.holds(), Some(false));
    /// assert!(verify(once)?.flaw().is_some());
    /// # Ok::<(), musaic::Error>(())
    /// ```
    pub fn verify(
        &self,
        certificate: &Certificate,
        properties: &[Property],
        on: impl FnMut(Event<'static>) -> Result<(), Error>,
    ) -> Result<Verification, Error> {
        proof::verify(certificate, properties, self.structures, &self.limits.budget(), on)
    }

    pub(super) fn structures_for(&self, properties: &[&Property]) -> Structures {
        let usual = || Structures::usual_for(properties.iter().map(|it| &it.inner));
        self.structures.unwrap_or_else(usual)
    }
}

/// The verdict stands, whatever keeps its reasons from being found, unless that is a bug.
fn unless_cut_short<T>(reasons: Result<T, Error>) -> Result<Result<T, Error>, Error> {
    match reasons {
        Err(error) if error.kind() == ErrorKind::Bug => Err(error),
        other => Ok(other),
    }
}
