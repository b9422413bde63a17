//! A SAT solver with clause learning (Marques-Silva and Sakallah, 1999; Eén and Sörensson, 2003), for
//! millions of small, similar questions under a [`Budget`].
//!
//! It is our own for two things that the crates lack. The caller may make the decisions, and stop at a
//! partial assignment. And the trail outlives a question: a new clause takes back only the levels that
//! it contradicts, and a new question only those after the assumptions that it shares with the last.

mod activity;
mod analysis;
mod clauses;
mod derivation;
mod order;
#[cfg(test)]
mod tests;
mod trail;

use std::cmp::Reverse;

use self::activity::Activity;
use self::analysis::Analysis;
use self::clauses::{Clauses, Conflict, FOR_GOOD};
use self::derivation::{Derivation, Derivations};
use self::order::Ordered;
use self::trail::Reason;
pub use self::trail::{Guide, Level, Lit, Trail};
use crate::budget::{Budget, LimitError};

/// The conflicts between two restarts are this, times a term of Luby's sequence.
const RESTART_UNIT: u64 = 100;
const FEWEST_LEARNT: usize = 2000;
/// A fixed order comes back to a clause after a long time, so in its turn this many are kept.
const MOST_LEARNT: usize = 1_000_000;
const WORK_OF_A_CONFLICT: u64 = 20;
const WORK_OF_FIRST_TURN: u64 = 500_000;

struct NoGuide;

impl Guide for NoGuide {
    fn decide(&mut self, _: &Trail, _: Level) -> Option<Lit> {
        None
    }
}

pub struct SatSolver<'a> {
    /// Whether an assumption that others imply is blamed in their place.
    pub blames_nearest: bool,
    budget: &'a Budget,
    trail: Trail,
    clauses: Clauses,
    activity: Activity,
    analysis: Analysis,
    derivations: Option<Box<Derivations>>,
    /// Each has a level, in this order, and the decisions follow.
    assumptions: Vec<Lit>,
    /// Whether the most active variables are decided before the guide is asked.
    is_free: bool,
    /// Whether the question is a hard one, on which a fixed order and the free search take turns.
    takes_turns: bool,
    intact: Level,
    is_refuted: bool,
    model: Vec<Option<bool>>,
    clause: Vec<Lit>,
    conflicts: u64,
    restarts: u64,
    work: u64,
}

impl<'a> SatSolver<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self {
            blames_nearest: false,
            budget,
            trail: Trail::default(),
            clauses: Clauses::default(),
            activity: Activity::new(),
            analysis: Analysis::default(),
            derivations: None,
            assumptions: Vec::new(),
            is_free: false,
            takes_turns: false,
            intact: 0,
            is_refuted: false,
            model: Vec::new(),
            clause: Vec::new(),
            conflicts: 0,
            restarts: 0,
            work: 0,
        }
    }

    /// A solver that can give a [`Self::derivation`].
    pub fn recording(budget: &'a Budget) -> Self {
        Self { derivations: Some(Box::default()), ..Self::new(budget) }
    }

    /// A variable on which the solver may branch, at first to false.
    pub fn variable(&mut self) -> Lit {
        self.new_variable(false)
    }

    /// A variable that gets a value only by assumption or propagation.
    pub fn passive_variable(&mut self) -> Lit {
        self.new_variable(true)
    }

    fn new_variable(&mut self, is_passive: bool) -> Lit {
        let variable = self.trail.variable();
        self.clauses.add_variable();
        self.analysis.add_variable();
        self.activity.add_variable(variable, is_passive);
        variable
    }

    pub fn add(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.add_premise(literals, None);
    }

    /// Adds a clause, which a derivation that needs it lists under its number.
    pub fn add_premise(&mut self, literals: impl IntoIterator<Item = Lit>, number: Option<usize>) {
        let mut clause = std::mem::take(&mut self.clause);
        clause.clear();
        clause.extend(literals);
        self.work += clause.len() as u64;
        clause.sort_unstable();
        clause.dedup();
        let is_void = clause.windows(2).any(|pair| pair[0] == !pair[1])
            || clause.iter().any(|&it| self.trail.fixed(it) == Some(true));
        if !is_void {
            if let Some(derivations) = &mut self.derivations {
                derivations.add(&clause, number, &self.trail, &self.clauses);
            }
            clause.retain(|&it| self.trail.fixed(it).is_none());
            self.insert(&mut clause, FOR_GOOD);
        }
        self.clause = clause;
    }

    /// Goes back as far as the clause would have changed the trail, had it always been there.
    fn insert(&mut self, clause: &mut [Lit], used: u32) {
        let trail = &self.trail;
        let false_since = |it: Lit| match trail.value(it) {
            Some(false) => trail.cause(it).level,
            _ => Level::MAX,
        };
        for watch in 0..clause.len().min(2) {
            let latest = (watch..clause.len()).min_by_key(|&it| Reverse(false_since(clause[it])));
            clause.swap(watch, latest.expect("the range is not empty"));
        }
        match *clause {
            [] => self.is_refuted = true,
            [only] => {
                self.backtrack(0);
                self.trail.assign(only, Reason::Decision);
            }
            [first, second, ..] => {
                let (level, reason) = (false_since(second), self.clauses.attach(clause, used));
                let holds = trail.value(first) == Some(true) && trail.cause(first).level <= level;
                if level == Level::MAX || holds {
                } else if false_since(first) == level {
                    self.backtrack(level - 1);
                } else {
                    self.backtrack(level);
                    self.trail.assign(first, reason);
                }
            }
        }
    }

    fn backtrack(&mut self, level: Level) {
        self.intact = self.intact.min(level);
        match self.is_free {
            true => self.trail.backtrack(level, |literal| self.activity.release(literal)),
            false => self.trail.backtrack(level, |_| {}),
        }
    }

    /// Whether the clauses and assumptions are satisfiable, if so many conflicts tell.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        conflicts: u64,
    ) -> Result<Option<bool>, LimitError> {
        self.activity.enlist_all();
        self.set_free(true);
        self.assume(assumptions);
        let answer = self.search(&mut NoGuide, conflicts)?;
        if answer == Some(true) {
            self.model.clear();
            self.model.extend(self.trail.values());
        }
        Ok(answer)
    }

    /// Starts a new question for [`Self::search`].
    pub fn assume(&mut self, assumptions: &[Lit]) {
        let shared = self.assumptions.iter().zip(assumptions).take_while(|(old, new)| old == new);
        self.backtrack(shared.count() as Level);
        self.assumptions.clear();
        self.assumptions.extend(assumptions);
    }

    /// A free search branches on the variables of conflicts first, and leaves the rest to the guide.
    pub fn set_free(&mut self, is_free: bool) {
        if is_free && !self.is_free {
            self.activity.refill();
            self.backtrack(self.assumptions.len() as Level);
        }
        self.is_free = is_free;
    }

    /// Goes on until the guide is content, the assumptions are refuted, or so many conflicts are spent.
    pub fn search(
        &mut self,
        guide: &mut impl Guide,
        conflicts: u64,
    ) -> Result<Option<bool>, LimitError> {
        let end = self.conflicts.saturating_add(conflicts);
        self.search_until(guide, |solver| solver.conflicts >= end)
    }

    /// Goes on to the answer, freely and in a fixed order, in turns of growing length. Either can be
    /// exponentially better: a good order refutes n pigeons in about 2ⁿ steps, and a free search in n!.
    /// The free search is better more often, and gets two thirds.
    pub fn search_in_turns(&mut self, guide: &mut impl Guide) -> Result<bool, LimitError> {
        self.backtrack(self.assumptions.len() as Level);
        let mut open = self.clauses.open(&self.trail);
        open.retain(|clause| !clause.iter().any(|&it| self.activity.is_passive(it)));
        let mut ordered = Ordered::new(open, self.trail.values().len() / 2, guide);
        let mut length = WORK_OF_FIRST_TURN;
        self.takes_turns = true;
        let answer = loop {
            self.set_free(!self.is_free);
            self.backtrack(self.assumptions.len() as Level);
            let (end, is_free) = (self.work.saturating_add(length), self.is_free);
            ordered.is_on = !is_free;
            if ordered.is_on {
                // The clauses of the free search would lead it off its order.
                self.forget_before(FOR_GOOD);
            }
            if let Some(answer) = self.search_until(&mut ordered, |solver| solver.work >= end)? {
                break answer;
            }
            length = if is_free { length / 2 } else { length.saturating_mul(8) };
        };
        self.takes_turns = false;
        Ok(answer)
    }

    fn search_until(
        &mut self,
        guide: &mut impl Guide,
        is_over: impl Fn(&Self) -> bool,
    ) -> Result<Option<bool>, LimitError> {
        self.analysis.acquit_all();
        let mut restart = self.next_restart();
        while !self.is_refuted {
            if let Some(conflict) = self.clauses.propagate(&mut self.trail, &mut self.work) {
                self.resolve(conflict);
                self.budget.tick()?;
            } else if is_over(self) {
                return Ok(None);
            } else if self.clauses.forgettable > self.most_learnt() {
                self.forget_before(self.clauses.median_use());
            } else if self.is_free && self.conflicts >= restart {
                self.restarts += 1;
                restart = self.next_restart();
                self.backtrack(self.assumptions.len() as Level);
            } else if let Some(&assumption) = self.assumptions.get(self.trail.level() as usize) {
                if self.trail.value(assumption) == Some(false) {
                    let ends = if self.blames_nearest { &self.assumptions[..] } else { &[] };
                    self.analysis.blame(assumption, ends, &self.trail, &self.clauses);
                    return Ok(self.refute(Some(assumption)));
                }
                self.decide(assumption);
            } else if let Some(decision) = self.choose(guide) {
                self.decide(decision);
                self.budget.tick()?;
            } else {
                return Ok(Some(true));
            }
        }
        Ok(self.refute(None))
    }

    fn forget_before(&mut self, last_use: u32) {
        self.backtrack(0);
        self.derivations.iter_mut().for_each(|it| it.settle(&self.trail, &self.clauses));
        self.clauses.reduce(&self.trail, last_use);
    }

    fn refute(&mut self, failed: Option<Lit>) -> Option<bool> {
        self.derivations.iter_mut().for_each(|it| it.refute(failed, &self.trail, &self.clauses));
        Some(false)
    }

    fn record(&mut self, conflict: Conflict, learnt: &[Lit]) {
        if let Some(derivations) = &mut self.derivations {
            derivations.learn(conflict, learnt, &self.trail, &self.clauses);
        }
    }

    fn choose(&mut self, guide: &mut impl Guide) -> Option<Lit> {
        let active = self.is_free.then(|| self.activity.pick(&self.trail)).flatten();
        active
            .or_else(|| guide.decide(&self.trail, std::mem::replace(&mut self.intact, Level::MAX)))
    }

    fn decide(&mut self, literal: Lit) {
        self.trail.open_level();
        if self.trail.value(literal).is_none() {
            self.trail.assign(literal, Reason::Decision);
        }
    }

    fn resolve(&mut self, conflict: Conflict) {
        self.conflicts += 1;
        if self.trail.level() == 0 {
            self.is_refuted = true;
            return self.record(conflict, &[]);
        }
        let now = self.conflicts.min(u64::from(FOR_GOOD - 1)) as u32;
        let mut clause = std::mem::take(&mut self.clause);
        let state = (&self.trail, &mut self.clauses, &mut self.activity);
        self.analysis.learn(conflict, state, now, &mut clause);
        if self.takes_turns {
            self.analysis.hoist(&mut clause, &self.trail, self.assumptions.len() as Level);
        }
        self.record(conflict, &clause);
        self.work += WORK_OF_A_CONFLICT + clause.len() as u64;
        self.insert(&mut clause, now);
        self.activity.decay();
        self.clause = clause;
    }

    /// It grows without bound, so every search ends.
    fn most_learnt(&self) -> usize {
        let least = if self.takes_turns && !self.is_free { MOST_LEARNT } else { FEWEST_LEARNT };
        least + self.clauses.kept / 3 + 16 * self.restarts as usize
    }

    fn next_restart(&self) -> u64 {
        self.conflicts + RESTART_UNIT * luby(self.restarts + 1)
    }

    /// The value in the last model of [`Self::solve`].
    pub fn value(&self, literal: Lit) -> bool {
        self.model.get(literal.index()) == Some(&Some(true))
    }

    /// Whether propagation has made it true from the assumptions alone.
    pub fn is_implied(&self, literal: Lit) -> bool {
        self.trail.value(literal) == Some(true)
            && self.trail.cause(literal).level as usize <= self.assumptions.len()
    }

    /// Whether the last refutation used this assumption.
    pub fn blames(&self, assumption: Lit) -> bool {
        self.analysis.blames(assumption)
    }

    /// Why the last answer was "no", as [`Derivations::extract`] gives it. A solver that does not record gives nothing.
    pub fn derivation(&mut self, number: usize, shared: usize) -> Derivation<'_> {
        self.derivations.as_mut().map(|it| it.extract(number, shared)).unwrap_or_default()
    }

    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    pub fn conflicts(&self) -> u64 {
        self.conflicts
    }

    /// Steps taken so far, each some tens of nanoseconds. The same input gives the same count.
    pub fn work(&self) -> u64 {
        self.work
    }
}

/// The terms 1, 1, 2, 1, 1, 2, 4, … (Luby, Sinclair and Zuckerman, 1993), counted from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
