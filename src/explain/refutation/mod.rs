//! Reads a refutation for a person: the few steps that the text forces, and where they end.
//!
//! A lemma's own proof is a list of clauses, which nobody would read. So `tableau` proves it again by
//! cases, from the same edges, and `story` follows the edges from the start. Both are bounded, and what
//! they leave out is counted.

mod argument;
mod names;
mod story;
mod tableau;

pub use argument::{Argument, Claim, Fact, Inference, Statement, Step};
pub use story::argue;
