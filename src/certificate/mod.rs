//! Saved proofs of `check`'s answers, and their checker.
//!
//! A proof is a memoryless strategy in 𝒢′. The checker plays it against every move of the opponent.
//! It trusts the readers and the translation, and uses no solver and nothing of `check` or `sat`.

mod checker;
mod fingerprint;
mod format;
mod name;
mod table;

pub use format::{Certificate, Entry, Proof};
pub use name::StateName;
