//! Satisfiability: the emptiness of an alternating tree automaton, by the tile game (Wilke, 2001).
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
mod finding;
mod narrow;
mod parity;
mod prepare;
mod proof;
mod question;
mod rotation;
mod search;
mod simulation;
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
mod words;

pub use finding::{Example, Finding, SatError, Structures};
pub use parity::{TileGame, forget};
pub use proof::Refuted;
pub use question::Answer;
pub use search::{Search, Size};
pub use solver::{Lit, SatSolver};
pub use statistics::{Statistics, TrackerKind};
pub use technique::Technique;
