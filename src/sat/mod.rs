//! Satisfiability: the emptiness of an alternating tree automaton, by the tile game.
//!
//! Even builds a model state by state. Given a demand, she picks a tile that meets it, and Odd picks
//! one of its ports, whose demand comes next. She wins if no trace through the tiles is bad. Her
//! winning strategy is a finite model. The game is built only as far as it is needed; at worst it has
//! 2^O(n log n) positions for n states and priorities.

mod alphabet;
mod breakpoint;
mod closure;
mod conflict;
mod demand;
mod duel;
mod layers;
mod parity;
mod prepare;
mod question;
mod search;
mod solver;
mod statistics;
mod subsets;
mod supersets;
mod technique;
#[cfg(test)]
mod tests;
mod tile;
mod tiler;
mod witness;

pub use parity::{TileGame, forget};
pub use question::{Answer, Question, Structures};
pub use search::{Search, Size};
pub use statistics::{Statistics, TrackerKind};

use crate::budget::LimitError;
use crate::model::Model;

pub enum Finding<M> {
    Model(M),
    NoModel,
}

/// A model that the model checker has accepted.
pub struct Example {
    pub model: Model,
    /// It is proved that none has fewer states.
    pub is_smallest: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SatError {
    #[error(transparent)]
    Exhausted(#[from] LimitError),
    #[error("the model checker rejects the model that the search found")]
    Unsound,
}
