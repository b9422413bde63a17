//! Model checking on binary decision diagrams: the game 𝒢′ of an automaton and an SMV model, with
//! sets of positions in place of positions.

mod atoms;
mod attractor;
mod closure;
mod cone;
mod constraints;
mod engine;
mod events;
mod fragment;
mod game;
mod lasso;
mod line;
mod monolith;
mod observer;
mod order;
mod partition;
mod reachability;
mod relation;
mod route;
mod safety;
mod search;
mod space;
mod subsystem;
mod technique;
#[cfg(test)]
mod tests;
mod trail;
mod unwinding;
mod vacuity;
mod verdict;
mod zielonka;

pub use engine::DiagramChecker;
pub use observer::{EngineActivity, Observer};
pub use safety::{Response, Ruling, SafetyProver};
pub use verdict::SymbolicQuery;
