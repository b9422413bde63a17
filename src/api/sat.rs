//! Satisfiability, validity, implication and equivalence.

use std::cell::{Cell, RefCell};

use super::model_output::Exhibit;
use super::{
    Automaton, Decision, Diagnostic, Error, ErrorKind, Event, Limits, Model, OpenQuestion,
    Property, Question,
};
use crate::sat::{self, Linear, Search, Size, Statistics, Structures};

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
        let inner: Vec<_> = properties.iter().map(|it| it.inner.clone()).collect();
        let is_linear = structures == Structures::Total && posed(question, &inner).is_about_words();
        let (mut automata, mut linear) = (Vec::new(), Vec::new());
        for (number, property) in properties.iter().enumerate() {
            let diagnostics = if is_linear {
                let (translated, notes) = Linear::new(&property.inner, number, budget)?;
                linear.push(translated);
                Diagnostic::cautions(notes)
            } else {
                let automaton = Automaton::translate(property, budget)?;
                let diagnostics = automaton.diagnostics().to_vec();
                automata.push(automaton.inner);
                diagnostics
            };
            diagnostics.into_iter().map(Event::Diagnostic).try_for_each(&mut on)?;
        }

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
        let search =
            Search { observer, frees_memory: !self.leaks, ..Search::new(structures, size, budget) };
        let found = match is_linear {
            true => search.answer(posed(question, &linear)),
            false => search.answer(posed(question, &automata)),
        };
        let is_refused = || refusal.take().map_or(Ok(()), Err);
        is_refused()?;

        let sat::Answer { answer, example, holds } = found?;
        let (word, places) = (question.word(answer), properties.iter().map(|it| it.inner.place()));
        if is_linear && example.is_some() {
            // The page of a witness does without its panels if they would cost too much.
            let on_lassos = linear.iter().map(|it| it.on_lassos(budget).ok().flatten());
            automata = on_lassos.collect::<Option<_>>().unwrap_or_default();
        }
        let mut decision = Decision {
            is_linear,
            answer,
            word,
            keys,
            titles: properties.iter().map(|it| it.title()).collect(),
            structures,
            is_smallest: example.as_ref().is_some_and(|example| example.is_smallest),
            exhibit: example.map(|example| Exhibit {
                title: word.to_owned(),
                model: Model::new(example.model),
                claims: places.zip(automata).collect(),
            }),
            holds,
            wants_smallest: self.smallest,
            statistics: latest.get(),
            shows_statistics: self.shows_statistics,
            core: None,
        };
        if let (Question::Satisfiable(only), true, false) = (question, self.finds_core, answer) {
            let conjuncts = only.conjuncts();
            decision.core = Some((conjuncts.clone(), false));
            on.borrow_mut()(Event::Provisional(Box::new(decision.clone())))?;
            match find_core(&search, &conjuncts, is_linear) {
                Ok(core) => decision.core = Some(core),
                Err(error) if error.kind() == ErrorKind::Bug => return Err(error),
                // The verdict stands, whatever keeps the conjuncts from being tried one by one.
                Err(_) => {}
            }
            is_refused()?;
        }
        Ok(decision)
    }

    pub(super) fn structures_for(&self, properties: &[&Property]) -> Structures {
        let usual = || Structures::usual_for(properties.iter().map(|it| &it.inner));
        self.structures.unwrap_or_else(usual)
    }
}

/// The question, about other forms of its properties.
fn posed<'a, T>(question: Question, forms: &'a [T]) -> sat::Question<'a, T> {
    match question {
        Question::Satisfiable(_) => sat::Question::Satisfiable(&forms[0]),
        Question::Valid(_) => sat::Question::Valid(&forms[0]),
        Question::Implies(..) => sat::Question::Implies(&forms[0], &forms[1]),
        Question::Equivalent(..) => sat::Question::Equivalent(&forms[0], &forms[1]),
    }
}

/// The conjuncts that conflict, and whether that set is proved minimal.
fn find_core(
    search: &Search,
    conjuncts: &[Property],
    is_linear: bool,
) -> Result<(Vec<Property>, bool), Error> {
    let automata = conjuncts.iter().enumerate().map(|(number, it)| {
        search.budget.check()?;
        Ok(match is_linear {
            true => Linear::new(&it.inner, number, search.budget)?.0.automaton().clone(),
            false => Automaton::translate(it, search.budget)?.inner,
        })
    });
    let conflict = search.conflict(&automata.collect::<Result<Vec<_>, Error>>()?)?;
    let chosen = conflict.conjuncts.iter().map(|&index| conjuncts[index].clone());
    Ok((chosen.collect(), conflict.is_minimal))
}
