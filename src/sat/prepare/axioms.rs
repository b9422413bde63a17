//! Finds the states that hold everywhere in every model, like the `AG` conjuncts of a specification.
//!
//! A set of conjuncts of the start is such a set if each is sent to all successors by a box among
//! their own conjuncts, and no bad trace passes it. They are then assumed in every tile, and their
//! boxes are true, so demands do not carry them and lemmas do not mention them.

use index_vec::{IndexVec, index_vec};

use super::draft::Draft;
use crate::automaton::{StateId, TransitionCondition};
use crate::sat::alphabet::Alphabet;
use crate::sat::closure::{Layers, conjuncts};

/// Narrowing the set seldom takes more than two rounds. Without a limit it could be quadratic.
const MOST_ROUNDS: usize = 8;

impl Draft {
    /// Moves the conditions of their boxes to `boxes`.
    pub(super) fn take_axioms(
        &mut self,
        alphabet: &Alphabet,
        layers: &Layers,
        boxes: &mut IndexVec<StateId, Option<TransitionCondition>>,
    ) -> Vec<StateId> {
        let sent_everywhere = |condition: &TransitionCondition| match *condition {
            TransitionCondition::Box(set, q) if alphabet.is_everything(set) => Some(q),
            _ => None,
        };
        let mut axioms = conjuncts(&self.conditions, vec![self.start]);
        axioms.retain(|&q| !layers.is_in_any(q));
        for _ in 0..MOST_ROUNDS {
            let mut is_sent = index_vec![false; self.conditions.len()];
            let conjuncts = conjuncts(&self.conditions, axioms.clone()).into_iter();
            let sent = conjuncts.filter_map(|q| sent_everywhere(&self.conditions[q]));
            sent.for_each(|q| is_sent[q] = true);
            let before = axioms.len();
            axioms.retain(|&q| is_sent[q]);
            if axioms.len() == before {
                axioms.sort_unstable();
                for (condition, taken) in self.conditions.iter_mut().zip(boxes) {
                    if sent_everywhere(condition).is_some_and(|q| axioms.binary_search(&q).is_ok())
                    {
                        *taken = Some(std::mem::replace(condition, TransitionCondition::True));
                    }
                }
                return axioms;
            }
        }
        Vec::new()
    }
}
