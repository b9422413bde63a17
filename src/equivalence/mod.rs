//! Behavioural equivalences: whether two models are related, why not, and a model's quotient.
//!
//! Every kind starts from the quotient by strong or by branching bisimulation. `weak` refines that
//! quotient by its weak transitions, and the trace kinds determinise it on the fly.

mod alphabet;
mod blocks;
mod compare;
mod distinguish;
mod graph;
mod history;
mod kind;
mod logic;
mod reduce;
mod rounds;
mod slices;
#[cfg(test)]
mod tests;
mod traces;
mod tries;
mod weak;

pub use compare::{Difference, compare};
pub use kind::Equivalence;
pub use reduce::minimize;
