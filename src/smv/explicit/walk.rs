//! Walks through a system one step at a time, without listing its states.

use std::sync::Arc;

use super::schedule::Compilation;
use super::search::{Halt, Search};
use crate::budget::{Budget, LimitError};
use crate::smv::system::{System, Valuation};

pub struct Walker {
    pub system: Arc<System>,
    compilation: Compilation,
}

/// What may come next. Each is the last state with the step's inputs, and then the new state.
#[derive(Debug)]
pub enum Moves {
    Some(Vec<[Valuation; 2]>),
    /// This one makes a constraint fail.
    Failing([Valuation; 2]),
}

impl Walker {
    pub fn new(system: Arc<System>) -> Self {
        Self { compilation: Compilation::new(&system, true), system }
    }

    /// At most so many steps from a state, or without one, initial states. With a seed, the first is
    /// a random one.
    pub fn moves(
        &self,
        from: Option<&Valuation>,
        most: usize,
        seed: Option<u64>,
        budget: &Budget,
    ) -> Result<Moves, LimitError> {
        let (mut search, mut moves) =
            (Search::new(&self.system, &self.compilation, budget), Vec::new());
        search.random = seed.map(fastrand::Rng::with_seed);
        let mut visit = |search: &mut Search| {
            moves.push(search.solution());
            if moves.len() < most { Ok(()) } else { Err(Halt::Enough) }
        };
        let stack = self.compilation.stack(&self.system);
        let result = stacker::maybe_grow(stack, stack, || match from {
            None => search.initial_states(&mut visit),
            Some(state) => {
                search.enter(&search.states.pack(&self.system, state));
                search.steps(&mut visit)
            }
        });
        moves.truncate(most);
        match result {
            Err(Halt::Limit(limit)) => Err(limit),
            Err(Halt::Failure) => Ok(Moves::Failing(search.solution())),
            _ => Ok(Moves::Some(moves)),
        }
    }
}
