//! Two-player games on finite graphs: arenas, solvers, strategies and their verifier.
//!
//! Parity is max-parity throughout, and a player who cannot move loses.

mod arena;
pub mod conditions;
mod cycles;
mod pgsolver;
mod solver;
mod verifier;

pub use arena::{Game, GameBuilder, Player, Priority, Solution, Vertex};
pub use cycles::{AllowedMove, losing_cycle};
pub use pgsolver::{GameFile, Id, SolutionFile, write_game, write_solution};
pub use solver::{Method, solve, solve_with};
