//! What needs every reachable state, whichever engine gave the verdicts: the states that satisfy a
//! property, certificates, and evidence. They are listed once, when first needed, up to a stated size.

use std::cell::OnceCell;

use super::explicit::{ExplicitEngine, LISTING};
use super::model::Specification;
use super::questions::{Questions, SmvTask, Wanted};
use crate::api::check::{Checker, Handler};
use crate::api::model_output::Exhibit;
use crate::api::{
    Certificate, Diagnostic, Error, Event, Model, OpenQuestion, Property, Severity, Summary,
    Verification,
};
use crate::automaton::Query;
use crate::budget::Budget;
use crate::check::SolvedQuery;
use crate::model::{self, Values};
use crate::render::Palette;
use crate::smv::StateSpace;

pub struct Listing<'a> {
    questions: &'a Questions,
    /// The engine's own list, if it is within the size.
    given: Option<&'a StateSpace>,
    made: OnceCell<Result<StateSpace, Error>>,
    budget: &'a Budget,
}

impl<'a> Listing<'a> {
    pub fn new(
        questions: &'a Questions,
        given: Option<&'a StateSpace>,
        budget: &'a Budget,
    ) -> Self {
        let given = given.filter(|it| it.model.state_count() <= LISTING.most_states);
        Self { questions, given, made: OnceCell::new(), budget }
    }

    fn space(&self) -> Result<&StateSpace, Error> {
        let list =
            || ExplicitEngine::list(&self.questions.system, LISTING, self.budget, &mut |_| {});
        self.given.map_or_else(|| self.made.get_or_init(list).as_ref().map_err(Error::clone), Ok)
    }

    /// The states, unless there are too many.
    fn within_size(&self) -> Result<Option<&StateSpace>, Error> {
        match self.space() {
            Err(error) if error.limit() == Some("size") => Ok(None),
            result => result.map(Some),
        }
    }

    /// The states that satisfy a property, and how many there are in all.
    pub fn satisfying(&self, query: &Query) -> Result<Option<(Vec<Values<'_>>, usize)>, Error> {
        let Some(StateSpace { model, .. }) = self.within_size()? else { return Ok(None) };
        let (solved, valuations) =
            (SolvedQuery::new(query, model, self.budget)?, model.valuations());
        let states =
            solved.satisfying().filter_map(|state| Some(valuations?.values(state.index())));
        Ok(Some((states.collect(), model.state_count())))
    }

    /// The tasks that get a verdict, with their queries.
    fn queries(&self, space: &StateSpace) -> Result<Vec<(&'a SmvTask, Query)>, Error> {
        let tasks = self.questions.tasks.iter().filter_map(|task| Some((task, task.property()?)));
        let query = |(task, property): (&'a SmvTask, _)| {
            let setting = self.questions.setting(
                task.paths,
                || Ok(space.first_dead_end().is_some()),
                self.budget,
            )?;
            Ok((task, setting.query(property, self.budget)?))
        };
        tasks.map(query).collect()
    }

    /// Adds the certificate and the evidence that the checker wants, after the verdicts. Where the
    /// model is too large, the states that are `explained` serve as evidence.
    pub fn finish<'c>(
        &self,
        checker: &Checker<'c>,
        summary: &mut Summary<'c>,
        explained: Option<model::Model>,
        on: Handler<'_, 'c>,
    ) -> Result<(), Error> {
        let (title, budget) = (Palette::PLAIN.answer(summary.holds), self.budget);
        if checker.lists_states || checker.keeps_certificate {
            on(Event::Started(vec![OpenQuestion::default()]))?;
            self.space()?;
            on(Event::Started(Vec::new()))?;
        }
        if !checker.keeps_certificate && !checker.keeps_evidence {
            return Ok(());
        }
        let Some(space) = self.within_size()? else {
            let message = "the model is too large for evidence, so this has only the states of the explanation";
            on(Event::Diagnostic(Diagnostic::new(Severity::Note, message)))?;
            let exhibit = |model| Exhibit { title, model: Model::new(model), claims: Vec::new() };
            summary.evidence = explained.map(exhibit);
            return Ok(());
        };
        let queries = self.queries(space)?;
        let solved = queries.iter().map(|(_, query)| SolvedQuery::new(query, &space.model, budget));
        let solved: Vec<_> = solved.collect::<Result<_, _>>()?;
        if checker.keeps_certificate {
            let proofs = solved.iter().map(|it| it.proof(budget)).collect::<Result<_, _>>()?;
            summary.certificate = Some(Certificate::new(&space.model, &checker.fair, proofs));
        }
        if checker.keeps_evidence && !solved.is_empty() && !space.model.initial().is_empty() {
            let (evidence, proved) = SolvedQuery::evidence(&solved, budget)?;
            let claims =
                proved.iter().map(|it| (it.query.place.clone(), it.query.automaton.clone()));
            summary.evidence =
                Some(Exhibit { title, model: Model::new(evidence), claims: claims.collect() });
            summary.listed = Some(Model::new(space.model.clone()));
        }
        Ok(())
    }
}

impl<'a> Checker<'a> {
    /// As [`Checker::verify_all`], for specifications of its [`SmvModel`](crate::SmvModel). They
    /// must be those that the certificate was made for. `COMPUTE` and PSL are passed over.
    pub fn verify_answers(
        &self,
        certificate: &Certificate,
        specifications: &[Specification],
        mut on: impl FnMut(Event<'a>) -> Result<(), Error>,
    ) -> Result<Vec<Verification>, Error> {
        let checker = self.under_fairness_of(certificate, &mut on)?;
        checker.verify_wanted(certificate, Wanted::Specifications(specifications), &mut on)
    }

    pub(in crate::api) fn verify_smv(
        &self,
        certificate: &Certificate,
        properties: &[Property],
        on: Handler<'_, 'a>,
    ) -> Result<Vec<Verification>, Error> {
        self.verify_wanted(certificate, Wanted::Properties(properties), on)
    }

    fn verify_wanted(
        &self,
        certificate: &Certificate,
        wanted: Wanted,
        on: Handler<'_, 'a>,
    ) -> Result<Vec<Verification>, Error> {
        let (questions, budget) =
            (Questions::new(self.smv_model()?, wanted, &self.fair, true)?, self.limits.budget());
        let proved = questions.tasks.iter().filter(|task| task.property().is_some());
        on(Event::Started(proved.map(|task| OpenQuestion(task.keys.clone())).collect()))?;
        let listing = Listing::new(&questions, None, &budget);
        let space = listing.space()?;
        let queries = listing.queries(space)?;
        let claims =
            queries.iter().map(|(task, query)| (task.title.clone(), task.keys.clone(), query));
        self.verifications(certificate, &space.model, claims.collect(), &budget)
    }
}
