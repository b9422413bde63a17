//! Model checking on binary decision diagrams: the game 𝒢′ of an automaton and an SMV model, with
//! sets of positions in place of positions.

mod atoms;
mod attractor;
mod compile;
mod cone;
mod engine;
mod events;
mod fragment;
mod game;
mod lasso;
mod line;
mod monolith;
mod order;
mod partition;
mod reachability;
mod relation;
mod route;
mod search;
mod space;
mod subsystem;
mod technique;
#[cfg(test)]
mod tests;
mod trail;
mod vacuity;
mod vector;
mod verdict;
mod zielonka;

pub use engine::Engine;
pub use verdict::SymbolicQuery;
