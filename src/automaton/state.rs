//! The states of an alternating tree automaton: δ, Ω, and where in the user's text each comes from.
//!
//! A transition condition names states only, never another condition, so a state is a vertex of
//! the automaton's graph and (state, model state) a position of the acceptance game. Conjunctions
//! and disjunctions take any number of states. Cycles need not pass a modality.

use std::sync::Arc;

use crate::diagnostic::Place;
use crate::formula::Choice;

index_vec::define_index_type! {
    /// A state q of an automaton.
    pub struct StateId = u32;
}

index_vec::define_index_type! {
    /// A proposition that an automaton mentions.
    pub struct Proposition = u32;
}

index_vec::define_index_type! {
    /// A distinct action formula that an automaton mentions.
    pub struct ActionSet = u32;
}

/// δ(q).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TransitionCondition {
    False,
    True,
    /// The proposition has this truth value.
    Literal(Proposition, bool),
    State(StateId),
    And(Vec<StateId>),
    Or(Vec<StateId>),
    Box(ActionSet, StateId),
    Diamond(ActionSet, StateId),
}

impl TransitionCondition {
    /// The states that the condition names.
    #[inline]
    pub fn successors(&self) -> &[StateId] {
        match self {
            Self::False | Self::True | Self::Literal(..) => &[],
            Self::State(q) | Self::Box(_, q) | Self::Diamond(_, q) => std::slice::from_ref(q),
            Self::And(states) | Self::Or(states) => states,
        }
    }

    pub fn constant(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }

    pub fn junction(choice: Choice, states: Vec<StateId>) -> Self {
        if choice == Choice::All { Self::And(states) } else { Self::Or(states) }
    }

    pub fn modality(choice: Choice, action: ActionSet, q: StateId) -> Self {
        if choice == Choice::All { Self::Box(action, q) } else { Self::Diamond(action, q) }
    }

    /// The same condition on other states.
    pub fn map(&self, mut new: impl FnMut(StateId) -> StateId) -> Self {
        let mut condition = self.clone();
        match &mut condition {
            Self::False | Self::True | Self::Literal(..) => {}
            Self::State(q) | Self::Box(_, q) | Self::Diamond(_, q) => *q = new(*q),
            Self::And(states) | Self::Or(states) => states.iter_mut().for_each(|q| *q = new(*q)),
        }
        condition
    }
}

/// The outermost operator of the user's subformula that a state comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Constant,
    Proposition,
    And,
    Or,
    Implies,
    Iff,
    Box,
    Diamond,
    Mu,
    Nu,
    Forall,
    Exists,
    AllNext,
    ExistsNext,
    AllFinally,
    ExistsFinally,
    AllGlobally,
    ExistsGlobally,
    AllUntil,
    ExistsUntil,
    AllRelease,
    ExistsRelease,
    AllWeakUntil,
    ExistsWeakUntil,
    /// A path quantifier that is no operator of CTL.
    AllPaths,
    ExistsPaths,
    /// A path operator or a step.
    Path,
    /// An equation of an `.ata` file.
    Equation,
}

/// Where a state comes from, so that explanations can speak in the user's words.
#[derive(Clone, Debug)]
pub struct Origin {
    pub place: Place,
    pub operator: Operator,
    /// The state stands for the negation of the text at `place`.
    pub negated: bool,
    /// The state means that whole text, and is not just a step in its unfolding.
    pub whole: bool,
    /// The variable of a fixpoint, or the state of an equation.
    pub name: Option<Arc<str>>,
    /// The values of the quantified variables that the text depends on, as in `c = red`.
    pub values: Option<Arc<str>>,
    /// The state is a fixpoint with parameters, which are the last of those values.
    pub is_instance: bool,
}

#[derive(Clone, Debug)]
pub struct AutomatonState {
    pub condition: TransitionCondition,
    /// Ω(q). The greatest priority seen infinitely often must be even.
    pub priority: u32,
    pub origin: Option<Origin>,
}
