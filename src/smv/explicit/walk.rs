//! Walks through a system one step at a time, without listing its states.

use std::sync::Arc;

use super::schedule::Compilation;
use super::search::{Halt, StepSearch};
use crate::budget::{Budget, LimitError};
use crate::smv::system::{System, VarValues};

pub struct Walker {
    pub system: Arc<System>,
    compilation: Compilation,
}

/// What may come next. Each is the last state with the step's inputs, and then the new state.
#[derive(Debug)]
pub enum NextMoves {
    Some(Vec<[VarValues; 2]>),
    /// This one makes a constraint fail.
    Failing([VarValues; 2]),
}

impl Walker {
    pub fn new(system: Arc<System>) -> Self {
        Self { compilation: Compilation::new(&system, true), system }
    }

    /// At most so many steps from a state, or without one, initial states. With a seed, the first is
    /// a random one.
    pub fn moves(
        &self,
        from: Option<&VarValues>,
        most: usize,
        seed: Option<u64>,
        budget: &Budget,
    ) -> Result<NextMoves, LimitError> {
        let (mut search, mut moves) =
            (StepSearch::new(&self.system, &self.compilation, budget), Vec::new());
        search.random = seed.map(fastrand::Rng::with_seed);
        let mut visit = |search: &mut StepSearch| {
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
            Err(Halt::Failure) => Ok(NextMoves::Failing(search.solution())),
            _ => Ok(NextMoves::Some(moves)),
        }
    }
}
