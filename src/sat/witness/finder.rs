//! Looks for a small model beside the tile game, with a fixed share of the work.
//!
//! Some formulas have a model of three states and a huge tile game. This decides nothing else: only
//! the game can say that there is no model.

use super::Structure;
use super::bounded::Bounded;
use crate::budget::{Budget, LimitError};
use crate::sat::Finding;
use crate::sat::closure::Closure;

const CONFLICTS_AT_ONCE: u64 = 100;
/// A size that is this hard to settle is given up for the next.
const ROUNDS_FOR_A_SIZE: u32 = 100;
/// This keeps an encoding within some hundred megabytes.
const MOST_COST: u64 = 8_000_000;

pub struct ModelFinder<'a> {
    worlds: usize,
    cost: u64,
    current: Option<(Bounded<'a>, u32)>,
    work: u64,
    /// No model has fewer worlds.
    pub lower_bound: usize,
}

/// A quarter at first, and less as the hope of a small model fades.
fn allowance(work_of_game: u64) -> u64 {
    (work_of_game / 4).min(500_000 + work_of_game / 24).min(2_000_000 + work_of_game / 100)
}

impl<'a> ModelFinder<'a> {
    pub fn new(closure: &Closure) -> Self {
        Self { worlds: 1, cost: Bounded::cost(closure, 1), current: None, work: 0, lower_bound: 1 }
    }

    pub fn catch_up(
        &mut self,
        closure: &Closure,
        work_of_game: u64,
        bonus: u64,
        budget: &'a Budget,
    ) -> Result<Option<Structure>, LimitError> {
        loop {
            let spent = self.current.as_ref().map_or(self.cost, |(bounded, _)| bounded.work());
            if self.work + spent > allowance(work_of_game) + bonus || self.cost > MOST_COST {
                return Ok(None);
            }
            let (bounded, rounds) = match &mut self.current {
                Some(current) => current,
                none => none.insert((Bounded::new(closure, self.worlds, budget)?, 0)),
            };
            *rounds += 1;
            match bounded.solve(CONFLICTS_AT_ONCE)? {
                Some(Finding::Model(structure)) => return Ok(Some(structure)),
                Some(Finding::NoModel) => self.lower_bound = self.worlds + 1,
                None if *rounds < ROUNDS_FOR_A_SIZE => continue,
                None => {}
            }
            self.work += bounded.work();
            self.current = None;
            self.worlds += (self.worlds / 2).max(1);
            self.cost = Bounded::cost(closure, self.worlds);
        }
    }
}
