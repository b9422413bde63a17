//! The part of a model that proves an answer.
//!
//! It holds every transition that the loser could take in the whole model, and one answer of the
//! winner to each. So the answer is the same on the evidence, on the model, and on anything in
//! between. The winner keeps to short routes, and to the strategy wherever the loser leaves them.
//! Gathering it takes time linear in the positions that such plays reach.

use fixedbitset::FixedBitSet;

use super::route::{End, Reach, Router};
use crate::budget::{Budget, LimitError};
use crate::check::{Acceptance, Move, Position, StateSets, ticker};
use crate::model::{Model, State};

pub struct Evidence<'a> {
    model: &'a Model,
    initial: Vec<State>,
    states: FixedBitSet,
    transitions: FixedBitSet,
}

impl<'a> Evidence<'a> {
    /// Empty evidence about these initial states.
    pub fn new(model: &'a Model, initial: Vec<State>) -> Self {
        let mut states = FixedBitSet::with_capacity(model.state_count());
        states.extend(initial.iter().map(|s| s.index()));
        let transitions = FixedBitSet::with_capacity(model.transition_count());
        Self { model, initial, states, transitions }
    }

    /// Adds what proves the verdict of `acceptance` in each initial state, which must be the same.
    pub fn prove(&mut self, acceptance: &Acceptance, budget: &Budget) -> Result<(), LimitError> {
        let product = &acceptance.product;
        let mut wanted: Vec<Position> = self.initial.iter().map(|&s| product.start(s)).collect();
        let Some(winner) = wanted.first().map(|&at| acceptance.winner(at)) else { return Ok(()) };
        let mut router = Router::new(acceptance, winner, budget);
        let mut by_strategy = Vec::new();
        let mut routed = StateSets::empty(product.automaton.states.len(), self.model.state_count());
        while router.has_effort_left()
            && let Some(start) = wanted.pop()
        {
            if !routed.put(start.q.index(), start.s) {
                continue;
            }
            let route = router.route(start)?;
            for (&at, &next) in route.positions.iter().zip(&route.positions[1..]) {
                self.take(at, product.move_between(at, next));
                if product.owner(at) != winner {
                    let sides = product.moves(at).map(|step| step.to).filter(|&to| to != next);
                    wanted.extend(sides.filter(|side| router.reach[side.q] != Reach::Propositions));
                }
            }
            let last = route.positions[route.positions.len() - 1];
            if route.end == End::Fork && acceptance.layout.component_of(last.q).is_cyclic() {
                by_strategy.push(last);
            } else if route.end == End::Fork {
                for step in product.moves(last) {
                    self.take(last, step);
                    wanted.push(step.to);
                }
            }
        }
        by_strategy.append(&mut wanted);
        acceptance.follow_strategy(by_strategy, budget, |at, step| self.take(at, step))
    }

    fn take(&mut self, at: Position, step: Move) {
        if let Some(index) = step.transition {
            self.transitions.insert(self.model.transition_range(at.s).start + index);
            self.states.insert(step.to.s.index());
        }
    }

    /// The evidence as a model, under the names and in the order of the whole model.
    pub fn into_model(self) -> Model {
        self.model.part(&self.initial, &self.states, &self.transitions)
    }
}

impl Acceptance<'_> {
    /// Calls `visit` once for each move of the plays from `starts` in which the winner keeps to the
    /// strategy.
    pub fn follow_strategy(
        &self,
        starts: Vec<Position>,
        budget: &Budget,
        mut visit: impl FnMut(Position, Move),
    ) -> Result<(), LimitError> {
        let product = &self.product;
        let mut seen =
            StateSets::empty(product.automaton.states.len(), product.model.state_count());
        let mut is_new = |at: Position| seen.put(at.q.index(), at.s);
        let (mut pending, mut tick) = (starts, ticker(budget));
        pending.retain(|&at| is_new(at));
        while let Some(at) = pending.pop() {
            tick()?;
            let mut take = |step: Move| {
                visit(at, step);
                if is_new(step.to) {
                    pending.push(step.to);
                }
            };
            match self.strategy(at) {
                Some(chosen) => take(chosen),
                None => product.moves(at).for_each(take),
            }
        }
        Ok(())
    }
}
