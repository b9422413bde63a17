//! One player's winning strategy as a machine with as few states as a greedy merge finds.
//!
//! The machine starts in state 0 at any vertex of the region. Only the pairs of state and vertex
//! that a play can reach are kept, and states that never disagree are then merged.

use std::collections::BTreeMap;

use super::{ConditionGame, Memory, Reaction, Strategies};
use crate::budget::{Budget, LimitError};
use crate::game::{Player, Vertex};
use crate::interner::Interner;

/// Past this many states, trying all pairs for a merge would cost more than solving did.
const MOST_STATES_TO_MERGE: usize = 64;

type Table = BTreeMap<Vertex, Reaction>;

#[derive(Debug)]
pub struct Machine {
    pub region: Vec<Vertex>,
    /// For each state, the reaction at each vertex that can be met in it.
    pub states: Vec<Table>,
}

impl Machine {
    pub fn new(
        arena: &ConditionGame,
        strategies: &Strategies,
        player: Player,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let game = &arena.game;
        let region: Vec<Vertex> =
            game.vertices().filter(|&v| strategies.winner(v) == player).collect();
        let mut memories = Interner::from_iter([0]);
        let mut states = vec![Table::new()];
        let mut pending: Vec<(Vertex, Memory)> = region.iter().rev().map(|&v| (v, 0)).collect();
        while let Some((v, memory)) = pending.pop() {
            budget.tick()?;
            let state = memories.insert_full(memory).0;
            if !states[state].contains_key(&v) {
                let Reaction { memory: next, to } = strategies.reaction(v, memory);
                let next = memories.insert_full(next).0 as Memory;
                states.resize_with(memories.len(), Table::new);
                states[state].insert(v, Reaction { memory: next, to });
                pending.extend(strategies.continuations(game, v, memory));
            }
        }
        let mut machine = Self { region, states };
        if !machine.merge(&(0..machine.states.len()).collect::<Vec<_>>()) {
            machine.merge_pairs(budget)?;
        }
        Ok(machine)
    }

    pub fn is_memoryless(&self) -> bool {
        self.states.len() == 1
    }

    fn merge_pairs(&mut self, budget: &Budget) -> Result<(), LimitError> {
        if self.states.len() <= MOST_STATES_TO_MERGE {
            for later in (1..self.states.len()).rev() {
                budget.check()?;
                (0..later).any(|earlier| self.merge(&[earlier, later]));
            }
        }
        Ok(())
    }

    /// Makes one state of the sorted `group`, if its members agree wherever two of them are met.
    fn merge(&mut self, group: &[usize]) -> bool {
        let renamed = |Reaction { memory, to }| {
            let state = match group.binary_search(&(memory as usize)) {
                Ok(_) => group[0],
                Err(before) => memory as usize - before.saturating_sub(1),
            };
            Reaction { memory: state as Memory, to }
        };
        let mut merged = Table::new();
        for (&v, &reaction) in group.iter().flat_map(|&state| &self.states[state]) {
            if *merged.entry(v).or_insert(renamed(reaction)) != renamed(reaction) {
                return false;
            }
        }
        group[1..].iter().rev().for_each(|&state| _ = self.states.remove(state));
        self.states.iter_mut().flat_map(Table::values_mut).for_each(|r| *r = renamed(*r));
        self.states[group[0]] = merged;
        true
    }
}
