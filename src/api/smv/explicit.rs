//! The explicit engine: lists the reachable states, and hands them to the checker of models.

use std::sync::Arc;

use serde_json::json;

use super::engine::{Asked, EngineFinding, FEW_STATES, QuestionTurn, Reply, Started};
use crate::api::{Error, ErrorKind, Progress};
use crate::automaton::Query;
use crate::budget::{Budget, LimitError};
use crate::check::SolvedQuery;
use crate::diagnostic::{Diagnostic, counted};
use crate::explain::idle_subformulas;
use crate::model::State;
use crate::render::{self, cautions};
use crate::smv::{
    Distance, Exploration, ExploreError, ListingExtent, SmvRun, StateSpace, System, ValueError,
    explore,
};

/// How much is listed for what needs every state: a conversion, evidence, a proof, or `--states`.
pub const LISTING: ListingExtent =
    ListingExtent { most_states: 2_000_000, most_steps: 50_000_000, ..ListingExtent::CHECKING };

pub struct ExplicitEngine<'a> {
    pub space: StateSpace,
    depth: Option<usize>,
    pub limit: Option<LimitError>,
    pub effort_per_state: u64,
    budget: &'a Budget,
}

/// The report on a run that an engine has found to end in an error.
pub fn value_error(system: &Arc<System>, run: SmvRun) -> Error {
    match ValueError::at_end(system, run) {
        Some(error) => error.report(&way(system, &error.run, error.is_on_step)).into(),
        None => Error::new(ErrorKind::Bug, "the way to a value error does not replay"),
    }
}

/// A run in a few lines, for a diagnostic. With `goes_on`, the inputs of its last state count too.
pub fn way(system: &Arc<System>, run: &SmvRun, goes_on: bool) -> String {
    let Some(last) = run.last() else { return String::new() };
    let last_action = if goes_on { system.label(last) } else { String::new() };
    render::way(&StateSpace::of_run(system, run, false).model, &last_action)
}

impl<'a> ExplicitEngine<'a> {
    /// At a limit it keeps what it has found; see [`Started::cut_short`].
    pub fn start(
        system: &Arc<System>,
        extent: ListingExtent,
        budget: &'a Budget,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Self, Error> {
        let mut tell = |states, depth: Option<usize>| {
            let within = depth.map(|depth| format!(", all within {}", counted(depth, "step")));
            let words = counted(states, "state") + &within.unwrap_or_default();
            progress(Progress::new(
                words,
                &json!({ "engine": "explicit", "states": states, "depth": depth }),
            ));
        };
        let (found, limit) = match explore(system, extent, budget, &mut tell) {
            Ok(found) => (found, None),
            Err(ExploreError::Limit(limit, found)) => (*found, Some(limit)),
            Err(ExploreError::Value(run)) => return Err(value_error(system, run)),
        };
        let Exploration { space, depth, effort_per_state } = found;
        Ok(Self { space, depth, limit, effort_per_state, budget })
    }

    /// All reachable states, if they are within the extent.
    pub fn list(
        system: &Arc<System>,
        extent: ListingExtent,
        budget: &Budget,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<StateSpace, Error> {
        let engine = ExplicitEngine::start(system, extent, budget, progress)?;
        match engine.limit {
            None => Ok(engine.space),
            Some(LimitError::Size) => {
                let ListingExtent { most_states, most_steps, .. } = extent;
                let report = Diagnostic::error("the model is too large to list its states").help(format!(
                    "at most {most_states} states and {most_steps} transitions are listed; verdicts and \
                     traces need no list"
                ));
                Err(Error::from(LimitError::Size).worded(report))
            }
            Some(limit) => Err(limit.into()),
        }
    }

    pub fn complete(&self) -> Result<&StateSpace, Error> {
        self.limit.map_or(Ok(&self.space), |limit| Err(limit.into()))
    }
}

/// Hands over the failure of an invariant, which this run shows.
pub fn refute(
    system: &Arc<System>,
    run: &SmvRun,
    query: &Query,
    then: &mut dyn FnMut(Reply) -> Result<(), Error>,
) -> Result<(), Error> {
    let space = StateSpace::of_run(system, run, false);
    let unrefuted = || Error::new(ErrorKind::Bug, "a counterexample does not refute its invariant");
    refute_within(&space, query, then)?.then_some(()).ok_or_else(unrefuted)
}

/// Hands over the failure of a property of all paths, if this part of the model shows one.
pub fn refute_within(
    part: &StateSpace,
    query: &Query,
    then: &mut dyn FnMut(Reply) -> Result<(), Error>,
) -> Result<bool, Error> {
    let solved = SolvedQuery::new(query, &part.model, &Budget::unlimited())?;
    let Some(start) = solved.initial_with(Some(false)).next() else { return Ok(false) };
    let (initial, shown) =
        (vec![(part.valuation(start, None), Some(false))], Some((part, &solved)));
    then(Reply::Finding(EngineFinding { holds: false, initial, warnings: Vec::new(), shown }))?;
    Ok(true)
}

impl Started for ExplicitEngine<'_> {
    fn reachable_count(&self) -> Result<String, Error> {
        Ok(self.complete()?.model.state_count().to_string())
    }

    fn initial_count(&self) -> Result<String, Error> {
        Ok(self.space.model.initial().len().to_string())
    }

    fn depth(&self) -> Result<Option<u64>, Error> {
        self.complete().map(|_| Some(self.depth.unwrap_or(0) as u64))
    }

    fn dead_end(&self, _: bool) -> Result<Option<SmvRun>, Error> {
        Ok(self.complete()?.first_dead_end().map(|state| self.space.run_to(state)))
    }

    fn solve(
        &self,
        asked: &Asked,
        then: &mut dyn FnMut(Reply) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.limit.is_some()
            && let Some(run) = asked.invariant.and_then(|it| self.space.violation(it))
        {
            return refute(self.space.system(), &run, asked.query, then);
        }
        let (space, budget) = (self.complete()?, self.budget);
        let solved = SolvedQuery::new(asked.query, &space.model, budget)?;
        let holds = solved.holds();
        then(Reply::Verdict(holds))?;
        let few = |answer| {
            let states = solved.initial_with(answer).take(FEW_STATES);
            states.map(move |state| (space.valuation(state, None), answer))
        };
        let initial = Vec::from_iter([Some(false), Some(true), None].into_iter().flat_map(few));
        let warnings = if initial.iter().all(|(_, answer)| answer.is_none()) {
            Vec::new()
        } else if asked.tests_vacuity {
            let idle =
                idle_subformulas(asked.setting, asked.property, &space.model, holds, budget)?;
            idle.into_iter().map(|place| cautions::idle(place, holds)).collect()
        } else {
            Vec::from_iter(cautions::on_vacuity(&solved, budget)?)
        };
        then(Reply::Finding(EngineFinding {
            holds,
            initial,
            warnings,
            shown: Some((space, &solved)),
        }))
    }

    fn distance(
        &self,
        _: QuestionTurn,
        longest: bool,
        ends: [&Query; 2],
    ) -> Result<Option<Distance>, Error> {
        let model = &self.complete()?.model;
        let [from, to] = ends.map(|query| SolvedQuery::new(query, model, self.budget));
        let (from, to) = (from?, to?);
        let kind = |state: State| Some((from.at(state)?, to.at(state)?));
        Ok(Some(Distance::in_model(model, longest, kind, self.budget)?))
    }

    fn work(&self, _: usize) -> Progress {
        let (states, transitions) =
            (self.space.model.state_count(), self.space.model.transition_count());
        let words = format!(
            "explicit engine, {}, {}",
            counted(states, "state"),
            counted(transitions, "transition")
        );
        let counts = json!({ "engine": "explicit", "method": "listing", "states": states, "transitions": transitions, "depth": self.depth });
        Progress::new(words, &counts)
    }

    fn listed(&self) -> Option<&StateSpace> {
        self.complete().ok()
    }

    fn cut_short(&self) -> Option<Error> {
        self.limit.or_else(|| self.budget.check().err()).map(Error::from)
    }

    fn extent(&self, _: usize, is_invariant: bool) -> (String, Option<u64>) {
        let listed = format!("{} listed", counted(self.space.model.state_count(), "state"));
        (listed, self.depth.filter(|_| is_invariant && self.limit.is_some()).map(|it| it as u64))
    }
}
