//! Invariants and responses by SAT, for the models whose diagrams blow up.
//!
//! The model and the claim become one sequential circuit with a bad state. Bounded model checking
//! looks for a shortest way there, and IC3 for an inductive invariant that rules one out.

mod claim;
mod clauses;
mod frames;
mod ic3;
mod netlist;
mod prover;
#[cfg(test)]
mod tests;
mod unrolling;

pub use claim::Response;
pub use prover::{Ruling, SafetyProver};
