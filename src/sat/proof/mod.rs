//! Turns a search that found no model into a refutation, which `certificate` can check.
//!
//! The search only notes which demands it has lost, and which of them together. Each is then proved
//! again on the checker's own clauses, and what the start does not need is dropped. So the search may
//! reason as it likes, and nothing of it is trusted. This costs about as much as the search did.

mod journal;
mod prover;
mod recorder;
mod simplified;
#[cfg(test)]
mod tests;
mod trim;

pub use journal::{Entry, Journal};
pub use prover::Refuted;
