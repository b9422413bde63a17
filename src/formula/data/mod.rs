//! mCRL2's data: typed terms, and the user's equations as a first-order rewrite system.
//!
//! `typing` turns a term of the text into an `expression`, and `rewrite` gives it a `value`. That may
//! stand for many, such as all numbers from 4 on, which is how `range` and `relevance` find the few values
//! that matter to a quantifier. Of a specification, only what the formula reaches is checked or refused.

mod builtin;
mod computation;
mod error;
mod expression;
mod range;
mod relevance;
mod rewrite;
mod signature;
mod specification;
mod typing;
mod typing_rules;
mod value;

pub use computation::{Computation, Environment};
pub use error::DataError;
pub use relevance::Quantified;
pub use specification::{DataEquation, Declaration, Specification};
pub use value::ValueId;
