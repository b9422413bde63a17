//! The step at which a refutation fails.

use super::format::{LemmaId, PairId};
use crate::automaton::StateId;
use crate::budget::LimitError;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RefutationFlaw {
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error("in `{0}`, entry {1} has a number that is out of range or out of order")]
    Shape(&'static str, usize),
    #[error("it has images for {0} states, and the automaton has {1}")]
    Size(usize, usize),
    #[error("the image of state {n} does not follow from that state", n = .0.index())]
    Image(StateId),
    #[error("a good cycle through state {n} has no good image", n = .0.index())]
    Ranks(StateId),
    #[error("what it assumes of successors does not fit the kind of structure")]
    Totality,
    #[error("axiom {n} need not hold everywhere", n = .0.index())]
    Axiom(StateId),
    #[error("pair {n} has no legal move", n = .0.index())]
    Move(PairId),
    #[error("pair {n} lies on a cycle without a bad trace", n = .0.index())]
    PairCycle(PairId),
    #[error("its first lemma is not about the start")]
    Start,
    #[error("in lemma {n}, edge {1} is no step of the automaton", n = .0.index())]
    Edge(LemmaId, usize),
    #[error("in lemma {n}, cycle {1} is no bad cycle", n = .0.index())]
    Cycle(LemmaId, usize),
    #[error("in lemma {n}, clause {1} does not follow", n = .0.index())]
    Clause(LemmaId, usize),
    #[error("lemma {n} does not rule out every tile", n = .0.index())]
    Open(LemmaId),
    #[error("lemma {n} lies on a cycle without a bad trace", n = .0.index())]
    LemmaCycle(LemmaId),
}
