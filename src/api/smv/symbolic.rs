//! The symbolic engine: solves the game on diagrams, and walks a few states out of it to show why.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use serde_json::json;

use super::engine::{Asked, FEW_STATES, Finding, Started};
use super::explicit::{ExplicitEngine, refute, value_error};
use crate::api::{Error, Progress};
use crate::automaton::Query;
use crate::budget::{Budget, LimitError};
use crate::check::SolvedQuery;
use crate::diagnostic::{Diagnostic, counted};
use crate::explain::{idle_subformulas_by, vacuities};
use crate::render::cautions;
use crate::smv::{Distance, Extent, Run, StateSpace, System};
use crate::symbolic::{self, SymbolicQuery};

/// How many steps an answer may take that can be done without.
const STEPS_FOR_EXTRAS: u64 = 30_000_000;
/// A trace that takes more steps is long, and is better found among listed states, if they are few.
const STEPS_FOR_TRACE: u64 = 3_000_000;
/// Listing a state costs about so many steps, so with fewer states a trace gets fewer.
const STEPS_PER_STATE: u64 = 5;
const MOST_STATES_FOR_TRACE: u64 = 20_000_000;

pub struct SymbolicEngine<'a> {
    engine: symbolic::Engine<'a>,
    system: &'a Arc<System>,
    budget: &'a Budget,
    /// Whether the explicit engine may help out.
    may_list: bool,
    explicit: OnceCell<Option<ExplicitEngine<'a>>>,
    /// Up to which distance the invariant that a limit has left open is known to hold.
    cleared: Cell<Option<u64>>,
}

impl<'a> SymbolicEngine<'a> {
    pub fn start(
        system: &'a Arc<System>,
        may_list: bool,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let engine = symbolic::Engine::new(system, budget)?;
        match engine.value_error()? {
            Some(run) => Err(value_error(system, run)),
            None => Ok(Self {
                engine,
                system,
                budget,
                may_list,
                explicit: OnceCell::new(),
                cleared: Cell::default(),
            }),
        }
    }

    /// The explicit engine, if the model is small enough for it.
    fn explicit(&self) -> Result<Option<&ExplicitEngine<'a>>, Error> {
        if self.explicit.get().is_none() {
            let count = self.engine.within(STEPS_FOR_TRACE, || self.engine.reachable_count())?;
            let count = count
                .and_then(|it| it.parse::<u64>().ok())
                .filter(|&it| it <= MOST_STATES_FOR_TRACE);
            let extent =
                Extent { most_steps: 2 * MOST_STATES_FOR_TRACE as usize, ..Extent::CHECKING };
            let started =
                count.map(|_| ExplicitEngine::start(self.system, extent, self.budget, &mut |_| {}));
            let started = started.transpose()?.filter(|it| it.cut_short().is_none());
            self.explicit.get_or_init(|| started);
        }
        Ok(self.explicit.get().and_then(Option::as_ref))
    }

    fn on_vacuity(&self, asked: &Asked, solved: &SymbolicQuery) -> Result<Vec<Diagnostic>, Error> {
        let (engine, holds) = (&self.engine, solved.holds());
        if asked.tests_vacuity {
            let accepts = &|automaton: &_| engine.accepts(automaton);
            let idle =
                idle_subformulas_by(asked.setting, asked.property, accepts, holds, self.budget)?;
            return Ok(idle.into_iter().map(|place| cautions::idle(place, holds)).collect());
        }
        // Nobody has asked for it, so it may cost no more than the answers have.
        let steps = STEPS_FOR_TRACE.max(engine.work().steps);
        let found = if holds { engine.within(steps, || vacuities(solved))? } else { None };
        let warning = |found: Vec<_>| cautions::vacuous(&found, asked.query.unfair.is_some());
        Ok(Vec::from_iter(found.filter(|found| !found.is_empty()).map(warning)))
    }

    /// The result of a search for a trace, or `None` if the explicit engine is to make it instead.
    fn trace<T>(&self, search: impl Fn() -> Result<T, LimitError>) -> Result<Option<T>, Error> {
        if self.may_list {
            let states = self.engine.reached_count().parse().unwrap_or(u64::MAX);
            let steps = states.saturating_mul(STEPS_PER_STATE);
            let steps = steps.clamp(STEPS_FOR_TRACE / 10, STEPS_FOR_TRACE);
            let found = self.engine.within(steps, &search)?;
            if found.is_some() || self.explicit()?.is_some() {
                return Ok(found);
            }
        }
        Ok(Some(search()?))
    }
}

impl Started for SymbolicEngine<'_> {
    fn reachable_count(&self) -> Result<String, Error> {
        Ok(self.engine.reachable_count()?)
    }

    fn initial_count(&self) -> Result<String, Error> {
        Ok(self.engine.initial_count()?)
    }

    fn depth(&self) -> Result<Option<u64>, Error> {
        Ok(self.engine.within(STEPS_FOR_EXTRAS, || self.engine.depth())?)
    }

    fn dead_end(&self) -> Result<Option<Run>, Error> {
        Ok(self.engine.dead_end()?)
    }

    fn dead_end_if_cheap(&self) -> Result<Option<Option<Run>>, Error> {
        Ok(self.engine.within(STEPS_FOR_EXTRAS, || self.engine.dead_end())?)
    }

    fn solve(
        &self,
        asked: &Asked,
        then: &mut dyn FnMut(Finding) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (engine, query) = (&self.engine, asked.query);
        self.cleared.set(None);
        let explicitly = |then| self.explicit()?.expect("it was chosen").solve(asked, then);
        if self.explicit.get().is_some_and(Option::is_some) {
            return explicitly(then);
        }
        if let Some(invariant) = asked.invariant {
            let found = self.trace(|| engine.violation(invariant));
            self.cleared.set(engine.cleared());
            match found? {
                None => return explicitly(then),
                Some(Some(run)) => return refute(self.system, &run, query, then),
                Some(None) if asked.explains || asked.tests_vacuity => {}
                Some(None) => {
                    let initial =
                        engine.initial_states(FEW_STATES)?.into_iter().map(|it| (it, Some(true)));
                    return then(Finding {
                        holds: true,
                        initial: initial.collect(),
                        warnings: Vec::new(),
                        shown: None,
                    });
                }
            }
        }
        let solution = engine.check(query)?;
        let (holds, mut initial) = (solution.holds(), Vec::new());
        for answer in [Some(false), Some(true), None] {
            initial.extend(
                solution.initial_with(answer, FEW_STATES)?.into_iter().map(|it| (it, answer)),
            );
        }
        let counts = initial.iter().any(|(_, answer)| answer.is_some());
        let warnings = if counts { self.on_vacuity(asked, &solution)? } else { Vec::new() };
        let fragment =
            if asked.explains || !holds { self.trace(|| solution.fragment())? } else { Some(None) };
        let Some(fragment) = fragment else { return explicitly(then) };
        let Some(fragment) = fragment else {
            return then(Finding { holds, initial, warnings, shown: None });
        };
        let is_dead_end = |state: &_| engine.is_dead_end(state).unwrap_or(false);
        let space =
            StateSpace::of_steps(self.system, &fragment.states, &[0], &fragment.steps, is_dead_end);
        let solved =
            SolvedQuery { query, acceptance: fragment.acceptance(&query.automaton, &space.model) };
        then(Finding { holds, initial, warnings, shown: Some((&space, &solved)) })
    }

    fn distance(&self, longest: bool, from: &Query, to: &Query) -> Result<Distance, Error> {
        Ok(self.engine.distance(longest, from, to)?)
    }

    fn work(&self) -> Progress {
        let (work, reached) = (self.engine.work(), self.engine.reached_count());
        let words = format!(
            "symbolic engine, {reached} states reached, {}, at most {}",
            counted(work.steps as usize, "step"),
            counted(work.peak_nodes, "node")
        );
        let counts = json!({
            "engine": "symbolic",
            "reached": reached,
            "steps": work.steps,
            "peak_nodes": work.peak_nodes,
            "collections": work.collections,
            "siftings": work.siftings,
        });
        Progress::new(words, &counts)
    }

    fn cut_short(&self) -> Option<(Error, Option<usize>)> {
        Some((self.engine.limit()?.into(), self.cleared.get().map(|depth| depth as usize)))
    }

    fn listed(&self) -> Option<&StateSpace> {
        self.explicit.get()?.as_ref()?.listed()
    }
}
