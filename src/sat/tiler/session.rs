//! One SAT solver, with the lemmas and hypotheses that it has had to be told so far.
//!
//! Each query pays a little for all of those. Once that adds up to more than a new solver would cost,
//! the session is worn out.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::descent::Descent;
use super::encoding::{Branching, Encoding};
use super::guide::Guide;
use super::query::{Hypothesis, Query, Refutation};
use crate::budget::{Budget, LimitError};
use crate::sat::closure::Closure;
use crate::sat::demand::{Demand, Obligation};
use crate::sat::solver::{Lit, SatSolver};
use crate::sat::tile::Footprint;

/// Past this, the solver's own choice of variables does better than the descent's.
const GUIDED_CONFLICTS: u64 = 300;

/// The footprints of one search for different tiles.
struct Series {
    id: u64,
    guard: Lit,
    loaded: usize,
}

pub struct Session<'a> {
    pub encoding: Encoding<'a>,
    guards: IndexMap<Hypothesis, Lit, FxBuildHasher>,
    series: Option<Series>,
    assumptions: Vec<Lit>,
    others: Vec<Obligation>,
    /// The clauses added to the encoding, and what it took to find that they were needed.
    extras: u64,
    cost_of_extras: u64,
    pub waste: u64,
}

impl<'a> Session<'a> {
    pub fn new(closure: &Closure, branching: Branching, budget: &'a Budget) -> Self {
        Self {
            encoding: Encoding::new(closure, branching, SatSolver::new(budget)),
            guards: IndexMap::default(),
            series: None,
            assumptions: Vec::new(),
            others: Vec::new(),
            extras: 0,
            cost_of_extras: closure.len() as u64 / 4,
            waste: 0,
        }
    }

    pub fn is_worn_out(&self) -> bool {
        let Encoding { solver, size, .. } = &self.encoding;
        self.waste > 2000 + 30 * size + self.cost_of_extras + 100 * solver.conflicts()
    }

    /// Whether there is a tile, which the descent then holds. A guided session may give up.
    pub fn solve(
        &mut self,
        closure: &Closure,
        query: &Query,
        descent: &mut Descent,
    ) -> Result<Option<bool>, LimitError> {
        self.assume(closure, query);
        self.waste += self.guards.len() as u64 + self.extras / 4;
        let Encoding { solver, variables, branching, .. } = &mut self.encoding;
        if *branching == Branching::Free {
            let answer = solver.solve(&self.assumptions, u64::MAX)?;
            if answer == Some(true) {
                descent.start(closure, query.demand);
                descent.advance(closure, variables, |literal| Some(solver.value(literal)));
            }
            return Ok(answer);
        }
        let mut guide = Guide {
            closure,
            variables,
            demand: query.demand,
            descent,
            interrupt: solver.interrupt(),
            assumptions: self.assumptions.len(),
            progress: Default::default(),
        };
        let answer = solver.solve_with(&mut guide, &self.assumptions, GUIDED_CONFLICTS)?;
        Ok(if guide.interrupt.get() { Some(true) } else { answer.filter(|&found| !found) })
    }

    /// A core tends to be made of early assumptions, so those that are welcome in it come first.
    fn assume(&mut self, closure: &Closure, query: &Query) {
        query.demand.states().for_each(|q| self.encoding.require(closure, q));
        self.assumptions.clear();
        self.assumptions.extend(query.discharge.then_some(self.encoding.variables.discharge));
        if let Some((id, footprints)) = query.unlike {
            let guard = self.load_series(closure, id, footprints);
            self.assumptions.push(guard);
        }
        let welcome = query.welcome.into_iter().flat_map(Demand::iter);
        let mut skipped = welcome.clone().peekable();
        self.others.clear();
        self.others.extend(query.demand.iter().filter(|it| skipped.next_if_eq(it).is_none()));
        let variable = |it| self.encoding.variables.obligation(it);
        self.assumptions.extend(focus_last(welcome).map(variable));
        self.assumptions.extend(focus_last(self.others.iter().copied()).map(variable));
        if !query.discharge && query.demand.has_focus() {
            self.assumptions.extend(self.guards.values());
        }
    }

    fn load_series(&mut self, closure: &Closure, id: u64, footprints: &[Footprint]) -> Lit {
        let Encoding { solver, variables, .. } = &mut self.encoding;
        if let Some(old) = self.series.take_if(|series| series.id != id) {
            solver.add([!old.guard]);
        }
        let new = || Series { id, guard: solver.passive_variable(), loaded: 0 };
        let series = self.series.get_or_insert_with(new);
        for footprint in &footprints[series.loaded..] {
            solver.add(variables.excluding(closure, footprint).into_iter().chain([!series.guard]));
            self.extras += 1;
        }
        series.loaded = footprints.len();
        series.guard
    }

    /// Adds a clause that holds for good, or for as long as the hypothesis.
    pub fn add(&mut self, mut clause: Vec<Lit>, hypothesis: Option<Hypothesis>, cost: u64) {
        let solver = &mut self.encoding.solver;
        if let Some(hypothesis) = hypothesis {
            let guard = *self.guards.entry(hypothesis).or_insert_with(|| solver.passive_variable());
            clause.push(!guard);
        }
        solver.add(clause);
        self.extras += 1;
        self.cost_of_extras += cost;
    }

    pub fn retract(&mut self, hypothesis: Hypothesis) {
        if let Some(guard) = self.guards.swap_remove(&hypothesis) {
            self.encoding.solver.add([!guard]);
        }
    }

    /// Why the last query had no tile.
    pub fn refutation(&self, demand: &Demand) -> Refutation {
        let Encoding { solver, variables, .. } = &self.encoding;
        let blamed = self.guards.iter().filter(|(_, guard)| solver.blames(**guard));
        Refutation {
            core: demand.iter().filter(|&it| solver.blames(variables.obligation(it))).collect(),
            relies_on: blamed.map(|(&hypothesis, _)| hypothesis).collect(),
        }
    }
}

fn focus_last(group: impl Iterator<Item = Obligation> + Clone) -> impl Iterator<Item = Obligation> {
    group.clone().filter(|it| !it.is_focused()).chain(group.filter(|it| it.is_focused()))
}
