//! Makes an automaton smaller: only reachable states, no empty ones, and no two that are alike.
//!
//! It costs one emptiness game and a partition refinement. In a nondeterministic automaton every
//! empty state is found; in an alternating one, those that are empty even if copies may disagree.

use rustc_hash::FxHashMap;

use super::automaton::{Delta, Row, START, TreeAutomaton, normalised};
use super::formulas::{Formula, Formulas, Move, State, Substitution};
use super::partition::representatives;
use crate::budget::{Budget, LimitError};

impl TreeAutomaton {
    pub(super) fn reduced(&self, budget: &Budget) -> Result<Self, LimitError> {
        let game = self.emptiness_game(budget)?;
        let trimmed = self.redirected(|q| game.may_accept(q).then_some(q), budget)?;
        let alike = trimmed.alike(budget)?;
        let merged = trimmed.merged(&alike, budget)?;
        let twins = merged.twins();
        merged.merged(&twins, budget)
    }

    fn merged(self, targets: &[State], budget: &Budget) -> Result<Self, LimitError> {
        if targets.iter().copied().eq(self.delta.states()) {
            return Ok(self);
        }
        self.redirected(|q| Some(targets[q as usize]), budget)
    }

    /// What can be reached when `target(q)` stands in for each state, and `None` is false.
    fn redirected(
        &self,
        target: impl Fn(State) -> Option<State>,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let start = target(START).unwrap_or(START);
        let (mut delta, mut old) = Delta::explore(start, budget, |q, frontier, formulas| {
            let new = |to| target(to).map(|to| frontier.state(to));
            Ok(if target(q).is_some() { self.delta.renamed_rows(q, formulas, new) } else { vec![] })
        })?;
        // A move vanishes with its conjunction, and may leave a state out of reach after all.
        if self.delta.states().any(|q| target(q).is_none()) {
            let (reached, kept) = Delta::explore(START, budget, |q, frontier, formulas| {
                Ok(delta.renamed_rows(q, formulas, |to| Some(frontier.state(to))))
            })?;
            (delta, old) = (reached, kept.iter().map(|&q| old[q as usize]).collect());
        }
        let names = old.iter().map(|&q| self.name(q).to_owned());
        Ok(self.derived(delta, self.condition.pulled_back(&old), names))
    }

    /// For each state, the first that is bisimilar to it and has its role in the condition.
    fn alike(&self, budget: &Budget) -> Result<Vec<State>, LimitError> {
        let roles = self.condition.roles(self.state_count());
        let mut formulas = Formulas::default();
        representatives(&self.delta.graph(), roles, budget, |q, classes| {
            let rows = self.delta.renamed_rows(q, &mut formulas, |to| Some(classes[to as usize]));
            normalised(&formulas, &rows)
        })
    }

    /// A state on no cycle has no role, so any state with the same rows can stand in for it.
    fn twins(&self) -> Vec<State> {
        let graph = self.delta.graph();
        let mut twins = graph.vertices();
        let (cyclic, transient): (Vec<_>, Vec<_>) =
            graph.components(&twins).into_iter().partition(|part| graph.is_cycle(part));
        let mut by_rows: FxHashMap<&[Row], State> =
            cyclic.into_iter().flatten().map(|q| (self.delta.rows(q), q)).collect();
        for q in transient.into_iter().flatten() {
            twins[q as usize] = *by_rows.entry(self.delta.rows(q)).or_insert(q);
        }
        twins
    }
}

impl Delta {
    /// The rows of `q` in another store, with `new(q′)` for each state q′. `None` is false.
    pub(super) fn renamed_rows(
        &self,
        q: State,
        into: &mut Formulas,
        mut new: impl FnMut(State) -> Option<State>,
    ) -> Vec<Row> {
        let mut copy = Substitution::new(&self.formulas, |Move { direction, state }| {
            new(state).map_or(Formula::FALSE, |state| Formula::step(direction, state))
        });
        self.rows(q)
            .iter()
            .map(|&row| Row { formula: copy.apply(row.formula, into), ..row })
            .collect()
    }
}
