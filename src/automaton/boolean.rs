//! Complement, union and intersection, each in the size of its operands.

use super::{Automaton, AutomatonBuilder, TransitionCondition};
use crate::formula::Choice;

impl TransitionCondition {
    pub fn dual(&self) -> Self {
        match self {
            Self::False => Self::True,
            Self::True => Self::False,
            Self::Literal(p, value) => Self::Literal(*p, !value),
            Self::State(q) => Self::State(*q),
            Self::And(states) => Self::Or(states.clone()),
            Self::Or(states) => Self::And(states.clone()),
            Self::Box(action, q) => Self::Diamond(*action, *q),
            Self::Diamond(action, q) => Self::Box(*action, *q),
        }
    }
}

impl Automaton {
    /// The dual automaton. Each state keeps its number, and accepts what it rejected.
    pub fn complement(&self) -> Self {
        let mut dual = self.clone();
        for state in &mut dual.states {
            state.condition = state.condition.dual();
            state.priority += 1;
            state.origin.iter_mut().for_each(|origin| origin.negated ^= true);
        }
        dual.paths.iter_mut().for_each(|it| it.choice = it.choice.dual());
        dual.minimise_priorities();
        dual
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::junction(Choice::Some, [self, other])
    }

    pub fn intersect(&self, other: &Self) -> Self {
        Self::junction(Choice::All, [self, other])
    }

    /// The intersection or the union of any number of automata. The operands of the new start state
    /// are their start states, in order.
    pub fn junction<'a>(choice: Choice, operands: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut builder = AutomatonBuilder::default();
        let starts = operands.into_iter().map(|operand| builder.include(operand)).collect();
        let start = builder.add(TransitionCondition::junction(choice, starts), 0, None);
        builder.finish(start)
    }
}
