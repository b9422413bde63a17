//! One SAT solver, with the lemmas and hypotheses that it has had to be told so far.
//!
//! Each query pays a little for all of those. Once that adds up to more than a new solver would cost,
//! the instance is worn out.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::descent::{Descent, Walk};
use super::encoding::Encoding;
use super::query::{Hypothesis, Query, Refutation};
use crate::budget::{Budget, LimitError};
use crate::sat::closure::Closure;
use crate::sat::demand::{Demand, Obligation};
use crate::sat::solver::{Lit, SatSolver};
use crate::sat::technique::{Technique, Techniques};
use crate::sat::tile::Footprint;

/// Past this, the solver's own choice of variables may do better than the descent's.
const GUIDED_CONFLICTS: u64 = 300;

/// The footprints of one search for different tiles.
struct Series {
    id: u64,
    guard: Lit,
    loaded: usize,
}

pub struct SolverInstance<'a> {
    pub encoding: Encoding<'a>,
    guards: IndexMap<Hypothesis, Lit, FxBuildHasher>,
    series: Option<Series>,
    /// Those of the guards come last.
    assumptions: Vec<Lit>,
    first_guard: usize,
    has_new_guards: bool,
    /// The obligations of the last query, those that have been asked for longest first.
    by_age: Vec<Obligation>,
    is_new: FixedBitSet,
    /// The clauses added to the encoding, and what it took to find that they were needed.
    extras: u64,
    cost_of_extras: u64,
    pub waste: u64,
    /// The conflicts beyond the first of each query, whose clauses may well be needed again.
    pub lessons: u64,
}

impl<'a> SolverInstance<'a> {
    pub fn new(closure: &Closure, techniques: Techniques, budget: &'a Budget) -> Self {
        let mut solver = SatSolver::new(budget);
        solver.blames_nearest = techniques.has(Technique::WeakCores);
        Self {
            encoding: Encoding::new(closure, solver),
            guards: IndexMap::default(),
            series: None,
            assumptions: Vec::new(),
            first_guard: 0,
            has_new_guards: false,
            by_age: Vec::new(),
            is_new: FixedBitSet::with_capacity(2 * closure.len()),
            extras: 0,
            cost_of_extras: closure.len() as u64 / 4,
            waste: 0,
            lessons: 0,
        }
    }

    pub fn is_worn_out(&self) -> bool {
        self.waste > 2000 + 30 * self.encoding.size + self.cost_of_extras + 100 * self.lessons
    }

    /// Whether the query that was posed has a tile, which the descent then holds.
    pub fn solve(
        &mut self,
        closure: &Closure,
        query: &Query,
        descent: &mut Descent,
        techniques: Techniques,
    ) -> Result<bool, LimitError> {
        self.waste += (self.guards.len() as u64 + self.extras / 4) / 2;
        let Encoding { solver, variables, .. } = &mut self.encoding;
        if !query.discharge && query.demand.has_focus() && self.has_new_guards {
            self.assumptions.truncate(self.first_guard);
            self.assumptions.extend(self.guards.values());
            solver.assume(&self.assumptions);
        }
        self.has_new_guards = false;
        let walk = &mut Walk { descent, closure, variables, demand: query.demand };
        if techniques.has(Technique::Guide) {
            solver.set_free(false);
            if let Some(answer) = solver.search(walk, GUIDED_CONFLICTS)? {
                return Ok(answer);
            } else if techniques.has(Technique::Turns) {
                return solver.search_in_turns(walk);
            }
        }
        solver.set_free(true);
        Ok(solver.search(walk, u64::MAX)?.expect("it has no limit on conflicts"))
    }

    /// A core tends to be made of early assumptions, so those that are welcome in it come first, and
    /// those in focus last. Among equals the oldest lead, since the solver keeps a shared beginning.
    pub fn pose(&mut self, closure: &Closure, query: &Query, techniques: Techniques) {
        let Query { demand, discharge, welcome, unlike } = *query;
        demand.iter().for_each(|it| self.is_new.insert(it.index()));
        self.by_age.retain(|it| {
            let stays = self.is_new.contains(it.index()) && techniques.has(Technique::OldestFirst);
            self.is_new.set(it.index(), !stays && self.is_new.contains(it.index()));
            stays
        });
        for new in demand.iter() {
            if self.is_new.contains(new.index()) {
                self.is_new.remove(new.index());
                self.encoding.require(closure, new.state());
                self.by_age.push(new);
            }
        }
        self.assumptions.clear();
        self.assumptions.extend(discharge.then_some(self.encoding.variables.discharge));
        if let Some((id, footprints)) = unlike {
            let guard = self.load_series(closure, id, footprints);
            self.assumptions.push(guard);
        }
        let Encoding { solver, variables, .. } = &mut self.encoding;
        let has_focus = demand.has_focus();
        for group in [(true, false), (true, true), (false, false), (false, true)] {
            if (welcome.is_some() || !group.0) && (has_focus || !group.1) {
                let is_welcome = |it| welcome.is_some_and(|welcome| welcome.contains(it));
                let members = self
                    .by_age
                    .iter()
                    .filter(|&&it| group.1 == it.is_focused() && group.0 == is_welcome(it));
                self.assumptions.extend(members.map(|&it| variables.obligation(it)));
            }
        }
        (self.first_guard, self.has_new_guards) = (self.assumptions.len(), false);
        if !discharge && has_focus {
            self.assumptions.extend(self.guards.values());
        }
        solver.assume(&self.assumptions);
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
            self.has_new_guards = true;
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
