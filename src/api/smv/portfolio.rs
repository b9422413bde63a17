//! The automatic engine: diagrams, until listing or a SAT search has overtaken them.
//!
//! Listed states answer all later questions. A SAT search answers just its own, and what it refutes is
//! checked again on the states of its counterexample.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::json;

use super::engine::{Asked, EngineFinding, QuestionTurn, Reply, Started};
use super::explicit::refute_within;
use super::race::{Race, STRETCH, Sprinter};
use super::relay::relay;
use super::symbolic::{SymbolicEngine, vacuity_untested};
use crate::api::{Error, Progress};
use crate::automaton::{Operator, Query};
use crate::diagnostic::{Diagnostic, counted};
use crate::explain::Vacuity;
use crate::render::cautions;
use crate::smv::{Distance, SmvRun, StateSpace, System};
use crate::symbolic::{Response, Ruling, SafetyProver};

/// The steps that diagrams have for a question alone, until SAT has won one.
const HEAD_START: u64 = 1_000_000;
/// The steps of SAT that take as long as a stretch on diagrams.
const EVEN_PACE: u64 = 2 * STRETCH;
/// What the search for a premise that never holds may cost, beside as much as the proof did.
const STEPS_FOR_VACUITY: u64 = 3_000_000;

/// The SAT search for one question.
struct Contender<'a> {
    claim: Response,
    /// `None` once it is over.
    prover: Option<SafetyProver<'a>>,
    steps: u64,
    /// The steps that the diagrams still have to themselves.
    head_start: u64,
    /// The method that has given the verdict.
    winner: Option<&'static str>,
}

pub struct Portfolio<'a> {
    diagrams: SymbolicEngine<'a>,
    race: &'a Race<'a>,
    system: &'a Arc<System>,
    contenders: RefCell<FxHashMap<usize, Contender<'a>>>,
    has_sat_won: Cell<bool>,
}

type ReplyHandler<'l> = &'l mut dyn FnMut(Reply) -> Result<(), Error>;

impl<'a> Portfolio<'a> {
    pub fn new(diagrams: SymbolicEngine<'a>, race: &'a Race<'a>, system: &'a Arc<System>) -> Self {
        let (contenders, has_sat_won) = Default::default();
        Self { diagrams, race, system, contenders, has_sat_won }
    }

    /// Asks the diagrams, and the listed states if those have taken over.
    fn ask<T>(&self, mut ask: impl FnMut(&dyn Started) -> Result<T, Error>) -> Result<T, Error> {
        let result = self.race.listed()?.is_none().then(|| ask(&self.diagrams));
        match (result, self.race.listed()?) {
            (Some(Ok(answer)), _) => Ok(answer),
            (Some(Err(error)), listed) if listed.is_none() || error.limit() != Some("size") => {
                Err(error)
            }
            (_, listed) => ask(listed.expect("the states are listed")),
        }
    }

    fn leader(&self) -> &dyn Started {
        self.race.listed().ok().flatten().map_or(&self.diagrams, |listed| listed)
    }

    fn contender(&self, asked: &Asked) -> Option<Contender<'a>> {
        let claim = match asked.invariant {
            Some(invariant) => Response::of_invariant(asked.property, invariant.holds),
            None => Response::of(asked.property)?,
        };
        let fairness = asked.setting.is_fair().then_some(asked.obeys_compassion);
        let prover =
            SafetyProver::new(self.system, claim.clone(), fairness, self.race.monitor.budget);
        let head_start = if self.has_sat_won.get() { HEAD_START / 100 } else { HEAD_START };
        let head_start = if claim.is_safety() { head_start } else { 10 * head_start };
        Some(Contender { claim, prover: Some(prover), steps: 0, head_start, winner: None })
    }

    /// Runs the diagrams' turn, with the SAT search beside it until they have all but finished. It
    /// gives that search's ruling, if it comes first.
    fn run_beside(
        &self,
        contender: &mut Contender<'a>,
        asked: &Asked,
        then: ReplyHandler,
    ) -> Result<Option<Ruling>, Error> {
        let (race, (grantor, grantee)) = (self.race, relay());
        let Contender { claim, prover, steps, head_start, .. } = contender;
        let pace = EVEN_PACE * if self.has_sat_won.get() { 4 } else { 1 };
        let pace = if claim.is_safety() { pace } else { pace / 4 };
        let (start, mut is_needed) = (race.monitor.steps.get(), true);
        let sprint = || {
            let (grantee, mut ruling) = (grantee, Ok(None));
            // Nothing is built before the first grant, which most questions never come to.
            if grantee.wait() {
                ruling = prover.as_mut().map_or(Ok(None), |it| it.advance(&grantee));
                // A search that has given up must not end that on diagrams.
                while matches!(ruling, Ok(None)) && grantee.wait() {}
            }
            *steps += grantee.steps.get();
            ruling
        };
        let (result, ruling) = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().spawn_scoped(scope, sprint).ok();
            let sprinter = Sprinter { grantor, pace, due: start + *head_start };
            let _entered = race.enter(thread.is_some().then_some(sprinter));
            let result = self.diagrams.solve(asked, &mut |reply| {
                if !matches!(reply, Reply::Verdict(false)) {
                    is_needed = false;
                    race.withdraw();
                }
                then(reply)
            });
            race.withdraw();
            let joined = thread.map_or(Ok(Ok(None)), |thread| thread.join());
            (result, joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        *head_start = head_start.saturating_sub(race.monitor.steps.get() - start);
        if !is_needed {
            *prover = None;
            return result.map(|()| None);
        }
        match (ruling, result) {
            (_, Err(error)) if error.limit().is_none() => Err(error),
            (Ok(Some(ruling)), _) => Ok(Some(ruling)),
            (ruling, result) => ruling.map_err(Error::from).and_then(|_| result.map(|()| None)),
        }
    }

    /// Tells whether the question is answered.
    fn announce(&self, ruling: Ruling, asked: &Asked, then: ReplyHandler) -> Result<bool, Error> {
        match ruling {
            Ruling::Fails(run, stem) => {
                let part = match stem {
                    Some(stem) => StateSpace::of_lasso(self.system, &run, stem),
                    None => StateSpace::of_run(self.system, &run, false),
                };
                // It knows nothing of `--fair`, so its lasso need not be a fair one.
                refute_within(&part, asked.query, then)
            }
            Ruling::Holds(initial) => {
                then(Reply::Verdict(true))?;
                if asked.explains || asked.tests_vacuity {
                    return Ok(false);
                }
                let warnings = if initial.is_some() { self.on_vacuity(asked)? } else { None };
                let initial = Vec::from_iter(initial.map(|state| (state, Some(true))));
                let warnings = Vec::from_iter(warnings);
                then(Reply::Finding(EngineFinding {
                    holds: true,
                    initial,
                    warnings,
                    shown: None,
                }))?;
                Ok(true)
            }
        }
    }

    /// SAT can try the premise of `AG (p -> q)`. It cannot tell which states have a fair path.
    fn on_vacuity(&self, asked: &Asked) -> Result<Option<Diagnostic>, Error> {
        let origins = asked.query.automaton.states.iter().filter_map(|it| it.origin.as_ref());
        let guards = origins.filter(|it| it.operator == Operator::Implies && !it.negated);
        let mut guards = Vec::from_iter(guards.map(|it| it.place.clone()));
        let contenders = self.contenders.borrow();
        let Contender { claim, steps, .. } = &contenders[&asked.turn.question];
        if asked.invariant.is_some() {
            return Ok(None);
        } else if let Some((implication, never)) = claim.premise() {
            let place = asked.property.formula().place(implication);
            let mut prover = SafetyProver::new(self.system, never, None, self.race.monitor.budget);
            match prover.decide(STEPS_FOR_VACUITY + steps)? {
                Some(Ruling::Holds(_)) => {
                    let vacuity = [Vacuity::Premise(place)];
                    return Ok(Some(cautions::vacuous(&vacuity, asked.query.unfair.is_some())));
                }
                Some(Ruling::Fails(..)) => guards.retain(|it| it.span != place.span),
                None => {}
            }
        }
        Ok((asked.setting.is_fair() || !guards.is_empty()).then(|| vacuity_untested(asked)))
    }

    fn solve_on_diagrams(&self, asked: &Asked, then: ReplyHandler) -> Result<(), Error> {
        let question = asked.turn.question;
        let known = self.contenders.borrow_mut().remove(&question);
        let Some(mut contender) = known.or_else(|| self.contender(asked)) else {
            return self.diagrams.solve(asked, then);
        };
        let ruling = match contender.prover {
            Some(_) => self.run_beside(&mut contender, asked, then),
            None => self.diagrams.solve(asked, then).map(|()| None),
        };
        if let Ok(Some(_)) = ruling {
            contender.winner = contender.prover.take().map(|prover| prover.method.name());
            self.has_sat_won.set(true);
        }
        self.contenders.borrow_mut().insert(question, contender);
        let Some(ruling) = ruling? else { return Ok(()) };
        let is_proved = matches!(ruling, Ruling::Holds(_));
        if self.announce(ruling, asked, then)? {
            return Ok(());
        }
        self.contenders
            .borrow_mut()
            .entry(question)
            .and_modify(|it| it.winner = it.winner.filter(|_| is_proved));
        self.diagrams.solve(asked, then)
    }
}

impl Started for Portfolio<'_> {
    fn reachable_count(&self) -> Result<String, Error> {
        self.ask(|engine| engine.reachable_count())
    }

    fn initial_count(&self) -> Result<String, Error> {
        self.ask(|engine| engine.initial_count())
    }

    fn initial_count_if_cheap(&self) -> Result<Option<String>, Error> {
        self.ask(|engine| engine.initial_count_if_cheap())
    }

    fn depth(&self) -> Result<Option<u64>, Error> {
        self.ask(|engine| engine.depth())
    }

    fn dead_end(&self, warning: bool) -> Result<Option<SmvRun>, Error> {
        self.ask(|engine| engine.dead_end(warning))
    }

    fn has_dead_end(&self, warning: bool) -> Result<Option<bool>, Error> {
        self.ask(|engine| engine.has_dead_end(warning))
    }

    fn solve(&self, asked: &Asked, then: ReplyHandler) -> Result<(), Error> {
        self.ask(|engine| match engine.listed() {
            Some(_) => engine.solve(asked, then),
            None => self.solve_on_diagrams(asked, then),
        })
    }

    fn distance(
        &self,
        turn: QuestionTurn,
        longest: bool,
        ends: [&Query; 2],
    ) -> Result<Option<Distance>, Error> {
        self.ask(|engine| engine.distance(turn, longest, ends))
    }

    fn work(&self, question: usize) -> Progress {
        let contenders = self.contenders.borrow();
        if let Some(&Contender { winner: Some(method), steps, .. }) = contenders.get(&question) {
            let words = format!("SAT engine, by {method}: {}", counted(steps as usize, "step"));
            let counts = json!({ "engine": "sat", "method": method, "own_steps": steps });
            return Progress::new(words, &counts);
        }
        let engine =
            if self.diagrams.has_decided(question) { &self.diagrams } else { self.leader() };
        engine.work(question)
    }

    fn listed(&self) -> Option<&StateSpace> {
        self.leader().listed()
    }

    fn cut_short(&self) -> Option<Error> {
        self.leader().cut_short()
    }

    fn extent(&self, question: usize, is_invariant: bool) -> (String, Option<u64>) {
        let (words, cleared) = self.leader().extent(question, is_invariant);
        let contenders = self.contenders.borrow();
        let by_sat = contenders.get(&question).and_then(|it| it.prover.as_ref()?.cleared());
        (words, cleared.max(by_sat))
    }
}
