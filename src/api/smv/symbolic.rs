//! The symbolic engine: solves the game on diagrams, and walks a few states out of it to show why.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::json;

use super::engine::{Asked, EngineFinding, FEW_STATES, QuestionTurn, Reply, Started};
use super::explicit::{refute, value_error};
use super::monitor::{Monitor, states};
use crate::api::{Error, Progress};
use crate::automaton::Query;
use crate::budget::LimitError;
use crate::check::SolvedQuery;
use crate::diagnostic::{Diagnostic, counted};
use crate::explain::{idle_subformulas_by, vacuities};
use crate::render::cautions;
use crate::smv::{Distance, SmvCondition, SmvRun, StateSpace, System};
use crate::symbolic::{self, EngineActivity, Observer, SymbolicQuery};

/// What nobody has asked for may cost as many steps as the answers have, and at least these.
const STEPS_FOR_SHORTCUT: u64 = 300_000;
const STEPS_FOR_REMARK: u64 = 3_000_000;
const STEPS_FOR_DEAD_ENDS: u64 = 20_000_000;
/// Past these, any way to a dead end will do.
const STEPS_FOR_SHORTEST: u64 = 100_000;
const STEPS_FOR_DEPTH: u64 = 30_000_000;

/// The work on one question.
#[derive(Clone, Default)]
struct Account {
    steps: u64,
    /// The one that gave the verdict, or else the latest.
    method: &'static str,
    is_decided: bool,
    /// No counterexample has so many steps or fewer.
    cleared: Option<u64>,
}

pub struct SymbolicEngine<'a> {
    engine: symbolic::DiagramChecker<'a>,
    system: &'a Arc<System>,
    monitor: &'a Monitor<'a>,
    accounts: RefCell<FxHashMap<usize, Account>>,
    /// The steps of all answers.
    answering: Cell<u64>,
}

impl<'a> SymbolicEngine<'a> {
    /// The `observer` passes all that it hears on to the monitor.
    pub fn start(
        system: &'a Arc<System>,
        monitor: &'a Monitor<'a>,
        observer: &'a dyn Observer,
    ) -> Result<Self, Error> {
        let engine = symbolic::DiagramChecker::new(system, observer)?;
        if let Some(run) = engine.value_error()? {
            return Err(value_error(system, run));
        }
        let (accounts, answering) = Default::default();
        Ok(Self { engine, system, monitor, accounts, answering })
    }

    /// Whether it has given the question's verdict.
    pub fn has_decided(&self, question: usize) -> bool {
        self.account(question, |it| it.is_decided)
    }

    fn account<T>(&self, question: usize, change: impl FnOnce(&mut Account) -> T) -> T {
        change(self.accounts.borrow_mut().entry(question).or_default())
    }

    /// Runs a search until the turn ends, at the question's expense.
    fn during<T>(
        &self,
        turn: QuestionTurn,
        search: impl FnOnce() -> Result<T, LimitError>,
    ) -> Result<Option<T>, LimitError> {
        let before = self.engine.work().steps;
        let result = self.engine.within(turn.steps, search);
        let steps = self.engine.work().steps - before;
        self.answering.set(self.answering.get() + steps);
        self.account(turn.question, |account| {
            account.steps += steps;
            if !account.is_decided && (steps > 0 || matches!(result, Ok(Some(_)))) {
                account.method = self.monitor.activity.get().name();
            }
            account.is_decided |= matches!(result, Ok(Some(_)));
        });
        result
    }

    /// Runs a search that nobody has asked for.
    fn aside<T>(
        &self,
        least_steps: u64,
        search: impl FnOnce() -> Result<T, LimitError>,
    ) -> Result<Option<T>, LimitError> {
        self.engine.within(least_steps.max(self.answering.get()), search)
    }

    fn on_vacuity(&self, asked: &Asked, solved: &SymbolicQuery) -> Result<Vec<Diagnostic>, Error> {
        let (engine, holds) = (&self.engine, solved.holds());
        self.monitor.begin(EngineActivity::TestingVacuity);
        if asked.tests_vacuity {
            let (accepts, budget) =
                (&|automaton: &_| engine.accepts(automaton), self.monitor.budget);
            let idle = idle_subformulas_by(asked.setting, asked.property, accepts, holds, budget)?;
            return Ok(idle.into_iter().map(|place| cautions::idle(place, holds)).collect());
        } else if !holds {
            return Ok(Vec::new());
        }
        Ok(match self.aside(STEPS_FOR_REMARK, || vacuities(solved))? {
            Some(found) if found.is_empty() => Vec::new(),
            Some(found) => vec![cautions::vacuous(&found, asked.query.unfair.is_some())],
            None => vec![vacuity_untested(asked)],
        })
    }

    /// Tells whether the turn is over. It is not if the invariant holds, and its game is still needed.
    fn solve_invariant(
        &self,
        asked: &Asked,
        invariant: &SmvCondition,
        then: &mut dyn FnMut(Reply) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let (engine, turn) = (&self.engine, asked.turn);
        self.monitor.cleared.set(None);
        let is_violated = self.during(turn, || engine.is_violated(invariant));
        self.account(turn.question, |it| it.cleared = it.cleared.max(self.monitor.cleared.get()));
        let Some(is_violated) = is_violated? else { return Ok(true) };
        then(Reply::Verdict(!is_violated))?;
        if is_violated {
            if let Some(run) = self.during(turn, || engine.violation(invariant))? {
                refute(self.system, &run.expect("it is violated"), asked.query, then)?;
            }
        } else if asked.explains || asked.tests_vacuity {
            return Ok(false);
        } else if let Some(initial) = self.during(turn, || engine.initial_states(FEW_STATES))? {
            let initial = initial.into_iter().map(|it| (it, Some(true))).collect();
            then(Reply::Finding(EngineFinding {
                holds: true,
                initial,
                warnings: Vec::new(),
                shown: None,
            }))?;
        }
        Ok(true)
    }

    fn solve_game(
        &self,
        asked: &Asked,
        then: &mut dyn FnMut(Reply) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (engine, Asked { query, turn, .. }) = (&self.engine, *asked);
        let Some(solution) = self.during(turn, || engine.check(query))? else { return Ok(()) };
        let holds = solution.holds();
        then(Reply::Verdict(holds))?;
        let list = || {
            let mut initial = Vec::new();
            for answer in [Some(false), Some(true), None] {
                let states = solution.initial_with(answer, FEW_STATES)?;
                initial.extend(states.into_iter().map(|it| (it, answer)));
            }
            Ok(initial)
        };
        let Some(initial) = self.during(turn, list)? else { return Ok(()) };
        let shows = || if asked.explains || !holds { solution.fragment() } else { Ok(None) };
        let Some(fragment) = self.during(turn, shows)? else { return Ok(()) };
        let counts = initial.iter().any(|(_, answer)| answer.is_some());
        let warnings = if counts { self.on_vacuity(asked, &solution)? } else { Vec::new() };
        let Some(fragment) = fragment else {
            return then(Reply::Finding(EngineFinding { holds, initial, warnings, shown: None }));
        };
        let mut limit = Ok(());
        let is_dead_end = |state: &_| {
            engine.is_dead_end(state).unwrap_or_else(|it| {
                limit = Err(it);
                false
            })
        };
        let space =
            StateSpace::of_steps(self.system, &fragment.states, &[0], &fragment.steps, is_dead_end);
        limit?;
        let solved =
            SolvedQuery { query, acceptance: fragment.acceptance(&query.automaton, &space.model) };
        then(Reply::Finding(EngineFinding {
            holds,
            initial,
            warnings,
            shown: Some((&space, &solved)),
        }))
    }
}

pub fn vacuity_untested(asked: &Asked) -> Diagnostic {
    Diagnostic::note("the test for vacuity was not completed")
        .at(
            asked.query.place.clone(),
            "this holds, but perhaps for want of a case that it speaks of",
        )
        .help("`--vacuity` makes the full test, however long it takes")
}

impl Started for SymbolicEngine<'_> {
    fn reachable_count(&self) -> Result<String, Error> {
        Ok(self.engine.reachable_count()?)
    }

    fn initial_count(&self) -> Result<String, Error> {
        Ok(self.engine.initial_count()?)
    }

    fn initial_count_if_cheap(&self) -> Result<Option<String>, Error> {
        Ok(self.aside(STEPS_FOR_REMARK, || self.engine.initial_count())?)
    }

    fn depth(&self) -> Result<Option<u64>, Error> {
        Ok(self.engine.within(STEPS_FOR_DEPTH, || self.engine.depth())?)
    }

    fn dead_end(&self, warning: bool) -> Result<Option<SmvRun>, Error> {
        let search = || self.engine.dead_end(STEPS_FOR_SHORTEST);
        if !warning {
            return Ok(search()?);
        }
        Ok(self.aside(STEPS_FOR_DEAD_ENDS, search)?.unwrap_or(Some(SmvRun::new())))
    }

    fn has_dead_end(&self, warning: bool) -> Result<Option<bool>, Error> {
        let steps = if warning { STEPS_FOR_DEAD_ENDS } else { STEPS_FOR_SHORTCUT };
        Ok(self.aside(steps, || self.engine.has_dead_end())?)
    }

    fn solve(
        &self,
        asked: &Asked,
        then: &mut dyn FnMut(Reply) -> Result<(), Error>,
    ) -> Result<(), Error> {
        match asked.invariant {
            Some(invariant) if self.solve_invariant(asked, invariant, then)? => Ok(()),
            _ => self.solve_game(asked, then),
        }
    }

    fn distance(
        &self,
        turn: QuestionTurn,
        longest: bool,
        [from, to]: [&Query; 2],
    ) -> Result<Option<Distance>, Error> {
        Ok(self.during(turn, || self.engine.distance(longest, from, to))?)
    }

    fn work(&self, question: usize) -> Progress {
        let Account { steps, method, is_decided, .. } = self.account(question, |it| it.clone());
        let (work, reached) = (self.engine.work(), self.monitor.reached.borrow().to_string());
        let words = format!(
            "symbolic engine, {} {method}: {}, of {} in all; {}; at most {}",
            if is_decided { "by" } else { "in" },
            counted(steps as usize, "step"),
            work.steps,
            states(&reached),
            counted(work.peak_nodes, "node")
        );
        let counts = json!({
            "engine": "symbolic",
            "method": method,
            "own_steps": steps,
            "steps": work.steps,
            "reached": reached,
            "peak_nodes": work.peak_nodes,
            "collections": work.collections,
            "siftings": work.siftings,
        });
        Progress::new(words, &counts)
    }

    fn cut_short(&self) -> Option<Error> {
        self.engine.limit().or_else(|| self.monitor.budget.check().err()).map(Error::from)
    }

    fn extent(&self, question: usize, _: bool) -> (String, Option<u64>) {
        let Account { method, cleared, .. } = self.account(question, |it| it.clone());
        let reached = states(&self.monitor.reached.borrow().to_string());
        (if method.is_empty() { reached } else { format!("{reached}, in {method}") }, cleared)
    }
}
