//! Saved proofs, and their checkers.
//!
//! A proof of a `check` answer is a memoryless strategy in 𝒢′, which the checker plays against every
//! move of the opponent. A proof of a decision is a model with such a strategy, or a `refutation`. The
//! checkers trust the readers and the translation, and use no solver and nothing of `check` or `sat`.

mod checker;
mod decision;
mod file;
mod fingerprint;
mod format;
mod name;
mod refutation;
mod table;
mod witness;

pub use decision::{DecisionProof, Evidence, QuestionKind};
pub use file::SavedProof;
pub use format::{Certificate, Entry, Proof};
pub use name::StateName;
#[cfg(test)]
pub use refutation::RefutationFlaw;
pub use refutation::{
    ClassId, Clause, Clauses, Condition, Edge, Lemma, LemmaId, Lit, Pair, PairId, Refutation,
    Simplified, Trace, Variable,
};
pub use witness::{SavedModel, Witness};
