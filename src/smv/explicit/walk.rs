//! Walks through a system one step at a time, without listing its states.

use super::schedule::Compilation;
use super::search::{Halt, Search};
use crate::budget::{Budget, LimitError};
use crate::smv::system::{System, Valuation};

pub struct Walker<'a> {
    system: &'a System,
    compilation: Compilation,
}

/// What may come next. Each is the last state with the step's inputs, and then the new state.
#[derive(Debug)]
pub enum Moves {
    Some {
        moves: Vec<[Valuation; 2]>,
        has_more: bool,
    },
    /// This one makes a constraint fail.
    Failing([Valuation; 2]),
}

impl<'a> Walker<'a> {
    pub fn new(system: &'a System) -> Self {
        Self { system, compilation: Compilation::new(system, true) }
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
        let mut search = Search::new(self.system, &self.compilation, budget);
        search.random = seed.map(fastrand::Rng::with_seed);
        let mut moves = Vec::new();
        let mut visit = |search: &mut Search| {
            moves.push(search.solution());
            if moves.len() > most - usize::from(seed.is_some()) {
                Err(Halt::Enough)
            } else {
                Ok(())
            }
        };
        let result = stacker::maybe_grow(
            self.compilation.stack(self.system),
            self.compilation.stack(self.system),
            || match from {
                None => search.initial_states(&mut visit),
                Some(state) => {
                    search.enter(&search.states.pack(self.system, state));
                    search.steps(&mut visit)
                }
            },
        );
        moves.truncate(most);
        match result {
            Err(Halt::Limit(limit)) => Err(limit),
            Err(Halt::Failure) => Ok(Moves::Failing(search.solution())),
            _ => Ok(Moves::Some { moves, has_more: result.is_err() }),
        }
    }
}
