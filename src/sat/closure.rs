//! An automaton in the form that tiles are cut from.
//!
//! It has no `State` condition, each diamond names one class of actions, and the options of each
//! disjunction come in the order in which to try them. It is satisfiable exactly if the automaton
//! is, and a structure in which every state meets the axioms and the first meets the start is a
//! model of the automaton.

use index_vec::IndexVec;

use super::alphabet::Alphabet;
use crate::automaton::{StateId, TransitionCondition};

pub type Layers = crate::omega::Layers<StateId>;

#[derive(Debug)]
pub struct Closure {
    pub conditions: IndexVec<StateId, TransitionCondition>,
    pub start: StateId,
    /// Demanded in every state.
    pub axioms: Vec<StateId>,
    /// The boxes that sent axioms, and have become true.
    pub axiom_boxes: IndexVec<StateId, Option<TransitionCondition>>,
    /// In a question about total structures, the state that asks for a successor.
    pub totality: Option<StateId>,
    /// A state that never holds together with this one.
    pub complements: IndexVec<StateId, Option<StateId>>,
    /// The state of the automaton that each comes from, unless it was added.
    pub sources: IndexVec<StateId, Option<StateId>>,
    pub layers: Layers,
    /// Every cycle passes a modality.
    pub is_guarded: bool,
    /// Some bad trace passes no modality.
    pub has_bad_local_cycles: bool,
    pub alphabet: Alphabet,
    pub propositions: Vec<String>,
}

impl Closure {
    pub fn len(&self) -> usize {
        self.conditions.len()
    }

    /// The state that a box or a diamond sends to successors.
    pub fn target(&self, modal: StateId) -> StateId {
        self.conditions[modal].successors()[0]
    }

    /// The condition of `q`, as it was before the axioms were found.
    pub fn written(&self, q: StateId) -> &TransitionCondition {
        self.axiom_boxes[q].as_ref().unwrap_or(&self.conditions[q])
    }

    /// The axioms, with totality.
    pub fn invariants(&self) -> impl Iterator<Item = StateId> {
        self.axioms.iter().copied().chain(self.totality)
    }
}

/// The states that a condition demands at the same place of a structure.
pub fn local_successors(condition: &TransitionCondition) -> &[StateId] {
    match condition {
        TransitionCondition::Box(..) | TransitionCondition::Diamond(..) => &[],
        _ => condition.successors(),
    }
}
