//! An automaton in the form that tiles are cut from.
//!
//! It has no `State` condition, each diamond names one class of actions, and the options of each
//! disjunction come in the order in which to try them. It is satisfiable exactly if the automaton
//! is, and a structure in which every state meets the axioms and the first meets the start is a
//! model of the automaton.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use super::alphabet::Alphabet;
use crate::automaton::{StateId, TransitionCondition};

pub type Layers = crate::omega::Layers<StateId>;

/// What has become of a state of the given automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Image {
    /// It means the same as this one.
    State(StateId),
    /// Its options are among those of this one.
    Disjunct(StateId),
    /// Its operands are among those of each conjunction that had it.
    Conjunct,
    /// It is this constant; or nothing demands it, and it may as well be true.
    Constant(bool),
}

/// The way from the given automaton to a closure, which a refutation must show.
#[derive(Debug, Default)]
pub struct Images {
    pub of: IndexVec<StateId, Image>,
    /// Each conjunction that is false, with the operand that made it so.
    pub picks: Vec<(StateId, StateId)>,
}

impl Images {
    /// Follows a pass that turns each state into an image of its own.
    pub fn follow(&mut self, new: impl Fn(StateId) -> Image) {
        for image in &mut self.of {
            *image = match *image {
                Image::State(q) => new(q),
                Image::Disjunct(q) => match new(q) {
                    Image::State(q) => Image::Disjunct(q),
                    other => other,
                },
                gone => gone,
            }
        }
    }
}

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
    /// States whose truth follows from the propositions alone, once the axioms hold.
    pub is_determined: FixedBitSet,
    /// The state of the automaton that each comes from, unless it was added.
    pub sources: IndexVec<StateId, Option<StateId>>,
    pub images: Images,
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
    #[inline]
    pub fn target(&self, modal: StateId) -> StateId {
        self.conditions[modal].successors()[0]
    }

    /// The condition of `q`, as it was before the axioms were found.
    #[inline]
    pub fn written(&self, q: StateId) -> &TransitionCondition {
        self.axiom_boxes[q].as_ref().unwrap_or(&self.conditions[q])
    }

    /// The axioms, with totality.
    pub fn invariants(&self) -> impl Iterator<Item = StateId> {
        self.axioms.iter().copied().chain(self.totality)
    }
}

/// The states that a condition demands at the same place of a structure.
#[inline]
pub fn local_successors(condition: &TransitionCondition) -> &[StateId] {
    match condition {
        TransitionCondition::Box(..) | TransitionCondition::Diamond(..) => &[],
        _ => condition.successors(),
    }
}

/// What the states demand whichever options are chosen, themselves included.
pub fn conjuncts(
    conditions: &IndexVec<StateId, TransitionCondition>,
    mut pending: Vec<StateId>,
) -> Vec<StateId> {
    let mut seen = FixedBitSet::with_capacity(conditions.len());
    while let Some(q) = pending.pop() {
        if !seen.put(q.index())
            && let TransitionCondition::And(operands) = &conditions[q]
        {
            pending.extend(operands);
        }
    }
    seen.ones().map(StateId::new).collect()
}
