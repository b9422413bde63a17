//! The alternating tree automaton (Q, q_I, δ, Ω) that checking and satisfiability both run on.

use index_vec::IndexVec;

use super::paths::PathQuantifier;
use super::state::{ActionSet, AutomatonState, Proposition, StateId};
use crate::formula::{ActionFormula, LabelSet};

#[derive(Clone, Debug)]
pub struct Automaton {
    pub(crate) states: IndexVec<StateId, AutomatonState>,
    pub(crate) start: StateId,
    pub(crate) propositions: IndexVec<Proposition, String>,
    pub(crate) actions: IndexVec<ActionSet, ActionFormula>,
    /// For explanations. They may name states that the start does not reach.
    pub(crate) paths: Vec<PathQuantifier>,
}

impl Automaton {
    /// For each action formula, which of a model's labels it matches.
    pub fn match_labels(&self, labels: &[String]) -> IndexVec<ActionSet, LabelSet> {
        IndexVec::from_vec(LabelSet::matching(&self.actions.raw, labels))
    }
}
