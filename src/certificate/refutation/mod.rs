//! Proofs that an automaton accepts no structure, and their checker. docs/proofs.md has the rules.
//!
//! A refutation first names a simpler automaton, which `weakening` shows to accept at least as much.
//! About that one it makes claims of the form "no state of any structure has all of these". Each claim
//! rests on others, perhaps in a circle, and every circle must have a bad trace. Nothing here searches.

mod clauses;
mod cycles;
mod flaw;
mod format;
mod lemmas;
mod pairs;
mod propagation;
mod shape;
#[cfg(test)]
mod tests;
mod weakening;

pub use clauses::{Clause, Clauses, Lit};
pub use flaw::RefutationFlaw;
pub use format::{
    ClassId, Condition, Edge, Lemma, LemmaId, Pair, PairId, Refutation, Simplified, Trace, Variable,
};

use crate::automaton::Automaton;
use crate::budget::Budget;

impl Refutation {
    /// Succeeds only if the automaton accepts no structure, or no total one.
    pub fn verify(
        &self,
        automaton: &Automaton,
        is_total: bool,
        budget: &Budget,
    ) -> Result<(), RefutationFlaw> {
        shape::check(self, automaton)?;
        let labels = weakening::Labels::new(automaton, is_total, budget)?;
        weakening::check(self, automaton, &labels, budget)?;
        let invariants = weakening::invariants(&self.simplified, &labels)?;
        pairs::check(self, &labels, &invariants, budget)?;
        lemmas::check(self, budget)
    }
}
