//! 𝒢′ as an explicit parity game, for export and for pictures. Checking never builds it.
//!
//! It has the positions that a play can reach from an initial state, numbered breadth-first.

use super::{Position, Product};
use crate::budget::{Budget, LimitError};
use crate::game::{Game, GameBuilder, Player, Vertex};
use crate::interner::Interner;

pub struct AcceptanceGame {
    /// Even wins from vertex 0 if and only if the automaton accepts in every initial state.
    pub game: Game,
    /// The position of each vertex; `None` where Odd picks one of several initial states.
    positions: Interner<Option<Position>>,
}

impl AcceptanceGame {
    pub fn new(product: &Product, budget: &Budget) -> Result<Self, LimitError> {
        let mut positions = Interner::default();
        positions.insert(match product.model.initial() {
            &[only] => Some(product.start(only)),
            _ => None,
        });
        let (mut game, mut successors) = (GameBuilder::default(), Vec::new());
        let (mut done, mut edges) = (0, 0);
        while let Some(&position) = positions.get_index(done) {
            budget.tick()?;
            let mut vertex = |to| Vertex::new(positions.insert_full(Some(to)).0);
            let (owner, priority) = if let Some(at) = position {
                successors.extend(product.moves(at).map(|step| vertex(step.to)));
                (product.owner(at), product.automaton.states[at.q].priority)
            } else {
                successors
                    .extend(product.model.initial().iter().map(|&s| vertex(product.start(s))));
                (Player::Odd, 0)
            };
            successors.sort_unstable();
            successors.dedup();
            edges += successors.len();
            if edges > u32::MAX as usize / 2 {
                return Err(LimitError::Memory);
            }
            game.push(owner, priority, successors.drain(..));
            done += 1;
        }
        Ok(Self { game: game.finish(), positions })
    }

    pub fn position(&self, vertex: Vertex) -> Option<Position> {
        self.positions[vertex.index()]
    }
}
