//! Model checking as acceptance (Emerson, Jutla and Sistla, 1993; Wilke, 2001): the game 𝒢′ of an
//! automaton and a model, solved on arrays.

mod acceptance;
mod by_label;
mod explicit;
mod given;
mod plan;
mod product;
mod query;
mod solver;
mod state_sets;
#[cfg(test)]
pub mod tests;

pub use acceptance::Acceptance;
pub use explicit::AcceptanceGame;
pub use given::Explored;
pub use plan::{Component, Layout, Member, Plan};
pub use product::{Move, Position, Product};
pub use query::SolvedQuery;
pub use solver::ticker;
pub use state_sets::StateSets;
